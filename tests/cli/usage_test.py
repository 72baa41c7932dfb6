"""The faultline command as users and their scripts meet it: usage, reports and exit status."""

import csv
import gzip
import hashlib
import itertools
import json
import os
import re
import shlex
import subprocess

from command import CPU16, ROOT, TINY, CommandTest, data_lines

AND_GATE = "INPUT(a)\nINPUT(b)\nOUTPUT(z)\nz = AND(a, b)\n"


def tiny_response(stimulus):
    a, b, q0, q1, q2, q3 = map(int, stimulus)
    n1, n2 = 1 - (a & q0), 1 - (b | q1)
    n3, n4 = n1 ^ q2, n1 & q3
    n5 = n2 | n4
    return "".join(map(str, [n3 & (1 - n2), n5, n3, 1 - (n3 & n5), n4]))


TINY_TABLE = [["".join(bits), tiny_response(bits)] for bits in itertools.product("01", repeat=6)]


class Usage(CommandTest):
    def commands(self):
        listing = self.faultline("--help").stdout.partition("Commands:\n")[2].partition("\n\n")[0]
        names = re.findall(r"^  (\w+(?: \w+)*)  ", listing, re.MULTILINE)
        self.assertIn("info", names)
        return [name.split() for name in names]

    def test_the_examples_in_help_run(self):
        self.write("s5378.bench", CPU16.read_text())
        self.faultline("sim", "s5378.bench", "--random", 100, "--chains", 8, "--write-patterns", "observed.txt",
                       "--pattern-format", "vectors")
        self.write("nightly.suite", "suite 1\ncircuits s5378.bench\njob size info\n")
        for command in self.commands():
            text = self.faultline(*command, "--help").stdout
            self.assertEqual(text, self.faultline("help", *command).stdout)
            self.faultline(*shlex.split(text.partition("Example:\n")[2])[1:])

    def test_the_manual_has_every_command_and_option(self):
        manual = (ROOT / "docs/commands.md").read_text()
        for command in self.commands():
            self.assertIn(f"\n## {' '.join(command)}\n", manual)
            for option in re.findall(r"^  (?:-\w, )?(--[\w-]+)", self.faultline(*command, "-h").stdout, re.MULTILINE):
                self.assertRegex(manual, f"`{option}[` ]")

    def test_version_lists_kernels_that_run(self):
        text = self.faultline("--version").stdout
        version, kernels = re.fullmatch(r"faultline (\S+)\nkernels: (.*)\n", text).groups()
        self.assertIn("portable", kernels)
        for kernel in kernels.split(", "):
            report = self.report("sim", TINY, "--random", 1, "--kernel", kernel)
            self.assertEqual((report["faultline"], report["kernel"]), (version, kernel))

    def test_options_may_come_anywhere(self):
        self.write("-odd.bench", AND_GATE)
        report = json.loads(self.faultline("--json", "--seed=7", "sim", "--random", 3, "--", "-odd.bench").stdout)
        self.assertEqual((report["seed"], report["patterns"]), (7, 3))
        self.faultline("sim", TINY, "--random", 3, env={**os.environ, "POSIXLY_CORRECT": "1"})

    def test_mistakes_are_named(self):
        for words, message in {
            "": "Usage: faultline",
            "--json": "no command given",
            "smi x": "did you mean 'sim'",
            "sim": "needs a NETLIST",
            "sim x": "needs --patterns FILE or --random N",
            "sim x --random 1 --patterns p": "not both",
            "sim x y --random 1": "unexpected argument 'y'",
            "sim x --ranodm 1": "did you mean '--random'?\nTry 'faultline sim --help'",
            "sim x --rand=1": "did you mean '--random'",
            "sim x -random 1": "did you mean '--random'",
            "sim x -q": "unknown option '-q'\n",
            "sim x --random": "--random must be followed by N",
            "sim x --random 1 --curve --json": "--curve must be followed by FILE",
            "sim x --random 1 --curve=": "got an empty word",
            "sim x --random 1 --json=yes": "--json takes no value",
            "sim x --random 1 --kernel abacus": "portable; got 'abacus'",
            "sim x --patterns p --patterns q": "takes one file",
            "sim - --patterns -": "only one input can be '-'",
            "info x --no-drop": "info does not take --no-drop, which is an option of sim",
        }.items():
            self.assertIn(message, self.refusal(*words.split()))
        self.assertIn("got an empty word", self.refusal("info", ""))
        self.assertEqual(self.files(), [])

    def test_numbers_are_strict(self):
        for number in ["four", "10x", "1e3", "1.0", "1,000", " 1", "+1", "-1", "0", "0x", "4000000001", 2**64 + 1]:
            self.assertIn(f"from 1 to 4000000000, got '{number}'", self.refusal("sim", TINY, "--random", number))
        self.refusal("info", TINY, "--seed", 2**64)

    def test_seeds_keep_all_64_bits(self):
        for typed, seed in [(0, 0), ("010", 10), ("0xff", 255), (2**63, 2**63), (2**64 - 1, 2**64 - 1)]:
            self.assertEqual(self.report("info", TINY, "--seed", typed)["seed"], seed)
        self.assertEqual(self.report("info", TINY)["seed"], 1)


