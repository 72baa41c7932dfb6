"""The faults of a netlist's own codec and chains, held to a slow simulation of each cycle that the tester applies."""

import random
import re

from command import data_lines
from design import DesignTest
from random_codec import RandomCodec
from sim.transition_test import EFFORT

KINDS = [None, "none", "bits", "decoded"]
# The input pins of each gate, and its function.
GATES = {"INVX1": ("A", lambda a: ~a), "BUFXL": ("A", lambda a: a), "XOR2XL": ("AB", lambda a, b: a ^ b),
         "AND2XL": ("AB", lambda a, b: a & b), "NAND2XL": ("AB", lambda a, b: ~(a & b)),
         "OR2XL": ("AB", lambda a, b: a | b), "NOR2XL": ("AB", lambda a, b: ~(a | b)),
         "AOI21XL": ("ABC", lambda a, b, c: ~(a & b | c)), "MUX2XL": ("ABS", lambda a, b, s: a & ~s | b & s)}


class Dies:
    """A die for each fault, as one bit of every value. Faults are on pins, as u/A/0, or on input ports, as a/0."""

    def __init__(self, body, faults, start):
        self.stuck = {fault: 1 << lane for lane, fault in enumerate(faults)}
        self.gates, self.flip_flops = [], {}
        for kind, name, ports in re.findall(r"^(\w+X\w) (\w+) \((.*)\);", body, re.MULTILINE):
            if kind in GATES:
                self.gates.append((kind, name, ports.split(", ")))
            else:
                named = re.findall(r"\.(\w+)\((.*?)\)", ports)
                self.flip_flops[name] = dict(named or zip(["D", "CK", "Q"], ports.split(", ")))
        self.assigns = re.findall(r"assign (\w+) = (.*);", body)
        self.states = {name: start() for name in self.flip_flops}
        self.nets, self.clocks = {}, dict.fromkeys(self.flip_flops, -1)

    def at(self, place, value):
        return value & ~self.stuck.get(f"{place}/0", 0) | self.stuck.get(f"{place}/1", 0)

    def read(self, text):
        """A net, or an operator between two."""
        first, *rest = text.split()
        if not rest:
            return self.nets[first]
        a, b = self.nets[first], self.nets[rest[1]]
        return {"&": a & b, "|": a | b, "^": a ^ b}[rest[0]]

    def evaluate(self):
        for name, pins in self.flip_flops.items():
            self.nets[pins["Q"]] = self.at(f"{name}/Q", self.states[name])
        for kind, name, nets in self.gates:
            pins, function = GATES[kind]
            inputs = (self.at(f"{name}/{pin}", self.nets[net]) for pin, net in zip(pins, nets))
            self.nets[nets[-1]] = self.at(f"{name}/Y", function(*inputs))
        for net, text in self.assigns:
            self.nets[net] = self.read(text)

    def drive(self, levels):
        self.nets.update({port: self.at(port, -level) for port, level in levels.items()})
        self.evaluate()
        for name, pins in self.flip_flops.items():
            seen = {pin: self.at(f"{name}/{pin}", self.read(text)) for pin, text in pins.items()}
            data = seen["SE"] & seen["SI"] | ~seen["SE"] & seen["D"] if "SE" in seen else seen["D"]
            rises, self.clocks[name] = seen["CK"] & ~self.clocks[name], seen["CK"]
            self.states[name] = rises & data | ~rises & self.states[name]

    def test(self, vectors):
        """The faults that fail before the first capture, and those that fail at all."""
        inputs, outputs = (re.search(f"# {side} (.*)", vectors)[1].split() for side in ("inputs", "outputs"))
        failing, in_flush = 0, None
        for applied, expected in data_lines(vectors):
            row = dict(zip(inputs, applied, strict=True))
            if in_flush is None and row["scan_en"] == "0":
                in_flush = failing
            at_rest = {port: letter == "1" for port, letter in row.items()}
            self.drive(at_rest)
            for port, letter in zip(outputs, expected, strict=True):
                failing |= 0 if letter == "X" else self.nets[port] ^ -int(letter)
            self.drive({port: letter in "1P" for port, letter in row.items()})
            self.drive(at_rest)
        return [{fault for fault, lane in self.stuck.items() if lanes & lane} for lanes in (in_flush, failing)]


def with_clock_tree(codec):
    """Each of three buffers clocks some of the chains."""
    leaves = [codec.rng.randrange(3) for _ in codec.cells]
    body = re.sub(r"(SDFFXL r(\d+)_.*\.CK\()clk", lambda found: f"{found[1]}leaf{leaves[int(found[2])]}", codec.body())
    return "".join(f"wire leaf{i};\nBUFXL tree{i} (clk, leaf{i});\n" for i in set(leaves)) + body


