"""What a campaign draws: kinds, mixes, ranges and places, without undetected defects, and without repeats."""

import csv
import re
import shlex
from collections import Counter

from command import CPU16, TINY, CommandTest
from sharing import timeless

CPU_TEST = CPU16, "--random", 40, "--chains", 4
KINDS = {"stuck": r"/[01]", "bridge": r"~\w+:(and|or|dom)", "cell": r":rows=[01+]+", "open": r":open([01]|~\w+)?",
         "flip": r":flip"}
# Case 3, as 0.1.0 draws it.
RELEASED = {
    "--logic-defect sa0": "chain2:3:sa0 shr1_6_if0/0",
    "--chain-defect any@0.3 --logic-defect bridge": "chain2:3:hold@0.3 shr1_6_if0~shl2_15:or",
    "--chain-defect scan-bridge --logic-defect sa1": "pc_8_d~chain2:3:dom shr1_6_if0/1",
    "--chain-defect-count 2 --one-chain --logic-defect-count 2": "chain2:3:sa0 chain2:28:sa0 shr1_6_if0/0 shl1_7_if0/0",
}
SMALL = "INPUT(a)\nINPUT(b)\nOUTPUT(x)\nOUTPUT(y)\nOUTPUT(z)\nx = AND(a, b)\ny = NOT(a)\nz = OR(a, b)\n"


def kind_of(name):
    kind, = (kind for kind, ending in KINDS.items() if re.search(ending + r"(@[\d.]+)?$", name))
    return kind


