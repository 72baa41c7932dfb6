"""NEMO on the five circuits of Voyiatzis's Table 3, with test sets from atpg."""

import re

from command import CommandTest, data_lines


class Table3(CommandTest):
    def check(self, name, n_inputs, n_outputs):
        netlist = self.public_circuit(f"iscas85/{name}.bench")
        graded = self.report("atpg", netlist, "-o", "set.pat", "--write-faults", "set.faults")
        report = self.report("bist", "monitor", netlist, "--patterns", "set.pat", "--with-circuit", "-o", "both.bench")
        self.assertEqual([report[key] for key in ("monitored_inputs", "monitored_outputs", "vectors")],
                         [n_inputs, n_outputs, graded["patterns"]])
        self.assertLessEqual(report["compacted_outputs"], (n_outputs + 1) // 2)
        self.assertEqual(set(report["flagged"].values()), {graded["faults"]["detected"]})
        self.assertEqual(set(report["false_alarms"].values()), {0})

        sizes = report["gate_equivalents"]
        self.assertLess(sizes["nemo-paired"], sizes["nemo"])
        for other in ("bicst", "micset-rv", "micset-comparator", "micset-sc"):
            self.assertLess(sizes["nemo"], sizes[other], other)
        self.assertAlmostEqual(report["reduction"]["nemo"], 100 * (1 - sizes["nemo"] / sizes["micset-sc"]), places=5)
        self.assert_never_alarms()
        self.assert_flags_detected_faults(graded["faults"]["detected"])

    def assert_never_alarms(self):
        """If error stuck at 0 has no test, no input at all raises it."""
        proof = self.report("atpg", "both.bench", "--faults", self.write("error.faults", "error/0\n"), "-o", "none.pat")
        self.assertEqual((proof["faults"]["total"], proof["faults"]["untestable"]), (1, 1))

    def assert_flags_detected_faults(self, n_detected):
        """Fault simulation of the written file, with all outputs but error masked."""
        faults = [name for name, status, *_ in data_lines(self.read("set.faults")) if status == "detected"]
        self.write("both.faults", re.sub(r"(\w+)->OUTPUT", r"\1->out_\1", "\n".join(faults)))
        self.write("both.pat", "\n".join(stimulus for stimulus, _ in data_lines(self.read("set.pat"))))
        masks = [f"--mask={output}" for output in re.findall(r"OUTPUT\((out_\w+)\)", self.read("both.bench"))]
        self.assertTrue(masks)
        report = self.report("sim", "both.bench", "--patterns", "both.pat", "--faults", "both.faults", *masks)
        self.assertEqual((report["faults"]["total"], report["faults"]["detected"]), (n_detected, n_detected))

    def test_c432(self):
        self.check("c432", 36, 7)

    def test_c499(self):
        self.check("c499", 41, 32)

    def test_c880(self):
        self.check("c880", 60, 26)

    def test_c1355(self):
        self.check("c1355", 41, 32)

    def test_c6288(self):
        self.check("c6288", 32, 32)