class CodecFaults(DesignTest):
    def check(self, ports, body, *options, in_long_chain=""):
        """Returns the faults that the flush is credited with, and those that failed it from every start."""
        design = self.design(ports, body, "--all-pins", *options)
        self.faultline("atpg", *design, "--threads", 1, "-o", "set.vectors", "--write-faults", "faults",
                       "--fault-format", "tetramax")
        inputs, classes, code = re.findall(r"\w+", ports.partition("output")[0]), {}, None
        for stuck, given, place in data_lines(self.read("faults")):
            code = code if given == "--" else given
            if re.fullmatch(r"\w+/[A-Z]{1,2}", place) or place in inputs:
                classes[f"{place}/{stuck[-1]}"] = code
        credited, simulated, redundant = ({fault for fault in classes if classes[fault] == wanted}
                                          for wanted in ("DI", "DS", "UR"))
        caught, rng = set(classes), random.Random(0)
        for start in lambda: 0, lambda: -1, lambda: rng.getrandbits(len(classes) + 1):
            in_flush, failing = Dies(body, ["none", *classes], start).test(self.read("set.vectors"))
            self.assertEqual(failing & {"none", *redundant}, set())
            self.assertEqual((credited | simulated) - failing, set())
            # In a long chain, a cell that does not shift may get the flush's bits from the logic, but fails the loads.
            self.assertEqual({fault for fault in credited - in_flush if not re.fullmatch(in_long_chain, fault)}, set())
            caught &= in_flush
        return credited, caught

    def test_random_codecs(self):
        for seed in range(8 * EFFORT):
            with self.subTest(seed=seed):
                codec = RandomCodec(seed, KINDS[seed % 4], lengths=(2, 5) if seed % 8 < 4 else (8, 10))
                credited, caught = self.check(codec.ports(), with_clock_tree(codec), "--protocol",
                                              self.write("p.spf", codec.protocol()),
                                              in_long_chain="" if seed % 8 < 4 else r".*/SE/0")
                in_gates = {fault for fault in caught if fault.startswith("g")}
                # A fault that keeps a register of the codec from being clocked or cleared gives X, and earns nothing.
                self.assertGreaterEqual(len(in_gates & credited), len(in_gates) * (0.85 if codec.is_sequential else 1))

    def test_codecs_with_chains_of_one_cell(self):
        for seed in range(4 * EFFORT):
            with self.subTest(seed=seed):
                codec = RandomCodec(seed, KINDS[seed % 4], lengths=(1, 3))
                self.check(codec.ports(), with_clock_tree(codec), "--protocol", self.write("p.spf", codec.protocol()))

    def plain_chains(self, seed, lengths, shares_scan_in=False):
        """Chains with some inversions, whose cells capture a function of any two."""
        rng, body = random.Random(seed), []
        states = [f"q{chain}_{cell}" for chain, length in enumerate(lengths) for cell in range(length)]
        for chain, length in enumerate(lengths):
            link = f"scan_in{0 if shares_scan_in else chain}"
            for cell in reversed(range(length)):
                name = f"{chain}_{cell}"
                body += [f"{rng.choice(['BUFXL', 'INVX1'])} b{name} ({link}, s{name});",
                         f"{rng.choice(['XOR2XL', 'NAND2XL', 'OR2XL'])} g{name} ({rng.choice(states)}, "
                         f"{rng.choice([*states, 'a'])}, d{name});",
                         f"SDFFXL r{name} (.D(d{name}), .SI(s{name}), .SE(scan_en), .CK(clk), .Q(q{name}));"]
                link = f"q{name}"
            body.append(f"BUFXL o{chain} ({link}, scan_out{chain});")
        scan_ins = ", ".join(f"scan_in{chain}" for chain in range(1 if shares_scan_in else len(lengths)))
        scan_outs = ", ".join(f"scan_out{chain}" for chain in range(len(lengths)))
        return self.check(f"input clk, scan_en, a, {scan_ins}, output {scan_outs}", "\n".join(body),
                          in_long_chain=r"r3_\d+/SE/0")

    def test_short_plain_chains_get_credit_only_for_what_their_bits_show(self):
        for seed in range(4 * EFFORT):
            with self.subTest(seed=seed):
                credited, _ = self.plain_chains(seed, [1, 2, 3, 8 + seed % 4], seed % 8 >= 2)
                self.assertLessEqual({"r2_1/SI/0", "r2_1/SI/1", "r2_1/CK/0", "r3_4/SE/0", "scan_en/0"}, credited)
                self.assertTrue(credited & {"r1_1/SI/0", "r1_1/SI/1"})
                self.plain_chains(seed, [1, 2])

    def test_twin_chains_that_stop_together_cancel(self):
        """Chains a and b take the same bits, so their channel never shows that their clock is stuck."""
        body = ["wire twins;", "BUFXL tree (clk, twins);", "XOR2XL g0 (a0_q, b0_q, both);",
                "XOR2XL g1 (both, c0_q, scan_out0);"]
        for chain, link, clock in ("a", "scan_in0", "twins"), ("b", "scan_in0", "twins"), ("c", "scan_in1", "clk"):
            for cell in reversed(range(6)):
                name = f"{chain}{cell}"
                body.append(f"SDFFXL {name} (.D({link} ^ d{chain}), .SI({link}), .SE(scan_en), .CK({clock}), "
                            f".Q({name}_q));")
                link = f"{name}_q"
        credited, caught = self.check("input clk, scan_en, scan_in0, scan_in1, da, db, dc, output scan_out0",
                                      "\n".join(body))
        self.assertNotIn("tree/A/0", caught)
        self.assertLessEqual({"a3/SI/0", "b3/SI/1", "g1/B/0"}, credited)
