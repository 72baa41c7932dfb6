"""Clocks and scan chains, as they are found in a netlist."""

from design import DesignTest

PORTS = "input clk, se, si, a, output so"
FIRST = "SDFFXL r0 (.D(a), .SI(si), .SE(se), .CK(clk), .Q(q0), .QN(q0_n));\n"


def second(pins=".SI(q0), .CK(clk)", kind="SDFFXL"):
    return f"{kind} r1 (.D(q0), .SE(se), .Q(so), {pins});\n"


class Tracing(DesignTest):
    def chains(self, *design):
        return [(c["scan_in"], c["scan_out"], c["cells"], c["inverted_cells"])
                for c in self.report("info", *design)["chains"]]

    def test_ports_of_the_chains_have_no_column(self):
        design = self.design(PORTS, FIRST + second(".SI(q0_n), .CK(clk)"))
        self.assertEqual(self.chains(*design), [("si", "so", ["r1", "r0"], [0])])
        self.assertEqual(self.responses(design, ["100", "011"]), ["010", "101"])
        self.assertEqual(self.report("info", *design, "--scan-enable", "none")["inputs"], 3)
        self.assertEqual(self.chains(*design, "--constrain", "se=0"), self.chains(*design))
        self.assertIn("scan port", self.refusal("info", *design, "--constrain", "se=1", "--scan-enable", "se"))
        self.assertIn("of its own", self.refusal("info", *design, "--chains", 1))

    def test_a_scan_in_that_feeds_logic_keeps_its_column(self):
        design = self.design(PORTS + ", y", FIRST + second() + "INVX1 u (si, y);")
        self.assertEqual(self.responses(design, ["1000"]), ["0000"])

    def test_a_break_is_named(self):
        for rest, cause in {second(".SI(n), .CK(clk)") + "XOR2XL x (q0, a, n);": "follows no single",
                            second(".SI(q0), .CK(q0)"): "no clock reaches",
                            second(".SI(q0), .CK(clk), .RN(q0)", "SDFFRXL"): "set or reset",
                            second(".SI(q0), .CKN(clk)", "SDFFNXL"): "falling edge"}.items():
            self.assertRegex(self.refusal("info", *self.design(PORTS, FIRST + rest)),
                             f"m.v:3:.*'so' breaks at 'r1'.*{cause}")

    def test_multiplexers_of_plain_logic(self):
        body = "always @(posedge clk) q <= d; always @(posedge clk) so <= e; assign d = %s ? a : si; assign e = %s;"
        for enable, options in (("scan_en", []), ("mode", ["--scan-enable", "mode"]),
                                ("mode", ["--scan-enable", "mode=0"])):
            for last in f"{enable} ? a : ~q", f"~q & a | ~q & ~a | {enable} & a":
                design = self.design(f"input clk, {enable}, si, a, output so", body % (enable, last), *options)
                self.assertEqual(self.chains(*design), [("si", "so", ["so", "q"], [0])])
        self.assertEqual(self.chains(*design[:3]), [])
        self.assertIn("no input", self.refusal("info", *design[:3], "--scan-enable", "nope"))

    def delay_line(self, enable, scan_in, links, shifts_at=1):
        """Three cells that pass on `a` while scan is off, and take `links` while it is on."""
        body = "".join(f"assign d{i} = {'~' * (1 - shifts_at)}{enable} ? {link} : {data}; DFFXL r{i} (d{i}, clk, q{i});"
                       for i, (link, data) in enumerate(zip(links, ["a", "q0", "q1"])))
        return self.design(f"input clk, {enable}, {scan_in}, a, output scan_out", body + "assign scan_out = q2;")

    def test_a_delay_line_is_not_taken_for_the_chain(self):
        for enable, scan_in, level in (("scan_en", "scan_in", 1), ("scan_en", "scan_in", 0), ("scan_en_i", "t", 1),
                                       ("scan_en_n", "t", 0), ("shift", "si", 0)):
            with self.subTest(enable=enable, scan_in=scan_in, level=level):
                whole = self.delay_line(enable, scan_in, [scan_in, "q0", "q1"], level)
                self.assertEqual(self.chains(*whole), [(scan_in, "scan_out", ["r2", "r1", "r0"], [])])
                for links, cell in (([scan_in, "1'b0", "q1"], "r1"), ([scan_in, "q0", "q1 ^ a"], "r2")):
                    for options in [], ["--scan-enable", enable]:
                        design = self.delay_line(enable, scan_in, links, level)
                        self.assertIn(f"breaks at '{cell}'", self.refusal("info", *design, *options))
        self.assertIn("breaks at 'r0'", self.refusal("info", *self.delay_line("scan_en", "si", ["1'b1", "q0", "q1"])))

    def test_a_short_delay_line_does_not_hide_a_long_broken_chain(self):
        links = ["t", *(f"q{i}" for i in range(7))]
        links[4] = "1'b0"
        body = "".join(f"assign d{i} = m ? {'a' if i == 7 else f'a ^ q{i}'} : {link}; DFFXL r{i} (d{i}, clk, q{i});"
                       for i, link in enumerate(links))
        design = self.design("input clk, m, t, a, output q7", body, "--scan-enable", "m")
        self.assertIn("breaks at 'r4'", self.refusal("info", *design))

    def test_a_level_that_nothing_decides_gets_a_warning(self):
        design = self.delay_line("m", "t", ["t", "1'b0", "q1"])
        self.assertIn("give --scan-enable m=1", self.faultline("info", *design, "--scan-enable", "m").stderr)

    def test_a_flip_flop_outside_the_chains_is_x(self):
        design = self.design(PORTS + ", y", FIRST + second() + "DFFXL lone (a, clk, y);")
        self.assertIn("'lone': in no scan chain", self.faultline("info", *design).stderr)
        self.assertEqual(self.responses(design, ["1101"]), ["0X11X"])

    def test_a_clock_that_moves_as_shifting_ends_spoils_the_load(self):
        for clock in "clk | ~se", "clk | ~(se | a)":
            design = self.design(PORTS, FIRST + second(".SI(q0), .CK(k)") + f"assign k = {clock};",
                                 "--clock", "clk=0")
            self.assertIn("'r1': the clock does not rest", self.faultline("info", *design).stderr)
            self.assertEqual(self.responses(design, ["001"]), ["X0X"])


