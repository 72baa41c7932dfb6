"""Designs under a STIL protocol: set-up sequences, held inputs, and chains behind a JTAG port."""

import random
import re

from command import ROOT, data_lines
from design import GENERIC, DesignTest, saved_variants

# The states of a JTAG controller, each with those that follow it at tms=0 and at tms=1.
TAP = {"reset": ("idle", "reset"), "idle": ("idle", "select_dr"),
       "select_dr": ("capture_dr", "select_ir"), "select_ir": ("capture_ir", "reset")}
for r in "dr", "ir":
    TAP |= {f"capture_{r}": (f"shift_{r}", f"exit1_{r}"), f"shift_{r}": (f"shift_{r}", f"exit1_{r}"),
            f"exit1_{r}": (f"pause_{r}", f"update_{r}"), f"pause_{r}": (f"pause_{r}", f"exit2_{r}"),
            f"exit2_{r}": (f"shift_{r}", f"update_{r}"), f"update_{r}": ("idle", "select_dr")}


def controller():
    """One flip-flop for each state, and an instruction of two bits. `selected` is 1 under the instruction 10."""
    lines = ["wire reset = ~reset_n;"]
    for state in TAP:
        ways = " | ".join(f"{old} & {'~' * (1 - tms)}tms" for old in TAP for tms in (0, 1) if TAP[old][tms] == state)
        lines.append(f"DFFRXL s_reset (~({ways}), tck, trst_n, reset_n);" if state == "reset" else
                     f"DFFRXL s_{state} ({ways}, tck, trst_n, {state});")
    for i, source in enumerate(["next1", "tdi"]):
        lines.append(f"DFFXL n{i} (shift_ir ? {source} : next{i}, tck, next{i});"
                     f"DFFRXL i{i} (update_ir ? next{i} : ir{i}, ~tck, trst_n, ir{i});")
    wires = ", ".join([*list(TAP)[1:], "reset_n, next0, next1, ir0, ir1, q0, q1, q2, q3, k"])
    return "\n".join([f"wire {wires};", *lines, "wire selected = ir1 & ~ir0;\n"])


def core(enable, clock):
    data = ["a ^ q3", "q0 & b", "~q1 | a", "q2 ^ q0"]
    return "".join(f"SDFFXL r{i} (.D({data[i]}), .SI({link}), .SE({enable}), .CK({clock}), .Q(q{i}));\n"
                   for i, link in enumerate(["tdi", "q0", "~q1", "q2"])) + "XOR2XL u (q1, b, y);"


def walk(levels):
    return " ".join(f"V {{ tms = {tms}; tck = P; }}" for tms in levels)


def instruction(bits):
    """From the state of reset to Run-Test/Idle. The bits are in the order in which they go in."""
    shifts = " ".join(f"V {{ tms = {int(i == len(bits) - 1)}; tdi = {bit}; }}" for i, bit in enumerate(bits))
    return f"{walk('01100')} {shifts} {walk('10')}"


def protocol(inputs, set_up, load, capture, chain="ScanLength 4;"):
    return f"""STIL 1.0;
Signals {{ {" ".join(f'"{name}" In;' for name in inputs.split())} tdo Out; }}
ScanStructures {{ ScanChain c {{ ScanIn tdi; ScanOut tdo; {chain} }} }}
Timing {{ WaveformTable w {{ Period '100ns'; Waveforms {{ trst_n {{ P {{ '0ns' U; '45ns' D; '55ns' U; }} }} }} }} }}
MacroDefs {{ test_setup {{ W w; {set_up} }} }}
Procedures {{
load_unload {{ W w; {load} }}
capture {{ W w; {capture} }}
}}
"""


RESET = "V { tck = 0; tms = 1; trst_n = P; } C { trst_n = 1; }"
SHIFT = "Shift { V { tms = 0; tck = P; tdi = #; tdo = #; } }"
LAST_SHIFT = "V { tms = 1; tdi = #; tdo = #; }"
RETIMED = "DFFXL t (~(shift_dr & q3), ~tck, late); DFFXL e (shift_dr, ~tck, drives); TBUFXL pad (~late, drives, tdo);"
GATED = "CLKGATEXL g (tck, selected & (shift_dr | capture_dr), 1'b0, k);"


