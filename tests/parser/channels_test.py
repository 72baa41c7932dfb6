"""Designs with a codec as convert writes them, and their tests as a testbench, STIL and vectors, held to Icarus
Verilog."""

import re

from command import CPU16, CommandTest, data_lines
from design import GENERIC, saved_variants
from netlist.dft import pads_test, protocol_test, skew_test
from netlist.dft.random_codec import RandomCodec
from sim.transition_test import EFFORT, TRANSITION, Circuit

CODEC = "--chains", 7, "--input-channels", 2

# +defect=NAME switches one on. A slow net keeps its value from the launch, in the cycle that follows that.
DEFECTS = """
  reg [255:0] defect = 0; initial if ($value$plusargs("defect=%s", defect));
  reg shifted; always @(posedge CK) shifted <= scan_en;
  wire at_speed = !scan_en && shifted == {on_shift};
"""
DEFECTIVE_NET = r"""  wire \2_good; reg \2_was; always @(posedge CK) \2_was <= \2_good;
  assign \2 = defect == "\2/0" ? 0 : defect == "\2/1" ? 1 : defect == "\2/str" && at_speed ? \2_good & \2_was :
              defect == "\2/stf" && at_speed ? \2_good | \2_was : \2_good;
  \1 (\2_good,"""


class ChannelTest(CommandTest):
    def compile(self, *sources):
        self.tool("iverilog", "-s", "testbench", "-o", "chip.vvp", "bench.v", *sources)

    def passes(self, *words):
        return self.tool("vvp", "-n", "chip.vvp", "+observed=seen", *words).splitlines()[-1].startswith("PASS")

    def compared(self, test):
        self.faultline("compare", *test, "seen", "-o", "seen.log")
        return data_lines(self.read("seen.log"))

    def injected(self, test, defect):
        self.faultline("inject", *test, "--defect", defect, "-o", "die.log")
        return data_lines(self.read("die.log"))

    def check_stil(self, design, test):
        """It reads back as the same test, which is written the same again."""
        self.faultline("sim", *test, "--write-patterns", "set.stil")
        self.faultline("sim", *test, "--write-patterns", "set.vectors")
        for name in "again.stil", "again.vectors":
            done = self.faultline("sim", *design, "--patterns", "set.stil", "--write-patterns", name)
            self.assertNotRegex(done.stderr, "mask|not compared|set.stil")
            self.assertEqual(self.read(name), self.read(name.replace("again", "set")))

    def check_logs_by_cycle(self, design, test):
        """What Icarus has just seen, as a tester logs it, is diagnosed as the log by pattern is. Gives the callout."""
        text = self.read("set.vectors")
        pins = re.search("# outputs (.*)", text)[1].split()
        rows = [f"{cycle},{pin},{wanted},{got}"
                for cycle, (line, seen) in enumerate(zip(data_lines(text), self.read("seen").split()))
                for pin, wanted, got in zip(pins, line[1], seen) if wanted not in ("X", got)]
        self.write("cycles.csv", "\n".join(["cycle,pin,expected,observed", *rows, ""]))
        self.compared(test)
        logs = (test, "seen.log"), (test, "cycles.csv"), ([*design, "--patterns", "set.stil"], "cycles.csv")
        dies = [self.report("diagnose", *words, log, "--threads", 1)["dies"][0] for words, log in logs]
        for die in dies[1:]:
            for key in "failures", "verdict", "chain_suspects", "logic_suspects":
                self.assertEqual(die[key], dies[0][key])
        return [name for suspect in dies[1]["chain_suspects"] + dies[1]["logic_suspects"] if suspect["callout"]
                for name in (suspect["defect"], *suspect.get("equivalent", []))]


