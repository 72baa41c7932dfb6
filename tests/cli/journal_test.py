"""Journals: resuming a run, and merging shards."""

import gzip
import json
import shlex
import signal
import subprocess
import time

from command import CPU16, FAULTLINE, TIMEOUT, TINY
from sharing import CAMPAIGN, SIM, SharingTest

RESUME = "--journal", "run.journal", "--resume"


class Resuming(SharingTest):
    def stalling_campaign(self):
        """Its method hangs from the eighth case on, until there is a file named go."""
        self.write("method", f"""echo >>calls
            while [ ! -e go ] && [ "$(wc -l <calls)" -ge 8 ] && kill -0 "$1"; do sleep 0.02; done
            exec {shlex.quote(str(FAULTLINE))} diagnose {shlex.quote(str(TINY))} --random 9 --chains 1 --json "$2"
            """)
        return ("campaign", TINY, "--random", 9, "--chains", 1, "--cases", 12, "--threads", 1,
                "--external", "slow=exec sh method $PPID")

    def start_and_stall(self, words):
        self.write("calls", "")
        process = self.start(*words, *RESUME, stderr=subprocess.DEVNULL,
                             preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        deadline = time.monotonic() + TIMEOUT
        while len(self.read("calls")) < 8:
            self.assertLess(time.monotonic(), deadline)
            self.assertIsNone(process.poll())
            time.sleep(0.01)
        return process

    def check_resuming_after(self, number):
        words = self.stalling_campaign()
        process = self.start_and_stall(words)
        self.assertIn("another process is writing", self.refusal(*words, *RESUME))
        process.send_signal(number)
        self.assertEqual(process.wait(), -number)
        self.write("go", "")
        resumed = self.outcome(*words, *RESUME)
        self.assertEqual(len(self.read("calls")), 13, "only the case that was cut short runs twice")
        self.assertEqual(resumed, self.outcome(*words))

    def test_after_kill_9(self):
        self.check_resuming_after(signal.SIGKILL)

    def test_after_ctrl_c(self):
        self.check_resuming_after(signal.SIGINT)

    def test_a_journal_may_be_torn_anywhere_or_saved_another_way(self):
        whole = self.outcome(*CAMPAIGN)
        self.assertEqual(self.outcome(*CAMPAIGN, *RESUME), whole)
        text = self.read("run.journal").encode()
        header, *lines = text.splitlines(keepends=True)
        for content in (b"", header, text[:len(header) + 1], text[:len(text) // 2], text[:-1], text[:-2], text,
                        header + b"".join(lines[::-3]), gzip.compress(text[:-500]), text[:-500] + bytes(300),
                        b"\xef\xbb\xbf" + text[:-500].replace(b"\n", b"\r\n\r\n")):
            self.write("run.journal", content)
            self.assertEqual(self.outcome(*CAMPAIGN, *RESUME, "--threads", 3, "--kernel", "portable"), whole)
            units = [json.loads(line)["unit"] for line in self.read("run.journal").splitlines()[1:]]
            self.assertEqual(sorted(units), list(range(30)))

    def test_results_of_another_version_stay_known_as_such(self):
        self.assertNotIn("other_versions", self.report(*CAMPAIGN, *RESUME))
        header, *lines = self.read("run.journal").splitlines(keepends=True)
        ours = json.loads(header)["faultline"]
        self.write("run.journal", header.replace(ours, "0.0.7") + "".join(lines[:10]))
        for words in RESUME, RESUME, ("--merge", "run.journal"):
            self.assertEqual(self.report(*CAMPAIGN, *words)["other_versions"], ["0.0.7"])
        self.assertIn("Includes results of faultline 0.0.7", self.faultline(*CAMPAIGN, *RESUME).stdout)
        header, *lines = self.read("run.journal").splitlines(keepends=True)
        self.assertEqual([json.loads(line).get("faultline") for line in lines].count(ours), 20)
        self.write("run.journal", header + "".join(line for line in lines if f'"{ours}"' in line))
        self.assertNotIn("other_versions", self.report(*CAMPAIGN, *RESUME))
        self.write("run.journal", header)
        self.faultline(*CAMPAIGN, *RESUME)
        self.assertNotIn("0.0.7", self.read("run.journal").splitlines()[0])

    def test_logs_are_written_for_the_recorded_cases_too(self):
        self.faultline(*CAMPAIGN, "--write-logs", "plain")
        self.faultline(*CAMPAIGN, *RESUME)
        self.faultline(*CAMPAIGN, *RESUME, "--write-logs", "resumed")
        self.tool("diff", "-r", "plain", "resumed")

    def test_other_inputs_are_refused(self):
        self.write("a.pat", "000000\n111111\n")
        self.write("b.pat", "000000\n111110\n")
        self.write("moved.pat", gzip.compress(b"000000\n111111\n"))
        self.write("edited.bench", TINY.read_text() + "# edited\n")

        def words(netlist=TINY, patterns="a.pat"):
            return "campaign", netlist, "--patterns", patterns, "--chains", 2, "--cases", 5, *RESUME

        self.faultline(*words())
        before = self.read("run.journal")
        for other, message in [(words("edited.bench"), "netlist sha256:"),
                               (words(patterns="b.pat"), "--patterns sha256:"),
                               ((*words(), "--chains", 1), "--chains 2, not 1"),
                               ((*words(), "--cases", 6), "--cases 5, not 6"),
                               ((*words(), "--defect-seed", 2), "--defect-seed 1, not 2"),
                               ((*words(), "--no-flush"), "--no-flush unset, not set"),
                               ((*words(), "--method", "partition"), "--method unset, not partition")]:
            self.assertIn(f"run.journal:1: error: this journal is of another job, with {message}", self.refusal(*other))
        self.assertIn("of shard 0/1, not 0/2", self.refusal(*words(), "--shard", "0/2"))
        self.assertIn("add --resume", self.refusal(*words()[:-1]))
        self.assertEqual(self.read("run.journal"), before)
        self.faultline(*words(patterns="moved.pat"), "--runners-up", 5, "--seed", 1)

    def test_a_change_in_an_included_file_is_refused(self):
        self.write("top.v", 'module top(input [31:0] a, output y);\n`include "body.v"\nendmodule\n')
        self.write("cells.v", '`include "more.v"\n')
        words = "sim", "top.v", "--lib", "cells.v", "--random", 8, *RESUME
        texts = {"body.v": "or g(y, a[0], &a);\n", "more.v": "module c(input a, b, output y); or (y, a, b); endmodule"}
        for name, text in texts.items():
            self.write(name, text)
        self.faultline(*words)
        for name, text in texts.items():
            self.write(name, text.replace("or ", "xor "))
            self.assertIn("another job, with included files", self.refusal(*words))
            self.write(name, text)
            self.assertIn("would overwrite an input", self.refusal(*words, "--curve", name))

    def test_damage_is_located_and_the_file_kept(self):
        self.faultline(*CAMPAIGN, *RESUME, "--threads", 1)
        text = self.read("run.journal")
        lines = text.splitlines(keepends=True)
        for damaged, message in [(text.replace('{"unit":3,', '{"unit":3'), ":5: error: this line is damaged"),
                                 (text.replace('"methods":[', '"methods":[7,', 1), ":2: error: this line is damaged"),
                                 (text.replace('"has_chain":1', '"scenario":9', 1), ":2: error: this line is damaged"),
                                 (text + lines[2], "unit 1 is on line"),
                                 (text.replace('"unit":29', '"unit":30'), ":31: error: this job has no case 30"),
                                 (text.replace('"journal":1', '"journal":2'), "upgrade to a newer release"),
                                 (CPU16.read_text(), "this is not a journal")]:
            self.write("run.journal", damaged)
            self.assertIn(message, self.refusal(*CAMPAIGN, *RESUME))
            self.assertEqual(self.read("run.journal"), damaged)


class Shards(SharingTest):
    def shards(self, words, n, prefix="part"):
        for i in range(n):
            report = self.report(*words, "--shard", f"{i}/{n}", "--journal", f"{prefix}{i}")
            self.assertEqual(report["shard"], {"index": i, "count": n, "journal": f"{prefix}{i}"})
        return [f"{prefix}{i}" for i in range(n)]

    def test_a_merge_gives_the_result_of_one_process(self):
        self.faultline("atpg", CPU16, "--max-patterns", 5, "-o", "few.pat", "--write-faults", "list.txt", "--fill", "X")
        few_cases = *CAMPAIGN, "--cases", 2
        for k, (words, n) in enumerate([(CAMPAIGN, 4), (CAMPAIGN, 1), (few_cases, 3), (SIM, 3),
                                        ((*SIM, "--no-drop"), 4), (("sim", TINY, "--random", 3, "--no-drop"), 2),
                                        (("sim", CPU16, "--patterns", "few.pat", "--faults", "list.txt"), 2)]):
            journals = self.shards(words, n, f"run{k}-")
            self.assertEqual(self.outcome(*words, "--merge", *reversed(journals)), self.outcome(*words))

    def test_shards_of_sim_divide_the_faults(self):
        detected = [json.loads(self.read(name).splitlines()[1])["result"]["detected"].split()[::3]
                    for name in self.shards(SIM, 3)]
        total = self.report(*SIM)["faults"]["detected_collapsed"]
        self.assertEqual(sum(map(len, detected)), total)
        self.assertGreater(min(map(len, detected)), total / 4)

    def test_a_merge_refuses_all_but_each_shard_once(self):
        self.shards(CAMPAIGN, 3)
        self.shards(CAMPAIGN, 2, "half")
        self.shards((*CAMPAIGN, "--seed", 2), 3, "other")
        self.write("short", "".join(self.read("part1").splitlines(keepends=True)[:-2]))
        self.write("mixed", self.read("part1") + self.read("part2").splitlines(keepends=True)[1])
        for journals, message in {"part0 part2": "shard 1/3 is missing",
                                  "part0 part1": "shard 2/3 is missing",
                                  "part0 part1 part1 part2": "shard 1/3 is repeated",
                                  "part0 half1 part2": "half1: error: this is one of 2 shards",
                                  "part0 other1 part2": "this journal is of another job, with --seed 2",
                                  "part0 short part2": "short: error: shard 1/3 has finished 8 of its 10 cases",
                                  "part0 mixed part2": "belongs to another shard",
                                  "": "--merge needs the journals"}.items():
            self.assertIn(message, self.refusal(*CAMPAIGN, "--csv", "cases.csv", "--merge", *journals.split()))
        self.assertIn("command campaign, not sim", self.refusal(*SIM, "--merge", "part0"))
        self.assertNotIn("cases.csv", self.files())

    def test_mistakes_are_named(self):
        for words, message in {"--shard 0/2": "--shard needs --journal",
                               "--resume": "--resume needs --journal",
                               "--journal j --shard 2/2": "I from 0 to N-1",
                               "--journal j --shard 1": "I from 0 to N-1",
                               "--journal j --shard 0/4294967297": "I from 0 to N-1",
                               "--journal j --shard 0/2 --csv c": "give --csv to the run with --merge",
                               "--journal j --csv j": "cannot write to the same file",
                               "--journal truth.csv --write-logs .": "cannot both write",
                               "--journal j --merge a": "--merge only reads",
                               "--journal - ": "a journal must be a file",
                               "--journal j --replay 0": "--replay runs no campaign"}.items():
            self.assertIn(message, self.refusal(*CAMPAIGN, *words.split()))
        self.assertEqual(self.files(), [])
