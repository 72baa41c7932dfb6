"""The worked example, run as a user runs it."""

import re
import sys

from command import CommandTest


class Example(CommandTest):
    def test_the_model_learns_and_is_plotted_beside_joint(self):
        printed = self.tool(sys.executable, "-m", "faultline.examples.ranking", "--dies", 600)
        top_ten = {name: float(rate) for name, rate in re.findall(r"^(\w+) .*top 10: ([\d.]+)%", printed, re.MULTILINE)}
        self.assertGreater(top_ten["learned"], 60)
        self.assertGreater(top_ten["joint"], 90)
        self.assertRegex(self.read("ranking.html"), r"(?s)<svg.*>learned<.*>joint<.*</svg>")
