"""What calls of the library share: progress, Ctrl-C, and their output."""

import _thread
import gzip
import io
import os
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from stat import S_ISREG
from typing import Any, Generic, TypeVar, cast, overload

from . import _core
from ._errors import Error, decode, wrong_type

Path = str | os.PathLike[str]
Names = str | Iterable[str]
Progress = bool | Callable[[int, int], object]
T = TypeVar("T")

QUIET_SECONDS = 0.5
BAR_WIDTH = 30
START_SECONDS = 1
SMALL_BYTES = 1 << 20

os.register_at_fork(before=_core.before_fork)


class lazy(Generic[T]):
    """An attribute that is computed on first use. Unlike functools.cached_property before Python 3.12, it takes no
    lock, which would stall other threads and outlive a fork."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.compute, self.__doc__ = compute, compute.__doc__

    @overload
    def __get__(self, instance: None, owner: type) -> "lazy[T]": ...

    @overload
    def __get__(self, instance: object, owner: type) -> T: ...

    def __get__(self, instance: object, owner: type) -> object:
        return self if instance is None else vars(instance).setdefault(self.compute.__name__, self.compute(instance))


class Bar:
    """A progress bar on standard error, which shows once the work proves long."""

    def __init__(self, label: str) -> None:
        self.label, self.started, self.width = label, time.monotonic(), 0

    def __call__(self, done: int, total: int) -> None:
        seconds = time.monotonic() - self.started
        if 0 < done <= total and seconds > QUIET_SECONDS:
            share = done / total
            line = (f"{self.label} [{'#' * int(share * BAR_WIDTH):{BAR_WIDTH}}] {int(share * 100):3}%  "
                    f"{seconds * (1 - share) / share:.0f} s left")
            self.width = max(self.width, len(line))
            print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)

    def wipe(self) -> None:
        if self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def reporting(progress: Progress, label: str) -> Iterator[Callable[[int, int], object] | None]:
    """The function, if any, that the library is to call."""
    if callable(progress):
        yield progress
    elif progress:
        bar = Bar(label)
        try:
            yield bar
        finally:
            bar.wipe()
    else:
        yield None


def interruptibly(function: Callable[..., T], **keywords: object) -> T:
    """For a call that the library cannot cancel. It runs on a thread of its own, which Ctrl-C leaves to finish."""
    if threading.current_thread() is not threading.main_thread():
        return function(**keywords)
    claim, done = threading.Lock(), threading.Lock()
    outcome: list[Any] = [None, None]

    def work() -> None:
        if claim.acquire(False):
            try:
                outcome[0] = function(**keywords)
            except BaseException as failure:
                outcome[1] = failure
            done.release()

    # Without memory, a thread may fail to start, or die as it does. threading.Thread would then wait for ever.
    done.acquire()
    try:
        _thread.start_new_thread(work, ())
    except RuntimeError:
        work()
    while not done.acquire(timeout=START_SECONDS):
        work()
    if outcome[1]:
        raise outcome.pop()
    return cast(T, outcome[0])


def reading(files: Iterable[Any], function: Callable[..., T], /, **keywords: object) -> T:
    """For a call that reads these files. Small ones take less time than is worth a thread."""
    try:
        facts = [os.stat(file) for file in files if file is not None]
        is_quick = all(S_ISREG(file.st_mode) for file in facts) and sum(file.st_size for file in facts) < SMALL_BYTES
    except (OSError, TypeError, ValueError, OverflowError):
        is_quick = False
    return function(**keywords) if is_quick else interruptibly(function, **keywords)


def with_text(function: Callable[..., T], **keywords: object) -> tuple[T, str]:
    """What a function of the library gives, and what it writes."""
    out = io.BytesIO()
    return function(write=out.write, **keywords), decode(out.getvalue())


def text_of(function: Callable[..., object], **keywords: object) -> str:
    return with_text(function, **keywords)[1]


def path_of(path: Path) -> str:
    if not isinstance(path, (str, bytes, os.PathLike)):
        raise wrong_type("path", "a string or a path", path)
    return os.fsdecode(path)


def write_file(path: Path, function: Callable[..., object], /, **keywords: object) -> None:
    """The file appears whole or not at all, and is compressed if its name ends in .gz."""
    name = path_of(path)
    if "\0" in name:
        raise Error(f"path has a NUL in it: {name!r}")
    in_place = os.path.exists(name) and not os.path.isfile(name)
    target = name if in_place else os.path.realpath(name)
    draft = target if in_place else os.path.join(os.path.dirname(target), f".faultline-{uuid.uuid4().hex}.tmp")
    try:
        with open(draft, "wb") as file, gzip.GzipFile("", "wb", 6, file, 0) if name.endswith(".gz") else file as out:
            function(write=out.write, **keywords)
        if not in_place:
            with suppress(FileNotFoundError):
                os.chmod(draft, os.stat(target).st_mode)
            os.replace(draft, target)
    except OSError as cause:
        raise Error(f"cannot write: {cause.strerror}", name) from cause
    finally:
        if not in_place:
            with suppress(OSError):
                os.unlink(draft)
