"""A design, and what can be done with it without a tester."""

import os
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _core, _notebook, patterns as _patterns
from ._arrays import Bits
from ._calls import Names, Path, Progress, lazy, path_of, reading, reporting, with_text
from ._errors import Error, decode, warn, warn_of
from ._shared import Recipe, Shared
from .faults import FaultList, Faults, listed
from .grading import Generation, Grading, SelfTest
from .graph import Graph
from .patterns import Architecture, Patterns, Stimuli, patterns_for
from .report import Result

Paths = Path | Iterable[Path]


def _listed(values: object) -> list[Any]:
    return list(values) if isinstance(values, Iterable) and not isinstance(values, (str, bytes)) else [values]


class Netlist(Shared):
    """A gate-level design, read from .bench, .isc, BLIF, AIGER or structural Verilog. It never changes, so threads may
    share it.

    The keywords are the command's options. One that the command repeats is a list here, with its name in the plural:
    `libs=[...]` is --lib, and `constraints=["test=1"]` is --constrain. With `patterns`, that file settles the capture
    cycles and the scan-out pins as --patterns does, and the attribute `patterns` has it. To test a design
    that has chains of its own with `bypass=True`, read it with `bypass_chains`, the fewer of the channels in and out.
    """

    def __init__(self, path: Path, *, libs: Paths = (), sources: Paths = (), top: str | None = None,
                 defines: Names = (), black_boxes: Names = (), constraints: Names = (), masks: Names = (),
                 clocks: Names = (), synchronous: Names = (), captures: int | None = None,
                 scan_enable: str | None = None, protocol: Path | None = None, all_pins: bool = False,
                 cells_as_written: bool = False, fault_model: Literal["stuck-at", "transition"] = "stuck-at",
                 launch: Literal["capture", "shift"] | None = None, change_inputs: bool | None = None,
                 sequential: bool = False, start: Literal["X", "0", 0] = "X", x_masks: Names = (),
                 bypass_chains: int | None = None, kernel: str | None = None, patterns: Path | None = None) -> None:
        if fault_model not in ("stuck-at", "transition"):
            raise Error(f"fault_model must be 'stuck-at' or 'transition', not {fault_model!r}")
        if fault_model == "stuck-at" and (launch or change_inputs):
            raise Error(f"{'launch' if launch else 'change_inputs'} needs fault_model='transition'")
        if start not in ("X", "0", 0) or (start != "X" and not sequential):
            raise Error(f"start must be 'X', or '0' with sequential=True, not {start!r}")
        if fault_model == "transition":
            launch = launch or "capture"
            if change_inputs is None:
                change_inputs = patterns is not None and captures in (None, 1, 2)
        options: dict[str, Any] = dict(
            libs=_listed(libs), sources=_listed(sources), top=top, defines=_listed(defines),
            black_boxes=_listed(black_boxes), constraints=_listed(constraints), masks=_listed(masks),
            clocks=_listed(clocks), synchronous=_listed(synchronous), captures=captures, scan_enable=scan_enable,
            protocol=protocol, all_pins=all_pins, cells_as_written=cells_as_written, launch=launch,
            change_inputs=change_inputs, sequential=sequential, bypass_chains=bypass_chains)
        warnings: list[tuple[bytes, bytes, int]] = []
        try:
            handle, given = reading([path, patterns, *options["libs"], *options["sources"]], _core.read_netlist,
                                    path=path, pattern_path=patterns, warnings=warnings, **options)
        finally:
            warn_of(list(warnings))

        options.update(fault_model=fault_model, start=start, x_masks=_listed(x_masks), kernel=kernel, patterns=patterns)
        for key in "libs", "sources":
            options[key] = [os.path.abspath(file) for file in options[key]]
        for key in "protocol", "patterns":
            options[key] = options[key] and os.path.abspath(options[key])
        vars(self).clear()
        self._handle, self._given, self._options = handle, given, options
        self._path, self._full_path = path_of(path), os.path.abspath(path)
        self._scans: dict[object, _core.Handle] = {}
        self._circuits: dict[object, _core.Handle] = {}
        name, self._sha256, self._n_gates, self._n_chains = _core.netlist_facts(netlist=handle)
        self.name = decode(name)
        self._share()
        if launch == "capture" and not change_inputs and not self._pins[2]:
            warn("without flip-flops only the inputs can launch a transition; give change_inputs=True")

    def _recipe(self) -> Recipe:
        return _read_again, (self._full_path, self._sha256), self._options

    def _scan(self, architecture: Architecture) -> _core.Handle:
        key = repr(architecture)  # Wrong values too get as far as the module's check.
        if key not in self._scans:
            self._scans.setdefault(key, _core.new_scan(netlist=self._handle, **architecture._asdict()))
        return self._scans[key]

    def _scan_if_any(self, architecture: Architecture) -> _core.Handle | None:
        has_chains = architecture != Architecture() or (self._n_chains and not self._options["sequential"])
        return self._scan(architecture) if has_chains else None

    def _apply(self, stimuli: Stimuli, wanted: Architecture) -> tuple[Patterns, _core.Handle | None]:
        """The patterns as they are seen through the scan architecture, and that architecture."""
        patterns = patterns_for(self, stimuli)
        architecture = patterns._architecture(wanted)
        scan = self._scan_if_any(architecture)
        return patterns._through(architecture) if scan else patterns, scan

    def _circuit(self, scan: _core.Handle | None = None, *, for_tester: bool = False,
                 self_test: bool = False) -> _core.Handle:
        options = self._options
        scan = scan if options["launch"] == "shift" else None
        key = scan, for_tester and options["launch"] is not None, self_test
        if key not in self._circuits:
            self._circuits.setdefault(key, _core.new_circuit(
                netlist=self._handle, scan=scan, for_tester=for_tester, kernel=options["kernel"],
                weak_pads=self_test or options["cells_as_written"], start_at_zero=options["start"] != "X",
                x_masks=options["x_masks"]))
        return self._circuits[key]

    @lazy
    def _pins(self) -> tuple[list[str], list[str], list[str]]:
        return _core.pin_names(netlist=self._handle)

    @lazy
    def _n_states(self) -> int:
        """The columns that the library has for the flip-flops of a sequential netlist, and that a pattern lacks."""
        return len(self._pins[2]) if self._options["sequential"] else 0

    @lazy
    def stimulus_names(self) -> tuple[str, ...]:
        """The columns of a stimulus: the primary inputs, then the flip-flops unless the netlist is sequential."""
        return (*self._pins[0], *self._pins[2][self._n_states:])

    @lazy
    def response_names(self) -> tuple[str, ...]:
        """The columns of a response: the primary outputs, then those flip-flops."""
        return (*self._pins[1], *self._pins[2][self._n_states:])

    @property
    def patterns(self) -> Patterns | None:
        """Those of the file that the netlist was read with."""
        if not self._given:
            return None
        return Patterns._around(self, self._given, _patterns.in_file(self._options["patterns"]))

    @property
    def graph(self) -> Graph:
        """The nets and gates as arrays. Each use makes them anew."""
        return Graph(self)

    def info(self, *, chains: int | None = None, channels: int | None = None,
             input_channels: int | None = None, bypass: bool = False) -> Result:
        """The report of `info`: the counts of pins, gates and faults, and the flip-flop in each cell of the chains."""
        scan = self._scan_if_any(Architecture(chains, channels, input_channels, bypass))
        return Result(*with_text(_core.describe_design, netlist=self._handle, scan=scan))

    def faults(self, faults: Faults | None = None) -> FaultList:
        """All the faults, or those of a file or a list of names, with their equivalence classes."""
        with listed(faults) as path:
            return FaultList(_core.new_faults(netlist=self._handle, fault_path=path), path=path)

    def random(self, count: int, seed: int = 1) -> Patterns:
        """The patterns of --random and --seed."""
        handle = _core.random_patterns(netlist=self._handle, count=count, seed=seed)
        return Patterns._around(self, handle, ("random_patterns", {"count": count, "seed": seed}))

    def read_patterns(self, path: Path) -> Patterns:
        """Reads a pattern file in any format that the command knows, such as STIL."""
        return _patterns.read(self, path)

    def simulate(self, stimuli: Stimuli, *, chains: int | None = None, progress: Progress = False) -> Bits:
        """The good responses, with a row for each pattern and a column for each of `response_names`.

        Only a launch on shift depends on the chains.
        """
        patterns = patterns_for(self, stimuli)
        circuit = self._circuit(self._scan_if_any(patterns._architecture(Architecture(chains))))
        with reporting(progress, "Simulating responses") as report:
            table = _core.simulate(circuit=circuit, patterns=patterns._handle, progress=report)
        return _arrays.from_core(table, self._n_states)

    def dictionary(self, stimuli: Stimuli, *, faults: Faults | None = None, chains: int | None = None,
                   channels: int | None = None, input_channels: int | None = None, bypass: bool = False,
                   progress: Progress = False) -> tuple[list[str], NDArray[np.bool_]]:
        """The names of the faults, and a table in which [fault, pattern] tells whether the pattern detects it."""
        patterns, scan = self._apply(stimuli, Architecture(chains, channels, input_channels, bypass))
        fault_list = self.faults(faults)
        with reporting(progress, "Simulating faults") as report:
            table = _core.dictionary(circuit=self._circuit(scan), patterns=patterns._handle, faults=fault_list._handle,
                                     progress=report)
        return fault_list.names, _arrays.from_core(table).view(np.bool_)

    def grade(self, stimuli: Stimuli, *, faults: Faults | None = None, drop: bool = True, resolution: bool = False,
              chains: int | None = None, channels: int | None = None, input_channels: int | None = None,
              bypass: bool = False, threads: int | None = None, progress: Progress = False) -> Grading:
        """Fault simulation, as by `sim`.

        Without `drop`, it counts the detections of each fault. With `resolution`, it also finds the faults that give
        the same fail log.
        """
        sequential = self._options["sequential"]
        if sequential and (resolution or not drop):
            raise Error("resolution and drop=False do not go with a sequential netlist")
        patterns, scan = self._apply(stimuli, Architecture(chains, channels, input_channels, bypass))
        with listed(faults) as path, reporting(progress, "Simulating faults") as report:
            (data, handle, classes), text = with_text(
                _core.grade, circuit=self._circuit(scan), patterns=patterns._handle, scan=scan, fault_path=path,
                drop=drop, resolution=resolution, sequential=sequential, threads=threads, progress=report)
            return Grading(data, text, patterns, FaultList(handle, classes, path))

    def atpg(self, given: Stimuli | None = None, *, faults: Faults | None = None, seed: int = 1, effort: int = 3,
             fill: Literal["random", "0", "1", "X"] = "random", n_detect: int = 1, diagnostic: bool = False,
             max_patterns: int | None = None, min_patterns: int | None = None, max_conflicts: int | None = None,
             chains: int | None = None, channels: int | None = None, input_channels: int | None = None,
             bypass: bool = False, top_up: bool = False, plain_run: bool = True, threads: int | None = None,
             progress: Progress = False) -> Generation:
        """Generates a compact test, as `atpg` does. The result's `stimuli` are the patterns, the `given` ones first.

        A `progress` function that returns False ends the run early, with the patterns found so far.
        """
        architecture = Architecture(chains, channels, input_channels, bypass)
        patterns = None if given is None else patterns_for(self, given)
        if patterns is not None:
            architecture = patterns._architecture(architecture)
            patterns = patterns._through(architecture) if input_channels else patterns
        if top_up and (bypass or not (architecture.channels or architecture.input_channels)):
            raise Error("top_up needs input_channels or channels, and no bypass; it cannot pass a netlist's own codec")
        scan = self._scan_if_any(architecture)
        with listed(faults) as path, reporting(progress, "Generating patterns") as report:
            (data, handle, classes, made, more), text = with_text(
                _core.atpg, circuit=self._circuit(scan), scan=scan, fault_path=path,
                patterns=None if patterns is None else patterns._handle, seed=seed, effort=effort,
                fill=str(fill) if isinstance(fill, int) else fill, n_detect=n_detect, diagnostic=diagnostic,
                max_patterns=max_patterns, min_patterns=min_patterns, max_conflicts=max_conflicts, top_up=top_up,
                plain_run=plain_run, threads=threads, progress=report)
            result = Generation(data, text, Patterns._around(self, made), FaultList(handle, classes, path))
        result.top_up_stimuli = Patterns._around(self, more) if more else None
        if result.faults.aborted:
            warn(f"gave up on {result.faults.aborted} of the faults; a higher max_conflicts tries harder")
        return result

    def stumps(self, count: int, *, chains: int | None = None, seed: int = 1, prpg_width: int | None = None,
               prpg_polynomial: str | None = None, prpg_state: int | None = None,
               prpg_feedback: Literal["xor", "xnor"] = "xor", misr_width: int | None = None,
               misr_polynomial: str | None = None, defects: Names = (), defect_seed: int | None = None,
               mask_cells: Names = (), mask_unknowns: bool = False, aliasing: bool = False,
               faults: Faults | None = None, drop: bool = True, threads: int | None = None,
               progress: Progress = False) -> SelfTest:
        """A STUMPS self-test of `count` patterns, as by `bist run`: its signature, also with defects, and coverage."""
        scan = self._scan(Architecture(chains))
        with listed(faults) as path, reporting(progress, "Simulating the self-test") as report:
            (data, handle, patterns, hardware, overlaps), text = with_text(
                _core.self_test, circuit=self._circuit(scan, self_test=True), scan=scan, count=count, seed=seed,
                prpg_width=prpg_width, prpg_polynomial=prpg_polynomial, prpg_state=prpg_state,
                prpg_feedback=prpg_feedback, misr_width=misr_width, misr_polynomial=misr_polynomial, defects=defects,
                defect_seed=seed if defect_seed is None else defect_seed, mask_cells=mask_cells,
                mask_unknowns=mask_unknowns, aliasing=aliasing, fault_path=path, drop=drop, threads=threads,
                progress=report)
            result = SelfTest(data, text, Patterns._around(self, patterns), FaultList(handle, path=path))
        result._hardware = hardware
        if overlaps:
            warn("the PRPG loads some cells with the same bits; raise prpg_width")
        return result

    def __repr__(self) -> str:
        return f"<Netlist {_notebook.printable(self.name)}: {self._n_gates} gates>"

    def _repr_html_(self) -> str:
        return f"<b>{_notebook.escape(self.name)}</b>{self.info()._repr_html_()}"


def _read_again(path: Path, sha256: str, **options: Any) -> Netlist:
    netlist = Netlist(path, **options)
    if netlist._sha256 != sha256:
        raise Error("the file has changed since the netlist was pickled", path_of(path))
    return netlist
