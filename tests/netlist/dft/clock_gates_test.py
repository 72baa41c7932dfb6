"""Clock gates behind clock gates: small designs worked by hand, and random ones clocked by Icarus Verilog."""

import itertools
import random

from command import data_lines
from design import GENERIC, DesignTest

# Each makes the clock {out} from {ck}, an enable {en} and `se`. Storage is slow, so that no clock comes too late.
LATCH = "LATCHNXL {out}_l (%s, %s, {out}_raw); assign #1 {out}_held = {out}_raw;"
HIGH_LATCH = "INVX1 {out}_i ({ck}, {out}_n);" + LATCH.replace("LATCHNXL", "LATCHXL") % ("%s", "{out}_n")
STYLES = {
    "cell": "CLKGATEXL {out}_g ({ck}, {en}, se, {out});",
    "and": LATCH % ("{en} | se", "{ck}") + "AND2XL {out}_g ({ck}, {out}_held, {out});",
    "nand": LATCH % ("{en} | se", "{ck}") + "NAND2XL {out}_g ({ck}, {out}_held, {out}_n); not ({out}, {out}_n);",
    "nor": HIGH_LATCH % "~({en} | se)" + "NOR2XL {out}_g (~{ck}, {out}_held, {out});",
    "or": HIGH_LATCH % "{en} | se" + "assign {out} = ~({out}_n | ~{out}_held);",
    "mux": LATCH % ("{en} | se", "{ck}") + "MUX2XL {out}_g (1'b0, {ck}, {out}_held, {out});",
    "test after the latch": LATCH % ("{en}", "{ck}") + "assign {out} = {ck} & ({out}_held | se);",
    "latch on the free clock": LATCH % ("{en} | se", "clk") + "AND2XL {out}_g ({ck}, {out}_held, {out});",
    "latch on a copy": LATCH % ("{en} | se", "{ck} & clk") + "AND2XL {out}_g ({ck}, {out}_held, {out});",
}
UNSAFE_STYLES = {
    "no latch": "assign {out} = {ck} & ({en} | se);",
    "latch on another clock": LATCH % ("{en} | se", "{other}") + "AND2XL {out}_g ({ck}, {out}_held, {out});",
}


def scan_cells(clocks, data, falling=0):
    """A chain from si to so through q0, q1 and so on. The first `falling` cells take the falling edge."""
    sources = ["si", *(f"q{i}" for i in range(len(clocks)))]
    return "\n".join(f"SDFF{'N' * (i < falling)}XL r{i} ({d}, {sources[i]}, se, {clock}, raw{i}, );"
                     f"assign #1 q{i} = raw{i};"
                     for i, (clock, d) in enumerate(zip(clocks, data))) + f"assign so = {sources[-1]};"


