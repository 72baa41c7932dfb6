"""Campaigns, with built-in methods and with Python functions."""

import csv

import numpy as np

import faultline
from command import CPU16
from parity import ParityTest, options, timeless

TEST = (CPU16, "--random", 70, "--chains", 4)


class Campaigns(ParityTest):
    def setUp(self):
        super().setUp()
        netlist = faultline.Netlist(CPU16)
        self.tester = faultline.Tester(netlist, netlist.random(70), chains=4)
        self.campaign = faultline.Campaign(self.tester, 6, detected_only=True)

    def test_the_report_and_the_rows_are_the_command_s(self):
        for recipe in ({}, dict(chain_defect="any", logic_defect="stuck", logic_defect_count=2, branches=True,
                                fail_limit=300, repeats=False, weak="net:sum_7_co", weak_share=50, flush=False)):
            result = faultline.Campaign(self.tester, 7, seed=4, **recipe).run(["joint", "chain-only"], threads=3)
            words = "campaign", *TEST, "--cases", 7, "--defect-seed", 4, "--method", "joint,chain-only"
            self.assert_reports(result, *words, *options(recipe), "--csv", "rows.csv")
            rows = list(csv.DictReader(self.read("rows.csv").splitlines()))
            self.assertEqual([(" ".join(row.defects), row.defect_seed, row.methods.chain_only.chain_hit)
                              for row in result.rows],
                             [(row["defects"], int(row["defect_seed"]), int(row["chain-only.chain_hit"]))
                              for row in rows])

    def test_many_batches(self):
        result = faultline.Campaign(self.tester, 600).run([], threads=1)
        self.assert_reports(result, "campaign", *TEST, "--cases", 600, "--method", "none")
        self.assertEqual([row.case for row in result.rows], list(range(600)))

    def test_a_case_is_its_defects(self):
        cases = list(self.campaign)
        self.assertEqual([case.defects for case in cases], [row.defects for row in self.campaign.run([]).rows])
        for case in cases:
            self.assertEqual(self.tester.inject(case.defects, defect_seed=case.defect_seed), case.log)
        self.assertEqual(self.campaign[-1], cases[5])
        self.assertEqual(self.campaign[1:5:2], cases[1:5:2])
        self.assertRaises(IndexError, self.campaign.__getitem__, 6)

    def test_a_function_that_diagnoses_scores_as_the_built_in_method(self):
        methods = self.campaign.run({"joint": "joint", "mine": faultline.Tester.diagnose}).methods
        self.assertEqual(timeless(methods.mine.to_dict()), timeless(methods.joint.to_dict()))
        self.assertGreater(methods.mine.seconds.per_case, 0)

    def test_a_function_can_rank_the_suspects_again(self):
        methods = self.campaign.run({"joint": "joint",
                                     "mine": lambda tester, log: tester.diagnose(log).logic_suspects[::-1]}).methods
        self.assertEqual(methods.mine.logic_hit_rate_any, methods.joint.logic_hit_rate_any)
        self.assertLess(methods.mine.logic_hit_rate, methods.joint.logic_hit_rate)

    def test_an_empty_part_draws_a_warning(self):
        with self.assertWarnsRegex(faultline.InputWarning, "the test part is empty"):
            faultline.Campaign(self.tester, 1).dataset(split=(90, 0, 10))

    def test_each_form_of_answer(self):
        truth = {case.log: case.defects for case in self.campaign}
        wrong = ["chain0:0:hold", "sum_7_co:flip"]

        def in_json(_, log):
            return {"logic_suspects": [{"defect": truth[log][1], "rank": np.int64(1), "probability": np.float32(95)}]}

        methods = self.campaign.run({
            "first": lambda _, log: np.array(truth[log] + wrong),
            "second": lambda _, log: iter(wrong + truth[log]),
            "tied": lambda _, log: dict.fromkeys(wrong + truth[log], 0.5),
            "lower": lambda _, log: dict.fromkeys(truth[log], -1) | dict.fromkeys(wrong, np.float32(2)),
            "silent": lambda *_: None,
            "json": in_json}).methods
        self.assertEqual({name: (m.chain_hit_rate, m.logic_hit_rate, m.logic_hit_rate_any, m.mean_logic_suspects)
                          for name, m in methods.items()},
                         {"first": (100, 100, 100, 1), "second": (0, 0, 100, 1), "tied": (100, 100, 100, 2),
                          "lower": (0, 0, 100, 1), "silent": (0, 0, 0, 0), "json": (0, 100, 100, 1)})
        self.assertEqual(methods.json.calibration[-1].suspects, 6)

    def test_predictions_from_a_file(self):
        rows = [f"{case.index},{defect}\n" for case in list(self.campaign)[:4] for defect in case.defects]
        path = self.folder / self.write("my net.csv", "case,defect\n" + "".join(rows))
        with self.assertWarnsRegex(faultline.InputWarning, "no row for 2 of"):
            result = self.campaign.run(path)
        self.assert_reports(result, "campaign", *TEST, "--cases", 6, "--detected-only", "--method", "none",
                            "--predictions", path)
        self.assertEqual(self.campaign.run({"net": str(path)}, cases=[1, 3]).methods.net.logic_hit_rate, 100)
        self.assertRaisesRegex(faultline.Error, "csv:[89]: there is no case 3", faultline.Campaign(self.tester, 3).run,
                               path)

    def test_a_bad_answer_names_the_method_and_the_case(self):
        for answer in 7, ["nowhere/0"], [None], {"sum_7_co/1": "high"}, {"logic_suspects": [{}]}, ["a\0b"], ["\ud800"]:
            with self.subTest(answer), self.assertRaisesRegex(faultline.Error, "method 'mine' failed on case 0: "):
                self.campaign.run({"mine": lambda *_: answer})

    def test_bad_methods(self):
        for methods in "best", ["joint", "joint"], {"a,b": "joint"}, {"a": 3}, 3, [None]:
            with self.subTest(methods), self.assertRaises(faultline.Error):
                self.campaign.run(methods)
