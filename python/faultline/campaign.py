"""Campaigns: seeded dies with random defects, and how often a method finds those."""

import csv
import io
import operator
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, overload

import numpy as np

from . import _core, _notebook
from ._answers import Answer, as_json
from ._calls import Progress, interruptibly, lazy, reporting, with_text
from ._errors import Error, decode, require, warn, wrong_type
from ._shared import Recipe, Shared
from .dataset import PARTS, DataSet
from .faillog import FailLog
from .faults import Faults
from .report import Report, Result, Rows
from .tester import MethodName, Tester

Method = str | os.PathLike[str] | Callable[[Tester, FailLog], Answer]


@dataclass(frozen=True)
class Case:
    """One die. `tester.inject(defects, defect_seed=defect_seed)` gives its log again, under the same fail limit."""

    index: int
    defects: list[str]
    defect_seed: int
    logic_visible: bool
    log: FailLog


class CampaignResult(Result):
    """The report of `campaign`, with `methods.joint.chain_hit_rate` and so on."""

    _csv = ""

    @lazy
    def rows(self) -> Rows:
        """One for each case, with the columns of --csv: `rows[0].defects`, `rows[0].methods.joint.chain_hit`.
        What does not apply is None."""
        headings, *lines = csv.reader(io.StringIO(self._csv))
        return Rows(Report(_row(headings, line)) for line in lines)


def _row(headings: list[str], fields: list[str]) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for heading, field in zip(headings, fields):
        method, _, key = heading.rpartition(".")
        value = field.split() if key == "defects" else None if not field else (float if "." in field else int)(field)
        (row.setdefault("methods", {}).setdefault(method, {}) if method else row)[key] = value
    return row


class Campaign(Shared):
    """A sequence of `cases` dies with random defects. Each Case depends only on the recipe and its index.

    The keywords are the options of `campaign`, with `seed` for --defect-seed. By default a die has a stuck-at-0 at a
    random scan cell, and another at a random gate output.
    """

    def __init__(self, tester: Tester, cases: int, *, seed: int = 1, chain_defect: str | None = None,
                 logic_defect: str | None = None, chain_defect_count: int = 1, logic_defect_count: int = 1,
                 one_chain: bool = False, branches: bool = False, faults: Faults | None = None,
                 detected_only: bool = False, repeats: bool = True, weak: str | None = None,
                 weak_share: float | None = None, fail_limit: int | None = None, flush: bool = True) -> None:
        require("tester", tester, Tester)
        options: dict[str, Any] = dict(
            cases=cases, seed=seed, chain_defect=chain_defect, logic_defect=logic_defect,
            chain_defect_count=chain_defect_count, logic_defect_count=logic_defect_count, one_chain=one_chain,
            branches=branches, detected_only=detected_only, repeats=repeats, weak=weak, weak_share=weak_share,
            fail_limit=fail_limit, flush=flush)
        fault_list = None if faults is None else tester.netlist.faults(faults)
        handle = interruptibly(_core.new_campaign, tester=tester._handle,
                               faults=None if fault_list is None else fault_list._handle, **options)
        self.tester, self._handle, self._options, self._faults = tester, handle, options, fault_list
        self._share()

    def _recipe(self) -> Recipe:
        return Campaign, (self.tester,), {**self._options, "faults": self._faults}

    def __len__(self) -> int:
        return operator.index(self._options["cases"])

    @overload
    def __getitem__(self, index: int) -> Case: ...

    @overload
    def __getitem__(self, index: slice) -> list[Case]: ...

    def __getitem__(self, index: int | slice) -> Case | list[Case]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        index = range(len(self))[operator.index(index)]
        log, defects, defect_seed, visible = self.tester._call(_core.new_case, campaign=self._handle, index=index)
        return Case(index, defects, defect_seed, visible, FailLog(self.tester, log))

    def __iter__(self) -> Iterator[Case]:
        return map(self.__getitem__, range(len(self)))

    def dataset(self, *, split: Sequence[float] = (80, 10, 10), split_by: Literal["all", "chain", "logic"] = "all",
                suspects: MethodName | None = None, runners_up: int = 5, threads: int | None = None,
                progress: Progress = False) -> DataSet:
        """The logs and labels of all the cases, with the candidates, the graph and a split.

        `split` is the percentages for training, validation and test. Each class of the defects that `split_by` names
        stays in one part. With `suspects`, that method diagnoses each die, and what it lists is added.
        """
        if not isinstance(split, Iterable) or len(split := tuple(split)) != 3 or split == (0, 0, 0):
            raise Error("split is three percentages that add up to 100")
        with reporting(progress, "Making the data set") as report:
            handle = _core.new_dataset(campaign=self._handle, cases=len(self), train=split[0], validation=split[1],
                                       test=split[2], split_by=split_by, method=suspects, runners_up=runners_up,
                                       defect_seed=self._options["seed"], threads=threads, progress=report)
        options = dict(split=split, split_by=split_by, suspects=suspects, runners_up=runners_up)
        data = DataSet(handle, (self.dataset, (), options))
        for part, share in zip(PARTS, split):
            if share and not len(data[part]):
                warn(f"the {part} part is empty: too few classes of defects fail the test, or the dies share too many; "
                     "see split_by")
        return data

    def run(self, methods: Method | Iterable[Method] | Mapping[str, Method] = "joint", *,
            cases: Iterable[int] | None = None, runners_up: int = 5, without_model: str | None = None,
            all_bridges: bool = False, trace_first: Literal["intersection", "union"] | None = None,
            per_pattern: bool = False, iterate: bool = False, threads: int | None = None,
            progress: Progress = False) -> CampaignResult:
        """Judges methods on all the cases: one, a list, or a mapping from the names that they are to have.

        A method is the name of a built-in one, which takes the keywords as Tester.diagnose does; the path
        of a CSV file of predictions, as --predictions reads them; or a function. That is called as
        `function(tester, log)`, on this thread and in the order of the cases, and returns one of these:

        - names of defects, or suspects of a Diagnosis, best first. Those in the chains and those in the logic are
          ranked apart.
        - a mapping from such names to scores. The highest is best, and equal scores share a rank.
        - a Diagnosis, or a mapping with its keys `chain_suspects` and `logic_suspects`. This can state probabilities.

        With `cases`, such as the `test` part of a data set, only the cases of those numbers are judged.
        """
        named = _named(methods)
        selected = None if cases is None else _selected(cases, len(self))
        if without_model and "joint" not in named.values():
            raise Error("without_model needs the method 'joint'")
        if (trace_first or per_pattern or iterate) and "partition" not in named.values():
            raise Error("trace_first, per_pattern and iterate need the method 'partition'")
        pairs = tuple((name, self._for_core(name, way)) for name, way in named.items())
        with reporting(progress, "Diagnosing") as report:
            (data, text, figures, unanswered), rows = with_text(
                _core.judge, campaign=self._handle, methods=pairs, runners_up=runners_up, without_model=without_model,
                all_bridges=all_bridges, trace_first=trace_first, per_pattern=per_pattern, iterate=iterate,
                defect_seed=self._options["seed"], selected=selected, threads=threads, progress=report, **self._options)
        for name, n_cases in zip(named, unanswered):
            if n_cases:
                warn(f"'{name}' has no row for {n_cases} of the cases, which count as answered with no suspect")
        result = CampaignResult(data, decode(text), decode(figures))
        result._csv = rows
        return result

    def _for_core(self, name: str, way: Method) -> object:
        if path := _predictions(way):
            return path
        return self._adapt(name, way) if callable(way) else way

    def _adapt(self, name: str, function: Callable[[Tester, FailLog], Answer]) -> Callable[[int, _core.Handle], str]:
        tester = self.tester

        def answer(index: int, log: _core.Handle) -> str:
            given = function(tester, FailLog(tester, log))
            try:
                return as_json(given)
            except Error as error:
                raise Error(f"method '{name}' failed on case {index}: {error}") from None

        return answer

    def __repr__(self) -> str:
        return f"<Campaign: {len(self)} cases of {_notebook.printable(self.tester.netlist.name)}>"


