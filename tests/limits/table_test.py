"""docs/limits.md gives each limit, with the value that the headers have."""

import re
import unittest

from capped import LIMITS
from command import ROOT


class Table(unittest.TestCase):
    def test_the_table_matches_the_headers(self):
        listed = {}
        for row in (ROOT / "docs/limits.md").read_text().splitlines():
            cells = row.split("|")[1:-1]
            names = re.findall(r"`FLT_(\w+)`", cells[-1]) if len(cells) == 3 else []
            if names:
                values = [int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", cells[1])]
                self.assertEqual(len(values), len(names), row)
                listed.update(zip(names, values))
        self.assertEqual(listed, LIMITS)
