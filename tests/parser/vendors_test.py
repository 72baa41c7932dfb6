"""STIL in the dialects of Tessent, Cadence and TetraMAX, and Tessent's ASCII patterns."""

import gzip
import re

from design import saved_variants
from parser.vendor_files import (CHAINS, CHIP, PATTERNS, TESSENT_HEAD, VendorTest, ascii_patterns, flat, levels, loads,
                                 pattern, tessent_1999, tessent_2005)

FLIP = str.maketrans("01", "10")
WHOLE = TESSENT_HEAD + tessent_2005(PATTERNS)
CADENCE_SIGNALS = """STIL 1.0;
Signals { "clk" In; "rst_n" In; "se" In; "si1" In; "si2" In; "a" In; "b" In; "so1" Out; "so2" Out; "y" Out; "z" Out; }
SignalGroups {
  "ALLPIs" = '"clk"+"rst_n"+"se"+"si1"+"si2"+"a"+"b"'; "ALLPOs" = '"so1"+"so2"+"y"+"z"';
  "INS" = '"si1"+"si2"'; "OUTS" = '"so1"+"so2"';
}
""" + CHAINS + """MacroDefs {
  "TEST" { WaveformTable "test_cycle"; Vector { "ALLPOs" = %; "ALLPIs" = %; } }
  "SCAN" { WaveformTable "test_cycle"; Condition { "ALLPIs" = 011\\r4 0; }
           Shift { Vector { "OUTS" = #; "INS" = #; "clk" = P; } } }
}
"""
CADENCE_HEAD = """STIL 1.0;
Include "chip.signals.stil";
Timing { WaveformTable "test_cycle" { Period '80.000000ns'; Waveforms {
  "clk" { 01ZP { '0ns' P/P/P/P; '8.000000ns' D/U/Z/U; '16.000000ns' D/U/Z/D; } }
  "ALLPOs" { LHTX { '0ns' X; '72.000000ns' L/H/T/X; } } } } }
PatternBurst MAIN_BRST { Termination { "ALLPOs" TerminateOff; } PatList { MAIN_TEST; } }
PatternExec MAIN_EXEC { PatternBurst MAIN_BRST; }
Pattern MAIN_TEST {
"""
BUFFERS = "".join(f"INPUT(i{k})\nOUTPUT(o{k})\no{k} = BUFF(i{k})\n" for k in range(6))


