"""Patterns that pulse no clock, or whose outputs are masked: their numbers and what they detect."""

import itertools

from command import TINY, data_lines
from design import DesignTest, saved_variants

SCAN = """STIL 1.0;
Signals { clk In; se In; si In; a In; so Out; y Out; }
ScanStructures { ScanChain c { ScanLength 1; ScanIn si; ScanOut so; } }
Procedures {
  shift { C { se = 1; } Shift { V { clk = P; si = #; so = #; } } }
  look { V { se = 0; clk = 0; a = #; y = #; } }
  capture { V { se = 0; a = #; y = #; clk = P; } }
}
Pattern p {
  Call shift { si = 0; } Call capture { a = 0; y = X; }
  Call shift { so = X; si = 0; } Call look { a = 0; y = L; }
  Call shift { so = L; si = 0; } Call capture { a = 0; y = X; }
  Call shift { so = H; }
}
"""
NOR = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NOR(a, b)\n"
HEAD = """STIL 1.0;
Signals { a In; b In; y Out; }
SignalGroups { pi = 'a + b'; }
MacroDefs { setup { V { pi = 11; y = X; } V { pi = 00; } } }
Procedures {
  once { V { pi = ##; y = #; } }
  steps { V { pi = 00; y = X; } V { a = #; } V { b = #; } V { y = #; } V { y = X; } }
  settle { V { pi = %%; y = X; } V { pi = ##; y = #; } }
}
"""
STYLES = ("Call once {{ pi = {pi}; y = {y}; }}", "Call steps {{ pi = {pi}; y = {y}; }}",
          "Call settle {{ pi = {pi}; y = {y}; }}", "V {{ pi = {pi}; y = {y}; }}",
          "V {{ pi = {pi}; y = X; }} V {{ y = {y}; }} V {{ y = X; }}", "C {{ pi = {pi}; }} V {{ y = {y}; }}",
          '"pattern {n}": V {{ pi = {pi}; y = X; }} V {{ pi = {pi}; y = {y}; }}')


