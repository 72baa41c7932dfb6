"""scripts/benchmark, on stand-in simulators that report set times."""

import json

from workspace import ScriptTest

COUNTS = {"total": 9, "collapsed": 7, "detected": 8, "detected_collapsed": 6}
# Called as: sim NETLIST --random N --seed S --json --threads T. A pattern takes a microsecond on one thread.
FAULTLINE = f'''echo '{{"faultline": "0", "kernel": "k", "faults": {json.dumps(COUNTS)},
                      "seconds": {{"simulate": '$(($4 / ${{9:-1}}))'e-6}}}}' '''


class Benchmark(ScriptTest):
    def benchmark(self, *args, status=0):
        # A stand-in baseline prints its netlist back, so each netlist here is the report for that circuit.
        return self.script("scripts/benchmark", *args, "--faultline", self.write_program("faultline", FAULTLINE),
                           "--baseline", self.write_program("baseline", "cat"), status=status)

    def circuit(self, name, seconds, **counts):
        return self.write(f"{name}.bench", json.dumps({**COUNTS, **counts, "seconds": seconds}))

    def rows(self, *args):
        lines = [line.split("|")[1:-1] for line in self.benchmark(*args).stdout.splitlines() if line.startswith("|")]
        return {cells[0].strip(): [cell.strip() for cell in cells[1:]] for cells in lines}

    def test_ratios_are_averaged_geometrically(self):
        rows = self.rows(self.circuit("a", 2 * 0.008192), self.circuit("b", 8 * 0.008192), "--table", "no-drop")
        self.assertEqual([rows[name][-1] for name in ("a", "b", "geometric mean")], ["2.00", "8.00", "4.00"])

    def test_runs_on_threads_are_lengthened_past_a_second(self):
        *_, two_threads, _, ratio = self.rows(self.circuit("a", 1), "--table", "threads")["a"]
        self.assertGreater(float(two_threads), 1)
        self.assertEqual(ratio, "2.00")

    def test_counts_that_differ_are_an_error(self):
        self.assertIn("counts differ", self.benchmark(self.circuit("a", 1, detected=7), status=1).stderr)

    def test_a_peer_need_not_have_every_count(self):
        def fsim(detected_collapsed, status):
            report = self.write("a.bench", json.dumps({"seconds": 1, "detected_collapsed": detected_collapsed}))
            return self.benchmark(report, "--fsim", self.write_program("fsim", "cat"), "--table", "fsim", status=status)

        self.assertIn("| 3.81 |", fsim(6, 0).stdout)
        self.assertIn("counts differ", fsim(5, 1).stderr)


class AtpgBenchmark(ScriptTest):
    """The stand-in for faultline prints the file named for its command; the peer's report is its script."""
    REPORT = {"patterns": 12, "fault_coverage": 90, "test_coverage": 99.999, "tester_bits": 500,
              "faults": {"detected": 9, "not_encodable": 0, "untestable_collapsed": 3, "aborted_collapsed": 1}}
    PEER_REPORT = "#Patterns 15\nfault coverage 80.5%\ntest coverage 85%\nAB (atpg abort) 7\nATPG runtime 4.5 s\n"

    def benchmark(self, regraded=REPORT, peer_report=PEER_REPORT, status=0):
        self.write("--version", "faultline 0")
        self.write("atpg", json.dumps(self.REPORT))
        self.write("sim", json.dumps(regraded))
        self.write("peer/script/fanScripts/atpg_a.script", peer_report)
        return self.script("scripts/benchmark-atpg", self.write("a.bench", ""), self.write("b.bench.gz", ""),
                           "--faultline", self.write_program("faultline", 'cat "./$1"'),
                           "--peer", self.write_program("peer/bin/fan", 'cp "$2" rpt/report'), status=status)

    def test_the_peer_stands_beside_the_circuits_that_it_has(self):
        a, b = (line.replace("|", " ").split() for line in self.benchmark().stdout.splitlines()[-2:])
        self.assertEqual(a[:6], ["a", "3", "12", "90.00%", "99.99%", "1"])
        self.assertEqual(a[7:12], ["15", "80.50%", "85.00%", "7", "4.50"])
        self.assertEqual([b[0], *b[7:]], ["b", *"------"])

    def table(self, *args, writes="", status=0):
        self.write("--version", "faultline 0")
        for command in ("atpg", "sim"):
            self.write(command, json.dumps(self.REPORT))
        # Called as: atpg NETLIST -o FILE --json --threads T
        program = self.write_program("faultline", f'[ "$3" != -o ] || echo {writes} > "$4"; cat "./$1"')
        return self.script("scripts/benchmark-atpg", self.write("a.bench", "INPUT(a)\nOUTPUT(q)\nq = DFF(a)\n"),
                           "--faultline", program, "--repeats", "1", "--table", *args, status=status)

    def test_the_release_stands_beside_this_build(self):
        report = json.dumps({**self.REPORT, "patterns": 20})
        release = self.write_program("release", f"echo '{report}'")
        cells = self.table("release", "--release", release).stdout.splitlines()[-1].replace("|", " ").split()
        self.assertEqual([cells[1], cells[5]], ["12", "20"])

    def test_patterns_that_depend_on_the_threads_are_an_error(self):
        self.assertIn("| a ", self.table("threads", writes="same").stdout)
        self.assertIn("depend on the number of threads", self.table("threads", writes="$7", status=1).stderr)

    def test_growth_has_a_row_for_each_number_of_copies(self):
        rows = self.table("growth", "--copies", "1,3").stdout.splitlines()[-2:]
        self.assertEqual([row.split("|")[2].strip() for row in rows], ["1", "3"])

    def test_the_table_of_codecs_is_markdown(self):
        headings, rule, *rows = (line.split("|")[1:-1] for line in self.table("codec").stdout.splitlines()[2:])
        self.assertEqual([cell.strip(" :") for cell in rule], ["---"] * len(headings))
        self.assertEqual([row[1].strip() for row in rows], ["plain", "16", "32", "64", "128", "plain", "32", "64"])

    def test_counts_that_sim_does_not_confirm_are_an_error(self):
        self.assertIn("does not confirm", self.benchmark({**self.REPORT, "faults": {"detected": 8}}, status=1).stderr)

    def test_a_figure_that_the_peer_leaves_out_is_an_error(self):
        self.assertIn("has no '#Patterns'", self.benchmark(peer_report="", status=1).stderr)
