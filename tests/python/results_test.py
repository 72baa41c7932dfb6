"""The package gives what the command gives."""

import numpy as np

import faultline
from command import CPU16, CommandTest, data_lines

TEST = (CPU16, "--random", 70, "--chains", 4)


def letters(array):
    return ["".join("01X"[bit] for bit in row) for row in array]


class Simulation(CommandTest):
    def setUp(self):
        super().setUp()
        self.netlist = faultline.Netlist(CPU16)

    def test_random_patterns_and_their_responses(self):
        self.faultline("sim", CPU16, "--random", 70, "--seed", 5, "--write-patterns", "p")
        lines = [line for line in data_lines(self.read("p")) if set(line[0]) <= set("01")]
        stimuli = np.array(self.netlist.random(70, seed=5))
        responses = self.netlist.simulate(stimuli)
        self.assertEqual((stimuli.dtype, responses.dtype), (np.uint8, np.uint8))
        self.assertEqual([list(pair) for pair in zip(letters(stimuli), letters(responses))], lines)

    def test_x_is_2(self):
        netlist = faultline.Netlist(self.folder / self.write("a.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)"))
        self.assertEqual(netlist.simulate([[0, 2], [1, 2], [1, 1]]).tolist(), [[0], [2], [1]])


class Diagnosis(CommandTest):
    def test_each_method_reports_the_same_die(self):
        netlist = faultline.Netlist(CPU16)
        tester = faultline.Tester(netlist, netlist.random(70).stimuli, chains=4)
        names, table = netlist.dictionary(tester.patterns)
        defects = ["chain1:7:sa0", names[table.sum(axis=1).argmax()]]
        self.faultline("inject", *TEST, "--defect", defects[0], "--defect", defects[1], "-o", "die.log")
        self.assertEqual(str(tester.inject(defects)), self.read("die.log"))
        log = tester.read_log(self.folder / "die.log")
        for method in "joint", "partition", "chain-only":
            words = "diagnose", *TEST, "--method", method, self.folder / "die.log"
            die = tester.diagnose(log, method=method)
            self.assertEqual(die.to_dict(), self.report(*words)["dies"][0])
            self.assertIn(str(die), self.faultline(*words).stdout)
        self.assertEqual(tester.diagnose(log).chain_suspects[0].defect, defects[0])
