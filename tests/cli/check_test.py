"""faultline check: what it reports, what each violation costs, and that its remedies work."""

import random

from command import TINY
from design import DesignTest

SCAN_PORTS = "input clk, se, si, a, b, output so, y"
TWO_CELLS = "SDFFXL p (a, si, se, clk, p0, pn); SDFFXL q (bus, p0, se, clk, so, qn); BUFXL o (bus, y);\n"


class Check(DesignTest):
    def violations(self, design, status=0):
        """Each as its rule, its blame and its cells."""
        found = self.report("check", *design, status=status)["violations"]
        return [(v["rule"], v["blame"], sorted(v["cells"])) for v in found]

    def missed(self, design):
        faults = self.report("atpg", *design, "-o", "p")["faults"]
        return faults["total"] - faults["detected"]


class Reports(Check):
    def test_a_clean_netlist(self):
        self.assertRegex(self.faultline("check", TINY).stdout, r"Violations +none\n$")
        self.assertEqual(self.violations([TINY]), [])

    def sources_of_x(self):
        return self.design("input a, b, output v, w, x, y, z", """AND2XL open (.A(a), .Y(v));
            OR2XL r (a, nothing, w), s (b, nothing, x); RAM ram (.A(b), .Q(y));
            NAND2XL ring (a, z, z);""", "--black-box", "RAM")

    def test_one_run_lists_every_rule_by_root_cause(self):
        self.assertEqual(self.violations(self.sources_of_x()),
                         [("open-pin", "open/B", ["open"]), ("undriven-net", "nothing", ["r", "s"]),
                          ("loop", "z", ["ring"]), ("black-box", "ram", ["ram"])])

    def test_text_and_json_agree(self):
        design = self.sources_of_x()
        done, report = self.faultline("check", *design), self.report("check", *design)
        self.assertEqual((done.stderr, report["errors"], report["warnings"], report["notes"]), ("", 0, 3, 1))
        text = " ".join(done.stdout.split())
        self.assertIn(f"0 errors, 3 warnings, 1 note Faults lost {report['faults']['lost']} of ", text)
        for v in report["violations"]:
            self.assertIn(f"[{v['rule']}, 1 {v['severity']}] {v['blame']}, at m.v:{v['line']} Why {v['message']} Cells "
                          f"{', '.join(v['cells'])} Costs {v['faults_lost']} faults Remedy {v['remedy']}", text)

    def test_other_commands_warn_and_point_to_it(self):
        lines = self.faultline("info", *self.sources_of_x()).stderr.splitlines()
        self.assertEqual([line.split()[1] for line in lines], ["warning:"] * 3 + ["note:"])
        self.assertIn("faultline check", lines[-1])

    def test_a_constant_x_counts_if_it_is_read(self):
        design = self.design("input a, output y", "assign u = 1'bx, unused = 1'bx; AND2XL g (a, u, y);")
        self.assertEqual(self.violations(design), [("x-constant", "u", ["g"])])

    def test_late_captures_are_blamed_on_their_source(self):
        design = self.design("input c, a, output y, z", "DFFXL early (a, c, q), p (q, ~c, y), r (q ^ a, ~c, z);")
        self.assertEqual(self.violations(design), [("late-edge", "early", ["p", "r"])])

    def test_bad_input_is_no_violation(self):
        self.assertIn("driven twice", self.refusal("check", *self.design("input a, output y", "buf (y, a), (y, a);")))


class Costs(Check):
    def bench(self, inputs, outputs, gates):
        lines = [f"INPUT({net})" for net in inputs] + [f"OUTPUT({net})" for net in outputs] + gates
        return [self.write("m.bench", "\n".join(lines))]

    def random_gates(self, rng, nets, n_gates, fans_out):
        """Leaves in `nets` those that may be outputs."""
        gates = []
        for i in range(n_gates):
            inputs = rng.sample(nets, rng.choice([2, 2, 3]))
            gates.append(f"n{i} = {rng.choice(['AND', 'NAND', 'OR', 'NOR', 'XOR'])}({', '.join(inputs)})")
            nets[:] = [net for net in nets if fans_out or net not in inputs] + [f"n{i}"]
        return gates

    def test_in_trees_each_cost_is_what_atpg_misses_with_the_others_mended(self):
        inputs, undriven = [f"i{k}" for k in range(200)], [f"x{k}" for k in range(70)]
        nets = inputs + undriven
        gates = self.random_gates(random.Random(1), nets, 170, fans_out=False)
        design = self.bench(inputs, nets, gates)
        report = self.report("check", *design)
        self.assertEqual((len(report["violations"]), report["faults"]["lost"]), (70, self.missed(design)))
        for v in report["violations"][::3]:
            mended = self.bench(inputs + [net for net in undriven if net != v["blame"]], nets, gates)
            self.assertEqual(v["faults_lost"], self.missed(mended), v["blame"])

    def test_with_reconvergence_no_detected_fault_is_called_lost(self):
        n_lost = 0
        for seed in range(25):
            nets = ["a", "b", "c", "d", "x0", "x1"]
            gates = self.random_gates(random.Random(seed), nets, 14, fans_out=True)
            design = self.bench("abcd", nets[-6:], gates)
            lost = self.report("check", *design)["faults"]["lost"]
            self.assertLessEqual(lost, self.missed(design), f"seed {seed}")
            n_lost += lost
        self.assertGreater(n_lost, 500)

    def test_a_black_box_costs_what_it_reads_and_what_it_drives(self):
        design = self.design("input a, b, c, output y", "and (n, a, b); RAM r (n, q); xor (y, q, c);",
                             "--black-box", "*")
        self.assertEqual((self.report("check", *design)["violations"][0]["faults_lost"], self.missed(design)), (12, 12))

    def test_a_flip_flop_in_no_chain_costs_its_logic(self):
        design = self.design(SCAN_PORTS, "SDFFXL s (a, si, se, clk, so, sn); DFFXL r (n, clk, y); INVX1 u (b, n);")
        v, = self.report("check", *design)["violations"]
        self.assertEqual((v["rule"], v["cells"], v["faults_lost"]), ("no-chain", ["r"], 6))


