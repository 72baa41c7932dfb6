"""Tables on circuits without scan: faults beside HOPE, and upsets. Each time is that of a whole process."""

import re
import statistics
from pathlib import Path

from speed.circuits import name_of
from speed.markdown import best_and_spread, print_head, print_row
from speed.measure import Failure, Run, run

CIRCUITS = ["s298", "s1423", "s5378", "s35932", "s38417"]
CYCLES = 1000


def simulate(faultline: str, circuit: Path, threads: int, *words: object) -> Run:
    return run(faultline, *words, circuit, "--random", CYCLES, "--threads", threads, "--json")


def write_for_hope(faultline: str, circuit: Path, scratch: Path) -> Path:
    """The same cycles, without their outputs."""
    path = scratch / "hope.test"
    simulate(faultline, circuit, 1, "sim", "--sequential", "--write-patterns", scratch / "cycles.pat")
    rows = (scratch / "cycles.pat").read_text().splitlines()
    path.write_text("".join(f"{number}: {row.split()[0]}\n" for number, row in enumerate(rows, 1)))
    return path


def run_hope(hope: Path, circuit: Path, cycles: Path, n_detected: int) -> float:
    # HOPE's exit status means nothing.
    done = run(hope.resolve(), "-t", cycles.name, circuit.resolve(), folder=cycles.parent, any_status=True)
    found = re.search(r"Number of detected faults\s*:\s*(\d+)", done.output)
    if not found or int(found[1]) != n_detected:
        raise Failure(f"the counts differ from HOPE's on {circuit}")
    return done.seconds


def print_threads(faultline: str, folder: Path, repeats: int) -> None:
    """Runs that keep thousands of machines alive. One thread takes 512 at a time."""
    print_head(f"Without scan, {CYCLES:,} cycles on two threads", "run", "1 thread (s)", "2 threads (s)", "gain")
    for name, words in (("s38417", "sim --sequential --start 0"), ("s38584", "sim --sequential"),
                        ("s38417", "upset --start 0")):
        times = [[simulate(faultline, folder / f"{name}.bench", threads, *words.split()).seconds for threads in (1, 2)]
                 for _ in range(repeats)]
        one, two = (min(pair[i] for pair in times) for i in range(2))
        print_row(f"{name}, `{words}`", f"{one:.3f}", f"{two:.3f}", f"{one / two:.2f}")


def print_faults(faultline: str, hope: Path | None, folder: Path, scratch: Path, repeats: int) -> None:
    print_head(f"Without scan, {CYCLES:,} cycles from X", "circuit", "1 thread (s)", "spread", "2 threads (s)", "gain",
               *(["HOPE (s)", "ratio"] if hope else []))
    ratios = []
    for circuit in (folder / f"{name}.bench" for name in CIRCUITS):
        one: list[float] = []
        two: list[float] = []
        rival = []
        for _ in range(repeats):
            for threads, times in ((1, one), (2, two)):
                done = simulate(faultline, circuit, threads, "sim", "--sequential")
                times.append(done.seconds)
            if hope:
                cycles = write_for_hope(faultline, circuit, scratch)
                rival.append(run_hope(hope, circuit, cycles, done.report()["faults"]["detected_collapsed"]))
        cells = [name_of(circuit), *best_and_spread(one), f"{min(two):.4f}", f"{min(one) / min(two):.2f}"]
        if hope:
            ratios.append(min(rival) / min(one))
            cells += [f"{min(rival):.4f}", f"{ratios[-1]:.1f}"]
        print_row(*cells)
    if hope:
        print_row("geometric mean", *[""] * 5, f"{statistics.geometric_mean(ratios):.1f}")
    print_threads(faultline, folder, repeats)


def print_upsets(faultline: str, folder: Path, repeats: int) -> None:
    print_head(f"All upsets, {CYCLES:,} cycles from 0, two threads", "circuit", "upsets", "failed", "time (s)",
               "spread")
    for name in CIRCUITS:
        runs = [simulate(faultline, folder / f"{name}.bench", 2, "upset", "--start", 0) for _ in range(repeats)]
        print_row(name, *(f"{runs[0].report()['upsets'][key]:,}" for key in ("total", "failed")),
                  *best_and_spread([done.seconds for done in runs]))
