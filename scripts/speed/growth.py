"""The job of each command at a given size, and the measures of that size along which it can grow."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from .measure import ROOT, run
from .scale import middle_nets

Words = list[object]
STUCK_CELL = "chain1:3:sa0"


@dataclass(frozen=True)
class Size:
    gates: int = 10_000
    flip_flops: int = 1000
    chains: int = 8
    patterns: int = 500  # or clock cycles, in proportion
    dies: int = 20  # or upsets, trials and jobs, in proportion
    failing_bits: int = 0  # 0 for all


@dataclass(frozen=True)
class Inputs:
    """Makes the files of a job in a folder, where the netlists stay for later jobs."""

    faultline: str
    folder: Path
    size: Size

    def make(self, name: str, *words: object) -> Path:
        """Runs a command whose last option takes the file."""
        path = self.folder / name
        path.unlink(missing_ok=True)
        run(self.faultline, *words, path)
        return path

    @property
    def netlist(self) -> Path:
        path = self.folder / f"{self.size.gates}-{self.size.flip_flops}.bench"
        if not path.exists():
            run(ROOT / "circuits/generate", self.size.gates, "--flip-flops", self.size.flip_flops, "-o", path)
        return path

    @property
    def stitched(self) -> Path:
        return self.make("stitched.v", "convert", self.netlist, "--chains", self.size.chains, "-o")

    @property
    def random(self) -> Words:
        return [self.netlist, "--random", self.size.patterns]

    @property
    def cycles(self) -> Words:
        return [self.netlist, "--random", self.size.patterns // 25, "--start", 0]

    @property
    def tester(self) -> Words:
        return [*self.random, "--chains", self.size.chains]

    @property
    def self_test(self) -> Words:
        return [self.netlist, "--chains", self.size.chains, "--pattern-count", self.size.patterns]

    def stuck_nets(self, count: int) -> Words:
        return [f"--defect={net}/0" for net in islice(middle_nets(self.netlist), count)]

    def log(self, *defects: object) -> Path:
        limit = ["--fail-limit", self.size.failing_bits] if self.size.failing_bits else []
        return self.make("die.log", "inject", *self.tester, *defects, *limit, "-o")

    def compound_log(self) -> Path:
        return self.log("--defect", STUCK_CELL, *self.stuck_nets(1))


def stored(i: Inputs, name: str) -> Words:
    return [i.netlist, "--chains", i.size.chains, "--patterns", i.make(name, "sim", *i.tester, "--write-patterns")]


def compare(i: Inputs) -> Words:
    """The tester saw 0 wherever a bit is not compared."""
    vectors = i.make("die.vectors", "sim", *i.tester, "--write-patterns")
    vectors.write_bytes(vectors.read_bytes().replace(b"X", b"0"))
    return ["compare", *i.tester, vectors, "-o", "/dev/null"]


def compressed(i: Inputs) -> Words:
    return [*i.tester, "--input-channels", 2]


def compressed_diagnosis(i: Inputs) -> Words:
    log = i.make("die.log", "inject", *compressed(i), "--defect", STUCK_CELL, *i.stuck_nets(1), "-o")
    return ["diagnose", *compressed(i), log]


def lot(i: Inputs) -> Words:
    dies = ["--cases", 10 * i.size.dies, "--chain-defect", "none", "--detected-only", "--method", "none"]
    logs = i.make("-".join(["lot", *map(str, vars(i.size).values())]) + ".logs", "campaign", *i.tester, *dies,
                  "--write-logs")
    return ["diagnose", *i.tester, "--lot", logs]


def bist_diagnose(i: Inputs) -> Words:
    response = i.make("die.compacted", "bist", "run", *i.self_test, *i.stuck_nets(1), "--write-compacted")
    return ["bist", "diagnose", *i.self_test, response]


def bist_rollback(i: Inputs) -> Words:
    return ["bist", "rollback", *i.self_test, "--sessions", 10, "--max-runs", 2, "--transients-per-ms", 0.1,
            "--mhz", 20, "--trials", 50 * i.size.dies]


def bist_monitor(i: Inputs) -> Words:
    vectors = i.make("monitor.pat", "sim", i.netlist, "--random", i.size.patterns // 32, "--write-patterns")
    return ["bist", "monitor", i.netlist, "--patterns", vectors]


def regress(i: Inputs) -> Words:
    suite = i.folder / f"{i.size.dies}.suite"
    jobs = "".join(f"job j{job} sim --random 10\n" for job in range(5 * i.size.dies))
    suite.write_text(f"suite 1\ncircuits '{ROOT}/circuits/tiny.bench'\n{jobs}")
    return ["regress", suite, "--update"]


CIRCUIT = ("gates", "flip-flops")
SCAN = (*CIRCUIT, "chains")
TEST = (*SCAN, "patterns")
JOBS: dict[str, tuple[tuple[str, ...], Callable[[Inputs], Words]]] = {
    "info": (SCAN, lambda i: ["info", i.stitched]),
    "check": (SCAN, lambda i: ["check", i.stitched]),
    "convert": (SCAN, lambda i: ["convert", i.netlist, "--chains", i.size.chains, "--netlist-format", "verilog",
                                 "-o", "/dev/null"]),
    "sim": ((*CIRCUIT, "patterns"), lambda i: ["sim", *i.random, "--write-faults", "/dev/null"]),
    "sim --no-drop": ((*CIRCUIT, "patterns"), lambda i: ["sim", *i.random, "--no-drop"]),
    "sim --fault-model transition": ((*CIRCUIT, "patterns"),
                                     lambda i: ["sim", *i.random, "--fault-model", "transition"]),
    "sim --sequential": ((*CIRCUIT, "patterns"), lambda i: ["sim", *i.cycles, "--sequential"]),
    "sim --resolution": (TEST, lambda i: ["sim", *i.tester, "--resolution"]),
    "sim --patterns STIL": (TEST, lambda i: ["sim", *stored(i, "test.stil")]),
    "sim --input-channels": (TEST, lambda i: ["sim", *compressed(i)]),
    "upset": ((*CIRCUIT, "patterns", "dies"),
              lambda i: ["upset", *i.cycles, "--cases", 100 * i.size.dies]),
    "atpg": (CIRCUIT, lambda i: ["atpg", i.netlist, "-o", "/dev/null"]),
    "atpg --input-channels": (SCAN, lambda i: ["atpg", i.netlist, "--chains", i.size.chains, "--input-channels", 2,
                                               "--no-plain-run", "-o", "/dev/null"]),
    "inject": (TEST, lambda i: ["inject", *i.tester, "--defect", STUCK_CELL, *i.stuck_nets(1), "-o", "/dev/null"]),
    "compare": (TEST, compare),
    "diagnose": ((*TEST, "failing bits"), lambda i: ["diagnose", *i.tester, i.compound_log()]),
    "diagnose --input-channels": (TEST, compressed_diagnosis),
    "diagnose --lot": ((*TEST, "dies"), lot),
    "refine": (TEST, lambda i: ["refine", *i.tester, i.compound_log(), "-o", "/dev/null"]),
    "campaign": ((*TEST, "dies"), lambda i: ["campaign", *i.tester, "--cases", i.size.dies]),
    "bist lfsr": (("patterns",), lambda i: ["bist", "lfsr", "--width", 256, "--clock-count", 20 * i.size.patterns]),
    "bist run": (TEST, lambda i: ["bist", "run", *i.self_test, "--aliasing"]),
    "bist diagnose": (TEST, bist_diagnose),
    "bist rollback": ((*TEST, "dies"), bist_rollback),
    "bist monitor": ((*CIRCUIT, "patterns"), bist_monitor),
    "regress": (("dies",), regress),
}
