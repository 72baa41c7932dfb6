"""Random scan designs, clocked by Icarus Verilog with each pin stuck in turn, against what faultline says of them."""

import random
import subprocess

from command import ROOT, CommandTest, data_lines

LIBRARY = ROOT / "tests/netlist/cells/generic.v"
OUTPUT_PINS = {"Y", "Q", "QN", "GCK", "CO"}
GATES = {"INVX1": "A", "AND2XL": "AB", "NOR2XL": "AB", "XOR2XL": "AB", "AOI21XL": "ABC", "MUX2XL": "ABS"}
PORTS = "input clk, rst_n, test_se, si0, si1, a, b, c, output so0, so1, y"


def random_design(seed):
    """Cells as (type, instance, pins). The chains have a clock gate, a lock-up latch, inversions, a falling edge, a
    flip-flop behind a multiplexer of gates, and a reset; one more flip-flop is in neither."""
    rng = random.Random(seed)
    nets, cells = ["a", "b", "c", *(f"q{i}" for i in range(6))], []
    for i in range(12):
        kind = rng.choice(list(GATES))
        cells.append((kind, f"g{i}", {**{pin: rng.choice(nets) for pin in GATES[kind]}, "Y": f"n{i}"}))
        nets += ["q6",
                 f"n{i}"] if i == 3 else [f"n{i}"]  # An X on the clock gate would spoil more in Icarus than it must.

    def scan_cell(kind, index, source, **pins):
        return kind, f"r{index}", {"D": nets[-1 - index], "SI": source, "SE": "se", "Q": f"q{index}", **pins}

    return cells + [
        ("BUFXL", "se_tree", {"A": "test_se", "Y": "se"}),
        ("BUFXL", "clock_tree", {"A": "clk", "Y": "leaf"}),
        ("CLKGATEXL", "gate", {"CK": "clk", "E": "n3", "SE": "se", "GCK": "gated"}),
        scan_cell("SDFFNXL", 0, "si0", CKN="leaf", D="a"),
        scan_cell("SDFFRXL", 1, "q0", CK="leaf", RN="rst_n", QN="q1_n"),
        ("LATCHNXL", "lock_up", {"D": "q1_n", "GN": "leaf", "Q": "locked"}),
        scan_cell("SDFFXL", 2, "locked", CK="gated"),
        scan_cell("SDFFRXL", 3, "q2", CK="gated", RN="rst_n"),
        ("INVX1", "out0", {"A": "q3", "Y": "so0"}),
        scan_cell("SDFFXL", 4, "si1", CK="clk"),
        ("INVX1", "m0", {"A": "se", "Y": "se_n"}),
        ("NAND2XL", "m1", {"A": "se", "B": "q4", "Y": "shifted"}),
        ("NAND2XL", "m2", {"A": "se_n", "B": "n6", "Y": "captured"}),
        ("NAND2XL", "m3", {"A": "shifted", "B": "captured", "Y": "d5"}),
        ("DFFXL", "r5", {"D": "d5", "CK": "leaf", "Q": "q5"}),
        ("BUFXL", "out1", {"A": "q5", "Y": "so1"}),
        ("DFFXL", "r6", {"D": "n5", "CK": "leaf", "Q": "q6"}),
        ("XOR2XL", "out2", {"A": "n4", "B": "n11", "Y": "y"})]


def netlist_text(cells):
    lines = [f"{kind} {name} ({', '.join(f'.{pin}({net})' for pin, net in pins.items())});" for kind, name,
             pins in cells]
    return f"module chip ({PORTS});\n" + "\n".join(lines) + "\nendmodule\n"


def breakable_text(cells):
    """The same with a switch on every pin, which +fault=u/A/0 throws; +fault=r/state/0 sticks a flip-flop as a whole.
    Storage is slow, so that clocks may be skewed."""
    lines = ['reg [255:0] fault; initial if (!$value$plusargs("fault=%s", fault)) fault = 0;']
    lines += [f"wire {net};" for net in sorted({net for _, _, pins in cells for net in pins.values()})
              if net not in PORTS.replace(",", " ").split()]
    for kind, name, pins in cells:
        for pin, net in pins.items():
            target, source = (net, f"{name}_{pin}") if pin in OUTPUT_PINS else (f"{name}_{pin}", net)
            source = "1'bx" if target == "q6" else source  # what shifting leaves there is anybody's guess
            lines.append(f'wire {name}_{pin}; assign {"#1" if pin[0] == "Q" else ""} {target} = '
                         f'fault == "{name}/{pin}/0" ? 0 : fault == "{name}/{pin}/1" ? 1 : {source};')
        lines.append(f"{kind} {name} ({', '.join(f'.{pin}({name}_{pin})' for pin in pins)});")
    lines += [f'initial #0 if (fault == "{name}/state/{value}") begin ' +
              " ".join(f"force {name}_{pin} = {value ^ (pin == 'QN')};" for pin in pins if pin[0] == "Q") + " end"
              for kind, name, pins in cells if "DFF" in kind for value in (0, 1)]
    lines += [f'initial #0 if (fault == "r5/SE/{value}") begin force m0_A = {value}; force m1_A = {value}; end'
              for value in (0, 1)]  # The multiplexer of r5 is made of gates.
    lines.append('initial #0 if (fault == "two/SE/0") begin force r1_SE = 0; force r3_SE = 0; end')
    return f"`timescale 1ns / 1ps\nmodule chip ({PORTS});\n" + "\n".join(lines) + "\nendmodule\n"


