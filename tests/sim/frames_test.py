"""Defects that depend on other values, built into chips with several time frames and clocked by Icarus Verilog."""

from command import data_lines
from netlist.dft.skew_test import EFFORT, GATES, Chip, ChipTest


class FullScanChip(Chip):
    def unscanned(self, clock):
        return self.logic(self.signals)


class EveryFrame(ChipTest):
    def data_gates(self):
        """Those that no clock, bus or scan path depends on, since such a defect never disturbs shifting."""
        nets = {pins["D"] for kind, _, pins in self.chip.cells if "DFF" in kind}
        nets |= {net for net in self.chip.signals if net not in self.chip.known}
        return [(kind, name, pins) for kind, name, pins in self.chip.cells if kind in GATES and pins["Y"] in nets]

    def draw_defects(self):
        """Names, each with the texts that it replaces in the chip."""
        rng, gates = self.chip.rng, self.data_gates()
        kind, gate, pins = rng.choice(gates)
        drive, read = f"{pins['Y']} = {gate}_Y;", f"{gate}_A = {pins['A']};"
        yield f"{pins['Y']}:flip", {drive: f"{pins['Y']} = ~{gate}_Y;"}
        yield f"{gate}/A:flip", {read: f"{gate}_A = ~{pins['A']};"}
        all_ones = " & ".join(f"{gate}_{pin}" for pin in GATES[kind])
        yield f"{pins['Y']}:rows={'1' * len(GATES[kind])}", {drive: f"{pins['Y']} = {gate}_Y ^ ({all_ones});"}
        for source in "a", "ck0_q1":
            if source not in pins.values():
                yield f"{pins['A']}->{gate}/A:open~{source}", {read: f"{gate}_A = {source};"}
        (_, one, left), (_, other, right) = rng.sample([g for g in gates if g[2]["Y"] not in self.chip.signals], 2)
        for word, sign in ("and", "&"), ("or", "|"):
            yield f"{left['Y']}~{right['Y']}:{word}", {
                f"{net} = {name}_Y;": f"{net} = {one}_Y {sign} {other}_Y;"
                for net, name in ((left["Y"], one), (right["Y"], other))}

    def log_of_chip(self, test, edits):
        text = self.chip.silicon()
        for old, new in edits.items():
            self.assertEqual(text.count(f" {old}"), 1, old)
            text = text.replace(f" {old}", f" {new}")
        self.write("real.v", text)
        self.compile()
        self.run_chip("+observed=seen.txt", skews=[0, 0, 0])
        self.faultline("compare", *test, "seen.txt", "-o", "chip.log")
        return data_lines(self.read("chip.log"))

    def check(self, seeds, is_exact):
        n_bits = 0
        for seed in seeds:
            design = self.prepare(seed, "--captures", 3 - seed % 4 % 3, "--synchronous", "all")
            self.faultline("sim", *design, "--random", 48, "--write-patterns", "set.pat")
            test = [*design, "--patterns", "set.pat"]
            self.faultline("sim", *test, "--write-patterns", "bench.v")
            for defect, edits in self.draw_defects():
                with self.subTest(seed=seed, defect=defect):
                    theirs = [line for line in self.log_of_chip(test, edits) if line[-1] != "X"]
                    self.faultline("inject", *test, "--defect", defect, "-o", "ours.log")
                    ours = data_lines(self.read("ours.log"))
                    self.assertEqual(ours, [line for line in theirs if is_exact or line in ours])
                    n_bits += len(ours) - 1
        self.assertGreater(n_bits, 100)

    def test_the_virtual_tester_logs_what_the_chip_gives(self):
        self.chip_type = FullScanChip
        self.check(range(8000, 8000 + 3 * EFFORT), is_exact=True)

    def test_a_flip_in_every_frame_is_diagnosed_exactly(self):
        self.chip_type = FullScanChip
        test = *self.prepare(0, "--captures", 3), "--random", 64, "--cases", 20, "--detected-only"
        found = self.report("campaign", *test, "--chain-defect", "none", "--logic-defect", "flip")["methods"]["joint"]
        self.assertGreaterEqual(min(found["reproduced_rate"], found["logic_callout_rate"]), 80)

    def test_storage_outside_the_chains_hides_bits_but_adds_none(self):
        self.check(range(9000, 9000 + 2 * EFFORT), is_exact=False)
