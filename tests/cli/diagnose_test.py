"""The commands inject and diagnose, alone and one after the other."""

import re

from command import CPU16, TINY, CommandTest, data_lines

CPU_TEST = CPU16, "--random", 100, "--chains", 4


class Inject(CommandTest):
    def tiny_test(self):
        # The good responses (z, then q0 to q3) are 01100 and 10110.
        return "inject", TINY, "--patterns", self.write("two.pat", "000000\n010000\n"), "--chains", 1

    def log(self, *options):
        return data_lines(self.faultline(*self.tiny_test(), *options, "-o", "-").stdout)

    def test_defects_act_together(self):
        self.assertEqual(self.log("--defect", "z/1", "--defect", "n7/0"),
                         data_lines("faillog 1\nscan 0 z - 0 1\nscan 1 chain0 1 1 0"))

    def test_the_log_can_be_cut_short_and_the_flush_left_out(self):
        self.assertCountEqual(self.log("--defect", "z/1", "--defect", "n7/0", "--fail-limit", 1, "--no-flush"),
                              data_lines("faillog 1\nflush none\nscan 0 z - 0 1\ntruncated 1"))

    def test_the_summary_counts_what_the_log_holds(self):
        job = "inject", *CPU_TEST, "--defect", "chain1:9:sa1", "-o", "die.log"
        report = self.report(*job, "--seed", 5)
        lines = data_lines(self.read("die.log"))
        scan = [line[1] for line in lines if line[0] == "scan"]
        self.assertEqual(report["failures"], {"flush_bits": 24, "scan_bits": len(scan), "patterns": len(set(scan)),
                                              "truncated": None})
        self.assertEqual((report["defects"], report["log"], report["defect_seed"]), (["chain1:9:sa1"], "die.log", 5))
        self.assertEqual(self.report(*job, "--defect-seed", 2**64 - 1)["defect_seed"], 2**64 - 1)
        self.assertRegex(self.faultline(*job).stdout, r"Flush test +24 failing bits\n")

    def test_mistakes_leave_no_log(self):
        for words, message in {
            "--chains 1 -o log": "needs --defect",
            "--chains 1 --defect z/1": "needs -o FILE",
            "--chains 1 --defect z/1 -output log": "did you mean '--output'",
            "--chains 1 --defect nowhere/1 -o log": "nowhere",
            "--defect z/1 -o log": "--chains",
        }.items():
            self.assertIn(message, self.refusal("inject", TINY, "--random", 8, *words.split()))
        self.assertEqual(self.files(), [])


