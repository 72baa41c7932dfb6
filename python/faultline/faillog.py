"""The fail log of one die."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _core, _notebook
from ._arrays import Bits
from ._calls import Path, lazy, text_of, write_file
from ._shared import Unchanging
from .report import Report

if TYPE_CHECKING:
    from .tester import Tester

# flt_failing_bit
BIT = np.dtype([("pattern", np.uint32), ("point", np.uint32), ("observed", np.uint8), ("in_flush", np.bool_)],
               align=True)


class FailLog(Unchanging):
    """The bits on which a die differed from what its tester expects. The methods of Tester make them.

    `path` is the file that it was read from and `name` what that calls the die; either may be None.
    """

    def __init__(self, tester: Tester, handle: _core.Handle, path: str | None = None, name: str | None = None) -> None:
        vars(self).clear()
        self.tester, self._handle, self.path, self.name = tester, handle, path, name

    @lazy
    def failures(self) -> Report:
        """The counts of failing bits and patterns, as `inject` reports them."""
        return Report(_core.log_report(log=self._handle)["failures"])

    @lazy
    def bits(self) -> NDArray[np.void]:
        """A record for each failing bit: its `pattern`, its `point` in Tester.points, the value `observed`, and whether
        it is `in_flush`. There the pattern is the number of the flush, which is 0 without a compactor."""
        return _arrays.frozen(np.frombuffer(_core.log_bits(log=self._handle), BIT))

    @property
    def fails(self) -> NDArray[np.bool_]:
        """[pattern, point]: whether that bit fails."""
        table = np.zeros((len(self.tester.patterns), len(self.tester.points)), np.bool_)
        bits = self.bits[~self.bits["in_flush"]]
        table[bits["pattern"], bits["point"]] = True
        return table

    @property
    def observed(self) -> Bits:
        """[pattern, point]: Tester.expected, with the value that was observed wherever a bit fails."""
        table = self.tester.expected.copy()
        bits = self.bits[~self.bits["in_flush"]]
        table[bits["pattern"], bits["point"]] = bits["observed"]
        return table

    @property
    def observed_flush(self) -> Bits | None:
        """[chain, cell]: the same for Tester.expected_flush, or None if no flush test was applied."""
        if self.failures.flush_bits is None:
            return None
        table = self.tester.expected_flush.copy()
        letters = _arrays.from_core(_core.flush_failures(log=self._handle))
        for value, letter in enumerate(b"01XZ"):
            table[letters == letter] = value
        return table

    def write(self, path: Path) -> None:
        """Writes the log as `inject` does."""
        write_file(path, _core.write_log, log=self._handle)

    def __str__(self) -> str:
        return text_of(_core.write_log, log=self._handle)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FailLog) and self.tester is other.tester and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.tester.parse_log, (str(self),), {"path": self.path, "name": self.name}

    def __repr__(self) -> str:
        return f"<FailLog: {self.failures.flush_bits or 0} flush bits and {self.failures.scan_bits} scan bits fail>"

    def _repr_html_(self) -> str:
        points = self.tester.points
        rows = (("flush" if in_flush else "scan", pattern, points[point], "01XZ"[observed])
                for pattern, point, observed, in_flush in self.bits)
        return self.failures._repr_html_() + _notebook.table(["test", "pattern", "point", "observed"], rows,
                                                             len(self.bits))
