"""Compressed pattern files, and the scan options that go with them."""

from command import CPU16, CommandTest
from sim.transition_test import Circuit

CODEC = "--chains", 16, "--input-channels", 2, "--channels", 1


class CompressedPatterns(CommandTest):
    def setUp(self):
        super().setUp()
        self.drawn = self.report("sim", CPU16, "--random", 70, *CODEC, "--write-patterns", "c.pat")
        self.lines = self.read("c.pat").splitlines()

    def changed(self, number, line):
        return self.write("changed.pat", "\n".join(self.lines[:number - 1] + [line] + self.lines[number:]) + "\n")

    def test_a_file_holds_the_bits_of_the_pins(self):
        info = self.report("info", CPU16, *CODEC)
        self.assertEqual(self.lines[:2], ["patterns 3", "codec chains 16 input-channels 2 channels 1"])
        stimulus, response = self.lines[2].split()
        self.assertEqual(len(stimulus), info["inputs"] + 2 * info["codec"]["shifts"])
        self.assertEqual(len(response), info["outputs"] + info["chains"][0]["length"])

    def test_a_file_needs_no_options_and_is_written_again_the_same(self):
        again = self.report("sim", CPU16, "--patterns", "c.pat", "--write-patterns", "again.pat")
        self.assertEqual((again["faults"], again["response_mismatches"]), (self.drawn["faults"], 0))
        self.assertEqual(self.read("again.pat"), self.read("c.pat"))
        for name, test in ("a.log", ("--patterns", "c.pat")), ("b.log", ("--random", 70, *CODEC)):
            self.faultline("inject", CPU16, *test, "--defect", "chain2:1:sa0", "-o", name)
        self.assertEqual(self.read("a.log"), self.read("b.log"))

    def test_a_longer_random_run_extends_a_shorter_one(self):
        self.faultline("sim", CPU16, "--random", 200, *CODEC, "--write-patterns", "long.pat")
        self.assertEqual(self.read("long.pat").splitlines()[:72], self.lines)

    def test_a_wrong_bit_of_a_channel_is_named(self):
        line = self.lines[4]
        path = self.changed(5, line[:-1] + "10"[int(line[-1])])
        first, = self.report("sim", CPU16, "--patterns", path, status=1)["first_mismatches"]
        last_cell = self.report("info", CPU16, *CODEC)["chains"][0]["length"] - 1
        self.assertEqual((first["pattern"], first["kind"], first["pin"]), (2, "channel", f"0:{last_cell}"))

    def test_a_log_of_plain_scan_is_named_as_one(self):
        self.faultline("inject", CPU16, "--random", 70, "--chains", 16, "--defect", "chain2:1:sa0", "-o", "plain.log")
        message = self.faultline("diagnose", CPU16, "--patterns", "c.pat", "plain.log", status=2).stderr
        self.assertIn("the log is for plain scan, but this test is compressed", message)

    def test_reports_name_the_codec(self):
        self.assertRegex(self.faultline("sim", CPU16, "--patterns", "c.pat").stdout,
                         "Codec +chains 16, input channels 2, output channels 1")
        self.assertEqual(self.report("campaign", CPU16, "--patterns", "c.pat", "--cases", 1)["scan"],
                         {"chains": 16, "channels": 1, "input_channels": 2})

    def test_defects_that_pass_the_flush_of_a_short_chain_are_found(self):
        netlist = self.write("c.bench", Circuit(1, 3, 16, 60).text())
        for n_chains in 16, 8:
            report = self.report("campaign", netlist, "--random", 64, "--chains", n_chains, "--input-channels", 4,
                                 "--cases", 30, "--chain-defect", "any", "--logic-defect", "none", "--detected-only")
            self.assertEqual(report["methods"]["joint"]["chain_callout_rate"], 100)

    def test_a_compactor_alone_hides_some_faults(self):
        def detected(*scan):
            return self.report("sim", CPU16, "--random", 20, *scan)["faults"]["detected"]
        self.assertLess(detected("--chains", 64, "--channels", 1), detected())
        self.assertEqual(detected("--chains", 64, "--channels", 64), detected())

    def test_bad_lines_are_refused_with_their_place(self):
        stimulus, response = self.lines[2].split()
        for number, line, cause in [
            (2, "codec chains 16 channels 1", "describes the codec"),
            (2, "codec chains 9999 input-channels 2 channels 1", "does not fit the netlist"),
            (3, f"{stimulus[:-1]}X {response}", "an X on an input channel"),
            (3, f"{stimulus}0 {response}", "bits of the channels"),
            (3, f"{stimulus} {response}0", "bits of the channels"),
        ]:
            with self.subTest(cause):
                self.assertRegex(self.refusal("sim", CPU16, "--patterns", self.changed(number, line)),
                                 rf"changed\.pat:{number}:\d+: .*{cause}")

    def test_patterns_for_another_architecture_are_refused(self):
        self.assertIn("are for 16 chains", self.refusal("sim", CPU16, "--patterns", "c.pat", "--chains", 8))
        self.faultline("sim", CPU16, "--random", 3, "--write-patterns", "plain.pat")
        self.assertIn("takes streams", self.refusal("sim", CPU16, "--patterns", "plain.pat", *CODEC))
        self.assertIn("from 1 to 4", self.refusal("info", CPU16, "--chains", 4, "--input-channels", 5))
        self.assertIn("leave out --input-channels", self.refusal("bist", "run", CPU16, "--pattern-count", 8, *CODEC))
