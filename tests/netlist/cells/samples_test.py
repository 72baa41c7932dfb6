"""The public netlists of standard cells, with the patterns that TetraMAX and FAN_ATPG made for them."""

import gzip
import re

from command import ROOT, CommandTest, data_lines

SAED = ROOT / "tests/netlist/cells/saed.v"


class Samples(CommandTest):
    def libraries(self, netlist):
        public = {"fan": ["nangate45_typ.lib.gz", "NangateOpenCellLibrary.v"], "osu035": ["osu035_stdcells.lib"],
                  "sky130": ["sky130hd_tt.lib.gz"], "kyupy": ["NangateOpenCellLibrary.v"]}[netlist.parent.name]
        paths = [self.public_circuit(f"liberty/{name}") for name in public]
        paths += [SAED, ROOT / "tests/netlist/cells/generic.v"]
        return [word for path in paths for word in ("--lib", path)]

    def test_every_netlist_loads_with_its_chains(self):
        netlists = sorted(self.public_circuit("mapped").glob("*/*.v*"))
        self.assertEqual(len(netlists), 24)
        for netlist in netlists:
            report = self.report("info", netlist, *self.libraries(netlist))
            has_scan = netlist.parent.name == "fan" or re.match(r"b\d|counter_scan1", netlist.name)
            self.assertEqual([chain["length"] for chain in report["chains"]],
                             [report["flip_flops"]] if has_scan else [], netlist.name)

    def test_fan_patterns_match_but_for_test_so_in_stil(self):
        stils = sorted(self.public_circuit("mapped/fan").glob("*.stil"))
        self.assertEqual(len(stils), 12)
        for stil in stils:
            netlist, = stil.parent.glob(stil.stem[len("FAN_"):] + ".v*")
            sim = ["sim", netlist, "--lib", self.public_circuit("liberty/NangateOpenCellLibrary.v"), "--patterns"]
            self.assertEqual(self.report(*sim, stil.with_suffix(".pat"))["response_mismatches"], 0)
            wrong = self.report(*sim, stil, status=1)
            self.assertEqual((wrong["mismatching_pins"], wrong["first_mismatches"][0]["pin"]), (1, "test_so"))
            self.assertEqual(self.report(*sim, stil, "--mask", "test_so")["response_mismatches"], 0)

    def tetramax(self, netlist, patterns):
        stil = self.public_circuit(f"mapped/kyupy/{patterns}.stil.gz")
        sim = ["sim", self.public_circuit(f"mapped/kyupy/{netlist}.v.gz"), "--lib", SAED, "--all-pins", "--patterns"]
        return sim, stil, gzip.decompress(stil.read_bytes()).decode()

    def test_counts_are_those_in_the_headers_of_tetramax(self):
        for netlist, patterns, n_short in (("b14", "b14.stuck", 0), ("b15_2ig", "b15_2ig.sa_nf", 12),
                                           ("b15_4ig", "b15_4ig.sa_rf", 0)):
            sim, stil, text = self.tetramax(netlist, patterns)
            theirs = [int(re.search(words + r" +\(?(\d+)", text)[1]) for words in ("total faults", " DT", " DI")]
            report = self.report(*sim, stil)
            faults = report["faults"]
            self.assertEqual([faults["total"], faults["detected"] + n_short, faults["detected_by_flush"]], theirs)
            self.assertEqual((report["response_mismatches"], report["response_unconfirmed"]), (0, 0))

    def test_one_flipped_bit_is_found(self):
        sim, _, text = self.tetramax("b15_4ig", "b15_4ig.sa_rf")
        at = text.index("L", text.index('"test_so000"=', text.index('"pattern 8"')))
        report = self.report(*sim, self.write("flipped.stil", text[:at] + "H" + text[at + 1:]), status=1)
        self.assertEqual((report["response_mismatches"], report["first_mismatches"][0]["pattern"]), (1, 7))

    def test_transition_patterns_are_no_stuck_at_test(self):
        for netlist, patterns in ("b14", "b14.transition"), ("b15_2ig", "b15_2ig.tf_nf"):
            sim, stil, _ = self.tetramax(netlist, patterns)
            self.assertIn("transition test", self.refusal(*sim, stil))

    def test_transition_counts_are_those_of_tetramax_off_the_scan_path(self):
        """It credits the scan path and the clocks, where a flush catches both stuck values, without simulating them."""
        for netlist, patterns, width in ("b14", "b14.transition", 248), ("b15_2ig", "b15_2ig.tf_nf", 454):
            sim, stil, text = self.tetramax(netlist, patterns)
            self.faultline(*sim, self.write("none.pat", "X" * width), "--write-faults", "flush")
            report = self.report(*sim, stil, "--fault-model", "transition", "--write-faults", "slow")
            self.assertEqual((report["response_mismatches"], report["response_unconfirmed"]), (0, 0))
            flushed, detected = ({fault for fault, status, *_ in data_lines(self.read(name)) if status == "detected"}
                                 for name in ("flush", "slow"))
            simulated = [fault for fault in detected if not {fault[:-3] + "0", fault[:-3] + "1"} <= flushed]
            self.assertEqual(len(simulated), int(re.search(r" DS +\((\d+)", text)[1]))
