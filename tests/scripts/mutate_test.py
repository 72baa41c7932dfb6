"""The mutants still apply to the sources, and on a toy project the scripts that judge the tests tell good from bad."""

import shutil

from workspace import ROOT, ScriptTest

LIBRARY = """int clamp(int value) {
    if (value > 9)
        return 9;
    return value;
}
"""
UNUSED = """int unused(void) {
    return 1;
}
"""
TEST = r"""#include <stdio.h>
int clamp(int value);
int main(void) { printf("%s 1 - small_values_stay\n1..1\n", clamp(3) == 3 ? "ok" : "not ok"); }
"""
BUILD = """project('toy', 'c')
test('clamp', executable('clamp_test', 'tests/clamp_test.c', 'base/clamp.c'), protocol: 'tap')
"""


class ToyTest(ScriptTest):
    def setUp(self):
        super().setUp()
        self.source = self.write("toy/base/clamp.c", LIBRARY)
        self.write("toy/tests/clamp_test.c", TEST)
        self.write("toy/meson.build", BUILD)
        self.write("toy/meson_options.txt", (ROOT / "meson_options.txt").read_text())
        shutil.copytree(ROOT / "scripts", self.folder / "toy/scripts")

    def toy(self, name, *args, status=0):
        return self.script(self.folder / "toy/scripts" / name, *args, status=status)


class Mutate(ToyTest):
    def list_mutants(self, **breaks):
        self.write("toy/tests/mutants/toy.toml", "".join(
            f"[{name}]\nwhat = 'A break'\nfile = 'base/clamp.c'\nold = '{old}'\nnew = '{new}'\ntests = ['clamp']\n"
            for name, (old, new) in breaks.items()))

    def test_every_mutant_of_the_library_still_applies(self):
        self.assertGreaterEqual(len(self.script("scripts/mutate", "--list").stdout.splitlines()), 50)

    def test_each_verdict_is_told_and_the_sources_stay_untouched(self):
        self.list_mutants(seen=("value > 9", "value < 9"), unseen=("return 9", "return 8"), broken=("if", "of"),
                          crashing=("return value", "__builtin_trap()"))
        written = self.source.stat().st_mtime_ns
        report = self.toy("mutate", "--keep", "copy", status=1).stdout
        for verdict in ["toy/seen: caught by clamp: small_values_stay\n", "toy/unseen: SURVIVED clamp: A break\n",
                        "toy/broken: DOES NOT COMPILE\n", "toy/crashing: caught by clamp: ", "\n2 of 4 caught"]:
            self.assertIn(verdict, report)
        self.assertEqual(self.source.stat().st_mtime_ns, written)
        self.assertIn("\n1 of 1 caught", self.toy("mutate", "--keep", "copy", "toy/seen").stdout)

        self.write("toy/tests/clamp_test.c", TEST.replace("== 3", "== 4"))
        self.assertIn("fails without any mutant", self.toy("mutate", "--keep", "copy", status=2).stderr)

    def test_the_old_text_must_occur_once_and_names_must_exist(self):
        self.list_mutants(gone=("value >= 9", ""), twice=("return", ""))
        self.assertRegex(self.toy("mutate", "--list", status=2).stderr, "toy/gone: .* 0 times.*\ntoy/twice: .* 2 times")
        (self.folder / "toy/tests/clamp_test.c").unlink()
        self.assertIn("toy/gone: there is no test 'clamp'", self.toy("mutate", "--list", status=2).stderr)
        self.assertIn("no mutant or area 'other'", self.toy("mutate", "other", status=2).stderr)


class Coverage(ToyTest):
    def test_lines_and_functions_that_never_run_are_named(self):
        if not shutil.which("gcov"):
            self.skipTest("gcov is not installed")
        self.write("toy/base/clamp.c", UNUSED + LIBRARY.replace("return 9", "__builtin_abort()"))
        report = self.toy("coverage", "--lines", status=1).stdout
        self.assertIn("base/clamp.c:1: unused never runs\nbase/clamp.c: lines that never run: 1 2 6\n", report)
        self.assertRegex(report, r"library +3 of +6 lines +50.0%")
