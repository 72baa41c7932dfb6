"""The levels that make the chains shift, and which of them are held in captures."""

import itertools
import random

from design import GENERIC, DesignTest

PORTS = "input clk, se, si, a, output so"
FIRST = "SDFFXL r0 (.D(a), .SI(si), .SE(se), .CK(clk), .Q(q0), .QN(q0_n));\n"


def second(pins=".SI(n), .CK(clk)", kind="SDFFXL"):
    return f"{kind} r1 (.D(q0), .SE(se), .Q(so), {pins});\n"


class ModeTest(DesignTest):
    def mode(self, design):
        """The cells of each chain, the levels for shifting alone, and the held levels."""
        report = self.report("info", *design)
        data = [c for c in report["controls"] if c["role"] == "data"]
        return ([c["cells"] for c in report["chains"]], {c["port"]: c["shift"] for c in data if not c["held"]},
                {c["port"]: c["shift"] for c in data if c["held"]})

    def passes_in_icarus(self, design, *source):
        self.faultline("sim", *design, *(source or ("--random", 40)), "--write-patterns", "bench.v")
        self.tool("iverilog", "-s", "testbench", "-o", "bench.vvp", "bench.v", design[0], GENERIC)
        self.assertIn("PASS", self.tool("vvp", "-n", "bench.vvp", "+observed=seen"))


class Search(ModeTest):
    def test_a_pin_that_only_steers_the_path_is_held_and_keeps_its_column(self):
        for level, pins in enumerate(["q0, a", "a, q0"]):
            design = self.design(PORTS + ", input m", FIRST + second() + f"MUX2XL x ({pins}, m, n);")
            self.assertEqual(self.mode(design), ([["r1", "r0"]], {}, {"m": level}))
            self.assertRegex(self.faultline("info", *design).stdout, f"Held +m={level}")
            self.assertEqual(self.report("info", *design)["inputs"], 2)
            self.passes_in_icarus(design)

    def test_a_pin_with_a_function_is_held_only_under_the_name_of_a_test_mode(self):
        for pin, expected in ("m", ({"m": 1}, {})), ("test_mode", ({}, {"test_mode": 1})):
            body = FIRST + second() + f"MUX2XL x (a, q0, {pin}, n); AND2XL u (a, {pin}, y);"
            self.assertEqual(self.mode(self.design(f"{PORTS}, y, input {pin}", body))[1:], expected)

    def test_a_synchronous_reset_is_free_in_captures(self):
        body = "".join(f"assign d{i} = ~rst & (scan_en ? {link} : a ^ q{i}); DFFXL r{i} (d{i}, clk, q{i});"
                       for i, link in enumerate(["scan_in", "q0", "q1"])) + "assign scan_out = q2;"
        design = self.design("input clk, rst, scan_en, scan_in, a, output scan_out", body)
        self.assertEqual(self.mode(design), ([["r2", "r1", "r0"]], {"rst": 0}, {}))
        self.assertEqual(self.faults(design)["rst/0"][0], "detected")
        self.passes_in_icarus(design)

    def test_two_controls_on_one_link(self):
        body = FIRST + second() + "assign n = ~rst & (m0 & ~m1 & m2 ? q0 : q0 ^ so);"
        chains, shift, held = self.mode(self.design(PORTS + ", input rst, m0, m1, m2", body))
        self.assertEqual((chains, shift | held), ([["r1", "r0"]], {"rst": 0, "m0": 1, "m1": 0, "m2": 1}))

    def test_a_constraint_overrules_the_search(self):
        design = self.design(PORTS + ", input m", FIRST + second() + "MUX2XL x (1'b0, q0, m, n);")
        self.assertIn("breaks at 'r1'", self.refusal("info", *design, "--constrain", "m=0"))

    def test_random_modes_are_found_where_trying_all_levels_finds_one(self):
        pins = ["m0", "m1", "m2"]
        for seed in range(12):
            draw = random.Random(seed)
            needs = [dict(zip(draw.sample(pins, 2), draw.choices([0, 1], [1, 3], k=2))) for _ in range(3)]
            body = FIRST + "assign so = q3;"
            for i, need in enumerate(needs, 1):
                opens = " & ".join("~" * (1 - level) + pin for pin, level in need.items())
                body += f"assign n{i} = {opens} ? q{i - 1} : {draw.choice(['0', '1', 'q0 ^ q3'])};"
                body += f"SDFFXL r{i} (.D(a), .SI(n{i}), .SE(se), .CK(clk), .Q(q{i}));"
            design = self.design(PORTS + ", input m0, m1, m2", body)
            with self.subTest(seed=seed):
                if any(all(need.items() <= dict(zip(pins, levels)).items() for need in needs)
                       for levels in itertools.product([0, 1], repeat=3)):
                    chains, shift, held = self.mode(design)
                    self.assertEqual(chains, [["r3", "r2", "r1", "r0"]])
                    self.assertEqual(shift | held, needs[0] | needs[1] | needs[2])
                else:
                    self.assertIn("breaks at", self.refusal("info", *design))


