"""Random designs with several clocks, both edges, clock gates, latches and a bus, clocked by Icarus Verilog with skew
between the clocks, and with pins stuck."""

import os
import random

from command import CommandTest, data_lines
from design import GENERIC

EFFORT = int(os.environ.get("FAULTLINE_TEST_EFFORT", 1))
GATES = {"INVX1": "A", "NAND2XL": "AB", "NOR2XL": "AB", "XOR2XL": "AB", "AOI21XL": "ABC", "MUX2XL": "ABS"}
OUTPUT_PINS = {"Y", "Q", "GCK"}
MAX_SKEW = 20  # of a pulse that lasts 25


class Chip:
    """Cells are (type, instance, pins). A clock rests at 0 or at 1, and its leading edge leaves that level."""

    def __init__(self, seed, n_clocks, is_wild=False):
        """A wild chip breaks design rules, though none that shifting needs."""
        self.rng = rng = random.Random(seed)
        self.is_wild = is_wild
        self.rests = {f"ck{i}": rng.random() < 0.3 for i in range(n_clocks)}
        self.cells, self.inputs, self.outputs = [], [*self.rests, "se", "rst_n", "a", "b"], []
        self.known = ["a", "b", *(f"{clock}_q{i}" for clock in self.rests for i in range(4))]
        for _ in range(4):
            self.known.append(self.logic(self.known))
        self.signals = list(self.known)
        self.has_bus = rng.random() < 0.5
        if self.has_bus:
            for _ in range(2):
                self.cell("TBUFXL", A=rng.choice(self.known), OE=self.logic(self.known), Y="bus")
            self.signals.append("bus")
        for _ in range(3):
            self.signals.append(self.unscanned(rng.choice(list(self.rests))))
            self.signals.append(self.logic(self.signals))
        self.stitch()
        self.output("y", self.logic(self.signals))

    def cell(self, kind, **pins):
        """Gives the output, which is a new net unless the pins name it."""
        pin = "GCK" if "CLK" in kind else "Q" if "DFF" in kind or "LATCH" in kind else "Y"
        pins.setdefault(pin, f"n{len(self.cells)}")
        self.cells.append((kind, f"u{len(self.cells)}", pins))
        return pins[pin]

    def output(self, name, net):
        self.outputs.append(self.cell("BUFXL", A=net, Y=name))

    def logic(self, nets):
        kind = self.rng.choice(list(GATES))
        return self.cell(kind, **dict(zip(GATES[kind], self.rng.sample(nets, 3))))

    def latch(self, clock, open_at, data):
        return self.cell("LATCHXL", D=data, G=clock) if open_at else self.cell("LATCHNXL", D=data, GN=clock)

    def gated(self, clock, rises):
        """An AND gate for the rising edge and an OR for the falling one, or whichever holds the clock at rest."""
        if self.rng.random() < 0.6:
            return clock
        enable = self.logic(self.known)
        if self.is_wild and self.rng.random() < 0.5:
            return self.oddly_gated(clock)
        if self.rng.choice([not rises, self.rests[clock]]):
            held = self.latch(clock, True, self.cell("NOR2XL", A=enable, B="se"))
            return self.cell("OR2XL", A=clock, B=held)
        if self.rng.random() < 0.5:
            return self.cell("CLKGATEXL", CK=clock, E=enable, SE="se")
        return self.cell("AND2XL", A=clock, B=self.latch(clock, False, self.cell("OR2XL", A=enable, B="se")))

    def oddly_gated(self, clock):
        """Up to three gates in a row, each with no latch, or with one on any clock."""
        high = self.rests[clock]
        for _ in range(self.rng.randint(1, 3)):
            enable = self.cell("NOR2XL" if high else "OR2XL", A=self.logic(self.known), B="se")
            guard = self.rng.choice([clock, clock, None, self.rng.choice(list(self.rests))])
            if guard:
                enable = self.latch(guard, self.rests.get(guard, high), enable)
            clock = self.cell("OR2XL" if high else "AND2XL", A=clock, B=enable)
        return clock

    def unscanned(self, clock):
        data, kind = self.logic(self.signals), self.rng.randrange(4)
        if self.is_wild:
            data = self.rng.choice([data, data, data, self.cell("XOR2XL", A=data, B=clock)])
            clock = self.rng.choice([clock, self.logic(self.known), self.gated(clock, True), self.oddly_gated(clock)])
            if self.rng.random() < 0.2:
                return self.cell("DFFRXL", D=data, CK=clock, RN=self.logic(self.known))
        if kind < 2:
            return self.latch(clock, kind, data)
        return self.cell("DFFXL", D=data, CK=clock if kind == 2 else self.cell("INVX1", A=clock))

    def scan_cell(self, clock, is_leading, source, state):
        rises = is_leading != self.rests[clock]
        pins = {"D": self.logic(self.signals), "SI": source, "SE": "se", "Q": state}
        if not rises:
            return self.cell("SDFFNXL", CKN=self.gated(clock, rises), **pins)
        if self.rng.random() < 0.3:
            return self.cell("SDFFRXL", CK=self.gated(clock, rises), RN="rst_n", **pins)
        return self.cell("SDFFXL", CK=self.gated(clock, rises), **pins)

    def stitch(self):
        """The cells of the trailing edge come first. A chain goes on to the next clock through a lock-up latch."""
        source, was_leading, last = None, False, None
        for clock in self.rests:
            n_trailing = self.rng.choice([0, 1, 2, 4])
            if source and self.rng.random() < 0.6 and not (was_leading and n_trailing):
                if was_leading or n_trailing:
                    source = self.latch(last, self.rests[last] == was_leading, source)
            else:
                if source:
                    self.output(f"scan_out{last[2:]}", source)
                source = f"si_{clock}"
                self.inputs.append(source)
            for i in range(4):
                source = self.scan_cell(clock, i >= n_trailing, source, f"{clock}_q{i}")
            was_leading, last = n_trailing < 4, clock
        self.output(f"scan_out{last[2:]}", source)

    def head(self):
        return f"module chip (input {', '.join(self.inputs)}, output {', '.join(self.outputs)});\n"

    def netlist(self):
        return self.head() + "".join(f"{kind} {name} ({', '.join(f'.{pin}({net})' for pin, net in pins.items())});\n"
                                     for kind, name, pins in self.cells) + "endmodule\n"

    def silicon(self):
        """The same with a wire for each pin. +fault=u1/A/0 sticks one, and +ck0=5 makes a clock late."""
        lines = [f"wire {net};" for net in sorted({net for _, _, pins in self.cells for net in pins.values()})
                 if net not in self.inputs + self.outputs]
        for clock in self.rests:
            lines.append(f'reg late_{clock}; integer skew_{clock}; initial if ($value$plusargs("{clock}=%d", '
                         f"skew_{clock})); always @({clock}) late_{clock} <= #(skew_{clock}) {clock};")
        forces = []
        for kind, name, pins in self.cells:
            for pin, net in pins.items():
                net = f"late_{net}" if net in self.rests else net
                target, source = (net, f"{name}_{pin}") if pin in OUTPUT_PINS else (f"{name}_{pin}", net)
                lines.append(f"wire {name}_{pin}; assign {'#0.5' if pin == 'Q' else ''} {target} = {source};")
                forces += [f'"{name}/{pin}/{value}": force {name}_{pin} = {value};' for value in (0, 1)]
            lines.append(f"{kind} {name} ({', '.join(f'.{pin}({name}_{pin})' for pin in pins)});")
        lines += ['reg [255:0] fault; initial if ($value$plusargs("fault=%s", fault)) case (fault)', *forces, "endcase"]
        if self.has_bus:
            one, other = (name for _, name, pins in self.cells if pins.get("Y") == "bus")
            lines.append(f"wire fights; assign #2 fights = !se & {one}_OE & {other}_OE & ({one}_A ^ {other}_A);"
                         'always @(fights) if (fights === 1) $display("FIGHT");')
        return "`timescale 1ns / 1ps\n" + self.head() + "\n".join(lines) + "\nendmodule\n"


