"""faultline bist rollback: the simulation beside the model, and the data for the paper's figures and tables."""

import math

from command import CPU16, TINY, CommandTest

Z_99 = 2.576
P951K = ("--chain-length", 1122)
CPU = (CPU16, "--chains", 8)
# Each flip of the one net, and of either wrapper cell before it is used, reaches the MISR.
WIRE = "INPUT(a)\nOUTPUT(a)\n"


def plan(patterns=200, sessions=10, runs=2, rate=10, mhz=20):
    return ("--pattern-count", patterns, "--sessions", sessions, "--max-runs", runs, "--transients-per-ms", rate,
            "--mhz", mhz)


class RollbackTest(CommandTest):
    def rollback(self, *args):
        return self.report("bist", "rollback", *args)

    def assert_within(self, value, interval):
        self.assertTrue(interval[0] <= value <= interval[1], f"{value} is outside {interval}")

    def assert_agrees_with_the_model(self, report):
        self.assertEqual(report["simulated"]["trials"], 10000)
        self.assert_within(report["model"]["ms"], report["simulated"]["ms_interval"])
        self.assert_within(report["model"]["yield"], report["simulated"]["yield_interval"])


class Model(RollbackTest):
    def p951k(self, rate, sessions, *args):
        return self.rollback(*P951K, *plan(10000, sessions, rate=rate), *args)

    def test_the_worked_values_need_no_netlist(self):
        for rate, sessions, ms, percent in (0.01, 10, 378.5, 12.99), (0.01, 100, 513.0, 74.19), (1e-3, 1, 802.8, 81.54):
            report = self.p951k(rate, sessions)
            self.assertEqual((round(report["model"]["ms"], 1), round(report["model"]["yield"], 2)), (ms, percent))
            self.assertNotIn("simulated", report)

    def test_the_worked_values_rest_on_chains_of_1122_cells_and_not_1277(self):
        report = self.rollback("--chain-length", 1277, *plan(10000, 100, rate=0.01))
        self.assertEqual(report["model"]["run_ms"], 6.39)
        self.assertEqual(round(report["model"]["yield"], 1), 68.1)

    def test_figures_7_and_8_have_the_shapes_that_the_paper_describes(self):
        curves = {rate: [self.p951k(rate, n)["model"] for n in (1, 10, 20, 100)] for rate in (1e-5, 1e-3, 1e-2, 1e-1)}
        for point in curves[1e-5] + curves[1e-3][2:]:
            self.assertAlmostEqual(point["ms"] / 561.5, 1, delta=0.025)
            self.assertGreater(point["yield"], 98)
        self.assertLess(curves[1e-2][1]["ms"], curves[1e-2][3]["ms"])
        self.assertLess(curves[1e-2][3]["ms"], curves[1e-5][3]["ms"])
        self.assertLess(curves[1e-1][3]["yield"], 0.01)
        for curve in curves.values():
            yields = [point["yield"] for point in curve]
            self.assertEqual(yields, sorted(yields))

    def test_the_recommended_plan_gives_the_yield_that_it_promises(self):
        advice = self.p951k(0.01, 1, "--target-yield", 90)["recommended"]
        self.assertTrue(advice["reached"])
        again = self.p951k(0.01, advice["sessions"], "--parity-window", advice["parity_window"])
        self.assertEqual((again["model"], again["storage"]), (advice["model"], advice["storage"]))
        self.assertGreaterEqual(again["model"]["window_yield"], 90)

    def test_the_text_says_when_no_plan_reaches_the_yield(self):
        text = self.faultline("bist", "rollback", *P951K, *plan(10000, 10, rate=1)).stdout
        self.assertRegex(text, r"Nearest +10000 sessions of 1 pattern,")
        self.assertIn("higher --max-runs", text)


