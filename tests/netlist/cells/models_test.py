"""Verilog models, written as vendors write them, give what the same cell gives from Liberty."""

import re

from design import DesignTest

PRIMITIVES = """
primitive flop (output reg q, input d, ck, clear, set);  // the clear wins
  table
    0 r 0 0 : ? : 0;  1 r 0 0 : ? : 1;  ? f ? ? : ? : -;  * ? ? ? : ? : -;
    ? ? 1 ? : ? : 0;  ? ? 0 1 : ? : 1;  ? ? f 0 : ? : -;  ? ? 0 f : ? : -;
  endtable
endprimitive
primitive guarded_flop (output reg q, input d, ck, doubt);
  table
    0 r ? : ? : 0;  1 r ? : ? : 1;  ? f ? : ? : -;  * ? ? : ? : -;  ? ? * : ? : -;  1 (x1) 0 : ? : 1;
  endtable
endprimitive
primitive watch (output reg q, input ck);
  table (0x) : ? : 0;  (1x) : ? : 1; endtable
endprimitive
primitive alarm (q, ck);
  output q; reg q; input ck;
  initial q = 1'b0;
  table (bx) : ? : x;  (?0) : ? : -;  (?1) : ? : -; endtable
endprimitive
primitive plain (output reg q, input d, g);
  table 0 1 : ? : 0;  1 1 : ? : 1;  ? 0 : ? : -; endtable
endprimitive
primitive low_reset (output reg q, input d, gn, rn);
  table ? ? 0 : ? : 0;  0 0 1 : ? : 0;  1 0 1 : ? : 1;  ? 1 1 : ? : -; endtable
endprimitive
primitive low_set_reset (output reg q, input d, gn, rn, sn);  // no row has both on
  table ? ? 0 1 : ? : 0;  ? ? 1 0 : ? : 1;  0 0 1 1 : ? : 0;  1 0 1 1 : ? : 1;  ? 1 1 1 : ? : -; endtable
endprimitive
"""
MODEL = """module C (input K, D, RN, SN, output Q, QN);
  not (dn, D); not (kn, K); not (r, RN); not (s, SN);
  %s
endmodule
"""
LIBERTY = """library (l) { cell (C) { %s
  pin (K, D, RN, SN) { direction : input; }
  pin (Q) { direction : output; function : "S"; } pin (QN) { direction : output; function : "T"; } } }
"""
TOP = """module m (input k, d, rn, sn, output q, qn, y);
  C u (.K(k), .D(d), .RN(rn), .SN(sn), .Q(q), .QN(qn));
  and (y, q, qn);
endmodule
"""
FLOP = 'ff (S, T) { clocked_on : "K"; next_state : "%s"; %s }'
LATCH = 'latch (S, T) { enable : "!K"; data_in : "D"; %s }'
CLEAR = 'clear : "!RN";'
BOTH = 'clear : "!RN"; preset : "!SN";'


class Comparison(DesignTest):
    def behaviour(self, top, *libraries):
        """The warnings, the responses and the result of each fault."""
        options = [word for library in libraries for word in ("--lib", library)]
        done = self.faultline("sim", self.write("m.v", top), *options, "--random", 512, "--scan-enable", "none",
                              "--write-responses", "responses", "--write-faults", "faults")
        return done.stderr, self.read("responses"), sorted(self.read("faults").splitlines())


