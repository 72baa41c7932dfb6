"""Bits that come back as X or Z, and pins that float."""

from command import CPU16, ROOT, data_lines
from design import DesignTest

TEST = [CPU16, "--random", 20, "--chains", 3]
LENGTH = 64  # of the longest chain
CHAIN2 = {"pin": "scan_out2", "chain": 2, "observed": "Z"}


def best(die, kind):
    return {name for suspect in die[kind + "_suspects"] if suspect["rank"] == 1
            for name in [suspect["defect"], *suspect.get("equivalent", [])]}


class Floating(DesignTest):
    def setUp(self):
        super().setUp()
        self.faultline("sim", *TEST, "--write-patterns", "set.vectors")
        self.cycles = [outputs for _, outputs in data_lines(self.read("set.vectors"))]
        self.open_pin = [cycle[:-1] + "Z" for cycle in self.cycles]

    def compare(self, cycles):
        report = self.report("compare", *TEST, self.write("seen", "\n".join(cycles)), "-o", "die.log")
        return report, [line for line in data_lines(self.read("die.log")) if len(line) == 6]

    def die(self, text, *options):
        return self.report("diagnose", *TEST, self.write("some.log", text), *options)["dies"][0]

    def own(self, bits):
        return "faillog 1\n" + "".join(" ".join(bit) + "\n" for bit in bits)

    def injected(self, *defects):
        self.faultline("inject", *TEST, *(word for name in defects for word in ("--defect", name)), "-o", "made.log")
        return data_lines(self.read("made.log"))[1:]

    def test_an_open_scan_out_is_logged_and_named(self):
        report, bits = self.compare(self.open_pin)
        self.assertEqual([bit[4] for bit in bits], [cycle[-1] for cycle in self.cycles if cycle[-1] in "01"])
        self.assertEqual({(bit[2], bit[5]) for bit in bits}, {("chain2", "Z")})
        self.assertEqual((report["unknown_bits"], report["floating_pins"]), (len(bits), [CHAIN2]))
        for method in "joint", "chain-only", "partition":
            die = self.die(self.read("die.log"), "--method", method)
            self.assertEqual((die["verdict"], die["unknown_bits"], die["floating_pins"]),
                             ("unexplained", len(bits), [CHAIN2]))
            self.assertEqual(die["chain_suspects"] + die["logic_suspects"], [])
        for words in ("compare", *TEST, "seen", "-o", "again.log"), ("diagnose", *TEST, "die.log", "--html", "page"):
            self.assertIn("scan_out2 (chain2) reads Z throughout", self.faultline(*words).stdout)
        self.assertIn("scan_out2 (chain2) reads Z throughout", self.read("page"))

    def test_a_dead_die_floats_on_every_pin(self):
        for letter in "XZxz":
            report, _ = self.compare([letter * len(cycle) for cycle in self.cycles])
            self.assertEqual([pin["observed"] for pin in report["floating_pins"]],
                             [letter.upper()] * len(self.cycles[0]))
            self.assertEqual(self.die(self.read("die.log"))["verdict"], "unexplained")

    def test_a_pin_that_shows_one_value_does_not_float(self):
        for cycle in LENGTH + 1, 2 * LENGTH + 5:
            report, bits = self.compare(self.open_pin[:cycle] + [self.cycles[cycle]] + self.open_pin[cycle + 1:])
            self.assertEqual((report["unknown_bits"], report["floating_pins"]), (len(bits), []))

    def test_a_pin_floats_as_far_as_a_truncated_log_goes(self):
        report, _ = self.compare(self.open_pin[:5 * LENGTH + 20])
        self.assertEqual((report["failures"]["truncated"], report["floating_pins"]), (3, [CHAIN2]))

    def test_every_form_keeps_the_bits(self):
        bits = [bit[1:] for bit in self.compare(self.open_pin)[1] if bit[0] == "scan"]
        wanted = self.die("faillog 1\nflush none\n" + "".join("scan {} {} {} {} z\n".format(*bit) for bit in bits))
        self.assertEqual((wanted["unknown_bits"], wanted["floating_pins"]), (len(bits), [CHAIN2]))
        for top, row in (("scan_test\n", "{} {} {} {} Z\n"), ("", "{} {} {} (exp={}, got=T)\n"),
                         ("pattern,pin,cell,expected,observed\n", "{},{},{},{},Z\n"),
                         ("pattern,pin,cell,observed\n", "{},{},{},Z\n")):
            self.assertEqual(self.die(top + "".join(row.format(*bit) for bit in bits)), wanted)

    def test_the_rest_of_the_log_is_diagnosed(self):
        floating = self.compare(self.open_pin)[1]
        for defect, kind in ("pc_3/1", "logic"), ("chain1:9:sa0", "chain"), ("chain2:40:sa1", "chain"):
            die = self.die(self.own([bit for bit in self.injected(defect) if bit[2] != "chain2"] + floating))
            self.assertEqual((die["verdict"], die["floating_pins"], die["unexplained_bits"]), (kind, [CHAIN2], 0))
            self.assertIn(defect, best(die, kind))

    def test_stray_unknowns_do_not_hide_a_defect(self):
        bits = self.injected("chain1:9:sa0")
        die = self.die(self.own([*bit[:5], "X"] if i % 7 == 0 else bit for i, bit in enumerate(bits)))
        self.assertEqual((die["verdict"], die["floating_pins"], die["unexplained_bits"]), ("chain", [], 0))
        self.assertIn("chain1:9:sa0", best(die, "chain"))
        mostly = self.die(self.own([*bit[:5], "X"] if i % 7 else bit for i, bit in enumerate(bits)))
        self.assertEqual(mostly["verdict"], "unexplained")

    def test_two_values_for_one_bit_are_refused(self):
        bit = self.injected("pc_3/1")[0]
        self.write("two.log", self.own([bit, [*bit[:5], "X"]]))
        self.assertRegex(self.faultline("diagnose", *TEST, "two.log", status=2).stderr, ":3:.*observed as X")

    def test_a_channel_floats_behind_a_compactor(self):
        """Whatever is expected there fails when the chains are stuck at 0 or else at 1."""
        test = [*TEST, "--channels", 2]
        bits = []
        for stuck in "sa0", "sa1":
            self.faultline("inject", *test, "--defect", f"chain1:0:{stuck}", "-o", "made.log")
            bits += [[*bit[:5], "Z"] for bit in data_lines(self.read("made.log"))[1:] if bit[2] == "channel1"]
        die = self.report("diagnose", *test, self.write("die.log", self.own(bits)))["dies"][0]
        self.assertEqual(die["floating_pins"], [{"pin": "channel1", "chain": None, "observed": "Z"}])

    def test_a_scan_out_port_is_one_pin(self):
        design = [ROOT / "tests/fuzz/design.v", "--lib", ROOT / "tests/fuzz/seeds/liberty/cells.lib", "--random", 20]
        self.faultline("sim", *design, "--write-patterns", "m.vectors")
        seen = "".join("Z" + outputs[1:] + "\n" for _, outputs in data_lines(self.read("m.vectors")))
        report = self.report("compare", *design, self.write("seen", seen), "-o", "die.log")
        self.assertEqual(report["floating_pins"], [{"pin": "so", "chain": 0, "observed": "Z"}])
