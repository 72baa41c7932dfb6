"""The parts of Verilog that go beyond gates and modules."""

from design import DesignTest, saved_variants


class Syntax(DesignTest):
    def test_macros_and_includes(self):
        self.write("gates.vh", "`ifndef GATES\n`define GATES\n`define GATE(kind, y) kind (y, \\\n a, b);\n`endif\n")
        design = self.design("input a, b, output y", '`include "gates.vh"\n`include "gates.vh"\n'
                             "`ifdef NOPE\n`GATE(or, y)\n`elsif GATES\n`GATE(nand, y)\n`else\nbroken\n`endif")
        self.assertEqual(self.truth(design, 2), "1 1 1 0")
        for content in saved_variants(self.read("m.v")):
            self.assertEqual(self.truth([self.write("n.v", content)], 2), "1 1 1 0")

    def test_errors_keep_their_place_through_includes(self):
        self.write("body.vh", "\n\nnot (y, a) oops;\n")
        self.assertIn("body.vh:3:", self.refusal("info", *self.design("input a, output y", '`include "body.vh"')))
        self.write("body.vh", '`include "body.vh"\n')
        self.assertIn("body.vh:1", self.refusal("info", "m.v"))
        self.assertIn("m.v:3", self.refusal("info", *self.design("input a, output y", "`define A `A\n`A")))

    def test_flip_flops_as_abc_writes_them(self):
        body = "reg p, q; assign y = q; always @ (posedge clock) begin %s end initial begin p <= 1'b0; q <= 1'b1; end"
        design = self.design("input clock, a, output y", body % "p <= a; q <= p;")
        self.assertEqual(self.responses(design, ["100", "010", "001"]), ["010", "001", "100"])
        for block in "p = a; q = p;", "p <= a; if (a) q <= p;", "p <= a; q <= ~p; r <= q;":
            self.assertIn("behavioural", self.refusal("info", *self.design("input clock, a, output y", body % block)))

    def test_a_pad_reads_its_own_pin(self):
        pad = self.write("pad.v",
                         "module PAD (input I, OE, inout P, output C); bufif1 (P, I, OE); buf (C, P); endmodule")
        for pins in "a, e, p, y", ".I(a), .OE(e), .P(p), .C(y)":
            design = self.design("input a, e, inout p, output y", f"PAD u ({pins});", "--lib", pad)
            self.assertEqual(self.truth(design, 3), "00 11 00 00 00 11 11 11")

    def test_arrays_of_instances(self):
        design = self.design("input [1:0] a, input b, output [0:1] y, z",
                             "AND2XL u [5:4] (.A(a), .B(b), .Y(y)); not n [1:0] (z, a);")
        self.assertEqual(self.responses(design, ["101", "011", "110"]), ["1001", "0110", "0000"])
        self.assertIn("u[4]/Y/0", self.faults(design))

    def test_parameters(self):
        self.write("m.v",
                   "module flip #(parameter W = 1) (input [W-1:0] i, output [W-1:0] o); assign o = ~i; endmodule\n"
                   "module m (input [2:0] a, output [2:0] y);"
                   "flip #(2) u (a[2:1], y[1:0]); flip v (a[0], y[2]); endmodule")
        self.assertEqual(self.responses(["m.v"], ["100", "011"]), ["101", "010"])

    def test_a_bus_floats_or_clashes_to_x(self):
        ports, drivers = "input a, e, f, output y", "TBUFXL u (a, e, y); assign y = f ? 1'b0 : 1'bz;"
        self.assertEqual(self.truth(self.design(ports, drivers), 3), "X 0 0 0 X 0 1 X")
        self.assertEqual(self.truth(self.design(ports, drivers + "pullup (y);"), 3), "1 0 0 0 1 0 1 X")
        self.assertEqual(self.truth(self.design("input a, e, output y", "notif0 (y, a, e);"), 2), "1 X 0 X")

    def test_an_inout_port_is_what_its_use_makes_it(self):
        design = self.design("inout i, o, VDD, pad, input e, output y", "not (o, i); bufif1 (pad, i, e); buf (y, pad);")
        self.assertEqual(self.truth(design, 3), "100 100 111 100 000 011 011 011")
        self.assertEqual(self.responses([*design, "--constrain", "pad=1"], ["000"]), ["111"])
        self.assertIn("pad:in/0", self.faults([*design, "--all-pins"]))

    def test_registers_with_controls(self):
        design = self.design("input c, r, e, input [1:0] d, output reg [1:0] q",
                             "always @(posedge c, negedge r) if (!r) q <= 2'b10; else if (e) q <= d;")
        self.assertEqual(self.responses(design, ["011101", "111101", "101101"]), ["1010", "0111", "0101"])

    def test_an_initial_1_draws_a_warning_where_it_would_matter(self):
        def warnings(declaration, *options):
            design = self.design("input c, input [1:0] d, output [1:0] y",
                                 f"{declaration} always @(posedge c) q <= d; assign y = q;")
            return self.faultline("sim", *design, "--random", 4, *options).stderr

        for declaration in "reg [1:0] q = 2'b10;", "reg [1:0] q; initial q = 1;":
            self.assertIn("warning: this flip-flop starts at 1", warnings(declaration, "--sequential"))
            self.assertNotIn("starts at 1", warnings(declaration))
        self.assertNotIn("starts at 1", warnings("reg [1:0] q = 2'bx0;", "--sequential"))

    def test_a_primitive_in_the_design(self):
        self.write("m.v", "module m (input a, b, output y); p (y, a, b); endmodule\n"
                   "primitive p (y, a, b); output y; input a, b; table 0 ? : 1; 1 0 : 0; endtable endprimitive")
        self.assertEqual(self.truth(["m.v"], 2), "1 1 0 X")
