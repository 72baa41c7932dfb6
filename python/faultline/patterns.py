"""Test patterns."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _arrays, _core, _notebook
from ._arrays import Bits
from ._calls import Path, interruptibly, lazy, path_of, reading, text_of, write_file
from ._errors import Error, warn, warn_of, wrong_type
from ._shared import Recipe, Shared

if TYPE_CHECKING:
    from .netlist import Netlist

PatternFormat = Literal["plain", "responses", "atalanta", "stil", "vectors", "testbench"]
# A function of the extension module that makes the patterns again, and its keywords.
Source = tuple[str, dict[str, object]]


class Architecture(NamedTuple):
    """The scan options."""

    chains: int | None = None
    channels: int | None = None
    input_channels: int | None = None
    bypass: bool = False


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

    def _take(self, netlist: Netlist, handle: _core.Handle, source: Source | None) -> None:
        self._count, self._has_responses, bound, warnings = _core.pattern_facts(patterns=handle)
        vars(self).pop("stimuli", None)
        vars(self).pop("responses", None)
        self.netlist, self._handle, self._source = netlist, handle, source
        self._bound = bound and Architecture(bound[0] or None, bound[1] or None, bound[2] or None)
        self._share()
        warn_of(warnings)

    @staticmethod
    def _around(netlist: Netlist, handle: _core.Handle, source: Source | None = None) -> Patterns:
        patterns = Patterns.__new__(Patterns)
        patterns._take(netlist, handle, source)
        return patterns

    def _find_source(self) -> Source:
        if self._source:
            return self._source
        if self._bound and (self._bound.input_channels or not self._bound.channels):  # An array has no streams.
            text = text_of(_core.write_patterns, circuit=self.netlist._circuit(self.netlist._scan(self._bound)),
                           patterns=self._handle, path="")
            return "parse_patterns", {"text": text.encode(errors="surrogateescape")}
        names = ["stimuli", "responses"] if self._has_responses else ["stimuli"]
        tables = (_core.pattern_array(patterns=self._handle, expected=name == "responses") for name in names)
        return "patterns_from_arrays", dict(zip(names, map(_arrays.from_core, tables)))

    def _recipe(self) -> Recipe:
        return make, (self.netlist, self._find_source(), self._bound), {}

    def _architecture(self, wanted: Architecture) -> Architecture:
        """Patterns that were made for one architecture fill in what is left out."""
        for name, given, own in zip(wanted._fields, wanted, self._bound or ()):
            if given not in (None, own):
                raise Error(f"the patterns were made for {name}={own}, not {given}")
        return self._bound or wanted

    def _through(self, architecture: Architecture) -> Patterns:
        """The same patterns as a compactor shows them. Random ones are drawn again for a decompressor."""
        if self._bound or not _core.is_compacted(scan=self.netlist._scan(architecture)):
            return self
        return make(self.netlist, self._find_source(), architecture)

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

    def write(self, path: Path, *, format: PatternFormat | None = None, chains: int | None = None,
              channels: int | None = None, input_channels: int | None = None, bypass: bool = False) -> None:
        """Writes the patterns with their good responses. By default the format is plain, unless the name ends in .test,
        .stil, .vectors or .v. One that spells out the shifting needs `chains`, or a netlist with its own."""
        netlist, architecture = self.netlist, self._architecture(Architecture(chains, channels, input_channels, bypass))
        shifts = _core.format_shifts(path=path, format=format)
        scan = netlist._scan(architecture) if shifts else netlist._scan_if_any(architecture)
        circuit, handle = netlist._circuit(scan), (self._through(architecture) if scan else self)._handle
        write_file(path, _core.write_patterns, circuit=circuit, patterns=handle, scan=scan, path=path, format=format)
        for danger in [] if netlist._n_states else _core.dangers(circuit=circuit, patterns=handle):
            warn(f"the patterns may fail or harm a good chip: {danger}")

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        return self.stimuli[index]

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.stimuli, dtype) if copy else np.asarray(self.stimuli, dtype)

    def __repr__(self) -> str:
        return f"<Patterns: {len(self)} for {_notebook.printable(self.netlist.name)}>"


Stimuli = Patterns | ArrayLike | Path


def make(netlist: Netlist, source: Source, architecture: Architecture | None = None) -> Patterns:
    name, keywords = source
    handle = interruptibly(getattr(_core, name), netlist=netlist._handle,
                           scan=architecture and netlist._scan(architecture), **keywords)
    return Patterns._around(netlist, handle, source if name in ("random_patterns", "read_patterns") else None)


def in_file(path: Path) -> Source:
    return "read_patterns", {"path": os.path.abspath(path_of(path))}


def read(netlist: Netlist, path: Path) -> Patterns:
    handle = reading([path], _core.read_patterns, netlist=netlist._handle, path=path)
    return Patterns._around(netlist, handle, in_file(path))


def patterns_for(netlist: Netlist, stimuli: Stimuli) -> Patterns:
    if isinstance(stimuli, (str, os.PathLike)):
        return read(netlist, stimuli)
    if not isinstance(stimuli, Patterns):
        return Patterns(netlist, stimuli)
    if stimuli.netlist is not netlist:
        raise Error("the patterns belong to another netlist; if their columns fit this one, give their `stimuli`")
    return stimuli
