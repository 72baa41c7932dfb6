"""Clock domains, edges, lock-up latches and capture cycles, on designs that are small enough to work by hand."""

from command import data_lines
from design import DesignTest, saved_variants

TWO_CLOCKS = "input ca, cb, se, sia, sib, d, output soa, sob"
ONE_CHAIN = "input ca, cb, se, si, d, output so"
ONE_CLOCK = "input clk, se, si, d, output so"


class Domains(DesignTest):
    def pair(self, data_of_b, *options):
        """The columns are d, a and b; a takes d."""
        return self.design(TWO_CLOCKS, f"SDFFXL a (d, sia, se, ca, soa, ); SDFFXL b ({data_of_b}, sib, se, cb, sob, );",
                           *options)

    def pulses(self, *words):
        self.faultline(*words, "out.pat")
        return [line[0] for line in data_lines(self.read("out.pat"))[2:]]

    def test_a_pattern_chooses_its_clocks(self):
        lines = ["patterns 2", "clocks cb ca", "00 101", "01 101", "10 101", "11 101"]
        self.assertEqual(self.responses(self.pair("soa"), lines), ["0101", "0111", "0100", "0110"])

    def test_a_file_without_pulses_pulses_all_and_is_unsafe(self):
        design = self.pair("soa")
        self.assertEqual(self.responses(design, ["101"]), ["0110"])
        done = self.faultline("sim", *design, "--patterns", "in.pat", "--write-patterns", "out.stil")
        self.assertRegex(done.stderr, "unsafe.*--synchronous.*'ca'")

    def test_only_clocks_that_cross_take_turns(self):
        for data, options, pulses in (("soa", [], ["10", "01"] * 2), ("~d", [], ["11"] * 4),
                                      ("soa", ["--synchronous", "ca,cb"], ["11"] * 4),
                                      ("soa", ["--synchronous", "all"], ["11"] * 4)):
            self.assertEqual(self.pulses("sim", *self.pair(data, *options), "--random", 4, "--write-patterns"), pulses)

    def test_atpg_keeps_them_apart_whatever_the_fill(self):
        for fill in "random", "1", "x":
            pulses = self.pulses("atpg", *self.pair("soa ^ d"), "--fill", fill, "--min-patterns", 12, "-o")
            self.assertLessEqual({"10", "01"}, set(pulses))
            self.assertLessEqual(set(pulses), {"10", "01", "00", "0X", "X0"})

    def test_the_latch_of_another_clock_does_not_guard_a_gate(self):
        design = self.design(TWO_CLOCKS, "SDFFXL a (d, sia, se, ca, soa, ); LATCHNXL l (sob | se, ca, on);"
                                         "SDFFXL b (d, sib, se, cb & on, sob, );")
        self.assertIn("[clock-glitch]", self.faultline("info", *design).stderr)

    def test_the_reset_of_a_divider_is_no_clock(self):
        design = self.design(ONE_CLOCK + ", input r, output y", "SDFFRXL a (d, si, se, clk, r, so, );"
                                                                "DFFRXL half (~k, clk, r, k); DFFXL slow (d, k, y);")
        clocks = [port["port"] for port in self.report("info", *design)["controls"] if port["role"] == "clock"]
        self.assertEqual(clocks, ["clk"])

    def test_stil_may_pulse_a_reset_but_not_beside_a_clock(self):
        design = self.design(TWO_CLOCKS + ", input r", "SDFFRXL a (d, sia, se, ca, r, soa, );"
                                                       "SDFFXL b (soa, sib, se, cb, sob, );")
        self.faultline("sim", *design, "--patterns", self.write("p", "patterns 2\nclocks ca cb\n00 1111\n"),
                       "--write-patterns", "idle.stil")
        low_pulse = """"r" { P { '0ns' U; '50ns' D; '75ns' U; } }"""
        stil = self.read("idle.stil").replace("Waveforms {", "Waveforms {" + low_pulse)
        self.write("alone.stil", stil.replace('"_pi"=0000011', '"_pi"=000001P').replace('"soa"=H;\n        "sob"',
                                                                                        '"soa"=L; "sob"'))
        self.faultline("sim", *design, "--patterns", "alone.stil", "--write-responses", "out")
        self.assertEqual(self.read("out")[2:], "01\n")
        self.write("both.stil", stil.replace('"_pi"=0000011', '"_pi"=P00001P'))
        self.assertIn("a reset beside a clock", self.refusal("sim", *design, "--patterns", "both.stil"))

    def test_files_as_people_save_them(self):
        design = self.pair("soa")
        for text in saved_variants("Patterns 2\nCLOCKS ca cb # both\n10 101\n01 101\n"):
            self.faultline("sim", *design, "--patterns", self.write("p", text), "--write-responses", "out")
            self.assertEqual(self.read("out").split(), ["0111", "0100"])

    def test_bad_pulses(self):
        design = self.pair("soa")
        for rest, cause in (("10 101", "p:2:.*lists the clocks"), ("clocks ca\n1 101", "p:2:.*lacks the clock 'cb'"),
                            ("clocks ca d", "p:2:.*'d' is no clock"), ("clocks ca ca", "p:2:.*twice"),
                            ("clocks ca cb\n101", "p:3:.*stimulus"), ("clocks ca cb\n1 101", "p:3:.*pulses"),
                            ("clocks ca cb\n12 101", "p:3:.*'2'"), ("clocks ca cb\n10,01 101", "p:3:.*--captures 2")):
            self.write("p", f"patterns 2\n{rest}\n")
            self.assertRegex(self.refusal("sim", *design, "--patterns", "p"), cause)

    def test_bad_options(self):
        for options, cause in ((["--synchronous", "ca"], "a list"), (["--synchronous", "ca,d"], "'d'.*no clock"),
                               (["--captures", 2, "--scan-enable", "none"], "chains of its own"),
                               (["--clock", "cc=1"], "no input of that name")):
            self.assertRegex(self.refusal("info", *self.pair("soa", *options)), cause)

    def test_self_test_and_campaigns(self):
        design = self.pair("soa ^ d")
        self.assertEqual(self.report("campaign", *design, "--random", 32, "--cases", 8)["cases"], 8)
        good, bad = (self.report("bist", "run", *design, "--pattern-count", 64, *more)["signature"]
                     for more in ([], ["--defect", "b/D/0"]))
        self.assertNotEqual(good, bad)


