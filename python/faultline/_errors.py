"""Errors and warnings. The extension module makes its exceptions here."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class Error(Exception):
    """Bad input. `file`, `line` and `column` tell where, or are None; `message` is the cause alone."""

    __module__ = "faultline"

    def __init__(self, message: str, file: str | None = None, line: int | None = None,
                 column: int | None = None) -> None:
        place = ":".join(str(part) for part in (file, line, column) if file and part)
        super().__init__(f"{place}: {message}" if place else message)
        self.message, self.file, self.line, self.column = message, file, line, column


class WrongType(Error, TypeError):
    """An argument of the wrong type."""


class InputWarning(UserWarning):
    """Something that was accepted but deserves a look, such as an undriven net."""

    __module__ = "faultline"


def decode(text: bytes) -> str:
    """A byte that is not UTF-8 becomes a surrogate, which the library takes for that byte again."""
    return text.decode(errors="surrogateescape")


def from_library(message: bytes, file: bytes, line: int, column: int = 0) -> Error:
    return Error(message.decode(errors="backslashreplace"), decode(file) or None, line or None, column or None)


def wrong_type(name: str, expected: str, given: object) -> Error:
    return WrongType(f"{name} must be {expected}, not {type(given).__name__}")


def require(name: str, given: object, expected: type) -> None:
    if not isinstance(given, expected):
        raise wrong_type(name, f"a {expected.__name__}", given)


def warn(message: str) -> None:
    """Blames the line that called into the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, level)


def warn_of(found: Iterable[tuple[bytes, bytes, int]]) -> None:
    for warning in found:
        warn(str(from_library(*warning)))
