"""Pads: the tester stays off them while the chip drives, and takes no credit for a pad that floats or has a fight."""

import re

from command import data_lines
from design import GENERIC, DesignTest
from netlist.dft import skew_test

KEYS = "mismatches", "unconfirmed", "masked"

BIDI = ("input clk, se, si, a, output so, inout pad",
        """wire oe; SDFFXL f0 (.D(a), .SI(si), .SE(se), .CK(clk), .Q(oe));
           SDFFXL f1 (.D(pad), .SI(oe), .SE(se), .CK(clk), .Q(so)); TBUFXL t (.A(so), .OE(oe), .Y(pad));""")

LOADED = ("input clk, se, si, a, output so, y, inout pad",
          """wire oe, q1, q2; SDFFXL f0 (.D(a), .SI(si), .SE(se), .CK(clk), .Q(oe));
             SDFFXL f1 (.D(oe), .SI(oe), .SE(se), .CK(clk), .Q(q1));
             SDFFXL f2 (.D(pad), .SI(q1), .SE(se), .CK(clk), .Q(q2));
             SDFFXL f3 (.D(q1), .SI(q2), .SE(se), .CK(clk), .Q(so));
             TBUFXL t (.A(so), .OE(oe), .Y(pad)); XOR2XL g (pad, q2, y);""")

# Every port is a pad. The scan-in and the scan-out serve as data pins in a capture.
RING = ("inout clk, se, si, so, a",
        """wire q0, q1, q2, n, in_on, out_on, out;
           TBUFXL t0 (1'b0, 1'b0, clk), t1 (1'b0, 1'b0, se), t2 (1'b0, 1'b0, a);
           NOR2XL g0 (se, q0, in_on); TBUFXL t3 (q1, in_on, si);
           OR2XL g1 (se, q1, out_on); MUX2XL g2 (.A(q0), .B(q2), .S(se), .Y(out)); TBUFXL t4 (out, out_on, so);
           XOR2XL g3 (si, so, n);
           SDFFXL f0 (.D(a), .SI(si), .SE(se), .CK(clk), .Q(q0));
           SDFFXL f1 (.D(q2), .SI(q0), .SE(se), .CK(clk), .Q(q1));
           SDFFXL f2 (.D(n), .SI(q1), .SE(se), .CK(clk), .Q(q2));""")

JOINED = r"""STIL 1.0 { Design 2005; }
Signals { "clk" In; "se" In; "si" In { ScanIn; } "a" In; "so" Out { ScanOut; } "pad" InOut; }
SignalGroups {
  "_pi" = '"clk" + "se" + "si" + "a" + "pad"' { WFCMap { 0X->0; 1X->1; ZX->Z; NX->N; } }
  "_po" = '"so" + "pad"' { WFCMap { 0X->0; 1X->1; ZX->Z; NX->N; } }
}
Procedures {
  "load_unload" { V { "se"=1; "clk"=0; "pad"=Z; } Shift { V { "si"=#; "so"=#; "clk"=P; } } }
  "capture" { "forcePI": V { "_pi"=\j \r5 # ; } "measurePO": V { "_po"=\j \r2 # ; } C { "_po"=\j XX; } V { "clk"=P; } }
}
Pattern "p" {
  "pattern 0": Call "load_unload" { "si"=00; } Call "capture" { "_pi"=00001; "_po"=LX; }
  "pattern 1": Call "load_unload" { "so"=HL; "si"=11; } Call "capture" { "_pi"=0000Z; "_po"=HH; }
  Call "load_unload" { "so"=HL; }
}
"""


