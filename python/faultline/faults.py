"""Fault lists."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _core, _notebook
from ._arrays import frozen
from ._calls import Path, lazy, write_file
from ._errors import Error, require, warn, wrong_type
from ._shared import Unchanging

Numbers = NDArray[np.int64]


class FaultList(Unchanging):
    """Faults, and what a run has found out about them. Each array has an entry for each of `names`."""

    def __init__(self, handle: _core.Handle, resolution: _core.Handle | None = None, path: Path | None = None) -> None:
        n_skipped = _core.skipped_faults(faults=handle)
        vars(self).clear()
        self._handle, self._resolution = handle, resolution
        if n_skipped:
            warn(f"left out {n_skipped} of the faults in {path}, whose pins carry none here")

    @lazy
    def names(self) -> list[str]:
        """Such as "n4/0" and "n4->n9/1"."""
        return _core.fault_names(faults=self._handle)

    @lazy
    def _results(self) -> tuple[Numbers, NDArray[np.str_]]:
        numbers, statuses = _core.fault_results(faults=self._handle, resolution=self._resolution)
        return np.frombuffer(numbers, np.int64).reshape(-1, 4).T.copy(), np.array(statuses, np.str_)

    def _column(self, index: int) -> Numbers:
        column: Numbers = self._results[0][index]
        return frozen(column)

    @property
    def classes(self) -> Numbers:
        """Numbers from 0 that are equal for equivalent faults."""
        return self._column(0)

    @property
    def first_pattern(self) -> Numbers:
        """The first that detects the fault, or -1. It is -1 too if only the flush test does."""
        return self._column(1)

    @property
    def detections(self) -> Numbers:
        """The number of patterns that detect it, after a run with drop=False; otherwise 0."""
        return self._column(2)

    @property
    def response_classes(self) -> Numbers:
        """Numbers from 1 that are equal for faults with the same fail log, after a run that finds the resolution.
        A fault that fails no bit or breaks a chain has 0, as have all after any other run."""
        return self._column(3)

    @property
    def status(self) -> NDArray[np.str_]:
        """Such as "detected", "undetected" or "untestable"."""
        return frozen(self._results[1])

    @property
    def detected(self) -> NDArray[np.bool_]:
        """Whether the status is "detected"."""
        return np.asarray(self.status == "detected")

    def equivalence_classes(self) -> list[list[str]]:
        """The names in each class."""
        members: list[list[str]] = [[] for _ in range(self.classes.max(initial=-1) + 1)]
        for name, index in zip(self.names, self.classes.tolist()):
            members[index].append(name)
        return members

    def write(self, path: Path, format: Literal["plain", "tetramax", "tessent", "mtfi"] = "plain") -> None:
        """Writes each fault with its result, as --write-faults does."""
        if "_handle" not in vars(self):
            raise Error("a fault list that has been pickled cannot be written")
        write_file(path, _core.write_faults, faults=self._handle, format=format)

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __getstate__(self) -> dict[str, Any]:
        return {"names": self.names, "_results": self._results}

    def __repr__(self) -> str:
        return f"<FaultList: {len(self)} faults, {self.detected.sum()} detected>"

    def _repr_html_(self) -> str:
        rows = zip(self.names, self.classes, self.status, (None if i < 0 else i for i in self.first_pattern))
        return _notebook.table(["fault", "class", "status", "first pattern"], rows, len(self))


Faults = Path | Iterable[str]


@contextmanager
def listed(faults: Faults | None) -> Iterator[Path | None]:
    """A file that names the faults, since the library reads its lists from files."""
    if faults is None or isinstance(faults, (str, os.PathLike)):
        yield faults
        return
    if not isinstance(faults, Iterable):
        raise wrong_type("faults", "a path or some names", faults)
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", errors="surrogateescape", prefix="faultline-") as file:
        for name in faults:
            require("a fault's name", name, str)
            if name.split() != [name] or name.startswith("#"):
                raise Error(f"{name!r} is not the name of a fault")
            print(name, file=file)
        file.flush()
        try:
            yield file.name
        except Error as error:
            if error.file != file.name:
                raise
            raise Error(f"faults: {error.message}") from None
