"""Scoring the suspects that a method gave elsewhere."""

import csv
import shutil

from command import CPU16, ROOT, TINY, CommandTest

TINY_RUN = "campaign", TINY, "--random", 20, "--chains", 1, "--cases", 2, "--method", "none"
TEST = CPU16, "--random", 40, "--chains", 4
# The one die of this campaign has chain0:39:sa0 and r3_3_d_if1/0.
ONE_DIE = "campaign", CPU16, "--random", 100, "--chains", 4, "--cases", 1, "--method", "none"


class Predictions(CommandTest):
    def ranks(self, text):
        self.faultline(*ONE_DIE, "--predictions", self.write("p.csv", text), "--csv", "cases.csv")
        row, = csv.DictReader(self.read("cases.csv").splitlines())
        return row["p.chain_rank"], row["p.logic_rank"], row["p.chain_located"], row["p.callout_cells"]

    def test_the_suspects_of_diagnose_score_as_it_does(self):
        campaign = "campaign", *TEST, "--cases", 8
        self.faultline(*campaign, "--method", "none", "--write-logs", "logs")
        dies = self.report("diagnose", *TEST, *sorted(self.folder.glob("logs/*.log")))["dies"]
        with open(self.folder / "my net.v2.csv", "w", newline="") as file:
            keys = "defect", "rank", "callout", "probability"
            csv.writer(file).writerows([("case", *keys)] + [
                (case, *map(suspect.get, keys)) for case, die in reversed(list(enumerate(dies)))
                for suspect in die["chain_suspects"] + die["logic_suspects"]])
        methods = self.report(*campaign, "--predictions", "my net.v2.csv")["methods"]
        for key in ("chain_hit_rate", "logic_hit_rate", "chain_callout_rate", "logic_callout_rate",
                    "mean_callout_cells", "chain_top_rates", "logic_top_rates", "logic_mean_reciprocal_rank",
                    "mean_logic_suspects"):
            self.assertEqual(methods["my_net"][key], methods["joint"][key], key)
        self.assertGreater(methods["my_net"]["logic_hit_rate"], 0)
        self.assertIsNone(methods["my_net"]["seconds"]["per_case"])

    def test_each_way_to_order_the_suspects(self):
        second_and_first = "2", "1", "0", "1"
        for text in (
            "case,defect\n0,chain0:3:sa0\n0,r3_3_d_if1/0\n0,chain0:39:sa0\n",
            "case,defect,rank\n0,chain0:39:sa0,2\n0,r3_3_d_if1/0,1\n0,chain0:3:sa0,1\n",
            "case,defect,score,note\n0,chain0:39:sa0,-inf,a\n0,r3_3_d_if1/0,-7\n0,chain0:3:sa0,-1e-3\n",
            ",case,defect,probability\n0,0.0,chain0:39:sa0,9.5%\n1,0.0,r3_3_d_if1/0,1\n2,0.0,chain0:3:sa0,90\n",
            "\ufeffMy model\r\n\r\nScore; Defect; CASE\r\n0,25; chain0:39:sa0; 0\r\n;;\r\n"
            "0;r3_3_d_if1/0;0\r\n0,5;chain0:3:sa0;0",
        ):
            self.assertEqual(self.ranks(text), second_and_first, text)
        self.assertEqual(self.ranks("case,defect,score\n0,chain0:3:sa0,1\n0,chain0:39:sa0,1\n"), ("1", "", "1", "2"))
        self.assertEqual(self.ranks("case,defect,callout\n0,chain0:3:sa0,no\n0,chain0:39:sa0,TRUE\n"),
                         ("2", "", "1", "1"))

    def test_a_fault_stands_for_its_class(self):
        self.faultline("sim", *ONE_DIE[1:4], "--write-equivalents", "classes")
        classes = dict(line.split() for line in self.read("classes").splitlines()[1:])
        others = [name for name in classes if classes[name] == classes["r3_3_d_if1/0"] and "r3_3_d_if1/" not in name]
        self.assertTrue(others)
        for name in others:
            report = self.report(*ONE_DIE, "--predictions", self.write("p.csv", f"case,defect\n0,{name}\n"))
            self.assertEqual(report["methods"]["p"]["logic_single_rate"], 100, name)

    def test_a_case_without_rows_is_a_miss_with_a_warning(self):
        done = self.faultline(*TINY_RUN, "--predictions", self.write("p.csv", "case,defect\n1,chain0:0:sa0\n"))
        self.assertIn("p.csv has no row for 1 of the 2 cases", done.stderr)

    def test_a_wrong_file_is_refused_with_its_line(self):
        for text, cause in {
            "": "p.csv:1: error: predictions need a heading",
            "0,z/0\n": "need a heading",
            "case,defect\n": "no predictions",
            "case,defect,logit\n0,z/0,3\n": "does the column 'logit' order",
            "case,die,defect\n0,0,z/0\n": "two columns give the case",
            "case,defect\n0,z/0\n\n2,z/0\n": "p.csv:4: error: there is no case 2",
            "case,defect\n-1,z/0\n": "p.csv:2: error: the case is a whole number",
            "case,defect\n0,nowhere/0\n": "p.csv:2: error: .*nowhere",
            "case,defect\n0\n": "p.csv:2: error",
            "case,defect,rank\n0,z/0,0\n": "from 1 on",
            "case,defect,score\n0,z/0,nan\n": "the score is a number",
            "case,defect,score\n0,z/0,0,5\n": "more entries than the heading",
            "case,defect,probability\n0,z/0,101\n": "from 0 to 100",
            "case,defect,probability\n0,z/0,0.9\n0,z/1,0.1\n": "multiply them by 100",
            "case,defect,callout\n0,z/0,maybe\n": "'maybe'",
            "case,defect\n0,z/0" + ",x" * 1024: "limit of 1024 columns",
            "case,defect\n" + "\n" * 2**24: "p.csv:16777217: error: .*limit of 16777216 lines",
        }.items():
            self.assertRegex(self.refusal(*TINY_RUN, "--predictions", self.write("p.csv", text)), cause)

    def test_a_journal_belongs_to_the_content_of_the_file(self):
        run = *TINY_RUN, "--predictions", "p.csv", "--journal", "j", "--resume"
        self.write("p.csv", "case,defect\n0,z/0\n1,z/0\n")
        self.faultline(*run)
        self.write("p.csv", "case,defect\n0,z/1\n1,z/1\n")
        self.assertIn("--predictions", self.refusal(*run))

    def test_the_stored_file(self):
        shutil.copy(ROOT / "tests/stored/v2/chip-predictions.csv", self.folder / "p.csv")
        figures = self.report("campaign", ROOT / "tests/stored/v1/chip.bench", "--random", 40, "--chains", 2,
                              "--cases", 2, "--predictions", "p.csv")["methods"]["p"]
        self.assertEqual((figures["chain_hit_rate"], figures["logic_hit_rate"], figures["logic_hit_rate_any"]),
                         (100, 50, 100))
