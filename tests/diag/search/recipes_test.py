"""Defects that the tester cannot inject and no model describes, in a simulator of the test's own."""

import functools
import operator
import random
import re

from command import CPU16, CommandTest

N_PATTERNS, N_CHAINS, N_DIES = 256, 5, 20
ALL = (1 << N_PATTERNS) - 1
GATES = {"AND": (operator.and_, 0), "NAND": (operator.and_, ALL), "OR": (operator.or_, 0), "NOR": (operator.or_, ALL),
         "XOR": (operator.xor, 0), "XNOR": (operator.xor, ALL), "NOT": (operator.xor, ALL)}


def gate_value(kind, inputs):
    combine, inversion = GATES[kind]
    return functools.reduce(combine, inputs) ^ inversion


class Chip:
    """A value has a bit for each pattern. A defect gives values to some (net, reader), where None is all readers."""

    def __init__(self):
        text = CPU16.read_text()
        cells = [(net, kind, pins.split(", ")) for net, kind, pins in re.findall(r"(\w+) = (\w+)\((.*)\)", text)]
        self.gates = {net: (kind, pins) for net, kind, pins in cells if kind != "DFF"}
        self.flip_flops = [(net, pins[0]) for net, kind, pins in cells if kind == "DFF"]
        self.outputs = re.findall(r"OUTPUT\((\w+)\)", text)
        self.readers = {}
        for net, _, pins in cells:
            for pin in pins:
                self.readers.setdefault(pin, []).append(net)
        rng = random.Random(1)
        columns = re.findall(r"INPUT\((\w+)\)", text) + [net for net, _ in self.flip_flops]
        self.stimuli = {net: rng.getrandbits(N_PATTERNS) for net in columns}
        self.expected, self.good = self.simulate({})

    def patterns(self):
        return "".join("".join(str(v >> i & 1) for v in self.stimuli.values()) + "\n" for i in range(N_PATTERNS))

    def simulate(self, defect):
        values = dict(self.stimuli)

        def seen(net, reader):
            if net not in values:
                kind, pins = self.gates[net]
                values[net] = gate_value(kind, [seen(pin, net) for pin in pins])
            return defect.get((net, reader), defect.get((net, None), values[net]))

        length = len(self.flip_flops) // N_CHAINS
        responses = {f"{net} -": seen(net, "OUTPUT") for net in self.outputs}
        for i, (net, source) in enumerate(self.flip_flops):
            responses[f"chain{i // length} {length - 1 - i % length}"] = seen(source, net)
        return responses, values

    def failures(self, defect):
        return [f"scan {i} {point} {self.expected[point] >> i & 1} {value >> i & 1}\n"
                for point, value in self.simulate(defect)[0].items() if value != self.expected[point]
                for i in range(N_PATTERNS) if (value ^ self.expected[point]) >> i & 1]

    def draw_net(self, rng, least_readers=1):
        return rng.choice([net for net in self.good if len(self.readers.get(net, ())) >= least_readers])

    def draw_value(self, rng):
        return self.good[self.draw_net(rng)]

    def stuck(self, rng, when):
        net = self.draw_net(rng)
        return {(net, None): self.good[net] | when if rng.random() < 0.5 else self.good[net] & ~when}

    def draw_branches(self, rng):
        net = self.draw_net(rng, 3)
        return [(net, reader) for reader in rng.sample(self.readers[net], rng.randint(2, 3))]


def another_gate(chip, rng):
    net = rng.choice([net for net, (_, pins) in chip.gates.items() if len(pins) > 1 and net in chip.good])
    kind, pins = chip.gates[net]
    other = rng.choice([name for name in GATES if name not in (kind, "NOT")])
    return {(net, None): gate_value(other, [chip.good[pin] for pin in pins])}


def branches_that_each_float(chip, rng):
    return {branch: rng.getrandbits(N_PATTERNS) for branch in chip.draw_branches(rng)}


def branches_that_follow_different_nets(chip, rng):
    return {branch: chip.draw_value(rng) for branch in chip.draw_branches(rng)}


def stuck_in_bursts(chip, rng):
    starts = rng.sample(range(N_PATTERNS - 24), 3)
    return chip.stuck(rng, functools.reduce(operator.or_, (0xFFFFFF << start for start in starts)))


def stuck_when_two_nets_are_high(chip, rng):
    return chip.stuck(rng, chip.draw_value(rng) & chip.draw_value(rng))


