"""The commands in the README and the manual run, and print what is shown after them."""

import re
import textwrap

from command import FAULTLINE, ROOT
from installed import InstalledTest

TIME = re.compile(r"[\d.]+ (s on the \w+ kernel|ms)")


def blocks(page):
    return map(textwrap.dedent, re.findall(r"\n\n((?: {4}.*\n|\n(?= {4}))+)", (ROOT / page).read_text()))


def examples(page):
    """Each command after a prompt, with its indented further lines, and the output that follows."""
    pattern = r"^\$ (.*\n(?:  +\S.*\n)*)((?:(?!\$ ).*\n)*)"
    return [pair for block in blocks(page) for pair in re.findall(pattern, block, re.MULTILINE)]


def plain(text):
    return [" ".join(TIME.sub("", line).split()) for line in text.splitlines() if line.strip()]


class Pages(InstalledTest):
    def setUp(self):
        super().setUp()
        for name in ("circuits", "docs", "suites"):
            (self.folder / name).symlink_to(ROOT / name)

    def check(self, page, at_least):
        self.assertGreaterEqual(len(examples(page)), at_least)
        for command, shown in examples(page):
            printed = iter(plain(self.shell(command)))
            for line in plain(shown):
                self.assertTrue(line == "..." or line in printed, f"{command}does not print: {line}")

    def test_the_readme(self):
        (self.folder / "build").mkdir()
        (self.folder / "build/faultline").symlink_to(FAULTLINE)
        script = "".join(block for block in blocks("README.md") if block.startswith("build/"))
        self.assertIn("chain2:17:sa0 + sum_7_co/1", self.shell(script))

    def test_the_demo(self):
        (self.folder / "scripts").mkdir()
        (self.folder / "build").mkdir()
        (self.folder / "build/faultline").symlink_to(FAULTLINE)
        (self.folder / "scripts/demo").symlink_to(ROOT / "scripts/demo")
        for done_already in ("setup", "build"):
            (self.folder / "scripts" / done_already).symlink_to("/bin/true")
        logic, first, refined = self.shell("scripts/demo").split("\n  Verdict ")[1:]
        self.assertIn("sum_7_co/0", logic)
        self.assertRegex(first, r"(?s)^ +compound.*Nets [^\n]*sum_3_co")
        self.assertRegex(refined, r"(?s)Callout +>99.99% +chain5:7:sa1 .*Net +sum_3_co\n")

    def test_the_tutorial(self):
        self.check("docs/tutorial.md", 9)

    def test_refining(self):
        self.check("docs/refine.md", 5)

    def test_without_scan(self):
        self.check("docs/sequential.md", 3)

    def test_long_runs(self):
        self.check("docs/clusters.md", 3)

    def test_resolution(self):
        self.check("docs/resolution.md", 1)

    def test_lots(self):
        self.check("docs/lots.md", 2)

    def test_regressions(self):
        self.check("docs/regression.md", 1)

    def test_a_real_chip(self):
        self.check("docs/real-chip.md", 7)

    def test_the_opening_examples_of_other_pages(self):
        for page in ("atpg bist-diagnose bist-lfsr bist-monitor bist-rollback bist-run campaigns cells check commands "
                     "compatibility diagnosis exchange formats partition performance protocol transition "
                     "verilog").split():
            with self.subTest(page):
                self.check(f"docs/{page}.md", 1)
