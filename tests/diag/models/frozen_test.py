"""Stuck clocks and resets of scan cells, forced in Icarus Verilog on dies that power up with random values."""

import random

from command import data_lines
from design import GENERIC
from netlist.dft.skew_test import Chip, ChipTest

FLIP_FLOP = """module flip_flop (output reg q, input d, clock, reset_n);
  always @(posedge clock or negedge reset_n) q <= reset_n ? d : 0;
endmodule
"""


class TreeChip(Chip):
    """Two chains of eight cells. Trees of clocks and resets serve a few cells each, in one chain or in both."""

    def __init__(self, seed, n_clocks, is_wild):
        self.rng, self.rests, self.has_bus = random.Random(seed), {"ck0": False}, False
        self.cells, self.inputs, self.outputs = [], ["ck0", "se", "rst_n", "a", "b", "si0", "si1"], []
        nets = ["a", "b", *(f"q{i}" for i in range(16))]
        near = self.cell("BUFXL", A="ck0", Y="near")
        far = self.cell("INVX1", A=self.cell("INVX1", A="ck0"), Y="far")
        gated = self.cell("CLKGATEXL", CK="ck0", E=self.logic(nets), SE="se", GCK="gated")
        reset = self.cell("BUFXL", A="rst_n", Y="reset")
        clocks = {2: near, 3: near, 4: near, 5: far, 10: far, 14: far, 11: gated, 12: gated, 13: gated}
        resets = {0: "rst_n", 6: reset, 9: reset, 15: "rst_n"}
        for i in range(16):
            pins = {"D": self.cell("XOR2XL", A=self.logic(nets), B=f"q{(i + 5) % 16}"), "SE": "se", "Q": f"q{i}",
                    "SI": f"q{i - 1}" if i % 8 else f"si{i // 8}", "CK": clocks.get(i, "ck0")}
            self.cell("SDFFRXL" if i in resets else "SDFFXL", **pins, **({"RN": resets[i]} if i in resets else {}))
        self.output("scan_out0", "q7")
        self.output("scan_out1", "q15")


def names_in_callout(die):
    return {name for suspect in die["chain_suspects"] + die["logic_suspects"] if suspect["callout"]
            for name in (suspect["defect"], *suspect.get("equivalent", ()))}


class FrozenTest(ChipTest):
    def build(self, seed, *options, n_patterns=64):
        """+ones=N gives a bit to each cell without a reset. The others power up as if that had been pulsed."""
        self.test = [*self.prepare(seed, *options), "--patterns", "set.pat"]
        self.faultline("sim", *self.test[:-2], "--random", n_patterns, "--write-patterns", "set.pat")
        self.faultline("sim", *self.test, "--write-patterns", "bench.v")
        self.scan_cells = [(name, pins) for kind, name, pins in self.chip.cells if "SDFF" in kind]
        power_up = "".join(f"{name}.ff.q = 0;" if "RN" in pins else f"{name}.inner.ff.q = ones[{i}];"
                           for i, (name, pins) in enumerate(self.scan_cells))
        self.write("real.v", self.chip.silicon().replace("endmodule", f"""integer ones;
            initial begin if (!$value$plusargs("ones=%d", ones)) ones = 0; #1 {power_up} end
            endmodule"""))
        self.write("cells.v", GENERIC.read_text().replace("flip_flop_table (Q", "flip_flop ff (Q") + FLIP_FLOP)
        self.tool("iverilog", "-s", "testbench", "-o", "chip.vvp", "bench.v", "real.v", "cells.v")
        self.assertRegex(self.run_chip(), "^PASS")

    def log_of_chip(self, fault, ones=0):
        """Without the bits that are X, which a defect can let through from storage outside the chains."""
        self.run_chip(f"+fault={fault}", f"+ones={ones}", "+observed=seen.txt", skews=[0, 0, 0])
        self.faultline("compare", *self.test, "seen.txt", "-o", "chip.log")
        return [line for line in data_lines(self.read("chip.log")) if line[-1] != "X"]

    def injected(self, defect):
        self.faultline("inject", *self.test, "--defect", defect, "-o", "ours.log")
        return data_lines(self.read("ours.log"))

    def diagnosis(self, log):
        return self.report("diagnose", *self.test, log)["dies"][0]

    def pin_faults(self):
        return [f"{name}/{pin}/{value}" for name, pins in self.scan_cells for pin in pins
                if pin in ("CK", "CKN", "RN") for value in (0, 1)]