class SmallDesigns(DesignTest):
    def cycles(self, name):
        """For each cycle of a vector file, the inputs and the expected outputs by name."""
        text = self.read(name)
        inputs, outputs = (re.search(f"# {side} (.*)", text)[1].split() for side in ("inputs", "outputs"))
        return [(dict(zip(inputs, given)), dict(zip(outputs, expected))) for given, expected in data_lines(text)]

    def require_pass(self):
        self.tool("iverilog", "-s", "testbench", "-o", "m.vvp", "bench.v", "m.v", GENERIC)
        self.assertRegex(self.tool("vvp", "-n", "m.vvp"), "^PASS")

    def require_round_trip(self, design):
        made = self.report("atpg", *design, "-o", "set.stil")
        self.faultline("atpg", *design, "-o", "first.vectors")
        read = self.report("sim", *design, "--patterns", "set.stil", "--write-patterns", "second.vectors")
        self.assertEqual((read["faults"]["detected"], *(read[f"response_{key}"] for key in KEYS)),
                         (made["faults"]["detected"], 0, 0, 0))
        self.assertEqual(self.read("first.vectors"), self.read("second.vectors"))

    def test_the_tester_drives_only_if_the_chip_is_off_before_and_after_the_pulse(self):
        design = self.design(*BIDI)
        stimuli = ["0100", "1100", "0110", "1011"]  # a, the pad, the enable and the data
        self.assertEqual(self.responses(design, stimuli), ["0101", "0X1X", "0000", "1111"])
        self.faultline("sim", *design, "--patterns", "in.pat", "--write-patterns", "set.vectors")
        pads = [(given["se"], given["pad"] + expected["pad"]) for given, expected in self.cycles("set.vectors")]
        self.assertEqual([pad for shifts, pad in pads if shifts == "0"], ["1X", "ZX", "Z0", "Z1"])
        self.assertEqual({pad for shifts, pad in pads if shifts == "1"}, {"ZX"})
        self.faultline("sim", *design, "--patterns", "in.pat", "--write-patterns", "again.pat")
        self.assertEqual([line[0] for line in data_lines(self.read("again.pat"))], stimuli)

    def test_a_float_or_a_fight_detects_nothing(self):
        design = self.design(*BIDI, "--all-pins")
        self.faultline("atpg", *design, "-o", "set.pat", "--write-faults", "faults")
        faults = {name: results for name, *results in data_lines(self.read("faults"))}
        self.assertEqual([faults[name][-1] for name in ("t/OE/0", "t/OE/1")], ["constrained"] * 2)
        for name in "t/A/0", "t/A/1", "pad:in/0", "pad:in/1":
            self.assertEqual(faults[name][0], "detected", name)

    def test_a_die_fails_where_the_testbench_does_and_is_diagnosed(self):
        design = self.design(*BIDI)
        self.faultline("atpg", *design, "--min-patterns", 20, "-o", "set.stil")
        test = [*design, "--patterns", "set.stil"]
        self.faultline("sim", *test, "--write-patterns", "bench.v")
        self.write("bad.v", self.read("m.v").replace(".A(so)", ".A(1'b0)"))
        self.tool("iverilog", "-s", "testbench", "-o", "bad.vvp", "bench.v", "bad.v", GENERIC)
        self.tool("vvp", "-n", "bad.vvp", "+observed=seen.txt")
        self.faultline("compare", *test, "seen.txt", "-o", "theirs.log")
        self.faultline("inject", *test, "--defect", "t/A/0", "-o", "ours.log")
        self.assertEqual(data_lines(self.read("ours.log")), data_lines(self.read("theirs.log")))
        die = self.report("diagnose", *test, "theirs.log")["dies"][0]
        self.assertEqual((die["verdict"], die["exact"]), ("logic", True))

    def test_no_pad_fails_while_the_tester_drives_it(self):
        design = self.design(*BIDI)
        self.faultline("sim", *design, "--random", 100, "--write-patterns", "set.stil")
        logs = []
        for patterns in ["--random", 100], ["--patterns", "set.stil"]:
            self.faultline("inject", *design, *patterns, "--defect", "chain0:2:sa1", "-o", "die.log")
            logs.append([line for line in data_lines(self.read("die.log")) if "pad" in line])
        self.assertEqual(*logs)
        self.assertTrue(logs[0])

    def check_broken_chain(self, design, defect, broken, n_patterns, *sources):
        """Icarus logs an X where a pad floats, and we log nothing."""
        patterns = "--random", n_patterns
        self.faultline("sim", *design, *patterns, "--write-patterns", "bench.v")
        self.write("bad.v", self.read("m.v").replace(*broken))
        self.tool("iverilog", "-s", "testbench", "-o", "bad.vvp", "bench.v", "bad.v", *sources, GENERIC)
        self.tool("vvp", "-n", "bad.vvp", "+observed=seen.txt")
        self.faultline("compare", *design, *patterns, "seen.txt", "-o", "theirs.log")
        self.faultline("inject", *design, *patterns, "--defect", defect, "-o", "ours.log")
        ours, theirs = ([line for line in data_lines(self.read(name)) if line[-1] not in "XZ"]
                        for name in ("ours.log", "theirs.log"))
        self.assertEqual(ours, theirs)

    def test_the_tester_keeps_to_its_program_when_a_chain_spoils_the_load(self):
        """With the enable loaded as 0, the chip is off a pad that the tester has left to it."""
        design = self.design(*LOADED)
        for n_patterns in 40, 600:
            self.check_broken_chain(design, "chain0:4:sa0", (".SI(si)", ".SI(1'b0)"), n_patterns)
        die = self.report("diagnose", *design, "--random", 600, "ours.log")["dies"][0]
        self.assertEqual((die["chain_suspects"][0]["defect"], die["exact"]), ("si/0", True))

    def test_the_tester_keeps_to_its_program_behind_a_codec(self):
        design = self.design(*LOADED, "--input-channels", 1)
        self.faultline("convert", *design, "-o", "top.v")
        self.check_broken_chain(design, "chain0:4:sa0", (".SI(si)", ".SI(1'b0)"), 40, "top.v")

    def test_a_cell_that_never_shifts_reads_a_pad_that_the_tester_has_left(self):
        design = self.design(*LOADED)
        self.check_broken_chain(design, "f2/SE/0", (".SI(q1), .SE(se)", ".SI(q1), .SE(1'b0)"), 40)
        self.assertEqual(data_lines(self.read("ours.log")), data_lines(self.read("theirs.log")))

    def test_files_from_the_first_release_can_keep_their_weak_tester(self):
        self.assertEqual(self.responses(self.design(*BIDI, "--cells-as-written"), ["1100"]), ["0111"])

    def test_self_test_has_no_x_from_a_pad(self):
        self.assertIn("Signature", self.faultline("bist", "run", *self.design(*BIDI), "--pattern-count", 64).stdout)

    def test_stil_is_written_and_read(self):
        self.require_round_trip(self.design(*BIDI))
        self.assertIn('"pad" InOut;', self.read("set.stil"))
        self.require_round_trip(self.design("input a, e, inout p, q", "TBUFXL t (a, e, p), u (p, a, q);"))

    def test_stil_may_join_a_drive_and_a_comparison(self):
        design = self.design(*BIDI)
        report = self.report("sim", *design, "--patterns", self.write("in.stil", JOINED), "--write-patterns", "out.pat")
        self.assertEqual((report["response_mismatches"], report["response_unconfirmed"]), (0, 0))
        self.assertEqual(data_lines(self.read("out.pat")), [["0100", "0101"], ["0X11", "1101"]])

    def test_pads_serve_as_the_clock_and_the_scan_ports(self):
        design = self.design(*RING)
        self.require_round_trip(design)
        self.assertEqual(self.faultline("atpg", *design, "--min-patterns", 40, "-o", "bench.v").stderr, "")
        self.require_pass()
        self.faultline("sim", *design, "--random", 64, "--write-patterns", "set.vectors")
        captures = [given for given, _ in self.cycles("set.vectors") if given["se"] == "0"]
        for pad in "si", "so":
            self.assertEqual({given[pad] for given in captures}, set("01Z"), pad)

    def test_options_take_a_pad_by_any_of_its_names(self):
        design = self.design(RING[0], RING[1] + "wire other; assign other = clk;")
        found = self.report("info", *design)
        for option in ["--clock", "clk"], ["--clock", "other=0"], ["--scan-enable", "se=1"], ["--scan-enable", "se:in"]:
            self.assertEqual(self.report("info", *design, *option)["chains"], found["chains"], option)
        for name in "clk", "clk:in", "other":
            self.assertIn("cannot hold 'clk': it is a clock",
                          self.refusal("info", *design, "--clock", "clk", "--constrain", f"{name}=0"))

    def test_a_held_pad_selects_the_test_mode(self):
        design = self.design("input clk, se, si, a, output so, inout mode",
                             """TBUFXL t (1'b0, 1'b0, mode); MUX2XL m (.A(q), .B(clk), .S(mode), .Y(chosen));
                                SDFFXL f0 (a, si, se, clk, q, ), f1 (a, q, se, chosen, so, );""")
        self.faultline("info", *design, "--constrain", "mode=1")
        self.assertIn("no clock reaches it", self.refusal("info", *design, "--constrain", "mode=0"))

    def test_a_scan_enable_on_a_pad_keeps_drivers_apart_in_shifts(self):
        design = self.design("input clk, si, a, output so, inout se",
                             """TBUFXL t (1'b0, 1'b0, se); NOR2XL g (se, a, on); TBUFXL u (q, on, bus), v (so, q, bus);
                                SDFFXL f0 (a, si, se, clk, q, ), f1 (bus, q, se, clk, so, );""")
        self.assertNotIn("shift-contention", self.faultline("check", *design).stdout)

    def test_patterns_keep_the_chip_off_a_held_pad(self):
        design = self.design("input a, e, inout p, output y", "TBUFXL t (a, e, p); XOR2XL g (a, p, y);")
        self.faultline("atpg", *design, "--constrain", "p:in=1", "--min-patterns", 20, "-o", "set.vectors")
        self.assertEqual({given["e"] + given["p"] for given, _ in self.cycles("set.vectors")}, {"01"})