class Dialects(VendorTest):
    def wanted(self, patterns=PATTERNS):
        """The plain form has the reset, a and b, and the cells from r0."""
        return [f"1{p.inputs}{p.loads[0][2]}{p.loads[0][1::-1].translate(FLIP)}{p.loads[1][::-1]}" for p in patterns]

    def stimuli(self, content, *design):
        return [fields[0] for fields in self.read_back(content, *design) if fields[0] not in ("patterns", "masks")]

    def refused(self, content, *options):
        return self.refusal("sim", *self.chip(), "--patterns", self.write("bad", content), *options)

    def test_chain_tests_and_the_closing_load_are_no_patterns(self):
        for text in WHOLE, TESSENT_HEAD + tessent_1999(PATTERNS), flat(PATTERNS), ascii_patterns(PATTERNS):
            self.assertEqual(self.stimuli(text), self.wanted())

    def test_other_labels_and_endings(self):
        head, label, tail = WHOLE.partition('"last unload"')
        for text in (re.sub(r'"(\w+) (\w+)":', r"\1_\2:", WHOLE), self.changed(WHOLE, "chain_pattern", "Chain Pattern"),
                     head + '"end 23 unload"' + tail, head + label + re.sub(r"in\d = \d+;", "", tail),
                     WHOLE[:-2] + "Stop; Macro move { in1 = 000; in2 = 00; } }"):
            self.assertEqual(self.stimuli(text), self.wanted())

    def test_the_exec_and_its_burst_choose_among_blocks(self):
        text = self.changed(WHOLE, "Timing slow {", "Timing idle { WaveformTable plate { Waveforms {\n"
                            "clk { 01 { '0ns' D; } } } } }\nTiming slow {")
        text = self.changed(text, "MacroDefs {", "MacroDefs other { grab { V { } } }\nMacroDefs scan {")
        self.assertEqual(self.stimuli(self.changed(text, "PatList", "MacroDefs scan; PatList")), self.wanted())

    def test_a_table_inherits_what_it_does_not_define(self):
        def inheriting(parent):
            table = f"WaveformTable child {{ InheritWaveformTable {parent}; Waveforms {{ y {{ X {{ '0ns' X; }} }} }} }}"
            return self.changed(WHOLE, "grab { W plate", "grab { W child") + f"Timing fast {{ {table} }}"

        for parent in "plate", "slow.plate", '"slow"."plate"':
            self.assertEqual(self.stimuli(inheriting(parent)), self.wanted())
        self.assertIn("no waveform table fast.plate before", self.refused(inheriting("fast.plate")))

    def test_a_wrong_bit_shows_in_each_dialect(self):
        wrong = [*PATTERNS[:7], PATTERNS[7]._replace(unloads=("XXX", PATTERNS[7].unloads[1].translate(FLIP)))]
        for text in TESSENT_HEAD + tessent_2005(wrong), flat(wrong), ascii_patterns(wrong):
            report = self.report("sim", *self.chip(), "--patterns", self.write("given", text), status=1)
            self.assertEqual([(m["pattern"], m["pin"]) for m in report["first_mismatches"]], [(7, "r3"), (7, "r4")])

    def test_a_closing_load_that_expects_something_is_a_pattern(self):
        text = WHOLE[:WHOLE.rindex("XXXX")] + levels(PATTERNS[-1].outputs) + "; clocks = 11; }\n}\n"
        self.assertEqual(self.stimuli(text), self.wanted([*PATTERNS, PATTERNS[-1]]))

    def test_pads_and_a_set_up_that_compares(self):
        text = re.sub(r" (In|Out);", " InOut;", TESSENT_HEAD) + tessent_1999(PATTERNS)
        text = self.changed(text, "Ann {* Begin", "V { clk = 1; so1 = H; } V { } Ann {* Begin")
        self.assertEqual(self.stimuli(text), self.wanted())
        self.assertIn("taken as set-up", self.faultline("sim", *self.chip(), "--patterns", "given").stderr)

    def test_vectors_that_shift_must_make_whole_loads(self):
        lines = flat(PATTERNS).splitlines()
        del lines[lines.index('"pattern 3":') + 2]
        self.assertIn("shift 2 times more than whole loads of 3 bits", self.refused("\n".join(lines)))

    def test_a_capture_with_scan_enabled_keeps_its_number_and_compares_nothing(self):
        before, label, after = WHOLE.partition('"pattern 7"')
        text = before + label + after.replace("data = 0", "data = 1", 1)
        job = [*self.chip(), "--patterns", self.write("given", text)]
        self.assertIn("1 of the patterns; the first is 7", self.faultline("sim", *job).stderr)
        log = self.faultline("inject", *job, "--defect", "y/0", "-o", "-").stdout
        self.assertEqual(re.findall(r"scan (\d+) ", log),
                         [str(i) for i, p in enumerate(PATTERNS) if p.outputs[2] == "1" and i != 7])
        rows = "".join(f"{i} y H L\n" for i, p in enumerate(PATTERNS) if p.outputs[2] == "1")
        self.assertIn("\n7 y", rows)
        self.assertTrue(self.report("diagnose", *job, self.write("die.log", "scan_test\n" + rows))["dies"][0]["exact"])

    def test_cadence(self):
        self.write("chip.signals.stil", CADENCE_SIGNALS)
        text = CADENCE_HEAD
        for i, p in enumerate(PATTERNS):
            text += (f'"1.2.{i}.1": Macro "SCAN" {{ "si1" = {p.loads[0]}; "si2" = {p.loads[1]}; }}\n'
                     f'Macro "TEST" {{ "ALLPIs" = 01\\r3 0 {p.inputs}; "ALLPOs" = {levels(p.outputs)}; }}\n'
                     f'Macro "TEST" {{ "ALLPIs" = P1000{p.inputs}; "ALLPOs" = \\r4 X; }}\n'
                     f'Macro "SCAN" {{ "so1" = {levels(p.unloads[0])}; "so2" = {levels(p.unloads[1])}; }}\n')
        self.assertEqual(self.stimuli(text + "}"), self.wanted())

    def test_a_reset_that_pulses_leaves_the_other_cells_alone(self):
        resets = [pattern("10", state, "rst_n") for state in ("11111", "01010", "10101")]
        stil = self.changed(TESSENT_HEAD + tessent_2005(resets), "clocks = 11", "clocks = 00")
        for text in stil, ascii_patterns(resets, "rst_n"):
            rows = self.read_back(text)[-3:]
            self.assertEqual([fields[-1][4:] for fields in rows], ["10101", "00000", "10101"])
        self.assertIn("give --captures 1",
                      self.refusal("sim", "-", *self.chip()[1:], "--patterns", "given", input=CHIP))

    def test_a_reset_may_launch_or_capture(self):
        """From 11111 under a = b = 0, a reset gives 10101 and a pulse then 11011; or a pulse gives 11100 and a
        reset then 10100."""
        text = TESSENT_HEAD + "Pattern test { W plate;\n"
        for first, second, outputs, unloads in (("00", "11", "HHLH", "LHL; out2 = HH"),
                                                ("11", "00", "HLHH", "HLL; out2 = LL")):
            text += ("Macro move { in1 = 001; in2 = 11; }\n"
                     f"Macro grab {{ data = 00000; outs = XXXX; clocks = {first}; }}\n"
                     f"Macro grab {{ data = 00000; outs = {outputs}; clocks = {second}; }}\n"
                     f"Macro move {{ out1 = {unloads}; }}\n")
        self.read_back(text + "}", *self.chip(), "--fault-model", "transition")

    def test_the_file_chooses_between_outputs_that_show_a_chain(self):
        chip = self.changed(CHIP, "so2, y, z);", "so2, y, z, tap);\nbuf e3 (tap, q2);")
        text = self.changed(self.changed(WHOLE, "so1", "tap"), "Signals { ", "Signals { so1 Out; ")
        self.assertEqual(self.stimuli(text, *self.chip(chip)), self.wanted())
        self.faultline("sim", *self.chip(chip), "--patterns", "given", "--write-patterns", "out.stil")
        self.assertIn('ScanOut "tap"', self.read("out.stil"))
        self.assertIn("no chain from 'si1' to 'y'", self.refused(self.changed(WHOLE, "ScanOut so1", "ScanOut y")))

    def test_compressed_scan_is_named(self):
        text = self.changed(WHOLE, "ScanLength 3", "ScanLength 9") + "Header { Ann {* test_set_type = EDT_ALL_TEST *} }"
        self.assertIn("compressed scan", self.refused(text))

    def test_scan_data_in_hexadecimal(self):
        text = TESSENT_HEAD.replace("{ ScanIn 3; }", "{ Base Hex 01; Alignment LSB; }") + "Pattern test { W plate;\n"
        for load in loads(PATTERNS):
            p = load.pattern
            first, second, inputs = (int(bits, 2) for bits in (*p.loads, p.inputs))
            text += (f'"{load.label}": Macro move {{ in1 = {first:X}; in2 = \\h01 {second * 4:x};'
                     f" out1 = {levels(load.unloads[0])}; out2 = {levels(load.unloads[1])}; }}\n"
                     f"Macro grab {{ data = \\d {inputs}; outs = {levels(p.outputs)};"
                     f" clocks = {load.pulses:d}1; }}\n")
        self.assertEqual(self.stimuli(text + "}"), self.wanted())

    def test_as_people_save_them(self):
        self.write("chip.stil.pat", "STIL 1.0;\n" + tessent_2005(PATTERNS[:2]))
        for text in TESSENT_HEAD + 'Include "chip.stil.pat" IfNeed Pattern;\n', ascii_patterns(PATTERNS[:2]):
            for content in saved_variants(text):
                self.assertEqual(self.stimuli(content), self.wanted(PATTERNS[:2]))

    def test_ascii_values_may_break_their_line(self):
        text = self.changed(ascii_patterns(PATTERNS), '"01000', '"010\\\n      00')
        self.assertEqual(self.stimuli(text), self.wanted())

    def test_ascii_cells_place_the_flip_flops_of_a_netlist_without_chains(self):
        rows = self.read_back(ascii_patterns(PATTERNS), *self.chip(), "--scan-enable", "none")
        self.assertEqual([fields[0][-5:] for fields in rows], [stimulus[-5:] for stimulus in self.wanted()])

    def test_ascii_that_cannot_be_graded_is_refused(self):
        text = ascii_patterns(PATTERNS[:2])
        for old, new, message in (
                ('"01000', '"0100', ":41:.*7 pins, but is given 6"), ('"01000', '"0100Q', "'Q' is no value"),
                ('force "PI" "0', 'force "PJ" "0', "no bus 'PJ'"),
                ('force "PI" "0', 'force "PO" "0', "a bus of outputs"),
                ('pulse "/clk"', 'pulse "/ck"', "no bus has the pin 'ck'"), ('pulse "/clk"', 'pulse "/a"', "moves 'a'"),
                ('pulse "/clk" 3;', 'pulse "/clk" 3; pulse "/clk" 4;', "transition test"),
                ('pulse "/clk" 3;', 'apply "g_shadow_observe" 1 3;', "only a load and an unload"),
                ('pulse "/clk" 3;', "wait 3;", "'wait' is no event"), ("pattern = 1;", "pattern = 2;", "pattern = 1;"),
                ('chain "c2" = "X', 'chain "c3" = "X', "no scan_chain 'c3'"),
                ("length = 3", "length = 4", "4 cells here"),
                ('"/r4"', '"/r3"', "'r4' in the netlist"), ("TFFF", "TFF", "four letters"),
                ('"/z"', '"/w"', "no output 'w'"),
                ("  pattern = 1;", 'pulse "/clk" 9; pattern = 1;', "after its unload"),
                ("SCAN_TEST", "CYCLE_TEST", "sequence of cycles"), ("end;\nSCAN_CELLS", "SCAN_CELLS", "end of file")):
            self.assertRegex(self.refused(self.changed(text, old, new)), message)


