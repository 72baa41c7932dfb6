"""Reads and checks an experiment's file. docs/experiments.md defines it."""

import itertools
import math
import re
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

VERSION = 1
Values = dict[str, Any]

PAPER_KEYS = {"experiment": int, "title": str, "shared": dict, "table": list}
TABLE_KEYS = {"name": str, "title": str, "method": str, "note": str, "run": str, "atpg": str, "first": int, "set": dict,
              "rows": list, "vary": dict, "quick": dict, "pick": dict, "labels": list, "columns": dict, "paper": list,
              "decimals": int, "show": dict, "plot": list}
PLOT_KEYS = {"x": str, "y": list, "series": str, "label": str, "log_x": bool, "log_y": bool}
PICK_KEYS: dict[str, type] = {"list": str, "key": str, "nearest": str}


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    method: str
    note: str
    run: str
    atpg: str | None
    first: int | None
    rows: list[Values]
    pick: Values | None
    labels: list[str]
    columns: dict[str, str]
    paper: list[float | None] | None
    decimals: int
    show: dict[str, list[Any]]
    plots: list[Values]


@dataclass(frozen=True)
class Paper:
    path: Path
    title: str
    tables: list[Table]


def check(what: str, given: Any, types: dict[str, type], required: list[str]) -> None:
    if not isinstance(given, dict):
        raise ValueError(f"{what} must be a table of keys")
    for key, value in given.items():
        if key not in types:
            raise ValueError(f"{what} has the unknown key '{key}'; the keys are {', '.join(types)}")
        if not isinstance(value, types[key]):
            raise ValueError(f"'{key}' of {what} must be of type {types[key].__name__}")
    for key in required:
        if not given.get(key):
            raise ValueError(f"{what} lacks '{key}'")


def published(figures: Any, n_columns: int) -> list[float | None] | None:
    """A figure for each column. The file has nan where the paper gives none, and may stop early."""
    if figures is None:
        return None
    if not isinstance(figures, list) or len(figures) > n_columns or any(type(x) not in (int, float) for x in figures):
        raise ValueError(f"'paper' must be a list of at most {n_columns} numbers")
    return [None if math.isnan(x) else x for x in figures] + [None] * (n_columns - len(figures))


def rows_of(entry: Values, quick: bool) -> list[Values]:
    """Each listed row, with each combination of the values that vary."""
    fixed, listed, vary = entry.get("set", {}), entry.get("rows", [{}]), entry.get("vary", {})
    changes = dict(entry.get("quick", {})) if quick else {}
    n_kept = changes.pop("rows", None)
    if not all(isinstance(row, dict) for row in listed) or not isinstance(n_kept, int | None):
        raise ValueError("'rows' must be a list of tables of keys, and in 'quick' a number")
    vary = {key: changes.pop(key, values) for key, values in vary.items()}
    if not all(isinstance(values, list) for values in vary.values()):
        raise ValueError("each value that varies must be a list")
    rows = [{**fixed, **row, **dict(zip(vary, values)), **changes}
            for row in listed for values in itertools.product(*vary.values())][:n_kept]
    if not rows:
        raise ValueError("it has no rows")
    for row in rows:
        row["paper"] = published(row.get("paper"), len(entry["columns"]))
        if "netlist" in row:
            row.setdefault("circuit", re.sub(r"(\.(bench|isc|v))?(\.gz)?$", "", Path(str(row["netlist"])).name))
    return rows


def check_names(table: Table) -> None:
    if not re.fullmatch(r"[\w-]+", table.name):
        raise ValueError("a name has only letters, digits, '-' and '_'")
    if not all(isinstance(figure, str) for figure in table.columns.values()):
        raise ValueError("a column must be a string")
    for name in [*table.labels, *table.show, *([table.pick["nearest"]] if table.pick else [])]:
        if not all(isinstance(name, str) and name in row for row in table.rows):
            raise ValueError(f"not every row has a value named '{name}'")
    if not all(isinstance(values, list) for values in table.show.values()):
        raise ValueError("'show' must give lists of values")
    for plot in table.plots:
        check("a plot", plot, PLOT_KEYS, ["y"])
        for name in plot["y"]:
            if name not in list(table.columns):
                raise ValueError(f"a plot shows '{name}', which is no column")
        for key in plot.keys() & {"x", "series"}:
            if plot[key] not in table.labels:
                raise ValueError(f"a plot's {key} is '{plot[key]}', which is no label")


def read_table(entry: Any, shared: Values, quick: bool) -> Table:
    check("it", entry, TABLE_KEYS, ["name"])
    entry = {**shared, **entry}
    check("it", entry, TABLE_KEYS, ["title", "run", "labels", "columns"])
    if "pick" in entry:
        check("'pick'", entry["pick"], PICK_KEYS, list(PICK_KEYS))
    if entry.get("first", 1) < 1 or entry.get("decimals", 0) < 0:
        raise ValueError("'first' must be positive, and 'decimals' not negative")
    table = Table(entry["name"], entry["title"], entry.get("method", ""), entry.get("note", ""), entry["run"],
                  entry.get("atpg"), entry.get("first"), rows_of(entry, quick), entry.get("pick"), entry["labels"],
                  entry["columns"], published(entry.get("paper"), len(entry["columns"])), entry.get("decimals", 1),
                  entry.get("show", {}), entry.get("plot", []))
    check_names(table)
    return table


def read(path: Path, quick: bool) -> Paper:
    where = ""
    try:
        file = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        if isinstance(file.get("experiment"), int) and file["experiment"] > VERSION:
            raise ValueError(f"this experiment has version {file['experiment']}, which needs a newer faultline")
        check("the file", file, PAPER_KEYS, ["experiment", "title", "table"])
        tables = []
        for number, entry in enumerate(file["table"], 1):
            where = f" [[table]] {number}:"
            tables.append(read_table(entry, file.get("shared", {}), quick))
    except ValueError as error:
        raise ValueError(f"{path}:{where} {error}") from error
    return Paper(path, file["title"], tables)


def read_all(paths: list[Path], quick: bool) -> list[Paper]:
    papers = [read(path, quick) for path in paths]
    names = [f"{paper.path.stem}-{table.name}" for paper in papers for table in paper.tables]
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"two tables would both be written as {name}.csv")
    return papers


def select(papers: list[Paper], names: list[str]) -> list[Paper]:
    """The papers that have tables of these names, with only those."""
    known = dict.fromkeys(table.name for paper in papers for table in paper.tables)
    for name in names:
        if name not in known:
            raise ValueError(f"there is no table '{name}'; the tables are {', '.join(known)}")
    chosen = [replace(paper, tables=[table for table in paper.tables if table.name in names]) for paper in papers]
    return [paper for paper in chosen if paper.tables]