class Simulation(RollbackTest):
    def test_time_and_yield_agree_with_the_equations_when_every_transient_reaches_the_misr(self):
        for site, sessions, runs, rate in ("net", 10, 2, 10), ("cell", 4, 3, 10), ("any", 1, 1, 2):
            with self.subTest(site):
                self.assert_agrees_with_the_model(self.rollback(
                    *CPU, *plan(sessions=sessions, runs=runs, rate=rate), "--reaching-only", "--transient-site", site))

    def test_they_agree_with_no_second_draws_in_a_circuit_that_hides_nothing(self):
        report = self.rollback(self.write("wire.bench", WIRE), *plan(rate=100), "--transient-site", "net")
        self.assertEqual(report["masking"]["reach_rate"], 100)
        self.assert_agrees_with_the_model(report)

    def test_transients_that_the_logic_hides_cost_nothing(self):
        report = self.rollback(*CPU, *plan())
        thinned = self.rollback("--chain-length", report["stumps"]["shifts"],
                                *plan(rate=10 * report["masking"]["reach_rate"] / 100))
        self.assertGreater(report["simulated"]["yield"], report["model"]["yield"] + 20)
        self.assertAlmostEqual(report["simulated"]["yield"], thinned["model"]["yield"], delta=1.5)

    def test_a_masked_error_costs_the_chip(self):
        report = self.rollback(*CPU, *plan(2000, 4, runs=4, rate=0.5), "--parity-window", 2, "--reaching-only")
        self.assert_within(report["model"]["window_yield"], report["simulated"]["yield_interval"])
        self.assertGreater(report["simulated"]["stranded"], 1500)

    def test_the_masked_share_and_the_aliasing_runs_halve_with_each_bit(self):
        """Tables 2 to 4. A single wrong bit can be at 24,000 distances from the window, so the hardware's own share
        strays from 2^-L as a second sample would; neighbouring distances are masked together."""
        masking = self.rollback(*CPU, *plan(10000, rate=0), "--transient-site", "cell")["masking"]
        self.assertEqual([window["length"] for window in masking["windows"]], list(range(1, 9)))
        for window, run in zip(masking["windows"], masking["aliasing_runs"]):
            share = 2 ** -window["length"]
            margin = Z_99 * math.sqrt(share * (1 - share) * (1 / 10000 + 3 / 24000))
            self.assertAlmostEqual(window["masked_rate"] / 100, share, delta=margin)
            self.assertAlmostEqual(run["rate"] / 100 / share, 1, delta=0.1)
            self.assertEqual(sum(window["latency"]) + window["never"], 10000)
            self.assertEqual(sum(window["latency"][1:]), window["late"])
        for late in range(5):
            self.assertAlmostEqual(masking["windows"][0]["latency"][late] / 10000, 2 ** -(late + 1), delta=0.02)

    def test_the_text_has_the_latencies_of_the_json(self):
        job = "bist", "rollback", *CPU, *plan(), "--trials", 200
        rows = [line.split() for line in self.faultline(*job).stdout.partition("Never\n")[2].splitlines()[:8]]
        self.assertEqual([[int(word) for word in (row[0], *row[4:])] for row in rows],
                         [[w["length"], *w["latency"][:4], sum(w["latency"][4:]), w["never"]]
                          for w in self.report(*job)["masking"]["windows"]])

    def test_a_trinomial_masks_the_share_that_a_count_over_its_sequence_gives(self):
        error, parities = 1, ""
        for _ in range(5000):
            parities += str(bin(error).count("1") % 2)
            error = error << 1 ^ (0x80000009 if error >> 30 else 0)
        report = self.rollback(self.write("wire.bench", WIRE), *plan(10000, 2, rate=0), "--transient-site", "net",
                               "--misr-polynomial", "31,3,0")
        for window in report["masking"]["windows"]:
            share = sum(parities.startswith("0" * window["length"], i) for i in range(5000)) / 5000
            self.assertAlmostEqual(window["masked_rate"] / 100, share, delta=Z_99 * math.sqrt(share / 10000))
        self.assertGreater(share, 4 * 2 ** -8)

    def test_no_rollback_saves_a_chip_with_a_defect(self):
        wire = self.write("wire.bench", WIRE)
        simulated = self.rollback(wire, *plan(runs=3), "--defect", "a/0", "--trials", 500)["simulated"]
        self.assertEqual([simulated[key] for key in ("yield", "reject_session", "rollbacks")], [0, 0, 2 * 500])

    def test_the_last_session_is_filled_up(self):
        report = self.rollback(*CPU, *plan(101, rate=0), "--trials", 2)
        self.assertEqual((report["patterns"], report["session_patterns"]), (110, 11))
        self.assertEqual(report["simulated"]["ms"], (110 * 25 + 24) / 20000)

    def test_results_depend_on_the_seed_and_not_on_threads_or_kernel(self):
        def results(*args):
            report = self.rollback(*CPU, *plan(), "--trials", 700, "--parity-window", 3, *args)
            return report["simulated"], report["masking"]
        usual = results("--threads", 1)
        self.assertEqual(usual, results("--threads", 3, "--kernel", "portable"))
        self.assertNotEqual(usual, results("--defect-seed", 2))


class Refusals(RollbackTest):
    def test_each_has_its_cause(self):
        wire = self.write("wire.bench", WIRE)
        for args, cause in [
            (plan(), "needs a NETLIST file or --chain-length"),
            ((TINY, *P951K, *plan()), "not both"),
            ((*P951K, *plan(), "--chains", 2), "--chains needs a NETLIST"),
            ((*P951K, *plan(), "--defect", "a/0"), "--defect needs a NETLIST"),
            ((*P951K, *plan(5, 6)), "cannot cut 5 patterns into 6 sessions"),
            ((*CPU, *plan(5, 6)), "cannot cut 5 patterns into 6 sessions"),
            ((*P951K, *plan(mhz=0)), "the clock must be"),
            ((*P951K, *plan(), "--parity-window", 33), "it can have 32"),
            ((*P951K, *plan(), "--target-yield", 101), "from 0 to 100"),
            ((*CPU, *plan(rate=1e9)), "use more sessions or a lower rate"),
            ((wire, *plan(), "--defect", "b/0"), "'b'"),
            ((wire, *plan(), "--mask", "a"), "hardly any transient reaches the MISR"),
        ]:
            with self.subTest(cause):
                self.assertIn(cause, self.refusal("bist", "rollback", *args))

    def test_an_x_is_traced_to_its_source_and_an_output_can_be_masked(self):
        netlist = self.write("x.bench", "INPUT(a)\nOUTPUT(y)\nOUTPUT(z)\ny = NOT(a)\nn = NOT(u)\nz = AND(a, n)\n")
        command = ("bist", "rollback", netlist, *plan(rate=0), "--trials", 10)
        self.assertIn("an X from net 'u' reaches the MISR through 'z'", self.refusal(*command))
        self.assertEqual(self.report(*command, "--mask", "z")["simulated"]["yield"], 100)
