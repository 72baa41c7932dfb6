"""The pages of --html, as a parser reads them and as Chromium draws them."""

import csv
import html
import json
import re
import shutil
import xml.etree.ElementTree as xml

from command import CPU16, CommandTest, data_lines

TEST = CPU16, "--random", 60, "--chains", 4
HOSTILE = ["</pre><script>alert(1)</script>", '"><img/src=x/onerror=alert(1)>', "=cmd|'/c'!A1", "&amp;</title></text>"]
TAGS = set("""html head meta title style body h1 h2 h3 section p pre footer figure figcaption
              svg g path rect circle polyline text table tbody tr th td div code small details summary""".split())

KINDS = [("sum_7_co/0@0.5", "logic", "sum_7_co"), ("sum_7_co:rows=01+11", "logic", "sum_7_co"),
         ("sum_7_co:flip@0.5", "logic", "sum_7_co"), ("r3_5~r1_0:and@0.7", "logic", "r3_5"),
         ("op_sub->addend_1+addend_5:open", "logic", "op_sub"), ("chain2:17:cell-sa0", "chain", "r6_11"),
         ("chain2:17:se1", "chain", "r6_11"), ("chain2:17~sum_7_co:and", "chain", "r6_11")]

# Run in a copy of the page, which itself allows no script.
PROBE = """<script>
const outside = [], overlapping = [];
for (const svg of document.querySelectorAll("svg")) {
  const frame = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")].map(t => [t.textContent, t.getBoundingClientRect()]);
  for (const e of svg.querySelectorAll("text, rect, path, polyline")) {
    const r = e.getBoundingClientRect();
    if (r.left < frame.left - 1 || r.right > frame.right + 1 || r.top < frame.top - 1 || r.bottom > frame.bottom + 1)
      outside.push(e.outerHTML.slice(0, 100));
  }
  texts.forEach(([a, r], i) => texts.slice(0, i).forEach(([b, s]) => {
    if (r.left < s.right && s.left < r.right && r.top + 3 < s.bottom && s.top + 3 < r.bottom) overlapping.push([a, b]);
  }));
}
document.body.textContent = JSON.stringify({outside, overlapping, text: document.body.textContent,
  tags: [...document.querySelectorAll("*:not(script)")].map(e => e.localName),
  scripts: document.scripts.length, fetched: performance.getEntriesByType("resource").length,
  heights: [...document.querySelectorAll("svg")].map(e => e.getBoundingClientRect().height)});
</script>"""


def layers(figure, part=0):
    """The marks of a map, as (column, row) for each colour. Part 0 has the patterns, and part 1 the flush test."""
    return {layer.get("class"): {(int(x) + i, int(row))
                                 for x, row, n in re.findall(r"M(\d+) (\d+)\.5h(\d+)", paths[part].get("d"))
                                 for i in range(int(n))}
            for layer in figure.iter("g") if (paths := layer.findall("path[@class='bits']"))}


def labels(figure):
    return [text.text for text in figure.iter("text") if text.get("class") != "middle"]


