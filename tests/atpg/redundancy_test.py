"""A fault is redundant only if no values of the inputs and of the unknowns could give a test.

The reference here knows nothing of captures. It takes every port, state, open pin, undriven net and output of
a black box for a variable, tries all their values at once as the bits of an integer, and watches all that leaves the
logic.
"""

import os
import random
from collections import Counter, defaultdict

from command import TINY, data_lines
from design import DesignTest

# The pins, the function, and the stuck values of an input and of the output that are equivalent.
GATES = {
    "BUFXL": ("A", lambda a: a, [(0, 0), (1, 1)]),
    "INVX1": ("A", lambda a: ~a, [(0, 1), (1, 0)]),
    "AND2XL": ("AB", lambda a, b: a & b, [(0, 0)]),
    "NAND2XL": ("AB", lambda a, b: ~(a & b), [(0, 1)]),
    "OR2XL": ("AB", lambda a, b: a | b, [(1, 1)]),
    "NOR2XL": ("AB", lambda a, b: ~(a | b), [(1, 0)]),
    "XOR2XL": ("AB", lambda a, b: a ^ b, []),
    "AOI21XL": ("ABC", lambda a, b, c: ~(a & b | c), []),
    "MUX2XL": ("ABS", lambda a, b, s: a & ~s | b & s, []),
}
INPUTS = ["clk", "se", "si", "mode", "a", "b"]
N_GATES = 16


