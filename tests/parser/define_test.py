"""Verilog macros from the command line."""

from design import DesignTest


class Define(DesignTest):
    def setUp(self):
        super().setUp()
        self.write("cells.v", "module G (input A, B, output Y);\n`ifdef FAST\nand (Y, A, B);\n`else\nor (Y, A, B);\n"
                              "`endif\nendmodule\n")
        self.write("m.v", "`ifndef SECOND\n`define SECOND b\n`endif\n"
                          "module m (input a, b, output y); G u (a, `SECOND, y); endmodule\n")

    def table(self, *defines):
        return self.truth(["m.v", "--lib", "cells.v", *(word for d in defines for word in ("--define", d))], 2)

    def test_macros_reach_the_netlist_and_the_models(self):
        self.assertEqual(self.table(), "0 1 1 1")
        self.assertEqual(self.table("FAST"), "0 0 0 1")
        self.assertEqual(self.table("FAST=", "SECOND=(a ^ b)"), "0 0 1 0")
        self.assertEqual(self.table("FAST", "SECOND=b", "SECOND"), "0 0 1 1")

    def test_bad_macros(self):
        for define in "=1", "1A", "A B", "A(x)=x", "A=1\n2":
            self.assertIn("NAME or NAME=TEXT", self.refusal("info", "m.v", "--lib", "cells.v", "--define", define))
        self.assertIn("need a Verilog netlist",
                      self.refusal("info", self.write("m.bench", "INPUT(a)\nOUTPUT(a)\n"), "--define", "A"))
