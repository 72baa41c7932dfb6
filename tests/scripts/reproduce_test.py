"""scripts/reproduce."""

import csv
import hashlib
import os
import re
import subprocess

from command import CPU16, FAULTLINE, ROOT, TIMEOUT, CommandTest

EXAMPLE = re.search("```toml\n(.*?)```", (ROOT / "docs/experiments.md").read_text(), re.DOTALL)[1]


class Reproduce(CommandTest):
    def reproduce(self, *words, output="out", status=0):
        done = subprocess.run([ROOT / "scripts/reproduce", "--faultline", FAULTLINE, "--output", output, *words],
                              cwd=self.folder, timeout=2 * TIMEOUT, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr

    def rows(self, name):
        return list(csv.DictReader(self.read(f"out/results/{name}.csv").splitlines()))

    def test_an_experiment_of_ones_own_is_recorded_and_repeats(self):
        self.write("mine.toml", "\ufeff" + EXAMPLE.replace("\n", "\r\n"))
        self.reproduce("mine.toml")
        rows = self.rows("mine-channels")
        self.assertEqual([row["channels"] for row in rows], ["1", "2", "4", "8"])
        self.write("cpu16.bench", CPU16.read_text())
        report = self.report(*rows[1]["command"].split())
        self.assertEqual(float(rows[1]["logic"]), report["methods"]["joint"]["logic_hit_rate"])
        self.assertEqual([rows[1][key] for key in ("version", "netlist_sha256", "chains", "patterns", "seed")],
                         [report["faultline"], hashlib.sha256(CPU16.read_bytes()).hexdigest(), "8", "100", "1"])
        self.assertIn("hit rate (%)", self.read("out/results/mine-channels.svg"))
        self.reproduce("mine.toml", output="again")
        self.tool("diff", "-r", "out", "again")

    def test_mistakes_are_named_and_nothing_is_written(self):
        for old, new, message in [("labels =", "lables =", "[[table]] 1: it has the unknown key 'lables'"),
                                  ("experiment = 1", "experiment = 2", "needs a newer faultline"),
                                  ("[[table]]", "[[table", "line 4"),
                                  ("{channels}", "{width}", "no value is named 'width'"),
                                  ("joint.chain_hit", "joint.chain_miss", "has no 'methods.joint.chain_miss"),
                                  ('y = ["chain"', 'y = ["cell"', "'cell', which is no column"),
                                  ("cpu16", "cpu32", "cpu32.bench is neither beside the experiment"),
                                  ("--cases 50", "--cases 0", "--cases expects a whole number")]:
            self.write("mine.toml", EXAMPLE.replace(old, new))
            self.assertIn(message, self.reproduce("mine.toml", status=2))
        self.assertNotIn("out", self.files())

    def test_one_table_can_be_run_alone(self):
        self.reproduce("indlekofer", "smith", "--table", "figure7")
        self.assertEqual(sorted(os.listdir(self.folder / "out/results")),
                         ["indlekofer-figure7.csv", "indlekofer-figure7.svg"])
        self.assertIn("the tables are table1, table2", self.reproduce("huang", "--table", "1", status=2))
        self.assertIn("nor one of huang, balakrishnan", self.reproduce("hwang", status=2))

    def test_the_quick_run_has_every_table_of_the_manual(self):
        self.public_circuit("iscas85")
        self.reproduce("--quick")
        # The Markdown pages there hold the figures of the benchmarks, and no script writes them.
        stored = [name for name in os.listdir(ROOT / "docs/results") if not name.endswith(".md")]
        self.assertEqual(sorted(os.listdir(self.folder / "out/results")), sorted(stored))
        for name in ("voyiatzis-table3", "smith-multiplier", "indlekofer-figure7"):  # which --quick leaves whole
            self.assertEqual(self.read(f"out/results/{name}.csv"), (ROOT / f"docs/results/{name}.csv").read_text())
        for name, chains, patterns in (("huang-table1", "8", "500"), ("huang-table3", "32", "32")):
            self.assertEqual({(row["chains"], row["patterns"]) for row in self.rows(name)}, {(chains, patterns)})
        self.assertIn("| *paper* | *37.1* | *37.1* | *0* | *90.4* | *58.4* |", self.read("out/results.md"))
