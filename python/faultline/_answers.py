"""From what a Python method returns to the JSON that a campaign reads from any external method."""

import json
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from ._errors import Error, require, wrong_type
from .diagnosis import SUSPECT_LISTS as LISTS, Suspect
from .report import Report

Answer = Iterable[str | Report] | Mapping[str, Any] | None

IN_CHAIN = re.compile(r"(?:^|~)chain\d+:")


def _lists_for(name: str) -> tuple[str, ...]:
    """A bridge between a scan path and a net is in both."""
    require("a suspect", name, str)
    return LISTS[1:] if not IN_CHAIN.search(name) else LISTS if "~" in name else LISTS[:1]


def _ranked(suspects: Iterable[str | Report]) -> dict[str, Any]:
    die: dict[str, list[object]] = {key: [] for key in LISTS}
    for suspect in suspects:
        entry = ({key: suspect[key] for key in ("defect", "equivalent") if key in suspect}
                 if isinstance(suspect, Suspect) else {"defect": suspect})
        for key in _lists_for(entry["defect"]):
            die[key].append(entry | {"rank": len(die[key]) + 1})
    return die


def _scored(scores: Mapping[str, Any]) -> dict[str, Any]:
    for name, score in scores.items():
        if not isinstance(score, Real) or score != score:
            raise Error(f"the score of {name!r} must be a number, not {score!r}")
    die: dict[str, list[object]] = {key: [] for key in LISTS}
    ranks: dict[str, dict[float, int]] = {key: {} for key in LISTS}
    for name in sorted(scores, key=scores.__getitem__, reverse=True):
        for key in _lists_for(name):
            die[key].append({"defect": name, "rank": ranks[key].setdefault(scores[name], len(ranks[key]) + 1)})
    return die


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return value._data if isinstance(value, Report) else dict(value)
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        return value.tolist()
    raise wrong_type("a value in the answer", "what JSON can hold", value)


def as_json(answer: Answer) -> str:
    if isinstance(answer, Mapping):
        die = answer if any(key in answer for key in LISTS) else _scored(answer)
    elif answer is None or isinstance(answer, Iterable):
        die = _ranked([answer] if isinstance(answer, str) else () if answer is None else answer)
    else:
        raise wrong_type("the answer", "some names, a mapping or a Diagnosis", answer)
    try:
        text = json.dumps({"dies": [die]}, ensure_ascii=False, allow_nan=False, default=_plain)
    except (TypeError, ValueError) as cause:
        raise Error(f"the answer cannot be JSON: {cause}") from None
    # Spell the names as flt_json_text does.
    text = re.sub(r"\\\\(?=x(?:5C|[89A-F][0-9A-F]))", r"\\\\x5C", text)
    return text if text.isascii() else re.sub("[\ud800-\udfff]", lambda byte: f"\\\\x{ord(byte[0]) & 0xff:02X}", text)
