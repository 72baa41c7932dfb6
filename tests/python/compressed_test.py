"""Compressed scan, with our codec and with a netlist's own, gives what the command gives."""

import faultline
from command import CPU16
from design import GENERIC
from parity import OWN_CODEC, ParityTest, options


class Compressed(ParityTest):
    def designs(self):
        """Each as a netlist, its scan keywords, and the command's words for both."""
        scan = dict(chains=8, input_channels=2)
        yield faultline.Netlist(CPU16), scan, [CPU16, *options(scan)]
        path = self.folder / self.write("m.v", OWN_CODEC)
        yield faultline.Netlist(path, libs=[GENERIC]), {}, [path, "--lib", GENERIC]

    def test_from_test_generation_to_diagnosis(self):
        for netlist, scan, design in self.designs():
            test = netlist.atpg(effort=1, max_patterns=20, plain_run=False, **scan)
            self.assert_reports(test, "atpg", *design, "--effort", 1, "--max-patterns", 20, "--no-plain-run", "-o", "p")
            self.assertGreater(netlist.info(**scan).codec.input_channels, 0)
            tester = faultline.Tester(netlist, test.stimuli)
            tester.inject("chain1:1:sa0").write(self.folder / "die.log")
            die = tester.diagnose(tester.read_log(self.folder / "die.log"))
            self.assertEqual([die.to_dict()],
                             self.report("diagnose", *design, "--patterns", "p", self.folder / "die.log")["dies"])
            self.assertIn("chain1:1:sa0", [suspect.defect for suspect in die.chain_suspects if suspect.callout])

    def test_campaigns_and_data_sets(self):
        for netlist, scan, design in self.designs():
            campaign = faultline.Campaign(faultline.Tester(netlist, netlist.random(30), **scan), 4)
            words = "campaign", *design, "--random", 30, "--cases", 4
            self.assert_reports(campaign.run(), *words, "--method", "joint")
            self.faultline(*words, "--split", "100,0,0", "--write-dataset", "theirs.npz")
            campaign.dataset(split=(100, 0, 0)).write(self.folder / "ours.npz")
            self.assertEqual((self.folder / "ours.npz").read_bytes(), (self.folder / "theirs.npz").read_bytes())

    def test_a_tester_s_files(self):
        netlist = faultline.Netlist(CPU16)
        for scan in dict(channels=2), dict(input_channels=2), dict(input_channels=2, bypass=True):
            self.faultline("sim", CPU16, "--random", 9, "--chains", 8, *options(scan), "--write-patterns", "p.stil")
            netlist.random(9).write(self.folder / "ours.stil", chains=8, **scan)
            self.assertEqual(self.read("ours.stil"), self.read("p.stil"))

    def test_the_bypass(self):
        self.faultline("convert", CPU16, "--chains", 8, "-o", "scan.v")
        scan = dict(input_channels=2, bypass=True)
        for path, reading, chains in (CPU16, {}, dict(chains=8)), (self.folder / "scan.v", dict(bypass_chains=2), {}):
            netlist = faultline.Netlist(path, **reading)
            test = path, "--random", 9, *options(scan | chains)
            self.assert_reports(netlist.grade(netlist.random(9), **scan, **chains), "sim", *test)
            self.faultline("inject", *test, "--defect", "chain1:60:sa0", "-o", "die.log")
            tester = faultline.Tester(netlist, netlist.random(9), **scan, **chains)
            self.assertEqual(str(tester.inject("chain1:60:sa0")), self.read("die.log"))

    def test_an_array_cannot_pass_a_decompressor(self):
        for netlist, scan, _ in self.designs():
            self.assertRaisesRegex(faultline.Error, "takes streams", faultline.Tester, netlist,
                                   netlist.random(3).stimuli, **scan)
