"""sim --resolution and atpg --diagnostic. diagnostic_test.c holds their classes to slow references."""

import collections

from command import CPU16, ROOT, TINY, CommandTest, data_lines

AND_GATE = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n"
TWO_OUTPUTS = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = NOT(a)\nz = NOT(b)\n"
# With one channel, a fault on a that flips both cells cancels itself.
TWIN_CELLS = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\np = DFF(a)\nq = DFF(a)\ny = AND(p, q, b)\n"
CHIP = """module m (input cka, ckb, se, si, sj, a, output so, so2, y);
SDFFXL f0 (d0, si, se, cka, q0, n0);
SDFFXL f1 (d1, n0, se, cka, q1, );
SDFFXL f2 (bus, q1, se, cka, so, );
SDFFNXL f3 (d3, sj, se, ckb, q3, );
SDFFXL f4 (d4, q3, se, ckb, so2, );
TBUFXL t0 (a, q0, bus); TBUFXL t1 (so2, q1, bus);
XOR2XL g0 (a, q1, d0); NAND2XL g1 (q0, so2, d1); NOR2XL g2 (so2, a, d3);
AOI21XL g3 (q3, a, so, d4); AND2XL g4 (d1, d4, y);
endmodule
"""


class ResolutionTest(CommandTest):
    def sim(self, netlist, *args):
        return self.report("sim", netlist, "--write-classes", "classes.txt", *args)["resolution"]

    def atpg(self, netlist, *args):
        return self.report("atpg", netlist, "--diagnostic", "-o", "out.pat", "--write-classes", "made.txt", *args)

    def rows(self, name="classes.txt"):
        return {defect: rest for defect, *rest in data_lines(self.read(name))}

    def classes(self, name="classes.txt"):
        members = collections.defaultdict(set)
        for defect, (number, *_) in self.rows(name).items():
            members[number].add(defect)
        return members


class Resolution(ResolutionTest):
    def test_one_pattern_leaves_two_collapsed_faults_together(self):
        found = self.sim(self.write("and.bench", AND_GATE), "--patterns", self.write("p.pat", "01\n"))
        self.assertEqual(found, {"faults": {"members": 2, "classes": 1, "alone": 0, "largest": 2, "mean_size": 2,
                                            "with_x": 0, "undetected": 2, "by_flush": 0,
                                            "sizes": [{"size": 2, "classes": 1}]}})
        self.assertEqual(self.classes(), {"1": {"a/1", "y/1"}, "-": {"a/0", "b/0", "y/0", "b/1"}})
        self.assertEqual(self.rows()["a/1"], ["1", "2", "unproved"])
        self.assertEqual(self.rows()["b/1"], ["-", "-", "undetected"])

    def test_faults_that_fail_the_same_pattern_differ_by_their_outputs(self):
        found = self.sim(self.write("two.bench", TWO_OUTPUTS), "--patterns", self.write("p.pat", "00\n"))
        self.assertEqual(found["faults"]["sizes"], [{"size": 1, "classes": 2}])

    def test_a_bit_that_the_program_masks_tells_nothing(self):
        netlist = self.write("and.bench", AND_GATE)
        self.faultline("sim", netlist, "--patterns", self.write("p.pat", "01\n10\n"), "--write-patterns", "p.stil")
        self.assertEqual(self.sim(netlist, "--patterns", "p.stil")["faults"]["classes"], 3)
        before, last, after = self.read("p.stil").rpartition("=L")
        self.assertTrue(last)
        self.sim(netlist, "--patterns", self.write("masked.stil", before + "=X" + after))
        self.assertEqual(self.classes()["1"], {"a/1", "y/1"})

    def test_an_x_passes_and_is_marked(self):
        found = self.sim(self.write("and.bench", AND_GATE), "--patterns", self.write("p.pat", "0X\n01\n"))
        self.assertEqual(found["faults"]["with_x"], 1)
        self.assertEqual([self.rows()[fault][1:] for fault in ("a/1", "y/1")], [["1", "alone", "x"], ["1", "alone"]])

    def test_a_compactor_hides_a_fault(self):
        test = [self.write("twins.bench", TWIN_CELLS), "--random", 200, "--chains", 2]
        self.sim(*test)
        self.assertEqual(self.rows()["a/0"][1:], ["1", "alone"])
        self.sim(*test, "--channels", 1)
        self.assertEqual(self.rows()["a/0"], ["-", "-", "undetected"])

    def test_text_and_page(self):
        test = ["sim", TINY, "--random", 20, "--chains", 2]
        self.assertNotIn("resolution", self.report(*test))
        found = self.report(*test, "--resolution")["resolution"]
        text = self.faultline(*test, "--resolution", "--html", "page.html").stdout
        for label, counts in ("collapsed faults", found["faults"]), ("stuck cells", found["cells"]):
            figures = " +".join(str(counts[key]) for key in ("members", "classes", "alone", "largest"))
            self.assertRegex(text, f"{label} +{figures} +{counts['mean_size']:.2f}\n")
        self.assertEqual(self.read("page.html").count("Resolution: the "), 2)

    def test_refusals(self):
        self.assertIn("--sequential", self.refusal("sim", TINY, "--random", 1, "--resolution", "--sequential"))
        self.assertIn("give --chains", self.refusal("sim", TINY, "--random", 1, "--resolution", "--channels", 1))
        self.assertIn("needs --diagnostic", self.refusal("atpg", TINY, "-o", "out.pat", "--write-classes", "c.txt"))
        self.assertIn("filled with X", self.refusal("atpg", TINY, "-o", "out.pat", "--diagnostic", "--fill", "x"))
        self.assertEqual(self.files(), [])