class Diagnose(CommandTest):
    def inject(self, name, defect, test=CPU_TEST):
        self.faultline("inject", *test, "--defect", defect, "-o", name)
        return name

    def assert_exact(self, suspect, log):
        n_bits = sum(line[0] in ("flush", "scan") for line in data_lines(self.read(log)))
        self.assertEqual([suspect[key] for key in ("rank", "score", "tfsf", "tfsp", "tpsf")], [1, 100, n_bits, 0, 0])

    def test_a_logic_defect_is_found_among_its_equivalents(self):
        test = TINY, "--random", 200, "--chains", 1
        die, = self.report("diagnose", *test, self.inject("die.log", "q3/0", test))["dies"]
        best = die["logic_suspects"][0]
        self.assertEqual((die["log"], die["verdict"]), ("die.log", "logic"))
        self.assertFalse([suspect for suspect in die["chain_suspects"] if suspect["callout"]])
        self.assertCountEqual([best["defect"], *best["equivalent"]], ["q3/0", "n1->n4/0", "n4/0"])
        self.assertEqual(die["explanations"], [[best["defect"]]])
        self.assert_exact(best, "die.log")
        self.assertCountEqual(best["nets"], ["q3", "n1", "n4"])
        self.assertRegex(self.faultline("diagnose", *test, "die.log").stdout,
                         rf"Callout +\S+% +{best['defect']} +or {', '.join(best['equivalent'])}\n")
        self.assertRegex(self.faultline("diagnose", *test, "die.log", "--method", "partition").stdout,
                         rf"1 +{best['defect']} +100.00 +{best['tfsf']} +0 +0 +{', '.join(best['equivalent'])}\n")

    def test_a_chain_defect_is_found_with_its_flip_flop(self):
        die, = self.report("diagnose", *CPU_TEST, self.inject("die.log", "chain2:17:sa0"))["dies"]
        suspect, = [suspect for suspect in die["chain_suspects"] if suspect["defect"] == "chain2:17:sa0"]
        cells = self.report("info", CPU16, "--chains", 4)["chains"][2]["cells"]
        self.assertEqual((die["verdict"], suspect["flip_flop"]), ("chain", cells[17]))
        self.assert_exact(suspect, "die.log")

    def test_neighbouring_cells_share_a_row(self):
        # These flip-flops capture 0 and feed nothing, so all places of a stuck-at-0 between them look alike.
        for length, names in [(3, "q2, q1, q0, (scan-in)"), (12, "q11 ... (scan-in) (13 cells)")]:
            netlist = "INPUT(a)\nOUTPUT(a)\nb = NOT(a)\nd = AND(a, b)\n"
            netlist += "".join(f"q{i} = DFF(d)\n" for i in range(length))
            test = self.write("blind.bench", netlist), "--random", 20, "--chains", 1
            job = "diagnose", *test, self.inject("die.log", "chain0:1:sa0", test)
            self.assertRegex(self.faultline(*job, "--method", "chain-only").stdout,
                             rf"Verdict +chain(?s:.*) 1 +chain0 +0-{length} +sa0 +100.00 +\d+ +0 +0 +"
                             + re.escape(names))
            row = re.search(rf"([\d.]+)% +chain0:0-{length}:sa0 +flip-flops {re.escape(names)}",
                            self.faultline(*job).stdout)
            suspects = self.report(*job)["dies"][0]["chain_suspects"]
            self.assertAlmostEqual(float(row[1]), sum(s["probability"] for s in suspects if s["type"] == "sa0"),
                                   delta=0.011)

    def test_the_equivalents_of_a_long_name_go_under_it(self):
        a, z = (f"core/execute_stage/multiplier/partial_products/{net}" for net in "az")
        test = self.write("deep.bench", f"INPUT({a})\nOUTPUT({z})\n{z} = NOT({a})\n"), "--random", 40
        text = self.faultline("diagnose", *test, self.inject("die.log", f"{z}/0", test)).stdout
        self.assertRegex(text, rf"Callout +\S+%  {z}/0\n {{24,28}}or {a}/1\n")
        self.assertLessEqual(max(map(len, text.splitlines())), 100)

    def test_the_explanation_is_the_exact_suspect_that_leads_the_callout(self):
        test, n_with_a_choice = (CPU_TEST[0], "--random", 6, "--chains", 4), 0
        self.faultline("campaign", *test, "--cases", 40, "--chain-defect", "none", "--detected-only",
                       "--method", "none", "--write-logs", "logs")
        for die in self.report("diagnose", *test, "logs")["dies"]:
            odds = {suspect["defect"]: suspect["probability"] for suspect in die["logic_suspects"]}
            found = [odds[name] for name, in die["explanations"]]
            self.assertEqual(found[0], max(found), die["log"])
            n_with_a_choice += min(found) < max(found)
        self.assertGreater(n_with_a_choice, 10)

    def test_a_log_can_be_piped(self):
        log = self.faultline("inject", *CPU_TEST, "--defect", "r3_5/1", "-o", "-").stdout
        self.assertEqual(self.report("diagnose", *CPU_TEST, "-", input=log)["dies"][0]["verdict"], "logic")

    def test_many_logs_give_what_each_gives_alone(self):
        defects = ["chain0:3:sa1", "r3_5/1", "chain3:40:sa0", "r1_0/0", "sum_7_co/0"]
        logs = [self.inject(f"{i}.log", defect) for i, defect in enumerate(defects)]
        alone = [self.report("diagnose", *CPU_TEST, log)["dies"][0] for log in logs]
        for threads in (1, 4):
            self.assertEqual(self.report("diagnose", *CPU_TEST, *logs * 3, "--threads", threads)["dies"], alone * 3)

    def test_a_bad_log_does_not_lose_the_others(self):
        logs = [self.write("bad.log", "faillog 1\nscan 0 nowhere - 0 1\n"), self.write("clean.log", "faillog 1\n"),
                "absent.log", self.inject("die.log", "r3_5/1")]
        dies = self.report("diagnose", *CPU_TEST, *logs, status=2)["dies"]
        self.assertEqual([(die["log"], die["verdict"]) for die in dies],
                         list(zip(logs, ["error", "pass", "error", "logic"])))
        self.assertIn("nowhere", dies[0]["error"])
        self.assertEqual((dies[0]["error_line"], dies[0]["logic_suspects"]), (2, []))
        done = self.faultline("diagnose", *CPU_TEST, *logs, status=2)
        self.assertEqual(re.findall(r"Verdict +(\w+)", done.stdout), ["error", "pass", "error", "logic"])
        self.assertRegex(done.stderr, r"^bad.log:2:.*\nabsent.log: error: .*\n$")

    def test_partition_tells_its_scenario_and_groups(self):
        self.faultline("inject", *CPU_TEST, "--defect", "chain0:39:sa0", "--defect", "r3_5/1", "-o", "die.log")
        job = "diagnose", *CPU_TEST, "die.log", "--method", "partition"
        die, = self.report(*job, "--per-pattern")["dies"]
        flow = die["partition"]
        self.assertTrue(flow["per_pattern"])
        self.assertRegex(self.faultline(*job).stdout,
                         r"Groups +{group1_bits} bits? in Group1, {group2_bits} in Group2\n +Scenario +{scenario}"
                         .format(**flow))
        self.assertIn("got 'best'", self.refusal(*job, "--method", "best"))
        self.assertIn("needs --method partition", self.refusal(*job, "--method", "joint", "--iterate"))

    def test_unexplained_bits_are_those_on_which_the_logs_differ(self):
        self.faultline("inject", *CPU_TEST, "--defect", "chain0:39:sa0", "--defect", "r3_5/1", "-o", "die.log")
        job = "diagnose", *CPU_TEST, "die.log", "--method", "chain-only"
        die, = self.report(*job)["dies"]
        seen, simulated = ({" ".join(line[:4]) for line in data_lines(self.read(log))}
                           for log in ("die.log", self.inject("best.log", *die["explanations"][0])))
        listed = {f"{bit['test']} {bit['pattern']} {bit['pin']} {'-' if bit['cell'] is None else bit['cell']}":
                  bit["kind"] for bit in die["unexplained"]}
        self.assertEqual(listed, {bit: "tfsp" if bit in seen else "tpsf" for bit in seen ^ simulated})
        self.assertEqual((die["verdict"], die["unexplained_bits"]), ("unexplained", len(listed)))
        self.assertRegex(self.faultline(*job).stdout,
                         rf"Unexplained +{len(listed)} bits(?s:.*)\n  and {len(listed) - 10} more\n")


class Forgiving(CommandTest):
    def test_every_method_counts_the_bits_that_it_did_not_score(self):
        for defect, is_intermittent in ("chain1:20:hold@0.3", True), ("chain1:20:hold", False):
            failures = self.report("inject", *CPU_TEST, "--defect", defect, "-o", "log")["failures"]
            for method in ("joint", "partition", "chain-only"):
                die, = self.report("diagnose", *CPU_TEST, "log", "--method", method)["dies"]
                best = die["chain_suspects"][0]
                unscored = failures["flush_bits"] + failures["scan_bits"] - best["tfsf"] - best["tfsp"]
                self.assertGreaterEqual(die["forgiven_bits"], unscored, method)
                self.assertEqual(die["forgiven_bits"] > 0, is_intermittent, method)
