"""faultline atpg, and the fault lists that it shares with sim."""

import itertools
import json
import os
import pty
import select
import signal
import subprocess

from command import CPU16, TIMEOUT, TINY, CommandTest, data_lines

# y = a + ab = a. Of its 12 faults in 8 classes, b/1 and the class of n/0 (with a->n/0 and b/0) have no test.
ABSORBED = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = AND(a, b)\ny = OR(a, n)\n"
REDUNDANT = {"n/0", "a->n/0", "b/0", "b/1"}
AND_GATE = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n"
SPARE_INPUT = "INPUT(a)\nINPUT(spare)\nOUTPUT(y)\ny = NOT(a)\n"


class AtpgTest(CommandTest):
    def atpg(self, netlist, *args, **options):
        return self.report("atpg", netlist, "-o", "out.pat", "--write-faults", "out.faults", *args, **options)

    def patterns(self, name="out.pat"):
        return data_lines(self.read(name))

    def faults_with(self, status):
        return {name for name, listed, *_ in data_lines(self.read("out.faults")) if listed == status}

    def assert_regrades(self, netlist, report, *args):
        """sim must find in the written files all that atpg reported."""
        graded = self.report("sim", netlist, "--patterns", "out.pat", "--faults", "out.faults",
                             "--write-faults", "again.faults", *args)
        self.assertEqual(graded["response_mismatches"], 0)
        for key in ("patterns", "faults", "fault_coverage", "test_coverage", "test_coverage_collapsed", "curve"):
            self.assertEqual(graded[key], report[key], key)
        self.assertEqual(self.read("again.faults"), self.read("out.faults"))


class Generation(AtpgTest):
    def test_an_and_gate_gets_its_three_patterns_with_responses(self):
        self.atpg(self.write("and.bench", AND_GATE), "--curve", "curve.csv")
        self.assertEqual(sorted(self.patterns()), [["01", "0"], ["10", "0"], ["11", "1"]])
        self.assertEqual(self.read("curve.csv").splitlines()[-1], "3,6,100")

    def test_redundant_faults_lower_only_the_fault_coverage(self):
        netlist = self.write("absorbed.bench", ABSORBED)
        report = self.atpg(netlist)
        self.assertEqual(self.faults_with("untestable"), REDUNDANT)
        self.assertEqual([report["faults"][key] for key in ("untestable", "untestable_collapsed", "aborted")],
                         [4, 2, 0])
        self.assertEqual([report[key] for key in ("fault_coverage", "test_coverage", "interrupted")],
                         [66.666667, 100, False])
        self.assert_regrades(netlist, report)
        self.assertRegex(self.faultline("atpg", netlist, "-o", "out.pat").stdout,
                         r"untestable +4 +2\n(.*\n)+test coverage +100.00% +100.00%\n")

    def test_constrained_faults_lower_both_coverages(self):
        netlist = self.write("and.bench", AND_GATE)
        report = self.atpg(netlist, "--constrain", "b=1")
        self.assertIn(["b/1", "untestable", "-", "constrained"], data_lines(self.read("out.faults")))
        self.assertEqual([report["faults"][key] for key in ("untestable", "constrained")], [1, 1])
        self.assertEqual([report["fault_coverage"], report["test_coverage"]], [83.333333] * 2)
        self.assert_regrades(netlist, report, "--constrain", "b=1")

    def test_a_processor_regrades_as_reported_on_any_threads(self):
        report = self.atpg(CPU16, "--effort", 1, "--threads", 2)
        self.assertEqual(report["test_coverage"], 100)
        self.assert_regrades(CPU16, report)
        self.faultline("atpg", CPU16, "--effort", 1, "--threads", 1, "-o", "one.pat")
        self.assertEqual(self.read("one.pat"), self.read("out.pat"))

    def test_spare_bits_take_the_fill(self):
        for fill in "01Xx":
            self.atpg(self.write("spare.bench", SPARE_INPUT), "--fill", fill)
            self.assertEqual(sorted(bits for bits, _ in self.patterns()), [a + fill.upper() for a in "01"])

    def test_n_detect_goes_as_far_as_each_fault_allows(self):
        def detections(patterns):
            self.faultline("sim", TINY, "--patterns", self.write("some.pat", "\n".join(patterns)), "--no-drop",
                           "--write-faults", "counts")
            return [min(int(fields[3]), 3) for fields in data_lines(self.read("counts"))]

        self.atpg(TINY, "--n-detect", 3)
        self.assertEqual(detections({bits for bits, _ in self.patterns()}),
                         detections(map("".join, itertools.product("01", repeat=6))))

    def test_n_detect_reports_the_faults_that_fall_short(self):
        # Of the four patterns, three detect y/1, and one each of the other five faults.
        netlist = self.write("and.bench", AND_GATE)
        self.assertEqual(self.atpg(netlist, "--n-detect", 2)["short_of_n_detect"], 5)
        self.assertIn("2, but fewer for 5 of the detected faults",
                      self.faultline("atpg", netlist, "-o", "out.pat", "--n-detect", 2).stdout)

    def test_n_detect_strays_from_a_plain_fill_to_make_patterns_differ(self):
        report = self.atpg(self.write("spare.bench", SPARE_INPUT), "--n-detect", 2, "--fill", 0)
        self.assertEqual(sorted(bits for bits, _ in self.patterns()), ["00", "01", "10", "11"])
        self.assertEqual(report["short_of_n_detect"], 0)

    def test_the_count_keeps_to_its_limits(self):
        for option, count in [("--max-patterns", 2), ("--min-patterns", 70)]:
            report = self.atpg(TINY, option, count)
            self.assertEqual([report["patterns"], len(self.patterns())], [count, count])
            self.assert_regrades(TINY, report)

    def test_only_listed_faults_are_targeted(self):
        report = self.atpg(self.write("and.bench", AND_GATE), "--faults", self.write("list", "a/1\n"))
        self.assertEqual((self.patterns(), report["faults"]["total"]), ([["01", "0"]], 1))

    def test_a_listed_status_is_not_taken_on_trust(self):
        self.atpg(self.write("and.bench", AND_GATE), "--faults", self.write("list", "a/1 untestable\nb/1 aborted\n"))
        self.assertEqual(self.faults_with("detected"), {"a/1", "b/1"})

    def test_untestable_faults_alone_need_no_pattern(self):
        done = self.faultline("atpg", self.write("absorbed.bench", ABSORBED), "--faults", self.write("list", "b/1\n"),
                              "-o", "out.pat", "--curve", "curve.csv", "--json")
        self.assertIn("the pattern file is empty", done.stderr)
        self.assertEqual((self.read("out.pat"), json.loads(done.stdout)["test_coverage"]), ("", 100))

    def test_bad_usage_writes_nothing(self):
        given = self.write("given.pat", "000000\n111111\n")
        for args, cause in [(("--min-patterns", 5, "--max-patterns", 4), "more than --max-patterns 4"),
                            (("--patterns", given, "--max-patterns", 1), "2 patterns are all kept"),
                            (("--fill", "z"), "random, 0, 1, X"), (("--effort", 10), "--effort"),
                            (("--random", 5), "atpg does not take --random")]:
            self.assertIn(cause, self.refusal("atpg", TINY, "-o", "out.pat", *args))
        self.assertIn("needs -o FILE", self.refusal("atpg", TINY))
        self.assertEqual(self.files(), [given])


