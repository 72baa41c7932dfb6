"""The command bist diagnose, on the files of bist run."""

import gzip

from command import CPU16, CommandTest, data_lines
from design import DesignTest

SELF_TEST = CPU16, "--chains", 4, "--pattern-count", 1000
DIAGNOSE = "bist", "diagnose", *SELF_TEST


def failing_bits(log):
    return [line for line in data_lines(log) if line[0] == "scan"]


def names_at_rank_1(report):
    return [name for suspect in report["logic_suspects"] if suspect["rank"] == 1
            for name in [suspect["defect"], *suspect["equivalent"]]]


class Files(CommandTest):
    def draw(self, errors, max_failing=20):
        report = self.report(*DIAGNOSE, "--experiment", errors, "--cases", 1, "--max-failing", max_failing)
        return report["dies"][0]["defects"]

    def run_die(self, defects, *options):
        """Writes die.compacted, and gives the failing bits that a tester would see under the same patterns."""
        defects = [word for defect in defects for word in ("--defect", defect)]
        self.faultline("bist", "run", *SELF_TEST, *defects, *options, "--write-compacted", "die.compacted",
                       "--write-patterns", "bist.pat")
        if not defects:
            return []
        return failing_bits(self.faultline("inject", CPU16, "--chains", 4, "--patterns", "bist.pat", *defects,
                                           "-o", "-").stdout)

    def test_a_good_die_passes(self):
        self.run_die([])
        report = self.report(*DIAGNOSE, "die.compacted")
        self.assertEqual(report["verdict"], "pass")
        self.assertEqual([report[key] for key in ("failing_patterns", "failing_cells", "logic_suspects")], [[]] * 3)
        self.assertIn("the die passes", self.faultline(*DIAGNOSE, "die.compacted").stdout)

    def test_a_fault_is_named_with_its_patterns_and_cells(self):
        [fault] = self.draw("faults", 500)
        bits = self.run_die([fault], "--ratio", 50, "--numxors", 3, "--compaction-seed", 7)
        report = self.report(*DIAGNOSE, "die.compacted", "--write-log", "die.log")
        self.assertEqual((report["verdict"], report["exact"]), ("logic", True))
        self.assertIn(fault, names_at_rank_1(report))
        self.assertEqual([report["compaction"][key] for key in ("ratio", "numxors", "seed")], [50, 3, 7])
        self.assertEqual(report["failing_patterns"], sorted({int(bit[1]) for bit in bits}))
        self.assertCountEqual([(cell["pin"], "-" if cell["cell"] is None else str(cell["cell"]))
                               for cell in report["failing_cells"]], {(bit[2], bit[3]) for bit in bits})
        self.assertEqual(failing_bits(self.read("die.log")), bits)

    def test_the_other_decoders_need_no_fault_model(self):
        bits = self.run_die(self.draw("doubles"), "--ratio", 5)
        self.assertFalse(self.report(*DIAGNOSE, "die.compacted")["exact"])
        for decoder in "iterative", "balakrishnan":
            report = self.report(*DIAGNOSE, "die.compacted", "--decoder", decoder)
            self.assertEqual(report["failing_patterns"], sorted({int(bit[1]) for bit in bits}))
            self.assertNotIn("logic_suspects", report)

    def test_a_flooded_memory_still_gives_diagnose_the_prefix(self):
        bits = self.run_die(["chain1:9:sa1"], "--ratio", 20, "--prefix", 20)
        done = self.faultline(*DIAGNOSE, "die.compacted", "--write-log", "die.log")
        self.assertIn("truncated", done.stderr)
        self.assertIn(["truncated", "20"], data_lines(self.read("die.log")))
        self.assertEqual([bit for bit in failing_bits(self.read("die.log")) if int(bit[1]) < 20],
                         [bit for bit in bits if int(bit[1]) < 20])
        [die] = self.report("diagnose", CPU16, "--chains", 4, "--patterns", "bist.pat", "die.log")["dies"]
        self.assertIn("chain1:9:sa1", [suspect["defect"] for suspect in die["chain_suspects"] if suspect["rank"] == 1])

    def test_encodings_give_the_same_result(self):
        self.run_die([], "--error-rate", 0.0001)
        text = self.read("die.compacted")
        expected = self.faultline(*DIAGNOSE, "-", "--decoder", "iterative", input=text).stdout
        self.assertIn("the failing bits give this very response", expected)
        for content in gzip.compress(text.encode()), text.replace("\n", "\r\n").encode("utf-16"):
            done = self.faultline(*DIAGNOSE, self.write("other", content), "--decoder", "iterative")
            self.assertEqual(done.stdout, expected)

    def test_mistakes_leave_no_log(self):
        self.run_die([])
        for words, message in {
            "": "needs a COMPACTED file",
            "die.compacted --seed 2": "die.compacted:4:",
            "die.compacted --ratio 10": "a file says how it was made",
            "die.compacted --cases 3": "needs --experiment",
            "die.compacted --decoder savir": "balakrishnan",
            "die.compacted --experiment faults": "makes its own dies",
            "bist.pat": "not a compacted response",
            "--experiment random": "--error-rate",
            "--experiment faults": "runs every decoder",
        }.items():
            self.assertIn(message, self.refusal(*DIAGNOSE, *words.split(), "--write-log", "die.log"))
        self.assertIn("needs --write-compacted", self.refusal("bist", "run", *SELF_TEST, "--ratio", 10))
        self.assertEqual(self.files(), ["bist.pat", "die.compacted"])


