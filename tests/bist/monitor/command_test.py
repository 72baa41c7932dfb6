"""faultline bist monitor, and the worked values of Voyiatzis."""

import itertools
import math
import re
import shutil
import subprocess

from command import CPU16, TIMEOUT, TINY, CommandTest
from design import DesignTest

TABLE_1 = "11111 10\n10010 00\n00101 01\n01010 11\n"
TABLE_2 = "01010101\n10101010\n11011011\n01101101\n10110110\n11111111\n"
SCHEMES = ("nemo", "nemo-paired", "bicst", "micset-rv", "micset-comparator", "micset-sc")


def parity(width):
    names = [f"i{i}" for i in range(width)]
    return "".join(f"INPUT({name})\n" for name in names) + f"OUTPUT(y)\ny = XOR({', '.join(names)})\n"


class MonitorTest(CommandTest):
    def command(self, patterns, netlist=None):
        """By default the circuit is the parity of as many inputs as the patterns have."""
        netlist = netlist or self.write("parity.bench", parity(len(patterns.split()[0])))
        return "bist", "monitor", netlist, "--patterns", self.write("set.pat", patterns)


class Paper(MonitorTest):
    def test_example_1_needs_12_and_12_and_6_gates(self):
        report = self.report(*self.command(TABLE_2))
        self.assertEqual((report["decoder_gates_by_level"], report["decoder_gates"]), ([12, 12, 6], 30))

    def test_the_responses_of_table_1_hold_for_c17(self):
        report = self.report(*self.command(TABLE_1, self.public_circuit("iscas85/c17.bench")))
        self.assertEqual((report["response_mismatches"], report["response_unconfirmed"]), (0, 0))
        self.assertEqual(report["flagged"]["nemo"], report["faults"]["detected"])

    def test_example_2_leaves_the_odd_input_to_the_last_level(self):
        report = self.report(*self.command(TABLE_1, self.public_circuit("iscas85/c17.bench")))
        self.assertEqual(report["decoder_gates_by_level"], [4 + 3, 4, 4])


class Figures(MonitorTest):
    def test_sizes_counted_by_hand(self):
        # Both have 8 inverters, an XOR of 4 to compare, 5 to OR the rows and an AND. CALC ORs the two odd rows: 1.
        report = self.report(*self.command(TABLE_2))
        rest = 8 + 4 + 5 + 1 + 1
        self.assertEqual(report["gate_equivalents"]["nemo"], 30 + rest)
        self.assertEqual(report["gate_equivalents"]["bicst"], 6 * 7 + rest)

    def test_the_size_of_micset_counted_by_hand(self):
        # One input and its inverter decode. Two XORs and a NOR confirm the others; then the output's XOR, the OR of
        # the rows and a three-input AND.
        report = self.report(*self.command("000\n111\n"))
        self.assertEqual(report["micset_decoder_inputs"], 1)
        self.assertEqual(report["gate_equivalents"]["micset-comparator"], 1 + 2 * 4 + 1 + 4 + 1 + 2)

    def test_equal_columns_get_paired(self):
        report = self.report(*self.command("0000\n0101\n1010\n1111\n"))
        self.assertEqual((report["decoder_gates"], report["decoder_gates_paired"]), (4 + 4 + 4, 2 + 2 + 4))

    def test_latency_is_the_wait_of_a_coupon_collector(self):
        report = self.report(*self.command(TABLE_2 + TABLE_2))
        self.assertEqual((report["patterns"], report["vectors"]), (12, 6))
        self.assertAlmostEqual(report["latency"]["cycles"], 256 * sum(1 / k for k in range(1, 7)), places=5)

    def test_latency_with_x_follows_from_inclusion_and_exclusion(self):
        chances = (1 / 2, 1 / 4, 1 / 8)
        expected = sum((-1) ** (k + 1) / sum(some) for k in (1, 2, 3) for some in itertools.combinations(chances, k))
        self.assertAlmostEqual(self.report(*self.command("1XX\n01X\n001\n"))["latency"]["cycles"], expected, places=6)

    def test_a_held_input_is_not_waited_for(self):
        self.assertEqual(self.report(*self.command("110\n"), "--constrain", "i0=1")["latency"]["cycles"], 4)

    def test_a_latency_beyond_a_double_keeps_its_logarithm(self):
        latency = self.report(*self.command("0" * 1100 + "\n" + "1" * 1100 + "\n"))["latency"]
        self.assertIsNone(latency["cycles"])
        self.assertAlmostEqual(latency["log2_cycles"], 1100 + math.log2(1.5), places=5)

    def test_a_defect_shows_in_the_error_signal(self):
        command = *self.command(TABLE_2), "--defect", "i0/0"
        self.assertEqual(self.report(*command)["error_signal"], "011011")
        self.assertIn("nemo raises error on pattern 1, 2, 4, 5.", self.faultline(*command).stdout)

    def test_threads_and_kernels_change_nothing(self):
        self.faultline("sim", CPU16, "--random", 4, "--write-patterns", "few.pat")
        results = []
        for options in (("--threads", 1, "--kernel", "portable"), ("--threads", 3)):
            text = self.faultline(*self.command(self.read("few.pat"), CPU16), "--scheme", "nemo-paired", "-o", "m.v",
                                  *options).stdout
            results.append((text, self.read("m.v")))
        self.assertEqual(*results)


