"""What convert writes, as ABC, Yosys and Icarus Verilog see it."""

from command import CPU16, CommandTest


class Convert(CommandTest):
    def require_equivalent(self, a, b, how="cec"):
        self.assertIn("Networks are equivalent", self.tool("berkeley-abc", "-c", f"{how} {a} {b}"))

    def check(self, netlist):
        self.write("gold.bench", netlist.read_text() + "\n")
        self.faultline("convert", "gold.bench", "-o", "ours.v")
        self.faultline("convert", "ours.v", "-o", "ours.bench")
        self.require_equivalent("gold.bench", "ours.bench")
        self.faultline("convert", "gold.bench", "--cut", "-o", "cut.v")
        self.tool("yosys", "-p", "read_verilog cut.v; techmap; write_blif cut.blif")
        self.tool("berkeley-abc", "-c", "read gold.bench; comb; write_blif gold.blif")
        self.require_equivalent("gold.blif", "cut.blif", "cec -n")

    def test_a_processor(self):
        self.check(CPU16)

    def test_public_circuits(self):
        for name in "iscas85/c432", "iscas89/s1423":
            self.check(self.public_circuit(f"{name}.bench"))

    def test_stitched_chains_are_those_of_the_option(self):
        wanted = [chain["cells"] for chain in self.report("info", CPU16, "--chains", 3)["chains"]]
        self.faultline("sim", CPU16, "--chains", 3, "--random", 10, "--write-patterns", "set.stil")
        for name in "scan.bench", "scan.v":
            self.faultline("convert", CPU16, "--chains", 3, "-o", name)
            self.assertEqual([chain["cells"] for chain in self.report("info", name)["chains"]], wanted)
        self.assertEqual(self.report("sim", "scan.v", "--patterns", "set.stil")["response_mismatches"], 0)
        self.faultline("sim", CPU16, "--chains", 3, "--random", 10, "--write-patterns", "bench.v")
        self.tool("iverilog", "-o", "chip.vvp", "bench.v", "scan.v")
        self.assertIn("PASS", self.tool("vvp", "-n", "chip.vvp"))

    def test_mistakes_leave_no_file(self):
        self.assertIn("--netlist-format", self.refusal("convert", CPU16, "-o", "out.txt"))
        self.assertIn("cannot be stitched", self.refusal("convert", CPU16, "--cut", "--chains", 2, "-o", "out.v"))
        self.assertEqual(self.files(), [])