class LockUps(DesignTest):
    def warnings(self, first, between, second, *options):
        body = f"{first} a (d, si, se, ca, q, ); {between} {second} b (d, k, se, cb, so, );"
        return self.faultline("info", *self.design(ONE_CHAIN, body, *options)).stderr

    def test_a_crossing_on_one_edge_needs_a_latch_of_the_sending_clock(self):
        for cell, latch in ("SDFFXL", "LATCHNXL"), ("SDFFNXL", "LATCHXL"):
            rests = "--clock", "ca=0", "--clock", "cb=0"
            self.assertEqual(self.warnings(cell, f"{latch} l (q, ca, k);", cell, *rests), "")
            self.assertEqual(self.warnings(cell, f"{latch} l (q, ca, k);", cell), "")
            self.assertIn("[lock-up]", self.warnings(cell, f"{latch} l (q, cb, k);", cell, *rests))
            self.assertRegex(self.warnings(cell, "assign k = q;", cell), "from 'ca' to 'cb' with no lock-up latch")
            self.assertEqual(self.warnings(cell, "assign k = q;", cell, "--synchronous", "all"), "")

    def test_from_the_trailing_edge_to_the_leading_there_is_half_a_cycle(self):
        self.assertRegex(self.warnings("SDFFNXL", "assign k = q;", "SDFFXL"), r"half a cycle.*\[edge-crossing\]")
        self.assertEqual(self.warnings("SDFFNXL", "assign k = q;", "SDFFXL", "--synchronous", "all"), "")

    def test_a_latch_that_adds_a_cycle_breaks_the_chain(self):
        body = "SDFFNXL a (d, si, se, clk, q, ); LATCHXL l (q, clk, k); SDFFXL b (d, k, se, clk, so, );"
        self.assertIn("holds the bit back", self.refusal("info", *self.design(ONE_CLOCK, body, "--clock", "clk=0")))
        self.assertIn("rests at 1", self.faultline("info", *self.design(ONE_CLOCK, body)).stdout)