class Files(MonitorTest):
    def test_every_scheme_is_read_back_in_both_formats(self):
        self.faultline("atpg", TINY, "-o", "tiny.pat")
        for scheme, name in itertools.product(SCHEMES, ("m.bench", "m.v")):
            report = self.report("bist", "monitor", TINY, "--patterns", "tiny.pat", "--scheme", scheme, "-o", name)
            unit = self.report("info", name)
            ports = report["monitored_inputs"] + report["monitored_outputs"] + (scheme == "micset-rv")
            self.assertEqual((unit["inputs"], unit["outputs"]), (ports, 1), (scheme, name))

    def test_the_ports_keep_their_names_beside_nets_of_the_same_name(self):
        netlist = self.write("clash.bench", "INPUT(reset)\nOUTPUT(error)\nerror = NOT(reset)\n")
        self.faultline(*self.command("0\n1\n", netlist), "--scheme", "micset-rv", "--with-circuit", "-o", "m.bench")
        self.assertEqual(re.findall(r"PUT\((\w+)\)", self.read("m.bench")), ["in_reset", "reset", "out_error", "error"])

    def test_icarus_sees_errors_on_wrong_responses_to_the_test_set_alone(self):
        if not shutil.which("iverilog"):
            self.skipTest("iverilog is not installed")
        self.faultline(*self.command(TABLE_2), "-o", "m.v")
        ports = ", ".join(f".in_i{i}(v[{8 - i}])" for i in range(8))
        self.write("bench.v", f"module bench; reg [9:0] v; wire e; parity_monitor m({ports}, .out_y(v[0]), .error(e));"
                              'initial for (v = 0; v < 512; v = v + 1) #1 if (e !== 0) $display("%b", v[8:0]);'
                              "endmodule\n")
        subprocess.run(["iverilog", "-o", "bench", "bench.v", "m.v"], cwd=self.folder, check=True, timeout=TIMEOUT)
        shown = subprocess.check_output(["vvp", "bench"], cwd=self.folder, text=True, timeout=TIMEOUT)
        self.assertEqual(shown.split(), sorted(row + "10"[row.count("1") % 2] for row in TABLE_2.split()))


class Refusals(MonitorTest):
    def test_wrong_expected_responses_fail_the_check(self):
        self.assertIn("contradicts 1 expected", self.faultline(*self.command("01 1\n11 1\n"), status=1).stderr)

    def test_bad_requests_leave_no_file(self):
        for options, words in ((("--scheme", "nero"), "got 'nero'"),
                               (("--defect", "nowhere/0"), "nowhere"),
                               (("--defect", "i0~i1:and"), "is not a fault"),
                               (("--defect", "i0/0", "--defect", "i0/1"), "one site"),
                               (("--defect", "i0/0", "--scheme", "micset-rv"), "micset-rv has no error signal")):
            self.assertIn(words, self.refusal(*self.command(TABLE_2), "-o", "m.v", *options))
            self.assertEqual(self.files(), ["parity.bench", "set.pat"])

    def test_the_circuit_goes_only_into_a_file(self):
        self.assertIn("needs -o", self.refusal(*self.command(TABLE_2), "--with-circuit"))

    def test_a_test_set_must_not_be_empty(self):
        self.assertIn("pattern", self.refusal(*self.command("# none\n", TINY)))


class ScanDesigns(DesignTest):
    PORTS = "input clk, se, si, d, e, inout p, output so"

    def test_a_pad_that_a_tester_would_leave_alone_raises_no_false_alarm(self):
        """The columns are d, e, p, a and b. The chip is off the pad until `a` takes its 1."""
        design = self.design(self.PORTS, "SDFFXL a (p, si, se, clk, q, ); SDFFXL b (e, q, se, clk, so, );"
                                         "bufif1 (p, d, q);")
        report = self.report("bist", "monitor", *design, "--patterns", self.write("set.pat", "01100\n"))
        self.assertEqual(set(report["false_alarms"].values()), {0})
        self.assertEqual(report["latency"]["cycles"], 2 ** 5)

    def test_values_that_pass_through_storage_are_refused(self):
        for first, options in ("SDFFNXL", []), ("SDFFXL", ["--captures", 2]):
            design = self.design(self.PORTS, f"{first} a (so ^ d, si, se, clk, q, ); SDFFXL b (e, q, se, clk, so, );",
                                 *options)
            self.faultline("sim", *design, "--random", 8, "--write-patterns", "set.pat")
            self.assertIn("between two clock edges", self.refusal("bist", "monitor", *design, "--patterns", "set.pat"))
