"""The scripts that judge the project notice what is wrong, and the set-up installs only what is missing."""

import json
import shutil

from workspace import ScriptTest


class Tally(ScriptTest):
    def tally(self, output, result="OK", returncode=0, *args, status=0):
        log = self.write("log", json.dumps({"name": "p", "result": result, "returncode": returncode, "stdout": output}))
        return self.script("scripts/tally", "--log", "b", log, *args, status=status).stdout.splitlines()

    def test_cases_are_counted_and_skips_are_named(self):
        self.assertEqual(self.tally("ok 1 - a\n# ok then\nok 2 - b # SKIP no data\nok 3 - c\n1..3\n"),
                         ["skipped: b: p: b (no data)", "2 passed, 0 failed, 1 skipped"])

    def test_a_failed_case_counts_once(self):
        self.assertEqual(self.tally("ok 1 - a\nnot ok 2 - b\n1..2\n", "ERROR", 1, status=1),
                         ["FAILED: b: p: b", "1 passed, 1 failed"])

    def test_a_program_that_ends_badly_is_a_failure(self):
        for ending in [("ok 1\n", "ERROR", -11), ("ok 1\n1..1\n", "ERROR", 99), ("ok 1\n", "TIMEOUT", -15),
                       ("ok 1\n", "OK", 0), ("1..2\nok 1\n", "OK", 0)]:
            self.assertEqual(self.tally(*ending, status=1)[-1], "1 passed, 1 failed", ending)

    def test_a_failed_step_or_a_missing_log_is_a_failure(self):
        lines = self.tally("ok 1\n1..1\n", "OK", 0, "--failed", "lint", "--log", "c", "absent", status=1)
        self.assertEqual(lines[-1], "1 passed, 2 failed")


class Layers(ScriptTest):
    def check(self, source, header, status):
        self.write(source, f"#include <stdio.h>\n#include {header}\n")
        return self.script("scripts/check-layers", source, status=status).stdout

    def test_includes_may_point_down(self):
        for source, header in [("diag/logic/a.c", '"sim/b.h"'), ("cli/a.c", "<faultline/sim.h>"),
                               ("cli/a.c", '"cli/b.h"'), ("tests/a.c", '"cli/b.h"')]:
            self.check(source, header, 0)

    def test_includes_may_not_point_up_or_across(self):
        for source, header in [("base/a.c", '"sim/b.h"'), ("sim/a.c", '"parser/b.h"'), ("cli/a.c", "<base/b.h>"),
                               ("cli/a.c", '"../base/b.h"'), ("include/faultline/a.h", '"base/b.h"')]:
            self.assertIn(f"{source}:2: error", self.check(source, header, 1))


class Lint(ScriptTest):
    def test_a_script_is_known_by_its_first_line(self):
        if not shutil.which("shellcheck"):
            self.skipTest("shellcheck is not installed")
        self.script("scripts/lint", self.write_program("good", 'ls "$1"'))
        self.assertIn("shellcheck: FAILED", self.script("scripts/lint", self.write_program("bad", "ls $1"),
                                                        status=1).stdout)


class Setup(ScriptTest):
    """PATH holds stand-ins alone, so nothing is really installed."""

    def setUp(self):
        super().setUp()
        for tool in ("cc", "c++", "meson", "ninja", "pkg-config"):
            self.write_program(f"bin/{tool}", "exit 0")
        for tool in ("bash", "env", "grep", "ln"):
            (self.folder / "bin" / tool).symlink_to(shutil.which(tool))
        self.write_program("bin/sudo", 'exec "$@"')
        self.env = {"PATH": str(self.folder / "bin")}

    def test_it_installs_what_is_missing_and_then_nothing(self):
        self.write_program("bin/apt-get", f'''cd "{self.folder}"; echo "$*" >> calls
                           case $* in *install*) ln bin/cc bin/flex; ln bin/cc bin/bison; esac''')
        self.assertIn("Installing flex bison\n", self.script("scripts/setup", env=self.env).stdout)
        calls = (self.folder / "calls").read_text()
        self.assertRegex(calls, r"update\n.* install( --\S+)+ flex bison\n$")
        self.script("scripts/setup", env=self.env)
        self.assertEqual((self.folder / "calls").read_text(), calls)

    def test_test_packages_are_wanted_only_for_tests(self):
        self.assertEqual(self.script("scripts/setup", "--check", env=self.env, status=1).stdout, "flex\nbison\n")
        self.assertIn("iverilog\n", self.script("scripts/setup", "--check", "--tests", env=self.env, status=1).stdout)

    def test_other_systems_get_advice(self):
        advice = self.script("scripts/setup", env=self.env, status=1).stderr
        self.assertIn("missing: flex bison", advice)
        self.assertIn("package manager", advice)