class Edges(DesignTest):
    def test_the_trailing_edge_sees_what_the_leading_has_taken(self):
        """The columns are d, late and early. A latch between them keeps the old value."""
        for between, responses in ("assign k = so;", ["011", "100"]), ("LATCHNXL l (so, clk, k);", ["001", "110"]):
            design = self.design(ONE_CLOCK, "SDFFNXL late (k, si, se, clk, q, ); SDFFXL early (d, q, se, clk, so, );" +
                                 between)
            self.assertEqual(self.responses(design, ["100", "011"]), responses)

    def test_an_or_gate_makes_its_clock_rest_high(self):
        """r1 takes d if r0 is 1, with a latch or without."""
        for gate in "LATCHXL l (~(q | se), clk, off);", "assign off = ~(q | se);":
            design = self.design(ONE_CLOCK, gate + "SDFFXL r0 (d, si, se, clk, q, );"
                                                   "SDFFXL r1 (d, q, se, clk | off, so, );")
            done = self.faultline("info", *design)
            self.assertEqual(("clk, which rests at 1" in done.stdout, done.stderr), (True, ""))
            self.assertEqual(self.responses(design, ["100", "110"]), ["010", "011"])

    def test_an_or_gate_beside_rising_edges_decides_during_the_pulse(self):
        """The latch is open then, so `late` takes d if `early` has just taken a 1."""
        design = self.design(ONE_CLOCK, "LATCHXL l (~(so | se), clk, off); SDFFNXL late (d, si, se, clk | off, q, );"
                                        "SDFFXL early (d, q, se, clk, so, );")
        self.assertEqual(self.faultline("info", *design).stderr, "")
        self.assertEqual(self.responses(design, ["100", "011"]), ["011", "110"])


class Depth(DesignTest):
    STAGES = {"flip-flops": "DFFXL p (d, clk, m); DFFXL q (~m, clk, k);",
              "latches": "LATCHNXL p0 (d, clk, m0); LATCHXL p1 (m0, clk, m); LATCHNXL q0 (~m, clk, k0);"
                         "LATCHXL q1 (k0, clk, k);"}

    def test_a_value_passes_one_stage_a_cycle(self):
        for name, stages in self.STAGES.items():
            design = self.design(ONE_CLOCK, "SDFFXL r (k, si, se, clk, so, );" + stages, "--captures", 4)
            rest = "XX" * (name == "flip-flops")
            lines = [f"{pulses} {d}0{rest}" for pulses, d in (("1,1", 0), ("1,1,1", 0), ("1,1,1", 1), ("1,0,1,1", 0))]
            captured = [response[1] for response in self.responses(design, ["patterns 2", "clocks clk", *lines])]
            self.assertEqual(captured, ["X", "1", "0", "1"], name)

    def test_an_unknown_pulse_spoils_no_latch_that_has_its_data_already(self):
        design = self.design(ONE_CLOCK, "SDFFXL r (k, si, se, clk, so, );" + self.STAGES["latches"], "--captures", 4)
        lines = ["patterns 2", "clocks clk", "1,1,X,1 00", "1,X,1 00"]
        self.assertEqual([response[1] for response in self.responses(design, lines)], ["1", "X"])

    def test_an_x_mask_acts_in_every_cycle(self):
        """The last cycle captures what `m` was in the one before."""
        design = self.design(ONE_CLOCK, "SDFFXL r (k, si, se, clk, so, );" + self.STAGES["flip-flops"], "--captures", 3)
        lines = ["patterns 2", "clocks clk", "1,1,1 00XX"]
        self.assertEqual([self.responses([*design, *mask], lines)[0][1] for mask in ([], ["--x-mask", "m"])],
                         ["1", "X"])

    def test_a_fault_acts_in_every_cycle(self):
        """`r` toggles where `w` is 1: twice in pattern 0, which hides w/0, and once in pattern 1."""
        design = self.design(ONE_CLOCK, "SDFFXL r (so ^ w, si, se, clk, so, ); or (w, d, so);", "--captures", 2)
        patterns = self.write("in.pat", "patterns 2\nclocks clk\n1,1 10\n1,1 01\n")
        self.faultline("sim", *design, "--mask", "so", "--patterns", patterns, "--write-faults", "faults")
        self.assertIn(["w/0", "detected", "1"], [line[:3] for line in data_lines(self.read("faults"))])

    def test_atpg_finds_the_pulses(self):
        for stages in self.STAGES.values():
            for n_captures, status in (2, "untestable"), (3, "detected"):
                design = self.design(ONE_CLOCK, "SDFFXL r (k, si, se, clk, so, );" + stages, "--captures", n_captures)
                self.faultline("atpg", *design, "-o", "set.pat", "--write-faults", "faults")
                self.assertIn(["d/0", status], [line[:2] for line in data_lines(self.read("faults"))])
