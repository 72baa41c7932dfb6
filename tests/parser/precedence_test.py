"""How operators bind, held to other tools' reading of the same text."""

import random
import shutil
import unittest

from design import DesignTest


def formula(rng, depth):
    """Liberty's operators with few parentheses."""
    def factor():
        inner = f"({formula(rng, depth - 1)})" if depth and rng.random() < 0.2 else rng.choice("ABCD")
        return rng.choice(["{}", "{}", "!{}", "{}'"]).format(inner)

    return factor() + "".join(rng.choice("^^&* |+") + factor() for _ in range(rng.randint(1, 4)))


class Precedence(DesignTest):
    @unittest.skipUnless(shutil.which("yosys"), "yosys is not installed")
    def test_liberty_functions_agree_with_yosys(self):
        rng = random.Random(1)
        functions = ["A^B C", "A B^C", "A+B^C", "!A^B'", "A+B C'"] + [formula(rng, 2) for _ in range(200)]
        pins = "".join(f"pin ({pin}) {{ direction : input; }}\n" for pin in "ABCD")
        pins += "".join(f'pin (Y{i}) {{ direction : output; function : "{f}"; }}\n' for i, f in enumerate(functions))
        self.write("c.lib", f"library (l) {{ cell (c) {{\n{pins}}} }}\n")
        outputs = "".join(f", .Y{i}(y[{i}])" for i in range(len(functions)))
        self.write("m.v", f"module m (input a, b, c, d, output [0:{len(functions) - 1}] y);\n"
                   f"c u (.A(a), .B(b), .C(c), .D(d){outputs});\nendmodule\n")
        self.tool("yosys", "-q", "-p", "read_liberty c.lib; hierarchy; write_verilog -noattr c.v")
        ours = zip(*self.truth(["m.v", "--lib", "c.lib"], 4).split())
        theirs = zip(*self.truth(["m.v", "--source", "c.v"], 4).split())
        self.assertEqual([f for f, a, b in zip(functions, ours, theirs, strict=True) if a != b], [])

    @unittest.skipUnless(shutil.which("iverilog"), "iverilog is not installed")
    def test_constant_expressions_agree_with_icarus(self):
        constants = ["1 + 2 * 3 << 1", "64 >> 1 + 2", "7 - 2 - 1", "24 / 4 / 2", "17 % 5 * 2", "-2 * 3 + 10", "-7 / 2",
                     "1 << 2 << 1", "0 ? 1 : 0 ? 2 : 3", "1 ? 2 : 3 + 4", "1 - 1 ? 5 : 6", "4'd3 << 1", "4'sd1 << 2'd2",
                     "1 ? 1'b1 : 3'b0", "0 ? 4'sd1 : 2'sb10", "2'd1 + 4'd2"]
        body = "".join(f"localparam P{i} = {c}; wire [0:39] w{i} = {{1'b1, P{i}}}, v{i} = P{i};\n"
                       for i, c in enumerate(constants))
        body += "assign y = {%s};" % ", ".join(f"w{i}, v{i}" for i in range(len(constants)))
        design = self.design(f"input a, output [1:{80 * len(constants)}] y", body)
        self.write("t.v", 'module t; m u (); initial #1 $display("%b", u.y); endmodule')
        self.tool("iverilog", "-gstrict-expr-width", "-o", "t.vvp", "m.v", "t.v")
        self.assertEqual(self.responses(design, ["0"]), self.tool("vvp", "t.vvp").split())

    def test_a_constant_that_overflows_its_own_width_is_not_guessed(self):
        for constant in "2'b11 << 1", "4'sd1 << 3", "4'd8 + 4'd8", "1 ? -1 : 2'd0":
            design = self.design("input a, output [7:0] y", f"localparam P = {constant}; assign y = P;")
            self.assertIn("parameter 'P'", self.refusal("info", *design))
