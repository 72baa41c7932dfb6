"""Runs the commands of a table, and takes its figures from their JSON reports."""

import json
import shlex
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from papers.experiment import Paper, Table, Values

BUNDLED = Path(__file__).resolve().parents[2] / "circuits"
# What each result records, and where a report may have it.
RECORDED = {"version": ["faultline"], "netlist_sha256": ["netlist.sha256"],
            "chains": ["scan.chains", "stumps.scan_chains"], "channels": ["scan.channels"],
            "patterns": ["patterns"], "seed": ["seed"]}


@dataclass(frozen=True)
class Row:
    values: Values
    figures: list[float | None]
    record: Values


@dataclass(frozen=True)
class Result:
    name: str
    table: Table
    rows: list[Row]


def look_up(report: Any, path: str) -> Any:
    for key in path.split("."):
        try:
            report = report[int(key) if isinstance(report, list) else key]
        except (LookupError, TypeError, ValueError):
            raise ValueError(f"the report has no '{path}'") from None
    return report


def figure(report: Values, formula: str) -> float | None:
    """A key of the report, or 'KEY / KEY', or 'KEY / NUMBER'."""
    terms: list[float | None] = [int(term) if term.isdigit() else look_up(report, term)
                                 for term in formula.split(" / ", 1)]
    if not all(isinstance(term, int | float | None) for term in terms):
        raise ValueError(f"'{formula}' is not a number")
    if len(terms) == 1:
        return terms[0]
    return round(terms[0] / terms[1], 6) if terms[0] is not None and terms[1] else None


def first_found(report: Values, paths: list[str]) -> Any:
    for path in paths:
        try:
            return look_up(report, path)
        except ValueError:
            continue
    return None


def nearest_item(report: Values, pick: Values, values: Values) -> Values:
    items: list[Values] = look_up(report, pick["list"])
    return min(items, key=lambda item: abs(float(look_up(item, pick["key"]) - values[pick["nearest"]])))


def fill(template: str, values: Values) -> list[str]:
    try:
        return [word.format_map(values) for word in shlex.split(template)]
    except KeyError as error:
        raise ValueError(f"no value is named {error}") from None


@dataclass
class Runner:
    faultline: Path
    circuits: Path
    work: Path
    reports: dict[tuple[str, ...], Values] = field(default_factory=dict)
    pattern_files: dict[tuple[str, ...], str] = field(default_factory=dict)

    def report(self, words: list[str]) -> Values:
        """Tables that share a command share its run."""
        if tuple(words) not in self.reports:
            done = subprocess.run([str(self.faultline), *words, "--json"], cwd=self.work, stdin=subprocess.DEVNULL,
                                  stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, errors="replace")
            if done.returncode:
                raise ValueError(f"faultline {shlex.join(words)} failed:\n{done.stderr.rstrip()}")
            self.reports[tuple(words)] = json.loads(done.stdout)
        return self.reports[tuple(words)]

    def find_netlist(self, paper: Paper, name: str) -> Path:
        for folder in (paper.path.resolve().parent, self.circuits, BUNDLED):
            if (folder / name).is_file():
                return folder / name
        raise ValueError(f"{name} is neither beside the experiment nor in {self.circuits}; "
                         "for the public circuits, run scripts/fetch-circuits")

    def generate_patterns(self, words: list[str], first: int | None) -> str:
        name = self.pattern_files.setdefault(tuple(words), f"{len(self.pattern_files)}.pat")
        self.report([*words, "-o", name])
        if first is None:
            return name
        lines = (self.work / name).read_text().splitlines(keepends=True)
        ends = [number for number, line in enumerate(lines, 1) if line[0] in "01X"][:first]
        (self.work / f"{first}-of-{name}").write_text("".join(lines[:max(ends, default=0)]))
        return f"{first}-of-{name}"

    def row(self, paper: Paper, table: Table, values: Values) -> Row:
        real, shown = dict(values), {**values, "patterns": values.get("patterns", "atpg.pat")}
        if "netlist" in values:
            real["netlist"] = self.find_netlist(paper, str(values["netlist"]))
        recipe = ""
        if table.atpg is not None:
            template = f"atpg {{netlist}} {table.atpg}"
            real["patterns"] = self.generate_patterns(fill(template, real), table.first)
            recipe = shlex.join(fill(template, shown)) + (f", the first {table.first}" if table.first else "")
        report = self.report(fill(table.run, real))
        part = nearest_item(report, table.pick, values) if table.pick else report
        record = {name: first_found(report, paths) for name, paths in RECORDED.items()}
        return Row(values, [figure(part, formula) for formula in table.columns.values()],
                   {**record, "command": shlex.join(fill(table.run, shown)), "pattern_source": recipe})

    def table(self, paper: Paper, table: Table) -> Result:
        print(f"{paper.path.stem}: {table.title}", file=sys.stderr, flush=True)
        try:
            return Result(f"{paper.path.stem}-{table.name}", table, [self.row(paper, table, row) for row in table.rows])
        except ValueError as error:
            raise ValueError(f"{paper.path}: table '{table.name}': {error}") from error
