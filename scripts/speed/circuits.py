"""The public circuits, which lie under FAULTLINE_CIRCUITS or else circuits/public."""

import gzip
import os
import re
from pathlib import Path

from speed.measure import ROOT, RunFailure

PUBLIC = Path(os.environ.get("FAULTLINE_CIRCUITS") or ROOT / "circuits/public")
RI5CY = PUBLIC / "chips/ri5cy/ri5cy_scan.v.gz"
RI5CY_CELLS: list[object] = ["--lib", PUBLIC / "liberty/nangate45_typ.lib.gz"]
NETLIST_HELP = "a path, or a public circuit such as b17 or ri5cy, under FAULTLINE_CIRCUITS or circuits/public"


def find_circuit(name: str) -> Path:
    """A file, or else the public circuit of that name."""
    paths = [Path(name), *([RI5CY] if name == "ri5cy" else [])]
    paths += [PUBLIC / folder / (name + suffix) for folder in ("iscas85", "iscas89", "itc99")
              for suffix in (".bench", ".bench.gz")]
    for path in paths:
        if path.is_file():
            return path
    raise RunFailure(f"{name} is no file, and no circuit in {PUBLIC}; scripts/fetch-circuits fills that folder")


def name_of(circuit: Path) -> str:
    return "ri5cy" if circuit == RI5CY else re.sub(r"(\.(bench|isc|v))?(\.gz)?$", "", circuit.name)


def plain_scan_words(circuit: Path) -> list[object]:
    """The netlist, and the options that it needs to be tested without compression."""
    return [circuit, *RI5CY_CELLS, "--constrain", "test_mode=0"] if circuit == RI5CY else [circuit]


def text_of(circuit: Path) -> bytes:
    data = circuit.read_bytes()
    return gzip.decompress(data) if circuit.suffix == ".gz" else data
