"""Liberty cells with buses, bundles and banks: macros are black boxes, and multi-bit flip-flops are read."""

from design import DesignTest, saved_variants

LIBRARY = """library (wide) {
  type (down) { base_type : array; data_type : bit; bit_width : 3; bit_from : 2; bit_to : 0; }
  cell (C) {
%s
  }
}
"""
RAM = """memory () { type : ram; }
    pin (K) { direction : input; }
    bus (A) { bus_type : down; pin (A[2:0]) { direction : input; } }
    bus (Q) { bus_type : down; direction : output; }"""
USES_RAM = """module m (input k, a, b, output y, z);
    wire [2:0] q; and (n, a, b);
    C u (.K(k), .A({n, a, 1'b0}), .Q(q));
    or (y, q[1], a); xor (z, a, b);
endmodule"""

SCAN_PINS = """pin (K, SI, SE, RN) { direction : input; }
    test_cell () { pin (SI) { signal_type : test_scan_in; } pin (SE) { signal_type : test_scan_enable; } }"""
BANK = """ff_bank (S, SN, 3) { clocked_on : "K"; next_state : "SE SI + !SE D"; clear : "!RN"; }"""
TABLE = """statetable ("D K SE SI RN", "S SN") { table : "
     -  -  -  -  L : - - :  L   H , \\
    H/L R  L  -  H : - - : H/L L/H, \\
     -  R  H H/L H : - - : H/L L/H, \\
     - ~R  -  -  H : - - :  N   N "; }"""
D_BUS = "bus (D) { bus_type : down; direction : input; }"
# One scan cell of three bits, which shifts from SI through bit 0 to bit 2.
SERIAL = {
    "bank": f"""{BANK} {D_BUS}
        bus (Q) {{ bus_type : down; direction : output; function : "S"; scan_start_pin : Q[0]; }}""",
    "table": f"""{TABLE} {D_BUS}
        bus (Q) {{ bus_type : down; direction : output; internal_node : "S";
            pin (Q[0]) {{ input_map : "D[0]"; }}
            pin (Q[1]) {{ input_map : "D[1] K SE Q[0] RN"; }} pin (Q[2]) {{ input_map : "D[2] - - Q[1]"; }} }}""",
    "single bits": D_BUS + "".join(
        f"""ff (S{i}, N{i}) {{ clocked_on : "K"; next_state : "SE {source} + !SE D[{i}]"; clear : "!RN"; }}"""
        for i, source in enumerate(["SI", "Q[0]", "S1"])) + """bus (Q) { bus_type : down; direction : output;
            pin (Q[0]) { function : "S0"; } pin (Q[1]) { function : "S1"; } pin (Q[2]) { function : "S2"; } }""",
}
MODEL = """module C (input K, SI, SE, RN, input [2:0] D, output reg [2:0] Q);
    always @(posedge K or negedge RN) if (!RN) Q <= 0; else Q <= SE ? {Q[1:0], SI} : D;
endmodule"""
USES_SERIAL = """module m (input k, si, se, rn, a, b, output so, y);
    wire [2:0] q; xor (n, a, q[0]); nand (p, b, q[2]); and (y, q[0], q[1]); buf (so, q[2]);
    C u (.K(k), .SI(si), .SE(se), .RN(rn), .D({n, p, a}), .Q(q));
endmodule"""


