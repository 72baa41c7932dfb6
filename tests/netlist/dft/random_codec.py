"""Seeded random designs with a codec of their own, as Verilog of generic cells and as a protocol."""

import random


class RandomCodec:
    """A combinational codec of the DFTMAX kind, or with `masks` other than None a sequential one of the EDT kind."""

    def __init__(self, seed, masks=None, lengths=(3, 6), n_chains=None):
        self.rng = rng = random.Random(seed)
        self.masks, self.is_sequential = masks, masks is not None
        self.lengths = [rng.randint(*lengths) for _ in range(n_chains or rng.randint(4, 7))]
        self.inputs = [f"scan_in{i}" for i in range(rng.randint(2, 3))]
        self.outputs = [f"scan_out{i}" for i in range(rng.randint(1, 3))]
        self.cells = [[f"r{chain}_{cell}" for cell in range(length)] for chain, length in enumerate(self.lengths)]
        self.lines, self.wires = [], []
        self.n_shifts = max(self.lengths) + 6
        self.feeds = [[rng.randrange(len(self.inputs) - 1) for _ in self.cells] for _ in range(2)]
        n_outlets = 1 if masks == "bits" else rng.randint(1, len(self.outputs))
        self.outlets = [sorted({chain % len(self.outputs), *rng.sample(range(len(self.outputs)), n_outlets - 1)})
                        for chain in range(len(self.cells))]
        self.add_chains(self.ring() if self.is_sequential else self.multiplexers())
        self.add_compactor(self.mask_signals())

    def cell(self, kind, *inputs):
        self.wires.append(f"n{len(self.wires)}")
        self.lines.append(f"{kind} g{len(self.wires)} ({', '.join(inputs)}, {self.wires[-1]});")
        return self.wires[-1]

    def maybe_inverted(self, net):
        return self.cell("INVX1", net) if self.rng.random() < 0.3 else net

    def xor(self, a, b):
        """As synthesis may leave it."""
        style = self.rng.randrange(4)
        if style == 0:
            both = self.cell("NAND2XL", a, b)
            return self.cell("NAND2XL", self.cell("NAND2XL", a, both), self.cell("NAND2XL", b, both))
        return self.cell("AOI21XL", a, b, self.cell("NOR2XL", a, b)) if style == 1 else self.cell("XOR2XL", a, b)

    def parity(self, nets):
        nets = list(nets)
        while len(nets) > 1:
            nets.append(self.xor(nets.pop(self.rng.randrange(len(nets))), nets.pop(self.rng.randrange(len(nets)))))
        return nets[0]

    def register(self, name, data):
        self.wires.append(name)
        self.lines.append(f"DFFXL {name}_reg ({data}, edt_clock, {name});")

    def multiplexers(self):
        return [self.cell("MUX2XL", self.inputs[a], self.inputs[b], self.inputs[-1]) for a, b in zip(*self.feeds)]

    def ring(self):
        stages = [f"ring{i}" for i in range(6)]
        keep = self.cell("INVX1", "edt_update")
        for i, stage in enumerate(stages):
            terms = [stages[i - 1], *self.inputs[i // 2:i // 2 + 1 - i % 2], *(stages[4:5] if i == 1 else [])]
            self.register(stage, self.cell("AND2XL", self.parity(terms), keep))
        heads = [self.parity(self.rng.sample(stages, self.rng.randint(1, 3))) for _ in self.cells]
        if self.rng.random() < 0.5:  # lock-up flip-flops on the trailing edge
            late = self.cell("INVX1", "edt_clock")
            heads = [self.cell("DFFXL", head, late) for head in heads]
        return heads

    def mask_signals(self):
        """For each chain, a net that is 1 if it is hidden; or None."""
        if self.masks in (None, "none"):
            return [None] * len(self.cells)
        held, n = [], len(self.inputs)
        for bit in range(1 + len(self.cells) if self.masks == "bits" else 3):
            self.register(f"mask{bit}", self.inputs[bit] if bit < n else f"mask{bit - n}")
            self.register(f"held{bit}", self.cell("MUX2XL", f"held{bit}", f"mask{bit}", "edt_update"))
            held.append(f"held{bit}")
        if self.masks == "bits":
            return [self.cell("AND2XL", held[0], bit) for bit in held[1:]]
        return [self.cell("AND2XL", held[0], self.cell("OR2XL", *map(self.maybe_inverted, held[1:])))
                for _ in self.cells]

    def add_chains(self, heads):
        states = [f"{cell}_q" for chain in self.cells for cell in chain]
        self.wires += states
        for chain, link in zip(self.cells, heads):
            for cell in reversed(chain):
                first, second = self.rng.sample([*states, "a", "b"], 2)
                data = f"{first} {self.rng.choice('&|^')} {second}"
                self.lines.append(f"SDFFXL {cell} (.D({data}), .SI({self.maybe_inverted(link)}), .SE(scan_en), "
                                  f".CK(clk), .Q({cell}_q));")
                link = f"{cell}_q"
        self.lines.append(f"assign y = {' ^ '.join(self.rng.sample(states, 2))};")

    def masked(self, tail, hides):
        if not hides:
            return tail
        kind = self.rng.choice(["OR2XL", "NOR2XL", "AND2XL", "NAND2XL"])
        return self.cell(kind, tail, self.cell("INVX1", hides) if "AND" in kind else hides)

    def add_compactor(self, masks):
        ends = [self.masked(self.maybe_inverted(f"{chain[0]}_q"), hides) for chain, hides in zip(self.cells, masks)]
        for channel, port in enumerate(self.outputs):
            total = self.parity(end for end, outlets in zip(ends, self.outlets) if channel in outlets)
            self.lines.append(f"BUFXL {port}_buf ({self.maybe_inverted(total)}, {port});")

    def input_ports(self):
        return ["a", "b", *["edt_update", "edt_clock"] * self.is_sequential, "clk", "scan_en", *self.inputs]

    def ports(self):
        return f"input {', '.join(self.input_ports())}, output y, {', '.join(self.outputs)}"

    def body(self):
        return "\n".join([f"wire {', '.join(self.wires)};", *self.lines])

    def compressors(self):
        """The chains and the CompressorStructures, with the chains named in another order than the netlist's."""
        names = [f'"{len(self.cells) - chain}"' for chain in range(len(self.cells))]
        chains = [f"ScanChain {name} {{ ScanLength {length}; }}" for name, length in zip(names, self.lengths)][::-1]
        chains += [f"ScanChain in{i} {{ ScanIn {port}; }}" for i, port in enumerate(self.inputs)]
        chains += [f"ScanChain out{i} {{ ScanOut {port}; }}" for i, port in enumerate(self.outputs)]
        groups = (f"core {{ {'; '.join(names)}; }}\n"
                  f"load {{ {' '.join(f'in{i};' for i in range(len(self.inputs) - 1))} }}\n"
                  f"unload {{ {' '.join(f'out{i};' for i in range(len(self.outputs)))} }}")
        modes = [f"Mode {mode} {{ ModeControls {{ {self.inputs[-1]} = {mode}; }}\n" +
                 "".join(f"Connection {pin} {name};\n" for pin, name in zip(feeds, names)) + "}"
                 for mode, feeds in enumerate(self.feeds)]
        sums = [f"Connection {name} {' '.join(map(str, outlets))};" for name, outlets in zip(names, self.outlets)]
        return "\n".join(["ScanStructures {", *chains, f"ScanChainGroups {{ {groups} }} }}",
                          "UserKeywords CompressorStructures;", "CompressorStructures {",
                          "Compressor loads { LoadGroup load; CoreGroup core; Modes 2;", *modes, "}",
                          "Compressor unloads { UnloadGroup unload; CoreGroup core; Modes 1; Mode 0 {", *sums, "} } }"])

    def protocol(self):
        channels = [f"ScanChain {port} {{ Scan{'In' if 'in' in port else 'Out'} {port}; ScanLength {self.n_shifts}; }}"
                    for port in self.inputs + self.outputs]
        structures = "\n".join(["ScanStructures {", *channels, "}"]) if self.is_sequential else self.compressors()
        update = "V { clk = 0; edt_clock = P; edt_update = 1; } C { edt_update = 0; }" * self.is_sequential
        return f"""STIL 1.0;
Signals {{ {" ".join(f"{port} In;" for port in self.input_ports())} {" ".join(f"{p} Out;" for p in self.outputs)} }}
{structures}
Timing {{ WaveformTable w {{ Period '100ns'; }} }}
Procedures {{
load_unload {{ W w; C {{ scan_en = 1; }} {update}
Shift {{ V {{ clk = P; {" ".join(f"{port} = #;" for port in self.inputs + self.outputs)} }} }} }}
capture {{ W w; V {{ scan_en = 0; clk = P; }} }}
}}
"""

    def bench(self, patterns, n_shifts):
        """Applies (stimulus, response) pairs by the book, and prints each response as a pattern file would."""
        n_plain, n = 2 + self.is_sequential, len(self.inputs)
        lengths = [max(length for length, outlets in zip(self.lengths, self.outlets) if channel in outlets)
                   for channel in range(len(self.outputs))]
        pulse = "clk = 1; edt_clock = 1; #1 clk = 0; edt_clock = 0; #1;"
        steps = []
        for number, stimulus in enumerate([*patterns, "0" * len(patterns[0])]):
            n_cycles = (len(stimulus) - n_plain) // n
            streams = [stimulus[n_plain + i * n_cycles:][:n_cycles].rjust(n_shifts, "0") for i in range(n)]
            steps.append("scan_en = 1; edt_update = 1; #1 edt_clock = 1; #1 edt_clock = 0; #1 edt_update = 0;")
            for shift, bits in enumerate(zip(*streams)):
                steps.append(f"{{{', '.join(self.inputs)}}} = 'b{''.join(bits)}; #1;")
                steps += [f"seen{i}[{shift}] = {port};" for i, port in enumerate(self.outputs) if shift < lengths[i]]
                steps.append(pulse)
            if number:
                steps.append(f'$display("%b", {{seen_y, {", ".join(f"seen{i}" for i in range(len(lengths)))}}});')
            steps.append(f"scan_en = 0; {{a, b}} = 'b{stimulus[:2]}; #1 seen_y = y; clk = 1; #1 clk = 0; #1;")
        ports = ", ".join(f".{port}({port})" for port in [*self.input_ports(), "y", *self.outputs])
        return "\n".join([
            "module testbench; reg a, b, edt_update, edt_clock = 0, clk = 0, scan_en, seen_y;",
            f"reg {', '.join(self.inputs)};",
            *(f"reg [0:{length - 1}] seen{i};" for i, length in enumerate(lengths)),
            f"wire y, {', '.join(self.outputs)}; m chip ({ports});", "initial begin #1;", *steps, "end endmodule"])
