"""faultline atpg with a codec: its reports, its files, and its other options."""

from command import CPU16, TINY, CommandTest, data_lines

CODEC = ["--chains", 16, "--input-channels", 1]


def wide_gate(n_cells, width):
    """An output that ANDs the first cells, which are far more than a stream of one channel can set."""
    cells = [f"q{i} = DFF(a)" for i in range(n_cells)]
    return "\n".join(["INPUT(a)", "OUTPUT(y)", *cells, f"y = AND({', '.join(f'q{i}' for i in range(width))})", ""])


class CompressedTest(CommandTest):
    def atpg(self, netlist, *args):
        return self.report("atpg", netlist, "--effort", 1, "-o", "out.pat", "--write-faults", "out.faults", *args)

    def with_status(self, status, name="out.faults"):
        return {fields[0] for fields in data_lines(self.read(name)) if fields[1] == status}


class Costs(CompressedTest):
    def test_bits_and_cycles_by_hand(self):
        """One input, one output and 32 cells. The ring has 32 stages, so 2 channels fill it in 16 shifts."""
        netlist = self.write("wide.bench", wide_gate(32, 4))
        for scan, n_load_bits, n_flushes, n_shifts in (([], 64, 0, None), (["--chains", 4], 64, 1, 8),
                                                       (["--chains", 4, "--channels", 2], 32 + 16, 2, 8),
                                                       (["--chains", 8, "--input-channels", 2], 40 + 8, 4, 20 + 1)):
            with self.subTest(scan):
                report = self.atpg(netlist, *scan)
                n = report["patterns"]
                self.assertEqual(report["flush_bits"], n_flushes * n_load_bits)
                self.assertEqual(report["tester_bits"], n * (2 + n_load_bits) + report["flush_bits"])
                self.assertEqual(report.get("tester_cycles"), n_shifts and (n + n_flushes + 1) * n_shifts + n)

    def test_the_figures_for_plain_scan_are_those_of_a_plain_run(self):
        plain, compressed = self.atpg(CPU16, "--chains", 1), self.atpg(CPU16, *CODEC)
        for key in "patterns", "tester_bits", "tester_cycles", "test_coverage":
            self.assertEqual(compressed["plain"][key], plain[key])
        self.assertEqual(compressed["test_coverage"], 100)
        self.assertLess(compressed["tester_cycles"], plain["tester_cycles"] / 2)
        self.assertNotIn("plain", plain)

    def test_plain_scan_gets_the_same_pins(self):
        netlist = self.write("wide.bench", wide_gate(32, 4))
        for scan, n_chains in ((["--input-channels", 1, "--channels", 7], 4), (["--channels", 2], 5),
                               (["--input-channels", 2, "--channels", 1], 2)):
            compared = self.atpg(netlist, "--chains", 8, *scan)["plain"]
            plain = self.atpg(netlist, "--chains", n_chains)
            self.assertEqual((compared["chains"], compared["tester_cycles"]), (n_chains, plain["tester_cycles"]))

    def test_a_codec_that_saves_nothing_is_pointed_out(self):
        netlist = self.write("wide.bench", wide_gate(32, 4))
        done = self.faultline("atpg", netlist, "--chains", 32, "--input-channels", 1, "-o", "out.pat")
        self.assertIn("costs more than plain scan", done.stderr)

    def test_a_top_up_takes_the_cycles_of_its_vectors(self):
        """The bypass joins 15 chains into one of 7 and one of 8."""
        design = self.write("wide.bench", wide_gate(300, 200)), "--chains", 15, "--input-channels", 2
        report = self.atpg(*design, "--faults", self.write("one", "y/0\n"), "--top-up", "rest.pat")
        self.faultline("sim", *design, "--bypass", "--patterns", "rest.pat", "--write-patterns", "rest.vectors")
        self.assertEqual(report["top_up"]["tester_cycles"], len(data_lines(self.read("rest.vectors"))))


