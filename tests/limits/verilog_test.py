"""The limits on Verilog, and shapes that would take quadratic time."""

from capped import LIMITS, MIB, CappedTest

BUS = LIMITS["MAX_BUS_BITS"]


class VerilogTest(CappedTest):
    def module(self, body, before=""):
        """The body is on line 2, if `before` has no line end."""
        return self.write("m.v", f"{before} module m (input a, output y);\n{body}\nendmodule\n")

    def accept(self, *text):
        return self.report("info", self.module(*text))

    def refuse(self, limit, cause, *text, place="m.v:2"):
        self.assert_past(limit, place, cause, "info", self.module(*text))


class Widths(VerilogTest):
    def test_a_bus(self):
        self.accept(f"wire [{BUS - 1}:0] w; not (w[0], a); not (y, w[0]);")
        self.refuse("MAX_BUS_BITS", "bus 'w' is wider", f"wire [{BUS}:0] w;")

    def test_a_number(self):
        self.accept(f"assign y = {BUS}'b1;")
        self.refuse("MAX_BUS_BITS", "number .* is wider", f"assign y = {BUS + 1}'b1;")

    def test_a_replication(self):
        self.accept("assign y = {%d{a}};" % BUS)
        self.refuse("MAX_BUS_BITS", "expression is wider", "assign y = {%d{a}};" % (BUS + 1))
        self.refuse("MAX_BUS_BITS", "expression is wider", "assign y = " + "{1000{" * 9 + "a" + "}}" * 9 + ";")

    def test_a_concatenation_that_is_driven(self):
        self.refuse("MAX_BUS_BITS", "concatenation is wider", "wire [%d:1] w; assign {y, w} = a;" % BUS)

    def test_an_array(self):
        self.refuse("MAX_BUS_BITS", "array has more", f"not n [{BUS}:0] (y, a);")

    def test_all_the_bits_of_an_expression(self):
        self.refuse("MAX_EXPRESSION_BITS", "operands and operators",
                    f"wire [{BUS}:1] w; assign y = |({' ^ '.join('w' * 1000)});")

    def test_the_nets_of_a_module(self):
        self.refuse("MAX_NETS", "module has more", f"wire [{BUS}:1] {', '.join(f'w{i}' for i in range(32))};")


class Nesting(VerilogTest):
    def test_brackets(self):
        most = LIMITS["MAX_OPEN_SYMBOLS"]
        self.accept(f"assign y = {'(' * (most - 20)}a{')' * (most - 20)};")
        for opening in "(", "{", "~", "a?a:":
            self.refuse("MAX_OPEN_SYMBOLS", "nested deeper", f"assign y = {opening * most}a;")

    def test_a_stack_that_cannot_grow_is_not_taken_for_the_limit(self):
        self.memory = 64 * MIB
        self.assertIn("out of memory", self.refusal("info", self.module("assign y = " + "(" * 2000000)))


def tower(n_levels, n_copies, leaf="not (y, a);", name="u", port=""):
    """On one line, the modules t0 to tN, each of which has copies of the one before."""
    def copies(level):
        return " ".join(f"t{level - 1} {name}{i} (.a(a), .y({'' if i else 'y'}));" for i in range(n_copies))
    return " ".join(f"module t{level} (input a, output y{'' if level else port}); {copies(level) if level else leaf} "
                    "endmodule" for level in range(n_levels + 1))


class Hierarchy(VerilogTest):
    def refuse_tower(self, limit, cause, n_levels, *shape, **details):
        self.refuse(limit, cause, f"t{n_levels} u (.a(a), .y(y));", tower(n_levels, *shape, **details),
                    place="m.v:[12]")

    def test_depth(self):
        n_levels = LIMITS["MAX_MODULE_DEPTH"] - 2
        self.accept(f"t{n_levels} u (a, y);", tower(n_levels, 1))
        self.refuse_tower("MAX_MODULE_DEPTH", "nested deeper", n_levels + 1, 1)

    def test_many_instances_are_refused_before_they_are_made(self):
        self.assertEqual(self.accept("t4 u (a, y);", tower(4, 10))["gates"], 10000)
        self.refuse_tower("MAX_NETS", "flattens to .* instances", 9, 10)
        self.refuse("MAX_NETS", "flattens to .* instances", f"e u [{BUS}:1] ();",
                    f"module e; f u [{BUS}:1] (); endmodule module f; endmodule")

    def test_so_are_few_instances_of_wide_logic(self):
        self.refuse_tower("MAX_NETS", "flattens to .* nets", 3, 10, "wire [999999:0] w = ~{1000000{a}};")

    def test_so_are_expressions_that_add_up(self):
        self.refuse_tower("MAX_NETS", "flattens to .* gates in expressions", 14, 2, "assign y = a & ^{4000000{1'b0}};")
        self.refuse_tower("MAX_FLAT_BITS", "flattens to .* bits in expressions", 20, 2,
                          f"assign y = {'{' * 20000}a{'}' * 20000};")
        self.refuse("MAX_NETS", "flattens to .* gates in expressions",
                    "wire [3999999:0] w = {4000000{a}};" + "assign y = ^(w & ~w);" * 20, place="m.v:1")

    def test_so_are_wide_ports(self):
        self.refuse_tower("MAX_FLAT_BITS", "flattens to .* ports", 4, 10, port=", input [999999:0] w")

    def test_connections_are_counted_before_they_are_made(self):
        """Each bit that is looked up counts as the rows of its truth table."""
        n_inputs = LIMITS["MAX_TABLE_INPUTS"]
        body = "wire [%d:1] i = {%d{a}}; wire [%%d:1] w = 40000'd5 >> i; assign y = w[1];" % (n_inputs, n_inputs)
        self.accept(body % 2)
        self.refuse("MAX_FLAT_BITS", "flattens to .* ports and connections",
                    body % ((LIMITS["MAX_FLAT_BITS"] >> n_inputs) + 1))

    def test_so_are_long_paths(self):
        self.refuse_tower("MAX_FLAT_NAMES_GIB", "flattens to .* names", 6, 10, name="u" * 5000)

    def test_a_path_is_a_name(self):
        self.refuse_tower("MAX_NAME_BYTES", "name 'u/uuu", 5, 1, "not (n, a); not (y, n);", name="u" * 5000)

    def test_thousands_of_tables_that_differ_in_a_parameter(self):
        table = "module lut #(parameter [15:0] T = 0) (input a, output y); assign y = ^(T & {2{a}}); endmodule"
        lines = "".join(f"lut #(16'd{i}) u{i} (a, n{i});" for i in range(20000))
        self.assertGreater(self.accept(lines + "not (y, a);", table)["gates"], 20000)

    def test_versions_of_a_module(self):
        endless = "module r #(parameter N = 0) (input a, output y); r #(N + 1) u (a, y); %s endmodule"
        self.refuse("MAX_VERSIONS", "versions", "r u (a, y);", endless % "", place="m.v:1")
        self.refuse("MAX_VERSIONS_MIB", "versions", "r u (a, y);", endless % f"/*{' ' * MIB}*/", place="m.v:1")


