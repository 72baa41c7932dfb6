"""Generated patterns leave no drivers fighting, and still detect all that safe patterns can."""

import itertools
import random

from command import data_lines
from design import DesignTest

X = None
GATES = {
    "AND2XL": lambda a, b: 0 if 0 in (a, b) else X if X in (a, b) else 1,
    "NOR2XL": lambda a, b: 0 if 1 in (a, b) else X if X in (a, b) else 1,
    "XOR2XL": lambda a, b: X if X in (a, b) else a ^ b,
}
INPUTS, STATES = ["a", "b", "c"], ["q0", "q1", "q2", "q3", "q4"]


class RandomDesign:
    """Gates and two buses among scan cells. Scan-enable turns the buses' drivers off."""

    def __init__(self, seed):
        rng = random.Random(seed)
        nets, self.steps = INPUTS + STATES, []
        steady = nets[:]  # those that no bus reaches, which are never X
        for number in range(12):
            name = f"n{number}"
            if number in (4, 8):
                drivers = [(rng.choice(nets), off) for off in rng.sample(steady, rng.randint(2, 3))]
                self.steps.append(("bus", name, drivers))
            else:
                reads = [rng.choice(nets[-3:]), rng.choice(nets)]
                self.steps.append((rng.choice(list(GATES)), name, reads))
                steady += [name] * all(net in steady for net in reads)
            nets.append(name)
        self.next = [rng.choice(steady) for _ in STATES[1:]] + ["n8"]
        self.columns = INPUTS + STATES

    def verilog(self):
        lines = ["wire " + ", ".join([*STATES, *(name for _, name, _ in self.steps)]) + ";",
                 f"BUFXL out (n11, y); BUFXL bus_out (n4, z); BUFXL scan_out ({STATES[-1]}, so);"]
        for kind, name, reads in self.steps:
            if kind == "bus":
                lines += [f"wire {name}_on{i}; NOR2XL {name}_e{i} ({off}, se, {name}_on{i});"
                          f" TBUFXL {name}_t{i} ({data}, {name}_on{i}, {name});" for i, (data, off) in enumerate(reads)]
            else:
                lines.append(f"{kind} {name}_g ({reads[0]}, {reads[1]}, {name});")
        lines += [f"SDFFXL f{q} (.D({d}), .SI({si}), .SE(se), .CK(clk), .Q({q}));"
                  for q, d, si in zip(STATES, self.next, ["si", *STATES])]
        return "input clk, se, si, a, b, c, output y, z, so", "\n".join(lines)

    def settle(self, values):
        """Adds the values of all nets, and tells whether drivers may fight."""
        fights = False
        for kind, name, reads in self.steps:
            if kind != "bus":
                values[name] = GATES[kind](*(values[net] for net in reads))
                continue
            maybe = [values[data] for data, off in reads if values[off] != 1]
            agree = len(set(maybe)) == 1 and X not in maybe
            fights |= len(maybe) > 1 and not agree
            values[name] = maybe[0] if agree and any(values[off] == 0 for _, off in reads) else X
        return fights

    def is_safe(self, stimulus):
        before = {net: X if bit == "X" else int(bit) for net, bit in zip(self.columns, stimulus)}
        if self.settle(before):
            return False
        return not self.settle({**before, **{q: before[d] for q, d in zip(STATES, self.next)}})

    def safe_stimuli(self):
        return list(filter(self.is_safe, map("".join, itertools.product("01", repeat=len(self.columns)))))


class SafetyTest(DesignTest):
    def stimuli(self, name):
        return [fields[0] for fields in data_lines(self.read(name))]

    def with_status(self, name, status):
        return {fields[0] for fields in data_lines(self.read(name)) if status in fields[1:]}


class RandomDesigns(SafetyTest):
    def test_patterns_are_safe_and_detect_what_all_safe_patterns_do(self):
        n_lost = 0
        for seed in range(40):
            model = RandomDesign(seed)
            design, safe = self.design(*model.verilog()), model.safe_stimuli()
            if not safe:
                continue
            options = [[], ["--fill", "0"], ["--fill", "X"], ["--n-detect", 3], ["--min-patterns", 40]][seed % 5]
            with self.subTest(seed=seed):
                done = self.faultline("atpg", *design, *options, "-o", "made", "--write-faults", "ours")
                self.assertEqual(done.stderr, "")
                for stimulus in self.stimuli("made"):
                    for fill in itertools.product(*("01" if bit == "X" else bit for bit in stimulus)):
                        self.assertTrue(model.is_safe(fill), stimulus)
                self.faultline("sim", *design, "--patterns", self.write("safe", "\n".join(safe)),
                               "--write-faults", "all")
                self.assertEqual(self.with_status("ours", "detected"), self.with_status("all", "detected"))
                self.faultline("sim", *design, "--random", 4096, "--write-faults", "any")
                lost = self.with_status("any", "detected") - self.with_status("ours", "detected")
                self.assertLessEqual(lost, self.with_status("ours", "constrained"))
                n_lost += len(lost)
        self.assertGreater(n_lost, 0)

    def test_random_patterns_are_repaired_for_writing_and_given_ones_are_named(self):
        model = RandomDesign(1)
        design = self.design(*model.verilog())
        done = self.faultline("sim", *design, "--random", 600, "--write-patterns", "made")
        self.assertRegex(done.stderr, r"changed \d+ of the random patterns to make them safe")
        self.assertEqual(len(list(filter(model.is_safe, self.stimuli("made")))), 600)
        self.assertIn("a journal's patterns cannot be changed",
                      self.refusal("sim", *design, "--random", 600, "--write-patterns", "made", "--journal", "journal"))

        safe = model.safe_stimuli()
        unsafe = next(bits for bits in map("".join, itertools.product("01", repeat=len(safe[0]))) if bits not in safe)
        given = self.write("given", f"{safe[0]}\n{unsafe}\n")
        done = self.faultline("atpg", *design, "--patterns", given, "-o", "made")
        self.assertIn("kept 1 unsafe pattern unchanged: in pattern 1, drivers may fight on 'n", done.stderr)
        self.assertEqual(self.stimuli("made")[:2], [safe[0], unsafe])


