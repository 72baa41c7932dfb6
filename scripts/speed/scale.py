"""Tables on large circuits, and on how the cost grows with each measure of a job."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from speed.markdown import best_and_spread, print_head, print_row
from speed.measure import ROOT, Failure, run
from speed.shapes import SHAPES

# Huang's case study has ten million gates, and 125 channels of 16 chains each.
CASE_STUDY_GATES = 10_000_000
CHANNELS = 125
CHAINS_A_CHANNEL = 16
COPIES = 140
CHAIN_DEFECT = "chain1:3:sa0"
MAX_TRIES = 50


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    report: Any


@dataclass(frozen=True)
class Bench:
    faultline: str
    scratch: Path
    repeats: int
    gates: int  # of the largest circuit

    def shrink(self, size: int) -> int:
        """Scales a size that goes with the case study."""
        return max(size * self.gates // CASE_STUDY_GATES, 1)

    def measure_once(self, *words: object) -> Cost:
        # Through GNU time, because a child of this process would inherit its peak memory.
        peak = self.scratch / "peak"
        done = run("time", "-f", "%M", "-o", peak, self.faultline, *words, "--threads", 2, "--json")
        return Cost(done.seconds, int(peak.read_text()) / 1024, done.report())

    def measure(self, *words: object) -> list[Cost]:
        return [self.measure_once(*words) for _ in range(self.repeats)]

    def netlist(self, name: str, *command: object) -> Path:
        """What the command prints, which is kept in the scratch folder."""
        path = self.scratch / f"{name}.bench"
        if not path.exists():
            run("sh", "-c", '"$@" >"$0.part" && mv "$0.part" "$0"', path, *command)
        return path

    def generated(self, gates: int) -> Path:
        return self.netlist(f"generated-{gates}", ROOT / "circuits/generate", gates)

    def diagnose(self, netlist: Path, channels: int, *inject_options: object) -> list[Cost]:
        """A die with a stuck scan cell, and a stuck net that leaves a trace in the log. Both must be found."""
        tester = [netlist, "--random", 500, "--chains", channels * CHAINS_A_CHANNEL, "--channels", channels]
        log = self.scratch / "die.log"
        for net in islice(middle_nets(netlist), MAX_TRIES):
            run(self.faultline, "inject", *tester, "--defect", CHAIN_DEFECT, "--defect", f"{net}/0", *inject_options,
                "-o", log)
            first = self.measure_once("diagnose", *tester, log)
            die = first.report["dies"][0]
            if not explains(die["chain_suspects"], CHAIN_DEFECT):
                raise Failure(f"{CHAIN_DEFECT} is not found on {netlist}")
            if die["verdict"] == "chain":
                continue
            if not explains(die["logic_suspects"], f"{net}/0"):
                raise Failure(f"{net}/0 is not found on {netlist}")
            return [first, *(self.measure_once("diagnose", *tester, log) for _ in range(self.repeats - 1))]
        raise Failure(f"no logic defect that was tried shows on {netlist}")


def explains(suspects: Any, defect: str) -> bool:
    return any(suspect["score"] == 100 and defect in (suspect["defect"], *suspect.get("equivalent", ()))
               for suspect in suspects)


def middle_nets(netlist: Path) -> Iterator[str]:
    """The nets past the middle of the file that NAND gates drive."""
    with netlist.open() as lines:
        lines.seek(netlist.stat().st_size // 2)
        lines.readline()
        yield from (line.partition(" ")[0] for line in lines if " = NAND(" in line)


def least_time_and_peak(runs: Sequence[Cost]) -> tuple[float, float]:
    return min(one.seconds for one in runs), max(one.megabytes for one in runs)


def cost_cells(runs: Sequence[Cost], smaller: Sequence[Cost]) -> list[str]:
    cost = least_time_and_peak(runs)
    growth = [f"{now / before:.1f}" for now, before in zip(cost, least_time_and_peak(smaller))] if smaller else ["", ""]
    return [*best_and_spread([one.seconds for one in runs], 2), growth[0], f"{cost[1]:,.0f}", growth[1]]


COST_HEADINGS = ("time (s)", "spread", "growth", "memory (MB)", "growth")


def print_largest(bench: Bench, release: str) -> None:
    job = "sim", bench.generated(bench.gates), "--random", 1024
    turns = [[one.measure_once(*job) for one in (replace(bench, faultline=release), bench)]
             for _ in range(bench.repeats)]
    if any(theirs.report["faults"]["detected"] != ours.report["faults"]["detected"] for theirs, ours in turns):
        raise Failure(f"the counts differ from those of {release}")
    theirs, ours = (least_time_and_peak(runs) for runs in zip(*turns))
    print_head(f"{bench.gates:,} gates, 1,024 patterns, two threads", "", "earlier release", "faultline", "ratio")
    for name, before, now in zip(("time (s)", "memory (MB)"), theirs, ours):
        print_row(name, f"{before:,.1f}", f"{now:,.1f}", f"{now / before:.2f}")


def print_scale(bench: Bench, stitched: Path) -> None:
    copies = bench.shrink(COPIES)
    sizes = [bench.gates // 100, bench.gates // 10, bench.gates]
    circuits = [(f"{gates:,} gates", bench.generated(gates), gates) for gates in sizes]
    circuits.append((f"{copies} × b18_opt",
                     bench.netlist(f"stitched-{copies}", ROOT / "circuits/stitch", stitched, copies), bench.gates))
    jobs: dict[str, Callable[[Path, int], list[Cost]]] = {
        "load": lambda netlist, _: bench.measure("info", netlist),
        "simulate 1,024 patterns": lambda netlist, _: bench.measure("sim", netlist, "--random", 1024, "--count-work"),
        "diagnose": lambda netlist, gates: bench.diagnose(netlist, max(CHANNELS * gates // CASE_STUDY_GATES, 2)),
    }
    print_head("Large circuits, two threads", "work", "circuit", *COST_HEADINGS, "evaluations", "growth")
    for work, job in jobs.items():
        before: list[Cost] = []
        for index, (name, netlist, gates) in enumerate(circuits):
            runs = job(netlist, gates)
            smaller = before if index < len(sizes) else []
            n_evals = runs[0].report.get("gate_evaluations")
            print_row(work, name, *cost_cells(runs, smaller), f"{n_evals:,}" if n_evals else "",
                      f"{n_evals / smaller[0].report['gate_evaluations']:.1f}" if n_evals and smaller else "")
            before = runs


def print_growth(bench: Bench) -> None:
    netlist = bench.generated(bench.gates // 100)

    def shape(name: str, size: int) -> list[Cost]:
        path = bench.scratch / "shape.bench"
        with path.open("w") as file:
            file.write("OUTPUT(y)\n")
            file.writelines(f"{line}\n" for line in SHAPES[name][0](size))
        return bench.measure("sim", path, "--random", 1024)

    jobs: dict[str, tuple[Callable[[str, int], list[Cost]], int]] = {
        "patterns, without dropping": (lambda _, n: bench.measure("sim", netlist, "--random", n, "--no-drop"), 81920),
        "failing bits in a log": (lambda _, n: bench.diagnose(netlist, 2, "--fail-limit", n), 50000),
        "campaign cases": (lambda _, n: bench.measure("campaign", netlist, "--random", 500, "--chains", 32,
                                                      "--cases", n), 300),
        **{name: (shape, size) for name, (_, size) in SHAPES.items()},
    }
    print_head("Growth from a tenth of the size, two threads", "measure", "size", *COST_HEADINGS)
    for name, (job, full_size) in jobs.items():
        tenth = max(bench.shrink(full_size // 10), 2)
        smaller = job(name, tenth)
        print_row(name, f"{10 * tenth:,}", *cost_cells(job(name, 10 * tenth), smaller))
