"""Copies and pickles of the objects that others belong to.

A fail log belongs to one tester, and that to one netlist. So a log that comes back from a worker of multiprocessing
must find the very tester that was sent there. Each such object has a token. A process that has it already, as the
sender and its forks do, uses that one, and any other makes it again from a recipe.
"""

import os
from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakValueDictionary

Self = TypeVar("Self")
Recipe = tuple[Callable[..., Any], tuple[object, ...], dict[str, Any]]


class Unchanging:
    """An object that never changes is its own copy."""

    def __copy__(self: Self) -> Self:
        return self

    def __deepcopy__(self: Self, memo: object) -> Self:
        return self


class Shared(Unchanging):
    def _share(self, token: bytes | None = None) -> None:
        """The last step of making the object."""
        _alive.pop(getattr(self, "_token", b""), None)
        self._token = token or os.urandom(16)
        _alive[self._token] = self

    def _recipe(self) -> Recipe:
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return _find_or_make, (self._token, *self._recipe())


_alive: "WeakValueDictionary[bytes, Shared]" = WeakValueDictionary()


def _find_or_make(token: bytes, make: Callable[..., Shared], args: tuple[object, ...],
                  keywords: dict[str, Any]) -> Shared:
    found = _alive.get(token)
    if found is None:
        found = make(*args, **keywords)
        found._share(token)
    return found