class Chains(Check):
    PORTS = "input clk, clk2, rn, se, si, si2, a, output so"

    def chain(self, *cells, more="", out="so", ports=PORTS):
        """Scan cells r0, r1 and so on from si, each with the pins that it has other than the usual ones."""
        body = [more]
        for i, pins in enumerate(cells):
            source = f"q{i - 1}" if i else "si"
            pins = {"D": "a", "SI": source, "SE": "se", "CK": "clk", "RN": "rn", "Q": f"q{i}", **pins}
            body.append(f"SDFFRXL r{i} ({', '.join(f'.{pin}({net})' for pin, net in pins.items())});")
        return self.design(ports, "\n".join([*body, f"assign {out} = q{len(cells) - 1};"]))

    def test_every_break_is_found_at_its_root_cause(self):
        design = self.chain({}, {"RN": "inner"}, {"RN": ""}, {}, {"CK": "divided"}, {}, {"RN": "inner"},
                            more="BUFXL u (q0, inner), v (q3, divided);")
        self.assertEqual(self.violations(design, status=1),
                         [("broken-chain", "r0", ["r1", "r6"]), ("broken-chain", "r3", ["r4"]),
                          ("broken-chain", "r2/RN", ["r2"]), ("open-pin", "r2/RN", ["r2"])])

    def test_each_kind_of_break_names_its_cause(self):
        for pins, more, blame in (({"RN": ""}, "", "r1/RN"), ({"SI": ""}, "", "r1/SI"), ({"SE": ""}, "", "r1/SE"),
                                  ({"SI": "cut"}, "", "cut"), ({"CK": "c"}, "BUFXL u (q0, c);", "r0"),
                                  ({"SI": "n"}, "XOR2XL u (q0, a, n);", "n"),
                                  ({"CK": "low"}, "assign low = 0;", "low")):
            design = self.chain({}, pins, {}, more=more)
            self.assertEqual(self.violations(design, status=1)[0], ("broken-chain", blame, ["r1"]))
            self.assertRegex(self.refusal("info", *design), f"m.v:4:.*error: .*'r1'.*'{blame}'.*faultline check")

    def test_both_sides_of_a_gap_are_named(self):
        self.assertEqual(self.violations(self.chain({}, {}, {}, {"SI": "cut"}, {}), status=1),
                         [("broken-chain", "cut", ["r3"]), ("undriven-net", "cut", ["r3"]),
                          ("partial-chain", "r2", ["r2"])])

    def test_a_reset_that_is_tied_on_is_blamed_from_the_next_cell(self):
        design = self.chain({}, {"RN": "low"}, {}, more="assign low = 0;")
        self.assertEqual(self.violations(design, status=1)[0], ("broken-chain", "low", ["r2"]))

    def test_the_error_of_another_command_keeps_its_warnings(self):
        self.assertRegex(self.refusal("atpg", *self.chain({}, {"RN": "", "D": "nothing"}), "-o", "p"),
                         "warning: pin 'r1/RN' is not connected.*\n.*warning: net 'nothing'.*\n.*error: ")

    def test_a_broken_chain_hides_no_other_violation(self):
        design = self.chain({}, {"RN": ""}, {"CK": "clk2"}, {"CK": "clk2", "D": "clk"}, more="DFFXL plain (a, clk, q);")
        self.assertEqual([(rule, cells) for rule, _, cells in self.violations(design, status=1)],
                         [("broken-chain", ["r1"]), ("lock-up", ["r1", "r2"]), ("open-pin", ["r1"]),
                          ("no-chain", ["plain"]), ("clock-as-data", ["r3"])])

    def test_a_break_costs_its_whole_chain(self):
        whole = "SDFFXL other (a, si2, se, clk, so, unused); AND2XL u (q0, q2, y);"
        design = self.chain({}, {"CK": "q0"}, {}, more=whole, out="shown", ports=self.PORTS + ", shown, y")
        v, = self.report("check", *design, status=1)["violations"]
        self.assertEqual((v["rule"], v["blame"]), ("broken-chain", "r0"))
        self.assertGreater(v["faults_lost"], 30)
        self.assertLessEqual(v["faults_lost"], self.missed(design))

    def test_remedies_work(self):
        """Each design breaks one rule, and its twin follows the remedy."""
        ports = self.PORTS + ", input test_mode"
        for rule, status, cells, more, mended in (
                ("broken-chain", 1, [{}, {"RN": "n"}], "assign n = q0;", "assign n = test_mode ? rn : q0;"),
                ("broken-chain", 1, [{}, {"CK": "n"}], "assign n = q0;", "assign n = test_mode ? clk : q0;"),
                ("lock-up", 1, [{}, {"CK": "clk2", "SI": "n"}], "assign n = q0;", "LATCHNXL l (q0, clk, n);"),
                ("uncontrolled-reset", 0, [{}, {"RN": "n"}], "assign n = q0 | se;",
                 "assign n = test_mode ? rn : q0 | se;"),
                ("clock-glitch", 0, [{}, {"CK": "n"}], "assign n = clk & (q0 | se);", "CLKGATEXL g (clk, q0, se, n);"),
                ("clock-as-data", 0, [{"D": "n"}], "assign n = clk;", "assign n = clk & !test_mode;"),
                ("closed-latch", 0, [{"D": "n"}], "LATCHXL l (a, q0, n);", "LATCHXL l (a, q0 | test_mode, n);"),
                ("loop", 0, [{"D": "n"}], "assign n = a ^ n;", "assign n = a ^ (n & !test_mode);")):
            with self.subTest(rule):
                self.assertEqual([v[0] for v in self.violations(self.chain(*cells, more=more), status)], [rule])
                design = self.chain(*cells, more=mended, ports=ports)
                self.assertEqual(self.violations([*design, "--constrain", "test_mode=1"]), [])

    def test_scan_that_another_tool_put_across_clocks(self):
        design = [self.public_circuit("chips/openroad/clock_mix.v"), "--lib",
                  self.public_circuit("liberty/sky130hd_tt.lib.gz")]
        found = self.violations(design, status=1)
        resets = {f"ff{i}_clk{2 - i % 2}_falling/RESET_B" for i in range(1, 11)}
        for rule in "broken-chain", "open-pin":
            self.assertEqual({blame for name, blame, _ in found if name == rule}, resets)
        self.assertEqual(found[20:], [("edge-crossing", "ff10_clk2_rising", ["ff10_clk2_rising", "ff7_clk1_falling"])])


