"""Files that users have stored stay readable. Those in v1/ have version 1 of each format, and never change."""

import json
import re
import shutil

from command import FAULTLINE, ROOT, CommandTest, data_lines
from design import GENERIC

CHIP = "chip.bench"
TEST = CHIP, "--random", 40, "--chains", 2
GIVEN = CHIP, "--patterns", "chip.pat", "--chains", 2
SELF_TEST = CHIP, "--chains", 2, "--pattern-count", 200
CAMPAIGN = "campaign", *TEST, "--cases", 4, "--method", "joint,partition"


class VersionOne(CommandTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "tests/stored/v1", self.folder, dirs_exist_ok=True)

    def test_patterns(self):
        for name in ("chip.pat", "chip.stil"):
            self.faultline("sim", CHIP, "--patterns", name, "--write-patterns", "again.pat")
            self.assertEqual(data_lines(self.read("again.pat")), data_lines(self.read("chip.pat")))

    def test_a_fault_list(self):
        self.faultline("sim", CHIP, "--patterns", "chip.pat", "--faults", "chip.faults", "--write-faults", "again")
        self.assertEqual(data_lines(self.read("again")), data_lines(self.read("chip.faults")))

    def test_a_fail_log(self):
        die, = self.report("diagnose", *TEST, "die.log")["dies"]
        stored, = json.loads(self.read("diagnosis.json"))["dies"]
        self.assertIn(["chain0:1:sa0", "q4/1"], die["explanations"])
        self.assertEqual((die["failures"], die["unexplained_bits"]), (stored["failures"], 0))

    def test_vectors(self):
        self.faultline("sim", *GIVEN, "--write-patterns", "again.vectors")
        self.assertEqual(self.read("again.vectors"), self.read("chip.vectors"))
        report = self.report("compare", *GIVEN, "chip.vectors", "-o", "log")
        self.assertEqual(report["cycles"], len(data_lines(self.read("chip.vectors"))))
        self.assertEqual(self.read("log"), "faillog 1\n")

    def test_a_report_as_the_answer_of_a_method(self):
        report = self.report("campaign", *TEST, "--cases", 1, "--external", "stored=cat diagnosis.json; :")
        self.assertEqual(report["methods"]["stored"]["chain_hit_rate"], 100)

    def test_a_compacted_response(self):
        for kernel in ([], ["--kernel", "portable"]):
            report = self.report("bist", "diagnose", *SELF_TEST, "die.compacted", *kernel)
            self.assertEqual((report["logic_suspects"][0]["defect"], report["exact"]), ("s/1", True))

    def test_the_journals_of_sim(self):
        job = "sim", CHIP, "--random", 6, "--no-drop", "--write-faults"
        self.faultline(*job, "merged", "--merge", "sim-0.journal", "sim-1.journal")
        self.faultline(*job, "afresh")
        self.assertEqual(self.read("merged"), self.read("afresh"))

    def test_its_shards_are_not_mixed_with_ours(self):
        job = "sim", CHIP, "--random", 6, "--no-drop"
        self.faultline(*job, "--shard", "1/2", "--journal", "ours")
        self.faultline(*job, "--shard", "0/2", "--journal", "sim-0.journal", "--resume")
        self.assertIn("run all shards with one version", self.refusal(*job, "--merge", "sim-0.journal", "ours"))

    def test_the_journal_of_a_campaign(self):
        results = [json.loads(line)["result"] for line in self.read("campaign.journal").splitlines()[1:]]
        report = self.report(*CAMPAIGN, "--journal", "campaign.journal", "--resume")
        for at, name in enumerate(("joint", "partition")):
            records, figures = [result["methods"][at] for result in results], report["methods"][name]
            self.assertEqual(figures["logic_hit_rate"], 25 * sum(record.get("logic_rank") == 1 for record in records))
            self.assertAlmostEqual(figures["seconds"]["per_case"], sum(r["wall_ns"] for r in records) / 4e9, places=5)
            self.assertEqual((figures["chain_callout_rate"], figures["mean_callout_nets"]), (None, None))

    def test_a_suite_and_its_baseline(self):
        self.assertEqual(self.report("regress", "chip.suite")["unchanged"], 3)
        self.write(CHIP, self.read(CHIP).replace("XOR(", "AND("))
        text = self.faultline("regress", "chip.suite", status=2).stdout  # The log no longer fits.
        self.assertIn("chip.bench/grade: faults.detected was 59, is", text)
        self.assertIn("chip.bench/grade: the baseline does not say which faults were detected", text)

    def test_an_experiment(self):
        self.tool(ROOT / "scripts/reproduce", "--faultline", FAULTLINE, "--output", "out", "chip.toml")
        self.assertRegex(self.read("out/results/chip-coverage.csv"), r"(?m)^6,45,")

    def test_a_newer_version_of_each_is_refused(self):
        for name, old, new, words in [
            ("chip.pat", "^", "patterns 4\n", ("sim", CHIP, "--patterns", "chip.pat")),
            ("chip.faults", "^", "faults 2\n", ("sim", CHIP, "--random", 1, "--faults", "chip.faults")),
            ("die.log", "faillog 1", "faillog 2", ("diagnose", *TEST, "die.log")),
            ("chip.vectors", "vectors 1", "vectors 2", ("compare", *GIVEN, "chip.vectors", "-o", "log")),
            ("die.compacted", "compacted 1", "compacted 2", ("bist", "diagnose", *SELF_TEST, "die.compacted")),
            ("campaign.journal", '"journal":1', '"journal":2', (*CAMPAIGN, "--merge", "campaign.journal")),
            ("chip.suite", "suite 1", "suite 2", ("regress", "chip.suite")),
            ("chip.baseline", '"baseline": 1', '"baseline": 2', ("regress", "chip.suite")),
        ]:
            stored = self.read(name)
            self.write(name, re.sub(old, new, stored, count=1))
            message = self.faultline(*words, status=2).stderr
            self.write(name, stored)
            newest = 3 if name == "chip.pat" else 1
            self.assertRegex(message, rf"^{name}[:\d]*: error: .* version {newest + 1} .* version {newest}; upgrade")