class ChipTest(CommandTest):
    chip_type = Chip

    def prepare(self, seed, *options, is_wild=False):
        self.chip = chip = self.chip_type(seed, 1 + seed % 3, is_wild)
        rests = [word for clock, high in chip.rests.items() for word in ("--clock", f"{clock}={int(high)}")]
        if not is_wild and not any(chip.rests.values()):
            rests = []  # Only a rest at 1 can leave no trace in the netlist.
        self.write("real.v", chip.silicon())
        return [self.write("chip.v", chip.netlist()), "--lib", GENERIC, "--all-pins", *rests, *options]

    def compile(self):
        self.tool("iverilog", "-s", "testbench", "-o", "chip.vvp", "bench.v", "real.v", GENERIC)

    def run_chip(self, *words, skews=None):
        skews = skews or [self.chip.rng.randint(0, MAX_SKEW) for _ in self.chip.rests]
        return self.tool("vvp", "-n", "chip.vvp", *words, *(f"+{c}={s}" for c, s in zip(self.chip.rests, skews)))

    def check_good_chip(self):
        self.compile()
        for skews in [0, 9, MAX_SKEW], [MAX_SKEW, 9, 0], None:
            self.assertRegex(self.run_chip(skews=skews), "^PASS")

    def check_atpg(self, seed, n_faults, *options):
        design = self.prepare(seed, *options)
        done = self.faultline("atpg", *design, "--seed", seed, "-o", "bench.v", "--write-faults", "set.faults")
        self.assertNotRegex(done.stderr, "unsafe|lock-up|clock-glitch|uncontrolled|clock-as-data")
        if "whatever the pattern" in done.stderr:
            return
        self.check_good_chip()
        detected = [fault for fault, status, *_ in data_lines(self.read("set.faults"))
                    if status == "detected" and fault.count("/") == 2]
        self.assertGreater(len(detected), 60)
        for fault in self.chip.rng.sample(detected, min(n_faults, len(detected))):
            self.assertIn("FAIL", self.run_chip(f"+fault={fault}"), fault)

    def check_random(self, seeds, is_wild):
        for seed in seeds:
            with self.subTest(seed=seed):
                design = self.prepare(seed, *(["--captures", 2] if seed % 2 else []), is_wild=is_wild)
                done = self.faultline("sim", *design, "--random", 32, "--seed", seed, "--write-patterns", "bench.v")
                if "whatever the pattern" not in done.stderr:
                    self.check_good_chip()