class OwnChains(DesignTest):
    def self_test(self):
        design = self.design("input ca, cb, se, sia, sib, d, e, output soa, sob",
                             "SDFFXL a (d, sia, se, ca, q, ); SDFFXL b (q ^ e, q, se, ca, soa, );"
                             "SDFFXL c (soa & d, sib, se, cb, sob, );")
        return *design, "--pattern-count", 700

    def test_a_fault_on_a_scan_path_is_named(self):
        for fault, prefix in ("a/Q/0", 30), ("b/Q/1", 0), ("c/Q/1", 100):
            self.faultline("bist", "run", *self.self_test(), "--defect", fault, "--ratio", 1, "--prefix", prefix,
                           "--write-compacted", "die.compacted")
            report = self.report("bist", "diagnose", *self.self_test(), "die.compacted")
            self.assertTrue(report["exact"], fault)
            self.assertIn(fault, names_at_rank_1(report))

    def test_an_experiment_draws_only_faults_that_leave_shifting_alone(self):
        report = self.report("bist", "diagnose", *self.self_test(), "--experiment", "faults", "--max-failing", 700,
                             "--ratio", 2)
        self.assertGreater(report["cases"], 10)
        self.assertEqual(report["decoders"]["netlist"]["right"], report["cases"])


class Experiment(CommandTest):
    def test_the_totals_are_the_sums_of_the_dies(self):
        report = self.report(*DIAGNOSE, "--experiment", "bridges", "--cases", 12)
        self.assertEqual((report["cases"], len(report["dies"])), (12, 12))
        self.assertCountEqual(report["decoders"], ["netlist", "iterative", "balakrishnan", "savir", "ghosh-dastidar"])
        for decoder, totals in report["decoders"].items():
            dies = [die[decoder]["patterns"] for die in report["dies"]]
            for key in "failing", "suspect", "found", "missed", "false":
                self.assertEqual(totals["patterns"][key], sum(die[key] for die in dies))
            self.assertEqual(totals["patterns"]["most_false"], max(die["false"] for die in dies))

    def test_random_errors_give_a_point_of_figures_3_to_5(self):
        job = *DIAGNOSE, "--experiment", "random", "--error-rate", 0.001, "--cases", 3, "--numxors", 4, "--ratio", 50
        report = self.report(*job)
        self.assertEqual((report["error_rate"], report["compaction"]["numxors"], report["compaction"]["ratio"]),
                         (0.001, 4, 50))
        bits = report["decoders"]["balakrishnan"]["bits"]
        self.assertAlmostEqual(bits["accuracy"], 100 * bits["found"] / bits["suspect"], places=1)
        self.assertNotIn("netlist", report["decoders"])
        self.assertRegex(self.faultline(*job).stdout, rf"Failing bits +{bits['failing']}\n")