class NotEncodable(CompressedTest):
    def test_they_count_as_missed_and_the_top_up_detects_them(self):
        netlist = self.write("wide.bench", wide_gate(128, 120))
        report = self.atpg(netlist, *CODEC, "--top-up", "rest.pat")
        lost = self.with_status("not-encodable")
        self.assertIn("y/0", lost)
        self.assertEqual(report["faults"]["not_encodable"], len(lost))
        self.assertLess(report["test_coverage"], 100)
        self.assertEqual(report["top_up"]["test_coverage"], 100)
        self.assertEqual(report["top_up"]["patterns"], len(data_lines(self.read("rest.pat"))))
        self.report("sim", netlist, "--patterns", "rest.pat", "--write-faults", "rest.faults")
        self.assertLessEqual(lost, self.with_status("detected", "rest.faults"))

    def test_an_empty_top_up_is_pointed_out(self):
        done = self.faultline("atpg", TINY, "--chains", 2, "--input-channels", 1, "-o", "out.pat", "--top-up", "rest")
        self.assertIn("--top-up wrote no patterns", done.stderr)
        self.assertFalse(data_lines(self.read("rest")))

    def test_lists_keep_the_status_and_the_text_names_it(self):
        netlist = self.write("wide.bench", wide_gate(128, 120))
        for form in "plain", "tessent":
            done = self.faultline("atpg", netlist, *CODEC, "-o", "out.pat", "--write-faults", "list",
                                  "--fault-format", form)
            self.report("sim", netlist, "--patterns", "out.pat", "--faults", "list", "--write-faults", "again")
            self.assertRegex(done.stdout, rf"not encodable +{len(self.with_status('not-encodable', 'again'))} ")
        self.assertIn("--top-up FILE", done.stderr)


class OtherOptions(CompressedTest):
    def test_given_patterns_bring_their_codec_and_come_first(self):
        first = self.atpg(CPU16, *CODEC, "--no-plain-run", "--max-patterns", 10)
        self.assertEqual((first["patterns"], first["faults"]["not_encodable"]), (10, 0))
        given = self.write("given.pat", self.read("out.pat"))
        self.assertEqual(self.atpg(CPU16, "--patterns", given, "--no-plain-run")["test_coverage"], 100)
        self.assertTrue(self.read("out.pat").startswith(self.read("given.pat")))
        self.assertIn("leave out the scan options", self.refusal("atpg", CPU16, "--patterns", given, "--chains", 8,
                                                                 "-o", "other.pat"))

    def test_a_load_may_come_again_under_other_masks(self):
        """Both cells capture y, whose faults cancel in the compactor unless a chain is masked."""
        netlist = self.write("twins.bench", "INPUT(a)\nOUTPUT(z)\nz = AND(p, q)\ny = NAND(a, p, q)\n"
                                            "p = DFF(y)\nq = DFF(y)\n")
        for seed in range(8):
            report = self.atpg(netlist, "--chains", 2, "--input-channels", 1, "--n-detect", 9, "--seed", seed)
            self.assertEqual(report["test_coverage"], 100)

    def test_the_run_for_plain_scan_does_not_read_the_fault_list_again(self):
        report = self.report("atpg", TINY, "--chains", 2, "--input-channels", 1, "--faults", "-", "-o", "out.pat",
                             input="n4/0\nn4/1\n")
        self.assertEqual((report["faults"]["detected"], report["plain"]["detected"]), (2, 2))

    def test_transition_faults_lose_nothing_and_sim_agrees(self):
        for launch in "capture", "shift":
            model = ["--fault-model", "transition", "--launch", launch]
            report = self.atpg(CPU16, *CODEC, *model)
            graded = self.report("sim", CPU16, *model, "--patterns", "out.pat")
            self.assertEqual(graded["faults"]["detected"], report["faults"]["detected"])
            self.assertAlmostEqual(report["test_coverage"], report["plain"]["test_coverage"], delta=0.1)

    def test_refusals(self):
        self.faultline("atpg", TINY, "-o", "plain.pat")
        codec = ["--chains", 2, "--input-channels", 1]
        for options, reason in (([*codec, "--fill", 0], "a decompressor fills"),
                                (["--chains", 2, "--channels", 1, "--fill", "X"], "only a random fill"),
                                ([*codec, "--patterns", "plain.pat"], "a decompressor takes streams"),
                                ([*codec, "--top-up", "rest.stil"], "writes plain patterns"),
                                (["--top-up", "rest.pat"], "needs --input-channels"),
                                (["--input-channels", 1], "--chains")):
            self.assertIn(reason, self.refusal("atpg", TINY, "-o", "out.pat", *options))
        self.assertEqual(self.files(), ["plain.pat"])