class Trees(FrozenTest):
    chip_type = TreeChip

    def driver(self, net):
        return next(f"{name}/{pin}" for _, name, pins in self.chip.cells for pin in ("Y", "GCK")
                    if pins.get(pin) == net)

    def tree_faults(self):
        clocks = [f"{self.driver(net)}/{value}" for net in ("near", "far", "gated") for value in (0, 1)]
        return [*clocks, f"{self.driver('reset')}/0"]

    def test_the_virtual_tester_logs_what_the_chip_gives(self):
        self.build(0)
        for fault in self.tree_faults() + self.pin_faults()[::3]:
            self.assertEqual(self.injected(fault), self.log_of_chip(fault), fault)
        near = f"{self.driver('near')}/1"
        self.assertEqual(self.injected(f"{near}:holds=110"), self.log_of_chip(near, ones=0b11000))

    def test_faults_are_named_whatever_the_cells_power_up_with(self):
        self.build(3)
        for fault in self.tree_faults() + self.chip.rng.sample(self.pin_faults(), 10):
            self.log_of_chip(fault, ones=self.chip.rng.getrandbits(16))
            die = self.diagnosis("chip.log")
            self.assertTrue(die["exact"], fault)
            self.assertIn(fault, names_in_callout(die))

    def test_the_report_names_the_pins_of_a_stuck_cell(self):
        self.build(0)
        cell = self.scan_cells[0][0]
        self.injected(f"{cell}/RN/0")
        self.assertIn(f"{cell}/RN/0", self.faultline("diagnose", *self.test, "ours.log").stdout)
        self.injected(f"{cell}/Q/1")
        names = names_in_callout(self.diagnosis("ours.log"))
        self.assertEqual({name for name in names if "/CK/" in name or "/RN/" in name},
                         {f"{cell}/CK/0", f"{cell}/CK/1"})

    def test_a_reset_that_is_stuck_off_is_a_logic_defect(self):
        self.build(6)
        fault = f"{self.scan_cells[9][0]}/RN/1"
        self.assertEqual(self.injected(fault), self.log_of_chip(fault))
        die = self.diagnosis("chip.log")
        self.assertEqual((die["verdict"], die["exact"]), ("logic", True))
        self.assertIn(fault, names_in_callout(die))

    def test_wrong_names_are_refused(self):
        self.build(0, n_patterns=4)
        near, reset = self.driver("near"), self.driver("reset")
        for defects, cause in (([f"{near}/0:holds=01"], "3 in all"), ([f"{near}/0:holds=012"], "3 in all"),
                               ([f"{reset}/0:holds=01"], "stops the clock"), ([f"{near}/0:holds=011@0.5"], "permanent"),
                               ([f"{near}/0", "chain0:4:cell-sa1"], "contradicts")):
            words = [word for defect in defects for word in ("--defect", defect)]
            self.assertIn(cause, self.refusal("inject", *self.test, *words, "-o", "no.log"))

    def test_a_self_test_signs_the_cells_as_stuck(self):
        design = *self.prepare(0), "--pattern-count", 64
        signatures = [self.report("bist", "run", *design, *words)["signature"] for words in
                      ([], ["--defect", f"{self.driver('reset')}/0"],
                       ["--defect", "chain0:1:cell-sa0", "--defect", "chain1:6:cell-sa0"])]
        self.assertNotEqual(signatures[0], signatures[1])
        self.assertEqual(signatures[1], signatures[2])


class SeveralClocks(FrozenTest):
    def test_the_virtual_tester_logs_what_the_chip_gives(self):
        for seed in range(7000, 7003):
            self.build(seed, "--captures", 1 + seed % 2)
            for fault in self.chip.rng.sample(self.pin_faults(), 4):
                with self.subTest(seed=seed, fault=fault):
                    theirs, ours = self.log_of_chip(fault), self.injected(fault)
                    self.assertEqual([line for line in ours if line not in theirs], [])
                    self.assertTrue(len(ours) == 1 or fault in names_in_callout(self.diagnosis("ours.log")))

    def test_a_campaign_draws_them(self):
        test = *self.prepare(5), "--random", 128, "--cases", 20, "--logic-defect", "none"
        for kind in "clock", "reset":
            found = self.report("campaign", *test, "--chain-defect", kind)["methods"]["joint"]
            self.assertEqual(found["chain_callout_rate"], 100, kind)