class Info(CommandTest):
    def test_counts_of_a_public_circuit(self):
        report = self.report("info", self.public_circuit("iscas85/c432.bench"))
        self.assertEqual(report["faults"], {"total": 864, "collapsed": 524})

    def test_counts_in_json_and_text(self):
        report = self.report("info", TINY)
        counts = [report[key] for key in ("inputs", "outputs", "flip_flops", "gates", "depth", "chains")]
        self.assertEqual(counts, [2, 1, 4, 8, 4, []])
        # Fourteen nets, of which four have two readers and one has three.
        self.assertEqual(report["faults"]["total"], 2 * (14 + 4 * 2 + 3))
        self.assertGreater(report["seconds"]["total"], 0)
        self.assertRegex(self.faultline("info", TINY).stdout, r"Flip-flops +4\nGates +8\n")

    def test_utf16_without_a_mark_is_read_after_the_command_in_the_message(self):
        for order in "LE", "BE":
            self.write("OLD", ("# \u00b5\n" + AND_GATE).encode(f"utf-16-{order}"))
            message = self.refusal("info", "OLD")
            self.assertIn(f"UTF-16{order}", message)
            command = message[message.index("iconv"):message.index(" (")]
            self.assertIn(command, (ROOT / "CHANGELOG.md").read_text())
            subprocess.run(command.replace("LE", order), shell=True, cwd=self.folder, check=True)
            self.assertEqual(self.report("info", "NEW")["gates"], 1)

    def test_the_digest_is_of_the_unpacked_text(self):
        digest = hashlib.sha256(AND_GATE.encode()).hexdigest()
        packed = self.write("and.bench.gz", gzip.compress(AND_GATE.encode()))
        self.assertEqual(self.report("info", packed)["netlist"]["sha256"], digest)
        self.assertEqual(self.report("info", "-", input=AND_GATE)["netlist"]["sha256"], digest)

    def test_chains_list_cells_from_scan_out(self):
        chains = self.report("info", TINY, "--chains", 3, "--channels", 2)["chains"]
        self.assertEqual([(chain["scan_out"], chain["length"], chain["cells"]) for chain in chains],
                         [("channel0", 2, ["q1", "q0"]), ("channel1", 1, ["q2"]), ("channel0", 1, ["q3"])])
        self.assertRegex(self.faultline("info", TINY, "--chains", 1).stdout, r"0 +4 +chain0 +chain0 +q3 +q0\n")

    def test_warnings_and_errors_give_file_and_line(self):
        done = self.faultline("info", self.write("open.bench", AND_GATE.replace("a, b", "a, c")), "--json")
        self.assertRegex(done.stderr, r"(?m)^open.bench:4: warning: .*'c'")
        self.assertEqual(json.loads(done.stdout)["gates"], 1)
        message = self.refusal("info", self.write("bad.bench", AND_GATE.replace("AND", "ANT")), "--json")
        self.assertRegex(message, r"^bad.bench:4:\d+: error: .*ANT")
        self.assertRegex(self.refusal("info", "absent.bench"), r"^absent.bench: error: .*No such file")

    def test_verilog_options_reach_the_reader(self):
        self.write("leaf.v", "module leaf(z, a); input a; output z; not (z, a); endmodule\n")
        self.write("top.v", "module one(z, a); input a; output z; leaf u(z, a); endmodule\n"
                            "module two(z, a); input a; output z; wire n; leaf u(n, a); leaf v(z, n); endmodule\n")
        self.assertEqual(self.report("info", "top.v", "--source", "leaf.v", "--top", "two")["gates"], 2)

    def test_json_spells_out_bytes_that_are_not_utf8(self):
        for name, spelled in {b"caf\xe9": r"caf\xE9", rb"caf\xE9": r"caf\x5CxE9", "é€😀".encode(): "é€😀",
                              b'a"\\b\t': 'a"\\b\t', b"\xed\xa0\x80": r"\xED\xA0\x80", b"\xc0\xaf": r"\xC0\xAF",
                              b"\xf4\x90\x80\x80": r"\xF4\x90\x80\x80", b"\xe2\x82": r"\xE2\x82"}.items():
            self.assertEqual(self.report("info", self.write(os.fsdecode(name), AND_GATE))["netlist"]["file"], spelled)


