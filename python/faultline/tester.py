"""The virtual tester."""

from collections.abc import Callable
from typing import Literal, TypeVar

from numpy.typing import ArrayLike

from . import _arrays, _core, _notebook
from ._arrays import Bits
from ._calls import Names, Path, interruptibly, lazy, path_of, reading
from ._errors import Error, require
from ._shared import Recipe, Shared
from .diagnosis import Diagnosis
from .faillog import FailLog
from .netlist import Netlist
from .patterns import Architecture, Stimuli, patterns_for

T = TypeVar("T")
MethodName = Literal["joint", "chain-only", "partition", "chain-exact"]

# Of gates times patterns. Below it a die takes a moment, and a thread for the sake of Ctrl-C would slow it down.
LARGE_TEST = 50_000_000


class Tester(Shared):
    """Applies a flush test and patterns to dies, and diagnoses their logs. It never changes, so threads may share it.

    `chains` cuts the flip-flops, in netlist order, into so many chains; without it the netlist's own are used.
    `channels` XORs them into so many outputs, and `input_channels` loads them through a decompressor. Compressed
    patterns bring these three with them. `bypass` tests the same hardware with plain patterns.
    """

    def __init__(self, netlist: Netlist, stimuli: Stimuli, *, chains: int | None = None, channels: int | None = None,
                 input_channels: int | None = None, bypass: bool = False) -> None:
        require("netlist", netlist, Netlist)
        patterns = patterns_for(netlist, stimuli)
        architecture = patterns._architecture(Architecture(chains, channels, input_channels, bypass))
        scan = netlist._scan(architecture)
        if input_channels:
            patterns = patterns._through(architecture)
        is_large = netlist._n_gates * len(patterns) > LARGE_TEST
        keywords = dict(circuit=netlist._circuit(scan, for_tester=True), patterns=patterns._handle, scan=scan)
        handle = interruptibly(_core.new_tester, **keywords) if is_large else _core.new_tester(**keywords)
        vars(self).clear()
        self.netlist, self.patterns, self._handle, self._is_large = netlist, patterns, handle, is_large
        self._architecture = architecture
        self._share()

    def _recipe(self) -> Recipe:
        return Tester, (self.netlist, self.patterns), self._architecture._asdict()

    def _call(self, function: Callable[..., T], **keywords: object) -> T:
        if self._is_large:
            return interruptibly(function, tester=self._handle, **keywords)
        return function(tester=self._handle, **keywords)

    @lazy
    def points(self) -> tuple[str | tuple[int, int], ...]:
        """The places that are compared once a pattern: each primary output by its name, then each cell as (chain,
        cell), or behind a compactor as (channel, cell). Cell 0 is nearest scan-out."""
        return tuple(_core.points(tester=self._handle))

    @lazy
    def _expected(self) -> list[Bits]:
        return [_arrays.frozen(_arrays.from_core(table)) for table in self._call(_core.expected_bits)]

    @property
    def expected(self) -> Bits:
        """[pattern, point]: what a good die gives, and X where nothing is compared."""
        return self._expected[0]

    @property
    def expected_flush(self) -> Bits:
        """[chain, cell]: the same for the flush test. A codec without masks fills a row for each channel instead."""
        return self._expected[1]

    def nodes(self, defect: str) -> list[int]:
        """The nodes of Netlist.graph on which a defect lies: one, two for a bridge, and none for a scan path."""
        return _core.defect_nodes(graph=self._graph, scan=self.netlist._scan(self._architecture), defect=defect)

    @lazy
    def _graph(self) -> _core.Handle:
        return self.netlist.graph._handle

    def inject(self, defects: Names, *, defect_seed: int = 1, fail_limit: int | None = None,
               flush: bool = True) -> FailLog:
        """Tests a die that has all these defects, such as "n4/0" and "chain3:17:sa0".

        `defect_seed` decides when an intermittent one acts. Logging stops after `fail_limit` bits of the scan patterns.
        """
        return FailLog(self, self._call(_core.inject, defects=defects, defect_seed=defect_seed, fail_limit=fail_limit,
                                        flush=flush))

    def compare(self, observed: ArrayLike, flush: ArrayLike | None = None) -> FailLog:
        """The log of a die that gave these values, in the shapes of `expected` and `expected_flush`."""
        return FailLog(self, self._call(_core.log_from_arrays, observed=_arrays.to_core("observed", observed),
                                        flush=None if flush is None else _arrays.to_core("flush", flush)))

    def _logs(self, path: str | None, text: bytes | None = None) -> list[FailLog]:
        lot, names = reading([path], _core.read_lot, tester=self._handle, path=path, text=text)
        return [FailLog(self, _core.log_of_lot(lot=lot, die=die), path, name) for die, name in enumerate(names)]

    def read_logs(self, path: Path) -> list[FailLog]:
        """The dies of a file in our format, Tessent's, TetraMAX's or CSV. Only the last can hold several."""
        return self._logs(path_of(path))

    def read_log(self, path: Path) -> FailLog:
        """The same for a file of one die."""
        return _only(self.read_logs(path))

    def parse_log(self, text: str | bytes) -> FailLog:
        """The same from the text of such a file."""
        try:
            return _only(self._logs(None, text.encode(errors="surrogateescape") if isinstance(text, str) else text))
        except UnicodeError as cause:
            raise Error(f"text is not valid Unicode: {cause}") from None

    def diagnose(self, log: FailLog, *, method: MethodName = "joint", runners_up: int = 5,
                 without_model: str | None = None, all_bridges: bool = False,
                 trace_first: Literal["intersection", "union"] | None = None, per_pattern: bool = False,
                 iterate: bool = False, defect_seed: int = 1) -> Diagnosis:
        """Finds the defects that explain a log of this tester. The keywords are the options of `diagnose`."""
        require("log", log, FailLog)
        if log.tester is not self:
            raise Error("the log belongs to another tester; if it fits this one, give its text to parse_log")
        if without_model and method != "joint":
            raise Error("without_model needs method='joint'")
        if (trace_first or per_pattern or iterate) and method != "partition":
            raise Error("trace_first, per_pattern and iterate need method='partition'")
        return Diagnosis(log, dict(method=method, runners_up=runners_up, without_model=without_model,
                                   all_bridges=all_bridges, trace_first=trace_first, per_pattern=per_pattern,
                                   iterate=iterate, defect_seed=defect_seed))

    def __repr__(self) -> str:
        return f"<Tester: {len(self.patterns)} patterns for {_notebook.printable(self.netlist.name)}>"


def _only(logs: list[FailLog]) -> FailLog:
    if len(logs) > 1:
        raise Error(f"there are {len(logs)} dies; read_logs gives them all", logs[0].path)
    return logs[0]