class Masks(DesignTest):
    def first_patterns(self, *job):
        self.faultline("sim", *job, "--write-faults", "faults")
        return {name: rest for name, *rest in data_lines(self.read("faults"))}

    def failing_patterns(self, job, fault):
        log = self.faultline("inject", *job, "--defect", fault, "-o", "-").stdout
        return [fields[1] for fields in data_lines(log) if fields[0] == "scan"]

    def stimuli(self, name, text):
        self.faultline("sim", self.write("nor.bench", NOR), "--patterns", self.write(name, text), "--write-patterns",
                       "plain")
        return [fields[0] for fields in data_lines(self.read("plain").removeprefix("patterns 2\nmasks\n"))]

    def test_only_what_the_tester_looks_at_detects(self):
        chip = self.design("input clk, se, si, a, output so, y",
                           "SDFFXL r (.D(d), .SI(si), .SE(se), .CK(clk), .Q(so));\nnot n (d, a);\nor o (y, a, so);")
        job = [*chip, "--patterns", self.write("t.stil", SCAN)]
        found = self.first_patterns(*job)
        for fault, pattern in ("y/1", "1"), ("d/0", "2"):
            self.assertEqual(found[fault][:2], ["detected", pattern])
            self.assertEqual(self.failing_patterns(job, fault), [pattern])

    def test_a_program_that_is_written_again_keeps_its_masks(self):
        chip = self.design("input clk, se, si, a, output so, y",
                           "SDFFXL r (.D(d), .SI(si), .SE(se), .CK(clk), .Q(so));\nnot n (d, a);\nor o (y, a, so);")
        before = self.report("sim", *chip, "--patterns", self.write("t.stil", SCAN), "--write-patterns", "out.stil")
        after = self.report("sim", *chip, "--patterns", "out.stil")
        self.assertEqual((before["response_masked"], after["response_masked"]), (5, 5))
        self.assertEqual(after["faults"], before["faults"])
        for options in [], ["--diagnostic", "--min-patterns", 9], ["--n-detect", 2]:
            made = self.report("atpg", *chip, "--patterns", "t.stil", *options, "-o", "more.stil")
            topped = self.report("sim", *chip, "--patterns", "more.stil")
            self.assertEqual(topped["response_masked"], 5)
            self.assertGreater(topped["faults"]["detected"], before["faults"]["detected"])
            self.assertEqual(topped["faults"]["detected"], made["faults"]["detected"])
            self.assertEqual(made["faults"]["detected"], self.report("atpg", *chip, "-o", "p")["faults"]["detected"])
        self.faultline("atpg", *chip, "--patterns", "t.stil", "-o", "more.pat")
        self.assertEqual([line[1] for line in data_lines(self.read("more.pat"))[2:5]], ["XXX", "X01", "XX1"])

    def test_a_plain_file_keeps_the_masks_and_atalanta_refuses_them(self):
        text = HEAD + "Pattern p { V { pi = 10; y = L; } V { pi = 0N; y = X; } V { pi = 00; y = X; } }"
        sim = "sim", self.write("nor.bench", NOR), "--patterns"
        before = self.report(*sim, self.write("t.stil", text), "--write-patterns", "out.pat")
        self.assertEqual(self.read("out.pat"), "patterns 2\nmasks\n10 0\n0X X\n00 X\n")
        for variant in saved_variants(self.read("out.pat")):
            self.assertEqual(self.report(*sim, self.write("saved", variant))["faults"], before["faults"])
        self.assertEqual(self.failing_patterns([*sim[1:], "out.pat"], "y/0"), [])
        self.assertIn("cannot keep the masks", self.refusal(*sim, "t.stil", "--write-patterns", "out.test"))
        self.faultline(*sim, self.write("t.stil", text.replace("00; y = X; } }", "00; y = H; } }")),
                       "--write-patterns", "out.pat")
        self.assertEqual(self.read("out.pat"), "10 0\n0X X\n00 1\n")

    def test_a_plain_file_keeps_the_masks_of_channels(self):
        for codec in ["--channels", 1], ["--input-channels", 1]:
            sim = "sim", TINY, "--chains", 2, *codec
            whole = self.report(*sim, "--random", 3, "--write-patterns", "t.stil")["faults"]
            head, body = self.read("t.stil").split('"pattern 0"')
            self.write("t.stil", head + '"pattern 0"' + body.replace("H", "X"))
            before = self.report(*sim, "--patterns", "t.stil", "--write-patterns", "out.pat")["faults"]
            self.assertLess(before["detected"], whole["detected"])
            self.assertEqual(self.report(*sim, "--patterns", "out.pat")["faults"], before)

    def test_stil_keeps_cycles_that_neither_pulse_nor_compare(self):
        for launch in [], ["--fault-model", "transition"]:
            sim = "sim", TINY, "--chains", 2, "--mask", "z", "--captures", 3, *launch, "--patterns"
            lines = "".join(f"{','.join(pulses)} 101101\n" for pulses in itertools.product("10", repeat=3))
            self.write("given", "patterns 2\nclocks CK\n" + lines)
            for given, written in ("given", "first.pat"), ("given", "t.stil"), ("t.stil", "second.pat"):
                self.faultline(*sim, given, "--write-patterns", written)
            self.assertEqual(self.read("second.pat"), self.read("first.pat"))

    def test_stil_keeps_the_inputs_of_such_a_cycle(self):
        sim = "sim", TINY, "--chains", 2, "--mask", "z", "--captures", 2, "--fault-model", "transition", "--patterns"
        self.write("given", "patterns 2\nclocks CK\nlaunch\n1,0 01 101101\n1,1 01 101101\n")
        for given, written in ("given", "first.pat"), ("given", "t.stil"), ("t.stil", "second.pat"):
            self.faultline(*sim, given, "--write-patterns", written)
        self.assertEqual(self.read("second.pat"), self.read("first.pat"))

    def test_cycles_without_a_pulse_add_no_faults(self):
        self.assertEqual(set(self.faults([TINY, "--captures", 2])), set(self.faults([TINY])))

    def test_stimuli_alone_get_their_responses(self):
        given = self.write("t.stil", HEAD + "Pattern p { V { pi = 00; y = X; } V { pi = 10; } V { pi = 01; } }")
        self.faultline("sim", self.write("nor.bench", NOR), "--patterns", given, "--write-patterns", "out.stil")
        self.assertEqual(self.report("sim", "nor.bench", "--patterns", "out.stil")["faults"]["detected"], 6)

    def test_masked_vectors_keep_their_numbers(self):
        for style, outputs in itertools.product(STYLES, ("HLLL", "XLXL", "HXLX", "XXXX")):
            stimuli = ["00", "01", "01", "10"]
            body = "\n".join(style.format(n=n, pi=pi, y=outputs[n]) for n, pi in enumerate(stimuli))
            text = f"{HEAD}Pattern p {{ C {{ pi = 00; y = X; }} Macro setup;\n{body} }}\n"
            self.assertEqual(self.stimuli("t.stil", text), stimuli, body)

    def test_vectors_before_pattern_0_set_up(self):
        text = HEAD + 'Pattern p { V { pi = 11; y = X; } "pattern 0": Call once { pi = 10; } Call once { pi = 01; } }'
        self.assertEqual(self.stimuli("t.stil", text), ["10", "01"])

    def test_a_masked_vector_detects_nothing(self):
        text = HEAD + "Pattern p { V { pi = 00; y = X; } V { pi = 10; y = L; } }"
        job = [self.write("nor.bench", NOR), "--patterns", self.write("t.stil", text)]
        self.assertIn("mask 1 response bit ", self.faultline("sim", *job).stderr)
        found = self.first_patterns(*job)
        self.assertEqual((found["y/0"][0], self.failing_patterns(job, "y/0")), ("undetected", []))
        self.assertEqual((found["y/1"][:2], self.failing_patterns(job, "y/1")), (["detected", "1"], ["1"]))

    def test_other_formats_keep_patterns_that_expect_nothing(self):
        fan = "a b |\n|\ny\nBASIC_SCAN\n_num_of_pattern_2\n_pattern_1 XX | | | | X | |\n_pattern_2 10 | | | | 0 | |\n"
        for text in "XX X\n10 0\n", "1: XX X\n2: 10 0\n", fan:
            self.assertEqual(self.stimuli("given", text), ["XX", "10"])

    def test_written_stil_with_unknown_responses_reads_back(self):
        self.faultline("sim", self.write("nor.bench", NOR), "--patterns", self.write("given", "0X\n10\nXX\n"),
                       "--write-patterns", "out.stil")
        self.assertEqual(self.stimuli("t.stil", self.read("out.stil")), ["0X", "10", "XX"])
