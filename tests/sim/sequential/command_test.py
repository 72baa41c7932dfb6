"""The reports of sim --sequential and of upset."""

import csv

from command import CPU16, ROOT, CommandTest, data_lines

# A shift register of two, and a flip-flop that keeps its value for ever and that nothing reads.
SHIFT = "INPUT(a)\nOUTPUT(q1)\nq0 = DFF(a)\nq1 = DFF(q0)\nidle = DFF(idle)\n"


class Sequential(CommandTest):
    def shift(self, *words):
        return [self.write("shift.bench", SHIFT), "--patterns", self.write("in.pat", "1\n0\n1\n1\n0\n"), *words]

    def test_the_counts_are_those_of_hope(self):
        for name, start, *counts in data_lines((ROOT / "tests/reference/sequential.tsv").read_text())[1:]:
            faults = self.report("sim", self.public_circuit(f"iscas89/{name}.bench"), "--sequential", "--start", start,
                                 "--random", 1000, "--threads", 1)["faults"]
            self.assertEqual([faults["collapsed"], faults["detected_collapsed"]], list(map(int, counts)), name)

    def test_first_cycles_and_the_flip_flops_that_stay_x(self):
        report = self.report("sim", *self.shift("--sequential", "--write-faults", "faults"))
        self.assertEqual((report["never_known"], report["netlist"]["full_scan_assumed"]), (["idle"], False))
        first = {name: cycle for name, _, cycle in data_lines(self.read("faults"))}
        self.assertEqual([first[name] for name in ("a/0", "a/1", "q1/1", "idle/0")], ["2", "3", "3", "-"])
        text = self.faultline("sim", *self.shift("--sequential")).stdout
        self.assertIn("1 of 3 flip-flops never leaves X: idle", text)

    def test_shards_and_a_written_list_keep_the_possibly_detected(self):
        netlist = self.write("m.bench", "INPUT(a)\nOUTPUT(q)\nq = DFF(d)\nd = AND(a, q)\n")
        words = ["sim", netlist, "--sequential", "--random", 20]
        whole = self.report(*words, "--write-faults", "whole")["faults"]
        self.assertIn("a/1 possibly-detected -", self.read("whole"))
        self.assertEqual(whole["possibly_detected"], self.read("whole").count("possibly-detected"))
        for i in range(2):
            self.faultline(*words, "--shard", f"{i}/2", "--journal", f"{i}.journal")
        self.assertEqual(self.report(*words, "--merge", "0.journal", "1.journal")["faults"], whole)
        self.assertIn("--start", self.refusal(*words, "--start", 0, "--merge", "0.journal", "1.journal"))
        self.faultline(*words, "--faults", "whole", "--write-faults", "again")
        self.assertEqual(self.read("again"), self.read("whole"))

    def test_upsets_of_a_shift_register(self):
        report = self.report("upset", *self.shift("--start", 0, "--csv", "out.csv", "--html", "out.html"))
        self.assertEqual([report["upsets"][key] for key in ("total", "failed", "latent", "masked")], [15, 9, 6, 0])
        self.assertEqual(report["latencies"], [{"from": 0, "to": 0, "failed": 5}, {"from": 1, "to": 1, "failed": 4}])
        self.assertEqual([entry["vulnerability"] for entry in report["flip_flops"]], [80, 100, 0])
        rows = csv.DictReader(self.read("out.csv").splitlines())
        self.assertEqual([(row["name"], row["mean_latency"]) for row in rows], [("q0", "1"), ("q1", "0"), ("idle", "")])
        self.assertEqual(self.read("out.html").count('opacity="1.00"'), 9)
        self.assertEqual(self.report("upset", *self.shift())["upsets"]["unknown"], 1 + 2 + 5)

    def test_a_sample_brackets_the_whole(self):
        words = ["upset", CPU16, "--random", 40, "--start", 0, "--threads", 1]
        whole, sample = self.report(*words)["upsets"], self.report(*words, "--cases", 2000)["upsets"]
        self.assertEqual(sample["total"], 2000)
        self.assertLess(sample["vulnerability_low"], whole["vulnerability"])
        self.assertLess(whole["vulnerability"], sample["vulnerability_high"])
        self.assertIn("95% interval", self.faultline(*words, "--cases", 2000, "--html", "out.html").stdout)
        self.assertEqual(self.read("out.html").count('class="heat-map"'), 2)

    def test_threads_and_kernels_change_nothing(self):
        for words in (["sim", "--sequential", "--write-faults"], ["upset", "--csv"]):
            for name, options in (("one", [1]), ("two", [2, "--kernel", "portable"])):
                self.faultline(*words, name, CPU16, "--random", 48, "--start", 0, "--threads", *options)
            self.assertEqual(self.read("one"), self.read("two"))

    def test_a_replay_and_its_waveforms(self):
        done = self.faultline("upset", *self.shift("--start", 0, "--upset", "q0@2", "--vcd", "out.vcd"))
        self.assertEqual(done.stdout, "q0@2: failed in cycle 3\n")
        self.assertIn("$var wire 1 v1 differs $end", self.read("out.vcd"))
        self.assertRegex(self.read("out.vcd"), r"#3\nb11 v0\n1v1\n[^#]*#4\nb100 v0\n0v1\n")

    def test_wrong_options_are_refused(self):
        for command, words, message in (
            ("sim", ["--start", 0], "needs --sequential"),
            ("sim", ["--sequential", "--no-drop"], "does not go with --sequential"),
            ("sim", ["--sequential", "--captures", 2], "no scan-enable, protocol or capture cycles"),
            ("sim", ["--sequential", "--write-patterns", "out.stil"], "needs scan"),
            ("upset", ["--vcd", "out.vcd"], "needs --upset"),
            ("upset", ["--upset", "q0"], "as in r5@120"),
            ("upset", ["--upset", "q@1"], "no flip-flop 'q'"),
            ("upset", ["--upset", "q0@5", "--vcd", "out.vcd"], "cycles 0 to 4"),
        ):
            self.assertIn(message, self.refusal(command, *self.shift(*words)))
        self.assertEqual(self.files(), ["in.pat", "shift.bench"])
