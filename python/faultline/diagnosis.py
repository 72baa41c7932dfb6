"""What diagnosis finds on one die."""

from collections.abc import Callable
from typing import Any

from . import _core, _notebook
from ._calls import lazy, text_of
from ._shared import Unchanging
from .faillog import FailLog
from .report import Report


class Diagnosis(Report, Unchanging):
    """One of the `dies` of `diagnose --json`, with `verdict`, `groups`, `chain_suspects`, `logic_suspects` and so on.

    Printed, it is the command's text. A notebook shows that with its figures. `fail_log` is what was diagnosed.
    """

    def __init__(self, log: FailLog, options: dict[str, Any]) -> None:
        vars(self).clear()
        self.fail_log, self._options = log, options
        self._handle

    @lazy
    def _handle(self) -> _core.Handle:
        """A pickle leaves it behind, and it is then made again only for the text or the figures."""
        tester = self.fail_log.tester
        return tester._call(_core.diagnose, log=self.fail_log._handle, **self._options)

    def _keywords(self) -> dict[str, Any]:
        return dict(diagnosis=self._handle, path=self.fail_log.path, name=self.fail_log.name,
                    method=self._options["method"], runners_up=self._options["runners_up"])

    @lazy
    def _data(self) -> dict[str, Any]:  # type: ignore[override]
        return _core.die_report(**self._keywords())

    def __getstate__(self) -> dict[str, Any]:
        return {"fail_log": self.fail_log, "_options": self._options, "_data": self._data}

    def _written_by(self, function: Callable[..., None]) -> str:
        return _notebook.printable(text_of(function, **self._keywords()))

    def __str__(self) -> str:
        return self._written_by(_core.print_die)

    def __repr__(self) -> str:
        first = self.explanations[0] if self.explanations else []
        return _notebook.printable(f"<Diagnosis: {', '.join([self.verdict, *first])}>")

    def _repr_html_(self) -> str:
        return _notebook.styled(self._written_by(_core.draw_die))