class Holding(ModeTest):
    CLOCK_MUX = FIRST + second(".SI(q0), .CK(k)") + "assign k = m ? clk : q0_n;"

    def test_a_clock_multiplexer_is_held(self):
        design = self.design(PORTS + ", input m", self.CLOCK_MUX)
        self.assertEqual(self.mode(design)[1:], ({}, {"m": 1}))
        self.assertEqual(self.responses(design, ["1001", "0010"]), ["110", "001"])
        self.assertEqual(self.mode([*design, "--cells-as-written"])[1:], ({"m": 1}, {}))

    def test_a_bypass_of_a_reset_is_held_and_the_reset_is_not(self):
        body = FIRST + second(".SI(q0), .CK(clk), .RN(r)", "SDFFRXL") + "MUX2XL x (q0, rst_n, m, r);"
        design = self.design(PORTS + ", input rst_n, m", body)
        self.assertEqual(self.mode(design)[1:], ({"rst_n": 1}, {"m": 1}))
        self.assertEqual(self.faultline("info", *design).stderr, "")
        self.passes_in_icarus(design)

    def test_the_enable_of_a_clock_gate_is_not_held(self):
        body = FIRST + second(".SI(q0), .CK(k)") + "CLKGATEXL g (clk, q0, test_mode, k);"
        self.assertEqual(self.mode(self.design(PORTS + ", input test_mode", body))[1:], ({"test_mode": 1}, {}))

    def test_a_test_mode_that_gates_scan_enable_is_held(self):
        design = self.design("input clk, shift, si, a, m, output so", self.CLOCK_MUX + "AND2XL e (m, shift, se);")
        self.assertEqual(self.mode(design)[1:], ({}, {"m": 1}))
        self.assertEqual(self.responses(design, ["101", "010"]), ["110", "001"])

    def test_a_constraint_holds_in_every_cycle(self):
        design = self.design("input clk, a, b, output y", "DFFXL p (b, clk, q); AND2XL u (a, q, y);", "--chains", 1)
        self.faultline("sim", *design, "--constrain", "a=1", "--random", 3, "--write-patterns", "t.vectors")
        lines = self.read("t.vectors").splitlines()
        column = lines[1].split()[2:].index("a")
        self.assertEqual({line[column] for line in lines if line[0] != "#"}, {"1"})


