"""faultline bist run, against the other commands and the rules of docs/bist-run.md."""

import itertools

from command import CPU16, ROOT, TINY, CommandTest, data_lines

SMALL = [TINY, "--chains", 2, "--pattern-count", 100]
LARGE = [CPU16, "--chains", 8, "--pattern-count", 600]
LEAKY = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(d)\nr = DFF(y)\nn = NOT(u)\nd = AND(a, n)\ny = XOR(b, q, r)\n"
DEFAULT_POLYNOMIAL = 1 << 32 | 1 << 28 | 1 << 27 | 1 << 1 | 1


def splitmix(state):
    while True:
        state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        yield z ^ z >> 31


def first_draw_of_taps(chain):
    stages = set()
    for number in splitmix(chain << 32):
        stages.add(number % 32)
        if len(stages) == 3:
            return sorted(stages)


def remainder(polynomial):
    while polynomial >> 32:
        polynomial ^= DEFAULT_POLYNOMIAL << polynomial.bit_length() - 33
    return polynomial


class Run(CommandTest):
    def bist(self, *args):
        return self.report("bist", "run", *args)

    def test_the_default_hardware_is_as_documented(self):
        hardware = self.bist(*LARGE, "--seed", 9)["stumps"]
        self.assertEqual({hardware[r]["polynomial"] for r in ("prpg", "misr")}, {"x^32 + x^28 + x^27 + x + 1"})
        self.assertEqual(int(hardware["prpg"]["state"], 16), next(splitmix(9)) % 2**32)
        n_fed = hardware["scan_chains"] + hardware["input_chains"]
        self.assertEqual(hardware["phase_shifter"], [first_draw_of_taps(chain) for chain in range(n_fed)])

    def test_sim_confirms_the_written_patterns_and_their_coverage(self):
        ours = self.bist(*LARGE, "--no-drop", "--write-patterns", "p", "--write-faults", "ours", "--curve", "curve")
        theirs = self.report("sim", CPU16, "--patterns", "p", "--no-drop", "--write-faults", "theirs")
        for key in "patterns", "faults", "fault_coverage", "curve":
            self.assertEqual(ours[key], theirs[key])
        self.assertEqual(theirs["response_mismatches"], 0)
        self.assertEqual(self.read("ours"), self.read("theirs"))
        self.assertTrue(self.read("curve").splitlines()[-1].startswith(f"600,{ours['faults']['detected']},"))

    def test_a_defect_changes_the_signature_by_the_bits_of_its_fail_log(self):
        good = self.bist(*LARGE, "--write-patterns", "p")
        shifts, n_outputs = good["stumps"]["shifts"], self.report("info", CPU16)["outputs"]
        outputs = [line[7:-1] for line in CPU16.read_text().splitlines() if line.startswith("OUTPUT(")]
        n_chains = good["stumps"]["output_chains"]
        places = [(8 + i, cell) for i in range(n_chains)
                  for cell in reversed(range(n_outputs // n_chains + (i < n_outputs % n_chains)))]
        for kind in "slow-rise", "slow", "fast-fall", "hold", "hold@0.01", "sa1@0.3":
            defect = ["--defect", f"chain3:9:{kind}", "--defect-seed", 4]
            self.report("inject", CPU16, "--chains", 8, "--patterns", "p", *defect, "-o", "log")
            error = 0
            for _, pattern, pin, cell, *_ in (line for line in data_lines(self.read("log")) if line[0] == "scan"):
                stage, cycle = places[outputs.index(pin)] if cell == "-" else (int(pin[5:]), int(cell))
                error ^= 1 << stage + (600 - int(pattern)) * shifts - 1 - cycle
            faulty = self.bist(*LARGE, *defect)
            self.assertEqual((faulty["golden_signature"], faulty["verdict"]), (good["signature"], "fail"))
            self.assertEqual(int(faulty["signature"], 16), int(good["signature"], 16) ^ remainder(error), kind)

    def test_an_aliased_fault_passes_the_test(self):
        args = [*SMALL, "--misr-width", 2]
        report = self.bist(*args, "--aliasing")
        counts = report["faults"]
        self.assertEqual(len(report["aliased_faults"]), counts["aliased"])
        self.assertGreater(counts["aliased"], 3)
        self.assertAlmostEqual(report["signature_coverage"],
                               100 * (counts["detected"] - counts["aliased"]) / counts["total"], 2)
        for fault in report["aliased_faults"][:4]:
            self.assertEqual(self.bist(*args, "--defect", fault)["verdict"], "pass")
        self.assertIn(report["aliased_faults"][0], self.faultline("bist", "run", *args, "--aliasing").stdout)

    def test_an_x_is_reported_with_its_source_and_can_be_masked(self):
        args = [self.write("leaky.bench", LEAKY), "--chains", 1, "--pattern-count", 50]
        spoiled = self.bist(*args)
        self.assertIsNone(spoiled["signature"])
        self.assertEqual([(x["name"], x["chain"], x["cell"], x["source"]) for x in spoiled["unknowns"]],
                         [("q", 0, 1, "u")])
        text = self.faultline("bist", "run", *args)
        self.assertRegex(text.stdout, r"q +chain0:1 +\d+ +\d+ +u\n")
        self.assertIn("an X from net 'u' reaches the MISR through 'q'", text.stderr)
        self.assertIn("--aliasing needs a signature", self.refusal("bist", "run", *args, "--aliasing"))

        masked = self.bist(*args, "--mask-unknowns")
        self.assertEqual((masked["unknowns"], masked["masked_unknowns"]), ([], spoiled["unknowns"]))
        self.assertRegex(masked["signature"], r"^[0-9a-f]{8}$")
        self.assertEqual(self.bist(*args, "--mask-cell", "q")["signature"], masked["signature"])

    def test_an_x_from_a_doubtful_capture_is_the_cells_own(self):
        chip = self.write("m.v", """module m (input clk, se, si, a, output so);
            SDFFXL first (.D(a), .SI(si), .SE(se), .CK(clk), .Q(q));
            SDFFXL second (.D(clk), .SI(q), .SE(se), .CK(clk), .Q(so));
            endmodule""")
        args = [chip, "--lib", ROOT / "tests/netlist/cells/generic.v", "--pattern-count", 8]
        self.assertEqual([(x["name"], x["source"], x["own_capture"]) for x in self.bist(*args)["unknowns"]],
                         [("second", "second", True)])
        text = self.faultline("bist", "run", *args)
        self.assertRegex(text.stdout, r"second +chain0:0 +8 +0 +its own capture\n")
        self.assertIn("an X from the capture of 'second'", text.stderr)

    def test_a_defect_can_let_an_x_in(self):
        report = self.bist(self.write("leaky.bench", LEAKY), "--chains", 1, "--pattern-count", 50,
                           "--constrain", "a=0", "--defect", "a/1")
        self.assertIsNotNone(report["golden_signature"])
        self.assertEqual((report["signature"], report["verdict"], report["unknowns"][0]["source"]),
                         (None, "unknown", "u"))

    def test_threads_and_kernels_change_nothing(self):
        results = set()
        for threads, kernel in itertools.product((1, 3), ([], ["--kernel", "portable"])):
            report = self.bist(*LARGE, "--misr-width", 6, "--aliasing", "--threads", threads, *kernel)
            results.add((report["signature"], *report["aliased_faults"]))
        self.assertEqual(len(results), 1)

    def test_bist_diagnose_names_the_defect_from_the_compacted_response(self):
        self.bist(*LARGE, "--write-faults", "faults")
        late = [f[0] for f in data_lines(self.read("faults")) if f[-1].isdigit() and int(f[-1]) > 300]
        self.bist(*LARGE, "--defect", late[0], "--write-compacted", "die")
        suspects = self.report("bist", "diagnose", *LARGE, "die")["logic_suspects"]
        self.assertIn(late[0], [name for s in suspects if s["rank"] == 1 for name in [s["defect"], *s["equivalent"]]])

    def test_the_hardware_can_be_read_back_in_both_formats(self):
        sizes = set()
        for name in "chip.v", "chip.bench":
            self.bist(*SMALL, "--write-hardware", name)
            info = self.report("info", name)
            self.assertEqual(info["netlist"]["warnings"], 0)
            sizes.add((info["inputs"], info["outputs"], info["flip_flops"]))
        self.assertEqual(len(sizes), 1)
        self.assertIn("INPUT(bist_enable)", self.read("chip.bench"))

    def test_bad_input_is_refused_and_writes_nothing(self):
        for args, message in [(["--defect", "nowhere/0"], "nowhere"),
                              (["--defect", "chain7:0:sa0"], "chain"),
                              (["--mask-cell", "nowhere"], "no flip-flop or output is named 'nowhere'"),
                              (["--prpg-width", 4, "--prpg-state", 16], "does not fit"),
                              (["--prpg-state", 0], "--prpg-state"),
                              (["--misr-width", 5, "--misr-polynomial", "x^4+x+1"], "degree 4"),
                              (["--misr-polynomial", "x^65+x+1"], "from 2 to 64"),
                              (["--misr-polynomial", "x^4+x"], "x^4+x"),
                              (["--write-dictionary", "faults.npz"], "an option of sim"),
                              (["--write-equivalents", "classes"], "an option of sim"),
                              (["--start", 0], "an option of sim"),
                              (["--ratio", 10], "needs --write-compacted")]:
            self.assertIn(message, self.refusal("bist", "run", *SMALL, *args, "--write-hardware", "chip.v"))
        self.assertEqual(self.files(), [])

    def test_bist_alone_lists_its_subcommands(self):
        self.assertIn("lfsr, run, diagnose, rollback, monitor", self.refusal("bist"))
        self.assertIn("no subcommand 'rn'", self.refusal("bist", "rn"))
        self.assertIn("bist rollback", self.faultline("bist", "--help").stdout)
