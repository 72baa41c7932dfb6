"""Designs with a codec of their own: tracing, the protocol's word on it, and what is refused."""

import re

from command import data_lines
from design import GENERIC, DesignTest, saved_variants
from random_codec import RandomCodec
from sim.transition_test import Circuit

KINDS = [None, "none", "bits", "decoded"]


class CodecTest(DesignTest):
    def chip(self, codec, body=None, protocol=None):
        design = self.design(codec.ports(), body or codec.body())
        if protocol is False:
            return design
        return [*design, "--protocol", self.write("p.spf", protocol or codec.protocol())]


class Tracing(CodecTest):
    def test_random_codecs_respond_as_in_icarus(self):
        for seed in range(24):
            with self.subTest(seed=seed):
                codec = RandomCodec(seed, KINDS[seed % 4])
                design = self.chip(codec, protocol=False if seed % 8 == 0 else None)
                report = self.report("info", *design)
                self.assertEqual([chain["cells"] for chain in report["chains"]], codec.cells)
                self.assertEqual([chain["channels"] for chain in report["chains"]], codec.outlets)
                self.assertEqual([report["codec"][key] for key in ("input_ports", "output_ports", "masks")],
                                 [codec.inputs, codec.outputs, codec.masks in ("bits", "decoded")])
                result = self.faultline("sim", *design, "--random", 10, "--seed", seed, "--write-patterns", "p.pat")
                self.assertEqual(result.stderr, "")
                patterns = data_lines(self.read("p.pat"))[2:]
                if codec.masks == "bits":  # random patterns leave them off
                    patterns = self.with_random_streams(codec, design, patterns)
                self.write("bench.v", codec.bench([p[0] for p in patterns], report["codec"]["shifts"]))
                self.tool("iverilog", "-s", "testbench", "-o", "bench.vvp", "bench.v", design[0], GENERIC)
                expected = [p[1][0] + p[1][1 + len(codec.outputs):] for p in patterns]
                self.assertEqual(self.tool("vvp", "-n", "bench.vvp").split(), expected)

    def with_random_streams(self, codec, design, patterns):
        head = [" ".join(line) for line in data_lines(self.read("p.pat"))[:2]]
        self.write("q.pat", "\n".join(head + ["".join(codec.rng.choice("01") for _ in p[0]) for p in patterns]))
        self.faultline("sim", *design, "--patterns", "q.pat", "--write-patterns", "p.pat")
        return data_lines(self.read("p.pat"))[2:]

    def test_masks_that_can_be_chosen_give_a_flush_for_each_chain_of_a_channel(self):
        codec = RandomCodec(2, "bits", lengths=(8, 9))
        design = self.chip(codec)
        self.faultline("inject", *design, "--random", 20, "--defect", "chain1:3:sa1", "-o", "die.log")
        die, = self.report("diagnose", *design, "--random", 20, "die.log")["dies"]
        self.assertIn("chain1:3:sa1", [s["defect"] for s in die["chain_suspects"] if s["callout"]])

    def test_the_flip_flops_of_the_codec_break_no_rule(self):
        design = self.chip(RandomCodec(1, "bits"))
        report = self.report("check", *design)
        self.assertEqual((report["violations"], report["codec"]), ([], self.report("info", *design)["codec"]))
        self.assertRegex(self.faultline("check", *design).stdout, "Channels in +scan_in0 scan_in1 scan_in2")

    def test_a_mode_pin_chooses_between_plain_chains_and_the_codec(self):
        body = """wire q0, q1, q2, q3;
            SDFFXL r0 (.D(q3), .SI(scan_in), .SE(se), .CK(clk), .Q(q0));
            SDFFXL r1 (.D(a), .SI(q0), .SE(se), .CK(clk), .Q(q1));
            SDFFXL r2 (.D(q0), .SI(mode ? scan_in : q1), .SE(se), .CK(clk), .Q(q2));
            SDFFXL r3 (.D(q1 & a), .SI(q2), .SE(se), .CK(clk), .Q(q3));
            assign scan_out = mode ? q1 ^ q3 : q3;"""
        design = self.design("input clk, se, mode, a, scan_in, output scan_out", body)
        self.assertNotIn("codec", self.report("info", *design))
        report = self.report("info", *design, "--constrain", "mode=1")
        self.assertEqual([chain["cells"] for chain in report["chains"]], [["r1", "r0"], ["r3", "r2"]])