class SharedScanIn(ModeTest):
    def random_design(self, draw):
        """Chains of several lengths, with inversions, on one scan-in or two."""
        lengths = [draw.randint(1, 4) for _ in range(3)]
        cells = [f"q{chain}_{i}" for chain, n in enumerate(lengths) for i in range(n)]
        body = f"wire {', '.join(cells)};"
        for chain, n in enumerate(lengths):
            link = "si" if chain < 2 else draw.choice(["si", "si2"])
            for i in range(n):
                data = draw.choice(["{} & {}", "{} ^ {}", "~{} | {}"]).format(*draw.sample([*cells, "a"], 2))
                body += (f"SDFFXL r{chain}_{i} (.D({data}), .SI({draw.choice(['', '~'])}{link}), .SE(se), .CK(clk), "
                         f".Q(q{chain}_{i}));\n")
                link = f"q{chain}_{i}"
            body += f"assign so{chain} = {link};"
        return self.design("input clk, se, si, si2, a, output so0, so1, so2", body), lengths

    def test_random_designs_pass_in_icarus_and_atpg_finds_all_that_random_loads_do(self):
        for seed in range(8):
            design, lengths = self.random_design(random.Random(seed))
            design += ["--captures", 2] * (seed % 4 == 3)
            with self.subTest(seed=seed):
                self.assertEqual([len(chain) for chain in self.mode(design)[0]], lengths)
                self.passes_in_icarus(design)
                self.faultline("compare", *design, "--random", 40, "seen", "-o", "log")
                fill = ["random", "0", "1"][seed % 3]
                made = self.report("atpg", *design, "-o", "t.stil", "--fill", fill)["faults"]
                self.passes_in_icarus(design, "--patterns", "t.stil")
                # With two captures, only generated patterns leave out a pulse.
                check = self.assertGreaterEqual if "--captures" in design else self.assertEqual
                check(made["detected"], self.report("sim", *design, "--random", 20000)["faults"]["detected"])

    def test_the_searches_keep_to_the_shared_load(self):
        """Random patterns all but never turn on an AND of 24 cells, here of two chains with an inversion between."""
        body = "".join(f"SDFFXL r{c}_{i} (.D(a), .SI({f'q{c}_{i - 1}' if i else '~' * c + 'si'}), .SE(se), .CK(clk), "
                       f".Q(q{c}_{i}));" for c in (0, 1) for i in range(24))
        body += f"and (y, {', '.join(f'q{i % 2}_{i}' for i in range(24))}); assign so = q0_23, so1 = q1_23;"
        body += f"and (z, q0_0, {', '.join(f'q1_{i}' for i in range(24))});"
        design = self.design(PORTS + ", so1, y, z", body)
        self.faultline("atpg", *design, "-o", "t.pat", "--write-faults", "faults")
        self.assertRegex(self.read("faults"), "y/0 detected")
        self.assertRegex(self.read("faults"), "z/0 untestable - constrained")
        self.passes_in_icarus(design, "--patterns", "t.pat")

    def test_cells_with_one_load_cannot_differ_unless_a_defect_makes_them(self):
        body = FIRST + "SDFFXL r1 (.D(q0), .SI(si), .SE(se), .CK(clk), .Q(so1)); XOR2XL u (q0, so1, y); assign so = q0;"
        design = self.design(PORTS + ", so1, y", body)
        self.faultline("atpg", *design, "-o", "t.pat", "--write-faults", "faults")
        self.assertRegex(self.read("faults"), "u/Y/0 untestable - constrained")
        self.assertIn("bad.pat:2:1: error: pattern 1 loads 0 into 'r0' and 1 into 'r1'",
                      self.refusal("sim", *design, "--patterns", self.write("bad.pat", "011\n001\n")))
        test = [*design, "--patterns", self.write("zero.pat", "000\n")]
        self.faultline("inject", *test, "--defect", "r1/SI/1", "-o", "log")
        self.assertEqual(self.read("log"), "faillog 1\nscan 0 so1 - 0 1\nscan 0 y - 0 1\n")
        self.assertIn("shift", self.refusal("inject", *test, "--defect", "si/1", "-o", "log"))


class CellsAsLogic(ModeTest):
    def test_a_load_enable_is_no_broken_chain(self):
        for pins in ".SI(q), .D(a)", ".SI(a), .D(q)":
            body = f"SDFFXL r (.CK(clk), .SE(keep), {pins}, .Q(q)); AND2XL u (q, b, y);"
            design = self.design("input clk, keep, a, b, output y", body)
            self.assertIn("taken for logic", self.faultline("info", *design).stderr)
            self.assertEqual(self.truth(design, 4), self.truth([*design, "--scan-enable", "none"], 4))
