"""Defects forced in Icarus Verilog on mapped designs are located from the bits that our testbench observes."""

import random
import re

from command import CommandTest, data_lines
from netlist.dft.silicon_test import LIBRARY, breakable_text, netlist_text, random_design

N_CELLS = 12
PORTS = f"input clk, se, si, input [{N_CELLS - 1}:0] a, output so, output [{N_CELLS - 1}:0] y"


def mapped_design():
    """One chain, which runs through QN while the logic reads Q."""
    lines = [f"module chip ({PORTS});"]
    for i in range(N_CELLS):
        first, second, third = (f"q{(i + step) % N_CELLS}" for step in (2, 5, 9))
        lines += [f"AOI21XL g{i} (.A({first}), .B(a[{i}]), .C({second}), .Y(m{i}));",
                  f"XOR2XL x{i} (.A(m{i}), .B(a[{(i + 1) % N_CELLS}]), .Y(d{i}));",
                  f"NAND2XL o{i} (.A(m{i}), .B({third}), .Y(y[{i}]));",
                  f"SDFFXL f{i} (.D(d{i}), .SI({f'n{i - 1}' if i else 'si'}), .SE(se), .CK(clk), .Q(q{i}), .QN(n{i}));"]
    return "\n".join([*lines, f"BUFXL out (.A(n{N_CELLS - 1}), .Y(so));", "endmodule\n"])


def callout(die):
    return [suspect for suspect in die["chain_suspects"] + die["logic_suspects"] if suspect["callout"]]


def callout_nets(die):
    return {net for suspect in callout(die) for net in suspect.get("nets", ())}


def callout_flip_flops(die):
    return {suspect.get("flip_flop") for suspect in callout(die)}


class IcarusTest(CommandTest):
    def prepare(self, text, *options):
        design = [self.write("chip.v", text), "--lib", LIBRARY, *options]
        self.faultline("atpg", *design, "--min-patterns", 60, "-o", "set.stil", "--write-faults", "set.faults")
        self.test = [*design, "--patterns", "set.stil"]
        self.faultline("sim", *self.test, "--write-patterns", "bench.v")

    def compile(self, text):
        self.tool("iverilog", "-s", "testbench", "-o", "die.vvp", "bench.v", self.write("die.v", text), LIBRARY)

    def diagnose(self, *words):
        self.tool("vvp", "-n", "die.vvp", "+observed=seen.txt", *words)
        self.faultline("compare", *self.test, "seen.txt", "-o", "die.log")
        return self.report("diagnose", *self.test, "die.log")["dies"][0]


class EditedNetlist(IcarusTest):
    def setUp(self):
        super().setUp()
        self.prepare(mapped_design())

    def with_edits(self, *edits):
        text = mapped_design()
        for old, new in edits:
            self.assertEqual(text.count(old), 1, old)
            text = text.replace(old, new)
        self.compile(text)
        return self.diagnose()

    def with_line(self, line):
        return self.with_edits(("endmodule", f"{line}\nendmodule"))

    def check_one_cell(self, die, name):
        self.assertEqual((die["verdict"], die["exact"]), ("chain", True))
        self.assertEqual([suspect["defect"] for suspect in callout(die)], [name])

    def check_net(self, die, net):
        self.assertEqual(die["verdict"], "logic", net)
        self.assertIn(net, callout_nets(die))
        self.assertLessEqual(len(callout_nets(die)), 6)

    def test_a_good_die_passes(self):
        self.assertEqual(self.with_edits()["verdict"], "pass")

    def test_a_flip_flop_that_is_stuck_as_a_whole(self):
        for i, value in (0, 1), (4, 0), (7, 1), (11, 0):
            die = self.with_line(f"initial begin force q{i} = {value}; force n{i} = {1 - value}; end")
            self.check_one_cell(die, f"chain0:{N_CELLS - 1 - i}:cell-sa{value}")

    def test_a_scan_enable_that_is_stuck_off(self):
        for i in 3, 6, 10:
            self.check_one_cell(self.with_edits((f".SE(se), .CK(clk), .Q(q{i})", f".SE(1'b0), .CK(clk), .Q(q{i})")),
                                f"f{i}/SE/0")

    def test_a_scan_enable_that_is_stuck_on(self):
        for i in 0, 6:
            die = self.with_edits((f".SE(se), .CK(clk), .Q(q{i})", f".SE(1'b1), .CK(clk), .Q(q{i})"))
            self.assertTrue(die["exact"])
            names = [name for suspect in callout(die) for name in (suspect["defect"], *suspect.get("equivalent", ()))]
            self.assertIn(f"f{i}/SE/1", names)

    def test_a_stuck_scan_path(self):
        die = self.with_line("initial force n5 = 1;")
        self.assertIn(die["verdict"], ("chain", "compound"))
        self.assertIn("f5", callout_flip_flops(die))

    def test_a_cell_that_is_shifted_past(self):
        die = self.with_edits((".SI(n6)", ".SI(~n5)"))
        self.assertIn(die["verdict"], ("chain", "compound"))
        self.assertTrue({"f5", "f6", "f7"} & callout_flip_flops(die))

    def test_a_cell_of_another_function(self):
        self.check_net(self.with_edits(("XOR2XL x3 ", "OR2XL x3 ")), "d3")
        self.check_net(self.with_edits(("AOI21XL g8 ", "MUX2XL g8 "), (".C(q1), .Y(m8)", ".S(q1), .Y(m8)")), "m8")

    def test_an_open_whose_branches_follow_different_nets(self):
        self.check_net(self.with_edits((".A(q4), .B(a[2])", ".A(a[7]), .B(a[2])"), (".C(q4)", ".C(m0)")), "q4")

    def test_a_net_that_sticks_now_and_then(self):
        die = self.with_line("always @(posedge se) if ($random % 3 == 0) force m5 = 1; else release m5;")
        self.check_net(die, "m5")

    def test_a_bridge(self):
        die = self.with_edits((".Y(m2)", ".Y(left)"), (".Y(m9)", ".Y(right)"),
                              ("endmodule", "assign m2 = left & right, m9 = left & right;\nendmodule"))
        self.check_net(die, "m2")
        self.assertIn("m9", callout_nets(die))

    def test_a_stuck_flip_flop_beside_a_wrong_cell(self):
        die = self.with_edits(("NAND2XL o6 ", "XOR2XL o6 "),
                              ("endmodule", "initial begin force q8 = 0; force n8 = 1; end\nendmodule"))
        self.assertEqual(die["verdict"], "compound")
        self.assertIn("f8", callout_flip_flops(die))
        self.assertIn("y[6]", callout_nets(die))


class AwkwardDesign(IcarusTest):
    """It has clock gates, a lock-up latch, resets, and a flip-flop outside the chains."""

    def test_stuck_pins_and_flip_flops(self):
        cells = random_design(1)
        self.prepare(netlist_text(cells), "--all-pins")
        self.compile(breakable_text(cells))
        net_at = {f"{name}/{pin}": net for _, name, pins in cells for pin, net in pins.items()}
        faults = [fault for fault, status, *_ in data_lines(self.read("set.faults"))
                  if status == "detected" and re.fullmatch(r"(g\d+/\w+|r\d/D)/[01]", fault)]
        for fault in random.Random(1).sample(faults, 16):
            self.assertIn(net_at[fault[:-2]], callout_nets(self.diagnose(f"+fault={fault}")), fault)
        for i in range(6):
            self.assertIn(f"r{i}", callout_flip_flops(self.diagnose(f"+fault=r{i}/state/{i % 2}")))
