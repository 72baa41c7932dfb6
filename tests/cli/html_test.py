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
TAGS = set("""html head meta title style body h1 h2 p pre footer figure figcaption
              svg g path rect circle polyline text""".split())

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

    def test_the_map_has_exactly_the_bits_of_the_log(self):
        figure, = self.diagnosis("chain2:17:sa0", "sum_7_co/0")["failures"]
        runs = re.findall(r"M(\d+) (\d+)\.5h(\d+)", figure.find(".//path[@class='bits']").get("d"))
        drawn = {(int(x) + i, int(row)) for x, row, n in runs for i in range(int(n))}
        lines = [fields for fields in data_lines(self.read("die.log")) if fields[0] == "scan"]
        failing = {fields[2] for fields in lines}
        rows = [(name, "-") for name in re.findall(r"OUTPUT\((\w+)\)", CPU16.read_text()) if name in failing]
        rows += [(f"chain{i}", str(cell)) for i, n in enumerate([48, 48, 47, 47]) if f"chain{i}" in failing
                 for cell in range(n)]
        self.assertEqual(drawn, {(int(fields[1]), rows.index((fields[2], fields[3]))) for fields in lines})

    def test_a_map_of_many_patterns_loses_no_bit(self):
        test = CPU16, "--random", 5000, "--chains", 1
        figure, = self.diagnosis("r3_3_d_if1/0", test=test)["failures"]
        runs = re.findall(r"M(\d+) \d+\.5h(\d+)", figure.find(".//path[@class='bits']").get("d"))
        patterns = {int(fields[1]) for fields in data_lines(self.read("die.log")) if fields[0] == "scan"}
        self.assertEqual({int(x) + i for x, n in runs for i in range(int(n))}, {p * 720 // 5000 for p in patterns})

    def test_the_chain_and_the_logic_show_the_suspects(self):
        figures = self.diagnosis("chain2:17:sa0", "sum_7_co/1", test=(CPU16, "--random", 500, "--chains", 4))
        chain, = figures["chain"]
        self.assertIn("chain2, of 47 cells: rank 1 is cell 17", chain.find("figcaption").text)
        track, mark = (chain.find(f".//rect[@class='{style}']").attrib for style in ("track", "suspect"))
        from_scan_out = float(track["x"]) + float(track["width"]) - float(mark["x"])
        self.assertEqual(round(from_scan_out / float(mark["width"])), 18)

        gates = {net: set(re.findall(r"\w+", inputs))
                 for net, inputs in re.findall(r"^(\w+) = \w+\((.*)\)", CPU16.read_text(), re.MULTILINE)}
        expected = {"sum_7_co", *gates["sum_7_co"], *(net for near in gates["sum_7_co"] for net in gates[near]),
                    *(net for net, inputs in gates.items() if "sum_7_co" in inputs)}
        logic, = figures["logic"]
        self.assertEqual({text.text for text in logic.iter("text") if text.get("class") != "middle"}, expected)
        self.assertIn("sum_7_co", [text.text for text in logic.findall(".//text[@class='strong hot']")])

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
        self.assertEqual(" ".join(text.text for text in logic.iter("text")), "y x z w cell n m in a FF b f in s")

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

    def test_bytes_that_are_no_text_are_spelled(self):
        self.write("c.bench", b"INPUT(a)\nOUTPUT(caf\xe9)\ncaf\xe9 = NOT(a)\n")
        logic, = self.diagnosis("a/0", test=("c.bench", "--random", 8))["logic"]
        self.assertIn("caf\\xE9", [text.text for text in logic.iter("text")])
