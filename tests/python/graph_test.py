"""The graph, against the text of seeded random circuits and against SCOAP by truth tables."""

import itertools
import math
import random

import faultline
from command import CommandTest

FUNCTIONS = {"AND": all, "OR": any, "XOR": lambda bits: sum(bits) % 2, "BUF": all}
FUNCTIONS |= {name: lambda bits, plain=FUNCTIONS[of]: not plain(bits)
              for name, of in {"NAND": "AND", "NOR": "OR", "XNOR": "XOR", "NOT": "BUF"}.items()}
LIBRARY = """
module AO21(Y, A, B, C); output Y; input A, B, C; wire t; and(t, A, B); or(Y, t, C); endmodule
module DFF(Q, D, CK); output Q; reg Q; input D, CK; always @(posedge CK) Q <= D; endmodule
"""


def cheapest(kind, controls, wanted):
    """The cheapest values for some of the pins, under which `wanted` holds whatever the others are."""
    best = math.inf
    for cube in itertools.product((0, 1, None), repeat=len(controls)):
        fills = itertools.product(*([0, 1] if value is None else [value] for value in cube))
        if all(wanted(FUNCTIONS[kind], fill) for fill in fills):
            best = min(best, sum(control[value] for control, value in zip(controls, cube) if value is not None))
    return best


def scoap(sources, gates, observed):
    control = {name: (1, 1) for name in sources} | {"i0": (math.inf, 1)}
    for name, (kind, pins) in gates.items():
        control[name] = [1 + cheapest(kind, [control[pin] for pin in pins], lambda f, bits: f(bits) == value)
                         for value in (0, 1)]
    observe = {name: 0 if name in observed else math.inf for name in control}
    for name, (kind, pins) in reversed(gates.items()):
        for pin in pins:
            sides = [control[side] for side in pins if side != pin]
            effort = min(cheapest(kind, sides, lambda f, bits: (f((0, *bits)), f((1, *bits))) == outcome)
                         for outcome in ((0, 1), (1, 0)))
            observe[pin] = min(observe[pin], observe[name] + effort + 1)
    return {name: (*control[name], observe[name]) for name in control}


class Graph(CommandTest):
    def pairs(self, graph, edges):
        return sorted((graph.names[source], graph.names[target]) for source, target in edges)

    def test_random_circuits(self):
        for seed in range(20):
            draw = random.Random(seed)
            inputs, states, gates = ["i0", "i1", "i2"], ["q0", "q1"], {}
            for i in range(25):
                kind = draw.choice(list(FUNCTIONS))
                n_pins = 1 if kind in ("BUF", "NOT") else draw.randint(2, 4)
                gates[f"g{i}"] = kind, draw.sample([*inputs, *states, *gates], n_pins)
            outputs, data = draw.sample(list(gates), 4), draw.sample([*states, *gates], 2)
            lines = [f"INPUT({name})" for name in inputs] + [f"OUTPUT({name})" for name in outputs]
            lines += [f"{q} = DFF({d})" for q, d in zip(states, data)]
            lines += [f"{name} = {kind}({', '.join(pins)})" for name, (kind, pins) in gates.items()]
            netlist = faultline.Netlist(self.folder / self.write("r.bench", "\n".join(lines)), constraints="i0=1",
                                        masks=outputs[0], scan_enable="none")
            graph = netlist.graph

            self.assertEqual(graph.names[:5], netlist.stimulus_names)
            self.assertEqual(self.pairs(graph, graph.edges), sorted((p, g) for g in gates for p in gates[g][1]))
            self.assertEqual(self.pairs(graph, graph.capture_edges), sorted(zip(data, states)))
            self.assertTrue((graph.edges[:, 0] < graph.edges[:, 1]).all())
            self.assertEqual({graph.names[i] for i in graph.is_output.nonzero()[0]}, set(outputs))
            self.assertEqual(dict(zip(graph.names, zip(graph.cc0, graph.cc1, graph.co))),
                             scoap(inputs + states, gates, outputs[1:] + data), f"seed {seed}")
            for name, (kind, pins) in gates.items():
                node = graph.node(name)
                self.assertEqual(graph.gate_names[graph.gates[node]], kind.lower())
                self.assertEqual(graph.levels[node], 1 + max(graph.levels[graph.node(pin)] for pin in pins))

    def test_types_of_the_cells_after_one_of_several_bits(self):
        library = LIBRARY + """module DFF2(Q0, Q1, D0, D1, CK); output reg Q0, Q1; input D0, D1, CK;
                               always @(posedge CK) Q0 <= D0; always @(posedge CK) Q1 <= D1; endmodule"""
        design = """module top(a, b, ck, y); input a, b, ck; output y;
                    DFF2 m(.Q0(p), .Q1(q), .D0(a), .D1(b), .CK(ck));
                    AO21 g(.Y(t), .A(a), .B(p), .C(q)); DFF r(.Q(y), .D(t), .CK(ck)); endmodule"""
        graph = faultline.Netlist(self.folder / self.write("d.v", design),
                                  libs=[self.folder / self.write("lib.v", library)]).graph
        self.assertEqual([graph.type_names[graph.types[graph.node(net)]] for net in "pqty"],
                         ["DFF2", "DFF2", "AO21", "DFF"])

    def test_a_cell_is_one_node(self):
        design = """module top(a, b, ck, y); input a, b, ck; output y;
                    AO21 g(.Y(y), .A(a), .B(b), .C(q)); DFF r(.Q(q), .D(y), .CK(ck)); endmodule"""
        graph = faultline.Netlist(self.folder / self.write("d.v", design),
                                  libs=[self.folder / self.write("lib.v", LIBRARY)]).graph
        self.assertEqual(self.pairs(graph, graph.edges), [("a", "y"), ("b", "y"), ("q", "y"), ("r", "q")])
        self.assertEqual(self.pairs(graph, graph.capture_edges), [("y", "r")])
        y = graph.node("y")
        self.assertEqual((graph.type_names[graph.types[y]], graph.gate_names[graph.gates[y]]), ("AO21", "cell"))
        self.assertEqual((graph.cc0[y], graph.cc1[y], graph.co[graph.node("a")]), (4, 3, 4))
        self.assertEqual(graph.names[graph.node("r")], "r")
        self.assertRaisesRegex(faultline.Error, "no net", graph.node, "t")
