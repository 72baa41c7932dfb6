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
    TABLE = """
| Folder | Job | May use |
|---|---|---|
| `include/faultline/` | the API | |
| `base/` | arrays | |
| `sim/logic/` | gates | `base/` |
| `sim/fault/`, `sim/logic/top.*` | faults | `sim/logic/` |
| `cli/` | commands | `include/faultline/` |
"""

    def setUp(self):
        super().setUp()
        self.write("docs/architecture.md", self.TABLE)
        self.write("include/faultline/sim.h", "void flt_public(void);\n")
        for header in "base/b.h", "sim/logic/b.h", "sim/fault/b.h", "cli/b.h":
            self.write(header, "")
        self.write("sim/fault/fsim.c", "void flt_public(void) {}\n\nconst int flt_private[2] = {0};\n")

    def check(self, source, text, status):
        path = self.write(source, f"#include <stdio.h>\n{text}\n")
        printed = self.script("scripts/check-layers", source, status=status).stdout
        path.unlink()
        return printed

    def test_includes_may_point_down(self):
        for source, header in [("sim/fault/a.c", '"sim/logic/b.h"'), ("sim/fault/a.c", '"base/b.h"'),
                               ("sim/logic/top.c", '"sim/fault/b.h"'), ("base/a.c", "<faultline/sim.h>"),
                               ("tests/a.c", '"cli/b.h"')]:
            self.check(source, f"#include {header}", 0)

    def test_includes_may_not_point_up_or_across(self):
        for source, header in [("base/a.c", '"sim/logic/b.h"'), ("sim/logic/a.y", '"sim/fault/b.h"'),
                               ("cli/a.c", "<base/b.h>"), ("cli/a.c", '"../base/b.h"'),
                               ("include/faultline/a.h", '"base/b.h"')]:
            self.assertIn(f"{source}:2: error", self.check(source, f"#include {header}", 1))

    def test_calls_are_held_to_the_table_too(self):
        self.check("cli/a.c", "static void f(void) { flt_public(); }", 0)
        self.check("base/a.c", 'static void f(void) { puts("flt_public()"); /* flt_private */ }', 0)
        for source, name in ("cli/a.c", "flt_private"), ("sim/logic/a.c", "flt_public"):
            self.assertIn(f"{name} of sim/fault/fsim.c", self.check(source, f"static void f(void) {{ g({name}); }}", 1))

    def test_a_new_folder_needs_a_row(self):
        for source in "sim/logic/jit/a.c", "atpg/a.c":
            self.assertIn("has no row", self.check(source, "", 1))

    def test_a_row_may_use_only_those_above_it(self):
        self.write("docs/architecture.md", self.TABLE.replace("arrays | |", "arrays | `cli/` |"))
        self.assertIn("no row above", self.script("scripts/check-layers", status=1).stderr)

    def test_a_circle_of_calls_is_found_through_inline_functions_and_macros(self):
        self.write("base/one.c", "void flt_one(void) {\n    flt_two();\n}\n")
        self.write("base/two.c", "void flt_two(void) { FLT_THREE(); }\n")
        self.write("base/three.h", "static inline void flt_inline(void) { flt_three(); }\n"
                                   "#define FLT_THREE() \\\n    flt_inline()\n")
        self.write("base/three.c", "void flt_three(void) { flt_inline(); }\n")
        self.script("scripts/check-layers")
        self.write("base/three.c", "void flt_three(void) { flt_one(); }\n")
        printed = self.script("scripts/check-layers", status=1).stdout
        self.assertCountEqual(printed.splitlines()[1:], ["    base/one.c:2 uses flt_two of base/two.c",
                                                         "    base/two.c:1 uses flt_three of base/three.c",
                                                         "    base/three.c:1 uses flt_one of base/one.c"])
        self.script("scripts/check-layers", "base/two.c", status=1)
        self.script("scripts/check-layers", "sim/fault/fsim.c")

    def test_a_circle_of_includes_is_found(self):
        self.write("base/b.h", '#include "base/a.h"\n')
        self.assertIn("in a circle", self.check("base/a.h", '#include "b.h"', 1))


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
