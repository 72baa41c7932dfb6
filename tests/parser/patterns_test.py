"""Other tools' pattern files, in and out."""

import re

from command import CPU16, TINY, data_lines
from design import DesignTest, saved_variants

BODY = """SDFFXL r0 (.D(a[0]), .SI(si), .SE(se), .CK(clk), .Q(q0), .QN(q0_n));
SDFFXL r1 (.D(q0), .SI(q0_n), .SE(se), .CK(clk), .Q(so));
SDFFXL r2 (.D(a[1]), .SI(si2), .SE(se), .CK(clk), .Q(so2));
AND2XL u (a[1], q0, y);"""
STIL = """STIL 1.0 { Design 2005; }
Pattern p {
  W fast;
  Macro setup;
  Call shift { "_si" = 0011; }
  Call capture { pi = 01; po = \\r2 X L; }
  "second": Call shift { so = HL; so2 = LX; si = 10; si2 = N0; }  // padded
  Call capture { pi = 11; po = LLL; }
  Loop 2 { V { y = X; } }
  Call shift { "_so" = LHLX; }
}
Procedures {
  shift { C { se = 1; po = XXX; } Shift { V { clk = P; "_si" = ##; "_so" = ##; } } }
  capture { F { se = 0; } V { pi = ##; po = ###; clk = K; } }
}
MacroDefs { setup { V { clk = 0; } } }
Ann {* a note; with { marks *}
Signals { clk In; se In; si In { ScanIn; } si2 In; "a"[1..0] In; so Out; so2 Out; y Out; }
SignalGroups { pi = '"a"[1..0]'; "_si" = 'si + si2'; "_so" = '"so"+"so2"'; po = '"_so" + y'; }
Timing { WaveformTable fast { Period '10ns'; Waveforms {
  clk { K { '0ns' D; '5ns' U; '8ns' D; } } po { LH { '4ns' L/H; } } } } }
ScanStructures {
  ScanChain one { ScanLength 2; ScanIn si; ScanOut so; ScanCells "m.r0.SI" ! "m.r1.SI"; }
  ScanChain two { ScanLength 1; ScanIn si2; ScanOut so2; }
}
"""
FAN = "a[0] a[1] |\nr0 r1 r2 |\ny so\nBASIC_SCAN\n_num_of_pattern_1\n_pattern_1 10 |  | 111 |  | 01 |  | 110\n"