def slow_to_rise_from_the_pattern_before(chip, rng):
    net = chip.draw_net(rng)
    return {(net, None): chip.good[net] & (chip.good[net] << 1 | 1)}


def outvoted_by_its_neighbours(chip, rng):
    net, left, right = chip.draw_net(rng), chip.draw_value(rng), chip.draw_value(rng)
    return {(net, None): left & right | chip.good[net] & (left | right)}


def callout_nets(die):
    return {net for suspect in die["logic_suspects"] if suspect["callout"] for net in suspect["nets"]}


class Recipes(CommandTest):
    def check(self, recipe):
        chip, rng, nets = Chip(), random.Random(recipe.__name__), {}
        while len(nets) < N_DIES:
            defect = recipe(chip, rng)
            if lines := chip.failures(defect):
                nets[self.write(f"{len(nets)}.log", "faillog 1\n" + "".join(lines))] = next(iter(defect))[0]
        patterns = self.write("set.pat", chip.patterns())
        dies = self.report("diagnose", CPU16, "--patterns", patterns, "--chains", N_CHAINS, *nets)["dies"]
        self.assertEqual([die["verdict"] for die in dies if die["verdict"] in ("chain", "compound")], [])
        missed = [nets[die["log"]] for die in dies if nets[die["log"]] not in callout_nets(die)]
        mean_nets = sum(len(callout_nets(die)) for die in dies) / N_DIES
        print(f"# {N_DIES - len(missed)} of {N_DIES} located, in {mean_nets:.1f} nets a die")
        self.assertLessEqual(len(missed), N_DIES // 10, missed)
        self.assertLessEqual(mean_nets, 20)

    def test_another_gate(self):
        self.check(another_gate)

    def test_branches_that_each_float(self):
        self.check(branches_that_each_float)

    def test_branches_that_follow_different_nets(self):
        self.check(branches_that_follow_different_nets)

    def test_stuck_in_bursts(self):
        self.check(stuck_in_bursts)

    def test_stuck_when_two_nets_are_high(self):
        self.check(stuck_when_two_nets_are_high)

    def test_slow_to_rise_from_the_pattern_before(self):
        self.check(slow_to_rise_from_the_pattern_before)

    def test_outvoted_by_its_neighbours(self):
        self.check(outvoted_by_its_neighbours)


class EditedLogs(CommandTest):
    TEST = [CPU16, "--random", 200, "--chains", 8]

    def logged(self, *defects):
        self.faultline("inject", *self.TEST, *(f"--defect={defect}" for defect in defects), "-o", "whole.log")
        return [line for line in self.read("whole.log").splitlines(keepends=True) if line.startswith(("scan", "flush"))]

    def diagnose(self, lines):
        return self.report("diagnose", *self.TEST, self.write("die.log", "faillog 1\n" + "".join(lines)))["dies"][0]

    def test_a_net_that_sticks_in_every_other_pattern_is_no_chain_defect(self):
        for net in "sum_7_co", "pc_3", "a_9":
            die = self.diagnose(line for line in self.logged(f"{net}/0") if int(line.split()[1]) % 2)
            first = die["logic_suspects"][0]
            self.assertEqual((die["verdict"], die["exact"], first["model"]), ("logic", False, "stuck-at"))
            self.assertIn(net, first["nets"])
            self.assertAlmostEqual(first["activity"], 50, delta=20)
            self.assertLess(first["score"], 100)

    def test_the_first_hundred_lines_of_a_log_show_a_permanent_defect(self):
        die = self.diagnose(self.logged("chain5:9:sa0")[:100])
        self.assertEqual((die["verdict"], die["assumed"]["stops_early"]), ("chain", True))
        self.assertIn("chain5:9:sa0", [suspect["defect"] for suspect in die["chain_suspects"] if suspect["callout"]])

    def test_six_stuck_nets_in_a_small_design_blame_no_chain(self):
        test = [self.public_circuit("iscas89/s344.bench"), "--random", 100, "--chains", 2]
        nets, rng, logs = re.findall(r"(\w+) =", test[0].read_text()), random.Random(1), []
        for i in range(12):
            defects = [f"--defect={net}/{rng.randrange(2)}" for net in rng.sample(nets, 6)]
            logs.append(f"{i}.log")
            self.faultline("inject", *test, *defects, "-o", logs[-1])
        self.assertEqual([die["verdict"] for die in self.report("diagnose", *test, *logs)["dies"]], ["logic"] * 12)
