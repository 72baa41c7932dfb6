"""The limits on any file or stream, on patterns, and on suites."""

import gzip
import os
import subprocess

from capped import GIB, LIMITS, MIB, CappedTest
from command import CPU16, TINY

INVERTER = "INPUT(a)\nOUTPUT({0})\n{0} = NOT(a)\n"


class Size(CappedTest):
    def test_a_huge_file_is_not_read(self):
        os.truncate(self.folder / self.write("huge", "INPUT(a)\n"), LIMITS["MAX_TEXT_GIB"] * GIB + 1)
        self.assert_past("MAX_TEXT_GIB", "huge", "text is longer", "info", "huge")

    def test_a_large_binary_file_is_refused_by_its_start(self):
        os.truncate(self.folder / self.write("large", "INPUT(a)\n"), GIB)
        self.assertRegex(self.refusal("info", "large"), "large:2: .*NUL byte")

    def test_endless_zeros_are_refused(self):
        self.assertRegex(self.refusal("info", "/dev/zero"), "/dev/zero:1: .*NUL byte")
        self.assertIn("NUL byte", self.refusal("sim", TINY, "--patterns", "/dev/zero"))
        self.assertIn("NUL byte", self.refusal("info", self.write("m.v", '`include "/dev/zero"\n')))
        self.write("start", "\n" * 300000)
        with subprocess.Popen(["cat", "start", "/dev/zero"], cwd=self.folder, stdout=subprocess.PIPE) as writer:
            self.assertRegex(self.refusal("info", "-", stdin=writer.stdout), "<stdin>:300001: .*NUL byte")

    def test_endless_text_is_refused_by_its_start(self):
        with subprocess.Popen(["yes"], stdout=subprocess.PIPE) as writer:
            self.assertIn("not a netlist", self.refusal("info", "-", stdin=writer.stdout))

    def test_a_piped_netlist_may_start_with_long_comments(self):
        lines = "a remark\n" * (LIMITS["PIPE_START_MIB"] * MIB // 4)
        for text in (lines.replace("a", "#") + "INPUT(a)\nOUTPUT(a)\ny = ODD(a)\n",
                     f"/*{lines}*/ module m (input a, output y); ODD u (y, a); endmodule\n"):
            with subprocess.Popen(["cat", self.write("long", text)], cwd=self.folder, stdout=subprocess.PIPE) as writer:
                self.assertIn("'ODD'", self.refusal("info", "-", stdin=writer.stdout))

    def test_an_endless_netlist_ends_with_the_memory(self):
        self.memory = LIMITS["MAX_REPEAT_MIB"] * MIB
        with subprocess.Popen(["yes", "INPUT(a)"], stdout=subprocess.PIPE) as writer:
            self.assertIn("out of memory", self.refusal("info", "-", stdin=writer.stdout))


class Streams(CappedTest):
    """All readers get their text in one way."""

    memory = GIB

    def test_valid_lines_that_repeat_without_end_are_refused(self):
        for script in ("yes 101011", "echo '# a heading'; yes \"$(seq -f '# %g' 5000)\""):
            with subprocess.Popen(script, shell=True, stdout=subprocess.PIPE) as writer:
                self.assert_past("MAX_REPEAT_MIB", "<stdin>", "stream repeats itself", "sim", TINY, "--patterns", "-",
                                 stdin=writer.stdout)

    def test_a_long_stream_that_changes_is_read(self):
        script = f"for i in $(seq {LIMITS['MAX_REPEAT_MIB'] // 8}); do yes \"# $i {'-' * 999}\" | head -n 18000; done"
        with subprocess.Popen(f"{script}; echo 101011", shell=True, stdout=subprocess.PIPE) as writer:
            self.assertIn("Patterns", self.faultline("sim", TINY, "--patterns", "-", stdin=writer.stdout).stdout)


class Patterns(CappedTest):
    def test_no_option_asks_for_more(self):
        most = LIMITS["MAX_PATTERNS"]
        for words in [("sim", TINY, "--random"), ("atpg", TINY, "-o", "p", "--min-patterns"),
                      ("bist", "run", TINY, "--chains", 1, "--pattern-count"), ("bist", "lfsr", TINY, "--clock-count")]:
            self.assertIn(str(most), self.refusal(*words, most + 1))

    def test_nor_does_rounding_up_to_whole_sessions(self):
        most = LIMITS["MAX_PATTERNS"]
        self.assertIn(f"more than {most} patterns",
                      self.refusal("bist", "rollback", TINY, "--chains", 1, "--pattern-count", most, "--sessions", 3,
                                   "--max-runs", 2, "--transients-per-ms", 1, "--mhz", 20))


class Dies(CappedTest):
    def test_memory_does_not_grow_with_the_cases_of_a_campaign(self):
        report = self.report("campaign", CPU16, "--random", 500, "--chains", 8, "--cases", 4000, "--chain-defect",
                             "none", "--detected-only", "--method", "none")
        self.assertEqual(report["cases"], 4000)


class Suites(CappedTest):
    def test_a_file_pattern_cannot_search_without_end(self):
        for i in range(100):
            (self.folder / f"d{i}").mkdir()
        self.write("s.suite", "suite 1\ncircuits " + "*/../" * 8 + "*.bench\njob count info\n")
        self.assert_past("MAX_SUITE_SEARCH", "s.suite:2", "file patterns search", "regress", "s.suite", "--update")

    def test_a_deep_file_pattern_does_not_overflow_the_stack(self):
        self.write("s.suite", "suite 1\ncircuits *" + "/a" * 60000 + "\njob count info\n")
        self.assert_past("MAX_SUITE_DEPTH", "s.suite:2", "a file pattern is deeper", "regress", "s.suite", "--update")


class Gzip(CappedTest):
    def test_a_bomb_is_measured_and_not_kept(self):
        self.write("bomb", gzip.compress(bytes(4 * MIB)) * 1024)
        self.assert_past("GZIP_ALLOWANCE_MIB", "bomb", f"unpacks to .*{LIMITS['MAX_GZIP_RATIO']} times", "info", "bomb")

    def test_very_repetitive_patterns_are_read(self):
        lines = gzip.compress((b"101011 01100 # " + b"." * 4080 + b"\n") * 1024)
        self.write("many", lines * 16)
        report = self.report("sim", TINY, "--patterns", "many")
        self.assertEqual((report["patterns"], report["response_mismatches"]), (16 * 1024, 0))
        self.assertIn("cut short", self.refusal("sim", TINY, "--patterns", self.write("cut", (lines * 16)[:-1])))


class Names(CappedTest):
    def test_the_length_of_a_name(self):
        name = "n" * LIMITS["MAX_NAME_BYTES"]
        for line, form in (2, INVERTER), (1, "module m (input a, output {0}); not ({0}, a); endmodule"):
            self.faultline("info", self.write("n", form.format(name)))
            self.write("n", form.format(name + "n"))
            self.assert_past("MAX_NAME_BYTES", f"n:{line}", "name 'nnn", "info", "n")


class Tables(CappedTest):
    def test_simple_truth_tables_are_cheap_however_wide(self):
        pins = ",".join("a" * LIMITS["MAX_TABLE_INPUTS"])
        self.write("n", "INPUT(a)\nOUTPUT(y0)\n" + "".join(f"y{i} = LUT 0x6 ({pins})\n" for i in range(500)))
        self.assertEqual(self.report("info", "n")["gates"], 500)

    def test_the_inputs_of_a_truth_table(self):
        self.write("n", "INPUT(a)\nOUTPUT(y)\ny = LUT 0x1 (%s)" % ",".join("a" * LIMITS["MAX_TABLE_INPUTS"]))
        self.faultline("info", "n")
        self.write("n", self.read("n").replace("(a,", "(a,a,"))
        self.assertRegex(self.refusal("info", "n"), f"n:3.* {LIMITS['MAX_TABLE_INPUTS']}")
