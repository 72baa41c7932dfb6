"""Tables on the parts of a run: good simulation alone, and starting up."""

import statistics
from pathlib import Path

from speed.circuits import name_of
from speed.markdown import best_and_spread, print_head, print_row
from speed.measure import run

PROCESS_REPEATS = 10


def print_good(timer: Path, kernel: str, circuits: list[Path], repeats: int) -> None:
    print_head(f"Good simulation with drawing, 4,194,304 patterns, one thread, kernel {kernel}", "circuit",
               "gate by gate (s)", "spread", "compiled (s)", "spread", "ratio", "share of drawing", "evaluations a ns",
               "of the limit")
    ratios = []
    for circuit in circuits:
        reports = [run(timer, circuit, kernel).report() for _ in range(repeats)]
        by_gates, compiled, drawing, limit = ([report[key] for report in reports]
                                              for key in ("by_gates", "compiled", "drawing", "limit"))
        ratios.append(min(by_gates) / min(compiled))
        print_row(name_of(circuit), *best_and_spread(by_gates), *best_and_spread(compiled), f"{ratios[-1]:.2f}",
                  f"{min(drawing) / min(compiled):.0%}", f"{reports[0]['evaluations'] / min(compiled) / 1e9:.0f}",
                  f"{min(limit) / min(compiled):.0%}")
    print_row("geometric mean", *[""] * 4, f"{statistics.geometric_mean(ratios):.2f}", "", "", "")


def print_process(faultline: str, circuits: list[Path], repeats: int) -> None:
    print_head("The whole process, 1,000 patterns", "circuit", "time (s)", "spread")
    for circuit in circuits:
        times = [run(faultline, "sim", circuit, "--random", 1000).seconds for _ in range(PROCESS_REPEATS * repeats)]
        print_row(name_of(circuit), *best_and_spread(times))
