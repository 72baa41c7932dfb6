"""Dumps in which something happens during a pulse. Icarus makes them, and each is simulated exactly or refused."""

import random
import shutil

from design import GENERIC, DesignTest

PORTS = "input clk, clk2, d, e, output q"
INVERTED = "not i (ckn, clk);"
GATE = INVERTED + "LATCHXL l (e, ckn, open); and a (gated, clk, open);"
NESTED = GATE + "not j (gn, gated); LATCHXL l2 (d, gn, open2); and a2 (inner, gated, open2);"
TRAILING = INVERTED + "DFFXL f (d, clk, a); DFFXL t (a, ckn, b);"
SECOND = "DFFXL g (n, clk2, q);"
EXACT = {
    "flip-flops": "DFFXL f (d, clk, n);" + SECOND,
    "a clock gate": GATE + "DFFXL f (d, gated, n);" + SECOND,
    "a gate behind a gate": NESTED + "DFFXL f (q, inner, m); xor x (n, m, d);" + SECOND,
    "a master and a slave": INVERTED + "LATCHXL m (d, ckn, mid); LATCHXL s (mid, clk, n);" + SECOND,
    "a trailing edge within its clock": TRAILING + "DFFXL u (b, clk, n);" + SECOND,
}
RACING = {
    "a latch on an input": "LATCHXL f (d, clk, n);" + SECOND,
    "a latch on the other clock": "DFFXL g (d, clk2, n); LATCHXL f (n, clk, m); DFFXL h (m, clk, q);",
    "a trailing edge that is read": INVERTED + "DFFXL f (d, clk, a); DFFXL t (a, ckn, n);" + SECOND,
    "a trailing edge at the output": INVERTED + "DFFXL f (n, clk, a); DFFXL t (a, ckn, q); DFFXL g (d, clk2, n);",
    "a gate without a latch": "and a (gated, clk, e); DFFXL f (d, gated, n);" + SECOND,
    "an OR for a gate": "or a (gated, clk, e); DFFXL f (d, gated, n);" + SECOND,
    "two trailing edges": TRAILING + "not j (ckn2, clk2); DFFXL u (b, ckn2, n);" + SECOND,
}


def any_order(rng):
    return [f"{pin} = ~{pin};" for pin in rng.choices(["clk", "clk2", "d", "e"], [3, 3, 2, 1], k=300)]


def in_turn(rng):
    steps = []
    for clock in rng.choices(["clk", "clk2"], k=40):
        steps += [f"e = {rng.randrange(2)};", f"d = {rng.randrange(2)};", f"{clock} = 1;", f"{clock} = 0;"]
    return steps


class Overlaps(DesignTest):
    def job(self, body, steps):
        if not shutil.which("iverilog"):
            self.skipTest("Icarus Verilog is not installed")
        design = self.design(PORTS, body, "--clock", "clk=0", "--clock", "clk2=0")
        self.write("bench.v", "module bench; reg clk = 0, clk2 = 0, d = 1, e = 1; wire q;\n"
                   'm chip (clk, clk2, d, e, q); initial begin $dumpfile("run.vcd"); $dumpvars(1, chip);\n'
                   + "".join(f"#10 {step}\n" for step in steps) + "end endmodule\n")
        self.tool("iverilog", "-s", "bench", "-o", "bench", "bench.v", "m.v", GENERIC)
        self.tool("vvp", "bench")
        return "sim", *design, "--sequential", "--patterns", "run.vcd"

    def require_exact(self, job, name):
        self.assertEqual(self.report(*job)["response_mismatches"], 0, name)
        self.assertNotIn("pulse", self.faultline(*job).stderr, name)

    def test_without_a_race_any_order_is_exact(self):
        for seed, (name, body) in enumerate(EXACT.items()):
            self.require_exact(self.job(body, any_order(random.Random(seed))), name)

    def test_a_race_is_refused_only_if_the_dump_has_it(self):
        for seed, (name, body) in enumerate(RACING.items()):
            self.assertRegex(self.refusal(*self.job(body, any_order(random.Random(seed)))),
                             r"run.vcd:\d+: error: .* during a pulse of 'clk", name)
            self.require_exact(self.job(body, in_turn(random.Random(seed))), name)

    def test_the_error_names_the_moment_and_both_ports(self):
        job = self.job(RACING["a latch on an input"], ["clk = 1;", "e = 0;", "clk2 = 1;", "d = 0;", "clk = 0;"])
        times = [number for number, line in enumerate(self.read("run.vcd").splitlines(), 1) if line.startswith("#")]
        self.assertIn(f"run.vcd:{times[4]}: error: 'd' changes during a pulse of 'clk'", self.refusal(*job))

    def test_one_phase_may_start_as_the_other_ends(self):
        steps = ["clk = 1; clk2 = 0;", "clk = 0; clk2 = 1; d = ~d;"] * 9
        self.require_exact(self.job("LATCHXL f (d, clk, n); LATCHXL g (n, clk2, q);", steps), "two phases")
        self.assertIn("'clk2' changes", self.refusal(*self.job(RACING["a trailing edge that is read"], steps)))
