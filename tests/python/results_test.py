"""The package gives what the command gives."""

import gzip
import warnings

import numpy as np

import faultline
from command import CPU16, TINY, data_lines
from design import GENERIC
from parity import ParityTest, options

TEST = (CPU16, "--random", 70, "--chains", 4)
DESIGN = """`include "inner.v"
module top(a, b, c, ck, y, z); input a, b, c, ck; output y, z;
  inner i(n, a, b); BOX box(.o(x), .i(c)); DFF r(.Q(q), .D(n), .CK(ck)); extra e(z, q, x);
`ifdef INVERT
  nand(y, q, c);
`else
  buf(y, q);
`endif
endmodule
module other(a, y); input a; output y; not(y, a); endmodule
"""


def letters(array):
    return ["".join("01X"[bit] for bit in row) for row in array]


class Netlists(ParityTest):
    def test_each_option_is_passed_on(self):
        self.write("inner.v", "module inner(y, a, b); input a, b; output y; xor(y, a, b); endmodule")
        files = {"top.v": DESIGN, "extra.v": "module extra(y, a, b); input a, b; output y; or(y, a, b); endmodule",
                 "lib.v": "module DFF(Q, D, CK); output Q; reg Q; input D, CK; always @(posedge CK) Q <= D; endmodule"}
        path, extra, lib = (self.folder / self.write(*file) for file in files.items())
        needed = dict(top="top", sources=[extra], libs=[lib], black_boxes=["B*"])
        seen = set()
        for more in ({}, dict(defines=["INVERT"]), dict(constraints=["a=1"]), dict(masks=["y"]), dict(all_pins=True),
                     dict(x_masks=["n"]), dict(captures=2), dict(fault_model="transition"), dict(sequential=True),
                     dict(fault_model="transition", change_inputs=True), dict(sequential=True, start="0")):
            with self.subTest(more), warnings.catch_warnings():
                warnings.simplefilter("ignore", faultline.InputWarning)
                netlist = faultline.Netlist(path, **needed, **more)
                result = netlist.grade(netlist.random(5))
                self.assert_reports(result, "sim", path, "--random", 5, *options(needed | more))
                seen.add(str((result.faults, result.curve, netlist.stimulus_names)))
        self.assertEqual(len(seen), 11)

    def test_arrays_cannot_change_a_pad_after_the_launch(self):
        path = self.folder / self.write("pad.v", """module m (input clk, a, inout pad);
            DFFXL f (pad, clk, q); TBUFXL t (.A(q), .OE(a), .Y(pad)); endmodule""")
        netlist = faultline.Netlist(path, libs=[GENERIC], fault_model="transition", change_inputs=True)
        stimuli = np.zeros((2, len(netlist.stimulus_names)), np.uint8)
        stimuli[1, netlist.stimulus_names.index("a")] = 1
        self.assertEqual(len(faultline.Patterns(netlist, stimuli)), 2)
        stimuli[1, netlist.stimulus_names.index("pad:in")] = 1
        with self.assertRaisesRegex(faultline.Error, "pattern 1 changes the pad 'pad"):
            faultline.Patterns(netlist, stimuli)

    def test_info(self):
        for scan in {}, dict(chains=4, channels=2), dict(chains=8, input_channels=2):
            self.assert_reports(faultline.Netlist(CPU16).info(**scan), "info", CPU16, *options(scan))

    def test_an_error_has_its_place(self):
        path = self.folder / self.write("bad.bench", "INPUT(a)\nOUTPUT(y)\ny = FOO(a)\n")
        with self.assertRaises(faultline.Error) as caught:
            faultline.Netlist(path)
        self.assertEqual((caught.exception.file, caught.exception.line), (str(path), 3))
        self.assertEqual(f"{caught.exception}\n", self.refusal("info", path).replace(" error:", ""))

    def test_a_warning_blames_the_caller(self):
        path = self.folder / self.write("open.bench", "INPUT(a)\nOUTPUT(y)\ny = AND(a, b)\n")
        with self.assertWarnsRegex(faultline.InputWarning, "open.bench:3: .*'b'") as caught:
            faultline.Netlist(path)
        self.assertEqual(caught.filename, __file__)

    def test_a_transition_test_that_can_launch_nothing_draws_a_warning(self):
        path = self.folder / self.write("a.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n")
        with self.assertWarnsRegex(faultline.InputWarning, "give change_inputs"):
            faultline.Netlist(path, fault_model="transition")

    def test_a_pattern_file_settles_the_captures(self):
        self.faultline("sim", TINY, "--random", 9, "--captures", 3, "--write-patterns", "p")
        netlist = faultline.Netlist(TINY, patterns=self.folder / "p")
        self.assert_reports(netlist.grade(netlist.patterns), "sim", TINY, "--patterns", "p")