class Buses(SafetyTest):
    def test_streams_keep_the_drivers_that_cells_enable_apart(self):
        """Eight buses, each with two drivers that always disagree. Nine in ten random loads start a fight."""
        cells = [f"SDFFXL f{i} (.D(1'b0), .SI({f'q[{i - 1}]' if i % 4 else f'si[{i // 4}]'}), .SE(se), .CK(clk),"
                 f" .Q(q[{i}])); wire off{i}, on{i}; INVX1 i{i} (q[{i}], off{i}); NOR2XL e{i} (off{i}, se, on{i});"
                 f" TBUFXL t{i} (1'b{i % 2}, on{i}, y[{i // 2}]);" for i in range(16)]
        ends = [f"BUFXL o{i} (q[{4 * i + 3}], so[{i}]);" for i in range(4)]
        design = self.design("input clk, se, input [0:3] si, output [0:3] so, output [0:7] y",
                             "\n".join(["wire [0:15] q;", *cells, *ends]))
        codec = ["--input-channels", 1]
        made = self.report("atpg", *design, *codec, "--min-patterns", 50, "-o", "made")
        self.assertEqual((made["patterns"], made["faults"]["detected"]), (50, made["plain"]["detected"]))
        drawn = self.faultline("sim", *design, *codec, "--random", 100, "--write-patterns", "drawn")
        self.assertRegex(drawn.stderr, r"changed \d\d of the random patterns")
        for name, n_patterns in ("made", 50), ("drawn", 100):
            again = self.faultline("sim", *design, "--patterns", name, "--write-patterns", "again")
            self.assertNotIn("unsafe", again.stderr)
            self.assertRegex(again.stdout, f"Patterns +{n_patterns} ")

    def test_many_buses_share_their_patterns(self):
        body = "\n".join(f"TBUFXL t{i} (d[{i}], e[{i}], y[{i // 4}]);" for i in range(200))
        design = self.design("input [0:199] d, e, output [0:49] y", body)
        self.assertLessEqual(self.report("atpg", *design, "-o", "made")["patterns"], 16)
        for stimulus in self.stimuli("made"):
            for first in range(0, 200, 4):
                self.assertLess(len({stimulus[i] for i in range(first, first + 4) if stimulus[200 + i] == "1"}), 2)

    def test_a_decoder_rules_out_a_fight_even_if_its_input_is_unknown(self):
        body = "wire s, t; RAM r (.Q(s)); INVX1 i (s, t); TBUFXL t0 (a, s, y); TBUFXL t1 (b, t, y); XOR2XL g (a, b, z);"
        design = self.design("input a, b, output y, z", body, "--black-box", "RAM")
        self.assertNotIn("fight", self.faultline("atpg", *design, "-o", "made").stderr)
        self.assertTrue({"01", "10"} & set(self.stimuli("made")))

    def test_a_fight_that_cannot_be_avoided_is_named_and_the_other_bus_is_kept_safe(self):
        body = ("wire n; INVX1 i (a, n); TBUFXL t0 (a, 1'b1, y); TBUFXL t1 (n, 1'b1, y);"
                "TBUFXL t2 (a, b, z); TBUFXL t3 (n, c, z);")
        done = self.faultline("atpg", *self.design("input a, b, c, output y, z", body), "--min-patterns", 30,
                              "-o", "made")
        self.assertIn("drivers may fight on 'y' whatever the pattern", done.stderr)
        self.assertNotIn("11", {stimulus[1:] for stimulus in self.stimuli("made")})

    def test_an_unknown_enable_is_taken_at_its_worst_even_if_no_response_shows_it(self):
        body = ("wire x, on, bus; RAM r (.Q(x), .D(bus)); AND2XL e (x, a, on); TBUFXL t0 (1'b0, on, bus);"
                "TBUFXL t1 (1'b1, b, bus); AND2XL g (a, b, y);")
        design = self.design("input a, b, output y", body, "--black-box", "RAM")
        self.faultline("atpg", *design, "--min-patterns", 20, "-o", "made", "--write-faults", "ours")
        self.assertEqual(set(self.stimuli("made")), {"00", "01", "10"})
        self.assertIn("g/Y/0", self.with_status("ours", "constrained"))
