"""From RTL to a diagnosed die: Yosys maps a design to sky130, and Icarus Verilog plays the chip and the tester."""

import gzip
import re

from command import ROOT, CommandTest

LENGTHS = [230, 170, 112]


def stitch(text):
    """Makes each flip-flop a scan cell of one of three chains, the second of which has an inverter."""
    ends = [sum(LENGTHS[:i + 1]) for i in range(len(LENGTHS))]
    count, source, extra = 0, "scan_in[0]", []

    def replace(match):
        nonlocal count, source
        cell = f"sky130_fd_sc_hd__sdfrtp_1 {match[1]} (.SCE(scan_en), .SCD({source} ),{match[2]}); "
        count, source = count + 1, re.search(r"\.Q\((.*)\)", match[2])[1]
        if count == LENGTHS[0] + 40:
            extra.append(f"sky130_fd_sc_hd__inv_1 flip (.A({source} ), .Y(flipped));")
            source = "flipped"
        if count in ends:
            extra.append(f"assign scan_out[{ends.index(count)}] = {source} ;")
            source = f"scan_in[{ends.index(count) + 1}]"
        return cell

    text = re.sub(r"sky130_fd_sc_hd__dfrtp_1 (\S+) +\((.*?)\);", replace, text, flags=re.DOTALL)
    text = re.sub(r"module engine\((.*?)\);", r"module engine(\1, scan_en, scan_in, scan_out);\n"
                  "input scan_en; input [0:2] scan_in; output [0:2] scan_out; wire flipped;", text, flags=re.DOTALL)
    return text.replace("endmodule", "\n".join(extra) + "\nendmodule")


class Flow(CommandTest):
    def synthesize(self):
        self.write("cells.lib", gzip.decompress(self.public_circuit("liberty/sky130hd_tt.lib.gz").read_bytes()))
        self.tool("yosys", "-p",
                  f"read_verilog {ROOT}/tests/netlist/cells/engine.v; synth -top engine; dfflibmap -liberty cells.lib; "
                  "abc -liberty cells.lib; splitnets; opt_clean -purge; write_verilog -noattr mapped.v")
        self.write("chip.v", stitch(self.read("mapped.v")))
        # Yosys makes the models, so that they owe nothing to faultline. It leaves out cells that it cannot model.
        self.tool("yosys", "-p", "read_liberty -ignore_miss_func cells.lib; design -save cells; read_verilog chip.v; "
                  "hierarchy -top engine; delete engine; write_verilog -noattr models.v; design -load cells; "
                  "read_verilog mapped.v; hierarchy -top engine; flatten; async2sync; techmap; dffunmap; opt_clean; "
                  "write_verilog -noattr -noexpr internal.v; write_blif -noalias gold.blif")

    def run_chip(self, forces=""):
        self.write("defects.v", f"module defects; initial begin {forces} end endmodule\n")
        self.tool("iverilog", "-s", "testbench", "-s", "defects", "-o", "chip.vvp", "bench.v", "chip.v", "models.v",
                  "defects.v")
        return self.tool("vvp", "-n", "chip.vvp", "+observed=seen.txt")

    def check_conversion(self):
        """Both the sky130 netlist and that of Yosys's own cells come out as the same machine."""
        for source in ["mapped.v", "--lib", "cells.lib"], ["internal.v"]:
            self.faultline("convert", *source, "-o", "ours.v")
            self.tool("yosys", "-p", "read_verilog ours.v; hierarchy -top engine; proc; flatten; techmap; opt_clean; "
                      "write_blif -noalias ours.blif")
            self.assertIn("Networks are equivalent", self.tool("berkeley-abc", "-c", "dsec gold.blif ours.blif"))

    def test_synthesis_to_diagnosis(self):
        self.synthesize()
        design = ["chip.v", "--lib", "cells.lib"]
        chains = self.report("info", *design)["chains"]
        self.assertEqual([(chain["scan_in"], chain["length"], len(chain["inverted_cells"])) for chain in chains],
                         [("scan_in[0]", 230, 0), ("scan_in[1]", 170, 130), ("scan_in[2]", 112, 0)])

        made = self.report("atpg", *design, "-o", "set.stil")
        print(f"# {made['patterns']} patterns, {made['test_coverage']:.2f}% test coverage")
        self.assertGreaterEqual(made["test_coverage"], 99)
        test = [*design, "--patterns", "set.stil"]
        regraded = self.report("sim", *test, "--write-patterns", "again.stil")
        self.assertEqual((regraded["faults"]["detected"], regraded["response_mismatches"]),
                         (made["faults"]["detected"], 0))
        self.assertEqual(self.read("again.stil"), self.read("set.stil"))

        self.faultline("sim", *test, "--write-patterns", "bench.v")
        self.assertIn("PASS", self.run_chip())

        self.faultline("atpg", *design, "--max-patterns", 16, "-o", "set.stil")  # Icarus is slow.
        self.faultline("sim", *test, "--write-patterns", "bench.v")
        cell = chains[1]["cells"][60]
        gate, net = re.findall(r"sky130_fd_sc_hd__xnor2_1 (\S+) .*?\.Y\((\w+)\)", self.read("chip.v"), re.DOTALL)[20]
        stuck = re.search(re.escape(cell) + r" .*?\.Q\((.*?)\)", self.read("chip.v"), re.DOTALL)[1]
        self.assertIn("FAIL", self.run_chip(f"force testbench.dut.{stuck} = 1; force testbench.dut.{net} = 0;"))
        self.faultline("compare", *test, "seen.txt", "-o", "die.log")
        die, = self.report("diagnose", *test, "die.log")["dies"]
        best = [name for s in die["logic_suspects"] if s["rank"] == 1 for name in (s["defect"], *s["equivalent"])]
        self.assertEqual((die["verdict"], len(die["explanations"][0])), ("compound", 2))
        self.assertIn(f"{gate}/Y/0", best)
        self.assertIn(f"{cell}/Q/1", best)
        self.assertEqual(die["chain_suspects"][0]["flip_flop"], cell)
        self.check_conversion()