class ProtocolTest(DesignTest):
    def under(self, design, text):
        return [*design, "--protocol", self.write("p.spf", text)]

    def summary(self, design):
        report = self.report("info", *design)
        return [c["cells"] for c in report["chains"]], {c["port"]: c["shift"] for c in report["controls"] if c["held"]}

    def icarus(self, netlist):
        self.tool("iverilog", "-s", "testbench", "-o", "bench.vvp", "bench.v", netlist, GENERIC)
        return self.tool("vvp", "-n", "bench.vvp", "+observed=seen")

    def passes(self, design):
        """In Icarus, with every bit of the chain compared."""
        self.faultline("sim", *design, "--random", 12, "--write-patterns", "bench.v", "--write-responses", "out")
        self.assertIn("PASS", self.icarus(design[0]))
        self.assertNotIn("X", "".join(line[-4:] for line in self.read("out").split()))


class Jtag(ProtocolTest):
    """The chain is a data register: it shifts in Shift-DR, and captures in Capture-DR."""

    def chip(self, gate=GATED, end="assign tdo = shift_ir ? next0 : q3;"):
        return self.design("input tck, tms, trst_n, tdi, a, b, output tdo, y",
                           controller() + gate + end + core("shift_dr", "k"))

    def text(self, bits="01", before="", after="110", to_shift="100", capture="F { tms = 0; } V { tck = P; }"):
        return protocol("tck tms trst_n tdi", f"{RESET} {instruction(bits)} {walk(to_shift)}",
                        f"{walk(before)} {SHIFT} {LAST_SHIFT} {walk(after)}", capture)

    def test_the_chain_is_traced_and_the_reset_of_the_controller_is_held(self):
        design = self.under(self.chip(), self.text())
        self.assertEqual(self.summary(design), ([["r3", "r2", "r1", "r0"]], {"tms": 0, "trst_n": 1}))
        self.assertRegex(self.faultline("info", *design).stdout, "Set-up cycles +15")
        self.passes(design)

    def test_check_points_to_the_protocol_until_it_is_given(self):
        plain_cells = self.design("input tck, tms, tdi, output tdo", "DFFXL f (tms ^ tdi, tck, tdo);")
        self.assertRegex(self.faultline("check", *plain_cells).stdout, "JTAG port .* --protocol")
        self.assertNotIn("JTAG port", self.faultline("check", *self.under(self.chip(), self.text())).stdout)

    def test_the_example_of_the_manual(self):
        example = re.search(r"^    STIL 1.0;.*?^    }\n\n", (ROOT / "docs/protocol.md").read_text(), re.M | re.S)
        self.passes(self.under(self.chip(), example[0]))

    def test_random_walks_are_taken_just_if_they_lead_from_shifts_to_one_capture_and_back(self):
        n_taken = 0
        for seed in range(30):
            draw = random.Random(seed)
            after = "0" * (n := draw.randrange(3)) + "1" * bool(n) + "1" + "0" * draw.randrange(3) + "10"
            before, tms = draw.choice([("", 0), ("010", 1), ("0010", 1)])
            if seed % 2:
                at = draw.randrange(len(after))
                after = after[:at] + "10"[int(after[at])] + after[at + 1:]
            states = ["exit1_dr"]
            for level in f"{after}{tms}{before}":
                states.append(TAP[states[-1]][int(level)])
            acting = [(i, s) for i, s in enumerate(states) if s in ("capture_dr", "shift_dr", "update_ir")]
            chip = self.chip(end=RETIMED) if seed % 3 else self.chip()
            design = self.under(chip, self.text("01", before, after, f"10{tms}", walk([tms])))
            with self.subTest(seed=seed):
                if acting == [(len(after), "capture_dr"), (len(states) - 1, "shift_dr")]:
                    n_taken += 1
                    self.passes(design)
                else:
                    self.refusal("info", *design)
        self.assertIn(n_taken, range(15, 28))

    def test_a_defect_gives_the_log_that_icarus_gives(self):
        design = self.under(self.chip(), self.text(before="010", to_shift="101", capture="V { tms = 1; tck = P; }"))
        test = [*design, "--random", 12]
        self.faultline("sim", *test, "--write-patterns", "bench.v")
        bad = self.read("m.v").replace("XOR2XL u (q1, b", "XOR2XL u (1'b0, b").replace(".D(q0 & b)", ".D(1'b1)")
        self.assertIn("FAIL", self.icarus(self.write("bad.v", bad)))
        self.faultline("compare", *test, "seen", "-o", "seen.log")
        self.faultline("inject", *test, "--defect", "u/A/0", "--defect", "r1/D/1", "-o", "made.log")
        self.assertEqual(data_lines(self.read("seen.log")), data_lines(self.read("made.log")))
        for upsetting in "i1/D/0", "g/SE/1":
            self.assertIn("shift", self.refusal("inject", *test, "--defect", upsetting, "-o", "made.log"))

    def test_a_flip_flop_that_retimes_tdo_is_no_cell(self):
        test = [*self.under(self.chip(end=RETIMED), self.text()), "--random", 12]
        self.faultline("sim", *test, "--write-patterns", "bench.v")
        self.assertIn("FAIL", self.icarus(self.write("bad.v", self.read("m.v").replace("~late", "1'b0"))))
        self.faultline("compare", *test, "seen", "-o", "seen.log")
        self.faultline("inject", *test, "--defect", "t/Q/1", "-o", "made.log")
        self.assertEqual(data_lines(self.read("seen.log")), data_lines(self.read("made.log")))
        late = self.chip(end="DFFXL d (shift_dr, ~tck, slow); DFFXL t (slow & q3, ~tck, tdo);")
        self.assertIn("the capture before this procedure does not give the next bit to 't'",
                      self.refusal("info", *self.under(late, self.text())))

    def test_written_stil_is_read_again_as_patterns_and_as_the_protocol(self):
        design = self.under(self.chip(), self.text())
        self.faultline("atpg", *design, "-o", "t.stil")
        self.faultline("sim", *design, "--patterns", "t.stil", "--write-patterns", "bench.v")
        verdict = self.icarus("m.v")
        self.assertIn("PASS", verdict)
        self.faultline("sim", *self.chip(), "--protocol", "t.stil", "--patterns", "t.stil", "--write-patterns",
                       "bench.v")
        self.assertEqual(self.icarus("m.v").splitlines()[0], verdict.splitlines()[0])

    def test_another_instruction_selects_no_chain(self):
        self.assertIn("no clock reaches it", self.refusal("info", *self.under(self.chip(), self.text("11"))))

    def test_a_step_that_disturbs_the_chain_is_refused(self):
        self.assertIn("p.spf:7:1: error: cycle 3 of this procedure has no #, but may change 'r0'",
                      self.refusal("info", *self.under(self.chip("assign k = tck;"), self.text())))

    def test_a_clock_that_the_controller_cuts_short_is_refused(self):
        chip = self.chip("assign k = tck & (shift_dr | capture_dr);")
        self.assertIn("in the middle of a pulse", self.refusal("info", *self.under(chip, self.text())))

    def test_files_as_people_save_them(self):
        clean = self.report("info", *self.under(self.chip(), self.text()))
        for saved in [*saved_variants(self.text()), self.text().replace("Shift", "SHIFT").encode()]:
            self.assertEqual(self.report("info", *self.under(self.chip(), saved))["chains"], clean["chains"])

    def test_bad_protocols(self):
        for old, new, message in [
            ("STIL 1.0;", "", "1:1: error: a protocol is a STIL file"),
            ('"tms" In;', '"tms" In; "tm" In;', "2:31: error: the design has no input 'tm'"),
            ("ScanLength 4", "ScanLength 5", "3:18: error: the chain has 5 cells here, but 4"),
            ("ScanLength 4", "ScanLength four", "ScanLength needs a number"),
            ("ScanChain c", "Chain c", "expected a ScanChain"),
            ("ScanIn tdi;", "", "the protocol describes a codec"),
            ("ScanIn tdi;", "ScanIn tms;", "no chain runs from 'tms' to 'tdo', as line 3"),
            (SHIFT, "", "needs a procedure load_unload with a Shift"),
            ("tck = P; tdi = #;", "tck = 0; tdi = #;", "a Shift must be one vector"),
            (LAST_SHIFT, "V { tms = 1; }", "cycle 2 of this procedure has no #"),
            (LAST_SHIFT, "V { tdi = #; }" * 3 + LAST_SHIFT, "none of the 4 bits"),
            (LAST_SHIFT, "Loop 99 { V { } }", "limit of 64 vectors"),
            ("V { tck = P; }", "V { tck = P; } V { }", "pulse in one vector only"),
            (RESET, RESET + SHIFT, "a Shift in test_setup"),
            (RESET, "Loop 999999 { V { } }", "limit of 65536 cycles"),
            ("'55ns' U;", "", "neither a level nor one pulse"),
        ]:
            with self.subTest(message):
                self.assertIn(message, self.refusal("info", *self.under(self.chip(), self.text().replace(old, new))))
        design = self.under(self.chip(), self.text())
        self.assertIn("holds 'tms' at 0", self.refusal("info", *design, "--constrain", "tms=1"))
        self.assertIn("leave out --captures", self.refusal("info", *design, "--captures", 2))


