"""faultline refine, and campaign --refine."""

import csv
import itertools
import json
import shutil
import subprocess

from command import CPU16, TINY, CommandTest, data_lines

# Cell 0 captures the input, and each other cell the one below it. With scan-in stuck at 0, only captures bring a 1 in.
PIPE = "INPUT(a)\nOUTPUT(y)\ny = XOR(a, a)\nc4 = DFF(c3)\nc3 = DFF(c2)\nc2 = DFF(c1)\nc1 = DFF(c0)\nc0 = DFF(a)\n"
# The three cells in the middle capture 0 and feed nothing.
ZEROS = "INPUT(a)\nOUTPUT(y)\ny = XOR(a, a)\nc4 = DFF(a)\nc3 = DFF(y)\nc2 = DFF(y)\nc1 = DFF(y)\nc0 = DFF(a)\n"
MIXED = """INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)
p = DFF(g)\nq = DFF(h)\nr = DFF(k)\ns = DFF(m)
g = AND(a, q, r)\nh = AND(r, b, s)\ne = NAND(a, b)\nf = OR(a, b)\nx = AND(e, f)\nk = AND(x, s, c)\nm = NOR(r, s, c)
y = AND(s, k)
"""


class Refine(CommandTest):
    def callout(self, *test):
        die, = self.report("diagnose", *test, "die.log")["dies"]
        return {s["defect"] for s in die["chain_suspects"] + die["logic_suspects"] if s["callout"]}

    def inject(self, defects, *test):
        self.faultline("inject", *test, *(f"--defect={defect}" for defect in defects), "-o", "die.log")
        return [line for line in data_lines(self.read("die.log")) if line[0] != "flush"]

    def refine(self, *test, output="more.pat"):
        return self.report("refine", *test, "die.log", "-o", output)

    def test_behind_a_decompressor_the_new_patterns_are_streams(self):
        first, defects = [CPU16, "--chains", 12, "--input-channels", 1, "--random", 2], ["chain7:9:sa0"]
        self.inject(defects, *first)
        self.assertGreater(len(self.callout(*first)), 3)
        self.assertGreater(self.refine(*first)["patterns_added"], 0)
        self.assertIn("codec chains 12 input-channels 1 channels 1", self.read("more.pat"))
        self.inject(defects, CPU16, "--patterns", "more.pat")
        # The stuck flip-flop below the path was no suspect of the first round.
        self.assertLessEqual(self.callout(CPU16, "--patterns", "more.pat"), {*defects, "chain7:8:cell-sa0"})
        self.refine(CPU16, "--patterns", "more.pat", output="most.pat")
        self.inject(defects, CPU16, "--patterns", "most.pat")
        self.assertEqual(self.callout(CPU16, "--patterns", "most.pat"), set(defects))
        self.assertTrue(self.refine(CPU16, "--patterns", "most.pat", output="last.pat")["final"])

    def test_a_round_narrows_the_callout_and_keeps_the_given_patterns(self):
        design, defects = [CPU16, "--chains", 4], ["chain1:20:sa0"]
        self.faultline("sim", CPU16, "--random", 3, "--write-patterns", "given.pat")
        self.inject(defects, *design, "--random", 3)
        before = self.callout(*design, "--random", 3)
        report = self.refine(*design, "--random", 3)
        self.assertLessEqual(before, {name for entry in report["sets"] for name in entry["defects"]})
        self.assertFalse(report["final"])

        written = self.read("more.pat")
        self.assertTrue(written.startswith(self.read("given.pat")))
        self.assertRegex(written, rf"\A([01]+ [01]+\n){{{3 + report['patterns_added']}}}\Z")
        self.inject(defects, *design, "--patterns", "more.pat")
        after = self.callout(*design, "--patterns", "more.pat")
        self.assertGreater(len(before), 10)
        self.assertEqual(after, set(defects))

    def test_the_threads_change_nothing(self):
        test = [CPU16, "--chains", 4, "--channels", 2, "--random", 3]
        self.inject(["chain1:20:sa0"], *test)
        for threads in (1, 2):
            self.assertGreater(self.refine(*test, "--threads", threads, output=threads)["patterns_added"], 0)
        self.assertEqual(self.read("1"), self.read("2"))

    def test_ties_are_those_of_exhaustive_simulation(self):
        self.write("m.bench", MIXED)
        loads = ["".join(bits) for bits in itertools.product("01", repeat=7)]
        self.write("1.pat", "\n".join(loads))
        pulses = ["0,0", "0,1", "1,0", "1,1"]
        self.write("2.pat", "patterns 2\nclocks CK\n" + "".join(f"{p} {load}\n" for p in pulses for load in loads))
        self.write("few.pat", "\n".join(loads[5::13]))
        ties = []
        for captures, defect in itertools.product((1, 2), ("chain0:3:sa0", "chain0:1:sa1", "chain0:3:slow", "x/0")):
            design = ["m.bench", "--chains", 1, "--captures", captures]
            self.inject([defect], *design, "--patterns", "few.pat")
            report = self.refine(*design, "--patterns", "few.pat")
            sets = [entry for entry in report["sets"] if not any("@0" in name for name in entry["defects"])]
            number = {name: i for i, entry in enumerate(sets) for name in entry["defects"]}
            for test in (f"{captures}.pat", "more.pat"):
                log = {name: self.inject([name], *design, "--patterns", test) for name in number}
                for a, b in itertools.combinations(number, 2):
                    self.assertEqual(log[a] == log[b], number[a] == number[b], f"{a} and {b} on {test}")
            for entry in sets:
                self.assertEqual(entry["tie"], "proved" if len(entry["defects"]) > 1 else None, entry)
                ties.append(entry["tie"])
        self.assertGreater(min(ties.count("proved"), ties.count(None)), 1)

    def test_each_capture_gets_a_value_one_cell_further(self):
        self.write("pipe.bench", PIPE)
        self.write("given.pat", "000000\n111111\n100000\n011111\n" * 5)
        for captures in (1, 2, 3, 4):
            test = ["pipe.bench", "--chains", 1, "--patterns", "given.pat", "--captures", captures]
            self.inject(["chain0:5:sa0"], *test)
            last = self.refine(*test)["sets"][-1]
            paths = [name for name in last["defects"] if name.endswith(":sa0")]
            self.assertEqual((paths, last["tie"]), ([f"chain0:{cell}:sa0" for cell in range(captures, 6)], "proved"))

    def test_random_patterns_are_those_that_the_die_had_with_or_without_captures(self):
        design = [CPU16, "--chains", 4]
        for model, first, defect in itertools.product(("stuck-at", "transition"), ([], ["--captures", 3]),
                                                      ("chain1:20:sa0", "chain1:20:slow")):
            test = [*design, "--fault-model", model, "--random", 3]
            log = self.inject([defect], *test, *first)
            text = self.faultline("refine", *test, "--captures", 3, "die.log", "-o", "more.pat").stdout
            self.assertIn(f"tested {'with' if first else 'without'} --captures", text)
            again = self.inject([defect], *design, "--fault-model", model, "--patterns", "more.pat",
                                *(first if model == "stuck-at" else []))
            self.assertEqual([line for line in again if int(line[1]) < 3], log)

    def test_a_short_log_that_both_tests_accept_goes_to_the_one_that_explains_it(self):
        test = [self.write("m.bench", MIXED), "--chains", 1, "--random", 12]
        n_accepted = 0
        for seed, (first, other) in itertools.product(range(1, 9), itertools.permutations(([], ["--captures", 3]))):
            self.inject(["m/0"], *test, "--seed", seed, *first)
            with self.start("diagnose", *test, "--seed", seed, *other, "die.log", "--json", stdout=subprocess.PIPE,
                            stderr=subprocess.DEVNULL) as process:
                die, = json.load(process.stdout)["dies"]
            if die["verdict"] != "error" and not die["exact"]:
                n_accepted += 1
                done = self.faultline("refine", *test, "--seed", seed, "--captures", 3, "die.log", "-o", "more.pat")
                self.assertIn(f"tested {'with' if first else 'without'} --captures", done.stdout)
        self.assertGreater(n_accepted, 1)

    def test_a_file_with_several_captures_needs_no_option(self):
        design = [self.write("pipe.bench", PIPE), "--chains", 1]
        self.inject(["chain0:2:sa0"], *design, "--random", 40)
        before = self.callout(*design, "--random", 40)
        self.refine(*design, "--random", 40, "--captures", 4)
        more = [*design, "--patterns", "more.pat"]
        self.assertEqual(self.inject(["chain0:2:sa0"], *more, "--captures", 4), self.inject(["chain0:2:sa0"], *more))
        self.assertLess(self.callout(*more), before)
        self.assertEqual(self.refine(*more, output="last.pat")["captures"], 4)
        self.assertIn("give --captures", self.refusal("sim", *more, "--captures", 2))

    def test_a_file_that_always_launches_is_not_taken_for_a_stuck_at_test(self):
        test = [self.write("pipe.bench", PIPE), "--patterns", "set.pat"]
        self.write("set.pat", "patterns 2\nclocks CK\n0,1,1 100000\n1,1,1 011111\n")
        self.assertIn("--captures", self.refusal("sim", *test))
        self.assertEqual(self.report("sim", *test, "--fault-model", "transition")["patterns"], 2)
        self.assertIn("--change-inputs", self.refusal("sim", *test, "--fault-model", "transition", "--change-inputs"))

    def test_new_transition_patterns_keep_their_inputs_unless_asked(self):
        design = [CPU16, "--chains", 4, "--fault-model", "transition"]
        self.faultline("sim", *design, "--random", 5, "--write-patterns", "given.pat")
        self.inject(["chain1:20:sa0"], *design, "--patterns", "given.pat")
        n_added = self.refine(*design, "--patterns", "given.pat")["patterns_added"]
        self.assertGreater(n_added, 0)
        self.assertRegex(self.read("more.pat"), rf"\A([01]+ [01]+\n){{{5 + n_added}}}\Z")
        self.refine(*design, "--patterns", "given.pat", "--change-inputs")
        self.assertTrue(self.read("more.pat").startswith("patterns 2\nlaunch\n"))

    def test_icarus_agrees_with_several_captures_of_an_implicit_clock(self):
        if not shutil.which("iverilog"):
            self.skipTest("there is no iverilog")
        design = [self.write("m.bench", MIXED), "--chains", 2]
        self.faultline("sim", *design, "--random", 60, "--captures", 3, "--write-patterns", "bench.v")
        self.faultline("convert", *design, "-o", "scan.v")
        self.tool("iverilog", "-o", "run", "bench.v", "scan.v")
        self.assertRegex(self.tool("vvp", "run"), r"\b0 mismatches")

    def test_a_proved_tie_adds_nothing(self):
        test = [self.write("pipe.bench", PIPE), "--chains", 1, "--random", 50]
        self.inject(["chain0:5:sa0"], *test)
        report = self.refine(*test)
        self.assertEqual((report["patterns_added"], report["final"]), (0, True))
        self.assertEqual([entry["tie"] for entry in report["sets"]], ["proved"])
        self.assertEqual(len(data_lines(self.read("more.pat"))), 50)
        self.assertIn("No further pattern", self.faultline("refine", *test, "die.log", "-o", "more.pat").stdout)

    def test_an_intermittent_chain_defect_is_never_proved(self):
        test = [self.write("zeros.bench", ZEROS), "--chains", 1, "--random", 200]
        self.inject(["chain0:2:sa0@0.5"], *test)
        report = self.refine(*test)
        self.assertIn("not proved", [entry["tie"] for entry in report["sets"]])
        self.assertFalse(report["final"])

    def test_cells_that_never_shift_are_parted_behind_the_given_patterns(self):
        for seed, cell in itertools.product((1, 2, 3), (0, 1)):
            design = [TINY, "--chains", 1]
            self.inject([f"chain0:{cell}:se0"], *design, "--random", 8, "--seed", seed)
            report = self.refine(*design, "--random", 8, "--seed", seed)
            sets = report["sets"]
            self.assertEqual(report["patterns_added"] > 0, len(sets) > 1, report)
            logs = [str(self.inject(entry["defects"][:1], *design, "--patterns", "more.pat")) for entry in sets]
            self.assertEqual(len(set(logs)), len(logs), sets)

    def test_a_format_that_cannot_hold_streams_is_refused(self):
        test = [CPU16, "--chains", 4, "--input-channels", 2, "--random", 3]
        self.inject(["chain1:20:sa0"], *test)
        self.assertIn("cannot hold the streams", self.refusal("refine", *test, "die.log", "-o", "more.test"))

    def test_a_die_that_passes_keeps_its_test(self):
        test = [self.write("pipe.bench", PIPE), "--chains", 1, "--random", 9]
        self.inject(["y/0"], *test)
        report = self.refine(*test)
        self.assertEqual((report["verdict"], report["patterns_added"], report["sets"]), ("pass", 0, []))

    def test_a_tester_program_keeps_its_form_and_compares_the_new_patterns(self):
        design = [CPU16, "--chains", 4]
        self.faultline("sim", *design, "--random", 3, "--write-patterns", "given.stil")
        first = self.inject(["chain1:20:sa0"], *design, "--patterns", "given.stil")
        self.assertGreater(self.refine(*design, "--patterns", "given.stil", output="more.stil")["patterns_added"], 0)
        second = self.inject(["chain1:20:sa0"], *design, "--patterns", "more.stil")
        self.assertGreater(len(second), len(first))
        self.assertEqual([line for line in second if line in first], first)

    def test_transition_suspects_get_a_launch(self):
        for launch in ("capture", "shift"):
            design = [CPU16, "--chains", 4, "--fault-model", "transition", "--launch", launch]
            report = self.report("campaign", *design, "--random", 20, "--cases", 3, "--chain-defect", "none",
                                 "--detected-only", "--refine", 3)
            before, after = report["refine"]["before"], report["methods"]["joint"]
            self.assertEqual(after["logic_callout_rate"], 100)
            self.assertLess(after["mean_callout_nets"], before["mean_callout_nets"])

    def test_a_short_log_is_warned_of(self):
        test = [CPU16, "--chains", 4, "--random", 50]
        self.inject(["chain1:20:sa0"], *test, "--fail-limit", 3)
        self.assertIn("stops early", self.faultline("refine", *test, "die.log", "-o", "more.pat").stderr)

    def test_a_log_of_another_test_writes_nothing(self):
        test = [CPU16, "--chains", 4, "--random", 50]
        self.inject(["chain1:20:sa0"], *test)
        self.assertIn("die.log", self.refusal("refine", *test, "--seed", 2, "die.log", "-o", "more.pat"))
        self.assertIn("die.log", self.refusal("refine", *test, "--seed", 2, "--captures", 2, "die.log", "-o", "m.pat"))
        self.assertEqual(self.files(), ["die.log"])