class Diagnostic(ResolutionTest):
    def test_streams_for_a_codec_keep_their_classes(self):
        made = self.atpg(CPU16, "--chains", 8, "--input-channels", 2, "--effort", 1)["resolution"]
        found = self.sim(CPU16, "--patterns", "out.pat")
        self.assertEqual(found["faults"]["sizes"], made["faults"]["sizes"])
        self.assertEqual(self.classes(), self.classes("made.txt"))
        self.assertLessEqual(found["faults"]["largest"], 2)

    def test_a_set_extends_the_ordinary_one_and_sim_finds_its_classes(self):
        scan = ["--chains", 4, "--channels", 2]
        self.faultline("atpg", CPU16, "--effort", 1, *scan, "--no-plain-run", "-o", "plain.pat")
        made = self.atpg(CPU16, "--effort", 1, *scan, "--threads", 1)
        plain, patterns = data_lines(self.read("plain.pat")), data_lines(self.read("out.pat"))
        self.assertEqual(patterns[:len(plain)], plain)
        self.assertEqual(made["diagnostic"]["patterns_added"], len(patterns) - len(plain))

        before = self.sim(CPU16, "--patterns", "plain.pat", *scan)
        after = self.sim(CPU16, "--patterns", "out.pat", *scan)
        self.assertEqual(self.classes(), self.classes("made.txt"))
        self.assertGreater(after["faults"]["classes"], before["faults"]["classes"])
        for kind in "faults", "cells":
            self.assertEqual(made["resolution"][kind], {**after[kind], "unproved": 0})
            self.assertLessEqual(made["diagnostic"]["before"][kind].items(), before[kind].items())
        self.assertEqual({row[2] for row in self.rows("made.txt").values()}, {"alone", "proved", "untestable"})

        self.atpg(CPU16, "--effort", 1, *scan, "--threads", 3)
        self.assertEqual(data_lines(self.read("out.pat")), patterns)

        limited = self.atpg(CPU16, "--effort", 1, *scan, "--max-patterns", len(plain) + 1)
        self.assertEqual(limited["patterns"], len(plain) + 1)
        self.assertGreater(limited["resolution"]["faults"]["unproved"], 0)

    def test_a_pair_that_is_given_up_is_not_called_proved(self):
        done = self.faultline("atpg", CPU16, "--effort", 1, "--diagnostic", "--max-conflicts", 1, "-o", "out.pat",
                              "--write-classes", "classes.txt")
        self.assertRegex(done.stderr, r"gave up telling \d+ pairs apart")
        self.assertIn("give --chains", done.stderr)
        self.assertIn("Classes that a further pattern may split", done.stdout)
        self.assertIn("unproved", {row[2] for row in self.rows().values()})

    def test_own_chains_with_clocks_and_a_bus(self):
        chip = [self.write("m.v", CHIP), "--lib", ROOT / "tests/netlist/cells/generic.v"]
        for model in [], ["--fault-model", "transition"]:
            with self.subTest(model):
                done = self.faultline("atpg", *chip, *model, "--diagnostic", "-o", "out.pat",
                                      "--write-classes", "made.txt")
                self.assertNotIn("unsafe", done.stderr)
                self.assertIn("It is proved", done.stdout)
                made = self.sim(*chip, *model, "--patterns", "out.pat")
                self.assertEqual(self.classes(), self.classes("made.txt"))
                self.assertEqual(bool(made["faults"]["by_flush"]), not model)
                self.assertEqual(made["cells"]["members"], 14)
                self.sim(*chip, *model, "--random", 5000, "--write-patterns", "safe.pat")
                at_random = self.rows()
                for members in self.classes("made.txt").values():
                    self.assertEqual(len({at_random[defect][0] for defect in members}), 1, members)