class Data(VendorTest):
    def inputs(self, data, attributes=";", status=0):
        text = ("STIL 1.0; Signals { i0 In; i1 In; i2 In; i3 In; i4 In; i5 In; o0 Out; }\n"
                f"SignalGroups {{ all = 'i0 + i1 + i2 + i3 + i4 + i5' {attributes} }}\n"
                f"Pattern p {{ V {{ all = {data}; o0 = X; }} }}")
        done = self.faultline("sim", self.write("six.bench", BUFFERS), "--patterns", self.write("p", text),
                              "--write-patterns", "plain", status=status)
        return done.stderr if status else self.read("plain").split()[0]

    def test_numbers(self):
        for data, attributes, wanted in (
                (r"\h B4", ";", "101101"), ("2D", "{ Base Hex 01; Alignment LSB; }", "101101"),
                ("B7", "{ Base Hex 01; Alignment MSB; }", "101101"), (r"\w101101", "{ Base Hex 01; }", "101101"),
                (r"\h10 4 \w 01", ";", "101101"), (r"\h01N 498", ";", "10X1X0"), (r"\r2 \l3 \h A", ";", "101101"),
                ("45", "{ Base Dec 01; }", "101101"), (r"1 \l2 \d 1 \w \r3 0", ";", "101000"),
                (r"\r0 1 \r3 01", ";", "010101")):
            self.assertEqual(self.inputs(data, attributes), wanted, data)

    def test_bad_numbers(self):
        for data, message in ((r"\h 2D", "Alignment LSB"), (r"\h G0", "no hexadecimal"), (r"\h 000", "given 12"),
                              (r"\d 64", "fits in 6"), (r"\d 99999999999999999999", "64 bits"),
                              (r"\h01N C00", "character 4"), (r"\e DDDDDD", "not supported"), ("00-000", "'-' is no")):
            self.assertRegex(self.inputs(data, status=2), "p:3.*" + message)

    def test_the_map_decides_what_joins_and_maps_give(self):
        self.assertEqual(self.inputs(r"\m LH1100", "{ WFCMap { L->1; H -> 0; } }"), "101100")
        self.assertEqual(self.inputs(r"000111; all = \j NN0NN1", "{ WFCMap { 0N->1; N1->0; } }"), "110001")


