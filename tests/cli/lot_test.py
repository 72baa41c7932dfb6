"""diagnose --lot: its logs, its reports and its journals."""

import csv
import gzip
import hashlib
import io

from command import CPU16, TINY, CommandTest, data_lines
from sharing import timeless

TEST = CPU16, "--random", 100, "--chains", 4
LOT = "diagnose", *TEST, "--lot"


def alarms(report):
    return [f"{bar['kind']}:{bar['name']}" for bar in report["lot"]["pareto"] if bar["alarm"]]


class LotTest(CommandTest):
    def make(self, n_dies, *recipe, test=TEST, folder="logs"):
        """Gives the defects of each die."""
        self.faultline("campaign", *test, "--cases", n_dies, "--chain-defect", "none", "--logic-defect", "stuck",
                       "--detected-only", "--method", "none", "--write-logs", folder, *recipe)
        return [row["defects"].split() for row in self.rows(f"{folder}/truth.csv")]

    def rows(self, name):
        return list(csv.DictReader(io.StringIO(self.read(name))))


class Logs(LotTest):
    def setUp(self):
        super().setUp()
        self.make(30, "--weak", "net:sum_7_co", "--weak-share", 40)
        self.paths = [f"logs/case-{i:06}.log" for i in range(30)]

    def outcome(self, *words, **options):
        return timeless(self.report(*LOT, *words, "--csv", "dies.csv", **options)), self.read("dies.csv")

    def test_files_folders_and_lists_give_one_lot(self):
        whole = self.outcome(*self.paths)
        self.assertEqual(alarms(whole[0]), ["net:sum_7_co"])
        self.write("logs/.hidden", "no log")
        self.assertEqual(self.outcome("logs/", "--threads", 3), whole)
        listed = "\ufeff# wafer 1\r\n\r\n" + "".join(f" {path}\t\r\n" for path in self.paths[1:])
        self.assertEqual(self.outcome(self.paths[0], "--logs", self.write("list", listed)), whole)
        self.assertEqual(self.outcome("--logs", self.write("list.gz", gzip.compress(b"logs"))), whole)

    def test_a_list_may_quote_its_paths_and_miss_some(self):
        self.write("a b #1.log", "faillog 1\n")
        dies = self.report(*LOT, "--logs", self.write("list", 'gone.log\n"a b #1.log"'), status=2)["dies"]
        self.assertEqual([(die["log"], die["verdict"]) for die in dies],
                         [("gone.log", "error"), ("a b #1.log", "pass")])

    def test_a_bad_list_is_refused_at_its_line(self):
        for text, message in {
            "#\ncase-000001.log\ncase-000002.log": ":2: error: no path .* current folder; .* 'case-000001.log'",
            "logs\n-": ":2: error: a list cannot name standard input",
            "logs\n\n" + "x " * 3000: ":3: error: this line is too long",
            "x\n" * (2**20 + 1): ":1048577: error: .* limit of 1048576 files",
        }.items():
            self.assertRegex(self.refusal(*LOT, "--logs", self.write("logs/list", text)), f"^logs/list{message}")

    def test_digests_cover_the_logs_in_folders_and_lists(self):
        def logs(*words):
            files = self.report("diagnose", *TEST, "--digests", *words)["digests"]["files"]
            return {file["file"]: file["sha256"] for file in files if file["role"] == "operand"}

        whole = {path: hashlib.sha256(self.read(path).encode()).hexdigest() for path in self.paths}
        self.assertEqual(logs("logs"), whole)
        self.assertEqual(logs("--lot", "--logs", self.write("list", "logs")), whole)

    def test_a_journal_does_not_resume_after_a_log_or_the_test_has_changed(self):
        resume = "--logs", self.write("list", "logs"), "--journal", "journal", "--resume"
        self.faultline(*LOT, *resume)
        self.assertIn("another job, with --seed", self.refusal(*LOT, *resume, "--seed", 2))
        self.write(self.paths[7], self.read(self.paths[8]))
        self.assertIn("another job, with inputs", self.refusal(*LOT, *resume))

    def test_a_csv_file_and_a_folder_within_add_their_dies(self):
        rows = [f"{die},{line[1]},{line[2]},{line[3].strip('-')}\n" for die, path in enumerate(self.paths)
                for line in data_lines(self.read(path)) if line[0] == "scan"]
        (self.folder / "logs/wafer2").mkdir()
        self.write("logs/wafer2/all.csv", "die,pattern,pin,cell\n" + "".join(rows))
        dies = self.report(*LOT, "logs")["dies"]
        self.assertEqual([die["die"] for die in dies], [None] * 30 + [str(i) for i in range(30)])
        self.assertEqual([die["failures"]["scan_bits"] for die in dies[30:]],
                         [die["failures"]["scan_bits"] for die in dies[:30]])

    def test_a_bad_log_is_told_everywhere_and_the_others_count(self):
        whole = self.report(*LOT, "logs")["lot"]["pareto"]
        self.write("=<b>.log", "faillog 1\nscan 0 nowhere - 0 1\n")
        self.write("good.log", "faillog 1\n")
        words = "logs", "=<b>.log", "absent.log", "good.log"
        done = self.faultline(*LOT, *words, "--html", "lot.html", "--journal", "journal", status=2)
        self.assertRegex(done.stderr, r"=<b>.log:2: error: .*nowhere.*\nabsent.log: error: ")
        self.assertRegex(done.stdout, r"(?s)33: 1 pass, 30 logic, 2 error\n.*refused:\n  =<b>.log\n  absent.log\n")
        self.assertRegex(self.read("lot.html"), r'(?s)class="pareto".*net:sum_7_co.*=&#60;b&#62;.log')
        self.assertEqual(self.faultline(*LOT, "--merge", "journal", status=2).stderr, done.stderr)
        report, _ = self.outcome(*words, status=2)
        self.assertEqual((report["lot"]["pareto"], report["lot"]["verdicts"]["error"]), (whole, 2))
        row = self.rows("dies.csv")[30]
        self.assertEqual((row["log"], row["verdict"], row["error"]),
                         (" =<b>.log", "error", report["dies"][30]["error"]))

    def test_a_lot_with_nothing_to_learn_from(self):
        done = self.faultline(*LOT, "-", "--html", "lot.html", input="faillog 1\n")
        self.assertIn("no die has a defect", done.stdout)
        self.assertIn("only one die", self.faultline(*LOT, self.paths[0]).stdout)

    def test_shards_merge_without_the_logs(self):
        whole = self.outcome("logs")
        for i in range(3):
            self.faultline(*LOT, "logs", "--shard", f"{i}/3", "--journal", f"part{i}")
        self.write(self.paths[0], "faillog 1\n")
        self.faultline(*LOT, "logs", "--shard", "1/3", "--journal", "other")
        (self.folder / "logs").rename(self.folder / "gone")
        self.assertEqual(self.outcome("--merge", "part2", "part0", "part1"), whole)
        self.assertIn("shard 1/3 is missing", self.refusal(*LOT, "--merge", "part0", "part2"))
        self.assertIn("another job, with inputs", self.refusal(*LOT, "--merge", "part0", "other", "part2"))

    def test_resuming(self):
        whole = self.outcome("logs")
        resume = "logs", "--journal", "logs/journal", "--resume"
        self.assertEqual(self.outcome(*resume), whole)
        header, *lines = self.read("logs/journal").splitlines(keepends=True)
        self.write("logs/journal", header + "".join(lines[::2]) + lines[1][:40])
        self.assertEqual(self.outcome(*resume), whole)
        for old, new in (('"clues":[["', '"clues":[["x'), ('"clues":[[', '"clues":[[1,'), ('"logic"', '"odd"'),
                         ('"probability":', '"probability":-'), ('"evidence"', '"e"')):
            self.write("logs/journal", header + lines[0].replace(old, new))
            self.assertIn("journal:2: error: this line is damaged", self.refusal(*LOT, *resume))
        self.write("logs/new.log", "faillog 1\n")
        self.assertIn("another job, with units 30, not 31", self.refusal(*LOT, *resume))

    def test_mistakes(self):
        (self.folder / "empty").mkdir()
        self.write("blank", "\n")
        self.write("logs/dies.csv", "die,pattern,pin,cell\n")
        self.write("logs/empty.csv", "")
        for words, message in {
            "--lot": "needs a LOG",
            "--lot empty": "empty: error: this folder has no logs",
            "--lot --logs blank": "blank: error: this list names no logs",
            "--lot logs ./logs/case-000003.log": "in the lot already, as logs/case-000003.log",
            "--lot logs --csv logs/dies.csv": "would overwrite a file that is no table of dies",
            "--lot logs --csv logs/empty.csv": "would overwrite an input",
            "--lot logs --method partition": "needs --method joint",
            "--lot - --journal journal": "must be a regular file",
            "logs --csv dies.csv": "--csv needs --lot",
            "logs --journal journal": "--journal needs --lot",
        }.items():
            self.assertIn(message, self.refusal("diagnose", *TEST, *words.split()))
        for words, message in {
            "--weak n4": "expected cell:TYPE, net:NET or scan-cell:",
            "--weak net:nowhere": "no net 'nowhere'",
            "--weak cell:nand9": "no cell of type 'nand9'",
            "--weak scan-cell:chain0:4": "no scan cell 'chain0:4'",
            "--weak scan-cell:chain0:1 --chain-defect none": "no chain defect of this recipe can lie on",
            "--weak net:a": "no logic defect of this recipe can lie on",
            "--weak net:n4 --weak-share 0": "above 0 and up to 100",
            "--weak-share 5": "needs --weak",
        }.items():
            self.assertIn(message, self.refusal("campaign", TINY, "--random", 8, "--chains", 1, "--cases", 1,
                                                *words.split()))