class VersionTwo(CommandTest):
    def test_patterns_that_choose_their_clocks(self):
        shutil.copytree(ROOT / "tests/stored/v2", self.folder, dirs_exist_ok=True)
        self.faultline("sim", "chip.v", "--lib", GENERIC, "--captures", 2, "--patterns", "chip.pat",
                       "--write-patterns", "again.pat")
        self.assertEqual(self.read("again.pat"), self.read("chip.pat"))

    def test_a_log_from_all_clocks_at_once_is_told_its_option(self):
        shutil.copytree(ROOT / "tests/stored/v2", self.folder, dirs_exist_ok=True)
        test = "chip.v", "--lib", GENERIC, "--random", 60
        self.faultline("inject", *test, "--synchronous", "all", "--defect", "chain0:0:sa0", "-o", "die.log")
        self.assertIn("give --synchronous all", self.faultline("diagnose", *test, "die.log", status=2).stderr)

    def test_patterns_with_masks(self):
        shutil.copytree(ROOT / "tests/stored/v2", self.folder, dirs_exist_ok=True)
        report = self.report("sim", "gate.bench", "--patterns", "masks.pat", "--write-patterns", "again.pat")
        self.assertEqual((report["response_masked"], self.read("again.pat")), (1, self.read("masks.pat")))

    def test_a_suite_with_bounds_and_a_baseline_with_faults(self):
        shutil.copytree(ROOT / "tests/stored/v2", self.folder, dirs_exist_ok=True)
        self.assertEqual(self.report("regress", "gate.suite")["unchanged"], 2)
        self.write("gate.pat", "10\n")
        grade, bounded = self.report("regress", "gate.suite", status=1)["jobs"]
        self.assertEqual(grade["fault_changes"][-1], {"was": "undetected", "now": "detected", "faults": ["b/1"]})
        self.assertEqual(bounded["broken_bounds"], [{"figure": "faults.detected", "value": 2, "bound": ">= 5"}])


class LaterFilesOfTheChip(CommandTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "tests/stored/v2", self.folder, dirs_exist_ok=True)
        shutil.copy(ROOT / "tests/stored/v1" / CHIP, self.folder)


