"""Runs a program and measures it."""

import json
import os
import shlex
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

ROOT = Path(__file__).resolve().parents[2]


class Failure(Exception):
    """The results of a program do not hold."""


class RunFailure(Failure):
    """A program could not be run, or ended with an error."""


@dataclass(frozen=True)
class Run:
    program: str
    output: str
    seconds: float
    cpu_seconds: float
    megabytes: int  # at its peak, but never below that of this script, from which it inherits

    def report(self) -> Any:
        try:
            return json.loads(self.output)
        except ValueError as error:
            raise RunFailure(f"{self.program} did not print JSON") from error


def run(*words: object, stdin: bytes = b"", folder: Path | None = None, any_status: bool = False) -> Run:
    command = [str(word) for word in words]
    with TemporaryFile() as given, TemporaryFile() as output, TemporaryFile() as errors:
        given.write(stdin)
        given.seek(0)
        started = time.perf_counter()
        try:
            process = subprocess.Popen(command, cwd=folder, stdin=given, stdout=output, stderr=errors)
        except OSError as error:
            raise RunFailure(f"cannot run {command[0]}: {error.strerror}") from error
        _, ending, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(ending)
        output.seek(0)
        errors.seek(0)
        if process.returncode and not any_status:
            raise RunFailure(f"{shlex.join(command)} ended with status {process.returncode}\n"
                             + errors.read().decode(errors="replace").rstrip())
        return Run(command[0], output.read().decode(errors="replace"), seconds, usage.ru_utime + usage.ru_stime,
                   usage.ru_maxrss // 1024)


def machine_load() -> str:
    return f"{os.cpu_count()} processors, load {os.getloadavg()[0]:.1f}"
