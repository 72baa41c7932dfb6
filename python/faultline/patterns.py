"""Test patterns."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _arrays, _core, _notebook
from ._arrays import Bits
from ._calls import Path, interruptibly, lazy, path_of
from ._errors import Error, warn_of, wrong_type
from ._shared import Recipe, Shared

if TYPE_CHECKING:
    from .netlist import Netlist


class Patterns(Shared):
    """Patterns for one netlist, from Netlist.random, Netlist.read_patterns, Netlist.atpg or arrays.

    They go wherever stimuli do, and NumPy takes them for their array. Unlike an array, they keep what else their file
    says, such as masks and expected responses, and random ones take no memory.
    """

    def __init__(self, netlist: Netlist, stimuli: ArrayLike, responses: ArrayLike | None = None) -> None:
        """Takes a row for each pattern. `responses` are those to expect, with X where any will do."""
        if not hasattr(netlist, "stimulus_names"):
            raise wrong_type("netlist", "a Netlist", netlist)
        tables = {"stimuli": _arrays.to_core("stimuli", stimuli, len(netlist.stimulus_names), netlist._n_states)}
        if responses is not None:
            tables["responses"] = _arrays.to_core("responses", responses, len(netlist.response_names),
                                                  netlist._n_states)
        self._take(netlist, _core.patterns_from_arrays(netlist=netlist._handle, **tables), None)

    def _take(self, netlist: Netlist, handle: _core.Handle, source: Recipe | None) -> None:
        vars(self).pop("stimuli", None)
        vars(self).pop("responses", None)
        self.netlist, self._handle, self._source = netlist, handle, source
        self._count, self._has_responses, warnings = _core.pattern_facts(patterns=handle)
        self._share()
        warn_of(warnings)

    @staticmethod
    def _around(netlist: Netlist, handle: _core.Handle, source: Recipe | None = None) -> Patterns:
        patterns = Patterns.__new__(Patterns)
        patterns._take(netlist, handle, source)
        return patterns

    def _recipe(self) -> Recipe:
        return self._source or (Patterns, (self.netlist, self._array(False), self.responses), {})

    def _array(self, expected: bool) -> Bits:
        return _arrays.from_core(_core.pattern_array(patterns=self._handle, expected=expected), self.netlist._n_states)

    @lazy
    def stimuli(self) -> Bits:
        """A row for each pattern, and a column for each of Netlist.stimulus_names."""
        return _arrays.frozen(self._array(False))

    @lazy
    def responses(self) -> Bits | None:
        """Those that the file or the caller expects, if any. Netlist.simulate gives the real ones."""
        return _arrays.frozen(self._array(True)) if self._has_responses else None

    @property
    def shape(self) -> tuple[int, int]:
        """That of `stimuli`."""
        return self._count, len(self.netlist.stimulus_names)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        return self.stimuli[index]

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.stimuli, dtype) if copy else np.asarray(self.stimuli, dtype)

    def __repr__(self) -> str:
        return f"<Patterns: {len(self)} for {_notebook.printable(self.netlist.name)}>"


Stimuli = Patterns | ArrayLike | Path


def read(netlist: Netlist, path: Path) -> Patterns:
    handle = interruptibly(_core.read_patterns, netlist=netlist._handle, path=path)
    return Patterns._around(netlist, handle, (read, (netlist, os.path.abspath(path_of(path))), {}))


def patterns_for(netlist: Netlist, stimuli: Stimuli) -> Patterns:
    if isinstance(stimuli, (str, os.PathLike)):
        return read(netlist, stimuli)
    if not isinstance(stimuli, Patterns):
        return Patterns(netlist, stimuli)
    if stimuli.netlist is not netlist:
        raise Error("the patterns belong to another netlist; if their columns fit this one, give their `stimuli`")
    return stimuli