class Simulation(ParityTest):
    def setUp(self):
        super().setUp()
        self.netlist = faultline.Netlist(CPU16)

    def test_random_patterns_and_their_responses(self):
        for mode in {}, dict(sequential=True, start="0"):
            self.faultline("sim", CPU16, "--random", 70, "--seed", 5, "--write-patterns", "p", *options(mode))
            lines = [line for line in data_lines(self.read("p")) if set(line[0]) <= set("01")]
            netlist = faultline.Netlist(CPU16, **mode)
            stimuli = np.array(netlist.random(70, seed=5))
            responses = netlist.simulate(stimuli)
            self.assertEqual((stimuli.dtype, responses.dtype), (np.uint8, np.uint8))
            self.assertEqual([list(pair) for pair in zip(letters(stimuli), letters(responses))], lines)

    def test_x_is_2(self):
        netlist = faultline.Netlist(self.folder / self.write("a.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)"))
        self.assertEqual(netlist.simulate([[0, 2], [1, 2], [1, 1]]).tolist(), [[0], [2], [1]])

    def test_fault_simulation(self):
        for keywords in (dict(drop=False), dict(resolution=True, chains=4), dict(chains=4, channels=1),
                         dict(chains=8, input_channels=2)):
            result = self.netlist.grade(self.netlist.random(70), **keywords)
            self.assert_reports(result, "sim", CPU16, "--random", 70, "--write-faults", "f", *options(keywords))
            result.fault_list.write(self.folder / "ours")
            self.assertEqual(self.read("ours"), self.read("f"))
            self.assertEqual(result.fault_list.detected.sum(), result.faults.detected)

    def test_launch_on_shift(self):
        netlist = faultline.Netlist(CPU16, fault_model="transition", launch="shift")
        self.assert_reports(netlist.grade(netlist.random(70), chains=4), "sim", *TEST, "--fault-model", "transition",
                            "--launch", "shift")

    def test_the_dictionary_agrees_with_fault_simulation(self):
        for scan in {}, dict(chains=4, channels=1), dict(chains=8, input_channels=2):
            patterns = self.netlist.random(70)
            names, table = self.netlist.dictionary(patterns, **scan)
            faults = self.netlist.grade(patterns, drop=False, **scan).fault_list
            self.assertEqual((names, table.dtype), (faults.names, bool))
            self.assertEqual(table.sum(axis=1).tolist(), faults.detections.tolist())
            self.assertEqual(np.where(table.any(axis=1), table.argmax(axis=1), -1).tolist(),
                             faults.first_pattern.tolist())

    def test_classes(self):
        netlist = faultline.Netlist(self.folder / self.write("a.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = OR(a, b)"))
        self.assertCountEqual(map(sorted, netlist.faults().equivalence_classes()),
                              [["a/1", "b/1", "y/1"], ["a/0"], ["b/0"], ["y/0"]])
        faults = netlist.grade([[1, 0]], resolution=True).fault_list
        self.assertEqual([name for name, n in zip(faults, faults.response_classes) if n == 1], ["a/0", "y/0"])

    def test_chosen_faults(self):
        names = self.netlist.faults().names[100:110]
        self.write("f", "\n".join(names))
        for faults in names, self.folder / "f", self.netlist.faults(iter(names)):
            self.assert_reports(self.netlist.grade(self.netlist.random(9), faults=faults), "sim", CPU16, "--random", 9,
                                "--faults", "f")
        self.assertRaisesRegex(faultline.Error, "^faults: .*nowhere", self.netlist.faults, ["nowhere/0"])

    def test_pattern_files(self):
        for name in "p.pat", "p.stil":
            self.faultline("sim", *TEST, "--write-patterns", name)
            self.netlist.random(70).write(self.folder / "ours.gz", chains=4, format=name[2:].replace("pat", "plain"))
            self.assertEqual(gzip.decompress((self.folder / "ours.gz").read_bytes()).decode(), self.read(name))
        self.assert_reports(self.netlist.grade(self.folder / "p.pat"), "sim", CPU16, "--patterns", "p.pat")

    def test_patterns_that_a_good_chip_can_fail_draw_a_warning(self):
        text = """module m (input clk, tck, se, a, si, output so);
            SDFFXL first (a, si, se, tck, q, ); SDFFXL last (a, q, se, clk, so, ); endmodule"""
        with self.assertWarns(faultline.InputWarning):
            netlist = faultline.Netlist(self.folder / self.write("m.v", text), libs=[GENERIC])
        with self.assertWarnsRegex(faultline.InputWarning, "fail or harm a good chip: 'last' .*lock-up"):
            netlist.random(5).write(self.folder / "p.stil")

    def test_expected_responses_are_checked(self):
        stimuli = self.netlist.random(9).stimuli
        responses = self.netlist.simulate(stimuli)
        responses[4, 2] ^= 1
        with self.assertWarnsRegex(faultline.InputWarning, "differs from 1 of the expected"):
            wrong, = self.netlist.grade(faultline.Patterns(self.netlist, stimuli, responses)).first_mismatches
        self.assertEqual((wrong.pattern, wrong.pin), (4, self.netlist.response_names[2]))

    def test_test_generation(self):
        self.faultline("sim", CPU16, "--random", 5, "--write-patterns", "given")
        for given, keywords in ((None, dict(effort=1, fill="X", seed=3, max_patterns=20)),
                                ("given", dict(effort=1, n_detect=2, min_patterns=200)),
                                (None, dict(effort=1, diagnostic=True, chains=4)),
                                (None, dict(effort=1, chains=16, input_channels=1))):
            result = self.netlist.atpg(given and self.folder / given, **keywords)
            self.assert_reports(result, "atpg", CPU16, "-o", "p", "--write-faults", "f", *options(keywords),
                                *(["--patterns", given] if given else []))
            result.stimuli.write(self.folder / "ours", chains=keywords.get("chains"))
            self.assertEqual(self.read("ours"), self.read("p"))
            self.assertEqual(list(zip(result.fault_list, result.fault_list.status)),
                             [(line[0], line[1]) for line in data_lines(self.read("f"))])
        self.assert_reports(self.netlist.grade(self.folder / "p"), "sim", CPU16, "--patterns", "p")
        self.assertRaisesRegex(faultline.Error, "made for chains=16", self.netlist.grade, result.stimuli, chains=4)

    def test_a_top_up_for_errors_that_cancel_in_the_compactor(self):
        path = self.folder / self.write("a.bench", "INPUT(a)\nOUTPUT(y)\ny = AND(p, q)\np = DFF(a)\nq = DFF(a)")
        result = faultline.Netlist(path).atpg(chains=2, channels=1, top_up=True)
        self.assert_reports(result, "atpg", path, "--chains", 2, "--channels", 1, "-o", "p", "--top-up", "more")
        self.assertEqual(dict(zip(result.fault_list, result.fault_list.status))["a/0"], "not-encodable")
        result.top_up_stimuli.write(self.folder / "ours")
        self.assertEqual(self.read("ours"), self.read("more"))

    def test_stumps(self):
        keywords = dict(chains=4, seed=3, misr_width=4, prpg_width=40, prpg_feedback="xnor", aliasing=True, drop=False,
                        defects=["chain1:3:sa0@0.5"], mask_cells=[self.netlist.response_names[0]])
        result = self.netlist.stumps(300, **keywords)
        self.assert_reports(result, "bist", "run", CPU16, "--pattern-count", 300, "--write-hardware", "h.v",
                            "--write-patterns", "p", *options(keywords))
        result.write_hardware(self.folder / "ours.v")
        self.assertEqual(self.read("ours.v"), self.read("h.v"))
        self.assertEqual(result.stimuli.stimuli.tolist(), self.netlist.read_patterns(self.folder / "p")[:].tolist())

    def test_stumps_with_unknowns(self):
        netlist = faultline.Netlist(CPU16, x_masks=["sum_7_co"])
        self.assert_reports(netlist.stumps(99, chains=4, mask_unknowns=True), "bist", "run", CPU16, "--chains", 4,
                            "--pattern-count", 99, "--x-mask", "sum_7_co", "--mask-unknowns")
        self.assertIsNone(netlist.stumps(99, chains=4).signature)
        self.assertRaisesRegex(faultline.Error, "needs a signature", netlist.stumps, 99, chains=4, aliasing=True)