class Skew(ChipTest):
    def test_generated_patterns(self):
        for seed in range(6 * EFFORT):
            with self.subTest(seed=seed):
                self.check_atpg(seed, 25)

    def test_generated_patterns_of_three_cycles(self):
        for seed in range(1000, 1000 + 3 * EFFORT):
            with self.subTest(seed=seed):
                self.check_atpg(seed, 25, "--captures", 3)

    def test_random_patterns(self):
        self.check_random(range(2000, 2000 + 6 * EFFORT), False)

    def test_against_the_rules_what_is_not_x_is_right(self):
        self.check_random(range(5000, 5000 + 9 * EFFORT), True)

    def test_pattern_files_keep_the_pulses(self):
        for seed in range(3000, 3000 + 6 * EFFORT):
            with self.subTest(seed=seed):
                design = self.prepare(seed, "--captures", 1 + seed % 2)
                self.faultline("atpg", *design, "-o", "first.pat")
                self.faultline("sim", *design, "--patterns", "first.pat", "--write-patterns", "set.stil")
                self.faultline("sim", *design, "--patterns", "set.stil", "--write-patterns", "second.pat")
                first, second = (data_lines(self.read(name))[2:] for name in ("first.pat", "second.pat"))
                self.assertEqual([line[::2] for line in first], [line[::2] for line in second])  # pulses, responses

    def test_the_virtual_tester_logs_what_the_chip_gives(self):
        for seed in range(4000, 4000 + 3 * EFFORT):
            design = self.prepare(seed, "--captures", 1 + seed % 2)
            self.faultline("atpg", *design, "-o", "set.pat", "--write-faults", "set.faults")
            test = [*design, "--patterns", "set.pat"]
            self.faultline("sim", *test, "--write-patterns", "bench.v")
            self.compile()
            gates = {name for kind, name, pins in self.chip.cells
                     if kind in GATES and pins["Y"] in self.chip.signals + [p.get("D") for k, _, p in self.chip.cells
                                                                            if "DFF" in k]}
            faults = [fault for fault, status, first, *_ in data_lines(self.read("set.faults"))
                      if status == "detected" and first != "-" and fault.split("/")[0] in gates]
            for fault in self.chip.rng.sample(faults, 3):
                with self.subTest(seed=seed, fault=fault):
                    self.assertGreater(self.check_tester(test, fault), 0)

    def test_defects_of_scan_cells(self):
        for seed in range(6000, 6000 + 3 * EFFORT):
            design = self.prepare(seed, "--captures", 1 + seed % 2)
            self.faultline("sim", *design, "--random", 24, "--write-patterns", "set.pat")
            test = [*design, "--patterns", "set.pat"]
            self.faultline("sim", *test, "--write-patterns", "bench.v")
            self.compile()
            cells = [name for kind, name, _ in self.chip.cells if "SDFF" in kind]
            faults = [f"{self.chip.rng.choice(cells)}/{pin}" for pin in ("SE/0", "SE/1", "SI/1", "Q/0")]
            self.assertGreater(sum(self.check_tester(test, fault) for fault in faults), 0, f"seed {seed}")

    def test_a_campaign_locates_defects(self):
        test = *self.prepare(1, "--captures", 3), "--random", 128, "--cases", 20, "--detected-only"
        for chain, logic in ("none", "stuck@0.5"), ("none", "flip"), ("any", "stuck"):
            found = self.report("campaign", *test, "--chain-defect", chain, "--logic-defect", logic)
            self.assertGreaterEqual(found["methods"]["joint"]["logic_callout_rate"], 85, logic)

    def check_tester(self, test, fault):
        """Where a defect lets an X through, the chip may fail bits that the tester cannot foresee. A cell that captures
        while the others shift reads across clocks, so there is no skew."""
        self.run_chip(f"+fault={fault}", "+observed=seen.txt", skews=[0, 0, 0])
        self.faultline("compare", *test, "seen.txt", "-o", "theirs.log")
        self.faultline("inject", *test, "--defect", fault, "-o", "ours.log")
        ours, theirs = ({" ".join(line) for line in data_lines(self.read(name))[1:]}
                        for name in ("ours.log", "theirs.log"))
        known = {line for line in ours if line[-1] != "X"}
        self.assertEqual(known - theirs, set(), fault)
        if known and known == ours:
            self.assertTrue(self.report("diagnose", *test, "ours.log")["dies"][0]["exact"], fault)
        return len(known)