class Clocks(DesignTest):
    def check(self, body, stimuli, responses, warning=""):
        design = self.design("input clk, a, b, output y", body)
        self.assertEqual(self.responses(design, stimuli), responses)
        self.assertRegex(self.faultline("info", *design).stderr, warning or "^$")

    def test_a_gated_flip_flop_keeps_its_state(self):
        for gate in "CLKGATEXL g (clk, b, 1'b0, k);", "AND2XL g (clk, b, k);":
            self.check(gate + "DFFXL r (a, k, y);", ["100", "110", "001", "1X1"], ["00", "01", "11", "11"])
        self.check("assign k = clk & b; always @(posedge k) y <= a;", ["100", "110"], ["00", "01"])

    def test_an_enable_from_a_flip_flop_needs_a_latch(self):
        rest = "DFFXL p (b, clk, e); DFFXL r (a, k, y);"
        self.check("CLKGATEXL g (clk, e, 1'b0, k);" + rest, ["1100"], ["010"])
        self.check("AND2XL g (clk, e, k);" + rest, ["1100"], ["01X"], "'r': a flip-flop gates the clock")

    def test_a_reset_acts_before_the_outputs_are_measured(self):
        self.check("DFFRXL r (a, clk, b, y);", ["101", "011"], ["00", "10"])

    def test_what_one_capture_cannot_express_is_x(self):
        self.check("DFFXL p (a, clk, k); DFFXL r (b, k, y);", ["1100"], ["01X"], "'r': the clock does not rest")
        self.check("DFFXL r (clk, clk, y);", ["111"], ["1X"], "a clock reaches the data")
        self.check("DFFXL r (a, clk, q); AND2XL u (q, clk, y);", ["111"], ["X1"], "output 'y'")
        self.check("LATCHXL l (a, clk, y);", ["11"], ["X"], "'l'.*closed-latch")
        self.check("DFFRXL r (a, clk, n, y); INVX1 u (y, n);", ["111"], ["XX"], "y -> n -> y")

    def test_the_flush_test_catches_a_stuck_clock(self):
        design = self.design("input clk, a, output y", "BUFXL t (clk, k); DFFXL p (a, k, q); DFFXL r (q, k, y);")
        caught = {name[:-2] for name, results in self.faults(design).items() if results == ["detected", "-"]}
        self.assertEqual(caught, {"clk", "t/Y", "p/CK", "r/CK"})
        self.assertIn("cannot be simulated",
                      self.refusal("inject", *design, "--chains", 1, "--random", 8, "--defect", "k/0", "-o", "x"))


class Diagnosis(DesignTest):
    def counter(self):
        sources = ["si", *(f"q{i}_n" if i % 4 == 2 else f"q{i}" for i in range(11))]
        cells = [f"SDFFXL r{i} (.D(d{i}), .SI({source}), .SE(se), .CK(clk), .Q(q{i}), .QN(q{i}_n));"
                 f"AOI21XL u{i} (q{(i + 3) % 12}, a, q{(i + 7) % 12}, n{i}); XOR2XL x{i} (n{i}, b[{i}], d{i});"
                 for i, source in enumerate(sources)]
        return self.design(PORTS + ", y, input [11:0] b", "\n".join(cells) + "BUFXL o (q11, so); INVX1 v (q4, y);",
                           "--random", 200)

    def explanations(self, *defects):
        test = self.counter()
        self.faultline("inject", *test, *(word for d in defects for word in ("--defect", d)), "-o", "die.log")
        return self.report("diagnose", *test, "die.log")["dies"][0]

    def test_a_net_of_both_kinds_is_one_defect(self):
        die = self.explanations("q4/1")
        self.assertEqual((die["verdict"], die["explanations"]), ("compound", [["r4/Q/1"]]))
        self.assertEqual([die["chain_suspects"][0][key] for key in ("defect", "cell", "flip_flop")],
                         ["r4/Q/1", 7, "r4"])
        self.assertIn("one defect disturbs both", self.faultline("diagnose", *self.counter(), "die.log").stdout)

    def test_such_a_net_and_a_logic_fault_are_two(self):
        self.assertEqual(self.explanations("q4/1", "n9/1")["explanations"], [["r4/Q/1", "u9/Y/1"]])

    def test_a_scan_pin_ties_with_the_chain_defect(self):
        self.assertEqual(self.explanations("r5/SI/0")["explanations"], [["chain0:7:sa0"], ["r5/SI/0"]])

    def test_campaigns_hit_and_reproduce(self):
        for kind in "sa0", "any":
            joint = self.report("campaign", *self.counter(), "--cases", 60, "--chain-defect", kind)["methods"]["joint"]
            self.assertEqual(joint["reproduced_rate"], 100)
            self.assertEqual(joint["logic_hit_rate_visible"], 100)