class SetUp(ProtocolTest):
    """An instruction turns the test mode on, and then a pin enables scan."""

    def chip(self, clock):
        return self.design("input tck, tms, trst_n, tdi, clk, go, a, b, output tdo, y",
                           controller() + core("go & selected", clock) + "assign tdo = q3;")

    def text(self, clock, set_up=RESET):
        return protocol("tck tms trst_n tdi clk go", f"{set_up} {instruction('01')}",
                        f"V {{ go = 1; }} Shift {{ V {{ {clock} = P; tdi = #; tdo = #; }} }}", "", "")

    def test_the_clock_of_the_controller_stops_after_the_set_up(self):
        design = self.under(self.chip("clk"), self.text("clk"))
        self.assertEqual(self.summary(design), ([["r3", "r2", "r1", "r0"]], {"tck": 0, "trst_n": 1}))
        self.passes(design)

    def test_a_controller_that_is_clocked_on_is_held_in_its_state(self):
        design = self.under(self.chip("tck"), self.text("tck"))
        self.assertEqual(self.summary(design)[1], {"tms": 0, "trst_n": 1})
        self.passes(design)
        self.passes([*design, "--captures", 2])

    def test_clocks_that_are_toggled_by_levels(self):
        for clock in "clk", "tck":
            toggled = re.sub(r"V \{ (tms = \d;(?: tdi = \d;)?)(?: tck = P;)? \}",
                             r"V { \1 } V { tck = 1; } V { tck = 0; }", self.text(clock))
            self.passes(self.under(self.chip(clock), toggled))

    def test_without_a_reset_the_mode_is_unknown(self):
        self.assertIn("no chain runs from 'tdi' to 'tdo'",
                      self.refusal("info", *self.under(self.chip("clk"), self.text("clk", "V { trst_n = 1; }"))))


