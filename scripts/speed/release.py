"""Tables of ratios on the same circuits: to an earlier release, between fault models, and between thread counts."""

import re
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from speed.circuits import name_of, text_of
from speed.markdown import print_head, print_row
from speed.measure import Failure, Run, run

INPUTS_AN_X = 20


@dataclass(frozen=True)
class Work:
    title: str
    options: tuple[object, ...]
    with_x: bool = False


WORKS = (
    Work("dropping, 262,144 patterns", ("--random", 262144)),
    Work("dropping, 4,194,304 patterns", ("--random", 4194304)),
    Work("no dropping, 262,144 patterns", ("--random", 262144, "--no-drop")),
    Work("1,000 patterns", ("--random", 1000)),
    Work("8,192 patterns", ("--random", 8192)),
    Work("X on 5% of inputs, 262,144 patterns", ("--random", 262144), with_x=True),
)


def x_options(circuit: Path) -> list[str]:
    """Makes every twentieth input or flip-flop of a .bench netlist unknown."""
    text = text_of(circuit).decode()
    nets = [port or cell for port, cell in re.findall(r"(?im)^\s*(?:INPUT\((.*)\)|(\S+)\s*=\s*DFF)", text)]
    return [word for net in nets[::INPUTS_AN_X] for word in ("--x-mask", net)]


def simulating(done: Run) -> float:
    return float(done.report()["seconds"]["simulate"])


def ratio(slower: Sequence[object], faster: Sequence[object], repeats: int,
          seconds: Callable[[Run], float] = simulating) -> float:
    """Of the best times of two commands that take turns."""
    times = [[seconds(run(*command, "--json")) for command in (slower, faster)] for _ in range(repeats)]
    return min(pair[0] for pair in times) / max(min(pair[1] for pair in times), 1e-6)


def print_ratios(title: str, ratios: Sequence[float]) -> None:
    print_row(title, *(f"{one:.2f}" for one in ratios), f"{statistics.geometric_mean(ratios):.2f}")


def print_ratio_head(title: str, circuits: Sequence[Path]) -> None:
    print_head(title, "work", *map(name_of, circuits), "geometric mean")


def results_in(fault_list: Path) -> list[str]:
    return [line for line in fault_list.read_text().splitlines() if not line.startswith("#")]


def print_release(release: str, faultline: str, kernel: str, circuits: Sequence[Path], scratch: Path,
                  repeats: int) -> None:
    """Each fault must have the same first detection in both, and without dropping the same count."""
    print_ratio_head(f"Speed over that of the earlier release, one thread, kernel {kernel}", circuits)
    lists = scratch / "theirs.faults", scratch / "ours.faults"
    for work in WORKS:
        ratios = []
        for circuit in circuits:
            job = ["sim", circuit, *work.options, *(x_options(circuit) if work.with_x else ()), "--threads", 1,
                   "--kernel", kernel, "--write-faults"]
            ratios.append(ratio([release, *job, lists[0]], [faultline, *job, lists[1]], repeats))
            if results_in(lists[0]) != results_in(lists[1]):
                raise Failure(f"the results differ from those of {release} on {circuit}: {work.title}")
        print_ratios(work.title, ratios)


def print_transition(faultline: str, circuits: Sequence[Path], repeats: int) -> None:
    print_ratio_head("Time of transition faults over that of stuck-at faults, one thread", circuits)
    for patterns in (1000, 10000, 262144):
        jobs = [[faultline, "sim", circuit, "--random", patterns, "--threads", 1] for circuit in circuits]
        print_ratios(f"{patterns:,} patterns",
                     [ratio([*job, "--fault-model", "transition"], job, repeats) for job in jobs])


def print_whole_threads(faultline: str, circuits: Sequence[Path], repeats: int) -> None:
    print_ratio_head("Speed of two threads over one, by the wall clock of the whole process", circuits)
    for patterns, options in ((1 << 21, ()), (1 << 26, ()), (1 << 18, ("--no-drop",))):
        jobs = [[faultline, "sim", circuit, "--random", patterns, *options, "--threads"] for circuit in circuits]
        print_ratios(f"{'no ' * bool(options)}dropping, {patterns:,} patterns",
                     [ratio([*job, 1], [*job, 2], repeats, lambda done: done.seconds) for job in jobs])
