"""What diagnosis finds on one die."""

from collections.abc import Callable, Iterator
from typing import Any

from . import _core, _notebook
from ._calls import lazy, text_of
from ._shared import Unchanging
from .faillog import FailLog
from .report import Report, Rows, dressed

SUSPECT_LISTS = "chain_suspects", "logic_suspects"


class Suspect(Report):
    """One of `chain_suspects` or `logic_suspects`."""

    def __init__(self, diagnosis: _core.Handle, kind: int, index: int) -> None:
        self._place = diagnosis, kind, index

    @lazy
    def _data(self) -> dict[str, Any]:  # type: ignore[override]
        diagnosis, kind, index = self._place
        return _core.suspect_report(diagnosis=diagnosis, kind=kind, index=index)

    def __getstate__(self) -> dict[str, Any]:
        return {"_data": self._data}


class Diagnosis(Report, Unchanging):
    """One of the `dies` of `diagnose --json`, with `verdict`, `groups`, `chain_suspects`, `logic_suspects` and so on.

    Printed, it is the command's text. A notebook shows that with its figures. `fail_log` is what was diagnosed.
    """

    def __init__(self, log: FailLog, options: dict[str, Any]) -> None:
        vars(self).clear()
        self.fail_log, self._options = log, options
        self._found = self._find()
        self._lists: dict[str, list[Suspect]] = {}

    def _find(self) -> tuple[_core.Handle, tuple[int, int]]:
        return self.fail_log.tester._call(_core.diagnose, log=self.fail_log._handle, **self._options)

    def _keywords(self) -> dict[str, Any]:
        if "_found" not in vars(self):  # A pickle leaves the handle behind.
            self._found = self._find()
        return dict(diagnosis=self._found[0], path=self.fail_log.path, name=self.fail_log.name,
                    method=self._options["method"], runners_up=self._options["runners_up"])

    @lazy
    def _head(self) -> dict[str, Any]:
        """The report but for its suspects. Each part is made when it is first read."""
        return _core.die_report(**self._keywords())

    def _suspects(self, key: str) -> list[Suspect]:
        if key not in self._lists:
            (handle, counts), kind = self._found, SUSPECT_LISTS.index(key)
            self._lists[key] = [Suspect(handle, kind, index) for index in range(counts[kind])]
        return self._lists[key]

    @lazy
    def chain_suspects(self) -> Rows:
        """The suspects in the scan chains, each with its `defect`, `rank`, `probability` and so on."""
        return Rows(self._suspects("chain_suspects"))

    @lazy
    def logic_suspects(self) -> Rows:
        """Those in the logic."""
        return Rows(self._suspects("logic_suspects"))

    @property
    def _data(self) -> dict[str, Any]:  # type: ignore[override]
        return self._head | {key: [suspect._data for suspect in self._suspects(key)] for key in SUSPECT_LISTS}

    def __getitem__(self, key: str) -> Any:
        return Rows(self._suspects(key)) if key in SUSPECT_LISTS else dressed(self._head[key])

    def __len__(self) -> int:
        return len(self._head)

    def __iter__(self) -> Iterator[str]:
        return iter(self._head)

    def __getstate__(self) -> dict[str, Any]:
        lists = {key: self._suspects(key) for key in SUSPECT_LISTS}
        return {"fail_log": self.fail_log, "_options": self._options, "_head": self._head, "_lists": lists}

    def _written_by(self, function: Callable[..., None]) -> str:
        return _notebook.printable(text_of(function, **self._keywords()))

    def __str__(self) -> str:
        return self._written_by(_core.print_die)

    def __repr__(self) -> str:
        first = self.explanations[0] if self.explanations else []
        return _notebook.printable(f"<Diagnosis: {', '.join([self.verdict, *first])}>")

    def _repr_html_(self) -> str:
        return _notebook.styled(self._written_by(_core.draw_die))
