"""faultline bist lfsr."""

from command import TINY, CommandTest, data_lines

# Smith's Table 14.14, with the last vector of S1B corrected.
S1, S2, S3 = "1000 0100 0010 0001".split(), "1100 0110 0011".split(), "1110 0111".split()
S1B, S2B, S3B = "0111 1011 1101 1110".split(), "0011 1001 1100".split(), "0001 1000".split()
SX, SXB = S1 + S2 + S3, S1B + S2B + S3B


class LfsrTest(CommandTest):
    def lfsr(self, *args):
        return self.report("bist", "lfsr", *args)

    def stimuli(self):
        return [fields[0] for fields in data_lines(self.read("out.pat"))]


class Registers(LfsrTest):
    def test_the_text_report_lists_the_stages_as_smith_does(self):
        text = self.faultline("bist", "lfsr", "--width", 3, "--lfsr-type", 1, "--seed", 7, "--clock-count", 6).stdout
        self.assertEqual([int(row[2], 2) for row in data_lines(text)[1:8]], [7, 3, 1, 4, 2, 5, 6])

    def test_a_type_2_signature_is_the_remainder_of_the_stream(self):
        message = "".join(f"{byte:08b}" for byte in b"123456789") + "0" * 16
        report = self.lfsr("--register", "sisr", "--polynomial", "0x11021", "--stream", ",".join(message))
        self.assertEqual((report["state"], report["polynomial_class"]), ("31c3", "reducible"))  # CRC-16/XMODEM

    def test_type_2_registers_are_wired_as_in_tables_14_12_and_14_13(self):
        stream = [1, 0, 1, 1, 0, 0, 1, 1, 1, 0]
        generator, signature = [(1, 0, 0)], [(0, 0, 0)]  # FF2, FF1 and FF0
        for bit in stream:
            ff2, ff1, ff0 = generator[-1]
            generator.append((ff0, ff2 ^ ff0, ff1))
            ff2, ff1, ff0 = signature[-1]
            signature.append((bit ^ ff0, ff2, ff1 ^ ff0))
        sisr = ["--register", "sisr", "--reciprocal", "--stream", ",".join(map(str, stream))]
        for states, args in (generator, ["--clock-count", len(stream)]), (signature, sisr):
            self.assertEqual(self.lfsr("--width", 3, *args)["states"], [str(a + 2 * b + 4 * c) for a, b, c in states])

    def test_a_bilbo_has_four_modes(self):
        for mode, clocks, states in [("shift", "--stream 1,0,1", "5365"), ("generate", "--clock-count 3", "5124"),
                                     ("compact", "--stream 1,6,3", "5064"), ("load", "--stream 1,6,3", "5163")]:
            report = self.lfsr(*f"--register bilbo --width 3 --state 5 --register-mode {mode} {clocks}".split())
            self.assertEqual("".join(report["states"]), states, mode)

    def test_periods(self):
        self.assertEqual(self.lfsr("--width", 256)["period"], str(2 ** 256 - 1))
        self.assertEqual(self.lfsr("--width", 256, "--register", "complete")["period"], str(2 ** 256))
        self.assertEqual(self.lfsr("--width", 64, "--state", "abc", "--skip-clocks", 2 ** 64 - 1)["state"],
                         f"{0xabc:016x}")
        self.assertEqual(self.lfsr("--polynomial", "4,3,2,1,0")["period"], "5")
        self.assertIn("not primitive", self.faultline("bist", "lfsr", "--polynomial", "4,3,2,1,0").stderr)

    def test_aliasing(self):
        for width, length, share in (3, 7, 15 / 127), (256, 10 ** 6, 2 ** -256):
            report = self.lfsr("--register", "sisr", "--width", width, "--test-length", length)
            self.assertAlmostEqual(report["aliasing_rate"] / 100 / share, 1, places=6)
        rate = self.lfsr("--register", "sisr", "--width", 16, "--test-length", 1000)["aliasing_rate"]
        self.assertAlmostEqual(100 - rate, 99.9984, delta=0.0001)

    def test_bad_requests_are_refused_and_write_nothing(self):
        for args, cause in [("", "needs --width"), ("--width 8 --seed 0", "all-zero"), ("--width 257", "256"),
                            ("--width 8 --register bilbo --state 0 --register-mode generate", "all-zero"),
                            ("--width 8 --state 100", "at most 8 bits"), ("--width 5 --polynomial 4,1,0", "degree 4"),
                            ("--polynomial x^4+x", "constant term"), ("--width 4 --stream 1", "no inputs"),
                            ("--width 4 --register sisr --stream 1,2", "'2'"), ("--multiplier sa", "NETLIST"),
                            ("--width 4 --register sisr --stream 1,", "''"),
                            ("--register complete --polynomial 4,0", "primitive"),
                            ("--width 4 --mask y", "--mask needs a NETLIST"),
                            ("--width 4 --register-mode shift", "without scan"),
                            ("--width 4 --register misr --register-inputs 5", "at most one input")]:
            self.assertIn(cause, self.refusal("bist", "lfsr", *args.split(), "-o", "out.v"))
            self.assertEqual(self.files(), [])

    def test_verilog_is_not_written_under_the_name_of_a_bench_file(self):
        self.assertIn("as Verilog", self.refusal("bist", "lfsr", "--width", 4, "-o", "out.bench"))
        self.assertEqual(self.files(), [])


