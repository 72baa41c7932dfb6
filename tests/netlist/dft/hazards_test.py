"""What can go wrong as the inputs change between shifts and captures, and faults that the flush test cannot see. Icarus
Verilog runs the patterns, with a scan-enable that arrives early or late."""

import re

from design import DesignTest, GENERIC

PORTS = "input clk, se, si, rst_n, set_n, a, b, output so, y"
LAST_CELL = "SDFFXL last (q ^ a, q, se, clk, so, ); assign y = q ^ b;"
# The state is L or H while both controls are on.
SET_AND_RESET = """library (both) { cell (BOTH) {
  ff (S, NOT_S) { next_state : "SE SI + !SE D"; clocked_on : CK;
                  clear : "!RN"; preset : "!SN"; clear_preset_var1 : %s; }
  pin (D, SI, SE, CK, RN, SN) { direction : input; } pin (Q) { direction : output; function : S; } } }
"""
ITS_MODEL = """module BOTH (input D, SI, SE, CK, RN, SN, output reg Q);
  always @(posedge CK) if (RN & SN) Q <= SE ? SI : D;
  always @(RN or SN) if (RN ^ SN) Q <= RN; else if (!RN) Q <= %s;
endmodule
"""
TIMED = """module TIMED (input A, output Y);
  buf (Y, A);
  specify specparam delay = 0.1; (A => Y) = delay; endspecify
endmodule
"""


class Hazards(DesignTest):
    def run_chip(self, design, late, *libraries):
        """The inputs in `late` arrive 2 ns after the others."""
        head, body = self.read(design[0]).split("\n", 1)
        delays = "".join(f"wire #2 late_{name} = {name};" for name in late)
        body = re.sub(rf"\b({'|'.join(late)})\b", r"late_\1", body)
        self.write("real.v", f"`timescale 1ns / 1ps\n{head}\n{delays}\n{body}")
        self.tool("iverilog", "-s", "testbench", "-o", "chip.vvp", "bench.v", "real.v", GENERIC, *libraries)
        return self.tool("vvp", "-n", "chip.vvp")

    def check_good_chip(self, design, *libraries):
        done = self.faultline("atpg", *design, "--min-patterns", 60, "-o", "bench.v")
        for late in ["se"], ["rst_n", "a"], ["set_n", "b"]:
            self.assertRegex(self.run_chip(design, late, *libraries), "^PASS", late)
        return done.stderr

    def levels_in_shift(self, design):
        return " ".join(re.findall(r"In shift +(.*)", self.faultline("info", *design).stdout)).split()

    def test_a_reset_that_scan_enable_holds_off_is_released_in_shifts_too(self):
        for reset, levels in ("rst_n | se", ["rst_n=1"]), ("se | rst_n & ~(a & b)", ["rst_n=1", "a=0", "b=0"]):
            design = self.design(PORTS, f"SDFFRXL first (a, si, se, clk, {reset}, q, ); {LAST_CELL}")
            self.assertEqual(self.levels_in_shift(design), levels)
            self.assertEqual(self.check_good_chip(design), "")
            self.assertEqual(self.faults(design)["rst_n/1"][0], "detected")

    def test_a_set_and_a_reset_that_are_released_together_leave_x(self):
        cell = "BOTH first (.D(a), .SI(si), .SE(se), .CK(clk), .RN(rst_n), .SN(set_n), .Q(q));"
        for state, shown in "L0", "H1":
            design = self.design(PORTS, cell + LAST_CELL, "--lib", self.write("both.lib", SET_AND_RESET % state))
            stimuli = [controls + "0000" for controls in ("00", "01", "10")]
            y_and_first = [response[1:3] for response in self.responses(design, stimuli)]
            self.assertEqual(y_and_first, [shown + "X", "00", "11"])
            self.check_good_chip(design, self.write("both.v", ITS_MODEL % shown))

    def test_a_reset_that_may_glitch_spoils_the_load(self):
        before = "SDFFRXL zero (a, si, se, clk, rst_n, p, );"
        for reset, glitches in ("se | ~p", True), ("se | rst_n ^ set_n", True), ("se | p", False):
            design = self.design(PORTS, f"{before} SDFFRXL first (b, p, se, clk, {reset}, q, ); {LAST_CELL}")
            self.assertEqual("can glitch" in self.check_good_chip(design), glitches, reset)

    def test_inputs_keep_drivers_apart_in_shifts(self):
        design = self.design(PORTS, "TBUFXL one (p, a, q); TBUFXL other (so, b, q);"
                                    f"SDFFXL first (a, si, se, clk, p, ); {LAST_CELL.replace(' q, se', ' p, se')}")
        self.assertIn(self.levels_in_shift(design), (["a=0"], ["b=0"]))
        self.assertNotIn("shift-contention", self.faultline("check", *design).stdout)

    def test_the_flush_misses_a_select_whose_other_input_serves_as_well(self):
        copies, others = ["q", "~(~q)", "q & rst_n", "~q ^ rst_n"], ["~q", "a", "q & a", "q ^ rst_n"]
        rest = "".join(f"SDFFXL more{i} (a, {f's{i - 1}' if i else 'si'}, se, clk, s{i}, );" for i in range(6))
        for data in copies + others:
            design = self.design(PORTS, f"{rest} SDFFRXL first (a, s5, se, clk, rst_n | se, q, );"
                                        f"SDFFXL last ({data}, q, se, clk, so, );")
            self.assertEqual(self.faults(design)["last/SE/0"][0], "undetected" if data in copies else "detected", data)
        design = self.design(PORTS + ", input tck", "MUX2XL pick (clk, tck, se, c); SDFFXL only (a, si, se, c, so, );")
        self.assertEqual(self.faults(design)["pick/S/0"][0], "undetected")

    def test_patterns_for_a_chain_without_its_lock_up_latch_end_in_a_warning(self):
        design = self.design(PORTS + ", input tck", "SDFFXL first (a, si, se, tck, q, );" + LAST_CELL)
        last_line = self.faultline("atpg", *design, "-o", "set.stil").stderr.splitlines()[-1]
        self.assertRegex(last_line, "can fail or harm a good chip.*'last'.*lock-up.*faultline check")
        self.assertEqual(self.faultline("atpg", *design, "--synchronous", "all", "-o", "set.stil").stderr, "")

    def test_the_testbench_compiles_before_models_with_timing(self):
        design = self.design(PORTS, "SDFFXL first (n, si, se, clk, q, ); TIMED gate (a, n);" + LAST_CELL, "--lib",
                             self.write("timed.v", TIMED))
        self.check_good_chip(design, "timed.v")

    def test_our_own_stil_leaves_out_no_flip_flop_that_it_could_load(self):
        design = self.design(PORTS, "SDFFXL first (n, si, se, clk, q, ); DFFXL outside (a, clk, n);" + LAST_CELL)
        self.faultline("atpg", *design, "-o", "set.stil")
        self.assertNotIn("leaves out", self.faultline("sim", *design, "--patterns", "set.stil").stderr)