class RoundTrip(CodecTest):
    """What convert writes with our codec, read back as a netlist with its own."""

    def prepare(self, seed, *scan):
        self.faultline("convert", self.write("c.bench", Circuit(seed, 3, 29, 60).text()), *scan, "-o", "chip.v")
        self.faultline("atpg", "c.bench", *scan, "--min-patterns", 40, "--no-plain-run", "--threads", 1,
                       "-o", "set.stil", "--write-faults", "faults")
        return ["chip.v", "--protocol", "set.stil", "--patterns", "set.stil", "--threads", 1]

    def injected(self, test, defect):
        self.faultline("inject", *test, "--defect", defect, "-o", "die.log")
        return data_lines(self.read("die.log"))

    def test_it_takes_the_same_patterns_and_gives_the_same_logs(self):
        for seed, (chains, inputs, outputs) in enumerate([(4, 2, 2), (6, 1, 2), (5, 3, 1), (2, 2, 2)]):
            with self.subTest(seed=seed):
                test = self.prepare(seed, "--chains", chains, "--input-channels", inputs, "--channels", outputs)
                report = self.report("sim", *test)
                self.assertGreaterEqual(report["patterns"], 40)
                self.assertEqual((report["response_mismatches"], report["response_unconfirmed"]), (0, 0))
                chain = "chain1:1:sa0"
                logic = next(name for name, status, *_ in data_lines(self.read("faults"))
                             if re.fullmatch(r"n\d+/[01]", name) and status == "detected"
                             and f"OUTPUT({name[:-2]})" not in self.read("c.bench"))
                for ours, own in (chain, chain), (logic, f"core/{logic}"):
                    expected = self.injected(["c.bench", "--patterns", "set.stil"], ours)
                    self.assertEqual(self.injected(test, own), expected)
                    die, = self.report("diagnose", *test, "die.log")["dies"]
                    callout = [s for s in die["chain_suspects"] + die["logic_suspects"] if s["callout"]]
                    self.assertTrue(die["exact"])
                    self.assertIn(own, [name for s in callout for name in (s["defect"], *s.get("equivalent", []))])

    def test_the_logic_before_the_first_cell_of_a_chain_is_no_part_of_the_codec(self):
        """In this circuit, the inputs give some of that logic a level in shifts."""
        test = self.prepare(3, "--chains", 4, "--input-channels", 2)
        for fault in "n4/0", "n4/1", "n12/1", "n36/0", "n36/1", "n40/0":
            self.assertEqual(self.injected(test, f"core/{fault}"),
                             self.injected(["c.bench", "--patterns", "set.stil"], fault), fault)

    def test_patterns_for_another_architecture_are_refused(self):
        self.prepare(0, "--chains", 4, "--input-channels", 2)
        for old, new in ("Chains 4", "Chains 5"), ("OutputChannels 2", "OutputChannels 1"), ("Chains 4", "Bypass"):
            self.write("other.stil", self.read("set.stil").replace(old, new))
            self.assertRegex(self.refusal("sim", "chip.v", "--protocol", "set.stil", "--patterns", "other.stil"),
                             r"other\.stil:\d+:.* own codec has 4 chains, 2 input and 2 output channels")