class Sim(CommandTest):
    def and_gate(self, patterns):
        return "sim", self.write("and.bench", AND_GATE), "--patterns", self.write("and.pat", patterns)

    def test_counts_of_a_public_circuit(self):
        report = self.report("sim", self.public_circuit("iscas85/c432.bench"), "--random", 1000)
        self.assertEqual(report["faults"], {"total": 864, "collapsed": 524, "detected": 854, "detected_collapsed": 520})

    def test_counts_in_json_and_text(self):
        # 11 detects the three equivalent faults at 0, and 01 detects a/1 and z/1.
        job = self.and_gate("11\n01\n11\n")
        report = self.report(*job, "--no-drop")
        self.assertEqual(report["faults"],
                         {"total": 6, "collapsed": 4, "detected": 5, "detected_collapsed": 3, "detections": 8})
        self.assertLessEqual(report["seconds"]["simulate"], report["seconds"]["total"])
        self.assertNotIn("response_mismatches", report)
        self.assertNotIn("detections", self.report(*job)["faults"])
        self.assertIn('"fault_coverage": 83.333333,', self.faultline(*job, "--json").stdout)
        self.assertRegex(self.faultline(*job).stdout, r"all +6 +5 +1 +83.33%\ncollapsed +4 +3 +1 +75.00%\n")

    def test_coverage_is_not_rounded_up_to_100(self):
        wires = "".join(f"INPUT(n{i})\nOUTPUT(n{i})\n" for i in range(15000))
        text = self.faultline("sim", self.write("wires.bench", wires), "--random", 64, "--constrain", "n0=1").stdout
        self.assertRegex(text, r"all +30000 +29999 +1 +99.99%")

    def test_a_fault_list_limits_the_run(self):
        self.faultline(*self.and_gate("11\n01\n"), "--faults", "-", "--write-faults", "out", input="a/1\nb/1\n")
        self.assertEqual(data_lines(self.read("out")), [["a/1", "detected", "1"], ["b/1", "undetected", "-"]])

    def test_pins_and_nets_can_be_held_and_masked(self):
        job = self.and_gate("11\n01\n10\n")
        self.assertEqual(self.report(*job)["faults"]["detected"], 6)
        self.assertEqual(self.report(*job, "--constrain", "a=0")["faults"]["detected"], 2)
        self.assertEqual(self.report(*job, "--mask", "z")["faults"]["detected"], 0)
        for masks, responses in [(["a"], "XX0"), (["a", "b"], "XXX")]:
            done = self.faultline(*job, *(f"--x-mask={net}" for net in masks), "--write-responses", "-")
            self.assertEqual(data_lines(done.stdout), [[bit] for bit in responses])

    def test_written_patterns_and_responses_are_right(self):
        stimuli = self.write("in", "".join(f"{stimulus}\n" for stimulus, _ in TINY_TABLE))
        self.faultline("sim", TINY, "--patterns", stimuli, "--write-patterns", "both", "--write-responses", "alone")
        self.assertEqual(data_lines(self.read("both")), TINY_TABLE)
        self.assertEqual(data_lines(self.read("alone")), [[response] for _, response in TINY_TABLE])
        self.assertEqual(self.report("sim", TINY, "--patterns", "both")["response_mismatches"], 0)

    def test_the_seed_decides_the_patterns(self):
        def patterns(*options):
            return self.faultline("sim", TINY, "--random", 70, "--write-patterns", "-", *options).stdout

        self.assertEqual(patterns(), patterns("--seed", 1, "--threads", 3))
        self.assertNotEqual(patterns(), patterns("--seed", 2))

    def test_mismatches_are_counted_and_the_first_are_named(self):
        def spoil(response):
            return f"{1 - int(response[0])}{response[1:4]}{1 - int(response[4])}"

        lines = [f"{stimulus} {spoil(response) if i >= 3 else response}\n"
                 for i, (stimulus, response) in enumerate(TINY_TABLE)]
        job = "sim", TINY, "--patterns", self.write("spoilt", "".join(lines))
        report = self.report(*job, "--write-responses", "out", status=1)
        self.assertEqual(report["response_mismatches"], 2 * 61)
        self.assertEqual([(bit["pattern"], bit["pin"], bit["simulated"]) for bit in report["first_mismatches"]],
                         [(i, pin, int(TINY_TABLE[i][1][column]))
                          for i in range(3, 8) for pin, column in [("z", 0), ("q3", 4)]])
        self.assertIn("out", self.files())
        self.assertRegex(self.faultline(*job, status=1).stdout, r"(?s)mismatches: 122\n.* 3 +output z .*and 112 more")

    def test_an_unknown_response_is_a_warning(self):
        self.assertIn("1 expected response bit could not be checked", self.faultline(*self.and_gate("1X 1\n")).stderr)

    def test_the_curve_agrees_with_shorter_runs(self):
        report = self.report("sim", CPU16, "--random", 1234, "--curve", "curve.csv")
        rows = {int(row["patterns"]): row for row in csv.DictReader(self.read("curve.csv").splitlines())}
        self.assertEqual(list(rows), [*range(1, 100), *range(100, 1000, 10), 1000, 1100, 1200, 1234])
        self.assertEqual([point["patterns"] for point in report["curve"]],
                         [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 1234])
        for point in report["curve"]:
            short = self.report("sim", CPU16, "--random", point["patterns"])
            self.assertEqual((point["detected"], point["coverage"]),
                             (short["faults"]["detected"], short["fault_coverage"]))
            self.assertEqual({key: float(value) for key, value in rows[point["patterns"]].items()}, point)