class Preprocessor(VerilogTest):
    def test_the_depth_of_macros(self):
        most = LIMITS["MAX_DIRECTIVE_DEPTH"]
        macros = "`define M1 a\n" + "".join(f"`define M{i + 1} `M{i}\n" for i in range(1, most + 1))
        self.accept(f"not (y, `M{most});", macros)
        self.refuse("MAX_DIRECTIVE_DEPTH", "macros are nested", f"not (y, `M{most + 1});", macros,
                    place=f"m.v:{most + 3}")

    def test_the_arguments_of_a_macro(self):
        names = [f"p{i}" for i in range(LIMITS["MAX_MACRO_ARGUMENTS"])]
        self.accept(f"`define M({','.join(names)}) p0\nnot (y, `M({','.join('a' * len(names))}));")
        self.refuse("MAX_MACRO_ARGUMENTS", "arguments", f"`define M({','.join(names)}, q) p0")

    def test_macros_that_double(self):
        macros = "`define M0\n" + "".join(f"`define M{i + 1} `M{i} `M{i}\n" for i in range(50))
        self.accept("not (y, a); `M15", macros)
        self.refuse("MAX_MACROS_MIB", "macros expand", "`M50", macros, place="m.v:53")

    def test_one_macro_that_repeats_a_long_argument(self):
        for filler in "n", " ":
            self.refuse("MAX_MACROS_MIB", "macros expand", f"`M({filler * 200000})", f"`define M(p) {'p ' * 200000}\n",
                        place="m.v:3")

    def test_a_large_netlist_may_use_a_macro_on_each_line(self):
        self.accept("not (y, a);" + "`DELAY /* on each line */\n" * 400000, "`define DELAY\n")

    def test_the_depth_of_includes(self):
        most = LIMITS["MAX_DIRECTIVE_DEPTH"]
        self.write("1.vh", "not (y, a);")
        for i in range(1, most + 1):
            self.write(f"{i + 1}.vh", f'`include "{i}.vh"')
        self.accept(f'`include "{most}.vh"')
        self.refuse("MAX_DIRECTIVE_DEPTH", "includes are nested", f'`include "{most + 1}.vh"', place="2.vh:1")

    def test_includes_that_double(self):
        self.write("0.vh", "")
        for i in range(40):
            self.write(f"{i + 1}.vh", f'`include "{i}.vh"\n' * 2)
        self.accept('not (y, a); `include "10.vh"')
        self.refuse("MAX_INCLUDES", "files are included", '`include "40.vh"', place=r"\d+.vh")

    def test_a_large_file_that_is_included_again_under_any_name(self):
        self.write("big.vh", f"`ifdef NEVER\n{' ' * 4 * MIB}\n`endif")
        self.accept('not (y, a); `include "big.vh" `include "big.vh"')
        self.refuse("MAX_REINCLUDED_MIB", "included again",
                    " ".join(f'`include "{"./" * i}big.vh"' for i in range(999)))


class LinearTime(VerilogTest):
    N = 200000

    def test_a_wide_array(self):
        n = self.N
        report = self.accept("wire [%d:1] p, q, r; not i [%d:1] (p, a); not j [%d:0] ({y, q}, {a, p});" % (n, n, n))
        self.assertEqual(report["gates"], 2 * n + 1)
        self.faultline("info", self.module(f"wire [{n}:1] w; ram u [{n}:1] (w); not (y, a);"), "--black-box", "ram")

    def test_a_defparam_for_each_instance(self):
        lines = "".join(f"w u{i} (a); defparam u{i}.N = 2;" for i in range(self.N))
        self.accept(lines + "not (y, a);", "module w #(parameter N = 1) (input a); wire [N:0] b; endmodule")

    def test_many_ports_in_both_directions(self):
        self.memory = 512 * MIB
        self.write("m.v", f"module m (input a, e, inout [{self.N}:1] p); bufif1 b [{self.N}:1] (p, a, e); endmodule")
        self.assertEqual(self.report("info", "m.v")["outputs"], self.N)