class PublicChips(ProtocolTest):
    def test_ri5cy_is_the_same_with_its_protocol(self):
        design = [self.public_circuit("chips/ri5cy/ri5cy_scan.v.gz"), "--lib",
                  self.public_circuit("liberty/nangate45_typ.lib.gz")]
        found = self.report("info", *design)
        given = self.report("info", *design, "--protocol", self.public_circuit("chips/ri5cy/scan.spf"))
        for key in "chains", "controls", "inputs", "faults":
            self.assertEqual(found[key], given[key])
        self.assertEqual([chain["length"] for chain in given["chains"]], [433] * 3 + [432] * 4)

    def test_spm_has_one_chain_behind_its_port(self):
        """It shifts on through Exit1-DR and Pause-DR, and captures in Exit2-DR."""
        design = [self.public_circuit("chips/spm/spm_jtag.v.gz"), "--lib",
                  self.public_circuit("liberty/sky130hd_tt.lib.gz")]
        last_shifts = " ".join(f"V {{ tms = {tms}; tdi = #; tdo = #; }}" for tms in "101")
        text = protocol("tck tms trst_n tdi rst", f"{RESET} {walk('0000')} {instruction('1100')} {walk('100')}",
                        f"{SHIFT} {last_shifts}", "V { tms = 0; tck = P; }", "").replace("trst_n", "trst")
        chains, held = self.summary(self.under(design, text))
        self.assertEqual(([len(chain) for chain in chains], held), ([471], {"clk": 0, "tms": 0, "trst": 1}))