class Pages(CommandTest):
    def figures(self, *words, **options):
        """Each class of figure, with its elements."""
        self.faultline(*words, "--html", "page.html", **options)
        found = {}
        for figure in map(xml.fromstring, re.findall("<figure.*?</figure>", self.read("page.html"), re.DOTALL)):
            found.setdefault(figure.get("class"), []).append(figure)
        return found

    def diagnosis(self, *defects, test=TEST):
        self.faultline("inject", *test, *(f"--defect={defect}" for defect in defects), "-o", "die.log")
        return self.figures("diagnose", *test, "die.log")

    def hostile_netlist(self):
        a, b, c, d = (f"\\{name} " for name in HOSTILE)
        return self.write("<b>.v", f"""module top(input {a}, input ck, output {d});
            reg {b}; wire {c};
            always @(posedge ck) {b} <= {c};
            xor ({c}, {a}, {b}); nand ({d}, {c}, {a});
            endmodule""")

    def in_chromium(self):
        if not shutil.which("chromium"):
            self.skipTest("there is no chromium")
        self.write("probe.html", re.sub("<meta http-equiv.*", "", self.read("page.html")) + PROBE)
        dom = self.tool("chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
                        "--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1000,800",
                        f"--user-data-dir={self.folder / 'profile'}", "--dump-dom",
                        (self.folder / "probe.html").as_uri())
        seen = json.loads(html.unescape(re.search("<body>(.*)</body>", dom, re.DOTALL)[1]))
        self.assertEqual((seen["outside"], seen["overlapping"], seen["fetched"], seen["scripts"]), ([], [], 0, 1))
        self.assertLessEqual(set(seen["tags"]), TAGS)
        self.assertGreater(min(seen["heights"]), 40)
        return seen

    def test_the_curve_is_that_of_the_report(self):
        for words in (("sim", CPU16, "--random", 100), ("atpg", CPU16, "-o", "tests.pat", "--max-patterns", 7)):
            curve = self.report(*words)["curve"]
            figure, = self.figures(*words)["coverage"]
            levels = {text.text: float(text.get("y")) for text in figure.iter("text")}
            points = [float(point.split(",")[1]) for point in figure.find(".//polyline").get("points").split()]
            for drawn, reported in ((points[0], curve[0]), (points[1], curve[1]), (points[-1], curve[-1])):
                percent = 100 * (levels["0%"] - drawn) / (levels["0%"] - levels["100%"])
                self.assertAlmostEqual(percent, reported["coverage"], delta=0.05)

    def modules(self, *words):
        """For each row of the table of undetected faults: its two counts, and the faults that it names."""
        self.faultline("sim", *words, "--html", "page.html", "--write-faults", "list")
        table = xml.fromstring(re.search('<table class="modules">.*?</table>', self.read("page.html"), re.DOTALL)[0])
        rows = {"".join(name.itertext()).strip():
                (int(total.text), int(missed.text), [code.text for code in which.iter("code")])
                for name, total, missed, _, which in list(table)[1:]}
        listed = data_lines(self.read("list"))
        undetected = {fields[0] for fields in listed if fields[1] != "detected"}
        self.assertEqual([sum(row[i] for row in rows.values()) for i in (0, 1)], [len(listed), len(undetected)])
        self.assertLessEqual({name for row in rows.values() for name in row[2]}, undetected)
        return rows

    def test_undetected_faults_are_listed_by_module(self):
        self.write("cells.v", "module and2(input a, b, output z); and g(z, a, b); endmodule\n")
        self.write("top.v", """module leaf(input a, b, output z); and2 g(.a(a), .b(b), .z(z)); endmodule
            module core(input a, b, output z); wire n; not (n, a); leaf alu(n, b, z); endmodule
            module top(input a, b, output y, z); core core(a, b, y); leaf io(b, b, z); endmodule""")
        rows = self.modules("top.v", "--lib", "cells.v", "--patterns", self.write("p", "01\n"))
        self.assertEqual(set(rows), {"core", "core/alu", "io", "the top level"})
        self.assertEqual((rows["io"][:2], sorted(rows["io"][2])), ((6, 3), ["io/g/a/1", "io/g/b/1", "io/g/z/1"]))

    def test_a_branch_lies_in_the_module_that_reads_it(self):
        self.write("n.bench", "INPUT(a)\nOUTPUT(u.v.x)\nOUTPUT(w.y)\nu.v.x = AND(a, a)\nw.y = NOT(a)\n")
        rows = self.modules("n.bench", "--patterns", self.write("p", "0\n"))
        self.assertEqual(rows["w"], (4, 2, ["a->w.y/0", "w.y/1"]))
        self.assertEqual((rows["u.v"][0], rows["the top level"]), (6, (2, 1, ["a/0"])))

    def test_a_flat_netlist_is_grouped_by_the_start_of_its_names(self):
        rows = self.modules(CPU16, "--random", 20)
        self.assertEqual(next(iter(rows)), max(rows, key=lambda name: rows[name][1]))
        self.assertEqual(len(rows["mul"][2]), 100)
        self.assertTrue(all(name.split("->")[-1].startswith("mul") for name in rows["mul"][2]))

    def test_many_modules_are_merged_and_cut_short(self):
        names = [f"block{i % 60}/adder{i}/n" for i in range(600)]
        self.write("n.bench", "INPUT(a)\n" + "".join(f"OUTPUT({name})\n{name} = NOT(a)\n" for name in names))
        rows = self.modules("n.bench", "--random", 1)
        self.assertEqual((len(rows), rows["block0"][:2], rows["11 others"]), (51, (40, 20), (402, 201, [])))

    def marks_of(self, log, pins_of, test="scan"):
        """Where the bits of a log belong on a map that has the failing pins of another."""
        failing = {fields[2] for fields in data_lines(self.read(pins_of)) if fields[0] in ("scan", "flush")}
        rows = [(name, "-") for name in re.findall(r"OUTPUT\((\w+)\)", CPU16.read_text()) if name in failing]
        rows += [(f"chain{i}", str(cell)) for i, n in enumerate([48, 48, 47, 47]) if f"chain{i}" in failing
                 for cell in range(n)]
        return {(int(fields[1]), rows.index((fields[2], fields[3])))
                for fields in data_lines(self.read(log)) if fields[0] == test}

    def test_the_map_has_exactly_the_bits_of_the_log(self):
        self.diagnosis("chain2:17:sa0", "sum_7_co/0")
        for method in ("joint", "partition"):
            figure, = self.figures("diagnose", *TEST, "die.log", "--method", method)["failures"]
            for part, test in enumerate(("scan", "flush")):
                self.assertEqual(set().union(*layers(figure, part).values()), self.marks_of("die.log", "die.log", test))

    def test_each_bit_has_the_colour_of_its_defect(self):
        # These two never meet: each is seen at one flip-flop alone.
        defects = "r3_5_d/1", "instr_2/0"
        self.diagnosis(*defects)
        self.faultline("inject", *TEST, "--defect", "r6_2_d/0", "-o", "other.log")
        stray = next(line for line in self.read("other.log").splitlines() if line.startswith("scan"))
        self.write("stray.log", stray)
        self.write("die.log", self.read("die.log") + stray + "\n")
        figures = self.figures("diagnose", *TEST, "die.log")
        die, = self.report("diagnose", *TEST, "die.log")["dies"]
        drawn = layers(figures["failures"][0])
        for defect in defects:
            group, = {s["group"] for s in die["logic_suspects"] if defect in [s["defect"], *s["equivalent"]]}
            self.faultline("inject", *TEST, "--defect", defect, "-o", "alone.log")
            marks = self.marks_of("alone.log", "die.log")
            self.assertEqual(drawn.pop(f"defect{group}"), marks)
            self.assertIn(f"defect {group}: {len(marks)} bits", labels(figures["failures"][0]))
            own, = layers(figures["own-failures"][group - 1]).values()
            self.assertEqual(own, self.marks_of("alone.log", "alone.log"))
        self.assertEqual(list(drawn.values()), [self.marks_of("stray.log", "die.log")])
        self.assertEqual(re.findall("<h3>Defect (.)", self.read("page.html")), ["1", "2"])

    def test_a_map_of_many_patterns_loses_no_bit(self):
        test = CPU16, "--random", 5000, "--chains", 1
        figure, = self.diagnosis("r3_3_d_if1/0", test=test)["failures"]
        patterns = {int(fields[1]) for fields in data_lines(self.read("die.log")) if fields[0] == "scan"}
        self.assertEqual({x for x, _ in layers(figure)["defect1"]}, {p * 720 // 5000 for p in patterns})

    def test_the_chain_and_the_logic_show_the_suspects(self):
        figures = self.diagnosis("chain2:17:sa0", "sum_7_co/1", test=(CPU16, "--random", 500, "--chains", 4))
        chain, = figures["chain"]
        self.assertIn("chain2, of 47 cells: the callout is cell 17", chain.find("figcaption").text)
        track, mark = (chain.find(f".//rect[@class='{style}']").attrib for style in ("track", "suspect"))
        from_scan_out = float(track["x"]) + float(track["width"]) - float(mark["x"])
        self.assertEqual(round(from_scan_out / float(mark["width"])), 18)
        cells = self.report("info", CPU16, "--chains", 4)["chains"][2]["cells"]
        self.assertEqual([text.text for text in chain.findall(".//text[@class='middle strong hot']")],
                         ["cell 17", "cell 17", cells[17]])
        fail_map, = figures["failures"]
        frame = fail_map.find(".//rect[@class='wire']").attrib
        tip = float(re.match(r"M\d+ ([\d.]+)", fail_map.find(".//path[@class='pointer']").get("d"))[1])
        self.write("cell.log", "scan 0 chain2 17")
        (_, row), = self.marks_of("cell.log", "die.log")
        n_rows = float(frame["height"]) / float(re.search(r"([\d.]+)\)$", fail_map.find(".//path").get("transform"))[1])
        self.assertAlmostEqual((tip - float(frame["y"])) / float(frame["height"]) * n_rows, row + 0.5, delta=0.1)

        gates = {net: set(re.findall(r"\w+", inputs))
                 for net, inputs in re.findall(r"^(\w+) = \w+\((.*)\)", CPU16.read_text(), re.MULTILINE)}
        drawn = {"sum_7_co", *gates["sum_7_co"], *(net for net, inputs in gates.items() if "sum_7_co" in inputs)}
        logic, = figures["logic"]
        self.assertEqual(set(labels(logic)), drawn.union(*(gates[net] for net in drawn)))
        self.assertIn("sum_7_co", [text.text for text in logic.findall(".//text[@class='strong hot']")])

    def test_wide_gates_have_all_their_inputs(self):
        for width in (6, 9, 40):
            left, right = ([f"{side}{i}" for i in range(width)] for side in "ab")
            self.write("wide.bench", "".join(f"INPUT({name})\n" for name in left + right) + f"""OUTPUT(y)\nOUTPUT(n)
                n = XOR({", ".join(left)})\ny = XOR(n, {", ".join(right)})\n""")
            logic, = self.diagnosis("n/0", test=("wide.bench", "--random", 64))["logic"]
            self.assertCountEqual(filter(None, labels(logic)), [*left, *right, "n", "y"])
        self.in_chromium()

    def test_every_kind_of_defect_is_drawn_where_it_lies(self):
        test = CPU16, "--random", 200, "--chains", 4
        for defect, kind, name in KINDS:
            self.faultline("inject", *test, "--defect", defect, "-o", "die.log")
            figures = self.figures("diagnose", *test, "die.log")[kind]
            marked = [text.text for figure in figures for text in figure.iter("text")
                      if re.search("hot|rival", text.get("class"))]
            self.assertIn(name, marked, defect)

    def test_bars_have_the_rates_and_intervals_of_the_report(self):
        words = "campaign", *TEST, "--cases", 40, "--method", "joint,partition"
        figure, = self.figures(*words)["hit-rates"]
        for method in self.report(*words)["methods"].values():
            low, high = method["intervals"]["logic_hit_rate"]
            self.assertIn(f"{method['logic_hit_rate']:.2f}% ({low:.2f}-{high:.2f})",
                          [t.text for t in figure.iter("text")])

    def test_dies_that_pass_or_have_bad_logs_get_text_alone(self):
        self.write("good.log", "faillog 1\n")
        self.write("bad.log", "faillog 1\nscan x\n")
        self.assertEqual(self.figures("diagnose", *TEST, "good.log", "bad.log", status=2), {})
        self.assertRegex(self.read("page.html"), "(?s)<h2>good.log.*the die passes.*<h2>bad.log.*Cause")

    def test_a_cell_is_drawn_with_the_nets_on_its_pins(self):
        self.write("top.v", """module top(input a, ck, s, output y, z);
            \\$_DFF_P_ f(.C(ck), .D(s), .Q(b)); \\$_MUX_ m(.A(a), .B(b), .S(s), .Y(n));
            \\$_XOR_ x(.A(n), .B(a), .Y(y)); \\$_XOR_ w(.A(n), .B(b), .Y(z));
            endmodule""")
        logic, = self.diagnosis("n/0", test=("top.v", "--random", 64, "--chains", 1))["logic"]
        self.assertEqual(" ".join(text.text for text in logic.iter("text")), "in a FF b f in s a y x b z w cell n m")

    def test_chromium_draws_each_page_without_overlaps(self):
        self.figures("sim", CPU16, "--random", 1100)
        self.in_chromium()
        self.figures("campaign", *TEST, "--cases", 20, "--method", "joint,partition,chain-only")
        self.in_chromium()
        self.faultline("campaign", *TEST, "--cases", 20, "--method", "none", "--write-logs", ".", "--fail-limit", 900)
        self.figures("diagnose", *TEST, *(name for name in self.files() if name.endswith(".log")))
        self.assertGreater(len(self.in_chromium()["heights"]), 40)

    def test_names_stay_text(self):
        test = self.hostile_netlist(), "--random", 16, "--chains", 1
        self.faultline("campaign", *test, "--cases", 20, "--chain-defect", "none", "--csv", "cases.csv")
        cells = {row["defects"] for row in csv.DictReader(self.read("cases.csv").splitlines())}
        self.assertEqual(cells, {f" {HOSTILE[2]}/0", f"{HOSTILE[3]}/0"})
        self.diagnosis(f"{HOSTILE[2]}/0", test=test)
        self.assertLessEqual(set(re.findall(r"<(\w+)", self.read("page.html"))), TAGS)
        text = self.in_chromium()["text"]
        for name in [*HOSTILE, "<b>.v"]:
            self.assertIn(name, text)

    def test_violations_have_bars_and_rows(self):
        a, b, c, d = (f"\\{name} " for name in HOSTILE)
        netlist = self.write("<b>.v", f"""module top(input i, output x, y, z);
            and (x, i, {a}); xor (y, i, {b}, {c}); nand ({d}, i, {d}); buf (z, {d}); endmodule""")
        violations = self.report("check", netlist)["violations"]
        figure, = self.figures("check", netlist)["costs"]
        costs = [int(text.text.split()[0]) for text in figure.iter("text") if not text.get("class")]
        self.assertEqual(costs, sorted((v["faults_lost"] for v in violations), reverse=True))
        text = self.in_chromium()["text"]
        self.assertEqual({v["blame"] for v in violations}, set(HOSTILE))
        for v in violations:
            self.assertRegex(text, r"\s*".join(re.escape(str(part)) for part in (
                v["blame"], f"<b>.v:{v['line']}", v["message"], v["faults_lost"], v["remedy"])))

    def test_bytes_that_are_no_text_are_spelled(self):
        self.write("c.bench", b"INPUT(a)\nOUTPUT(caf\xe9)\ncaf\xe9 = NOT(a)\n")
        logic, = self.diagnosis("a/0", test=("c.bench", "--random", 8))["logic"]
        self.assertIn("caf\\xE9", [text.text for text in logic.iter("text")])
