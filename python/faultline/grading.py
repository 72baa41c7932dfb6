"""The results of runs that grade patterns."""

from typing import Any

from . import _core
from ._calls import Path, text_of, write_file
from ._errors import Error, warn
from .faults import FaultList
from .patterns import Patterns
from .report import Result


class Grading(Result):
    """The report of `sim`, with `fault_coverage`, `faults.detected`, `curve` and so on.

    Beside those keys, `stimuli` has the patterns, of which `patterns` is the number, and `fault_list` has the result
    of each fault.
    """

    def __init__(self, data: dict[str, Any], text: str, stimuli: Patterns, fault_list: FaultList) -> None:
        super().__init__(data, text)
        self.stimuli, self.fault_list = stimuli, fault_list
        if data.get("response_mismatches"):
            warn(f"the simulation differs from {data['response_mismatches']} of the expected response bits; "
                 "see first_mismatches")

    def _draw(self) -> str:
        faults = self.fault_list
        return self._figures or text_of(_core.draw_coverage, faults=faults._handle, resolution=faults._resolution,
                                        count=len(self.stimuli))

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_figures": self._draw() or "\n", "_hardware": None}


class Generation(Grading):
    """The report of `atpg`, which adds `test_coverage`, `tester_bits` and so on. `top_up_stimuli` has the plain
    patterns for the faults that are not encodable, if those were asked for."""

    top_up_stimuli: Patterns | None = None


class SelfTest(Grading):
    """The report of `bist run`, which adds `signature`, `golden_signature`, `stumps` and so on."""

    _hardware: _core.Handle | None = None

    def write_hardware(self, path: Path) -> None:
        """Writes the circuit with its self-test: Verilog if the name ends in .v or .sv, and otherwise .bench."""
        if not self._hardware:
            raise Error("a self-test that has been pickled cannot be written")
        write_file(path, _core.write_hardware, stumps=self._hardware, path=path)