class Protocol(CodecTest):
    def test_each_disagreement_with_the_gates_is_named(self):
        codec = RandomCodec(0)
        text = codec.protocol()
        self.assertEqual((len(codec.inputs), len(codec.outputs)), (3, 3))
        name, pin, outlets = f'"{len(codec.cells)}"', codec.feeds[0][0], codec.outlets[0]
        unused = min({0, 1, 2} - {*outlets})
        for old, new, message in [
                (f"{name} {{ ScanLength {codec.lengths[0]}", f"{name} {{ ScanLength 50", "has 50 cells here"),
                (f"Connection {pin} {name}", f"Connection {1 - pin} {name}", f"is loaded from 'scan_in{1 - pin}' here"),
                (f"Connection {name} ", f"Connection {name} {unused} ", f"unloads through 'scan_out{unused}' here"),
                (f"Connection {name} {outlets[0]} ", f"Connection {name} ", "unloads through fewer channels"),
                (f"Connection {name} ", f"Connection {name} {outlets[0]} ", "is connected to .* twice"),
                ("ScanStructures {", "ScanStructures { ScanChain more { }", "internal chains, but the netlist has"),
                (f"Connection {name} ", f"Connection {name} 3 ", "a position among the 3 pins"),
                (f"Connection {name} ", "Connection none ", "'none' is no internal chain"),
                ("LoadGroup load", "LoadGroup lead", "has no group 'lead'"),
                ("LoadGroup load", "LoadGroup unload", "'out0' is no chain with a ScanIn"),
                ("scan_in2 = 0", "scan_in2 = X", "the level 0 or 1"),
                ("scan_in2 = 0", "scan_en = 0", "'scan_en' is no input that can be 0"),
                ("Modes 2;", "LoadPipelineStages 2;", "'LoadPipelineStages' in a compressor is not supported"),
                ("Modes 1;", "Mode 1 { }", "masks that change within an unload")]:
            with self.subTest(new=new):
                self.assertIn(old, text)
                design = self.chip(codec, protocol=text.replace(old, new, 1))
                self.assertRegex(self.refusal("info", *design), r"p\.spf:\d+:.*" + message)

    def test_the_limits(self):
        codec = RandomCodec(0)
        for old, more, message in [
                ("ScanStructures {", "".join(f"ScanChain c{i} {{ }}" for i in range(16385)), "16384 internal chains"),
                ("Modes 2;", "Mode 0 { }" * 257, "256 modes"),
                ("CompressorStructures {", "Compressor c { LoadGroup load; }" * 257, "256 compressors"),
                ("Modes 2;", "Mode 0 { Connection 0" + ' "1"' * 262145 + "; }", "262144 connections"),
                ("ScanIn scan_in0;", "ScanLength 4000000000;", "134217728 gates")]:
            design = self.chip(codec, protocol=codec.protocol().replace(old, old + more, 1))
            self.assertIn(f"the limit of {message}", self.refusal("info", *design))

    def test_a_load_must_fill_the_chains(self):
        codec = RandomCodec(1, "none")
        text = re.sub(r"ScanLength \d+", "ScanLength 2", codec.protocol())
        self.assertRegex(self.refusal("info", *self.chip(codec, protocol=text)), "a load has 2 shifts here")

    def test_the_file_as_people_save_it(self):
        codec = RandomCodec(0)
        clean = self.report("info", *self.chip(codec))["chains"]
        for text in saved_variants(codec.protocol()):
            self.assertEqual(self.report("info", *self.chip(codec, protocol=text))["chains"], clean)


class Refusals(CodecTest):
    def refused(self, codec, old, new, protocol=None):
        body, n = re.subn(old, new, codec.body(), count=1)
        self.assertEqual(n, 1)
        return self.refusal("info", *self.chip(codec, body, protocol))

    def with_output(self, codec, logic):
        return self.refused(codec, r"BUFXL scan_out0_buf \((\w+), scan_out0\);", logic)

    def test_a_misr_and_a_pipeline(self):
        for data in r"\1", r"\1 ^ scan_out0":
            self.assertIn("a MISR or a pipelined compactor",
                          self.with_output(RandomCodec(1, "none"), f"DFFXL p ({data}, edt_clock, scan_out0);"))

    def test_a_latch_behind_the_compactor(self):
        self.assertIn("latch 'p' may delay", self.with_output(RandomCodec(0), r"LATCHXL p (\1, clk, scan_out0);"))

    def test_masks_that_change_within_an_unload(self):
        for mask in "scan_in0", "mask3":
            self.assertRegex(self.with_output(RandomCodec(1, "bits"), rf"assign scan_out0 = \1 & {mask};"),
                             f"'{mask}(_reg)?', which follows the next load")

    def test_a_compactor_that_is_not_linear(self):
        self.assertIn("'scan_out0' is no XOR of chains",
                      self.with_output(RandomCodec(0), r"assign scan_out0 = \1 ^ (r0_0_q & r1_0_q);"))

    def test_a_channel_that_shows_the_load(self):
        self.assertIn("adds bits of the load",
                      self.with_output(RandomCodec(1, "bits"), r"assign scan_out0 = \1 ^ held1;"))

    def test_masks_that_a_capture_spoils(self):
        message = self.refused(RandomCodec(1, "bits"), r"edt_clock, mask0\)", "clk, mask0)")
        self.assertRegex(message, "'held0_reg', which is X as an unload starts")

    def test_a_ring_that_nothing_clears(self):
        codec = RandomCodec(1, "none")
        self.assertIn("with --protocol", self.refusal("info", *self.chip(codec, protocol=False)))
        self.assertIn("must clear every flip-flop", self.refused(codec, r"\(edt_update, n0", "(1'b0, n0"))

    def test_a_broken_internal_chain(self):
        message = self.refused(RandomCodec(0), r"(r1_1 .*\.CK\()clk", r"\g<1>1'b0")
        self.assertIn("the internal chain to 'r1_0' breaks at 'r1_1': no clock reaches it", message)
        message = self.refused(RandomCodec(0), r"(r1_1 .*\.SI\()", r"\1a & ")
        self.assertIn("breaks at 'r1_1': its input depends on cell 'r1_2'", message)