class Diagnosis(ParityTest):
    DEFECTS = ["chain1:7:sa0", "sum_7_co/1"]

    def setUp(self):
        super().setUp()
        self.netlist = faultline.Netlist(CPU16)
        self.tester = faultline.Tester(self.netlist, self.netlist.random(70).stimuli, chains=4)

    def test_each_method_reports_the_same_die(self):
        self.faultline("inject", *TEST, *options({"defects": self.DEFECTS}), "-o", "die.log")
        self.assertEqual(str(self.tester.inject(self.DEFECTS)), self.read("die.log"))
        log = self.tester.read_log(self.folder / "die.log")
        for keywords in ({}, dict(runners_up=0, without_model="stuck-at"), dict(method="chain-only"),
                         dict(method="partition", trace_first="union", iterate=True)):
            words = "diagnose", *TEST, *options(keywords), self.folder / "die.log"
            die = self.tester.diagnose(log, **keywords)
            self.assertEqual(die.to_dict(), self.report(*words)["dies"][0])
            self.assertEqual(dict(die), die.to_dict())
            self.assertIn(str(die), self.faultline(*words).stdout)
        self.assertEqual(self.tester.diagnose(log).chain_suspects[0].defect, self.DEFECTS[0])

    def test_other_testers_and_injections(self):
        keywords = dict(defect_seed=9, fail_limit=40, flush=False)
        for scan in dict(chains=4, channels=2), dict(chains=8, input_channels=2):
            report = self.report("inject", CPU16, "--random", 70, *options(scan | keywords), "-o", "die.log",
                                 "--defect", "chain1:7:sa0@0.5")
            log = faultline.Tester(self.netlist, self.netlist.random(70), **scan).inject("chain1:7:sa0@0.5", **keywords)
            self.assertEqual((str(log), log.failures), (self.read("die.log"), report["failures"]))

    def test_a_log_as_arrays(self):
        tester, log = self.tester, self.tester.inject(self.DEFECTS)
        lines = {tuple(line[1:4]) for line in data_lines(str(log)) if line[0] == "scan" and line[2][:5] == "chain"}
        cells = [(pattern, tester.points[point]) for pattern, point in np.argwhere(log.fails)]
        self.assertEqual(lines, {(str(p), f"chain{at[0]}", str(at[1])) for p, at in cells if isinstance(at, tuple)})
        self.assertEqual(log.fails.sum(), log.failures.scan_bits)
        self.assertEqual(log.bits["in_flush"].sum(), log.failures.flush_bits)
        self.assertEqual(((log.observed != tester.expected) == log.fails).all(), True)
        self.assertEqual(tester.compare(log.observed, log.observed_flush), log)
        self.assertNotEqual(tester.compare(log.observed), log)
        self.assertEqual(tester.diagnose(tester.compare(tester.expected, tester.expected_flush)).verdict, "pass")

    def test_a_file_of_several_dies(self):
        output = self.netlist.response_names[0]
        path = self.folder / self.write("lot.csv", f"die,pattern,pin\nA,3,{output}\nB,4,{output}\n")
        dies = [self.tester.diagnose(log).to_dict() for log in self.tester.read_logs(path)]
        self.assertEqual(dies, self.report("diagnose", *TEST, path)["dies"])
        self.assertRaisesRegex(faultline.Error, "2 dies", self.tester.read_log, path)

    def test_the_nodes_of_a_defect(self):
        graph = self.netlist.graph
        self.assertEqual([self.tester.nodes(defect) for defect in self.DEFECTS], [[], [graph.node("sum_7_co")]])
