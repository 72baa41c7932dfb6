"""Tables in which two simulators take turns at the same job."""

import math
import re
import statistics
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from speed import fan
from speed.circuits import name_of, text_of
from speed.markdown import best_and_spread, print_head, print_row
from speed.measure import Failure, run

COUNTS = ("total", "collapsed", "detected", "detected_collapsed")
SEED = 1
MAX_PATTERNS = 1 << 31
FAN_CIRCUITS = ("s5378", "s9234", "s15850", "s35932", "s38417", "s38584")


@dataclass(frozen=True)
class Job:
    circuit: Path
    patterns: int
    drop: bool


@dataclass(frozen=True)
class Result:
    seconds: float
    counts: dict[str, int]


Runner = Callable[[Job], Result]


@dataclass(frozen=True)
class Race:
    """Its ratio is the reference's time over the subject's, so above 1 the subject is the faster."""
    title: str
    patterns: int
    drop: bool
    reference: tuple[str, Runner]
    subject: tuple[str, Runner]
    min_seconds: float = 0  # the pattern count is raised until the subject takes this long


def run_faultline(program: str, options: list[str], job: Job) -> Result:
    report = run(program, "sim", job.circuit, "--random", job.patterns, "--seed", SEED, "--json", *options,
                 *([] if job.drop else ["--no-drop"])).report()
    return Result(report["seconds"]["simulate"], {key: report["faults"][key] for key in COUNTS})


def run_baseline(program: str, job: Job) -> Result:
    report = run(program, job.patterns, SEED, *([] if job.drop else ["nodrop"]), stdin=text_of(job.circuit)).report()
    if not isinstance(report, dict) or not {"seconds", "detected_collapsed"} <= report.keys():
        raise Failure(f"{program} must print an object with seconds and detected_collapsed")
    return Result(report["seconds"], {key: report[key] for key in COUNTS if key in report})


def lengthen(job: Job, runner: Runner, min_seconds: float) -> Job:
    # Aim a fifth over, so that the best of the later runs is still long enough.
    while min_seconds and job.patterns < MAX_PATTERNS and (seconds := runner(job).seconds) < 1.2 * min_seconds:
        factor = min(math.ceil(1.3 * min_seconds / max(seconds, 1e-6)), 64)
        job = replace(job, patterns=min(job.patterns * factor, MAX_PATTERNS))
    return job


def take_turns(job: Job, runners: Iterable[tuple[str, Runner]], repeats: int) -> list[list[float]]:
    """The times of each runner."""
    entrants = list(runners)
    times: dict[str, list[float]] = {name: [] for name, _ in entrants}
    first: tuple[str, Result] | None = None
    for repeat in range(repeats):
        for name, runner in reversed(entrants) if repeat % 2 else entrants:
            result = runner(job)
            first = first or (name, result)
            if any(first[1].counts.get(key, count) != count for key, count in result.counts.items()):
                raise Failure(f"counts differ on {job.circuit} with {job.patterns} patterns:\n"
                              f"  {first[0]}: {first[1].counts}\n  {name}: {result.counts}")
            if result.seconds <= 0:
                raise Failure(f"{name} is too quick to time on {job.circuit}; use a larger circuit")
            times[name].append(result.seconds)
    return list(times.values())


def print_race(race: Race, circuits: list[Path], repeats: int) -> None:
    print_head(race.title, "circuit", "patterns", f"{race.reference[0]} (s)", "spread", f"{race.subject[0]} (s)",
               "spread", "ratio")
    ratios = []
    for circuit in circuits:
        job = lengthen(Job(circuit, race.patterns, race.drop), race.subject[1], race.min_seconds)
        reference, subject = take_turns(job, (race.reference, race.subject), repeats)
        ratios.append(min(reference) / min(subject))
        print_row(name_of(circuit), f"{job.patterns:,}", *best_and_spread(reference), *best_and_spread(subject),
                  f"{ratios[-1]:.2f}")
    print_row("geometric mean", *[""] * 5, f"{statistics.geometric_mean(ratios):.2f}")


def time_fan(program: Path, name: str) -> float:
    output, _ = fan.run_script(program, "fsim", name)
    found = re.search(r"Finished fault simulation +(\d[\d.e+-]*) s", output)
    if not found:
        raise Failure(f"{program} does not say how long fault simulation of {name} took")
    return float(found[1])


def print_fan(faultline: str, program: Path, library: Path, repeats: int) -> None:
    tree = fan.source_tree(program)
    print_head("Beside FAN_ATPG, on its netlists and patterns", "circuit", "patterns", "FAN_ATPG (s)", "spread",
               "faultline (s)", "spread", "ratio")
    for name in FAN_CIRCUITS:
        theirs, ours = [], []
        for _ in range(repeats):
            theirs.append(time_fan(program, name))
            report = run(faultline, "sim", tree / f"mod_netlist/{name}.v", "--lib", library, "--all-pins", "--patterns",
                         tree / f"pat/FAN_{name}.pat", "--threads", 1, "--json").report()
            ours.append(report["seconds"]["simulate"])
        print_row(name, str(report["patterns"]), *best_and_spread(theirs), *best_and_spread(ours),
                  f"{min(theirs) / min(ours):.0f}")
