"""Runs FAN_ATPG on the scripts that it ships. It must lie in its own source tree, which is only read."""

import tempfile
from pathlib import Path

from speed.measure import RunFailure, run


def source_tree(program: Path) -> Path:
    for folder in program.resolve().parents:
        if (folder / "script/fanScripts").is_dir():
            return folder
    raise RunFailure(f"{program} is not in a source tree of FAN_ATPG: no folder above it has script/fanScripts")


def script_of(program: Path, job: str, circuit: str) -> Path:
    """The job is atpg or fsim."""
    return source_tree(program) / f"script/fanScripts/{job}_{circuit}.script"


def run_script(program: Path, job: str, circuit: str) -> tuple[str, str]:
    """What it prints, and the reports that it writes."""
    inputs = {"techlib", "mod_netlist", *(["pat"] if job == "fsim" else [])}
    with tempfile.TemporaryDirectory() as scratch:
        for name in inputs:
            Path(scratch, name).symlink_to(source_tree(program) / name)
        for name in {"pat", "rpt"} - inputs:
            Path(scratch, name).mkdir()
        done = run(program.resolve(), "-f", script_of(program, job, circuit), folder=Path(scratch))
        return done.output, "".join(path.read_text() for path in Path(scratch, "rpt").iterdir())
