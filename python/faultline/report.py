"""Results. Their keys and values are made by the same code as the command's JSON."""

import pickle
from collections.abc import Iterator, Mapping
from typing import Any

from . import _notebook
from ._shared import Unchanging


class Report(Mapping[str, Any]):
    """A JSON object of the command. Read a key as `report.faults.total` or as `report["faults"]["total"]`.

    As an attribute, a key may have "_" in the place of "-".
    """

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data

    def to_dict(self) -> dict[str, Any]:
        """A copy in plain dicts and lists, as json.dumps takes them."""
        return dict(pickle.loads(pickle.dumps(self._data)))  # Many times as fast as copy.deepcopy.

    def __getitem__(self, key: str) -> Any:
        return dressed(self._data[key])

    def __iter__(self) -> Iterator[str]:
        return iter(self._data)

    def __len__(self) -> int:
        return len(self._data)

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_"):
            for key in name, name.replace("_", "-"):
                try:
                    return vars(self).setdefault(name, self[key])
                except KeyError:
                    pass
        raise AttributeError(f"this {type(self).__name__} has no '{name}'", name=name, obj=self)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *(key.replace("-", "_") for key in self)})

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{key}={value!r}' for key, value in self.items())})"

    def _repr_html_(self) -> str:
        return _notebook.cell(self._data)


class Result(Report, Unchanging):
    """The report of a whole run. Printed, it is the command's tables, and a notebook shows those with its figures."""

    def __init__(self, data: dict[str, Any], text: str, figures: str = "") -> None:
        super().__init__(data)
        self._text, self._figures = text, figures

    def _draw(self) -> str:
        return self._figures

    def __str__(self) -> str:
        return _notebook.printable(self._text.strip("\n"))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return _notebook.styled(f"{self._draw()}<pre>{_notebook.escape(self)}</pre>")


class Rows(list[Report]):
    """A list of reports, which a notebook shows as a table."""

    def _repr_html_(self) -> str:
        return _notebook.cell(self)


def dressed(value: Any) -> Any:
    if isinstance(value, dict):
        return Report(value)
    if not isinstance(value, list):
        return value
    return Rows(map(Report, value)) if value and isinstance(value[0], dict) else [dressed(item) for item in value]
