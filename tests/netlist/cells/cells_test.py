"""Cells from Liberty and from Verilog models, and the faults on their pins."""

from design import GENERIC, DesignTest, saved_variants

LIBERTY = """/* Two cells. */
library (small) {
  time_unit : "1ns" ;
  cell ("F") {
    pg_pin (VDD) { pg_type : primary_power; }
    pin (A, B) { direction : input }
    pin (C) { direction : "input" ; }
    pin (Y) { direction : output ; function : "%s" ;
      timing () { related_pin : "A}" ; cell_rise (t) { values ("1, 2", \\
         "3, 4") ; } } }
  }
  cell (RS) {
    ff (S, SN) { clocked_on : "K" ; next_state : "D" ; clear : "R" ; preset : "P" ; %s }
    pin (K, D, R, P) { direction : input ; }
    pin (Q) { direction : output ; function : "S" ; }
    pin (QN) { direction : output ; function : "SN" ; }
  }
}
"""
USES_F = "module m (input a, b, c, output y); F u (.A(a), .B(b), .C(c), .Y(y), .VDD(1'b1)); endmodule"


class Liberty(DesignTest):
    def cell_f(self, function):
        return [self.write("m.v", USES_F), "--lib", self.write("small.lib", LIBERTY % (function, ""))]

    def test_operators_bind_as_in_liberty(self):
        for function, values in {"A&B^C": "00000110", "A B+C": "01010111", "A+B*C": "00011111", "A'B' C": "01000000",
                                 "!(A|B)^C": "10010101", "(A B)' 1": "11111100", "!A'": "00001111"}.items():
            self.assertEqual(self.truth(self.cell_f(function), 3).replace(" ", ""), values, function)

    def test_a_cell_is_exact_under_x(self):
        self.assertEqual(self.responses(self.cell_f("A B + A' C"), ["X11", "X00", "X10"]), ["1", "0", "X"])

    def test_a_cell_without_a_model_is_refused_only_when_used(self):
        for function, cause in ("A &", "no Boolean expression"), ("A Z", "reads 'Z'"), ("(" * 200, "nested"):
            self.assertRegex(self.refusal("info", *self.cell_f(function)), f"small.lib:8:.*cell 'F'.*{cause}")
            self.faultline("info", self.write("n.v", "module n (input a, output y); not (y, a); endmodule"), "--lib",
                           "small.lib")

    def test_clear_and_preset_together(self):
        self.write("m.v",
                   "module m (input k, d, r, p, output q, qn);"
                   "RS u (.K(k), .D(d), .R(r), .P(p), .Q(q), .QN(qn)); endmodule")
        for values, both in ("", "XXX"), ("clear_preset_var1 : L ; clear_preset_var2 : L ;",
                                          "000"), ("clear_preset_var1 : H ;", "101"):
            design = ["m.v", "--lib", self.write("small.lib", LIBERTY % ("A", values))]
            self.assertEqual(self.responses(design, ["1000", "1101", "0010", "0110"]), ["011", "010", "101", both])

    def test_the_first_definition_wins(self):
        liberty = self.cell_f("A B C")
        model = ["--lib", self.write("f.v", "module F (input A, B, C, output Y); or (Y, A, B, C); endmodule")]
        self.assertEqual(self.responses(liberty + model, ["100"]), ["0"])
        self.assertEqual(self.responses(model + liberty, ["100"]), ["1"])

    def test_files_as_people_save_them(self):
        clean = self.truth(self.cell_f("A B + C"), 3)
        text = LIBERTY % ("A B + C", "")
        for content in [*saved_variants(text), text.replace("pin", "PIN").replace("input", "Input").encode()]:
            self.assertEqual(self.truth(["m.v", "--lib", self.write("small.lib", content)], 3), clean)

    def test_broken_files_are_located(self):
        text = LIBERTY % ("A", "")
        for content, message in ((text[:text.index("cell_rise")], "9:.*ends inside"), (text[:-3], "end of file"),
                                 (text.replace('"1ns" ', ""), "3:.*no value"), ("library (l) { }", "no cells"),
                                 ("INPUT(a)", "neither")):
            self.assertRegex(self.refusal("info", self.write("m.v", USES_F), "--lib", self.write("bad.lib", content)),
                             f"bad.lib.*{message}")
        self.write("m.v", "module m (input a, output y); F u (a, a, a, y); endmodule")
        self.assertIn("no order", self.refusal("info", "m.v", "--lib", self.write("small.lib", text)))