class RandomDesign:
    """Gates among two scan cells, and some of: a black box, a flip-flop in no chain, a latch, an undriven net."""

    def __init__(self, seed):
        rng = random.Random(seed)
        extras = [name for name in ("boxed", "unscanned", "latched", "undriven") if rng.random() < 0.6]
        self.variables = [*INPUTS, "q0", "q1", *extras]
        nets = [name for name in self.variables if name != "clk"]
        self.gates = []
        for number in range(N_GATES):
            kind = rng.choice(list(GATES))
            pins = {pin: rng.choice(nets[-6:] if rng.random() < 0.5 else nets) for pin in GATES[kind][0]}
            if number == seed % (2 * N_GATES):
                pins["A"] = "open"
                self.variables.append("open")
            self.gates.append((kind, f"g{number}", {**pins, "Y": f"n{number}"}))
            nets.append(f"n{number}")

        def pick():
            return rng.choice(nets[-N_GATES:])

        self.others = [("SDFFXL", "s0", {"D": pick(), "SI": "si", "SE": "se", "CK": "clk", "Q": "q0"}),
                       ("SDFFXL", "s1", {"D": pick(), "SI": "q0", "SE": "se", "CK": "clk", "Q": "q1"}),
                       ("BUFXL", "out0", {"A": nets[-1], "Y": "y0"}),
                       ("BUFXL", "out1", {"A": pick(), "Y": "y1"}),
                       ("BUFXL", "scan_out", {"A": "q1", "Y": "so"})]
        if "boxed" in extras:
            self.others.append(("RAM", "ram", {"A": pick(), "D": pick(), "Q": "boxed"}))
        if "unscanned" in extras:
            self.others.append(("DFFXL", "plain", {"D": pick(), "CK": "clk", "Q": "unscanned"}))
        if "latched" in extras:
            self.others.append(("LATCHXL", "latch", {"D": pick(), "G": "clk", "Q": "latched"}))
        self.options = ["--black-box", "RAM", "--all-pins", *rng.choice([[], ["--mask", "y1"]])]
        self.held = {pin: rng.randrange(2) for pin in rng.sample(["mode", "a"], rng.randrange(3))}
        self.options += [f"--constrain={pin}={level}" for pin, level in self.held.items()]

        n_rows = 1 << len(self.variables)
        self.all_rows = (1 << n_rows) - 1
        self.columns = {name: self.all_rows // ((1 << (1 << i)) + 1) for i, name in enumerate(self.variables)}
        self.good = self.leaving(None, 0)

    def body(self):
        return "\n".join(f"{kind} {name} ({', '.join(f'.{pin}({net})' for pin, net in pins.items() if net != 'open')});"
                         for kind, name, pins in self.gates + self.others)

    def simulate(self, site=None, stuck=0, levels=()):
        values = {**self.columns, **{pin: -level & self.all_rows for pin, level in levels}}
        for kind, name, pins in self.gates:
            inputs = (-stuck if site == f"{name}/{pin}" else values[pins[pin]] for pin in GATES[kind][0])
            values[pins["Y"]] = (-stuck if site == f"{name}/Y" else GATES[kind][1](*inputs)) & self.all_rows
        return values

    def beside_the_scan_path(self):
        """The gates behind a scan cell's D pin that is constant in shift. Their faults are feared to disturb it."""
        values = self.simulate(levels=[("se", 1), *self.held.items()])
        nets = {pins["D"] for kind, _, pins in self.others if kind == "SDFFXL"}
        nets = {net for net in nets if values[net] in (0, self.all_rows)}
        for _, name, pins in reversed(self.gates):
            if pins["Y"] in nets:
                nets.update(pins.values())
                yield name

    def leaving(self, site, stuck):
        """What the outputs, the storage and the black box get, with a pin of a gate stuck."""
        values = self.simulate(site, stuck)
        seen = []
        for kind, _, pins in self.others:
            mask = ~values["se"] if kind == "SDFFXL" else -1
            seen += [values[pins[pin]] & mask for pin in "AD" if pin in pins]
        return seen

    def classes(self):
        """The faults of the gates' pins, in classes. The pins of a black box make no branch."""
        readers = Counter(net for kind, _, pins in self.gates + self.others if kind != "RAM"
                          for pin, net in pins.items() if pin not in "YQ")
        follows = {}
        for kind, name, pins in self.gates:
            for pin in GATES[kind][0]:
                follows.update({(f"{name}/{pin}", v): (f"{name}/Y", w) for v, w in GATES[kind][2]})
                if pins[pin].startswith("n") and readers[pins[pin]] == 1:
                    follows.update({(f"g{pins[pin][1:]}/Y", v): (f"{name}/{pin}", v) for v in (0, 1)})
        classes = defaultdict(list)
        for fault in ((f"{name}/{pin}", v) for _, name, pins in self.gates for pin in pins for v in (0, 1)):
            leader = fault
            while leader in follows:
                leader = follows[leader]
            classes[leader].append(fault)
        return classes.values()


class StatusTest(DesignTest):
    def statuses(self, design):
        """Each fault is detected, constrained, or untestable, which then means redundant."""
        self.faultline("atpg", *design, "--threads", 1, "--effort", 1, "-o", "set.pat", "--write-faults", "faults")
        return {name: "constrained" if "constrained" in rest else status
                for name, status, *rest in data_lines(self.read("faults"))}

    def redundant(self, design):
        return {name for name, status in self.statuses(design).items() if status == "untestable"}


class RandomDesigns(StatusTest):
    def test_the_redundant_faults_are_those_that_no_values_show(self):
        seen = Counter()
        for seed in range(60 * int(os.environ.get("FAULTLINE_TEST_EFFORT", 1))):
            chip = RandomDesign(seed)
            ports = f"input {', '.join(INPUTS)}, output so, y0, y1"
            statuses = self.statuses(self.design(ports, chip.body(), *chip.options))
            feared = set(chip.beside_the_scan_path())
            for members in chip.classes():
                shows = any(chip.leaving(*fault) != chip.good for fault in members)
                if not shows and any(site.partition("/")[0] in feared for site, _ in members):
                    continue
                for site, stuck in members:
                    status = statuses[f"{site}/{stuck}"]
                    self.assertEqual(status != "untestable", shows, f"seed {seed}: {site}/{stuck} is {status}")
                    seen[status] += 1
        self.assertGreater(min(seen[status] for status in ("detected", "constrained", "untestable")), 500)


class Unknowns(StatusTest):
    def test_an_unknown_side_input_may_have_either_value(self):
        for gate in ("and", "or"):
            for source in ("RAM r (.Q(u));", "wire u;", "assign u = 1'bx;"):
                design = self.design("input a, output z", f"{source} {gate} (z, a, u);", "--black-box", "RAM")
                self.assertEqual(Counter(self.statuses(design).values()), {"detected": 1, "constrained": 5}, source)

    def test_redundancy_behind_a_black_box_stays(self):
        design = self.design("input a, output z", "RAM r (.Q(u)); and (n, a, u); or (z, a, n);", "--black-box", "RAM")
        self.assertEqual(self.redundant(design), {"n/0", "a->n/0", "u/0", "u/1"})

    def test_a_black_box_may_read_another(self):
        body = "RAM r (.Q(u)); RAM s (.D(u)); and (n, a, u); or (z, a, n);"
        self.assertEqual(self.redundant(self.design("input a, output z", body, "--black-box", "RAM")), set())

    def test_an_empty_module_may_read_its_inputs(self):
        body = "nand (n, a, b); RAM r (n, z); endmodule\nmodule RAM (input D, output Q);"
        self.assertEqual(self.redundant(self.design("input a, b, output z", body)), set())

    def test_an_output_that_a_clock_reaches(self):
        body = "DFFXL f (a, clk, q); nand (n, a, b); and (z, n, clk);"
        self.assertEqual(self.redundant(self.design("input clk, a, b, output q, z", body)), set())

    def test_the_enable_of_a_clock_gate_that_is_held_open(self):
        body = "nand (e, a, b); CLKGATEXL gate (clk, e, mode, gated); DFFXL f (a, gated, q);"
        design = self.design("input clk, mode, a, b, output q", body, "--constrain", "mode=1")
        self.assertEqual(self.redundant(design), set())

    def test_a_latch_that_is_held_open_could_hold(self):
        design = self.design("input mode, a, output z", "LATCHXL l (a, mode, q); xor (z, a, q);", "--constrain",
                             "mode=1")
        self.assertEqual(self.redundant(design), set())

    def test_a_loop_through_a_reset(self):
        body = "nand (n, q, b); DFFRXL f (a, clk, n, q);"
        self.assertEqual(self.redundant(self.design("input clk, a, b, output q", body)), set())


class FullScan(DesignTest):
    def test_every_report_says_that_it_was_assumed(self):
        design = self.design("input clk, a, output y", "xor (d, a, q); DFFXL f (d, clk, q); DFFXL g (q, clk, y);")
        test = [*design, "--random", 8, "--chains", 1]
        commands = [["info", *design], ["sim", *design, "--random", 8], ["atpg", *design, "-o", "set.pat"],
                    ["inject", *test, "--defect", "d/0", "-o", "die.log"], ["diagnose", *test, "die.log"],
                    ["campaign", *test, "--cases", 2], ["bist", "run", *design, "--chains", 1, "--pattern-count", 8],
                    ["bist", "lfsr", *design, "--clock-count", 8],
                    ["bist", "monitor", *design, "--patterns", "set.pat"]]
        for command in commands:
            self.assertRegex(self.faultline(*command).stdout, "Assumed:? +full scan", command)
            self.assertIs(self.report(*command)["netlist"]["full_scan_assumed"], True, command)
            if command[0] in ("sim", "atpg", "diagnose", "campaign"):
                self.faultline(*command, "--html", "page.html")
                self.assertIn("<p>Assumed: full scan", self.read("page.html"), command)

    def test_it_is_assumed_for_a_bench_file_too(self):
        self.assertIs(self.report("info", TINY)["netlist"]["full_scan_assumed"], True)

    def test_nothing_is_assumed_with_chains_or_without_flip_flops(self):
        for body in ("SDFFXL f (.D(a), .SI(si), .SE(se), .CK(clk), .Q(so));", "and (so, a, si);"):
            design = self.design("input clk, se, si, a, output so", body)
            self.assertNotIn("Assumed", self.faultline("sim", *design, "--random", 8).stdout)
            self.assertIs(self.report("info", *design)["netlist"]["full_scan_assumed"], False)


class BehindScanCells(DesignTest):
    def test_logic_that_is_constant_while_shifting_cannot_disturb_it(self):
        """Either inverter alone keeps d at 0 while rn is off, and scan-enable keeps d from the chain."""
        design = self.design("input clk, se, si, a, rn, output so",
                             "not (r1, rn); not (r2, rn); and (d, a, r1, r2); SDFFRXL r (d, si, se, clk, rn, so, );")
        self.faultline("atpg", *design, "-o", "out.pat", "--write-faults", "faults")
        found = {name: results for name, *results in data_lines(self.read("faults"))}
        self.assertEqual([found["r1/1"], found["r2/1"]], [["untestable", "-"]] * 2)
        self.assertIn("constrained", found["se/1"])
