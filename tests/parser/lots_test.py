"""CSV fail logs: many dies in a file, rows that pass, and what is ambiguous."""

import itertools

from command import CPU16, data_lines
from design import DesignTest, saved_variants

TEST = [CPU16, "--random", 20, "--chains", 3]
HEADER = "test,pattern,pin,cell,expected,observed"


def findings(die):
    return {key: value for key, value in die.items() if key not in ("log", "die")}


class Lots(DesignTest):
    def rows(self, defect):
        self.faultline("inject", *TEST, "--defect", defect, "-o", "made.log")
        return [",".join(line) for line in data_lines(self.read("made.log"))[1:]]

    def table(self, *lines):
        return self.write("lot.csv", "".join(line + "\n" for line in lines))

    def dies(self, *lines, status=0):
        return self.report("diagnose", *TEST, self.table(*lines), status=status)["dies"]

    def test_each_die_is_diagnosed_as_if_alone(self):
        lot = {"9": self.rows("pc_3/1"), "<b>": self.rows("chain1:9:sa0"), "2": self.rows("pc_4/0")}
        alone = [findings(self.dies(HEADER, *rows)[0]) for rows in lot.values()]
        self.assertEqual([die["verdict"] for die in alone], ["logic", "chain", "logic"])
        mixed = [f"{name},{row}" for rows in itertools.zip_longest(*lot.values())
                 for name, row in zip(lot, rows) if row]
        text = self.read(self.table("Pattern,cpu16.stil", "Die_ID," + HEADER, *mixed))
        for content, threads in zip([text, *saved_variants(text)], itertools.cycle([1, 3])):
            self.write("a.csv", content)
            dies = self.report("diagnose", *TEST, "a.csv", "made.log", "--threads", threads)["dies"]
            self.assertEqual([(die["log"], die["die"]) for die in dies],
                             [*(("a.csv", name) for name in lot), ("made.log", None)])
            self.assertEqual([findings(die) for die in dies[:3]], alone)
        self.assertIn("\nlot.csv, die <b>\n", self.faultline("diagnose", *TEST, "lot.csv", "--html", "page").stdout)
        self.assertRegex(self.read("page"), "<h2>lot.csv, die &[^<]+</h2>")

    def test_several_columns_name_a_die(self):
        row = self.rows("pc_3/1")[0]
        for header, keys, names in (("lot,wafer,die", ["A,1,5", "A,2,5"], ["wafer=1 die=5", "wafer=2 die=5"]),
                                    ("X,Y", ["1,-2", "1.0,-2.0", "1,3"], ["X=1 Y=-2", "X=1 Y=3"]),
                                    ("Serial number,volts", ["a,1.1", "b,1.2"], ["a", "b"]),
                                    ("lot,comment", ["A,x", 'A,"two\nlines, ""quoted"""'], [None]),
                                    ("", ["0", "1", "2", "3", "4"], [None])):
            dies = self.dies(f"{header},{HEADER}", *(f"{key},{row}" for key in keys))
            self.assertEqual([die["die"] for die in dies], names)

    def test_rows_that_pass_do_not_count(self):
        rows = self.rows("pc_3/1")
        wanted = self.dies(HEADER, *rows)
        self.assertEqual(self.dies(HEADER, "scan,0,chain2,60,1,H", *rows), wanted)
        self.assertEqual(self.dies(HEADER + ",Result", "scan,0,chain2,60,,,PASS", *(row + ",Fail" for row in rows)),
                         wanted)
        self.assertIsNone(wanted[0]["failures"]["flush_bits"])
        (die,) = self.dies(HEADER + ",P/F", "flush,,,,,,P")
        self.assertEqual((die["verdict"], die["failures"]["flush_bits"]), ("pass", 0))

    def test_the_names_of_the_tests(self):
        rows = self.rows("chain1:9:sa0")
        wanted = self.dies(HEADER, *rows)
        for flush, scan in ("chain test", "scan test"), ("Chain-Test", "LOGIC"), ("shift", ""):
            self.assertEqual(self.dies(HEADER, *(row.replace("scan", scan).replace("flush", flush) for row in rows)),
                             wanted)

    def test_a_bad_die_leaves_the_others(self):
        row = self.rows("pc_3/1")[0]
        dies = self.dies(f"die,note,{HEADER}", f'1,"a\nb",{row}', "2,,scan,99,chain0,0,1,0", f"3,,{row}", status=2)
        self.assertEqual([(die["die"], die.get("error_line")) for die in dies], [("1", None), ("2", 4), ("3", None)])

    def test_what_is_ambiguous_is_refused_by_name(self):
        row = self.rows("pc_3/1")[0]
        bit = row.rsplit(",", 2)[0]
        for lines, message in (([HEADER], ":1:.*header and no rows"),
                               (["socket," + HEADER, "1," + row, "2," + row], ":3:.*'socket'.*dies apart"),
                               (["wafer," + HEADER, "1," + row, "2," + row], ":3:.*'wafer'.*dies apart"),
                               (["die,try," + HEADER, "1,1," + row, "1,2," + row], ":3:.*'try'.*dies apart"),
                               (["die," + HEADER, "1," + row, "," + row], ":3:.*'die' has no value"),
                               (["die," + HEADER, "1," + row, "#N/A," + row], ":3:.*'die' has no value"),
                               ([HEADER, row, HEADER, row], ":3:.*header comes again"),
                               ([HEADER + ",chain", row], ":1:.*'pin' and 'chain'"),
                               ([HEADER, row.replace("scan", "iddq")], ":2:.*'test' has 'iddq'"),
                               ([HEADER + ",result", row + ",1"], ":2:.*'result' has '1'"),
                               ([HEADER + ",result", row + ",pass"], ":2:.*'pass', but the row expects"),
                               ([HEADER + ",result", bit + ",,,fail", bit + ",,,pass"], ":3:.*duplicate"),
                               ([HEADER + ",note", row + ',"open', row], ":2:.*never closed"),
                               ([HEADER, row + ",a" * 1024], ":2:.*limit of 1024 columns")):
            self.assertRegex(self.faultline("diagnose", *TEST, self.table(*lines), status=2).stderr, message)
        self.write("cut.csv", f"{HEADER}\n{row}\n{bit}")
        self.assertRegex(self.faultline("diagnose", *TEST, "cut.csv", status=2).stderr, ":3:.*middle of a row")

    def test_the_limit_on_dies(self):
        self.table("die,pattern,pin", *map(str, range(2**20 + 1)))
        self.assertIn("limit of 1048576 dies", self.faultline("diagnose", *TEST, "lot.csv", status=2).stderr)