class Recipes(CommandTest):
    def cases(self, n_cases, *recipe, test=CPU_TEST):
        self.faultline("campaign", *test, "--cases", n_cases, "--method", "none", "--csv", "cases.csv", *recipe)
        return list(csv.DictReader(self.read("cases.csv").splitlines()))

    def logic(self, n_cases, kinds, *recipe, **where):
        rows = self.cases(n_cases, "--chain-defect", "none", "--logic-defect", kinds, *recipe, **where)
        return [row["defects"] for row in rows]

    def chain(self, n_cases, kinds, *recipe, **where):
        rows = self.cases(n_cases, "--chain-defect", kinds, "--logic-defect", "none", *recipe, **where)
        return [row["defects"] for row in rows]

    def small(self):
        return self.write("small.bench", SMALL), "--random", 32

    def test_a_seed_keeps_the_cases_of_the_first_release(self):
        for recipe, defects in RELEASED.items():
            self.assertEqual(self.cases(4, *recipe.split())[3]["defects"], defects)

    def test_each_kind_is_drawn_and_any_draws_them_all(self):
        for kind in KINDS:
            self.assertEqual({kind_of(name) for name in self.logic(30, kind)}, {kind})
        self.assertEqual({kind_of(name) for name in self.logic(60, "any")}, set(KINDS))
        self.assertEqual({name.split(":")[2] for name in self.chain(40, "scan-cell")},
                         {"cell-sa0", "cell-sa1", "se0", "se1"})
        self.assertEqual({name.split(":")[2] for name in self.chain(30, "se1,flip@0.2,hold")},
                         {"se1", "flip@0.2", "hold"})

    def test_rows_and_branches_are_proper_subsets(self):
        rows = {name for name in self.logic(600, "cell", test=self.small())}
        self.assertEqual(Counter(name[0] for name in rows), {"x": 14, "y": 2, "z": 14})
        opens = self.logic(300, "open", test=self.small())
        self.assertEqual(Counter(cut[0] for cut in {name.split(":")[0] for name in opens}), {"a": 6, "b": 2})
        self.assertEqual({name.split(":")[1][:5] for name in opens}, {"open0", "open1", "open", "open~"})

    def test_any_leaves_out_a_kind_that_has_no_place(self):
        test = self.write("line.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(x)\nx = OR(a, b)\n"), "--random", 8
        self.assertEqual({kind_of(name) for name in self.logic(40, "any", test=test)}, {"stuck", "cell", "flip"})
        for kind in "open", "bridge":
            self.refusal("campaign", *test, "--cases", 1, "--chain-defect", "none", "--logic-defect", kind)

    def test_a_range_gives_each_defect_its_own_probability(self):
        for names in self.logic(200, "stuck@0.1-0.5"), self.chain(200, "any@0.1-0.5"):
            chances = sorted(float(name.split("@")[1]) for name in names)
            self.assertTrue(0.1 <= chances[0] < 0.12 and 0.25 < chances[100] < 0.35 and 0.48 < chances[-1] <= 0.5)

    def test_branches_join_the_gate_outputs(self):
        sites = ["x", "y", "z", "a->x", "a->y", "a->z", "b->x", "b->z"]
        self.assertEqual(set(self.logic(99, "sa1", test=self.small())), {"x/1", "y/1", "z/1"})
        self.assertEqual(set(self.logic(200, "sa1,flip", "--branches", test=self.small())),
                         {site + ending for site in sites for ending in ("/1", ":flip")})

    def test_a_fault_list_gives_the_places(self):
        listed = "--faults", self.write("list", "a->x/1\nb/0\ny/0\n")
        for kinds, names in {"stuck": {"a->x/1", "b/0", "y/0"}, "sa0": {"b/0", "y/0"},
                             "flip": {"a->x:flip", "b:flip", "y:flip"}, "cell": {"y:rows=0", "y:rows=1"}}.items():
            self.assertEqual(set(self.logic(40, kinds, *listed, test=self.small())), names)
        rows = self.cases(3, "--chain-defect", "none", "--no-repeats", *listed, test=self.small())
        self.assertEqual(sorted(row["defects"] for row in rows), ["a->x/1", "b/0", "y/0"])

    def test_every_defect_shows_once_the_undetected_are_left_out(self):
        recipe = "--chain-defect", "hold@0.001,se1", "--logic-defect", "any@0.05", "--logic-defect-count", 3
        self.assertIn("0", {row["logic_visible"] for row in self.cases(6, *recipe)})
        for row in self.cases(6, *recipe, "--detected-only"):
            defects = row["defects"].split()
            logs = [self.faultline("inject", *CPU_TEST, "--defect-seed", row["defect_seed"], "-o", "-",
                                   *(f"--defect={name}" for name in defects if name != left_out)).stdout
                    for left_out in [None, *defects]]
            self.assertEqual((row["logic_visible"], logs.count(logs[0])), ("1", 1))

    def test_a_kind_that_is_hard_to_detect_keeps_its_share(self):
        every, detected = (self.logic(40, "sa0@0.01,flip", *more) for more in ([], ["--detected-only"]))
        self.assertEqual(list(map(kind_of, every)), list(map(kind_of, detected)))
        self.assertNotEqual(every, detected)

    def test_without_repeats_each_defect_comes_once_until_none_is_left(self):
        bridges = self.logic(12, "bridge@0.1-0.9", "--no-repeats", test=self.small())
        self.assertEqual(Counter(name.split(":")[1].split("@")[0] for name in bridges), {"and": 3, "or": 3, "dom": 6})
        self.assertEqual(self.logic(5, "bridge@0.1-0.9", "--no-repeats", test=self.small()), bridges[:5])
        test = TINY, "--random", 8, "--chains", 1
        self.assertEqual(len(set(self.chain(32, "any", "--no-repeats", test=test))), 32)
        self.assertIn("only 32 of 33 cases", self.refusal("campaign", *test, "--cases", 33, "--no-repeats",
                                                          "--chain-defect", "any", "--logic-defect", "none"))
        self.assertEqual(len({row["defects"].split()[1] for row in self.cases(6, "--no-repeats", test=test)}), 6)

    def test_shards_and_replays_have_the_same_cases(self):
        job = ("campaign", *CPU_TEST, "--cases", 8, "--chain-defect", "flip@0.1-0.3,scan-cell", "--logic-defect",
               "any@0.5-1", "--faults", self.write("list", "\n".join(self.logic(200, "stuck", "--branches"))),
               "--detected-only", "--no-repeats")
        whole = self.report(*job, "--threads", 3, "--csv", "whole.csv", "--write-logs", "logs")
        for shard in range(2):
            self.faultline(*job, "--shard", f"{shard}/2", "--journal", f"{shard}.journal")
        merged = self.report(*job, "--merge", "0.journal", "1.journal", "--csv", "merged.csv")
        self.assertEqual((timeless(merged), self.read("merged.csv")), (timeless(whole), self.read("whole.csv")))
        for case in range(8):
            self.faultline(*shlex.split(self.faultline(*job, "--replay", case).stdout)[1:])
            self.assertEqual(self.read(f"case-{case}.log"), self.read(f"logs/case-{case:06}.log"))

    def test_mistakes_are_refused(self):
        self.write("list", "z/1\n")
        for words, message in {
            "--logic-defect stuck@0.5-0.1": "unknown logic defect 'stuck@0.5-0.1'",
            "--logic-defect stuck@0.1-": "rising range",
            "--logic-defect stuck,": "unknown logic defect ''",
            "--logic-defect stuck,none": "none alone",
            "--chain-defect hold,sticky": "unknown chain defect 'sticky'",
            "--chain-defect scan-cell@0.5": "takes no probability",
            "--logic-defect sa0 --faults list": "fault list has no place",
            "--logic-defect none --faults list": "that is 'none'",
            "--faults list --branches": "its own branches",
            "--logic-defect sa0@0.000001 --detected-only --random 1": "detects too few",
        }.items():
            self.assertIn(message, self.refusal("campaign", TINY, "--random", 8, "--chains", 1, "--cases", 2,
                                                *words.split()))
