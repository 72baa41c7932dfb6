"""The public RI5CY core, whose 97 clock gates lie behind another: responses against Icarus Verilog, and a diagnosis."""

import gzip
import re

from command import CommandTest, data_lines
from flatten import Flat

N_PATTERNS = 16


def joined(names):
    return "{" + ", ".join(names) + "}"


def testbench(chip, stimuli):
    """Prints each response. Shifting would take minutes, so every cell has a scan-in of its own, and one shift cycle
    loads them all through their clock gates."""
    inputs = chip.ports["input"]
    clock, enable, reset_n, mode = (f"n{inputs[port][0]}" for port in ("clk_i", "test_en_i", "rst_ni", "test_mode"))
    columns = [f"n{net}" for port, nets in inputs.items() for net in nets
               if not re.fullmatch(r"clk_i|test_en_i|test_si\d", port)]
    outputs = [f"n{net}" for nets in chip.ports["output"].values() for net in nets]
    regs, states, lines = {net for nets in inputs.values() for net in nets}, [], []
    for i, (kind, pins) in enumerate(chip.cells):
        if "SI" in pins:
            pins = {**pins, "SI": chip.new_net()}
            regs.add(pins["SI"])
            columns.append(f"n{pins['SI']}")
            states.append(f"u{i}.IQ")
        lines.append(f"{kind} u{i} ({', '.join(f'.{pin}(n{net})' for pin, net in pins.items())});")
    return "\n".join([
        "module testbench; wire n0 = 0, n1 = 1;",
        *(f"reg n{net} = 0;" if net in regs else f"wire n{net};" for net in range(2, chip.n_nets)),
        *(f"assign n{target} = n{source};" for target, source in chip.assigns), *lines,
        f"task pulse; begin #5 {clock} = 1; #5 {clock} = 0; #5; end endtask",
        f"task apply(input [1:{len(columns)}] stimulus); begin",
        f"{joined(columns)} = stimulus; {mode} = 0; {reset_n} = 1; {enable} = 1; pulse;",
        f'{joined(columns)} = stimulus; {mode} = 0; {enable} = 0; #5 $write("%b", {joined(outputs)}); pulse;',
        f'$display("%b", {joined(states)}); end endtask',
        "initial begin", *(f"apply({len(stimulus)}'b{stimulus});" for stimulus in stimuli), "end endmodule\n"])


class Ri5cy(CommandTest):
    def setUp(self):
        super().setUp()
        self.netlist = self.public_circuit("chips/ri5cy/ri5cy_scan.v.gz")
        self.design = [self.netlist, "--lib", self.public_circuit("liberty/nangate45_typ.lib.gz")]

    def test_no_capture_is_x_and_icarus_agrees(self):
        self.assertEqual(self.faultline("sim", *self.design, "--random", N_PATTERNS, "--write-patterns",
                                        "set.pat").stderr, "")
        stimuli, responses = zip(*data_lines(self.read("set.pat")))
        self.assertEqual(set("".join(responses)), {"0", "1"})

        models = self.public_circuit("liberty/NangateOpenCellLibrary.v").read_text()
        models = re.sub(r"\bbuf\(Q", "buf #1 (Q", models)  # so that a gated clock does not come too late
        models = re.sub(r"\bspecify.*?endspecify", "", models, flags=re.DOTALL)
        chip = Flat(gzip.decompress(self.netlist.read_bytes()).decode())
        self.tool("iverilog", "-DTETRAMAX", "-s", "testbench", "-o", "chip.vvp",
                  self.write("bench.v", testbench(chip, stimuli)), self.write("models.v", models))
        printed = self.tool("vvp", "-n", "chip.vvp").split()
        self.assertEqual([sum(a != b for a, b in zip(ours, theirs, strict=True))
                          for ours, theirs in zip(responses, printed)], [0] * N_PATTERNS)

    def test_a_chain_defect_and_a_logic_defect_are_both_at_rank_1(self):
        test = [*self.design, "--random", 256]
        for chain, logic in (("chain0:100:sa1", "id_stage_i/registers_i/riscv_register_file_i/U2148/ZN/0"),
                             ("chain5:300:sa0", "if_stage_i/clk_gate_instr_rdata_id_o_reg_17_/latch/E/1")):
            self.faultline("inject", *test, "--defect", chain, "--defect", logic, "-o", "die.log")
            die, = self.report("diagnose", *test, "die.log")["dies"]
            self.assertEqual(die["verdict"], "compound")
            for defect, suspects in (chain, die["chain_suspects"]), (logic, die["logic_suspects"]):
                best = [suspect for suspect in suspects if suspect["rank"] == 1]
                self.assertIn(defect, [name for s in best for name in (s["defect"], *s.get("equivalent", []))])
                self.assertLess(len(best), 10)
