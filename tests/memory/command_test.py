"""Each allocation of a command fails in turn, whichever library asks for it."""

import itertools
import re
import resource
import shutil
import subprocess

from command import CPU16, FAULTLINE, ROOT, TIMEOUT, TINY, CommandTest, command_line

PRELOAD = FAULTLINE.parent / "tests/memory/preload.so"
SEEDS = ROOT / "tests/fuzz/seeds"
TEST = TINY, "--random", 8, "--chains", 2
SELF_TEST = TINY, "--chains", 2, "--pattern-count", 64
TIMES = re.compile(r'[\d.]+ m?s\b|"(total|simulate|resolve|per_case|cpu_per_case|seconds)": \d+[.e][\de-]+|_ns":\d+')


class Allocations(CommandTest):
    def attempt(self, words, number):
        """Runs the command among earlier files, and gives its ending, its report and all the files that are left."""
        for path in self.folder.iterdir():
            path.unlink()
        for name, content in self.earlier.items():
            self.write(name, content)
        done = subprocess.run(command_line(*words, "--threads", 1), cwd=self.folder, timeout=TIMEOUT, text=True,
                              capture_output=True, env={"LD_PRELOAD": PRELOAD, "FAIL_ALLOCATION": str(number)})
        return done, {name: self.read(name) for name in self.files()}

    def sweep(self, *words):
        """A run either is as if nothing had happened, or says why it failed and leaves every file as it was."""
        def result(done, files):
            return [TIMES.sub("", text).split() for text in (done.stdout, *files, *files.values())]

        self.write("out", "old")
        self.earlier = {name: self.read(name) for name in self.files()}
        whole = self.attempt(words, -1)
        self.assertEqual(whole[0].returncode, 0, whole[0].stderr)
        n_failures = 0
        for number in itertools.count():
            done, files = self.attempt(words, number)
            if "<refused>" not in done.stderr:
                break
            where = f"allocation {number} of {words}: {done.stderr}"
            if done.returncode == 0:
                self.assertEqual(result(done, files), result(*whole), where)
                continue
            n_failures += 1
            self.assertEqual((done.returncode, files), (2, self.earlier), where)
            self.assertRegex(done.stderr + done.stdout, "(?i)out of memory|cannot allocate memory", where)
        self.assertGreater(n_failures, 10)

    def test_sim(self):
        self.sweep("sim", TINY, "--random", 8, "--write-faults", "out", "--html", "page", "--json")

    def test_inject(self):
        self.sweep("inject", *TEST, "--defect", "chain0:1:hold", "--defect", "n4/1", "-o", "out")

    def test_diagnose(self):
        self.faultline("inject", *TEST, "--defect", "chain0:1:sa0", "--defect", "n4/1", "-o", "log")
        self.sweep("diagnose", *TEST, "log", "--html", self.write("page", "<html>"), "--json")

    def test_refine(self):
        """The die passes, which keeps this short. The library's test has the search."""
        self.sweep("refine", *TEST, "--captures", 2, self.write("log", "faillog 1\n"), "-o", "out")

    def test_campaign(self):
        self.sweep("campaign", *TEST, "--cases", 1, "--csv", "out")

    def test_atpg(self):
        self.write("redundant.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(z)\nn = XOR(a, b)\nm = XOR(b, a)\nz = XOR(n, m)\n")
        self.sweep("atpg", "redundant.bench", "-o", "out", "--effort", 1)

    def test_check(self):
        self.sweep("check", TINY, "--json")

    def test_upset(self):
        self.sweep("upset", TINY, "--random", 4, "--start", 0, "--csv", "out")

    def test_resolution_through_a_codec(self):
        self.sweep("sim", *TEST, "--input-channels", 1, "--resolution", "--json")

    def test_compare_through_a_codec(self):
        self.faultline("sim", *TEST, "--input-channels", 1, "--write-patterns", "seen", "--pattern-format", "vectors")
        self.sweep("compare", *TEST, "--input-channels", 1, "seen", "-o", "out")

    def test_lot(self):
        self.faultline("inject", *TEST, "--defect", "n4/1", "-o", "log")
        self.sweep("diagnose", *TEST, "log", "--lot", "--json")

    def test_cells_and_stil(self):
        self.sweep("sim", ROOT / "tests/fuzz/design.v", "--lib", SEEDS / "liberty/cells.lib", "--patterns",
                   SEEDS / "stil/written.stil", "--write-patterns", "out", "--pattern-format", "stil")

    def test_protocol_and_shared_scan_in(self):
        self.sweep("sim", ROOT / "tests/fuzz/controlled.v", "--lib", SEEDS / "liberty/cells.lib", "--define", "A=1",
                   "--protocol", SEEDS / "protocol/steps.spf", "--random", 2, "--write-patterns", "out",
                   "--pattern-format", "stil")

    def test_other_tools_fault_lists(self):
        self.write("gate.v", "module m (input a, b, output y); and g (y, a, b); endmodule\n")
        self.sweep("sim", "gate.v", "--random", 8, "--faults", self.write("list", "0 UO /g/OUT\n0 EQ /a\n"),
                   "--write-faults", "out", "--fault-format", "mtfi")

    def test_convert(self):
        self.sweep("convert", SEEDS / "bench/packed.bench.gz", "-o", "out", "--netlist-format", "verilog")

    def test_bist(self):
        self.sweep("bist", "run", *SELF_TEST, "--aliasing", "--write-hardware", "out")
        self.sweep("bist", "lfsr", "--width", 4, "--clock-count", 3, "-o", "out")

    def test_regress(self):
        shutil.copy(TINY, self.folder)
        self.write("s.suite", "suite 1\ncircuits tiny.bench\njob count sim --random 2\ncheck *\ncheck patterns > 1\n")
        self.faultline("regress", "s.suite", "--update")
        self.sweep("regress", "s.suite", "--update", "--json")


class Caps(CommandTest):
    def capped(self, *words, stack=8 << 20):
        def cap():
            resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20))
            resource.setrlimit(resource.RLIMIT_STACK, (stack, stack))

        message = self.refusal(*words, self.write("out", "old"), preexec_fn=cap)
        self.assertEqual((self.read("out"), self.files()), ("old", ["out"]))
        return message

    def test_a_job_that_is_too_large_for_the_memory(self):
        self.assertIn("out of memory", self.capped("inject", CPU16, "--random", 10**7, "--chains", 4, "--threads", 1,
                                                   "--defect", "chain0:0:sa0", "-o"))

    def test_more_threads_than_there_is_room_for(self):
        self.assertRegex(self.capped("campaign", *TEST, "--cases", 100, "--threads", 100, "--csv"), "(?i)thread")