class Campaign(CommandTest):
    WORDS = ("campaign", CPU16, "--chains", 4, "--random", 6, "--cases", 16, "--logic-defect", "stuck",
             "--detected-only")

    def test_the_loop_narrows_the_callouts_and_proves_the_rest(self):
        plain = self.report(*self.WORDS)["methods"]["joint"]
        report = self.report(*self.WORDS, "--refine", 3, "--csv", "cases.csv")
        refine, after = report["refine"], report["methods"]["joint"]
        self.assertEqual(list(report["methods"]), ["joint"])
        for size in ("mean_callout_cells", "mean_callout_nets"):
            self.assertEqual(refine["before"][size], plain[size])
            self.assertLess(after[size], plain[size])
        self.assertEqual((after["chain_callout_rate"], after["logic_callout_rate"], refine["final_rate"]),
                         (100, 100, 100))
        rows = list(csv.DictReader(self.read("cases.csv").splitlines()))
        self.assertEqual(sum(int(row["refine.patterns_added"]) for row in rows) / 16, refine["mean_patterns_added"])

    def test_shards_give_the_whole_and_keep_to_the_rounds(self):
        self.faultline(*self.WORDS, "--refine", 1, "--csv", "whole.csv")
        for shard in range(2):
            self.faultline(*self.WORDS, "--refine", 1, "--shard", f"{shard}/2", "--journal", shard)
        self.faultline(*self.WORDS, "--refine", 1, "--merge", 0, 1, "--csv", "merged.csv")
        self.assertEqual(self.read("merged.csv"), self.read("whole.csv"))
        rows = list(csv.DictReader(self.read("whole.csv").splitlines()))
        self.assertEqual(max(row["refine.rounds"] for row in rows), "1")

    def test_a_tie_that_cannot_be_proved_is_counted(self):
        zeros = self.write("zeros.bench", ZEROS)
        report = self.report("campaign", zeros, "--chains", 1, "--random", 200, "--cases", 8, "--chain-defect",
                             "sa0@0.5", "--logic-defect", "none", "--refine", 2)
        self.assertLess(report["refine"]["final_rate"], 100)

    def test_what_cannot_see_the_new_patterns_is_refused(self):
        for option in (["--external", "mine=true"], ["--write-logs", "logs"]):
            self.assertIn("--refine", self.refusal(*self.WORDS, "--refine", 1, *option))
        self.assertIn("needs --refine", self.refusal(*self.WORDS, "--pair-conflicts", 9))
