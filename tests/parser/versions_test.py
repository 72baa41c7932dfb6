"""The version lines of our own formats."""

from command import TINY, CommandTest, data_lines

NEWER = "version {} of the format '{}', but this faultline reads up to version {}; upgrade"


class Versions(CommandTest):
    def test_patterns_and_faults_may_have_one_but_are_written_without(self):
        for patterns, faults in (("", ""), ("patterns 1\n", "faults 1\n"),
                                 ("# a note\n\nPatterns 1 # ours\n", "FAULTS 1\n")):
            self.faultline("sim", TINY, "--patterns", self.write("p", patterns + "101011\n"), "--faults",
                           self.write("f", faults + "n3/0\n"), "--write-patterns", "p2", "--write-faults", "f2")
            self.assertEqual(self.read("p2"), "101011 01100\n")
            self.assertEqual([fields[0] for fields in data_lines(self.read("f2"))], ["n3/0"])

    def test_a_newer_version_is_refused_whatever_follows(self):
        readers = {"patterns": ["sim", TINY, "--patterns"], "faults": ["sim", TINY, "--random", 8, "--faults"],
                   "faillog": ["diagnose", TINY, "--random", 8, "--chains", 1],
                   "compacted": ["bist", "diagnose", TINY, "--chains", 1, "--pattern-count", 8]}
        for keyword, command in readers.items():
            newest = 3 if keyword == "patterns" else 1
            for version, rest in (newest + 1, ""), (10**20, " packed\na b |\npattern,pin\n"):
                message = self.faultline(*command, self.write("new", f"{keyword} {version}{rest}"), status=2).stderr
                self.assertRegex(message, "new:1:.*" + NEWER.format(version, keyword, newest))
            for rest in "0", "1 1":
                message = self.faultline(*command, self.write("bad", f"{keyword} {rest}\n"), status=2).stderr
                self.assertRegex(message, f"bad:1:.*as in '{keyword} {newest}'")

    def test_a_version_line_comes_first(self):
        self.assertIn("p:2:", self.refusal("sim", TINY, "--patterns", self.write("p", "101011\npatterns 1\n")))

    def test_a_net_may_be_called_faults(self):
        self.write("n", "INPUT(faults)\nOUTPUT(faults)\n")
        report = self.report("sim", "n", "--random", 8, "--faults", self.write("f", "faults /1\n"))
        self.assertEqual(report["faults"]["total"], 1)
