"""The options and the exit statuses that the benchmark scripts have in common."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from speed.measure import ROOT, Failure, RunFailure


def make_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="Exit status: 0 done, 1 a limit is passed or results differ, 2 bad usage or a program failed.")
    parser.add_argument("--faultline", default=str(ROOT / "build/faultline"), metavar="PROGRAM",
                        help="default: build/faultline")
    return parser


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"expects a positive integer, got '{text}'")
    return int(text)


def add_count(parser: argparse.ArgumentParser, option: str, default: int, meaning: str) -> None:
    parser.add_argument(option, type=positive, default=default, metavar="N", help=f"{meaning} (default: {default})")


def run_benchmark(main: Callable[[], bool | None]) -> NoReturn:
    """`main` returns False if a figure is beyond its limit."""
    try:
        sys.exit(1 if main() is False else 0)
    except (Failure, OSError) as failure:
        print(f"{Path(sys.argv[0]).name}: error: {failure}", file=sys.stderr)
        sys.exit(2 if isinstance(failure, (RunFailure, OSError)) else 1)