class Grading(LfsrTest):
    def test_a_complete_lfsr_is_an_exhaustive_test(self):
        netlist = self.write("nor.bench", "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\ny = NOR(a, b, c)\n")
        self.assertEqual(self.lfsr(netlist, "--register", "complete", "--clock-count", 8)["fault_coverage"], 100)
        self.assertLess(self.lfsr(netlist, "--clock-count", 8)["fault_coverage"], 100)

    def test_sim_gives_written_patterns_the_same_grade(self):
        report = self.lfsr(TINY, "--width", 32, "--state", "9e3779b9", "--clock-count", 5,
                           "--write-patterns", "out.pat")
        self.assertEqual(self.report("sim", TINY, "--patterns", "out.pat")["faults"], report["faults"])

    def test_a_register_must_be_as_wide_as_the_netlist(self):
        netlist = self.write("w.bench", "".join(f"INPUT(i{i})\nOUTPUT(i{i})\n" for i in range(257)))
        self.assertIn("257 inputs and flip-flops, too many", self.refusal("bist", "lfsr", netlist, "--clock-count", 1))
        self.assertIn("cannot drive 257", self.refusal("bist", "lfsr", netlist, "--width", 256, "--clock-count", 1))

    def test_a_circular_path_takes_in_the_responses(self):
        netlist = self.write("loop.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(d)\ny = NAND(a, q)\nd = OR(b, q)\n")
        self.lfsr(netlist, "--register", "cstp", "--clock-count", 10, "--write-patterns", "out.pat")
        a, b, q = 1, 0, 0
        self.assertEqual(len(self.stimuli()), 10)
        for stimulus in self.stimuli():
            self.assertEqual(stimulus, f"{a}{b}{q}")
            a, b, q = q ^ (1 - (a & q)), a, b ^ (b | q)

    def test_an_x_in_a_circular_path_is_refused_unless_masked(self):
        netlist = self.write("x.v", "module m(input a, b, output y, z); assign y = a & 1'bx, z = a & b; endmodule\n")
        args = [netlist, "--register", "cstp", "--clock-count", 3, "--write-patterns", "out.pat"]
        self.assertIn("X from 'y'", self.refusal("bist", "lfsr", *args))
        self.lfsr(*args, "--mask", "y")
        self.assertEqual(self.stimuli(), ["10", "01", "10"])

    def multiplier_vectors(self, name, n_inputs):
        netlist = self.write("m.bench", "".join(f"INPUT(i{i})\n" for i in range(n_inputs)) + "OUTPUT(y)\ny = NOT(i0)\n")
        self.lfsr(netlist, "--multiplier", name, "--write-patterns", "out.pat")
        return [(bits[:n_inputs // 2][::-1], bits[n_inputs // 2:][::-1]) for bits in self.stimuli()]

    def test_multiplier_patterns_are_those_of_table_14_14(self):
        self.assertEqual(self.multiplier_vectors("sa", 8), [(a, b) for a in S1 for b in SX])
        nested = [(S1, SX), (S1B, SXB), (S2, SX), (S2B, SXB), (S3, SX), (S3B, SXB)]
        extended = self.multiplier_vectors("sae", 8)
        self.assertEqual(extended, [(a, b) for outer, inner in nested for a in outer for b in inner])
        self.assertEqual(len(extended), 162)
        self.assertEqual([len(self.multiplier_vectors("sa", n)) for n in (16, 64)], [168, 2976])

    def test_multiplier_patterns_on_c6288(self):
        netlist = self.public_circuit("iscas85/c6288.bench")
        for name, n_patterns, n_detected in ("sa", 720, 9458), ("sae", 4050, 12508):
            report = self.lfsr(netlist, "--multiplier", name, "--write-patterns", "out.pat")
            self.assertEqual((report["patterns"], report["faults"]["detected"]), (n_patterns, n_detected))
            for stimulus, response in data_lines(self.read("out.pat")):
                product = response[:30] + response[31] + response[30]  # c6288 lists its top two bits in reverse.
                self.assertEqual(int(stimulus[15::-1], 2) * int(stimulus[:15:-1], 2), int(product[::-1], 2))