class ByHand(DesignTest):
    def nest(self, gates):
        """r0 and r1 enable the gates, and r2 is behind both."""
        return self.design("input clk, se, si, d, output so", gates + scan_cells(["clk", "clk", "k1"], "ddd"))

    def test_the_pulse_gets_through_if_both_gates_let_it(self):
        expected = " ".join(r2 + d + d + (d if r0 == r1 == "1" else r2)
                            for d, r0, r1, r2 in itertools.product("01", repeat=4))
        for outer, inner in itertools.chain(zip(STYLES, STYLES), zip(STYLES, reversed(STYLES))):
            with self.subTest(outer=outer, inner=inner):
                design = self.nest(STYLES[outer].format(ck="clk", en="q0", out="k0") +
                                   STYLES[inner].format(ck="k0", en="q1", out="k1"))
                self.assertEqual(self.truth(design, 4), expected)
                self.assertEqual(self.faultline("info", *design).stderr, "")

    def test_a_latch_that_can_stay_open_under_the_pulse_is_no_guard(self):
        outer = STYLES["cell"].format(ck="clk", en="q0", out="k0")
        for style, clock in ("no latch", "k0"), ("latch on another clock", "clk"):
            design = self.nest(outer + UNSAFE_STYLES[style].format(ck=clock, other="k0", en="q1", out="k1"))
            self.assertIn("'r2': a flip-flop gates the clock", self.faultline("info", *design).stderr)
            self.assertEqual(self.responses(design, ["1000"]), ["011X"])

    def test_a_latch_does_not_see_the_clock_on(self):
        """The latch closes on an enable of 1, so r2 takes d. With the clock on, the enable would be 0."""
        for style in "cell", "and":
            design = self.nest(STYLES[style].format(ck="clk", en="(q0 & ~clk)", out="k1"))
            self.assertIn("'r2': a clock reaches the enable", self.faultline("info", *design).stderr)
            self.assertEqual(self.responses(design, ["1100"]), ["011X"])

    def test_a_glitch_passes_the_gates_behind_it(self):
        design = self.nest(UNSAFE_STYLES["no latch"].format(ck="clk", en="q0", out="k0") +
                           STYLES["cell"].format(ck="k0", en="q1", out="k1"))
        self.assertEqual(self.responses(design, ["1010"]), ["011X"])

    def test_a_gate_guards_the_falling_edge_too(self):
        for style, responses in (STYLES["cell"], ["001", "111"]), (UNSAFE_STYLES["no latch"], ["0X1", "1X1"]):
            design = self.design("input clk, se, si, d, output so",
                                 style.format(ck="clk", en="q1", out="k") + scan_cells(["k", "clk"], "dd", falling=1))
            self.assertEqual(self.responses(design, ["100", "101"]), responses)

    def test_a_glitch_can_make_the_falling_edge_come_early(self):
        gate = UNSAFE_STYLES["no latch"].format(ck="clk", en="q2", out="k")
        design = self.design("input clk, se, si, d, output so",
                             gate + scan_cells(["k", "clk", "clk"], ["d", "q0", "d"], falling=2))
        self.assertEqual(self.responses(design, ["0101"]), ["1XX0"])

    def test_gates_nest_to_any_depth(self):
        gates = "".join(STYLES["cell"].format(ck=f"g{i}", en="q0", out=f"g{i + 1}") for i in range(300))
        design = self.nest(f"assign g0 = clk; {gates} assign k1 = g300;")
        self.assertEqual(self.responses(design, ["1000", "1100"]), ["0110", "0111"])


def random_body(rng, styles):
    """Ten gates in a tree that tends to be deep, and sixteen cells on its clocks."""
    signals = ["a", "b", *(f"q{i}" for i in range(16))]
    clocks, lines = ["clk"], []
    for i in range(10):
        lines.append(f"assign e{i} = {rng.choice(signals)} | {rng.choice(signals)} ^ {rng.choice(signals)};")
        lines.append(rng.choice(styles).format(ck=rng.choice(clocks[-3:]), other=rng.choice(clocks), en=f"e{i}",
                                               out=f"k{i}"))
        clocks.append(f"k{i}")
    data = ["~q1", "a ^ q0", *(f"{rng.choice(signals)} ^ ~{rng.choice(signals)}" for _ in range(14))]
    return "\n".join(lines) + scan_cells([rng.choice(clocks) for _ in data], data, falling=2)


class AgainstIcarus(DesignTest):
    def responses_that_pass(self, seed, styles):
        body = random_body(random.Random(seed), styles)
        test = [*self.design("input clk, se, si, a, b, output so", body), "--random", 64, "--seed", seed]
        self.faultline("sim", *test, "--write-patterns", "bench.v", "--write-responses", "out")
        self.tool("iverilog", "-s", "testbench", "-o", "chip.vvp", "bench.v", "m.v", GENERIC)
        self.assertIn("PASS", self.tool("vvp", "-n", "chip.vvp"), f"seed {seed}")
        return "".join(bits for bits, in data_lines(self.read("out")))

    def test_gates_with_latches_leave_no_x(self):
        for seed in range(12):
            self.assertRegex(self.responses_that_pass(seed, list(STYLES.values())), "^[01]+$", f"seed {seed}")

    def test_among_unsafe_gates_what_is_not_x_is_right(self):
        styles = [*STYLES.values(), *UNSAFE_STYLES.values()]
        bits = "".join(self.responses_that_pass(seed, styles) for seed in range(24))
        self.assertTrue(0.1 < bits.count("X") / len(bits) < 0.7)