class Models(Comparison):
    def require_same(self, model, storage):
        ours = self.behaviour(TOP, self.write("c.v", PRIMITIVES + MODEL % model))
        self.assertEqual(ours, self.behaviour(TOP, self.write("c.lib", LIBERTY % storage)), model)
        self.assertEqual(ours[0], "", model)

    def count_flip_flops(self, model):
        return self.report("info", self.write("m.v", TOP), "--lib",
                           self.write("c.v", PRIMITIVES + MODEL % model))["flip_flops"]

    def test_twins_are_one_flip_flop(self):
        for model in ("flop (Q, D, K, 0, 0); flop (QN, dn, K, 0, 0);",
                      "flop (QN, dn, K, 0, 0); flop (Q, D, K, 0, 0);",
                      "flop (Q, D, K, 0, 0); flop (copy, D, K, 0, 0); not (QN, copy);",
                      "reg Q, QN; always @(posedge K) begin Q <= D; QN <= dn; end"):
            self.require_same(model, FLOP % ("D", ""))
        self.assertEqual(self.count_flip_flops("flop (Q, D, K, 0, 0); flop (QN, dn, K, 0, 0);"), 1)

    def test_twins_with_controls(self):
        self.require_same("flop (Q, D, K, r, 0); flop (QN, dn, K, 0, r);", FLOP % ("D", CLEAR))
        self.require_same("flop (QN, dn, K, s, r); flop (Q, D, K, r, s);",
                          FLOP % ("D", BOTH + "clear_preset_var1 : L; clear_preset_var2 : L;"))
        self.require_same("flop (Q, SN ? D : Q, K, 0, 0); flop (QN, SN ? dn : QN, K, 0, 0);",
                          FLOP % ("SN D + !SN S", ""))

    def test_states_that_can_part_stay_two(self):
        for model in ("flop (Q, D, K, 0, 0); flop (QN, dn, kn, 0, 0);",
                      "flop (Q, D, K, r, 0); flop (QN, dn, K, r, 0);",
                      "flop (Q, D, K, r, 0); flop (QN, dn, K, 0, 0);",
                      "flop (Q, D, K, 0, 0); flop (QN, Q, K, 0, 0);",
                      "flop (Q, Q ^ D, K, 0, 0); flop (QN, QN ^ D, K, 0, 0);"):
            self.assertEqual(self.count_flip_flops(model), 2, model)

    def test_a_latch_with_a_reset_and_an_active_low_gate(self):
        for model in ("low_reset (Q, D, K, RN); not (QN, Q);",
                      "plain (Q, D & RN, kn | r); not (QN, Q);",
                      "low_reset (Q, D, K, RN); plain (QN, dn | r, kn | r);",
                      "reg Q; always @* if (!RN) Q <= 0; else if (!K) Q <= D; not (QN, Q);"):
            self.require_same(model, LATCH % CLEAR)
        design = ["m.v", "--lib", self.write("c.v", PRIMITIVES + MODEL % "low_reset (Q, D, K, RN); not (QN, Q);")]
        self.assertEqual(self.responses(design, ["001", "011", "101", "111"]), ["010", "010", "010", "100"])

    def test_levels_that_a_table_leaves_out_give_x(self):
        self.require_same("low_set_reset (Q, D, K, RN, SN); not (QN, Q);", LATCH % BOTH)

    def test_a_state_table_with_a_reset(self):
        table = """statetable ("K D RN", "S") { table : "- - L : - : L, L L/H H : - : L/H, H - H : - : N"; }
                   pin (T) { direction : internal; function : "!S"; }"""
        self.require_same("low_reset (Q, D, K, RN); not (QN, Q);", table)

    def test_a_primitive_that_watches_the_clock_is_no_latch(self):
        self.require_same("watch (doubt, K); guarded_flop (Q, D, K, doubt); not (QN, Q);", FLOP % ("D", ""))
        self.require_same("alarm (bad, K); flop (state, D, K, 0, 0); xor (Q, state, bad); not (QN, Q);",
                          FLOP % ("D", ""))

    def test_nor_is_it_among_the_modules_of_a_design(self):
        model = MODEL % "watch (doubt, K); guarded_flop (Q, D, K, doubt); not (QN, Q);"
        self.assertEqual(self.behaviour(PRIMITIVES + model + TOP)[0], "")


class Ihp(Comparison):
    def test_every_cell_gives_the_same_from_both_languages(self):
        """Each cell has inputs of its own, a clock gate clocks a flip-flop, and a keeper sits on an input."""
        models = self.public_circuit("liberty/sg13g2_stdcell.v")
        cells = re.findall(r"^module (\w+) *\((.*?)\);(.*?)^endmodule", models.read_text(), re.M | re.S)
        self.assertEqual(len(cells), 84)
        ports, body = [], []
        for number, (cell, pins, text) in enumerate(cells):
            outputs = re.findall(r"\w+", " ".join(re.findall(r"^\s*output (.*);", text, re.M)))
            nets = {pin: f"n{number}_{pin}" for pin in re.findall(r"\w+", pins)}
            if "GATE" in nets and "CLK" not in nets:  # open while the clock is off
                ports.append(f"input k{number}")
                body.append(f"not ({nets['GATE']}, k{number});")
            if "GCLK" in nets:
                ports.append(f"input d{number}, output q{number}")
                body.append(f"sg13g2_dfrbpq_1 f{number} (.CLK({nets['GCLK']}), .D(d{number}), .Q(q{number}),"
                            " .RESET_B(1'b1));")
            inner = {"GCLK"} if "CLK" in nets else {"GATE"}
            ports += [f"{'output' if pin in outputs else 'input'} {nets[pin]}" for pin in nets if pin not in inner]
            body.append(f"{cell} u{number} ({', '.join(f'.{pin}({net})' for pin, net in nets.items())});")
        top = f"module m ({', '.join(ports)});\n" + "\n".join(body) + "\nendmodule\n"
        ours = self.behaviour(top, models, self.public_circuit("liberty/sg13g2_udp.v"))
        self.assertEqual(ours, self.behaviour(top, self.public_circuit("liberty/sg13g2_stdcell.lib.gz")))
        self.assertEqual(ours[0], "")
        self.assertFalse([column for column in zip(*ours[1].split()) if set(column) == {"X"}])
