"""Combinational loops are X, and the rest of the design is tested."""

import itertools
import random

from design import GENERIC, DesignTest

GATES = {"AND": (0, 0), "NAND": (0, 1), "OR": (1, 0), "NOR": (1, 1), "XOR": (None, 0)}
INPUTS = ["a", "b", "c", "t"]


def evaluate(kind, values):
    controlling, inverts = GATES[kind]
    if controlling is not None and controlling in values:
        return controlling ^ inverts
    if None in values:
        return None
    return (sum(values) % 2 if controlling is None else 1 - controlling) ^ inverts


def settle(gates, stimulus, stuck=None):
    """What a circuit is sure to reach from any state. `stuck` is a fault's name."""
    site, _, level = (stuck or "").partition("/")
    values = dict.fromkeys(gates) | dict(zip(INPUTS, map(int, stimulus)))

    def read(net, reader):
        return int(level) if site in (net, f"{net}->{reader}") else values[net]

    for _ in gates:
        for net, (kind, inputs) in gates.items():
            values[net] = evaluate(kind, [read(source, net) for source in inputs])
    return [read(net, "OUTPUT") for net in gates]


def cones(gates, is_followed):
    """The nets that each net depends on."""
    reached = {net: set(inputs) if is_followed(net) else set() for net, (_, inputs) in gates.items()}
    for middle, net in itertools.product(gates, gates):
        if middle in reached[net]:
            reached[net] |= reached[middle]
    return reached


class Loops(DesignTest):
    def test_a_ring_is_x_and_the_rest_is_tested(self):
        design = self.design("input en, a, b, output ring, y",
                             "NAND2XL u (en, ring, n); INVX1 v (n, p); INVX1 w (p, ring); AND2XL g (a, b, y);")
        self.assertEqual(self.responses(design, ["111", "101"]), ["X1", "X0"])
        self.assertRegex(self.faultline("info", *design).stderr,
                         r"^m.v:2: warning: cell 'w' and 2 more: .*ring -> n -> p -> ring \[loop\]\n")
        faults = self.report("atpg", *design, "--all-pins", "-o", "p")["faults"]
        self.assertEqual((faults["total"], faults["detected"], faults["constrained"]), (30, 12, 18))

    def test_a_constraint_blocks_a_loop_under_any_name_of_its_port(self):
        design = self.design("input en, a, output y",
                             "wire on; assign on = en; AND2XL u (on, y, n); OR2XL v (n, a, y);")
        for name in "en", "on":
            self.assertEqual(self.faultline("info", *design, "--constrain", f"{name}=0").stderr, "", name)

    def test_the_testbench_keeps_a_ring_still_where_that_costs_nothing(self):
        ring = "NOR2XL u (off, ring, n); INVX1 v (n, p); INVX1 w (p, ring); INVX1 e (en, off);"
        design = self.design("input en, a, b, output ring, y", ring + "AND2XL g (a, b, y);")
        self.assertEqual(self.report("atpg", *design, "--min-patterns", 20, "-o", "tb.v")["faults"]["detected"], 6)
        self.tool("iverilog", "-o", "tb", "tb.v", "m.v", GENERIC)
        self.assertIn("PASS", self.tool("vvp", "-n", "tb"))
        shared = self.design("input en, a, output ring, y", ring + "AND2XL g (a, en, y);")
        self.assertEqual(self.report("atpg", *shared, "-o", "p")["faults"]["detected"], 8)

    def test_a_held_input_breaks_a_loop(self):
        design = self.design("input t, a, b, output y", "MUX2XL u (.A(n), .B(a), .S(t), .Y(y)); XOR2XL v (y, b, n);")
        self.assertIn("[loop]", self.faultline("info", *design).stderr)
        held = [*design, "--constrain", "t=1"]
        self.assertEqual(self.faultline("info", *held).stderr, "")
        self.assertEqual(self.responses(held, ["100", "101", "110", "111"]), ["0", "0", "1", "1"])

    def test_a_ring_of_assignments_is_a_net_with_no_driver(self):
        design = self.design("input a, output y", "assign p = q, q = r, r = p; or (y, a, q);")
        self.assertEqual(self.truth(design, 1), "X 1")
        self.assertIn("never driven", self.faultline("info", *design).stderr)

    def test_random_loops_agree_with_their_settled_values(self):
        stimuli = ["".join(bits) + "0" for bits in itertools.product("01", repeat=3)]
        n_tangles = 0
        for seed in range(40):
            with self.subTest(seed=seed):
                n_tangles += self.check_random_design(random.Random(seed), stimuli)
        self.assertGreater(n_tangles, 20)

    def check_random_design(self, rng, stimuli):
        nets = [f"n{i}" for i in range(10)]
        gates = {net: (rng.choice(list(GATES)), rng.sample(INPUTS + nets[:10 if rng.random() < .4 else i], 2))
                 for i, net in enumerate(nets)}
        text = [f"INPUT({net})" for net in INPUTS] + [f"OUTPUT({net})" for net in nets]
        text += [f"{net} = {kind}({', '.join(inputs)})" for net, (kind, inputs) in gates.items()]
        design = [self.write("m.bench", "\n".join(text)), "--constrain", "t=0"]

        held = {net: None for net in nets + INPUTS} | {"t": 0}
        for _, (net, (kind, inputs)) in itertools.product(nets, gates.items()):
            held[net] = evaluate(kind, [held[source] for source in inputs])
        cone = cones(gates, lambda net: held[net] is None)
        looped = {net for net in nets if net in cone[net]}
        tangles = {frozenset(other for other in looped if other in cone[net] and net in cone[other]) for net in looped}
        self.assertEqual(self.faultline("info", *design).stderr.count("[loop]"), len(tangles))

        for stimulus, response in zip(stimuli, self.responses(design, stimuli)):
            for net, ours, settled in zip(nets, response, settle(gates, stimulus)):
                self.assertIn(ours, (str(settled), "X") if cone[net] & looped else str(settled))

        faults = self.faults(design)
        n_readers = [(net in nets) + sum(net in inputs for _, inputs in gates.values()) for net in INPUTS + nets]
        self.assertEqual(len(faults), sum(2 + 2 * n * (n > 1) for n in n_readers))
        for name in (name for name, (status, *_) in faults.items() if status == "detected"):
            pairs = (pair for s in stimuli for pair in zip(settle(gates, s), settle(gates, s, name)))
            self.assertTrue(any(pair in ((0, 1), (1, 0)) for pair in pairs), name)
        return len(tangles)