class Vectors(DesignTest):
    def using(self, cell, top):
        return [self.write("m.v", top), "--lib", self.write("wide.lib", LIBRARY % cell)]

    def test_a_macro_is_a_black_box(self):
        opaque = RAM.replace("memory () { type : ram; }", "")
        unreadable = opaque.replace("output;", 'output; function : "words[A]";')
        for cell in RAM, opaque, unreadable, RAM.replace(": down", ": undefined"):
            design = self.using(cell, USES_RAM)
            self.assertEqual(self.responses(design, ["000", "011"]), ["X0", "10"])
            self.assertEqual(self.faults(design), self.faults([*design, "--black-box", "C"]))
            self.assertRegex(self.faultline("info", *design).stderr, r"^m.v:3:.*'u'.*no function for 'C'.*no-model")
        self.assertIn("no pin 'B'", self.refusal("info", *self.using(RAM, USES_RAM.replace(".A(", ".B("))))

    def test_what_only_a_macro_reads_is_not_redundant(self):
        faults = self.report("atpg", *self.using(RAM, USES_RAM), "-o", "p")["faults"]
        self.assertEqual((faults["untestable"], faults["constrained"]), (13, 13))

    def test_a_model_of_gates_takes_the_place_of_a_black_box(self):
        design = [*self.using(RAM, USES_RAM), "--lib", "c.v"]
        for body, response in ("assign Q = A;", "00"), ("reg [2:0] words [0:7]; assign Q = words[A];", "X0"):
            self.write("c.v", f"module C (input K, input [2:0] A, output [2:0] Q); {body} endmodule")
            self.assertEqual(self.responses(design, ["000"]), [response])

    def test_one_output_with_no_function_leaves_the_others(self):
        cell = 'pin (A, B) { direction : input; } pin (Y) { direction : output; function : "!A"; }'
        design = self.using(cell + "pin (Z) { direction : output; }",
                            "module m (input a, b, output y, z); C u (.A(a), .B(b), .Y(y), .Z(z)); endmodule")
        self.assertEqual(self.truth(design, 2), "1X 1X 0X 0X")
        self.assertIn("no function for output 'Z'", self.faultline("info", *design).stderr)
        faults = self.report("atpg", *design, "-o", "p")["faults"]
        self.assertEqual((faults["untestable"], faults["constrained"]), (4, 4))

    def test_bundles_and_buses_pair_from_the_left(self):
        cell = """bundle (A) { members (P, Q, R); direction : input; } pin (E) { direction : input; }
            type (up) { bit_width : 3; }
            bus (Y) { bus_type : up; direction : output; function : "A E"; pin (Y[2]) { function : "!A"; } }"""
        top = "module m (input p, q, r, e, output [0:2] y); C u (.P(p), .Q(q), .R(r), .E(e), .Y(y)); endmodule"
        self.assertEqual(self.responses(self.using(cell, top), ["1001", "0111", "1100"]), ["101", "010", "001"])

    def test_a_bank_is_several_flip_flops(self):
        cell = """ff_bank (S, SN, 2) { clocked_on : "K"; next_state : "D"; preset : "P"; }
            pin (K) { direction : input; }
            bundle (D) { members (D0, D1); direction : input; } bundle (P) { members (P0, P1); direction : input; }
            bundle (QN) { members (N0, N1); direction : output; function : "SN"; }"""
        design = self.using(cell, "module m (input k, a, b, p, output x, y);"
                            "C u (.K(k), .D0(a), .D1(b), .P0(1'b0), .P1(p), .N0(x), .N1(y)); endmodule")
        self.assertEqual(self.responses(design, ["10001", "01010", "00100"]), ["1010", "0101", "1001"])
        self.assertEqual(self.report("info", *design, "--chains", 1)["chains"][0]["cells"], ["u.1", "u.0"])

    def test_icarus_passes_the_patterns_of_each_kind_of_scan_cell(self):
        self.write("model.v", MODEL)
        for style, cell in SERIAL.items():
            with self.subTest(style):
                design = self.using(SCAN_PINS + cell, USES_SERIAL)
                self.assertEqual(self.report("info", *design)["chains"][0]["cells"], ["u.2", "u.1", "u.0"])
                report = self.report("atpg", *design, "--min-patterns", 40, "-o", "tb.v")
                # The chain is too short for the flush to be sure of its scan-enable.
                self.assertEqual(report["faults"]["detected"], report["faults"]["total"] - 1)
                self.tool("iverilog", "-o", "tb", "tb.v", "m.v", "model.v")
                self.assertRegex(self.tool("vvp", "-n", "tb"), "PASS")

    def test_a_bank_may_shift_from_its_highest_bit(self):
        design = self.using(SCAN_PINS + SERIAL["bank"].replace("Q[0]", "Q[2]"),
                            USES_SERIAL.replace("so, q[2]", "so, q[0]"))
        self.assertEqual(self.report("info", *design)["chains"][0]["cells"], ["u.0", "u.1", "u.2"])

    def test_files_as_people_save_them(self):
        design = self.using(SCAN_PINS + SERIAL["table"], USES_SERIAL)
        clean = self.faults(design)
        for content in saved_variants(self.read("wide.lib").replace("\\\n", "\n")):
            self.write("wide.lib", content)
            self.assertEqual(self.faults(design), clean)

    def test_a_bank_that_cannot_be_read_is_refused(self):
        for style, old, new, cause in (("bank", "scan_start_pin : Q[0];", "", "no scan_start_pin"),
                                       ("bank", "pin : Q[0]", "pin : Q[1]", "first or the last"),
                                       ("bank", "SN, 3", "SN, 2", "reads 'S'.*width"),
                                       ("bank", "SN, 3", "SN", "number of bits"),
                                       ("bank", "SN, 3", "SN, 4000000000", "limit of 1024"),
                                       ("bank", ": down", ": none", "bus type 'none'"),
                                       ("table", "-  R  H", "-  F  H", "X at an edge"),
                                       ("table", "H/L R  L", "R   -  L", "two clocks"),
                                       ("table", "- - :  N   N", "- L :  N   N", "read each other")):
            design = self.using(SCAN_PINS + SERIAL[style].replace(old, new), USES_SERIAL)
            self.assertRegex(self.refusal("info", *design), rf"wide.lib:\d+:.*cell 'C'.*{cause}")

    def test_a_processor_with_memories(self):
        chip = self.public_circuit("chips/tinyrocket")
        design = [chip / "tinyrocket.v.gz", "--lib", self.public_circuit("liberty/nangate45_typ.lib.gz"), "--lib",
                  chip / "fakeram45_64x32.lib"]
        ours, boxed = self.report("info", *design), self.report("info", *design, "--black-box", "fakeram*")
        self.assertEqual(ours["faults"], boxed["faults"])
        self.assertEqual(ours["netlist"]["warnings"], boxed["netlist"]["warnings"] + 2)