class TopUp(AtpgTest):
    def test_given_patterns_come_first_and_unchanged(self):
        report = self.atpg(self.write("and.bench", AND_GATE), "--patterns", self.write("given.pat", "00\n11\nX0\n"))
        self.assertEqual(self.patterns()[:3], [["00", "0"], ["11", "1"], ["X0", "0"]])
        self.assertEqual(sorted(self.patterns()[3:]), [["01", "0"], ["10", "0"]])
        self.assertEqual([report["patterns"], report["patterns_given"]], [5, 3])
        self.assert_regrades("and.bench", report)

    def test_a_repeated_pattern_counts_as_one_detection(self):
        self.atpg(self.write("spare.bench", SPARE_INPUT), "--patterns", self.write("given.pat", "00\n00\n10\n11\n"),
                  "--n-detect", 2)
        self.assertEqual(self.patterns()[4:], [["01", "1"]])

    def test_a_complete_set_gains_nothing(self):
        self.faultline("atpg", TINY, "-o", "given.pat")
        self.assertEqual(self.atpg(TINY, "--patterns", "given.pat", "--seed", 2)["response_mismatches"], 0)
        self.assertEqual(self.read("out.pat"), self.read("given.pat"))

    def test_a_wrong_given_response_fails_the_check(self):
        report = self.atpg(self.write("and.bench", AND_GATE), "--patterns", self.write("given.pat", "11 0\n"), status=1)
        self.assertEqual((report["response_mismatches"], self.patterns()[0]), (1, ["11", "1"]))


class ListsInSim(AtpgTest):
    def test_a_detected_fault_is_not_untestable_whatever_the_list_says(self):
        listed = self.write("list", "y /0 redundant\nb /1 redundant\ny /1 aborted\n")
        done = self.faultline("sim", self.write("absorbed.bench", ABSORBED), "--patterns", self.write("pat", "10\n"),
                              "--faults", listed, "--json")
        self.assertIn("detect 1 fault that list calls untestable", done.stderr)
        report = json.loads(done.stdout)
        self.assertEqual([report["faults"][key] for key in ("detected", "untestable", "aborted")], [1, 1, 1])
        self.assertEqual(report["test_coverage"], 50)


class Interruption(AtpgTest):
    def start_long_run(self, *args):
        """Returns once the progress bar shows that the search is under way. The whole run would take minutes."""
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        process = self.start("atpg", CPU16, "--n-detect", 250, "--effort", 9, "-o", self.write("out.pat", "old"),
                             *args, stdout=subprocess.PIPE, stderr=terminal,
                             preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        os.close(terminal)  # so that reading fails if the command ends
        shown = b""
        while b"Generating patterns [" not in shown:
            self.assertTrue(select.select([screen], [], [], TIMEOUT)[0], f"no bar was drawn: {shown}")
            shown += os.read(screen, 4096)
        return process

    def test_ctrl_c_keeps_the_patterns_found_so_far(self):
        process = self.start_long_run("--write-faults", "out.faults", "--json")
        process.send_signal(signal.SIGINT)
        report = json.loads(process.communicate(timeout=TIMEOUT)[0])
        self.assertEqual((process.returncode, report["interrupted"]), (-signal.SIGINT, True))
        self.assertEqual(self.files(), ["out.faults", "out.pat"])
        self.assert_regrades(CPU16, report)

    def test_a_second_ctrl_c_ends_at_once(self):
        # The fault list overfills a pipe that nobody reads, so the run cannot finish.
        process = self.start_long_run("--write-faults", "-")
        for _ in range(10 * TIMEOUT):
            process.send_signal(signal.SIGINT)
            try:
                process.wait(0.1)
                break
            except subprocess.TimeoutExpired:
                continue
        self.assertEqual((process.returncode, self.read("out.pat"), self.files()), (-signal.SIGINT, "old", ["out.pat"]))
