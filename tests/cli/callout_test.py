"""How a campaign judges callouts, positions and probabilities: answers that are worked by hand, and some that cheat."""

import csv
import json

from command import CommandTest

# a/0, q0/0 and x/0 are equivalent. Nothing shows dead/0.
DESIGN = """
INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(x)\nOUTPUT(y)\nOUTPUT(u)\nOUTPUT(v)\nOUTPUT(w)\nOUTPUT(dead)
x = AND(a, q0)\ny = XOR(b, q1)\nu = XOR(b, q2)\nv = XOR(b, q3)\nw = XOR(b, q4)\ndead = XOR(c, c)
""" + "".join(f"q{i} = DFF({'xy'[i % 2]})\n" for i in range(20))
CELLS = [f"chain0:{cell}:sa0" for cell in range(20)]
CHAIN_ALONE = "--logic-defect", "none"


def suspect(defect, rank=1, *equivalent, **belief):
    return {"defect": defect, "rank": rank, "equivalent": equivalent, **belief}


class Callouts(CommandTest):
    def job(self, *recipe, **die):
        self.write("answer.json", json.dumps({"dies": [die]}))
        return ("campaign", self.write("chip.bench", DESIGN), "--random", 64, "--chains", 1, "--cases", 1, "--method",
                "none", "--external", "m=cat answer.json; :", *recipe)

    def judge(self, *recipe, **die):
        return self.report(*self.job(*recipe, **die), "--csv", "cases.csv")["methods"]["m"]

    def row(self):
        return next(csv.DictReader(self.read("cases.csv").splitlines()))

    def drawn(self, *recipe):
        return self.report(*self.job(*recipe), "--replay", 0)["defects"]

    def stuck(self, *faults):
        """The recipe of a die that has just these."""
        self.write("list", "\n".join(faults))
        return "--chain-defect", "none", "--faults", "list", "--logic-defect-count", len(faults)

    def test_a_whole_chain_at_rank_1_is_a_hit_but_scores_badly(self):
        as_one = [suspect(CELLS[0], 1, *CELLS[1:], callout=True)]
        for suspects in [suspect(cell) for cell in CELLS], as_one:
            figures = self.judge(*CHAIN_ALONE, chain_suspects=suspects)
            self.assertEqual([figures[key] for key in ("chain_hit_rate", "chain_callout_rate", "mean_callout_cells",
                                                       "chain_single_rate")], [100, 100, 20, 0])
            self.assertEqual(figures["chain_top_rates"], {"1": 0, "3": 0, "5": 0, "10": 0})
            self.assertAlmostEqual(figures["chain_mean_reciprocal_rank"], 1 / 10.5, 5)

    def test_a_cell_is_located_by_any_type_and_counts_once(self):
        right, = self.drawn(*CHAIN_ALONE)
        figures = self.judge(*CHAIN_ALONE, chain_suspects=[suspect(right.replace("sa0", t)) for t in ("hold", "se1")])
        self.assertEqual([figures[key] for key in ("chain_hit_rate", "chain_callout_rate", "mean_callout_cells",
                                                   "chain_single_rate", "chain_mean_reciprocal_rank")],
                         [0, 100, 1, 100, 1])
        self.assertEqual((figures["logic_callout_rate"], figures["good_chain_blame_rate"]), (None, None))

    def test_the_nets_of_a_suspect_come_from_its_names(self):
        for suspects, located, n_nets, single in [
            ([suspect("x/0", 1, "a/0", "q0/0")], 1, 3, 1),
            ([suspect("a/0"), suspect("x/0"), suspect("q0/0")], 1, 3, 1),
            ([suspect("x/0", 1, "y/0", "u/1")], 1, 3, 0),
            ([suspect("a/0")], 0, 1, 0),
            ([suspect("y/0", nets=["x"])], 0, 1, 0),
            ([suspect("x->q2/1@0.3"), suspect("x:flip"), suspect("x:rows=11"), suspect("x->q2:open~y")], 1, 1, 1),
            ([suspect("y->q1:open~x")], 0, 1, 0),
            ([suspect("y~x:and")], 1, 2, 1),
            ([suspect("y~x:and", 1, "x~y:or")], 1, 2, 1),
            ([suspect("y~x:and", 1, "x~u:and", "x~v:and")], 1, 1, 1),
            ([suspect("y~x:and", 1, "y~u:and")], 0, 1, 0),
            ([suspect("y~x:and", 1, "u~v:and")], 1, 4, 0),
            ([suspect("chain0:3~x:and")], 1, 1, 1),
            ([], 0, 0, 0),
        ]:
            with self.subTest(suspects):
                figures, row = self.judge(*self.stuck("x/0"), logic_suspects=suspects), self.row()
                self.assertEqual([figures["logic_callout_rate"], figures["mean_callout_nets"],
                                  figures["logic_single_rate"]], [100 * located, n_nets, 100 * single])
                self.assertEqual([int(row[f"m.{key}"]) for key in ("logic_located", "callout_nets", "logic_single")],
                                 [located, n_nets, single])

    def test_either_net_locates_a_bridge(self):
        recipe = "--chain-defect", "none", "--logic-defect", "bridge"
        nets = self.drawn(*recipe)[0].split(":")[0].split("~")
        for net in [*nets, "a"]:
            figures = self.judge(*recipe, logic_suspects=[suspect(f"{net}/1")])
            self.assertEqual(figures["logic_callout_rate"], 100 * (net in nets))

    def test_the_callout_is_rank_1_unless_it_is_stated(self):
        for first, second, located, n_nets in [({}, {}, 0, 1), ({"group": 1}, {"probability": 40}, 0, 1),
                                               ({}, {"callout": True}, 100, 1), ({"callout": False}, {}, 0, 0),
                                               ({"callout": True}, {"callout": True}, 100, 2)]:
            figures = self.judge(*self.stuck("x/0"),
                                 logic_suspects=[suspect("y/0", 1, **first), suspect("x/0", 2, **second)])
            self.assertEqual((figures["logic_callout_rate"], figures["mean_callout_nets"]), (located, n_nets))

    def test_a_tie_counts_at_its_expected_position(self):
        for ranks, position in [({"x/0": 1, "y/0": 2}, 1), ({"x/0": 1, "y/0": 1}, 1.5),
                                ({"y/0": 1, "y/1": 2, "x/0": 9}, 2), ({"y/0": 1, "u/0": 2, "x/0": 2, "v/0": 2}, 3),
                                ({"y/0": 1, "u/0": 1, "v/0": 1, "w/0": 2, "x/0": 2}, 4.5),
                                ({"y/0": 1, "x/0": 1, "x~u:and": 1}, 4 / 3), ({"a/0": 1, "y/0": 2, "x/0": 3}, 2)]:
            with self.subTest(ranks):
                figures = self.judge(*self.stuck("x/0"), logic_suspects=[suspect(*item) for item in ranks.items()])
                self.assertAlmostEqual(figures["logic_mean_reciprocal_rank"], 1 / position, 5)
                self.assertAlmostEqual(float(self.row()["m.logic_reciprocal_rank"]), 1 / position, 5)
                self.assertEqual(figures["logic_top_rates"], {str(k): 100 * (position <= k) for k in (1, 3, 5, 10)})

    def test_visible_defects_count_one_by_one(self):
        figures = self.judge(*self.stuck("x/0", "dead/0", "u/1", "v/0", "w/0"), logic_suspects=[
            suspect("x/0"), suspect("dead/0"), suspect("u/1"), suspect("y/0", 2), suspect("v/0", 3)])
        self.assertEqual((figures["logic_callout_rate"], figures["logic_callout_rate_visible"]), (0, 50))
        self.assertEqual(figures["logic_mean_reciprocal_rank"], (1 + 1 + 1 / 2 + 0) / 4)
        self.assertEqual((self.row()["m.visible_defects"], self.row()["m.visible_located"]), ("4", "2"))

    def test_a_good_chain_is_blamed_by_the_callout_or_the_verdict(self):
        for die, rate in [({"chain_suspects": [suspect(CELLS[3])]}, 100),
                          ({"chain_suspects": [suspect(CELLS[3], callout=False)], "verdict": "logic"}, 0),
                          ({"chain_suspects": [], "verdict": "chain"}, 100),
                          ({"chain_suspects": [], "verdict": "compound"}, 100)]:
            self.assertEqual(self.judge(*self.stuck("x/0"), **die)["good_chain_blame_rate"], rate)
            self.assertEqual(int(self.row()["m.chain_blamed"]), rate / 100)

    def test_probabilities_fall_into_ten_bins(self):
        stated = {"x/0": 100, "y/0": 90, "x/1": 10, "u/0": 9, "v/0": 0, "w/0": None}
        die = {"logic_suspects": [suspect(name, probability=p) for name, p in stated.items()]}
        bins = self.judge(*self.stuck("x/0"), **die)["calibration"]
        self.assertEqual([(b["from"], b["to"]) for b in bins], [(low, low + 10) for low in range(0, 100, 10)])
        self.assertEqual([(b["suspects"], b["mean_probability"], b["right_rate"]) for b in bins],
                         [(2, 4.5, 0), (1, 10, 100), *[(0, None, None)] * 7, (2, 95, 50)])
        text = self.faultline(*self.job(*self.stuck("x/0"), **die), "--html", "page.html").stdout
        self.assertRegex(text, r"90-100% +2 +95.00% +50.00%")
        self.assertEqual(self.read("page.html").count(" right, at "), 3)
        self.assertIn("1 of 2 right, at 95.00%", self.read("page.html"))

    def test_a_wrong_belief_is_refused(self):
        for belief, cause in [({"probability": 101}, "from 0 to 100"), ({"probability": -1}, "from 0 to 100"),
                              ({"probability": "high"}, "not a number"), ({"group": 0}, "'group'"),
                              ({"callout": 1}, "neither true nor false")]:
            self.assertIn(cause, self.refusal(*self.job(logic_suspects=[suspect("x/0", **belief)])))

    def test_the_slowest_case_is_the_one_that_the_journal_shows(self):
        seconds = self.report("campaign", self.write("chip.bench", DESIGN), "--random", 64, "--chains", 1, "--cases", 9,
                              "--journal", "journal")["methods"]["joint"]["seconds"]
        entries = sorted(map(json.loads, self.read("journal").splitlines()[1:]), key=lambda entry: entry["unit"])
        wall, cpu = ([entry["result"]["methods"][0][key] for entry in entries] for key in ("wall_ns", "cpu_ns"))
        self.assertAlmostEqual(seconds["slowest"], max(wall) / 1e9, 5)
        self.assertAlmostEqual(seconds["cpu_slowest"], max(cpu) / 1e9, 5)
        self.assertEqual(seconds["slowest_case"], cpu.index(max(cpu)))
