"""Fault simulation, test generation, self-test and defect diagnosis.

    netlist = faultline.Netlist("s5378.bench")
    tester = faultline.Tester(netlist, netlist.random(500), chains=8)
    die = tester.diagnose(tester.inject(["chain3:17:sa0"]))
    die.chain_suspects[0].defect

Arrays are NumPy's, with a row for each pattern and a uint8 for each bit: 0, 1, 2 for X, and in a fail log 3 for Z.
Results have the keys of the command's JSON as attributes. Bad input raises Error.
"""

from . import _core
from ._arrays import X, Z
from ._errors import Error, InputWarning
from .campaign import Campaign, CampaignResult, Case
from .dataset import DataSet
from .diagnosis import Diagnosis
from .faillog import FailLog
from .faults import FaultList
from .grading import Generation, Grading, SelfTest
from .graph import Graph
from .netlist import Netlist
from .patterns import Patterns
from .report import Report, Result
from .tester import Tester

__version__ = _core.version
__all__ = ["Campaign", "CampaignResult", "Case", "DataSet", "Diagnosis", "Error", "FailLog", "FaultList", "Generation",
           "Grading", "Graph", "InputWarning", "Netlist", "Patterns", "Report", "Result", "SelfTest", "Tester",
           "X", "Z"]