class Silicon(CommandTest):
    def passes(self, fault):
        said = self.tool("vvp", "-n", "chip.vvp", f"+fault={fault}", "+observed=seen.txt")
        self.assertRegex(said, "PASS|FAIL")
        return "PASS" in said

    def check_tester(self, test, fault, *more):
        """False if the tester does not take the fault."""
        if self.start("inject", *test, "--defect", fault, *more, "-o", "ours.log",
                      stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).wait():
            return False
        self.faultline("compare", *test, "seen.txt", "-o", "theirs.log")
        theirs = data_lines(self.read("theirs.log"))
        if not fault.endswith(("/SE/0", ":se0")):  # Other defects may let the X of r6 through: no sure failure.
            theirs = [line for line in theirs if line[-1] != "X"]
        ours = data_lines(self.read("ours.log"))
        if fault.split("/")[-2:-1] in (["CK"], ["CKN"], ["GCK"]):  # Here a cell without a clock keeps its X.
            ours = [line for line in ours if line in theirs]
        self.assertEqual(ours, theirs, fault)
        return True

    def prepare(self, seed):
        cells = random_design(seed)
        design = [self.write("chip.v", netlist_text(cells)), "--lib", LIBRARY, "--all-pins"]
        self.faultline("atpg", *design, "--seed", seed, "--min-patterns", 24, "-o", "set.stil", "--write-faults",
                       "set.faults")
        test = [*design, "--patterns", "set.stil"]
        self.faultline("sim", *test, "--write-patterns", "bench.v")
        self.tool("iverilog", "-s", "testbench", "-o", "chip.vvp", "bench.v",
                  self.write("real.v", breakable_text(cells)), LIBRARY)
        self.assertTrue(self.passes("none"))
        return test

    def check(self, seed):
        test = self.prepare(seed)
        seen = {"flush": 0, "pattern": 0, "redundant": 0, "injected": 0}
        for number, (fault, status, first, *rest) in enumerate(data_lines(self.read("set.faults"))):
            if fault.count("/") != 2 or rest:
                continue
            passes = self.passes(fault)
            if status == "untestable":  # It may let an X through, but no wrong bit.
                self.faultline("compare", *test, "seen.txt", "-o", "none.log")
                self.assertEqual(data_lines(self.read("none.log")), [["faillog", "1"]], fault)
            else:
                self.assertFalse(passes, fault)
            seen["redundant" if status == "untestable" else "flush" if first == "-" else "pattern"] += 1
            if number % 3 == seed % 3:
                seen["injected"] += self.check_tester(test, fault)
        self.assertGreater(min(seen["flush"], seen["pattern"], seen["injected"]), 20)

    def check_scan_cells(self, seed):
        test = self.prepare(seed)
        for index, place in enumerate(["chain0:3", "chain0:2", "chain0:1", "chain0:0", "chain1:1", "chain1:0"]):
            for value in 0, 1:
                pin = f"r{index}/SE/{value}"
                self.passes(f"r{index}/state/{value}")
                self.assertTrue(self.check_tester(test, f"{place}:cell-sa{value}"))
                self.passes(pin)
                self.assertTrue(self.check_tester(test, f"{place}:se{value}"))
                self.assertTrue(index == 5 or self.check_tester(test, pin))
        self.passes("two/SE/0")
        self.assertTrue(self.check_tester(test, "r1/SE/0", "--defect", "r3/SE/0"))

    def test_defects_of_scan_cells(self):
        for seed in 1, 3:
            self.check_scan_cells(seed)

    def test_a_design(self):
        self.check(1)

    def test_another_design(self):
        self.check(2)
