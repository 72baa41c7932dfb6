"""Transition faults of random circuits, held to a simulator that takes one fault, pattern and gate at a time."""

import itertools
import os
import random
import re

from command import CPU16, TINY, CommandTest, data_lines
from design import saved_variants

EFFORT = int(os.environ.get("FAULTLINE_TEST_EFFORT", 1))
TRANSITION = "--fault-model", "transition"
INVERSE = {"0": "1", "1": "0", "X": "X"}


def evaluate(kind, values):
    if kind in ("XOR", "XNOR", "BUF", "NOT"):
        out = "X" if "X" in values else str(values.count("1") % 2)
    else:
        settles = "0" if "AND" in kind else "1"
        out = settles if settles in values else "X" if "X" in values else INVERSE[settles]
    return INVERSE[out] if kind in ("NAND", "NOR", "XNOR", "NOT") else out


class Circuit:
    """A site is a net and one of its readers, or None for the stem. A pattern is a stimulus and a launch field."""

    def __init__(self, seed, n_inputs=3, n_flip_flops=6, n_gates=18):
        self.rng = rng = random.Random(seed)
        self.inputs, self.states = [f"i{i}" for i in range(n_inputs)], [f"q{i}" for i in range(n_flip_flops)]
        nets, self.gates = self.inputs + self.states, {}
        for i in range(n_gates):
            kind = rng.choice(["AND", "NAND", "OR", "NOR", "XOR", "XNOR", "BUF", "NOT"])
            self.gates[f"n{i}"] = kind, rng.sample(nets, 1 if kind in ("BUF", "NOT") else rng.randint(2, 3))
            nets.append(f"n{i}")
        self.outputs = rng.sample(nets[-n_gates:], 3)
        self.data = {state: rng.choice([net for net in nets if net != state]) for state in self.states}

    def text(self):
        return "\n".join([*(f"INPUT({net})" for net in self.inputs), *(f"OUTPUT({net})" for net in self.outputs),
                          *(f"{state} = DFF({net})" for state, net in self.data.items()),
                          *(f"{net} = {kind}({', '.join(pins)})" for net, (kind, pins) in self.gates.items())])

    def frame(self, stimulus, site=None, stuck=None):
        """The value of each net, and the response."""
        def read(net, reader):
            return stuck if site in ((net, None), (net, reader)) else values[net]

        values = dict(zip(self.inputs + self.states, stimulus))
        for net, (kind, pins) in self.gates.items():
            values[net] = evaluate(kind, [read(pin, net) for pin in pins])
        outputs = [read(net, "OUTPUT") for net in self.outputs]
        return values, "".join(outputs + [read(net, state) for state, net in self.data.items()])

    def frames(self, stimulus, launch, n_chains):
        """The stimuli of both. There are chains, of equal length, only for launch on shift."""
        inputs, load = stimulus[:len(self.inputs)], stimulus[len(self.inputs):]
        if n_chains:
            length = len(load) // n_chains
            unshifted = "".join(load[i + 1:i + length] + "X" for i in range(0, len(load), length))
            return (launch or inputs) + unshifted, stimulus
        first = (launch[:-1] if launch else inputs) + load
        return first, inputs + (load if launch[-1:] == "0" else self.frame(first)[1][len(self.outputs):])

    def simulate(self, patterns, faults, n_chains=0):
        """The good responses, and for each fault the response of each pattern that detects it."""
        responses, found = [], {fault: {} for fault in faults}
        for number, pattern in enumerate(patterns):
            first, second = self.frames(*pattern, n_chains)
            before, (after, good) = self.frame(first)[0], self.frame(second)
            responses.append(good)
            for fault in faults:
                net, reader, way = re.fullmatch(r"(\w+)(?:->(\w+))?/(st[rf])", fault).groups()
                stuck = "0" if way == "str" else "1"
                if before[net] == stuck != after[net]:
                    bad = self.frame(second, (net, reader), stuck)[1]
                    if any(a + b in ("01", "10") for a, b in zip(good, bad)):
                        found[fault][number] = bad
        return responses, found

    def faulty_frame(self, stimulus, defects, before=None):
        """As frame(), with a value for each site. `before` has those of the launch frame, if this one is at speed."""
        def carry(site, value):
            for kind, other in defects.get(site, ()):
                if kind in ("/str", "/stf"):
                    value = evaluate("AND" if kind == "/str" else "OR", [value, before[site]]) if before else value
                else:
                    value = {"/0": "0", "/1": "1", ":flip": INVERSE[value], ":open": values.get(other)}[kind]
            values[site] = value
            return value

        def read(net, reader):
            return carry(f"{net}->{reader}", values[net])

        values = {}
        for net, value in zip(self.inputs + self.states, stimulus):
            carry(net, value)
        for net, (kind, pins) in self.gates.items():
            carry(net, evaluate(kind, [read(pin, net) for pin in pins]))
        return values, "".join([values[net] for net in self.outputs] + [read(n, q) for q, n in self.data.items()])

    def faulty_response(self, pattern, n_chains, defects):
        """`defects` has for some sites a list of kinds, each with the net that it reads. All act in both frames."""
        first, second = self.frames(*pattern, n_chains)
        before, captured = self.faulty_frame(first, defects)
        if not n_chains and pattern[1][-1:] != "0":
            second = second[:len(self.inputs)] + captured[len(self.outputs):]
        return self.faulty_frame(second, defects, before)[1]

    def draw_defects(self, n):
        """Their names, and the same for faulty_response()."""
        pins = [(pin, net) for net, (_, pins) in self.gates.items() for pin in pins]
        pins += [(net, state) for state, net in self.data.items()]
        branches = [f"{net}->{reader}" for net, reader in pins if sum(net == other for other, _ in pins) > 1]
        names, defects = [], {}
        sites = self.rng.sample([*self.inputs, *self.states, *self.gates, *branches], n)
        stems = [site.partition("->")[0] for site in sites[1:]]
        for site in dict.fromkeys(sites + stems):
            kind = self.rng.choice(["/str", "/stf", "/str", "/stf", "/0", "/1", ":flip", *[":open"] * ("->" in site)])
            other = self.rng.choice([net for net in self.inputs + self.states if f"{net}->" not in site])
            names.append(site + kind + f"~{other}" * (kind == ":open"))
            defects[site] = [(kind, other)]
        return names, defects

    def draw(self, n, letters, changes, pulses="110"):
        def word(width):
            return "".join(self.rng.choices(letters, k=width))

        return [(word(len(self.inputs + self.states)),
                 word(len(self.inputs)) + self.rng.choice(pulses) if changes else "") for _ in range(n)]


