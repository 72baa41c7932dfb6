"""Runs a program and measures it, and prints rows of figures in Markdown."""

import json
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]


class Failure(Exception):
    """A program could not be run, or its results do not hold."""


@dataclass(frozen=True)
class Run:
    program: str
    output: str
    seconds: float

    def report(self) -> Any:
        try:
            return json.loads(self.output)
        except ValueError as error:
            raise Failure(f"{self.program} did not print JSON") from error


def run(*words: object, stdin: bytes = b"", folder: Path | None = None, any_status: bool = False) -> Run:
    command = [str(word) for word in words]
    started = time.perf_counter()
    try:
        done = subprocess.run(command, cwd=folder, input=stdin, capture_output=True)
    except OSError as error:
        raise Failure(f"cannot run {command[0]}: {error.strerror}") from error
    seconds = time.perf_counter() - started
    if done.returncode != 0 and not any_status:
        raise Failure(f"{' '.join(command)} ended with status {done.returncode}\n"
                      + done.stderr.decode(errors="replace"))
    return Run(command[0], done.stdout.decode(errors="replace"), seconds)


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_head(title: str, *headings: str) -> None:
    print(f"\n## {title}\n")
    print_row(*headings)
    print_row("---", *["---:"] * (len(headings) - 1))


def best_and_spread(times: Sequence[float], digits: int = 4) -> tuple[str, str]:
    return f"{min(times):.{digits}f}", f"{max(times) / min(times) - 1:.0%}"


def name_of(circuit: Path) -> str:
    return circuit.name.partition(".")[0]
