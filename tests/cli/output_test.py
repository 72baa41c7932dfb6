"""Where the command's output goes, and what is left when something goes wrong."""

import gzip
import json
import os
import pty
import resource
import select
import signal
import stat
import subprocess
import time

from command import CPU16, ROOT, TIMEOUT, TINY, CommandTest, data_lines

WRITE = "sim", TINY, "--random", 5, "--write-responses"
ENDLESS = "sim", CPU16, "--random", 4000000000, "--no-drop", "--threads", 1


class Files(CommandTest):
    def assert_responses(self, text):
        self.assertEqual([len(line) for line, in data_lines(text)], [5] * 5)

    def mode(self, name):
        return stat.S_IMODE((self.folder / name).stat().st_mode)

    def test_a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode(self):
        self.faultline(*WRITE, "out", umask=0o027)
        self.assertEqual(self.mode("out"), 0o640)
        self.faultline(*WRITE, "out", umask=0)
        self.assertEqual((self.mode("out"), self.files()), (0o640, ["out"]))

    def test_links_stay_links(self):
        (self.folder / "sub").mkdir()
        (self.folder / "sub/link").symlink_to("../real")
        for _ in ("dangling", "whole"):
            self.faultline(*WRITE, "sub/link")
            self.assertTrue((self.folder / "sub/link").is_symlink())
            self.assert_responses(self.read("real"))
            self.write("real", "old")

    def test_pipes_and_devices_are_written_in_place(self):
        os.mkfifo(self.folder / "pipe")
        with open(os.open(self.folder / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
            self.faultline(*WRITE, "pipe")
            self.assert_responses(pipe.read())
        done = self.faultline(*WRITE, os.devnull, "--curve", os.devnull, stdout=subprocess.DEVNULL)
        self.assertEqual(done.stderr, "")

    def test_a_descriptor_of_the_caller_is_appended_to(self):
        with open(self.folder / self.write("out", "# earlier\n"), "a") as out:
            self.faultline(*WRITE, f"/dev/fd/{out.fileno()}", pass_fds=[out.fileno()])
        self.assertRegex(self.read("out"), "^# earlier\n")
        self.assert_responses(self.read("out"))

    def test_the_report_makes_way_for_an_output_on_stdout(self):
        for name in ("-", "/dev/stdout"):
            done = self.faultline(*WRITE, name, "--json")
            self.assert_responses(done.stdout)
            self.assertEqual(json.loads(done.stderr)["patterns"], 5)

    def test_an_input_is_never_overwritten(self):
        self.write("in.bench", TINY.read_text())
        self.write("in.pat", "000000\n")
        (self.folder / "alias").symlink_to("in.pat")
        job = "sim", "in.bench", "--patterns"
        for name in ("./in.bench", "in.pat", "alias"):
            self.assertIn("would overwrite an input", self.refusal(*job, "in.pat", "--curve", name))
        with open(self.folder / "in.pat") as patterns:
            self.assertIn("would overwrite an input", self.refusal(*job, "-", "--curve", "in.pat", stdin=patterns))
        self.assertEqual((self.read("in.pat"), self.files()), ("000000\n", ["alias", "in.bench", "in.pat"]))

    def test_a_page_replaces_only_a_page(self):
        test = TINY, "--random", 9, "--chains", 1
        self.faultline("inject", *test, "--defect", "z/0", "-o", "b.log")
        for text in (self.read("b.log"), "pattern,pin\n3,z\n", "# <html>\n", "\0"):
            message = self.refusal("diagnose", *test, "--html", self.write("a.log", text), "b.log")
            self.assertIn("a.log: error: --html would overwrite a file that is no web page", message)
            self.assertEqual((self.read("a.log"), self.files()), (text, ["a.log", "b.log"]))
        self.write("page", "")
        for _ in ("empty", "a page"):
            self.faultline("diagnose", *test, "--html", "page", "b.log")

    def test_no_output_replaces_an_input_of_another_kind(self):
        stored = ROOT / "tests/stored/v1"
        texts = [(stored / name).read_bytes() for name in ("chip.bench", "die.log", "die.compacted", "sim-0.journal",
                                                           "chip.suite", "chip.pat", "chip.stil", "chip.vectors")]
        texts += [b"/* mine */\r\nmodule m(input a);\r\nendmodule\r\n", b"library (cells) {}\n",
                  b"* c1\n  1  1gat inpt  1 0 >sa1\n", b"\xef\xbb\xbfFAILLOG 1\n", gzip.compress(texts[0])]
        for text in texts:
            message = self.refusal(*WRITE, os.devnull, "--curve", self.write("a", text))
            self.assertIn("would overwrite an input", message)
            self.assertEqual((self.folder / "a").read_bytes(), text)

    def test_a_netlist_replaces_only_one_that_faultline_wrote(self):
        self.faultline("convert", TINY, "-o", "made.v")
        self.faultline("sim", TINY, "--random", 3, "--write-patterns", "p")
        verilog = "module m(input a, output y); not (y, a); endmodule\n"
        texts = [verilog.encode(), f"(* top *) {verilog}".encode(), verilog.encode("utf-16"), TINY.read_bytes(),
                 b".model m\n.inputs a\n", b"aag 1 1 0 1 0\n2\n3\n", b"GATE inv 1 O=!a;\n",
                 self.read("made.v").replace(");\n", "); // mine\n").encode(),
                 b"module m (\n  input a,\n  output y\n);\n  assign y = ~a;\nendmodule\n",
                 b"module m (\n  input a,\n  output y\n);\n  not g1 (y, a);\nendmodule\n"]
        jobs = [("convert", "made.v", "-o"), ("bist", "lfsr", "--width", 4, "-o"),
                ("bist", "monitor", TINY, "--patterns", "p", "-o"),
                ("bist", "run", TINY, "--chains", 1, "--pattern-count", 9, "--write-hardware")]
        for job in jobs:
            for text in texts:
                self.assertIn("would overwrite", self.refusal(*job, self.write("mine.v", text)))
                self.assertEqual((self.folder / "mine.v").read_bytes(), text)
        self.write("odd.v", "module \\a.b (input c, input [1:-1] \\d+ , output y, z, output [0:1] k); wire u;\n"
                   "dff f (c, y, \\d+ [-1]); and (z, u, \\d+ [0]); assign k = 1; endmodule\n")
        for name in ("made.v", "made.bench"):
            for job in [*jobs[1 if name == "made.v" else 2:], ("convert", "odd.v", "-o"),
                        ("convert", "odd.v", "--chains", 1, "-o"), ("convert", CPU16, "-o"), ("convert", TINY, "-o")]:
                self.faultline(*job, name)
        self.faultline("convert", TINY, "--chains", 2, "-o", "scan.v")
        for design in (TINY, "--chains", 2), ("scan.v",), (TINY, "--chains", 2):
            self.faultline("convert", *design, "--input-channels", 1, "-o", "made.v")

    def test_the_table_of_a_lot_replaces_no_testers_log(self):
        test = TINY, "--random", 9, "--chains", 1
        self.faultline("inject", *test, "--defect", "z/0", "-o", "b.csv")
        self.write("a.csv", "pattern,pin\n3,z\n")
        self.assertIn("no table of dies", self.refusal("diagnose", *test, "--lot", "--csv", "a.csv", "b.csv"))
        self.assertEqual(self.read("a.csv"), "pattern,pin\n3,z\n")
        for _ in ("new", "a table"):
            self.faultline("diagnose", *test, "--lot", "--csv", "dies.csv", "b.csv")

    def test_each_output_replaces_its_own_kind(self):
        test, self_test = (TINY, "--random", 9, "--chains", 1), (TINY, "--chains", 1, "--pattern-count", 9)
        suite = self.write("s.suite", f"suite 1\njob count info '{TINY}'\n")
        self.write("kept", self.read(suite))
        jobs = [("sim", *test, "--write-patterns", f"p.{ending}") for ending in ("pat", "stil", "test", "vectors", "v")]
        jobs += [("sim", *test, f"--{option}", option) for option in ("write-responses", "write-faults", "curve")]
        jobs += [("atpg", TINY, "-o", "p.pat"), ("inject", *test, "--defect", "z/0", "-o", "log"),
                 ("compare", *test, "p.vectors", "-o", "log"), ("campaign", *test, "--cases", 1, "--csv", "csv"),
                 ("convert", TINY, "-o", "n.v"), ("bist", "lfsr", "--width", 4, "-o", "n.v"),
                 ("bist", "monitor", TINY, "--patterns", "p.pat", "-o", "n.v"),
                 ("bist", "run", *self_test, "--write-hardware", "n.v"),
                 ("bist", "run", *self_test, "--defect", "z/0", "--write-compacted", "compacted"),
                 ("bist", "diagnose", *self_test, "compacted", "--write-log", "log"),
                 ("regress", suite, "--update", "--junit", "junit")]
        for job in jobs:
            self.faultline(*job)
            self.faultline(*job)
            self.assertIn("this file holds a suite", self.refusal(*job[:-1], "kept"))
        self.assertIn("holds a netlist", self.refusal("sim", *test, "--write-patterns", "n.v"))

    def test_two_outputs_cannot_share_a_file(self):
        for first, second in [("out", "./out"), ("-", "-")]:
            self.assertIn("the same file", self.refusal(*WRITE, first, "--curve", second))
        self.assertEqual(self.files(), [])

    def test_a_bad_path_is_refused_before_the_work(self):
        for path, cause in [("absent/out", "No such file"), (".", "Is a directory"), ("absent/", "No such file")]:
            self.assertIn(f"{path}: error: cannot write: {cause}", self.refusal(*ENDLESS, "--curve", path))

    def test_a_read_only_file_is_kept(self):
        if os.geteuid() == 0:
            self.skipTest("root may write any file")
        (self.folder / self.write("out", "old")).chmod(0o444)
        self.assertIn("Permission denied", self.refusal(*WRITE, "out"))

    def test_bad_input_leaves_the_old_file(self):
        self.refusal("sim", TINY, "--patterns", self.write("bad", "012\n"), "--curve", self.write("out", "old"))
        self.assertEqual((self.read("out"), self.files()), ("old", ["bad", "out"]))

    def test_a_failed_write_changes_no_file(self):
        def limit_file_size():
            resource.setrlimit(resource.RLIMIT_FSIZE, (8192, 8192))

        for option in ("--write-faults", "--write-patterns"):
            message = self.refusal("sim", CPU16, "--random", 100, "--curve", "small", option, self.write("big", "old"),
                                   preexec_fn=limit_file_size)
            self.assertRegex(message, "^big: error: .*File too large")
            self.assertEqual((self.read("big"), self.files()), ("old", ["big"]))

    def test_a_full_disk_is_an_error(self):
        with open("/dev/full", "w") as full:
            for args in [("--help",), ("info", TINY), ("info", CPU16, "--json", "--chains", 100), (*WRITE, "-")]:
                self.assertRegex(self.refusal(*args, stdout=full), "^<stdout>: error: .*No space left")

    def test_a_closed_pipe_is_an_error(self):
        reading, writing = os.pipe()
        os.close(reading)
        with open(writing, "w") as pipe:
            for args in [("info", TINY), ("sim", TINY, "--random", 10000, "--write-patterns", "-")]:
                self.assertRegex(self.refusal(*args, stdout=pipe), "^<stdout>: error: .*Broken pipe")

    def test_a_report_that_cannot_be_printed_changes_no_file(self):
        suite = self.write("s.suite", f"suite 1\njob count info '{TINY}'\n")
        self.faultline("regress", suite, "--update")
        earlier = self.read("s.baseline") + "\n"
        self.write("s.baseline", earlier)
        reading, writing = os.pipe()
        os.close(reading)
        with open("/dev/full", "w") as full, open(writing, "w") as pipe:
            for stream in (full, pipe):
                for args in [(*WRITE, "s.baseline"), ("regress", suite, "--update", "--json")]:
                    self.assertRegex(self.refusal(*args, stdout=stream), "^<stdout>: error: cannot write")
                    self.assertEqual((self.read("s.baseline"), self.files()), (earlier, ["s.baseline", "s.suite"]))

    def test_every_command_writes_the_pattern_format_that_is_asked_for(self):
        for job in [("sim", TINY, "--random", 9), ("bist", "run", TINY, "--pattern-count", 9),
                    ("bist", "lfsr", TINY, "--clock-count", 9)]:
            for words in [("out.stil",), ("out", "--pattern-format", "stil")]:
                self.faultline(*job, "--chains", 2, "--write-patterns", *words)
                self.assertRegex(self.read(words[0]), "^STIL ")
                report = self.report("sim", TINY, "--patterns", words[0])
                self.assertEqual((report["patterns"], report["response_mismatches"]), (9, 0))

    def test_with_stderr_closed_warnings_stay_out_of_files(self):
        netlist = self.write("open.bench", "INPUT(a)\nOUTPUT(z)\nz = AND(a, undriven)\n")
        self.faultline("sim", netlist, "--random", 1, "--curve", "out", preexec_fn=lambda: os.close(2))
        self.assertNotIn("warning", self.read("out"))

    def test_a_signal_leaves_the_old_file_and_no_other(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start(*ENDLESS, "--curve", self.write("out", "old"),
                                 preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
            while len(self.files()) < 2 and process.poll() is None:
                time.sleep(0.01)
            process.send_signal(number)
            self.assertEqual(process.wait(TIMEOUT), -number)
            self.assertEqual((self.read("out"), self.files()), ("old", ["out"]))


class Progress(CommandTest):
    def test_long_work_shows_a_bar_only_on_a_terminal(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        piped = self.start(*ENDLESS, stderr=subprocess.PIPE)
        self.start(*ENDLESS, stderr=terminal)
        shown = b""
        while shown.count(b"left") < 3:
            self.assertTrue(select.select([screen], [], [], TIMEOUT)[0], "no bar was drawn")
            shown += os.read(screen, 4096)
        self.assertRegex(shown, rb"^\rSimulating faults \[[# ]+\] +\d+%")
        piped.terminate()
        self.assertEqual(piped.stderr.read(), b"")