class Includes(VendorTest):
    def test_where_files_are_found(self):
        wanted = self.read_back(WHOLE)
        (self.folder / "set").mkdir()
        self.write("set/head.stil.gz", gzip.compress(TESSENT_HEAD.encode()))
        first, _, rest = tessent_2005(PATTERNS).partition(' "pattern 3"')
        self.write("set/rest", 'STIL 1.0; "pattern 3"' + rest.removesuffix("}\n"))
        self.write("set/top", 'STIL 1.0; Include "head.stil"; Include "set/head.stil";\n' + first +
                   'Include "gone/rest"; }')
        self.faultline("sim", *self.chip(), "--patterns", "set/top", "--write-patterns", "plain")
        self.assertEqual([line.split() for line in self.read("plain").splitlines()], wanted)

    def test_errors_name_the_included_file(self):
        job = ["sim", *self.chip(), "--patterns", self.write("top", TESSENT_HEAD + 'Include "part";')]
        self.assertRegex(self.refusal(*job), r"top:\d+:1: .*'part' is neither")
        for text, message in (("STIL 1.0;\n\nPattern test { Macro nope; }", "part:3:.*'nope'"),
                              ("STIL 1.0;\nPattern test {", "part:.*end of file"),
                              ('STIL 1.0;\nInclude "part";', "part:2:.*includes itself")):
            self.write("part", text)
            self.assertRegex(self.refusal(*job), message)

    def test_an_included_file_is_an_input(self):
        self.write("part", "STIL 1.0;\n" + tessent_2005(PATTERNS))
        self.assertIn("overwrite an input", self.refusal("sim", *self.chip(), "--write-patterns", "part", "--patterns",
                                                         self.write("top", TESSENT_HEAD + 'Include "part";')))

    def test_a_protocol_needs_no_patterns(self):
        self.write("head", self.changed(TESSENT_HEAD, " V { se = 1; }", " C { se = 1; }"))
        protocol = self.write("top", 'STIL 1.0; Include "head"; Include "gone" IfNeed Pattern;')
        self.assertIn("so2", self.faultline("info", *self.chip(), "--protocol", protocol).stdout)


class Written(VendorTest):
    def test_what_other_readers_go_by(self):
        for options, calls in ([], ["capture"]), (["--fault-model", "transition"], ["launch", "capture"]):
            self.faultline("sim", *self.chip(), "--random", 3, *options, "--write-patterns", "out.stil")
            text = self.read("out.stil")
            self.assertIn(r'"_si"=\r2 # ; "_so"=\r2 # ;', text)
            self.assertEqual(re.findall(r'Call "\w+_(launch|capture)"', text), 3 * calls)
            self.assertEqual({(pin, len(data)) for pin, data in re.findall(r'"s[io](\d)"=(\w+);', text)},
                             {("1", 3), ("2", 2)})