def launch_options(n_chains):
    return ["--launch", "shift", "--chains", n_chains] if n_chains else []


class Transitions(CommandTest):
    def write_patterns(self, patterns):
        heading = "patterns 2\nlaunch\n" if patterns[0][1] else ""
        return self.write("in.pat", heading + "".join(f"{launch} {stimulus}\n" for stimulus, launch in patterns))

    def read_patterns(self, name):
        lines = data_lines(self.read(name))
        return [(line[1], line[0]) for line in lines[2:]] if ["launch"] in lines else [(line[0], "") for line in lines]

    def results(self):
        return {fault: rest for fault, *rest in data_lines(self.read("faults"))}

    def test_each_fault_has_the_detections_of_the_naive_simulator(self):
        kernels = self.faultline("--version").stdout.split("kernels:")[1].replace(",", " ").split()
        for seed in range(9 * EFFORT):
            circuit, n_chains = Circuit(seed), (0, 0, 1 + seed % 2)[seed % 3]
            patterns = circuit.draw(530 if seed == 1 else 70, "01" * 5 + "X" * (seed // 3 % 2),
                                    seed % 3 == 1 or seed % 9 == 8, [""] if n_chains else "110")
            sim = ["sim", self.write("c.bench", circuit.text()), *TRANSITION, *launch_options(n_chains), "--patterns",
                   self.write_patterns(patterns), "--write-faults", "faults"]
            self.faultline(*sim, "--write-responses", "out")
            responses, found = circuit.simulate(patterns, self.results(), n_chains)
            self.assertEqual(self.read("out").split(), responses, seed)
            wanted = {fault: ["detected", str(min(at))] if at else ["undetected", "-"] for fault, at in found.items()}
            self.assertEqual(self.results(), wanted, seed)
            for threads, kernel in enumerate(kernels, 1):
                self.faultline(*sim, "--no-drop", "--kernel", kernel, "--threads", threads)
                self.assertEqual(self.results(), {f: [*wanted[f], str(len(found[f]))] for f in found}, (seed, kernel))

    def test_a_fault_does_not_act_in_the_cycles_before_the_launch(self):
        for seed in range(400, 400 + 3 * EFFORT):
            circuit = Circuit(seed)
            stimuli = [stimulus for stimulus, _ in circuit.draw(40, "01", False)]
            self.write("in.pat", "patterns 2\nclocks CK\n" + "".join(f"1,1,1 {stimulus}\n" for stimulus in stimuli))
            self.faultline("sim", self.write("c.bench", circuit.text()), *TRANSITION, "--captures", 3, "--patterns",
                           "in.pat", "--no-drop", "--write-faults", "faults")
            a_cycle_later = [(circuit.frames(stimulus, "", 0)[1], "") for stimulus in stimuli]
            counts = {fault: int(rest[-1]) for fault, rest in self.results().items() if "CK" not in fault}
            found = circuit.simulate(a_cycle_later, counts)[1]
            self.assertEqual(counts, {fault: len(at) for fault, at in found.items()}, seed)

    def test_atpg_detects_all_that_some_pattern_does(self):
        for seed in range(100, 100 + 8 * EFFORT):
            circuit, n_chains, changes = Circuit(seed, 2, 4, 14), seed & 2, seed >> 2 & 1
            self.faultline("atpg", self.write("c.bench", circuit.text()), *TRANSITION, *launch_options(n_chains),
                           *["--change-inputs"] * changes, "--fill", "x" if seed % 2 and not changes else "random",
                           "-o", "set.pat", "--write-faults", "faults")
            every = [("".join(bits[:6]), "".join(bits[6:]))
                     for bits in itertools.product("01", repeat=6 + (2 if n_chains else 3) * changes)]
            for patterns in every, self.read_patterns("set.pat"):
                found = circuit.simulate(patterns, self.results(), n_chains)[1]
                self.assertEqual({fault: rest[0] for fault, rest in self.results().items()},
                                 {fault: "detected" if at else "untestable" for fault, at in found.items()}, seed)

    def test_a_slow_net_fails_the_bits_that_it_should(self):
        for seed in range(200, 200 + 3 * EFFORT):
            circuit, n_chains = Circuit(seed), int(seed % 3 == 2)
            patterns = circuit.draw(40, "01", seed % 3 == 1)
            test = [self.write("c.bench", circuit.text()), *TRANSITION, *(launch_options(n_chains) or ["--chains", 1]),
                    "--patterns", self.write_patterns(patterns)]
            self.faultline("sim", *test, "--write-faults", "faults")
            responses, found = circuit.simulate(patterns, self.results(), n_chains)
            for fault in circuit.rng.sample([fault for fault in found if found[fault]], 8):
                self.faultline("inject", *test, "--defect", fault, "-o", "die.log")
                known = [line for line in data_lines(self.read("die.log"))[1:] if line[-1] != "X"]
                wanted = [at for at, bad in found[fault].items() for a, b in zip(responses[at], bad) if a != b]
                self.assertEqual([int(line[1]) for line in known], wanted, (seed, fault))
                die, = self.report("diagnose", *test, "die.log")["dies"]
                named = [n for s in die["logic_suspects"] if s["callout"] for n in (s["defect"], *s["equivalent"])]
                self.assertTrue(n_chains or fault in named, (seed, fault))

    def test_several_defects_act_in_both_frames(self):
        n_bits = 0
        for seed in range(300, 300 + 12 * EFFORT):
            circuit, n_chains = Circuit(seed), seed % 2
            patterns = circuit.draw(24, "01", seed & 2, [""] if n_chains else "110")
            test = [self.write("c.bench", circuit.text()), *TRANSITION, *(launch_options(n_chains) or ["--chains", 1]),
                    "--patterns", self.write_patterns(patterns)]
            columns = [*circuit.outputs, *"543210"]
            good = circuit.simulate(patterns, [], n_chains)[0]
            for n_defects in 1, 2, 4, 8:
                names, defects = circuit.draw_defects(n_defects)
                bad = [circuit.faulty_response(pattern, n_chains, defects) for pattern in patterns]
                wanted = [[str(at), column, b] for at in range(len(patterns))
                          for column, a, b in zip(columns, good[at], bad[at]) if a + b in ("01", "10")]
                self.faultline("inject", *test, *(f"--defect={name}" for name in names), "-o", "die.log")
                found = [[at, pin if cell == "-" else cell, seen]
                         for _, at, pin, cell, _, seen in data_lines(self.read("die.log"))[1:]]
                self.assertEqual(sorted(line for line in found if line[-1] != "X"), sorted(wanted), (seed, names))
                n_bits += len(wanted)
        self.assertGreater(n_bits, 500)

    def test_a_stuck_net_is_located_without_flip_flops(self):
        test = [self.write("c.bench", Circuit(1, 6, 0).text()), *TRANSITION, "--change-inputs", "--random", 64]
        found = self.report("campaign", *test, "--cases", 10, "--detected-only", "--chain-defect", "none",
                            "--logic-defect", "stuck")["methods"]["joint"]
        self.assertEqual((found["logic_callout_rate"], found["reproduced_rate"]), (100, 100))

    def test_a_campaign_locates_slow_nets_and_others(self):
        test = CPU16, *TRANSITION, "--random", 128, "--chains", 4, "--cases", 3, "--detected-only", "--threads", 1
        for chain, logic in ("none", []), ("sa0", []), ("none", ["--logic-defect", "stuck"]):
            found = self.report("campaign", *test, "--chain-defect", chain, *logic, "--csv", "cases.csv")
            self.assertEqual(bool(re.search("/st[rf]", self.read("cases.csv"))), not logic)
            self.assertEqual(found["methods"]["joint"]["logic_callout_rate"], 100, (chain, logic))

    def test_a_campaign_draws_from_a_list_of_transition_faults(self):
        self.faultline("campaign", TINY, *TRANSITION, "--random", 32, "--chains", 1, "--cases", 4,
                       "--chain-defect", "none", "--faults", self.write("list", "n2/stf\n"), "--write-logs", "logs")
        self.assertEqual(self.read("logs/truth.csv").count("n2/stf"), 4)

    def test_every_format_keeps_the_launch(self):
        design = TINY, *TRANSITION, "--chains", 2
        for way, more in itertools.product(["shift", "capture"], [[], ["--change-inputs"]]):
            sim = "sim", *design, "--launch", way
            self.faultline(*sim, *more, "--random", 20, "--write-patterns", "first.pat")
            self.faultline(*sim, "--patterns", "first.pat", "--write-patterns", "set.stil")
            self.faultline(*sim, "--patterns", "set.stil", "--write-patterns", "second.pat")
            self.assertEqual(self.read("second.pat"), self.read("first.pat"))
            self.assertEqual(self.read("first.pat").startswith("patterns 2\nlaunch\n"), bool(more))
        self.assertIn("--change-inputs", self.refusal("atpg", *design, "--patterns", "set.stil", "-o", "more.pat"))
        self.assertIn("--fault-model transition", self.refusal("sim", TINY, "--patterns", "first.pat"))

    def test_stil_keeps_a_pause_before_the_capture(self):
        """The pause leaves no transition to capture."""
        sim = "sim", TINY, *TRANSITION, "--chains", 2, "--faults", self.write("list", "n2/str\nn2/stf\nn3/str\n")
        head = "patterns 2\nclocks CK\n"
        for pulses, launches in ("1,0,1", False), ("1,1,1", True):
            self.write("first.pat", head + "".join(f"{pulses} {bits:06b}\n" for bits in range(64)))
            first = self.report(*sim, "--captures", 3, "--patterns", "first.pat", "--write-patterns", "set.stil")
            self.assertEqual(first["faults"]["detected"] > 0, launches)
            self.assertEqual(self.report(*sim, "--captures", 3, "--patterns", "set.stil")["faults"], first["faults"])
            self.assertIn("--captures", self.refusal(*sim, "--patterns", "set.stil"))

    def test_stil_keeps_the_launch_without_flip_flops(self):
        sim = "sim", self.write("c.bench", Circuit(2, 3, 0).text()), *TRANSITION
        stimuli = [("011", "110"), ("011", "011"), ("XXX", "011"), ("1X0", "XXX"), ("1X0", "000")]
        self.faultline(*sim, "--patterns", self.write_patterns(stimuli), "--write-patterns", "set.stil")
        self.faultline(*sim, "--patterns", "set.stil", "--write-patterns", "again.pat")
        self.assertEqual(self.read_patterns("again.pat"), stimuli)

    def test_a_test_that_cannot_launch_gets_a_warning(self):
        gates = self.write("c.bench", Circuit(2, 3, 0).text())
        self.assertIn("--change-inputs", self.faultline("sim", gates, *TRANSITION, "--random", 4).stderr)
        for model, warns in ("stuck-at", True), ("transition", False):
            self.faultline("sim", TINY, "--fault-model", model, "--chains", 1, "--random", 4,
                           "--write-patterns", "set.stil")
            done = self.faultline("sim", TINY, *TRANSITION, "--patterns", "set.stil")
            self.assertEqual("to launch" in done.stderr, warns)

    def test_shards_add_up(self):
        sim = "sim", CPU16, *TRANSITION, "--random", 64
        for shard in "01":
            self.faultline(*sim, "--shard", f"{shard}/2", "--journal", shard)
        self.assertEqual(self.report(*sim, "--merge", 0, 1)["faults"], self.report(*sim)["faults"])
        self.refusal("sim", CPU16, "--random", 64, "--merge", 0, 1)
        self.refusal(*sim, "--change-inputs", "--merge", 0, 1)

    def test_stil_gives_the_inputs_before_a_shift_that_launches(self):
        sim = "sim", TINY, *TRANSITION, *launch_options(2), "--patterns"
        self.faultline(*sim, self.write("first.pat", "100110\n011101\n"), "--write-patterns", "set.stil")
        self.assertRegex(self.read("set.stil"), r'(?s)V { "a"=#; "b"=#; }\s+Shift.*"pattern 1": [^}]*"a"=0;\s+"b"=1;')
        self.faultline(*sim, "set.stil", "--write-patterns", "second.pat")
        self.assertEqual(self.read_patterns("second.pat"), self.read_patterns("first.pat"))
        self.faultline("sim", TINY, "--chains", 2, "--patterns", "first.pat", "--write-patterns", "late.stil")
        self.faultline(*sim, "late.stil", "--write-patterns", "third.pat")
        self.assertEqual(self.read_patterns("third.pat"), [("100110", "00"), ("011101", "00")])  # as it shifts

    def test_a_shift_that_launches_passes_the_inverters_of_the_chain(self):
        """Before the last shift, q2 held the inverse of what q1 has now, and q1 held what q0 has."""
        self.write("c.v", r"""module m (input clk, scan_en, scan_in, a, output scan_out, y2, y1);
            \$_DFF_P_ r2 (.C(clk), .D(scan_en ? scan_in : a), .Q(q2));
            \$_DFF_P_ r1 (.C(clk), .D(scan_en ? ~q2 : a), .Q(q1));
            \$_DFF_P_ r0 (.C(clk), .D(scan_en ? q1 : a), .Q(scan_out));
            and (y2, q2, a);
            and (y1, q1, a);
            endmodule""")
        self.write("list", "y2/str\ny2/stf\ny1/str\ny1/stf\n")
        for q2, q1, q0 in itertools.product([0, 1], repeat=3):
            self.faultline("sim", "c.v", *TRANSITION, "--launch", "shift", "--faults", "list", "--patterns",
                           self.write("p", f"1{q2}{q1}{q0}\n"), "--write-faults", "faults")
            changes = ("y2", 1 - q1, q2), ("y1", q0, q1)
            self.assertEqual({fault for fault, (status, _) in self.results().items() if status == "detected"},
                             {f"{net}/{'str' if now else 'stf'}" for net, was, now in changes if was != now})

    def test_files_as_people_save_them(self):
        """In the first cycle q0 q1 q2 q3 go from 0110 to 0010, which raises n2. Both files were worked by hand."""
        fan = "a b |\nq0 q1 q2 q3 |\nz\nLAUNCH_ON_CAPTURE\n_num_of_pattern_1\n"
        fan += "_pattern_1 11 | 00 | 0110 | | X | 0 | 1010\n"
        for patterns in [*saved_variants(fan), *saved_variants("Patterns 2\nLAUNCH # note\n111 000110 01010\n")]:
            report = self.report("sim", TINY, *TRANSITION, "--patterns", self.write("p", patterns), "--faults",
                                 self.write("f", "n2/STR#rises\nn2 /stf\n"), "--write-faults", "faults")
            self.assertEqual((report["fault_model"], report["launch"]), ("transition", "capture"))
            self.assertEqual(self.results(), {"n2/str": ["detected", "0"], "n2/stf": ["undetected", "-"]})

    def test_fan_gives_the_state_before_a_shift_that_launches(self):
        fan = "a b |\nq0 q1 q2 q3 |\nz\nLAUNCH_ON_SHIFT\n_num_of_pattern_1\n"
        fan += "_pattern_1 01 | 11 | 0110 | {} | X | X | XXXX"
        sim = "sim", TINY, *TRANSITION, "--chains", 1, "--patterns"
        for text in saved_variants(fan.format(1)):
            self.faultline(*sim, self.write("p", text), "--launch", "shift", "--write-patterns", "ours.pat")
            self.assertEqual(self.read_patterns("ours.pat"), [("111011", "01")])
        self.assertIn("--launch shift", self.refusal(*sim, "p"))
        self.assertRegex(self.refusal(*sim, self.write("p", fan.format("")), "--launch", "shift"), "p:6:.*last shift")

    def test_refusals(self):
        sim, die = ["sim", TINY, "--random", 8], [TINY, "--random", 8, "--chains", 1]
        shift = *TRANSITION, "--launch", "shift"
        self.write("narrow", "patterns 2\nlaunch\n11 000110\n")
        for words, cause in (([*sim, "--launch", "shift"], "--launch needs --fault-model transition"),
                             ([*sim, *shift], "give --chains"),
                             ([*sim, *TRANSITION, "--sequential"], "transition faults need scan"),
                             ([*sim, *TRANSITION, "--captures", 3, "--change-inputs"], "at most two capture cycles"),
                             ([*sim, *TRANSITION, "--change-inputs", "--write-patterns", "set.test"], "inputs change"),
                             ([*sim, "--faults", self.write("slow", "n2/str")], "slow:1:.*--fault-model transition"),
                             ([*sim, *TRANSITION, "--faults", self.write("stuck", "n2/0")], "stuck:1:.*/str or /stf"),
                             (["sim", TINY, *TRANSITION, "--patterns", "narrow"], "narrow:3:.*width 2"),
                             (["inject", *die, "--defect", "n2/str", "-o", "log"], "--fault-model transition"),
                             (["inject", *die, *TRANSITION, "--defect", "chain0:1:se0", "-o", "log"], "shifting"),
                             (["campaign", *die, "--cases", 1, "--logic-defect", "slow"], "--fault-model transition")):
            self.assertRegex(self.refusal(*words), cause)
