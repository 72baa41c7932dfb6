"""Tables and figures for a notebook. The figures are those of the command's web pages."""

import html
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import islice

from . import _core
from ._calls import text_of

MAX_ROWS = 20


def printable(text: str) -> str:
    """Spells the bytes that were not UTF-8 as the command's JSON does."""
    return re.sub("[\udc80-\udcff]", lambda byte: f"\\x{ord(byte[0]) & 0xff:02X}", text)


def escape(value: object) -> str:
    """A notebook would take the text between two dollar signs for a formula, unless they are in separate elements."""
    return html.escape(printable(str(value))).replace("$", "<span>$</span>")


@cache
def style() -> str:
    """That of a web page, with each rule confined to our own elements."""
    def confine(rule: re.Match[str]) -> str:
        selectors = (selector.strip() for selector in rule[1].split(","))
        return ", ".join(".faultline" if s in (":root", "body") else f".faultline {s}" for s in selectors) + " {"

    rules = text_of(_core.draw_page).partition("<style>")[2].partition("</style>")[0]
    return re.sub(r"(?:^|(?<=[{}]))([^{}@]+)\{", confine, rules) + ".faultline { margin: 0 }"


def styled(body: str) -> str:
    return f'<div class="faultline tex2jax_ignore mathjax_ignore"><style>{style()}</style>{printable(body)}</div>'


def table(headings: Sequence[str], rows: Iterable[Iterable[object]], n_rows: int) -> str:
    lines = ["".join(f"<th>{escape(heading)}</th>" for heading in headings)]
    lines += ("".join(f"<td>{cell(value)}</td>" for value in row) for row in islice(rows, MAX_ROWS))
    if n_rows > MAX_ROWS:
        lines.append(f'<td colspan="{len(headings)}">and {n_rows - MAX_ROWS} more</td>')
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def cell(value: object) -> str:
    """A value of a report. An object, and a list of objects, become tables."""
    if isinstance(value, Mapping):
        rows = (f"<tr><th>{escape(key)}</th><td>{cell(member)}</td></tr>" for key, member in value.items())
        return f"<table>{''.join(rows)}</table>"
    if not isinstance(value, (list, tuple)):
        return "" if value is None else escape(value)
    if value and isinstance(value[0], Mapping):
        keys = list(dict.fromkeys(key for row in value[:MAX_ROWS] for key in row))
        return table(keys, (map(row.get, keys) for row in value), len(value))
    rest = f", and {len(value) - MAX_ROWS} more" if len(value) > MAX_ROWS else ""
    return ", ".join(map(cell, value[:MAX_ROWS])) + rest
