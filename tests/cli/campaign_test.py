"""The command campaign: its cases, its figures and its files."""

import csv
import fcntl
import io
import os
import shlex
import subprocess
import time

from command import CPU16, TIMEOUT, TINY, CommandTest

CPU_TEST = CPU16, "--random", 40, "--chains", 4


class Campaign(CommandTest):
    def rows(self, name):
        return list(csv.DictReader(io.StringIO(self.read(name))))

    def defects(self, *recipe, test=CPU_TEST):
        self.faultline("campaign", *test, "--cases", 60, "--method", "none", "--csv", "cases.csv", *recipe)
        return [row["defects"].split() for row in self.rows("cases.csv")]

    def test_the_default_recipe_is_stuck_at_0_in_a_chain_and_in_the_logic(self):
        cases = self.defects()
        for defects in cases:
            self.assertRegex(" ".join(defects), r"^chain[0-3]:\d+:sa0 \w+/0$")
        self.assertGreater(len({chain for chain, _ in cases}), 40)
        self.assertGreater(len({logic for _, logic in cases}), 50)
        self.assertNotEqual(self.defects("--defect-seed", 2), cases)

    def test_without_flip_flops_the_default_recipe_has_no_chain_defect(self):
        test = self.write("gate.bench", "INPUT(a)\nOUTPUT(z)\nz = NOT(a)\n"), "--random", 8
        self.assertEqual(self.defects(test=test), [["z/0"]] * 60)
        self.assertEqual(self.report("campaign", *test, "--cases", 1)["recipe"]["chain_defect"], "none")
        self.assertIn("no scan chains", self.refusal("campaign", *test, "--cases", 1, "--chain-defect", "sa0"))

    def test_types_and_counts_follow_the_recipe(self):
        types = {chain.split(":")[2] for chain, in self.defects("--chain-defect", "any@0.3", "--logic-defect", "none")}
        self.assertEqual((len(types), {name[-4:] for name in types}), (8, {"@0.3"}))
        bridges = self.defects("--chain-defect", "none", "--logic-defect", "bridge")
        self.assertEqual({bridge.split(":")[1] for bridge, in bridges}, {"and", "or", "dom"})
        for option, n_chains in [((), 3), (("--one-chain",), 1)]:
            for defects in self.defects("--chain-defect-count", 3, "--logic-defect-count", 2, *option):
                self.assertEqual((len(set(defects)), len({d.split(":")[0] for d in defects[:3]})), (5, n_chains))

    def test_a_scan_path_bridge_is_a_defect_of_both_kinds(self):
        recipe = "--chain-defect", "scan-bridge", "--logic-defect", "none"
        self.assertEqual({(bridge.startswith("chain"), bridge.split(":")[-1]) for bridge, in self.defects(*recipe)},
                         {(True, "and"), (True, "or"), (True, "dom"), (False, "dom")})
        self.assertIn("1", {row["logic_visible"] for row in self.rows("cases.csv")})

    def test_cases_depend_on_neither_threads_nor_their_count(self):
        self.faultline("campaign", *CPU_TEST, "--cases", 20, "--threads", 1, "--csv", "short.csv")
        self.faultline("campaign", *CPU_TEST, "--cases", 30, "--threads", 5, "--csv", "long.csv")
        self.assertEqual(self.rows("long.csv")[:20], self.rows("short.csv"))

    def test_a_long_campaign_keeps_its_order(self):
        self.faultline("campaign", TINY, "--random", 8, "--chains", 1, "--cases", 4200, "--method", "none",
                       "--csv", "cases.csv")
        self.assertEqual([int(row["case"]) for row in self.rows("cases.csv")], list(range(4200)))

    def test_figures_are_those_of_diagnosing_the_logs(self):
        n_cases = 40
        report = self.report("campaign", *CPU_TEST, "--cases", n_cases, "--method", "joint,partition,chain-only",
                             "--write-logs", "logs", "--csv", "cases.csv")
        truth = self.rows("logs/truth.csv")
        logs = [f"logs/{row['log']}" for row in truth]
        for method, figures in report["methods"].items():
            dies = self.report("diagnose", *CPU_TEST, "--method", method, *logs)["dies"]
            ranks = {}
            for which, kind in enumerate(["chain", "logic"]):
                lists = [die[f"{kind}_suspects"] for die in dies]
                ranks[kind] = [min((s["rank"] for s in suspects if row["defects"].split()[which] in
                                    [s["defect"], *s.get("equivalent", [])]), default=0)
                               for row, suspects in zip(truth, lists)]
                self.assertEqual([int(row[f"{method}.{kind}_rank"] or 0) for row in self.rows("cases.csv")],
                                 ranks[kind])
                self.assertEqual(figures[f"{kind}_hit_rate"], 100 * ranks[kind].count(1) / n_cases)
                self.assertEqual(figures[f"{kind}_hit_rate_any"], 100 - 100 * ranks[kind].count(0) / n_cases)
                self.assertEqual(figures[f"mean_{kind}_suspects"],
                                 sum(s["rank"] == 1 for suspects in lists for s in suspects) / n_cases)
            if method == "partition":
                flows = [die["partition"] for die in dies]
                self.assertEqual(figures["scenarios"], {s: sum(f["scenario"] == int(s) for f in flows) for s in "123"})
                split = [f["per_pattern"] for f, chain, logic in zip(flows, *ranks.values()) if chain and not logic]
                self.assertEqual(figures["chain_without_logic"]["cases"], len(split))
                self.assertAlmostEqual(figures["chain_without_logic"]["g2"], 100 * sum(split) / len(split), 5)

    def test_a_logic_defect_is_visible_if_it_changes_the_log(self):
        report = self.report("campaign", *CPU_TEST, "--cases", 20, "--method", "none", "--write-logs", "logs")
        visible = []
        for row in self.rows("logs/truth.csv"):
            alone = self.faultline("inject", *CPU_TEST, "--defect", row["defects"].split()[0], "-o", "-").stdout
            visible.append(alone != self.read(f"logs/{row['log']}"))
            self.assertEqual(int(row["logic_visible"]), visible[-1])
        self.assertEqual((set(visible), report["logic_visible_rate"]), ({False, True}, 5 * sum(visible)))

    def test_a_replayed_case_has_the_same_log(self):
        netlist = self.write("it's a.bench", CPU16.read_text())
        job = ("campaign", netlist, "--random", 40, "--chains", 4, "--channels", 2, "--seed", 9, "--cases", 4,
               "--chain-defect", "hold@0.3", "--logic-defect", "bridge", "--fail-limit", 50, "--no-flush")
        self.faultline(*job, "--method", "none", "--write-logs", "logs")
        self.faultline(*shlex.split(self.faultline(*job, "--replay", 3).stdout)[1:])
        self.assertEqual(self.read("case-3.log"), self.read("logs/case-000003.log"))

    def test_a_rate_over_no_defects_is_null(self):
        job = "campaign", *CPU_TEST, "--cases", 10, "--logic-defect", "none"
        joint = self.report(*job)["methods"]["joint"]
        self.assertEqual((joint["chain_hit_rate"], joint["logic_hit_rate"]), (100, None))
        text = self.faultline(*job).stdout
        self.assertRegex(text, r"Chain hits +100.00% +\(72.25-100.00\)")
        self.assertNotIn("Logic hits", text)

    def test_names_stay_text_in_a_spreadsheet(self):
        test = self.write("odd.bench", "INPUT(a)\nOUTPUT(+x)\n+x = NOT(a)\n"), "--random", 8
        self.defects("--chain-defect", "none", test=test)
        self.assertEqual(self.rows("cases.csv")[0]["defects"], " +x/0")

    def test_the_logs_of_a_longer_campaign_are_not_mixed_in(self):
        job = "campaign", *CPU_TEST, "--method", "none", "--write-logs", "logs", "--cases"
        self.faultline(*job, 3)
        self.faultline(*job, 3)
        self.assertIn("longer campaign", self.refusal(*job, 2))
        self.assertEqual(len(self.rows("logs/truth.csv")), 3)

    def logs(self):
        return {path.name: path.read_text() for path in (self.folder / "logs").iterdir()}

    def test_a_folder_takes_more_of_its_own_campaign_and_nothing_of_another(self):
        job = "campaign", *CPU_TEST, "--method", "none", "--write-logs", "logs", "--cases"
        self.faultline(*job, 2)
        self.faultline(*job, 4, "--method", "chain-only")
        self.assertEqual(len(self.rows("logs/truth.csv")), 4)
        for lost in (None, "truth.csv", "case-000000.log", "case-000002.log"):
            if lost:
                (self.folder / "logs" / lost).unlink()
            earlier = self.logs()
            for other in [("--defect-seed", 2), ("--chain-defect", "sa1"), ("--fail-limit", 3)]:
                self.assertIn("logs of another campaign", self.refusal(*job, 5, *other))
            self.assertIn("longer campaign", self.refusal(*job, 2))
            self.assertEqual(self.logs(), earlier)
        self.faultline(*job, 4)
        self.assertEqual(len(self.logs()), 5)

    def test_the_truth_of_another_is_kept(self):
        job = "campaign", *CPU_TEST, "--method", "none", "--write-logs", "logs", "--cases", 1
        self.faultline(*job)
        for text, cause in [(self.read("logs/truth.csv").replace("sa0", "sa1"), "truth.csv of another campaign"),
                            ("die,finding\n", "no campaign wrote")]:
            self.write("logs/truth.csv", text)
            self.assertIn(cause, self.refusal(*job))
            self.assertEqual(self.read("logs/truth.csv"), text)

    def test_two_campaigns_cannot_write_into_one_folder_at_once(self):
        os.mkfifo(self.folder / "pipe")
        job = "campaign", *CPU_TEST, "--method", "none", "--write-logs", "logs", "--cases", 1
        first = self.start(*job, "--external", "waits=cat pipe; :", stdout=subprocess.DEVNULL)
        with open(self.folder / "pipe", "w") as pipe:
            self.assertIn("another campaign is writing", self.refusal(*job, "--seed", 2))
            pipe.write('{"dies": [{"chain_suspects": []}]}')
        self.assertEqual((first.wait(TIMEOUT), sorted(self.logs())), (0, ["case-000000.log", "truth.csv"]))

    def test_a_campaign_that_fails_leaves_the_earlier_logs_with_their_truth(self):
        job = "campaign", *CPU_TEST, "--method", "none", "--write-logs", "logs", "--cases", 2
        self.faultline(*job)
        earlier = self.logs()
        self.assertIn("method 'broken' failed", self.refusal(*job, "--external", "broken=false"))
        self.assertEqual(self.logs(), earlier)

    def test_logs_appear_only_with_the_report(self):
        job = "campaign", *CPU_TEST, "--method", "none", "--write-logs", "logs", "--cases"
        self.faultline(*job, 2)
        earlier = self.logs()
        with open("/dev/full", "w") as full:
            self.assertIn("cannot write", self.faultline(*job, 5, stdout=full, status=2).stderr)
        self.assertEqual(self.logs(), earlier)

    def test_kill_9_leaves_no_part_of_the_logs(self):
        job = "campaign", *CPU_TEST, "--method", "none", "--write-logs", "logs", "--cases"
        self.faultline(*job, 2)
        earlier = self.logs()
        # A full pipe holds the report up, and so the logs.
        reading, writing = os.pipe()
        self.addCleanup(os.close, reading)
        os.write(writing, bytes(fcntl.fcntl(writing, fcntl.F_GETPIPE_SZ)))
        process = self.start(*job, 3, stdout=writing, stderr=subprocess.PIPE)
        os.close(writing)
        while process.poll() is None and not list(self.folder.glob("logs/.faultline-*/*")):
            time.sleep(0.01)
        process.kill()
        process.communicate(timeout=TIMEOUT)
        self.assertEqual(process.returncode, -9)
        self.assertEqual({name: text for name, text in self.logs().items() if not name.endswith(".tmp")}, earlier)

    def test_mistakes_leave_no_file(self):
        for words, message in {
            "--chain-defect sticky": "unknown chain defect 'sticky'",
            "--chain-defect hold@2": "unknown chain defect",
            "--logic-defect hold": "unknown logic defect 'hold'",
            "--chain-defect none --logic-defect none": "nothing to find",
            "--chain-defect-count 2": "need a chain each",
            "--chain-defect-count 5 --one-chain": "do not fit on one chain",
            "--chain-defect scan-bridge --chain-defect-count 2 --one-chain": "only one scan-path bridge",
            "--logic-defect-count 16": "too small",
            "--method joint,best": "got 'best'",
            "--method joint,joint": "two methods are named 'joint'",
            "--iterate": "needs --method partition",
            "--external true": "NAME=COMMAND",
            "--replay 1": "writes no files",
        }.items():
            self.assertIn(message, self.refusal("campaign", TINY, "--random", 8, "--chains", 1, "--cases", 2,
                                                "--csv", "cases.csv", *words.split()))
        self.assertEqual(self.files(), [])
