"""The testbench and what convert writes fit together in Icarus Verilog, whatever the names."""

from command import CommandTest

ODD = ["a.b", "d[3]", "1st", "wire", "logic", "a`b", 'a"b', "a_b", "a//b", "a/*b", "größe", "a\\b", "$x", "inputs"]
BUSES = """module m (input [2:0] a, input [0:1] \\b.c , input [1:0] \\q"x , output [4:3] y, output [0:0] z, output w);
  assign y = {a[2] & \\b.c [0], a[0]}, z = a[1] ^ \\b.c [1], w = \\q"x [0] & ~\\q"x [1];
endmodule
"""


def bench(inputs, inner, with_flip_flops=True):
    """Each input reaches an output of its own, through a net of the second list."""
    lines = [f"INPUT({name})" for name in inputs]
    for number, (source, net) in enumerate(zip(inputs, inner)):
        lines += [f"OUTPUT({source}.o)", f"{net} = {'DFF' if with_flip_flops and number % 2 else 'BUFF'}({source})",
                  f"{source}.o = NOT({net})"]
    return "\n".join(lines) + "\n"


class Names(CommandTest):
    def require_pass(self, *design):
        self.tool("iverilog", "-g2012", "-o", "bench.vvp", "tb.v", *design)
        self.assertIn("PASS: 0 mismatches", self.tool("vvp", "-n", "bench.vvp"))

    def check(self, name, text, *options):
        self.write(name, text)
        self.faultline("convert", name, *options, "-o", "converted.v")
        self.faultline("atpg", name, *options, "-o", "tb.v")
        self.require_pass("converted.v")

    def test_odd_ports(self):
        inner = [f"n{i}" for i in range(len(ODD))]
        self.check("m.bench", bench(ODD, inner), "--chains", 2)
        self.check("m.bench", bench(ODD, inner, False))

    def test_nets_and_ports_with_the_names_of_the_scan_ports(self):
        taken = ["CK", "scan_en", "scan_in0", "scan_out1", "scan_en_2", "CK_2"]
        plain = [f"n{i}" for i in range(len(taken))]
        self.check("m.bench", bench(plain, taken), "--chains", 2)
        self.check("m.bench", bench(taken, plain), "--scan-enable", "none", "--chains", 2)

    def test_outputs_that_are_inputs_or_repeated(self):
        more = "OUTPUT(a)\nOUTPUT(a)\nOUTPUT(b.o)\n"
        self.check("m.bench", bench(["a", "b"], ["a_2", "n"]) + more, "--chains", 1)
        self.check("m.bench", bench(["a", "b"], ["a_2", "n"], False) + more)

    def test_odd_file_names(self):
        for name in "my chip", "2-bit.v1", "module", "dff", "testbench", "größe", 'a"b`c':
            self.check(f"{name}.bench", bench(["a", "b"], ["m", "n"]), "--chains", 1)
            self.check(f"{name}.bench", bench(["a", "b"], ["m", "n"], False))

    def test_buses_without_flip_flops_fit_before_and_after(self):
        self.check("m.v", BUSES)
        self.check("m.v", BUSES.replace('"', "+"))
        self.require_pass("m.v")
        self.faultline("convert", "converted.v", "-o", "again.v")
        self.require_pass("again.v")

    def test_latches_and_inouts_without_flip_flops_fit_before_and_after(self):
        for ports, body in (
            ("input k, input [1:0] a, output reg y", "wire d = ^a; always @* if (!k) y <= d;"),
            ("input [1:0] k, input a, output reg y", "wire d = a & k[1], g = !k[0]; always @* if (g) y <= d;"),
            ("input a, e, inout pad, output y", "bufif1 (pad, a, e); not (y, pad);"),
            ("input a, e, inout [1:0] p, output y", "bufif1 (p[0], a, e); bufif0 (p[1], a, e); assign y = ^p;"),
            ("input a, inout [1:0] p", "assign p[0] = a & p[1];"),
        ):
            with self.subTest(body):
                self.faultline("convert", self.write("m.v", f"module m ({ports}); {body} endmodule"), "-o", "c.v")
                self.faultline("atpg", "m.v", "-o", "tb.v")
                self.require_pass("m.v")
                self.require_pass("-DCONVERTED", "c.v")

    def test_buses_two_clocks_and_an_inout_are_stitched(self):
        self.check("m.v", """module \\m.1 (input k1, k2, input [1:0] a, input e, inout pad, output reg [1:0] q);
                               always @(posedge k1) q[0] <= pad;
                               always @(posedge k2) q[1] <= a[1];
                               bufif1 (pad, a[0], e);
                             endmodule""", "--chains", 1)
