"""Tests that need an interpreter of their own."""

import subprocess
import sys
import textwrap

from command import CPU16, TIMEOUT, CommandTest

PROLOGUE = f"""import faultline, os, sys
netlist = faultline.Netlist({str(CPU16)!r})
tester = faultline.Tester(netlist, netlist.random(70), chains=4)
"""


class InterpreterTest(CommandTest):
    def python(self, script):
        """The lines that a script prints. It must end well and in time, and has `netlist` and `tester` at hand."""
        done = subprocess.run([sys.executable, self.write("script.py", PROLOGUE + textwrap.dedent(script))],
                              cwd=self.folder, timeout=TIMEOUT, capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout.splitlines()