def _selected(cases: Iterable[int], n_cases: int) -> bytes:
    if not isinstance(cases, Iterable):
        raise wrong_type("cases", "the numbers of some cases", cases)
    numbers = list(cases)
    if not numbers or not all(isinstance(i, (int, np.integer)) and not isinstance(i, bool) and 0 <= i < n_cases
                              for i in numbers):
        raise Error(f"cases must be one or more numbers from 0 to {n_cases - 1}")
    return np.array(numbers, np.uint32).tobytes()


def _predictions(way: Method) -> bytes | None:
    """The path, if the method is a file. No built-in one has a dot or a slash in its name."""
    if isinstance(way, os.PathLike) or isinstance(way, str) and re.search(r"[./]", way):
        return os.fsencode(way)
    return None


def _name_of(way: Method) -> str:
    if path := _predictions(way):
        return re.sub(r"^-|[^\w-]", "_", os.path.basename(os.fsdecode(path)).partition(".")[0]) or "_"
    return way if isinstance(way, str) else getattr(way, "__name__", type(way).__name__).strip("<>")


def _named(methods: Method | Iterable[Method] | Mapping[str, Method]) -> dict[str, Method]:
    if isinstance(methods, (str, os.PathLike)) or callable(methods):
        methods = [methods]
    if not isinstance(methods, Iterable):
        raise wrong_type("methods", "names or functions", methods)
    if isinstance(methods, Mapping):
        pairs = list(methods.items())
    else:
        pairs = [(_name_of(way), way) for way in methods]
    named: dict[str, Method] = {}
    for name, way in pairs:
        if not isinstance(name, str) or not re.fullmatch(r"\w[\w.-]*", name):
            raise Error(f"a method cannot be named {name!r}; use letters, digits, '-', '_' and '.'")
        if name in named:
            raise Error(f"two methods are named '{name}'; give a mapping from names to methods")
        named[name] = way
    return named