class Files(DesignTest):
    def chip(self):
        return self.design("input clk, se, si, si2, input [1:0] a, output so, so2, y", BODY)

    def plain(self, content, *design):
        design = design or self.chip()
        self.faultline("sim", *design, "--patterns", self.write("given", content), "--write-patterns", "plain")
        return self.read("plain")

    def test_stil_in_any_order_with_unequal_chains(self):
        self.assertEqual(self.plain(STIL), "patterns 2\nmasks\n01111 XX0110\n11000 000101\n")

    def test_a_group_of_stil_can_leave_signals_out(self):
        less = STIL.replace("""'"_so" + y';""", """'se + "_so" + "_si" + y - si2 - se - "_si"';""")
        self.assertNotEqual(less, STIL)
        self.assertEqual(self.plain(less), self.plain(STIL))

    def test_stil_as_people_save_it(self):
        lower = re.sub("Call|Signals|ScanChain|STIL|Pattern|Shift", lambda word: word[0].lower(), STIL)
        for content in [*saved_variants(STIL), lower]:
            self.assertEqual(self.plain(content), self.plain(STIL))

    def test_stil_that_cannot_be_graded_is_refused(self):
        for old, new, message in (
                ("Loop 2 { V { y = X; } }", "V { clk = P; }", ":9:.*transition test"),
                ("Loop 2 { V { y = X; } }", "V { y = H; }", ":9:.*after the clock"),
                ("'4ns' L/H", "'9ns' L/H", ":6:.*after the clock"), ("se = 0;", "se = 1;", "scan is enabled"),
                ("'8ns' D;", "'6ns' D; '7ns' U; '8ns' D;", "moves 'clk'"), ("pi = 01;", "pi = P1;", "moves 'a.1.'"),
                ("pi = 01;", "pi = 011;", "2 signals"), ("pi = 01;", "pi = 0Q;", "'Q' is no waveform"),
                ("si = 10;", "si = 1;", "1 bits"), ("si = 10;", "si = HL;", "no place"),
                ("si = 10;", r"si = \e UD;", "not supported"),
                ("si = 10;", r"si = \r9999999999 0;", "limit"), ("Loop 2", "Loop 4000000000", "too long"),
                ("ScanLength 2", "ScanLength 3", "3 cells here"), ("m.r0.SI", "m.r2.SI", "'r0' in the netlist"),
                ("ScanOut so2", "ScanOut y", "no chain from"), ("y Out;", "y Out; z Out;", "no output 'z'"),
                ("Macro setup", "Macro nope", "not defined"), ("V { clk = 0; }", "Macro setup;", "nested"),
                ("Macro setup", "Goto p", "'Goto'"), ("so2; }\n}", "so2; }", "end of file")):
            self.assertIn(old, STIL)
            self.assertRegex(self.refusal("sim", *self.chip(), "--patterns", self.write("bad", STIL.replace(old, new))),
                             message)

    def test_fan(self):
        for content in [FAN, *saved_variants(FAN)]:
            self.assertEqual(self.plain(content), "01111 110110\n")
        for old, new, message in (("BASIC_SCAN", "LAUNCH_ON_CAPTURE", "transition"), ("r1", "r9", "r9"),
                                  ("111", "11", ":6:"), ("pattern_1\n", "pattern_2\n", "2")):
            self.assertIn(message,
                          self.refusal("sim", *self.chip(), "--patterns", self.write("bad", FAN.replace(old, new))))

    def test_atalanta(self):
        text = "* two patterns\n   1: 101\n011 01100\n   2: 110010\n"
        for content in [text, *saved_variants(text)]:
            self.assertEqual(self.plain(content, TINY), self.plain("101011\n110010\n", TINY))
        self.assertIn("sequential", self.refusal("sim", TINY, "--patterns", self.write("bad", "1: 01\n2: 10\n")))

    def test_what_is_written_reads_back(self):
        both = self.write("both.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(a)\nOUTPUT(y)\nOUTPUT(y)\ny = AND(a, b)\n")
        for design, scan in ([CPU16], ["--chains", 7]), (self.chip(), []), ([both], []):
            self.faultline("atpg", *design, "--fill", "X", "--effort", 1, "-o", "set.pat")
            for name in "set.stil", "set.test":
                self.faultline("sim", *design, *scan, "--patterns", "set.pat", "--write-patterns", name)
                self.assertEqual(data_lines(self.plain(self.read(name), *design)), data_lines(self.read("set.pat")))

    def test_stil_keeps_the_pauses_between_captures(self):
        sim = "sim", TINY, "--chains", 2, "--captures", 4
        self.faultline(*sim, "--random", 60, "--write-patterns", "first.pat")
        self.assertRegex(self.read("first.pat"), r"(?m)^1,0,0,1 ")
        self.faultline(*sim, "--patterns", "first.pat", "--write-patterns", "set.stil")
        self.faultline(*sim, "--patterns", "set.stil", "--write-patterns", "again.pat")
        self.assertEqual(data_lines(self.read("again.pat")), data_lines(self.read("first.pat")))

    def test_vectors_shift_what_the_pattern_says(self):
        self.faultline("sim", *self.chip(), "--patterns", self.write("one", "01111\n"), "--write-patterns",
                       "out.vectors")
        self.assertIn("# inputs clk se si si2 a[1] a[0]\n# outputs so so2 y\n", self.read("out.vectors"))
        self.assertEqual([" ".join(line) for line in data_lines(self.read("out.vectors"))],
                         ["P11000 XXX", "P11100 XXX", "P10001 01X", "P11101 0XX", "P00001 110", "P10000 10X",
                          "P10000 0XX"])
