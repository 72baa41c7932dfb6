"""Sequences in each format, on a toggling flip-flop that can be worked by hand."""

from design import DesignTest, saved_variants

# With `keep` at 0 it clears, and otherwise it toggles where `t` is 1.
TOGGLE = "INPUT(keep)\nINPUT(t)\nOUTPUT(q)\nq = DFF(d)\nflipped = XOR(q, t)\nd = AND(keep, flipped)\n"
WRITTEN = "00 X\n11 0\n10 1\n11 1\n"
VCD = """$timescale 1ns $end $scope module bench $end $var reg 1 ! t $end $scope module chip $end
$var wire 1 c clk $end $var wire 1 k keep $end $var wire 1 ! t $end $var wire 1 # q $end
$upscope $end $upscope $end $enddefinitions $end
#0 $dumpvars 0c 0k b0 ! x# $end
#5 1c 0# 1k 1!
#10 0c
#15 1c 1# 0!
#20 0c 1!
#22 0!
#25 1c
#30 0c 1!
#35 1c 0#
"""
STIL = """STIL 1.0;
Signals { clk In; keep In; t In; q Out; }
SignalGroups { all = 'keep + t + q'; }
Pattern run { V { clk = P; all = 00X; } V { all = 11L; } V { t = 0; q = H; } V { t = 1; } }
"""


class Files(DesignTest):
    def sim(self, text, design=None):
        design = design or [self.write("toggle.bench", TOGGLE)]
        return ["sim", *design, "--sequential", "--patterns", self.write("in", text)]

    def test_each_format_gives_the_same_cycles_however_it_is_saved(self):
        for text in (WRITTEN, "00\n11\n10\n11\n", "* for HOPE\n1: 00\n2: 11\n3: 10\n4: 11\n", VCD, STIL):
            for variant in (text, *saved_variants(text)):
                self.faultline(*self.sim(variant), "--write-patterns", "out")
                self.assertEqual(self.read("out"), WRITTEN, variant)

    def test_a_wrong_output_is_a_mismatch(self):
        for text in (WRITTEN.replace("10 1", "10 0"), VCD.replace("1#", "0#"), STIL.replace("q = H", "q = L")):
            self.assertEqual(self.report(*self.sim(text), status=1)["first_mismatches"][0]["pattern"], 2)

    def test_upset_checks_the_outputs_too(self):
        for text, n_wrong in ((VCD, 0), (VCD.replace("1#", "0#"), 2)):
            design, _, *patterns = self.sim(text)[1:]
            report = self.report("upset", design, *patterns, status=min(n_wrong, 1))
            self.assertEqual(report["response_mismatches"], n_wrong)

    def test_the_ports_win_against_variables_of_the_testbench_with_their_names(self):
        bench = "$var reg 1 c clk $end $var reg 1 ! keep $end $var reg 1 k t $end $var wire 1 # q $end"
        crossed = VCD.replace("$var reg 1 ! t $end", bench)
        straight = VCD.replace("$var reg 1 ! t $end", bench.replace("! keep", "k keep").replace("k t", "! t"))
        for text in (crossed, straight.replace("wire 1 c clk", "wire 1 c phi")):
            self.faultline(*self.sim(text), "--write-patterns", "out")
            self.assertEqual(self.read("out"), WRITTEN)

    def test_a_replay_marks_only_the_cycles_that_are_compared(self):
        design, _, *patterns = self.sim(STIL.replace("11L", "11X"))[1:]
        done = self.faultline("upset", design, *patterns, "--upset", "q@1", "--vcd", "out.vcd")
        self.assertEqual(done.stdout, "q@1: failed in cycle 2\n")
        self.assertIn("#2\nb10 v0\n1v1\n", self.read("out.vcd"))

    def test_one_late_strobe_detects_what_a_flip_flop_took_long_before(self):
        for n_idle in (70, 1023, 2500):
            text = STIL[:STIL.index("V { all = 11L")] + (
                f"V {{ all = 11X; }} Loop {n_idle} {{ V {{ t = 0; }} }} V {{ q = H; }} Loop 40 {{ V {{ q = X; }} }} }}")
            self.faultline(*self.sim(text), "--write-faults", "faults")
            self.assertIn(f"t/0 detected {n_idle + 2}\n", self.read("faults"))

    def test_stil_detects_only_where_it_compares(self):
        blind = STIL.replace("11L", "11X").replace("q = H", "q = X")
        self.assertGreater(self.report(*self.sim(STIL))["faults"]["detected"], 0)
        self.assertEqual(self.report(*self.sim(blind))["faults"]["detected"], 0)

    def test_a_vector_without_a_pulse_keeps_the_state(self):
        design = self.design("input clk, keep, t, output q", "DFFXL f (t, clk, q);")
        text = STIL.replace("all = 11L;", "all = 11L; clk = 0;").replace("q = H", "q = L")
        self.assertEqual(self.report(*self.sim(text, design))["response_mismatches"], 0)

    def test_bad_files_are_refused_with_their_line(self):
        for text, message in (
            ("001\n", "in:1:1: error: the stimulus has width 3"),
            (VCD.replace("#20 0c", "#20 0?"), "in:8: error: no $var has the code '?'"),
            (VCD.replace("b0 !", "b2 !"), "in:4: error: '2' is no value"),
            (VCD.replace("b0 !", "r0.5 !"), "in:4: error: the variable '!' is a pin"),
            (VCD.replace("#22", "#soon"), "in:9: error: '#soon' is no time"),
            (VCD.replace("#22", "$dumpon"), "in:9: error: the dump goes on after a gap"),
            (VCD.replace("c clk", "c other"), "needs a variable such as 'clk'"),
            (VCD.replace("1c", "0c"), "no clock pulses"),
            (VCD.replace("keep", "k" * 20000), "in:2: error: a name is longer than the limit"),
            (VCD[:VCD.index("$upscope")], "in:2: error: the file ends too soon"),
            (VCD.replace("$enddefinitions", "$upscope"), "in:3: error: this $upscope has no $scope"),
            (STIL.replace("t = 0", "t = P"), "'t' pulses, but is no clock"),
            (STIL.replace("V { t = 1; }", "Shift { V { t = 1; } }"), "cannot have a Shift"),
        ):
            self.assertIn(message, self.refusal(*self.sim(text)))
        self.assertIn("needs --sequential", self.refusal("sim", "toggle.bench", "--patterns", self.write("in", VCD)))

    def test_a_ripple_counter_settles_up_to_the_limit(self):
        def counter(n_bits):
            cells = [f"DFFXL f{i} (n{i}, n{i - 1}, q{i}); INVX1 i{i} (q{i}, n{i});" for i in range(1, n_bits + 1)]
            body = "\n".join(["BUFXL b (clk, n0);", *cells, f"BUFXL o (q{n_bits}, y);"])
            return ["sim", *self.design("input clk, output y", body), "--sequential", "--start", 0, "--random", 64]

        self.faultline(*counter(6), "--write-responses", "out")
        self.assertEqual("".join(self.read("out").split()), "0" * 32 + "1" * 32)
        self.assertIn("limit of 256", self.refusal(*counter(257)))