class PaddedChip(skew_test.Chip):
    """An enable may come from a scan cell, from storage in no chain, or in through another pad."""

    def stitch(self):
        self.pads = [f"pad{i}" for i in range(3)]
        for pad in self.pads:
            enable = self.logic(self.rng.choice([self.known, self.known, self.signals[-3:]]))
            self.cell("TBUFXL", A=self.rng.choice(self.signals), OE=enable, Y=pad)
            self.signals += [pad, self.cell("XOR2XL", A=pad, B=self.rng.choice(self.known))]
        self.outputs += self.pads
        super().stitch()

    def head(self):
        outputs = [name for name in self.outputs if name not in self.pads]
        return (f"module chip (input {', '.join(self.inputs)}, inout {', '.join(self.pads)}, "
                f"output {', '.join(outputs)});\n")

    def silicon(self):
        """It also watches for a pad's driver that may be on while the testbench's is."""
        drivers = [cell for cell in self.cells if cell[2].get("Y") in self.pads]
        watchers = [f"wire clash{i}; assign #2 clash{i} = {name}_OE !== 0 && ^testbench.inputs[{len(self.inputs) + i}] "
                    f'!== 1\'bx; always @(clash{i}) if (clash{i}) $display("FIGHT");\n'
                    for i, (_, name, _) in enumerate(drivers)]
        return super().silicon().replace("endmodule", "".join(watchers) + "endmodule")


class RandomChips(skew_test.ChipTest):
    chip_type = PaddedChip

    def test_generated_patterns(self):
        for seed in range(6 * skew_test.EFFORT):
            with self.subTest(seed=seed):
                self.check_atpg(seed, 12, *(["--captures", 2] if seed % 4 == 3 else []))
                self.check_pad_faults()

    def check_pad_faults(self):
        drivers = [name for _, name, pins in self.chip.cells if pins.get("Y") in self.chip.pads]
        self.compile()
        for fault, status, *_ in data_lines(self.read("set.faults")):
            if status == "detected" and fault.split("/")[0] in drivers:
                self.assertIn("FAIL", self.run_chip(f"+fault={fault}"), fault)

    def test_random_patterns(self):
        self.check_random(range(2000, 2000 + 6 * skew_test.EFFORT), False)