class Instances(DesignTest):
    def test_faults_sit_on_pins_alone(self):
        design = self.design("input a, b, output y, z", "AOI21XL u (.A(a), .B(b), .C(a), .Y(n)); HAXL h (n, b, y, z);")
        sites = {name[:-2] for name in self.faults(design)}
        self.assertEqual(sites, {"a", "b", "u/A", "u/B", "u/C", "u/Y", "h/B", "h/S", "h/CO"})
        self.assertEqual({name[:-2] for name in self.faults([*design, "--all-pins"])} - sites,
                         {"h/A", "y->OUTPUT", "z->OUTPUT"})
        self.assertEqual(self.report("info", *design)["gates"], 2)

    def test_all_pins_adds_only_equivalent_faults(self):
        design = self.design("input a, b, c, output y", "NAND2XL u (a, b, n); INVX1 v (n, p); AOI21XL w (p, c, a, y);")
        few, many = self.faults(design), self.faults([*design, "--all-pins"])
        self.assertEqual({name: many[name] for name in few}, few)
        self.assertEqual(many["v/A/1"], many["u/Y/1"])
        self.assertEqual(*(self.report("info", *design, *more)["faults"]["collapsed"] for more in ([], ["--all-pins"])))

    def test_a_fault_has_several_names(self):
        design = self.design("input a, b, output y", "NAND2XL \\u.1 (a, b, n); XOR2XL v (n, a, y);")
        self.write("list", "n/0\nu.1/Y/0\nv/A/0\n")
        self.assertEqual(self.report("sim", *design, "--random", 8, "--faults", "list")["faults"]["total"], 1)
        self.faultline("inject", *design, "--random", 32, "--defect", "v/A/0", "-o", "die.log")
        best = self.report("diagnose", *design, "--random", 32, "die.log")["dies"][0]["logic_suspects"][0]
        self.assertEqual([best["defect"], *best["equivalent"]], ["u.1/Y/0", "v/A/0", "n/0"])
        self.assertIn("pins A, B, Y", self.refusal("inject", *design, "--random", 1, "--defect", "v/Z/0", "-o", "x"))

    def test_unknown_cells_are_listed_or_boxed(self):
        design = self.design("input a, output y, z",
                             "RAM r (.A(a), .Q(n)); PLL_2 p (.O(z)); TAP t (.VPWR(v)); FILL f ();\nAND2XL u (a, n, y);")
        self.assertRegex(self.refusal("info", *design), "m.v:2:.*'RAM', 'PLL_2';")
        boxed = [*design, "--black-box", "RAM", "--black-box", "PLL_*"]
        self.assertEqual((self.truth(boxed, 1), self.faultline("info", *boxed).stderr), ("0X XX", ""))

    def test_wrong_connections_are_named(self):
        for body, message in {"INVX1 u (.A(a), .Z(y));": "no pin 'Z'", "INVX1 u (.A(a), .A(a));": "connected twice",
                              "INVX1 u (.A({a, a}), .Y(y));": "takes 1 bit", "INVX1 u (a);": "has 2 ports",
                              "INVX1 u (a, y); INVX1 u (a, z);": "two instances",
                              "INVX1 u (a, y), v (a, y);": "driven twice"}.items():
            self.assertRegex(self.refusal("info", *self.design("input a, output y", body)), f"m.v:2:.*{message}")

    def test_an_open_input_is_x(self):
        design = self.design("input a, output y", "AND2XL u (.A(a), .B(), .Y(y));")
        self.assertEqual(self.truth(design, 1), "0 X")
        self.assertIn("u/B", self.faultline("info", *design).stderr)

    def test_a_stub_gives_way_to_the_library(self):
        self.write("m.v",
                   "module INVX1 (input A, output Y); endmodule\n"
                   "module m (input a, output y); INVX1 u (a, y); endmodule")
        self.assertEqual(self.truth(["m.v", "--lib", GENERIC], 1), "1 0")

    def test_the_cells_of_yosys(self):
        design = self.design("input c, r, e, d, output q, y", "\\$_DFFE_PN1N_ f (.C(c), .R(r), .E(e), .D(d), .Q(q));"
                             "\\$_ANDNOT_ g (.A(q), .B(d), .Y(y));")
        self.assertEqual(self.responses(design, ["0000", "1001", "1010", "1110"]), ["111", "110", "001", "000"])
