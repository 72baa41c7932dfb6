"""Dies of ri5cy in its compressed mode, whose codec has no masks and shows all chains in one flush."""

from command import CommandTest

REGISTERS = "id_stage_i/registers_i/riscv_register_file_i"


class Compressed(CommandTest):
    def diagnosis(self, defects, *options):
        test = [self.public_circuit("chips/ri5cy/ri5cy_scan.v.gz"), "--random", 200,
                "--lib", self.public_circuit("liberty/nangate45_typ.lib.gz"),
                "--protocol", self.public_circuit("chips/ri5cy/compressed.spf")]
        self.faultline("inject", *test, *(f"--defect={defect}" for defect in defects), "-o", "die.log")
        return self.report("diagnose", *test, *options, "die.log")["dies"][0]

    def test_two_chains_of_a_channel_each_get_their_own_cell(self):
        defects = {"chain10:59:sa1", "chain14:52:sa1"}
        die = self.diagnosis(sorted(defects))
        self.assertEqual((die["verdict"], die["exact"]), ("chain", True))
        self.assertLessEqual(defects, {suspect["defect"] for suspect in die["chain_suspects"] if suspect["callout"]})

    def test_a_register_that_is_never_written_has_no_stuck_clock(self):
        fault = f"{REGISTERS}/U1213/ZN/1"
        for method in ("joint", "partition"):
            die = self.diagnosis([fault], "--method", method)
            names = {name for suspect in die["logic_suspects"] for name in (suspect["defect"], *suspect["equivalent"])}
            self.assertIn(fault, names, method)
            self.assertEqual([name for name in names if name.endswith(("/CK/0", "/CK/1"))], [], method)