class StitchedChains(ChannelTest):
    def prepare(self, seed, scan, n_x=0, on_shift=False):
        self.circuit = circuit = Circuit(seed, 3, 17 + seed % 8, 40)
        for state in circuit.rng.sample(circuit.states, n_x):
            circuit.data[state] = "undriven"
        self.write("c.bench", circuit.text())
        self.convert(scan, on_shift)

    def convert(self, scan, on_shift=False):
        self.faultline("convert", "c.bench", *scan, "-o", "design.v")
        text = re.sub(r"^  (\w+) \((n\d+|q\d+_shifted),", DEFECTIVE_NET, self.read("design.v"), flags=re.M)
        self.write("chip.v", text.replace("\n\n", DEFECTS.format(on_shift=int(on_shift)), 1))

    def architecture(self, seed):
        n_chains = 3 + seed % 5
        return ["--chains", n_chains, "--input-channels", 1 + seed % 3, "--channels", 1 + seed // 2 % 3]

    def grade(self, test):
        """Writes the testbench, which the good chip must pass, and gives the faults on gates' outputs by their fate."""
        self.faultline("sim", *test, "--write-patterns", "bench.v", "--write-faults", "set.faults")
        self.compile("chip.v")
        self.assertTrue(self.passes())
        self.assertEqual(self.compared(test), [["faillog", "1"]])
        return {name: status == "detected" for name, status, *_ in data_lines(self.read("set.faults"))
                if re.fullmatch(r"n\d+/\w+", name)}

    def check_defects(self, test, n_faults):
        for fault, is_detected in self.circuit.rng.sample(list(self.grade(test).items()), n_faults):
            self.assertEqual(self.passes(f"+defect={fault}"), not is_detected, fault)
            self.assertEqual(self.compared(test), self.injected(test, fault), fault)

    def break_chain(self, test):
        """Sticks the path into some cell at 0, and gives that defect's name."""
        chains = self.report("info", "c.bench", *self.scan)["chains"]
        chain = self.circuit.rng.randrange(len(chains))
        cell = self.circuit.rng.randrange(len(chains[chain]["cells"]))
        self.assertFalse(self.passes(f"+defect={chains[chain]['cells'][cell]}_shifted/0"))
        defect = f"chain{chain}:{cell + 1}:sa0"
        self.assertEqual(self.compared(test), self.injected(test, defect))
        return defect

    def check_mode(self, seed, hardware, *mode):
        self.prepare(seed, hardware)
        self.scan = [*hardware, *mode]
        test = ["c.bench", *self.scan, "--random", 6, "--seed", seed]
        self.check_defects(test, 4)
        design = ["c.bench", *(self.scan if mode else [])]
        self.check_stil(design, test)
        defect = self.break_chain(test)
        self.assertIn(defect, self.check_logs_by_cycle(design, test))

    def test_through_the_codec(self):
        for seed in range(3 * EFFORT):
            with self.subTest(seed=seed):
                self.check_mode(seed, self.architecture(seed))

    def test_in_bypass(self):
        for seed in range(100, 100 + 2 * EFFORT):
            with self.subTest(seed=seed):
                self.check_mode(seed, self.architecture(seed), "--bypass")

    def test_a_compactor_alone(self):
        for seed in range(200, 200 + 2 * EFFORT):
            with self.subTest(seed=seed):
                self.check_mode(seed, ["--chains", 3 + seed % 5, "--channels", 1 + seed % 3])

    def test_a_chain_of_one_cell_is_blamed_for_the_logic_only_where_it_gives_the_same_log(self):
        scan = "--chains", 17, "--input-channels", 3
        self.prepare(0, scan)
        test, n_ties = ["c.bench", *scan, "--random", 40], 0
        detected = self.grade(test)
        for fault in sorted(f"{net}/0" for net in set(self.circuit.data.values()) if detected.get(f"{net}/0"))[:8]:
            self.passes(f"+defect={fault}")
            log = self.compared(test)
            for suspect in self.report("diagnose", *test, "seen.log", "--threads", 1)["dies"][0]["chain_suspects"]:
                if suspect["callout"]:
                    self.assertEqual(self.injected(test, suspect["defect"]), log, fault)
                    n_ties += 1
        self.assertGreater(n_ties, 0)

    def test_faults_that_the_compactor_hides_pass(self):
        """Plain scan detects them under the same loads."""
        scan = "--chains", 16, "--input-channels", 1
        self.prepare(301, scan)
        test = ["c.bench", *scan, "--random", 2]
        through_codec = self.grade(test)
        self.write("watch.v", "module watch; always @(posedge testbench.dut.CK) if (!testbench.dut.scan_en) "
                   '$display("%b", {' + ", ".join(f"testbench.dut.core.{net}" for net in self.circuit.inputs
                                                  + self.circuit.states) + "}); endmodule")
        self.compile("chip.v", "-s", "watch", "watch.v")
        self.write("cells.pat", "\n".join(self.tool("vvp", "-n", "chip.vvp").splitlines()[:2]))
        self.faultline("sim", "c.bench", "--patterns", "cells.pat", "--write-faults", "plain.faults")
        hidden = [name for name, status, *_ in data_lines(self.read("plain.faults"))
                  if status == "detected" and through_codec.get(name) is False]
        self.assertGreater(len(hidden), 0)
        for fault in hidden:
            self.assertTrue(self.passes(f"+defect={fault}"), fault)

    def test_generated_patterns_with_and_without_unknown_cells(self):
        for seed in range(400, 400 + 3 * EFFORT):
            with self.subTest(seed=seed):
                scan = "--chains", 8, "--input-channels", 2, "--channels", 1
                self.prepare(seed, scan, n_x=3 if seed % 3 else 0)
                self.faultline("atpg", "c.bench", *scan, "-o", "set.pat", "--threads", 1)
                test = ["c.bench", "--patterns", "set.pat"]
                detected = [fault for fault, is_detected in self.grade(test).items() if is_detected]
                for fault in self.circuit.rng.sample(detected, 6):
                    self.assertFalse(self.passes(f"+defect={fault}"), fault)
                    self.assertEqual(self.compared(test), self.injected(test, fault), fault)
                self.check_stil(["c.bench"], test)
                self.assertIn(fault, self.check_logs_by_cycle(["c.bench"], test))

    def test_a_top_up_in_bypass_detects_what_is_not_encodable(self):
        """A stream has fewer bits than the gate has inputs."""
        states = [f"q{i}" for i in range(160)]
        self.write("c.bench", f"INPUT(a)\nOUTPUT(n0)\nn0 = AND({', '.join(states)})\n"
                   + "".join(f"{state} = DFF(a)\n" for state in states))
        scan = "--chains", 32, "--input-channels", 1
        self.convert(scan)
        self.faultline("atpg", "c.bench", *scan, "--faults", self.write("one.faults", "n0/0\n"), "-o", "set.pat",
                       "--min-patterns", 4, "--top-up", "top-up.pat", "--threads", 1)
        self.grade(["c.bench", "--patterns", "set.pat"])
        self.assertTrue(self.passes("+defect=n0/0"))
        self.grade(["c.bench", *scan, "--bypass", "--patterns", "top-up.pat"])
        self.assertFalse(self.passes("+defect=n0/0"))

    def test_a_program_that_is_topped_up_keeps_its_masks(self):
        for scan in ("--input-channels", 2), ("--channels", 2):
            design = CPU16, "--chains", 8, *scan
            self.faultline("sim", *design, "--random", 4, "--write-patterns", "set.stil")
            start, label, rest = self.read("set.stil").partition('"pattern 2"')
            self.write("set.stil", start + label + re.sub("=[HL]{3}", "=XXX", rest, count=1))
            made = self.report("atpg", *design, "--patterns", "set.stil", "--max-patterns", 12, "--no-plain-run",
                               "--threads", 1, "-o", "more.stil")
            topped = self.report("sim", *design, "--patterns", "more.stil")
            self.assertEqual((topped["response_masked"], topped["faults"]["detected"]), (3, made["faults"]["detected"]))

    def test_transitions(self):
        for seed in range(500, 500 + 2 * EFFORT):
            with self.subTest(seed=seed):
                scan, on_shift = self.architecture(seed), seed % 2
                self.prepare(seed, scan, on_shift=on_shift)
                design = ["c.bench", *TRANSITION, "--launch", "shift" if on_shift else "capture"]
                self.faultline("atpg", *design, *scan, "-o", "set.pat", "--threads", 1)
                test = [*design, "--patterns", "set.pat"]
                detected = [fault for fault, is_detected in self.grade(test).items() if is_detected]
                for fault in self.circuit.rng.sample(detected, 5):
                    self.assertFalse(self.passes(f"+defect={fault}"), fault)
                    if not on_shift:  # There the cell that has left each chain is X to us.
                        self.assertEqual(self.compared(test), self.injected(test, fault), fault)
                self.check_stil(design, test)

    def test_ports_with_the_names_of_the_wrapper(self):
        names = "edt_clock", "channel_in0", "chain_in", "core", "a.b"
        self.write("c.bench", "".join(f"INPUT({name})\nq{i} = DFF({name})\n" for i, name in enumerate(names))
                   + "OUTPUT(channel_out0)\nOUTPUT(core)\nchannel_out0 = XOR(q0, q4)\n")
        scan = "--chains", 2, "--input-channels", 1
        self.faultline("convert", "c.bench", *scan, "-o", "chip.v")
        test = ["c.bench", *scan, "--random", 8]
        self.grade(test)
        self.check_stil(["c.bench"], test)


class ChipWithChains(pads_test.PaddedChip):
    """Each clock has a chain of its own length, which may invert."""

    def stitch(self):
        super().stitch()
        for i, clock in enumerate(self.rests):
            self.inputs.append(source := f"more_in{i}")
            is_leading = self.rng.random() < 0.5
            for k in range(self.rng.randint(1, 6)):
                source = self.cell("INVX1", A=source) if self.rng.random() < 0.3 else source
                source = self.scan_cell(clock, is_leading, source, f"more{i}_{k}")
            self.output(f"more_out{i}", self.cell("INVX1", A=source) if self.rng.random() < 0.5 else source)

    def silicon(self):
        return skew_test.Chip.silicon(self)


class OwnChains(ChannelTest, skew_test.ChipTest):
    chip_type = ChipWithChains
    modes = ["--input-channels", 1], ["--input-channels", 1, "--bypass"], ["--channels", 1]

    def wrap(self, design, scan, *sources):
        self.faultline("convert", *design, *(word for word in scan if word != "--bypass"), "-o", "top.v")
        test = [*design, *scan, "--random", 8]
        done = self.faultline("sim", *test, "--write-patterns", "bench.v")
        self.compile("top.v", *sources, GENERIC)
        return test, done

    def test_several_clocks_with_skew_both_edges_and_pads(self):
        for seed in range(1, 1 + 4 * EFFORT):
            with self.subTest(seed=seed):
                design, scan = self.prepare(seed), self.modes[(seed + seed // 3) % 3]
                test, done = self.wrap(design, scan, "real.v")
                self.faultline("sim", *test, "--write-patterns", "set.pat")
                if "whatever the pattern" in done.stderr:
                    continue
                for skews in [0, 5, 12], [12, 5, 0]:
                    self.assertTrue(self.passes(*(f"+ck{i}={skew}" for i, skew in enumerate(skews))))
                self.check_stil([*design, *scan], [*design, *scan, "--patterns", "set.pat"])

    def test_the_reported_cycles_are_those_of_the_vectors(self):
        design = self.prepare(1)
        for scan in self.modes:
            report = self.report("atpg", *design, *scan, "--effort", 1, "--threads", 1, "-o", "set.vectors")
            self.assertEqual(report["tester_cycles"], len(data_lines(self.read("set.vectors"))), scan)

    def test_buses_and_a_scan_in_that_feeds_logic(self):
        self.write("m.v", """module m (input clk, se, input [2:0] d, output [0:2] o);
            SDFFXL r0 (.D(d[0] ^ d[2]), .SI(d[0]), .SE(se), .CK(clk), .Q(q0), .QN(q0_n));
            SDFFXL r1 (.D(q0), .SI(q0_n), .SE(se), .CK(clk), .Q(q1));
            SDFFXL r2 (.D(q1 & d[2]), .SI(q1), .SE(se), .CK(clk), .Q(o[0]));
            SDFFXL r3 (.D(q1), .SI(d[1]), .SE(se), .CK(clk), .QN(o[1]));
            XOR2XL u (q0, d[0], o[2]);
            endmodule""")
        design = ["m.v", "--lib", GENERIC]
        for scan in self.modes:
            test, _ = self.wrap(design, scan, "m.v")
            self.assertTrue(self.passes())
            self.check_stil([*design, *scan], test)
        test, _ = self.wrap(design, self.modes[1], "m.v")
        for fault, net in ("r1/SI/1", "q0_n"), ("r2/SI/0", "q1"):
            self.write("bad.v", self.read("m.v").replace(f".SI({net})", f".SI(1'b{fault[-1]})"))
            self.compile("top.v", "bad.v", GENERIC)
            self.assertFalse(self.passes())
            self.assertEqual(self.compared(test), self.injected(test, fault), fault)

    def test_chains_behind_a_test_controller(self):
        jtag = protocol_test.Jtag()
        jtag.folder = self.folder
        design = jtag.under(jtag.chip(), jtag.text())
        for scan in self.modes:
            test, _ = self.wrap(design, scan, "m.v")
            self.assertTrue(self.passes())
            self.assertEqual(self.compared(test), [["faillog", "1"]])
            self.check_stil([*design, *scan], test)


class OwnCodec(ChannelTest):
    def chip(self, codec):
        self.write("m.v", f"module m ({codec.ports()});\n{codec.body()}\nendmodule\n")
        return ["m.v", "--lib", GENERIC, "--protocol", self.write("p.spf", codec.protocol())]

    def test_the_writers_drive_its_ports(self):
        for seed in range(4 * EFFORT):
            with self.subTest(seed=seed):
                codec = RandomCodec(seed, [None, "none", "bits", "decoded"][seed % 4])
                design = self.chip(codec)
                test = [*design, "--random", 10]
                self.faultline("sim", *test, "--write-patterns", "bench.v")
                self.compile("m.v", GENERIC)
                self.assertTrue(self.passes())
                self.check_stil(design, test)
                cell = codec.cells[1][1]
                self.write("bad.v", re.sub(rf"({cell} \(\.D\()[^)]*", r"\g<1>1'b0", self.read("m.v")))
                self.compile("bad.v", GENERIC)
                self.passes()
                self.assertEqual(self.compared(test), self.injected(test, f"{cell}/D/0"))
                self.check_logs_by_cycle(design, test)

    def test_a_stuck_chain_is_found_where_another_gives_the_same_flush(self):
        for seed in 4, 164:
            design = self.chip(RandomCodec(seed))
            self.faultline("atpg", *design, "-o", "set.pat", "--threads", 1)
            report = self.report("campaign", *design, "--patterns", "set.pat", "--cases", 60, "--chain-defect",
                                 "sa0,sa1", "--logic-defect", "none", "--detected-only", "--threads", 1)
            self.assertEqual(report["methods"]["joint"]["chain_callout_rate"], 100, seed)

    def vendors_stil(self, codec, n_patterns):
        """Random loads as long as the protocol's, in which Icarus gives what to expect."""
        n_shifts = codec.n_shifts if codec.is_sequential else max(codec.lengths)
        loads = [["".join(codec.rng.choices("01", k=n_shifts)) for _ in codec.inputs] for _ in range(n_patterns + 1)]
        stimuli = ["01" + "0" * codec.is_sequential + "".join(load) for load in loads]
        self.write("bench.v", codec.bench(stimuli, n_shifts))
        self.compile("m.v", GENERIC)
        (self.folder / "bench.v").unlink()
        calls, unload = [], ""
        for number, (load, seen) in enumerate(zip(loads, self.tool("vvp", "-n", "chip.vvp").split())):
            label = f"pattern {number}" if number < n_patterns else f"end {number - 1} unload"
            data = "".join(f"{port} = {bits}; " for port, bits in zip(codec.inputs, load))
            calls.append(f'"{label}": Call load_unload {{ {unload}{data}}}')
            calls += ["V { a = 0; b = 1; scan_en = 0; clk = P; } C { clk = 0; }"] * (number < n_patterns)
            unload, rest = "", seen[1:].translate(str.maketrans("01", "LH"))
            for channel, port in enumerate(codec.outputs):
                n = max(length for length, outlets in zip(codec.lengths, codec.outlets) if channel in outlets)
                unload, rest = f"{unload}{port} = {rest[:n].ljust(n_shifts, 'X')}; ", rest[n:]
        return self.write("given.stil", "\n".join([codec.protocol(), "Pattern p { W w;", *calls, "}"]))

    def test_loads_without_quiet_shifts_leave_the_overruns_uncompared(self):
        codec = RandomCodec(4)
        design = self.chip(codec)
        done = self.faultline("sim", *design, "--patterns", self.vendors_stil(codec, 20), "--write-patterns", "bench.v")
        self.assertRegex(done.stdout, r"Patterns +20 from[\s\S]*Response mismatches: 0")
        self.assertRegex(done.stderr, r"\d+ expected bits come after the end of a chain")
        self.compile("m.v", GENERIC)
        self.assertTrue(self.passes())
        self.write("bad.stil", re.sub("(scan_out0 = )([LH])", lambda found: found[1] + "LH"[found[2] == "L"],
                                      self.read("given.stil")))
        self.assertEqual(self.report("sim", *design, "--patterns", "bad.stil", status=1)["response_mismatches"], 20)

    def test_a_ring_is_read_only_with_the_quiet_shifts_that_it_needs(self):
        even, uneven = RandomCodec(1, "bits", lengths=(5, 5)), RandomCodec(1, "bits", lengths=(2, 8))
        report = self.report("sim", *self.chip(even), "--patterns", self.vendors_stil(even, 20))
        self.assertEqual([report[key] for key in ("patterns", "response_mismatches", "response_unconfirmed")],
                         [20, 0, 0])
        self.assertRegex(self.refusal("sim", *self.chip(uneven), "--patterns", self.vendors_stil(uneven, 20)),
                         r"must open with \d+ shifts in which all channels are 0|a load of the decompressor takes")


class Files(ChannelTest):
    def stil(self, *scan):
        self.faultline("sim", CPU16, *scan, "--random", 3, "--write-patterns", "set.stil")
        return self.read("set.stil")

    def refused(self, text):
        return self.refusal("sim", CPU16, "--patterns", self.write("bad.stil", text))

    def test_stil_as_editors_save_it(self):
        text = self.stil(*CODEC)
        for variant in [*saved_variants(text), text.replace("InputChannels", "INPUTCHANNELS")]:
            self.faultline("sim", CPU16, "--patterns", self.write("v.stil", variant), "--write-patterns", "again.stil")
            self.assertEqual(self.read("again.stil"), text)

    def test_stil_that_does_not_fit_its_architecture(self):
        text = self.stil(*CODEC)
        flipped = re.sub(r'("channel_in0"=)([01])', lambda found: found[1] + "10"[int(found[2])], text, count=1)
        for changed, cause in [
            (text.replace("Chains 7;", "Chains 9;"), "but a load of the decompressor takes"),
            (text.replace("Chains 7;", "Chains 9999;"), r"stil:\d+:\d+: error: this architecture does not fit"),
            (text.replace("Chains 7;", "Chains seven;"), "with a number"),
            (text.replace("InputChannels 2;", "InputChannels 3;"), "no signal for the channel 'channel_in2'"),
            (re.sub(r"\w+Channels 2;", "", text), "needs its InputChannels or OutputChannels"),
            (re.sub(r'("channel_out0"=[LH]{3})\w+', r"\1", text, count=1), "is given 3 bits, but its channel unloads"),
            (flipped, "is not flush 0 of the decompressor"),
        ]:
            self.assertRegex(self.refused(changed), cause)
        self.assertIn("the patterns are for 7 chains", self.refusal("sim", CPU16, "--patterns", "set.stil", "--bypass"))

    def test_a_wrong_bit_of_a_channel_is_a_mismatch(self):
        head, label, rest = self.stil(*CODEC).partition('"pattern 1"')
        rest = re.sub(r'("channel_out1"=..)(.)', lambda found: found[1] + "LH"[found[2] == "L"], rest, count=1)
        report = self.report("sim", CPU16, "--patterns", self.write("bad.stil", head + label + rest), status=1)
        self.assertEqual([(m["pattern"], m["pin"]) for m in report["first_mismatches"]], [(0, "1:2")])

    def test_mistakes_leave_no_file(self):
        for words, cause in [
            (["convert", CPU16, *CODEC, "-o", "out.bench"], "only Verilog can hold"),
            (["convert", CPU16, "--input-channels", 2, "-o", "out.v"], "give --chains"),
            (["sim", CPU16, *CODEC, "--random", 3, "--write-patterns", "out.test"], "cannot hold the streams"),
            (["sim", CPU16, "--chains", 3, "--bypass", "--random", 3], "give --input-channels"),
        ]:
            self.assertIn(cause, self.refusal(*words))
        self.assertEqual(self.files(), [])

    def test_yosys_synthesizes_the_codec_without_latches(self):
        self.faultline("convert", CPU16, *CODEC, "-o", "design.v")
        self.tool("yosys", "-p", "read_verilog design.v; hierarchy -check -top cpu16_codec; proc; check -assert; "
                  "select -assert-none t:$dlatch")
