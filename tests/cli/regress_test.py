"""The command regress."""

import json
import operator
import os
import select
import shutil
import signal
import subprocess
import xml.etree.ElementTree as xml

from command import CPU16, ROOT, TIMEOUT, TINY, CommandTest, data_lines

SUITE = """suite 1
circuits a.bench 'b c.bench'  # two of them
job grade sim --random 6 --write-patterns "$WORK/p#1.pat"
job again sim --patterns "$WORK/p#1.pat"
check faults.* response_mismatches
"""


class Regress(CommandTest):
    def setUp(self):
        super().setUp()
        (self.folder / "in").mkdir()
        for name in ("a.bench", "b c.bench"):
            self.write(f"in/{name}", TINY.read_text())
        self.write("in/s.suite", SUITE)
        self.assertIn("in/s.baseline is updated", self.regress("--update"))

    def regress(self, *options, status=0):
        return self.faultline("regress", "in/s.suite", *options, status=status).stdout

    def edit_baseline(self, change):
        baseline = json.loads(self.read("in/s.baseline"))
        change(baseline["jobs"])
        self.write("in/s.baseline", json.dumps(baseline, indent=1))

    def test_names_that_are_not_utf8_pass_through_baselines_and_journals(self):
        self.write("caf\udce9.bench", b"INPUT(a)\nOUTPUT(z\xe9)\nq\xe9 = DFF(a)\nz\xe9 = NOT(q\xe9)\n")
        self.write("latin.suite", b"suite 1\ncircuits caf*\njob j\xe9 info --chains 1\n")
        self.faultline("regress", "latin.suite", "--update")
        figures = json.loads(self.read("latin.baseline"))["jobs"][r"caf\xE9.bench/j\xE9"]["figures"]
        self.assertEqual(figures["chains.0.cells.0"], r"q\xE9")
        self.assertEqual(self.report("regress", "latin.suite")["unchanged"], 1)
        job = "campaign", "caf\udce9.bench", "--random", 8, "--chains", 1, "--cases", 2, "--mask", "z\udce9"
        for _ in ("begun", "resumed"):
            self.faultline(*job, "--journal", "journal", "--resume", "--csv", "cases.csv")
            self.assertIn(b"z\xe9/0", (self.folder / "cases.csv").read_bytes())

    def test_violations_do_not_depend_on_where_the_netlist_lies(self):
        for folder, options in ("here", ["--update"]), ("there", []):
            (self.folder / folder).mkdir()
            self.write(f"{folder}/open.bench", "INPUT(a)\nOUTPUT(z)\nz = AND(a, floating)\n")
            self.write("rules.suite", f"suite 1\ncircuits {folder}/open.bench\njob rules check\n")
            self.faultline("regress", "rules.suite", *options)
        self.assertIn("violations.0.rule", self.read("rules.baseline"))

    def test_the_quick_suite_holds(self):
        report = self.report("regress", ROOT / "suites/quick.suite", "--threads", 3, "--kernel", "portable")
        self.assertEqual((report["unchanged"], len(report["jobs"])), (13, 13))

    def test_a_wrong_gate_is_named_with_its_circuit_and_figure(self):
        for folder in ("suites", "circuits"):
            shutil.copytree(ROOT / folder, self.folder / folder, ignore=shutil.ignore_patterns("public"))
        self.write("circuits/cpu16.bench", self.read("circuits/cpu16.bench").replace("= XOR(", "= XNOR(", 1))
        text = self.faultline("regress", "suites/quick.suite", "--junit", "out.xml", status=1).stdout
        self.assertRegex(text, r'cpu16.bench/self-test: signature was "\w+", is "\w+"\n')
        self.assertIn("cpu16.bench/self-test: the netlist's file is not that of the baseline", text)
        self.assertNotIn("tiny", text)
        suite = xml.parse(self.folder / "out.xml").find("testsuite")
        failed = [case for case in suite if case.find("failure") is not None]
        self.assertEqual((int(suite.get("tests")), int(suite.get("failures"))), (len(suite), len(failed)))
        self.assertEqual({case.get("classname") for case in failed}, {"cpu16.bench"})

    def test_a_wrong_gate_that_moves_no_count_is_a_change(self):
        jobs = {"few": "sim --random 1", "many": "sim --random 999", "generate": 'atpg -o "$WORK/p"', "count": "info"}
        self.write("in/s.suite", "suite 1\ncircuits a.bench\n" +
                   "".join(f"job {name} {words}\ncheck faults.total\n" for name, words in jobs.items()))
        self.regress("--update")
        self.write("in/a.bench", TINY.read_text().replace("NOT(", "BUFF("))
        report = self.report("regress", "in/s.suite", status=1)
        self.assertEqual(report["changed"], len(jobs))
        self.assertEqual({change["figure"] for job in report["jobs"] for change in job["changes"]},
                         {"digests.responses", "digests.random_responses"})

    def test_a_wrong_gate_that_only_the_patterns_of_the_job_reach_is_a_change(self):
        names = [f"i{i}" for i in range(40)]
        netlist = "".join(f"INPUT({name})\n" for name in [*names, "a"])
        netlist += f"OUTPUT(z)\nn = NOT(a)\nz = AND(n, {', '.join(names)})\n"
        self.write("in/a.bench", netlist)
        self.write("in/a.pat", "1" * 41 + "\n")
        self.write("in/s.suite", "suite 1\ncircuits a.bench\njob grade sim --patterns a.pat\ncheck patterns\n")
        self.regress("--update")
        self.write("in/a.bench", netlist.replace("NOT(", "BUFF("))
        job, = self.report("regress", "in/s.suite", status=1)["jobs"]
        self.assertEqual([change["figure"] for change in job["changes"]], ["digests.responses"])

    def test_the_digest_is_of_every_response_and_of_nothing_else(self):
        def digest(*rows, netlist="INPUT(a)\nINPUT(unused)\nOUTPUT(z)\nz = NOT(a)\n"):
            report = self.report("sim", self.write("n.bench", netlist), "--digests",
                                 "--patterns", self.write("p", "\n".join(rows)))
            return report["digests"]["responses"]

        rows = ["00"] * 64
        others = [[*rows, "00"], [*rows, "10"], [*rows, "X0"], ["10", *rows], [*rows, "00", "00"]]
        self.assertEqual(len({digest(*other) for other in others}), len(others))
        self.assertEqual(digest(*rows, "0X"), digest(*rows, "00"))
        self.assertEqual(digest("10", netlist="INPUT(a)\nINPUT(b)\nOUTPUT(z)\nz = BUFF(a)\n"), digest("00"))

    def test_changed_files_are_named_though_no_figure_moves(self):
        texts = {"top.v": '`include "more.v"\nmodule top(input a, output z); inv u(.a(a), .z(z)); endmodule\n',
                 "more.v": "\n", "a.pat": "0\n1\n",
                 "cells.v": "module inv(input a, output z); not g(z, a); endmodule\n"}
        for name, text in texts.items():
            self.write(f"in/{name}", text)
        self.write("in/s.suite", "suite 1\ncircuits top.v\njob grade sim --lib cells.v --patterns a.pat\n")
        self.regress("--update")
        for name, text in texts.items():
            self.write(f"in/{name}", text + "\n")
            what = "the netlist's file" if name == "top.v" else f"the file (./)?{name}"
            self.assertRegex(self.regress("--junit", "out.xml"),
                             f"^top.v/grade: {what} is not that of the baseline\n1 job: 1 unchanged")
            self.assertEqual([child.tag for child in xml.parse(self.folder / "out.xml").find(".//testcase")],
                             ["system-out"])
            self.write(f"in/{name}", text)
        self.write("in/cells.v", texts["cells.v"].replace("not", "buf"))
        job, = self.report("regress", "in/s.suite", status=1)["jobs"]
        self.assertEqual((job["netlist_changed"], job["changed_files"]), (False, ["cells.v"]))

    def test_a_baseline_without_digests_holds_and_says_what_it_cannot_tell(self):
        def strip(jobs):
            for job in jobs.values():
                del job["files"], job["figures"]["digests.responses"], job["figures"]["digests.random_responses"]

        self.edit_baseline(strip)
        self.assertEqual(self.regress(), "4 jobs: 4 unchanged, 0 changed, 0 with an error\n")
        self.write("in/a.bench", "# a comment\n" + TINY.read_text())
        self.assertIn("a.bench/grade: the baseline has no digest of the responses", self.regress())

    def test_update_accepts_a_change(self):
        self.write("in/s.suite", SUITE.replace("--random 6", "--random 1"))
        report = self.report("regress", "in/s.suite", status=1)
        self.assertIn({"figure": "patterns", "was": 6, "now": 1}, report["jobs"][0]["changes"])
        self.assertIn({"figure": "curve.length", "was": 4, "now": 1}, report["jobs"][0]["changes"])
        self.assertIn("4 changed", self.regress("--update"))
        self.assertEqual(self.regress(), "4 jobs: 4 unchanged, 0 changed, 0 with an error\n")

    def test_neither_comments_nor_line_ends_nor_new_figures_are_a_change(self):
        self.write("in/a.bench", "# a comment\n" + TINY.read_text())
        self.write("in/s.suite", "\ufeff" + SUITE.replace("job", "\nJOB").replace("\n", "\r\n"))
        self.edit_baseline(lambda jobs: jobs["a.bench/grade"]["figures"].pop("fault_coverage"))
        self.assertIn("4 unchanged", self.regress())

    def test_jobs_and_figures_that_come_or_go_are_changes(self):
        self.write("in/s.suite", SUITE.replace("job again", "job anew"))
        self.edit_baseline(lambda jobs: jobs["a.bench/grade"]["figures"].update(gone=1))
        text = self.regress(status=1)
        for line in ("a.bench/anew: the baseline has no such job", "b c.bench/again: the suite no longer has this job",
                     "a.bench/grade: gone was 1, is null"):
            self.assertIn(line + "\n", text)

    def test_time_counts_only_on_request(self):
        self.edit_baseline(lambda jobs: [job.update(seconds=1000) for job in jobs.values()])
        self.regress("--time-tolerance", 0)
        self.edit_baseline(lambda jobs: jobs["a.bench/grade"].update(seconds=-1))
        self.regress()
        self.assertIn("a.bench/grade: seconds was -1, is ", self.regress("--time-tolerance", 50, status=1))

    def test_a_job_with_an_error_stops_neither_the_others_nor_spoils_the_baseline(self):
        before = self.read("in/s.baseline")
        self.write("in/a.bench", "INPUT(a)\nOUTPUT(y)\ny = F<&\x01(a)\n")
        text = self.regress("--update", "--junit", "out.xml", status=2)
        self.assertIn("a.bench/grade: a.bench:3:", text)
        self.assertIn("2 unchanged, 0 changed, 2 with an error\nin/s.baseline is not updated", text)
        self.assertEqual(self.read("in/s.baseline"), before)
        self.assertEqual(len(xml.parse(self.folder / "out.xml").findall(".//error")), 2)

    def test_no_circuit_sees_the_files_of_another_and_none_stay(self):
        self.write("in/s.suite", SUITE + 'circuits ../in/other.bench\njob stale sim --patterns "$WORK/p#1.pat"\n')
        self.write("in/other.bench", TINY.read_text())
        (self.folder / "tmp dir").mkdir()
        done = self.faultline("regress", "in/s.suite", status=2, env={**os.environ, "TMPDIR": "tmp dir"})
        self.assertRegex(done.stdout, "^other.bench/stale: .*No such file.*\n5 jobs: 4 unchanged")
        self.assertEqual(os.listdir(self.folder / "tmp dir"), [])

    def test_a_signal_ends_the_job_and_removes_its_files(self):
        os.mkfifo(self.folder / "in/pipe")
        (self.folder / "tmp").mkdir()
        self.write("in/s.suite", "suite 1\njob waits info pipe\n")
        process = self.start("regress", "in/s.suite", stderr=subprocess.DEVNULL, env={**os.environ, "TMPDIR": "tmp"})
        with open(self.folder / "in/pipe", "wb", buffering=0) as pipe:
            process.terminate()
            self.assertEqual(process.wait(TIMEOUT), -signal.SIGTERM)
            self.assertRaises(BrokenPipeError, pipe.write, b"#")
        self.assertEqual(os.listdir(self.folder / "tmp"), [])

    def test_kill_9_ends_the_job_and_all_that_it_started(self):
        """The sleeper holds the only writing end of a pipe, which therefore closes when it dies."""
        os.mkfifo(self.folder / "in/pipe")
        self.write("in/method.sh", "trap '' TERM; (echo; exec sleep 300) > pipe; :\n")
        self.write("in/s.suite", "suite 1\ncircuits a.bench\n"
                   "job waits campaign --random 9 --chains 1 --cases 1 --external 'slow=sh method.sh'\n")
        process = self.start("regress", "in/s.suite", env={**os.environ, "TMPDIR": str(self.folder)},
                             stderr=subprocess.PIPE)
        with open(self.folder / "in/pipe", "rb", buffering=0) as pipe:
            self.assertEqual(pipe.read(1), b"\n")
            self.assertEqual(len(list(self.folder.glob("faultline-*"))), 1)
            process.kill()
            process.communicate(timeout=TIMEOUT)  # which lasts until the work folder's guard has done
            self.assertEqual(list(self.folder.glob("faultline-*")), [])
            self.assertTrue(select.select([pipe], [], [], TIMEOUT)[0], "the method lives on")
            self.assertEqual(pipe.read(1), b"")

    def test_words_are_those_of_a_shell(self):
        (self.folder / "in/x[1]*").mkdir()
        for name in ("x[1]*/d.bench", "x[1]*/e.bench", "*.bench", ".f.bench"):
            self.write(f"in/{name}", TINY.read_text())
        env = {**os.environ, "ODD": "x[1]*", "FILE": "a.txt", "LC_ALL": "C"}
        for words in ("*.bench", "'*.bench'", r"\*.bench", "[!a*]*h", "?.bench", '"$ODD"/*', "'x[1]'*/[d-e].bench",
                      "${FILE%.*}.bench", ".*.bench"):
            self.write("in/s.suite", f"suite 1\ncircuits {words}\njob count sim --random $((2*3))\n")
            (self.folder / "in/s.baseline").unlink()
            jobs = self.report("regress", "in/s.suite", "--update", env=env)["jobs"]
            paths = subprocess.check_output(f"printf '%s\\n' {words}", shell=True, text=True, cwd=self.folder / "in",
                                            env=env).splitlines()
            self.assertEqual([job["job"] for job in jobs], [f"{os.path.basename(path)}/count" for path in paths])

    def test_a_check_must_match_in_the_report_and_in_the_baseline(self):
        self.write("in/s.suite", SUITE + 'check "patterns"\n')
        self.assertIn("a.bench/again: patterns was null, is 6", self.regress(status=1))
        self.write("in/s.suite", SUITE + "check signature\n")
        self.assertIn("no figure of the report matches 'signature'", self.regress(status=2))

    def statuses(self, *job):
        self.faultline(*job, "--write-faults", "list")
        return {fields[0]: fields[1] for fields in data_lines(self.read("list"))}

    def test_the_faults_that_change_are_those_in_which_the_fault_lists_differ(self):
        text = CPU16.read_text()
        self.write("in/a.bench", text)
        self.write("in/s.suite", "suite 1\ncircuits a.bench\njob grade sim --random 300\n")
        self.regress("--update")
        before = self.statuses("sim", "in/a.bench", "--random", 300)
        for gate, unlisted in (("OR(read_a_3, r3_9)", "detected"), ("AND(read_a_3, r3_8)", "detected or absent")):
            self.write("in/a.bench", text.replace("AND(read_a_3, r3_9)", gate))
            after = self.statuses("sim", "in/a.bench", "--random", 300)
            pairs = {name: tuple(unlisted if side.get(name, "detected") == "detected" else side[name]
                                 for side in (before, after)) for name in {*before, *after}}
            job, = self.report("regress", "in/s.suite", status=1)["jobs"]
            named = {name: (moved["was"], moved["now"]) for moved in job["fault_changes"] for name in moved["faults"]}
            self.assertTrue(named)
            self.assertEqual(named, {name: pair for name, pair in pairs.items() if pair[0] != pair[1]})

    def test_one_wrong_gate_takes_a_few_lines_with_the_weightiest_first(self):
        self.write("in/a.bench", CPU16.read_text())
        self.write("in/s.suite", "suite 1\ncircuits a.bench\njob grade sim --random 1000\n")
        self.regress("--update")
        self.write("in/a.bench", CPU16.read_text().replace("AND(read_a_3, r3_9)", "OR(read_a_3, r3_9)"))
        *lines, _ = self.regress("--junit", "out.xml", status=1).splitlines()
        starts = ["the circuit responds", "fault_coverage was", r"6 faults were detected, are undetected: \S+/1 ",
                  "3 faults were undetected, are detected: ", "faults.detected was 12051, is 12048",
                  "the curve has moved, most at 20 patterns: coverage was 61.09", "the netlist's file"]
        self.assertEqual(len(lines), len(starts))
        for line, start in zip(lines, starts):
            self.assertRegex(line, "^a.bench/grade: " + start)
        self.assertEqual(xml.parse(self.folder / "out.xml").find(".//failure").text.splitlines(), lines)

    def test_faults_that_swap_are_a_change_and_renamed_ones_are_not(self):
        netlist = "INPUT(a)\nINPUT(b)\nOUTPUT(z)\nz = AND(a, b)\n"
        self.write("in/a.bench", netlist)
        self.write("in/a.pat", "01\n")
        self.write("in/s.suite", "suite 1\ncircuits a.bench\njob grade sim --patterns a.pat\n")
        self.regress("--update")
        self.write("in/a.bench", netlist.replace("b", "c"))
        self.assertIn("1 unchanged", self.regress())
        self.write("in/a.bench", netlist)
        self.write("in/a.pat", "10\n")
        job, = self.report("regress", "in/s.suite", status=1)["jobs"]
        self.assertEqual((job["changes"], job["fault_changes"]),
                         ([], [{"was": "detected", "now": "undetected", "faults": ["a/1"]},
                               {"was": "undetected", "now": "detected", "faults": ["b/1"]}]))

    def test_damaged_faults_in_a_baseline_are_refused(self):
        stored = self.read("in/s.baseline")
        missed = json.loads(stored)["jobs"]["a.bench/grade"]["faults"]["missed"]
        for damage in ("", "!", missed[:-8], missed[4:]):
            self.write("in/s.baseline", stored.replace(missed, damage))
            self.assertIn("the faults of the job 'a.bench/grade' are damaged", self.refusal("regress", "in/s.suite"))

    def bounded(self, *bounds, job="sim --random 6", status=0):
        """The verdict on a job that has no baseline."""
        self.write("in/b.suite", "\ncheck ".join([f"suite 1\ncircuits a.bench\njob j {job}", *bounds]))
        return self.report("regress", "in/b.suite", status=status)["jobs"][0]

    def test_each_relation_holds_on_its_side_of_the_limit(self):
        relations = {"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne, ">=": operator.ge,
                     ">": operator.gt}
        bounds = [(sign, limit) for sign in relations for limit in (5.5, 6, 7)]
        job = self.bounded(*(f"patterns {sign} {limit}" for sign, limit in bounds), status=1)
        self.assertEqual(job["verdict"], "out-of-bounds")
        self.assertEqual(job["broken_bounds"], [{"figure": "patterns", "value": 6, "bound": f"{sign} {limit}"}
                                                for sign, limit in bounds if not relations[sign](6, limit)])

    def test_bounds_take_patterns_words_and_times(self):
        job = self.bounded("fault_coverage>=50%  # terse", "'curve.*.patterns'\t<= 6", "command == sim",
                           "netlist.full_scan_assumed != false", "seconds.total < 1e6")
        self.assertEqual(job["verdict"], "unchanged")
        job = self.bounded("curve.*.patterns < 5", 'command != "sim"', status=1)
        self.assertEqual([broken["value"] for broken in job["broken_bounds"]], [5, 6, "sim"])
        self.assertNotIn("b.baseline", os.listdir(self.folder / "in"))

    def test_a_bound_that_cannot_be_tested_is_an_error(self):
        for bound, message in {"fault_covrage >= 0": "no figure of the report matches 'fault_covrage'",
                               "faults != 0": "no figure of the report matches 'faults'",
                               "coverage > 0": "matches 'coverage'; did you mean 'fault_coverage'?",
                               "command > 0": "command is 'sim', and cannot be compared",
                               "patterns != six": "patterns is a number"}.items():
            self.assertIn(message, self.bounded(bound, status=2)["error"])
        job = self.bounded("*.chain_hit_rate != 0", job="campaign --random 9 --cases 1 --chain-defect none --chains 1",
                           status=2)
        self.assertIn("is 'null'", job["error"])

    def test_a_job_with_only_bounds_must_succeed(self):
        self.write("in/wrong.pat", "101011 11111\n")
        job = "sim --patterns wrong.pat"
        self.assertEqual(self.bounded("patterns == 1", job=job, status=1)["broken_bounds"],
                         [{"figure": "exit_status", "value": 1, "bound": "== 0"}])
        self.bounded("exit_status == 1", job=job)

    def test_update_never_accepts_a_broken_bound(self):
        before = self.read("in/s.baseline")
        self.write("in/s.suite", SUITE.replace("--random 6", "--random 1") + "check fault_coverage >= 95\n")
        text = self.regress("--update", "--junit", "out.xml", status=1)
        self.assertRegex(text, r"^a.bench/again: fault_coverage is [\d.]+, but must be >= 95\n")
        self.assertIn("2 changed, 2 out of bounds, 0 with an error\nin/s.baseline is not updated", text)
        self.assertEqual(self.read("in/s.baseline"), before)
        suite = xml.parse(self.folder / "out.xml").find("testsuite")
        self.assertEqual(suite.get("failures"), "4")
        self.assertIn("must be >= 95", suite.find("testcase[@name='again']/failure").get("message"))
        self.regress("--update", "--baseline", "new", status=1)
        self.assertNotIn("new", self.files())

    def test_a_job_that_is_left_with_bounds_leaves_the_baseline(self):
        self.write("in/s.suite", SUITE.replace("faults.* response_mismatches", "patterns == 6"))
        self.assertIn("4 unchanged", self.regress("--update"))
        self.assertEqual(list(json.loads(self.read("in/s.baseline"))["jobs"]), ["a.bench/grade", "b c.bench/grade"])

    def test_bad_suites_are_located(self):
        for text, message in {"job a sim": ":1: error: a suite starts with",
                              "suite 2": ":1: error: this file has version 2",
                              "suite 1": ": error: the suite has no job",
                              "suite 1\n\nrun x": ":3: error: expected circuits, job or check",
                              "suite 1\ncircuits *.v": ":2: error: no file that can be read matches '*.v'",
                              "suite 1\ncircuits $NOT_SET_ANYWHERE/*": ":2: error: a variable is not set",
                              "suite 1\ncircuits a.bench": ":2: error: these circuits have no job",
                              "suite 1\njob a sim $(touch ran)": ":2: error: a suite cannot take words",
                              "suite 1\njob a sim > x": ":2: error: put | &",
                              "suite 1\njob a sim 'x": ":2: error: a quote",
                              "suite 1\njob a": ":2: error: expected: job NAME",
                              "suite 1\ncheck x": ":2: error: a check must follow a job",
                              "suite 1\njob a sim\ncheck x >=": ":3: error: expected one bound",
                              "suite 1\njob a sim\ncheck >= 1": ":3: error: expected one bound",
                              "suite 1\njob a sim\ncheck x => 1": ":3: error: expected one bound",
                              "suite 1\njob a sim\ncheck x y > 1": ":3: error: expected one bound",
                              "suite 1\njob a sim\ncheck 1<x<2": ":3: error: expected one bound",
                              "suite 1\njob a sim\ncheck x > 99,5": ":3: error: expected a number after >",
                              "suite 1\njob a sim\ncheck x < nan": ":3: error: expected a number after <",
                              "suite 1\njob a smi": ":2: error: unknown command 'smi'",
                              "suite 1\njob a faultline sim": ":2: error: a job names only the command",
                              "suite 1\njob a regress s.suite": ":2: error: a job cannot be a suite",
                              "suite 1\njob a sim\njob a sim": ":3: error: '-' has two jobs named 'a'"}.items():
            self.write("in/s.suite", text)
            self.assertIn("in/s.suite" + message, self.refusal("regress", "in/s.suite"))

    def test_bad_baselines_are_refused_and_kept(self):
        self.assertIn("--update makes it", self.refusal("regress", "in/s.suite", "--baseline", "none"))
        self.assertIn("overwrite the baseline", self.refusal("regress", "in/s.suite", "--junit", "in/s.baseline"))
        self.assertIn("overwrite an input", self.refusal("regress", "in/s.suite", "--junit", "in/a.bench"))
        for text, message in {'{\n"baseline": 1,,': "b:2: error: this is not JSON", "[]": "not a baseline",
                              '{"baseline": 2}': "upgrade to a newer release",
                              '{"baseline": 1, "jobs": {"x": {}}}': "'x' lacks its figures"}.items():
            self.write("b", text)
            self.assertIn(message, self.refusal("regress", "in/s.suite", "--baseline", "b", "--update"))
            self.assertEqual(self.read("b"), text)