class KindsOfTest(LaterFilesOfTheChip):
    AT_SPEED = CHIP, "--fault-model", "transition", "--chains", 2

    def test_patterns_with_a_launch_and_their_faults(self):
        stored = [line[:2] for line in data_lines(self.read("launch.faults"))]
        for name in "launch.pat", "launch.stil":
            report = self.report("sim", *self.AT_SPEED, "--patterns", name, "--faults", "launch.faults",
                                 "--write-patterns", "again.pat")
            self.assertEqual(self.read("again.pat"), self.read("launch.pat"))
            self.assertEqual((report["faults"]["total"], report["faults"]["detected"]),
                             (len(stored), sum(status == "detected" for _, status in stored)))

    def test_fail_logs_of_a_slow_net_and_with_x_and_z(self):
        slow, floating = self.report("diagnose", *self.AT_SPEED, "--patterns", "launch.pat", "launch.log",
                                     "floating.log")["dies"]
        self.assertIn(["m/str"], slow["explanations"])
        self.assertEqual((slow["unknown_bits"], floating["unknown_bits"]), (0, 2))

    def test_a_sequence_of_cycles(self):
        self.faultline("sim", CHIP, "--sequential", "--start", 0, "--patterns", "cycles.pat", "--write-patterns",
                       "again.pat")
        self.assertEqual(self.read("again.pat"), self.read("cycles.pat"))


class Journals(LaterFilesOfTheChip):
    def test_a_campaign_with_callouts(self):
        joint = self.report("campaign", *TEST, "--cases", 3, "--merge", "callouts.journal")["methods"]["joint"]
        self.assertEqual((joint["chain_callout_rate"], round(joint["logic_callout_rate"])), (100, 67))

    def test_a_lot(self):
        dies = self.report("diagnose", *TEST, "--lot", "--merge", "lot.journal")["dies"]
        self.assertEqual([(die["verdict"], die["failures"]["scan_bits"]) for die in dies],
                         [("chain", 57), ("compound", 64), ("compound", 77)])


class Channels(LaterFilesOfTheChip):
    """These files name their codec only by its sizes, so they also pin its wiring and its flushes."""

    def test_patterns_and_vectors(self):
        for name in "codec.pat", "codec.stil":
            for kind in "pat", "vectors":
                self.faultline("sim", CHIP, "--patterns", name, "--write-patterns", f"again.{kind}")
                self.assertEqual(self.read(f"again.{kind}"), self.read(f"codec.{kind}"))
        self.faultline("compare", CHIP, "--patterns", "codec.stil", "codec.vectors", "-o", "log")
        self.assertEqual(self.read("log"), "faillog 1\n")

    def test_a_fail_log(self):
        die, = self.report("diagnose", CHIP, "--patterns", "codec.pat", "codec.log")["dies"]
        self.assertIn(["chain1:1:sa0"], die["explanations"])
        self.assertTrue(die["exact"])

    def test_stil_for_the_bypass(self):
        self.faultline("sim", CHIP, "--patterns", "bypass.stil", "--write-patterns", "read.pat")
        self.faultline("sim", CHIP, "--random", 2, "--write-patterns", "drawn.pat")
        self.assertEqual(self.read("read.pat"), self.read("drawn.pat"))


class CellsAsWritten(CommandTest):
    """The design in cells/ had more columns when its files were written."""

    CHIP = "chip.v", "--lib", "cells.v", "--cells-as-written"

    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "tests/stored/cells", self.folder, dirs_exist_ok=True)

    def test_the_error_names_the_option(self):
        self.assertIn("--cells-as-written", self.refusal("sim", *self.CHIP[:-1], "--patterns", "chip.pat"))

    def test_patterns_and_faults(self):
        for name in "chip.pat", "chip.stil":
            self.faultline("sim", *self.CHIP, "--patterns", name, "--faults", "chip.faults", "--write-patterns",
                           "again.pat", "--write-faults", "again.faults")
            for kind in "pat", "faults":
                self.assertEqual(data_lines(self.read(f"again.{kind}")), data_lines(self.read(f"chip.{kind}")))

    def test_a_fail_log(self):
        for patterns in ("--patterns", "chip.pat"), ("--random", 12):
            die, = self.report("diagnose", *self.CHIP, *patterns, "--chains", 2, "die.log")["dies"]
            self.assertIn(["d1/1"], die["explanations"])
