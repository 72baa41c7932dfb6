"""Other programs as the methods of a campaign."""

import json
import os
import shlex

from command import CPU16, FAULTLINE, TINY, CommandTest, command_line

TINY_TEST = TINY, "--random", 20, "--chains", 1


def one_die(**members):
    return json.dumps({"dies": [members]})


class External(CommandTest):
    def assert_wrapper_scores_alike(self, test, method, *recipe):
        diagnose = shlex.join(map(str, command_line("diagnose", *test, "--method", method, "--json")))
        script = self.write("wrap.sh", f'exec {diagnose} "$1"\n')
        methods = self.report("campaign", *test, "--cases", 12, "--method", method, "--external", f"my.own=sh {script}",
                              *recipe)["methods"]
        self.assertIsNone(methods["my.own"].pop("seconds")["cpu_per_case"])
        del methods[method]["seconds"]
        self.assertEqual(methods["my.own"], methods[method])
        self.assertGreater(methods[method]["logic_hit_rate"], 0)

    def test_a_wrapper_of_diagnose_gets_exactly_its_figures(self):
        test = CPU16, "--random", 40, "--chains", 4, "--seed", 2**64 - 1
        self.assert_wrapper_scores_alike(test, "joint")
        self.assert_wrapper_scores_alike(test, "partition")
        self.assert_wrapper_scores_alike(TINY_TEST, "joint", "--chain-defect", "none", "--logic-defect", "bridge")

    def test_names_that_are_not_utf8_come_back_whole(self):
        netlist = self.write("latin.bench", b"INPUT(a)\nOUTPUT(z\xe9)\nz\xe9 = NOT(a)\n")
        self.assert_wrapper_scores_alike((netlist, "--random", 20), "joint", "--chain-defect", "none")

    def test_the_command_gets_the_log_twice_and_no_file_stays(self):
        script = self.write("check.sh", f'grep -q ^faillog "$1" && cmp "$1" - && echo \'{one_die(chain_suspects=[])}\'')
        report = self.report("campaign", *TINY_TEST, "--cases", 40, "--threads", 20, "--external", f"blind=sh {script}",
                             env={**os.environ, "TMPDIR": str(self.folder)})
        self.assertEqual((report["methods"]["blind"]["chain_hit_rate"], self.files()), (0, [script]))

    def test_the_command_is_told_the_test_and_every_name_stays_text(self):
        netlist = self.write("it's $(touch ran) `touch ran`; *.bench", CPU16.read_bytes())
        self.faultline("sim", netlist, "--random", 30, "--write-patterns", "my test.pat")
        program = shlex.quote(str(FAULTLINE))
        script = self.write("wrap.sh",
                            f'cd / && eval "set -- $FAULTLINE_TEST \\"\\$1\\""\n{program} diagnose "$@" --json')
        parts = f'{program} diagnose "$FAULTLINE_NETLIST" --patterns "$FAULTLINE_PATTERNS" --chains $FAULTLINE_CHAINS'
        methods = self.report("campaign", netlist, "--patterns", "my test.pat", "--chains", 4, "--cases", 3,
                              "--external", f"whole=sh {script}", "--external", f"parts={parts} --json")["methods"]
        for figures in methods.values():
            del figures["seconds"]
        self.assertEqual((methods["whole"], methods["parts"]), (methods["joint"], methods["joint"]))
        self.assertGreater(methods["joint"]["chain_hit_rate"], 0)
        self.assertNotIn("ran", self.files())

    def test_the_command_is_told_nothing_else(self):
        script = self.write("tell.sh", f"env > told; echo '{one_die(chain_suspects=[])}'")
        self.faultline("campaign", *TINY_TEST, "--seed", 7, "--defect-seed", 99, "--logic-defect", "sa1", "--cases", 1,
                       "--external", f"mine=sh {script}", env={"PATH": os.defpath, "FAULTLINE_CHANNELS": "5"})
        told = dict(line.split("=", 1) for line in self.read("told").splitlines() if line.startswith("FAULTLINE_"))
        self.assertEqual(told, {"FAULTLINE_TEST": shlex.join(map(str, (*TINY_TEST, "--seed", 7))),
                                "FAULTLINE_NETLIST": str(TINY), "FAULTLINE_RANDOM": "20", "FAULTLINE_CHAINS": "1",
                                "FAULTLINE_SEED": "7"})

    def failure(self, script):
        message = self.refusal("campaign", *TINY_TEST, "--cases", 8, "--csv", "cases.csv",
                               "--external", f"mine=exec sh {self.write('method.sh', script)}",
                               env={**os.environ, "TMPDIR": str(self.folder)})
        self.assertIn("method 'mine' failed on case 0: ", message)
        self.assertEqual(self.files(), ["method.sh"])
        return message

    def test_a_failing_command_is_reported(self):
        for script, cause in {
            "echo no licence >&2; exit 3": "no licence(?s:.*)ended with status 3",
            f"echo '{one_die(chain_suspects=[])}'; exit 1": "ended with status 1",
            "kill -TERM $$": "signal 15",
            "true": "printed nothing",
            "echo Starting up": "not JSON: line 1",
            "yes": "not JSON",
        }.items():
            self.assertRegex(self.failure(script), cause)

    def test_a_wrong_report_is_reported(self):
        for report, cause in {
            "[]": "a list 'dies'",
            one_die(): "neither 'chain_suspects' nor 'logic_suspects'",
            one_die(verdict="error", error="bad luck"): "bad luck",
            one_die(chain_suspects=3): "not in a list",
            one_die(chain_suspects=[{"defect": "chain0:0:sa0"}]): "'rank'",
            one_die(chain_suspects=[{"defect": "z/0", "rank": 1}]): "'z/0' is no chain defect",
            one_die(logic_suspects=[{"defect": "nowhere/0", "rank": 1}]): "nowhere",
            one_die(logic_suspects=[{"defect": "z/0", "rank": 1, "equivalent": [1]}]): "not a list of names",
            one_die(logic_suspects=[], explanations=["z/0"]): "'explanations'",
        }.items():
            self.assertIn(cause, self.failure(f"echo '{report}'"))
