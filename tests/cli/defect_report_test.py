"""What diagnose says of each defect, of the log's flaws and of its own doubts, as text and as JSON."""

import random
import re

from command import CPU16, CommandTest, data_lines

TEST = CPU16, "--random", 200, "--chains", 4


def suspects_of(die):
    """One that is in both lists counts once."""
    return list({s["defect"]: s for s in die["chain_suspects"] + die["logic_suspects"]}.values())


def blocks_of(text):
    return re.findall(r"^  Defect \d+: .*\n(?:    .*\n)+", text, re.MULTILINE)


class Report(CommandTest):
    def log_of(self, *defects, test=TEST):
        return self.faultline("inject", *test, *(f"--defect={defect}" for defect in defects), "-o", "-").stdout

    def diagnose(self, log, *options, test=TEST):
        """The die in JSON, and the text."""
        job = "diagnose", *test, self.write("die.log", log), *options
        return self.report(*job)["dies"][0], self.faultline(*job).stdout

    def test_each_defect_has_a_block_with_its_own_bits(self):
        die, text = self.diagnose(self.log_of("chain2:17:sa0", "sum_7_co/1"))
        self.assertTrue(die["exact"])
        self.assertRegex(text, r"Explanation +chain2:17:sa0 \+ sum_7_co/1.*\n +Exact +yes")
        self.assertNotRegex(text, "Score|Rank|100.00|  Assumed")
        n_failing = die["failures"]["flush_bits"] + die["failures"]["scan_bits"]
        likely = [group for group in die["groups"] if group["probability"] > 50]
        self.assertEqual(sum(group["failing_bits"] for group in likely), n_failing)
        blocks = {group["model"]: (group, block) for group, block in zip(likely, blocks_of(text), strict=True)}
        for model, kind, callout in [("chain", "a scan path that is stuck at 0", "chain2:17:sa0 +flip-flop r6_11"),
                                     ("stuck-at", "a stuck net or pin", "sum_7_co/1 +or sum_7_gen/0, sum_7_pass/0")]:
            group, block = blocks[model]
            self.assertIn(f"Defect {group['group']}: {kind}, permanent\n", block)
            self.assertRegex(block, rf"Explains +{group['failing_bits']} of {n_failing} failing bits\n")
            self.assertRegex(block, rf"Callout +\S+% +{callout}\n")
        self.assertRegex(blocks["stuck-at"][1], r"Nets +sum_7_co, sum_7_gen, sum_7_pass")

    def test_an_open_that_follows_a_net_has_its_bits_among_other_defects(self):
        test = self.public_circuit("iscas89/s344.bench"), "--random", 64, "--chains", 2
        cut = "ADDVG2VCNVOR1NF+ADDVG2VCNVAD1NF+SMVG3VG1VAD1NF+ADDVG2VCNVAD4NF+OUTPUT"
        log = self.log_of(f"P5->{cut}:open~CNTVG3VD1", "P4->ADDVG1VPVOR1NF+OUTPUT:open1", "ADDVG4VCN:rows=00+01+11",
                          "BMVG5VG1VAD1NF:rows=01+10", "AD0:rows=0", test=test)
        die, _ = self.diagnose(log, test=test)
        self.assertRegex(" ".join(die["explanations"][0]), r"P5->\S+:open~")
        self.assertEqual(die["unexplained_bits"], 0)
        self.assertEqual(sum(group["failing_bits"] for group in die["groups"]), die["failures"]["scan_bits"])

    def test_a_defect_without_bits_of_its_own_says_why(self):
        test = self.public_circuit("iscas89/s1423.bench"), "--random", 64, "--chains", 8, "--channels", 2
        _, text = self.diagnose(self.log_of("chain4:2:sa1", "G654~G226:or", test=test), test=test)
        self.assertRegex(blocks_of(text)[1], r"Explains +0 of \d+ failing bits; it changes what the other defects do")

    def test_an_x_in_the_flush_that_the_explanation_does_not_give_is_not_exact(self):
        log = re.sub(r"^(flush .* 1) 0$", r"\1 X", self.log_of("chain2:17:sa0"), count=1, flags=re.MULTILINE)
        die, _ = self.diagnose(log)
        self.assertEqual((die["unknown_bits"], die["explanations"][0], die["exact"]), (1, ["chain2:17:sa0"], False))

    def test_exact_goes_by_the_seed_that_inject_would_use(self):
        outcomes = set()
        for seed in range(1, 9):
            test = self.write("wire.bench", "INPUT(a)\nOUTPUT(a)\n"), "--random", 200, "--defect-seed", seed
            log = self.log_of("a/0@0.5", test=test)
            die, _ = self.diagnose(log, test=test)
            again = self.log_of(*die["explanations"][0], test=test)
            self.assertEqual(die["exact"], data_lines(again) == data_lines(log), seed)
            outcomes.add(die["exact"])
        self.assertEqual(outcomes, {True, False})

    def test_the_rows_are_the_suspects_by_probability(self):
        die, text = self.diagnose(self.log_of("r3_3_d_if1/0@0.05"))
        rivals = sorted((s for s in suspects_of(die) if s["group"] == 1), key=lambda s: -s["probability"])
        callout, _, runners_up = blocks_of(text)[0].partition("Callout")[2].partition("Runners-up")
        for rows, is_callout in (callout, True), (runners_up, False):
            shown = re.findall(r"([\d.]+)%  (\S+)", rows)
            listed = [s for s in rivals if s["callout"] == is_callout][:12 if is_callout else 5]
            self.assertEqual([name for _, name in shown[:12]], [s["defect"] for s in listed])
            for (percent, _), suspect in zip(shown, listed):
                self.assertAlmostEqual(float(percent), suspect["probability"], delta=0.011)
        self.assertGreater(len(rivals), 1)

    def test_small_probabilities_survive_in_json(self):
        die, text = self.diagnose(self.log_of("r3_3_d_if1/0@0.05"), "--runners-up", 20)
        small = [s["probability"] for s in die["logic_suspects"] if 0 < s["probability"] < 1]
        self.assertTrue(any(probability != round(probability, 6) for probability in small), small)
        self.assertRegex(text, r"<0.01%")

    def test_an_intermittent_defect_says_how_often_it_acts(self):
        for defect, unit in ("chain2:17:sa0@0.3", "shifts"), ("r3_5_d/1@0.3", "patterns"):
            die, text = self.diagnose(self.log_of(defect), "--defect-seed", 2)
            best = max(suspects_of(die), key=lambda s: s["probability"])
            self.assertAlmostEqual(best["activity"], 30, delta=12)
            self.assertAlmostEqual(best["activity"], 100 * float(best["defect"].rpartition("@")[2]))
            self.assertIn(f"acting in about {best['activity']:.0f}% of {unit}\n", text)
            self.assertEqual((die["exact"], die["groups"][0]["intermittent"]), (False, True))
            self.assertRegex(text, r"Exact +no")

    def test_a_bridge_names_its_nets(self):
        die, text = self.diagnose(self.log_of("r3_5~r1_0:and"))
        self.assertCountEqual(die["logic_suspects"][0]["nets"], ["r3_5", "r1_0"])
        self.assertRegex(text, r"Defect 1: a bridge between two nets, permanent(?s:.*)Nets +r\d_\d, r\d_\d\n")

    def test_a_suspect_in_both_lists_has_one_row(self):
        die, text = self.diagnose(self.log_of("chain2:17~sum_7_co:and"))
        self.assertEqual(die["chain_suspects"][0]["defect"], die["logic_suspects"][0]["defect"])
        self.assertEqual(blocks_of(text)[0].count("chain2:17~sum_7_co:and"), 1)

    def test_a_flaw_of_the_log_is_named(self):
        lines = self.log_of("chain2:17:sa0").splitlines(keepends=True)
        strays = [line for line in self.log_of("instr_2/0").splitlines(keepends=True) if line.startswith("scan")]
        # Behind a hold-time violation, overlapped shifts bring a bit of the next load into the last cell.
        last_cell = re.findall(r"scan \d+ chain2 46 .*\n", self.log_of("chain2:0:sa0"))
        early = [self.log_of("chain2:17:hold"), *last_cell]
        sound = {"stops_early": False, "flush_missing": False, "overlapped": False, "stray_bits": 0}
        for log, assumed, words in [
            (lines[:400], {"stops_early": True}, "the log stops early"),
            ([line for line in lines if not line.startswith("flush")], {"flush_missing": True}, "the flush test was"),
            (early, {"overlapped": True}, "the tester overlaps its shifts"),
            (lines + strays[:1], {"stray_bits": 1}, "the log has 1 stray bit,"),
        ]:
            die, text = self.diagnose("".join(log))
            self.assertEqual((die["verdict"], die["exact"], die["assumed"]), ("chain", False, sound | assumed))
            assumption, = re.findall(r"  Assumed +(.*)", text)
            self.assertIn(words, assumption)

    def test_noise_is_unexplained_as_far_as_the_search_went(self):
        draw = random.Random(1)
        bits = {(draw.randrange(200), draw.randrange(4), draw.randrange(47)) for _ in range(40)}
        die, text = self.diagnose("pattern,pin,cell\n" + "".join(f"{p},chain{c},{n}\n" for p, c, n in sorted(bits)))
        self.assertEqual((die["verdict"], die["assumed"]["stray_bits"]), ("unexplained", 0))
        self.assertRegex(text, r"Verdict +unexplained: no defects were found")

    def test_a_defect_that_is_less_likely_than_not_gets_one_line(self):
        rows = "".join(f"{cell},{3 * cell},chain0,{cell}\n" for cell in range(10, 25))
        job = "diagnose", *TEST, self.write("lot.csv", "die,pattern,pin,cell\n" + rows)
        doubts = [[group["probability"] for group in die["groups"] if 1 <= group["probability"] <= 50]
                  for die in self.report(*job)["dies"]]
        shown = re.findall(r"Less likely +([\d.]+)%  a ", self.faultline(*job).stdout)
        self.assertEqual(shown, [f"{groups[0]:.2f}" for groups in doubts if groups])
        self.assertTrue(shown)

    def test_runners_up_can_be_left_out(self):
        log = self.log_of("chain2:17:sa0", "sum_7_co/1")
        for method in ("joint", "partition"):
            for n in (0, 1):
                die, text = self.diagnose(log, "--method", method, "--runners-up", n)
                self.assertEqual(sum(s["rank"] > 1 and not s["callout"] for s in die["chain_suspects"]), n, method)
                self.assertEqual("Runners-up" in text, n > 0 and method == "joint")

    def test_a_model_can_be_left_out(self):
        log = self.log_of("r3_5~r1_0:and")
        self.assertIn("bridge", {s["model"] for s in suspects_of(self.diagnose(log)[0])})
        without = suspects_of(self.diagnose(log, "--without-model", "bridge")[0])
        self.assertNotIn("bridge", {s["model"] for s in without})
        self.assertTrue(any("r3_5" in s["nets"] for s in without if s["callout"]))

        campaign = "campaign", *TEST, "--cases", 3, "--chain-defect", "none", "--logic-defect", "bridge"
        rates = [self.report(*campaign, *option)["methods"]["joint"]["logic_hit_rate"]
                 for option in ((), ("--without-model", "bridge"))]
        self.assertGreater(*rates)
        for job in ("diagnose", *TEST, "die.log"), campaign:
            self.assertIn("one of chain, stuck-at", self.refusal(*job, "--without-model", "short"))
            self.assertIn("needs --method joint", self.refusal(*job, "--without-model=open", "--method=partition"))
