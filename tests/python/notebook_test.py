"""What a notebook shows, and the examples of the manual."""

import contextlib
import doctest
import os
import re
from html.parser import HTMLParser

import faultline
from command import ROOT, CommandTest

NAME = b"<img/src/onerror>&\xe9$x$"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html.encode().decode())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


class Notebook(CommandTest):
    def setUp(self):
        super().setUp()
        bench = b"INPUT(a)\nOUTPUT(%s)\nq = DFF(%s)\n%s = NAND(a, q)\n" % (NAME, NAME, NAME)
        self.netlist = faultline.Netlist(self.folder / self.write("<b>.bench", bench))
        self.tester = faultline.Tester(self.netlist, self.netlist.random(20), chains=1)
        self.name = self.netlist.response_names[0]
        self.log = self.tester.inject(f"{self.name}/0")

    def test_a_name_stays_text(self):
        die = self.tester.diagnose(self.log)
        suspects = die.logic_suspects
        for thing in die, suspects, suspects[0], self.log, self.netlist.graph, self.netlist.faults():
            page = Page(thing._repr_html_())
            self.assertNotIn("img", page.tags)
            self.assertIn("<img/src/onerror>&\\xE9$x$", page.text)
        self.assertIn("<b>", Page(self.netlist._repr_html_()).text)

    def test_a_name_that_is_not_utf8_can_be_given_back(self):
        self.assertEqual(self.tester.inject(self.tester.diagnose(self.log).explanations[0]), self.log)
        campaign = faultline.Campaign(self.tester, 3, chain_defect="none")
        self.assertEqual(campaign.run(faultline.Tester.diagnose).methods.diagnose.logic_hit_rate, 100)

    def test_results_have_figures_and_a_style_of_their_own(self):
        netlist = self.netlist
        for result in (self.tester.diagnose(self.log), netlist.grade(self.tester.patterns), netlist.atpg(),
                       netlist.stumps(9, chains=1), faultline.Campaign(self.tester, 2).run()):
            html = result._repr_html_()
            self.assertLessEqual({"svg", "pre"}, Page(html).tags)
            selectors = re.findall(r"([^{}]+)\{", re.search("<style>(.*?)</style>", html, re.DOTALL)[1])
            self.assertEqual({part.split()[0] for selector in selectors for part in selector.split(",")},
                             {".faultline", "@media"})

    def test_the_manual(self):
        (self.folder / "circuits").symlink_to(ROOT / "circuits")
        with contextlib.ExitStack() as stack:
            stack.callback(os.chdir, os.getcwd())
            os.chdir(self.folder)
            text = (ROOT / "docs/python.md").read_text()
            report = []
            outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(
                doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0), out=report.append)
        self.assertEqual("".join(report), "")
        self.assertGreater(outcome.attempted, 20)

    def test_all_that_is_public_has_a_docstring(self):
        for kind in (getattr(faultline, name) for name in faultline.__all__ if name not in "XZ"):
            members = {name: member for name, member in vars(kind).items() if name[0] != "_"}
            lacking = [name for name, member in members.items() if hasattr(member, "__get__") and not member.__doc__]
            self.assertEqual((bool(kind.__doc__), lacking), (True, []), kind)