class Buses(Check):
    def bus(self, enables):
        return self.design(SCAN_PORTS, TWO_CELLS + f"TBUFXL s (a, e0, bus), t (b, e1, bus); assign {enables};")

    def test_a_fight_in_a_shift_is_an_error_that_the_remedy_mends(self):
        fights, floats = ("contention", "bus", ["s", "t"]), ("floating-bus", "bus", ["s", "t"])
        self.assertEqual(self.violations(self.bus("e0 = p0, e1 = so"), status=1),
                         [("shift-contention", "bus", ["s", "t"]), fights, floats])
        self.assertEqual(self.violations(self.bus("e0 = p0, e1 = so & ~se")), [fights, floats])
        self.assertEqual(self.violations(self.bus("e0 = p0 ^ so, e1 = p0 ~^ so")), [])

    def test_a_pull_or_the_tester_keeps_a_bus_from_floating(self):
        for ports, more in ("", "pullup (bus);"), (", inout bus", ""):
            design = self.design("input a, b, output y" + ports, f"TBUFXL t (a, b, bus); BUFXL o (bus, y); {more}")
            self.assertEqual(self.violations(design), [])

    def test_random_enables_against_all_their_values(self):
        seen = set()
        for seed in range(30):
            rng = random.Random(seed)
            tables = [rng.sample(range(8), rng.randint(1, 5)) for _ in range(2)]
            tables.append([row for row in range(8) if row not in tables[0] + tables[1]] or [0])
            if seed % 2:
                tables[2] = tables[2][1:] or tables[2]
            enables = [" | ".join(f"(s == {row})" for row in rows) for rows in tables]
            body = "BUFXL o (bus, y);" + "".join(f"TBUFXL t{i} (d[{i}], {e}, bus);" for i, e in enumerate(enables))
            n_on = {sum(row in rows for rows in tables) for row in range(8)}
            expected = ["contention"] * (max(n_on) > 1) + ["floating-bus"] * (0 in n_on)
            found = self.violations(self.design("input [2:0] s, d, output y", body))
            self.assertEqual([rule for rule, *_ in found], expected, f"seed {seed}")
            seen.add(tuple(expected))
        self.assertEqual(len(seen), 4)
