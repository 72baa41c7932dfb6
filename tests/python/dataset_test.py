"""Data sets and dictionaries as NumPy reads them, held to the command's other files."""

import csv
import itertools
import pickle
import re
import zipfile

import faultline
import numpy as np
from command import CPU16, ROOT, TINY, CommandTest, data_lines
from design import GENERIC
from parity import OWN_CODEC

TEST = CPU16, "--random", 70, "--chains", 4
TINY_TEST = TINY, "--random", 20, "--chains", 1
PARTS = "train", "validation", "test"


def rows(data, kind, die):
    return slice(*data[f"{kind}_offsets"][die:die + 2])


def failing_bits(data, die):
    """The lines of a die's log, as the file has them."""
    lines = set()
    at = rows(data, "fail", die)
    for point, packed in zip(data["fail_point"][at], data["fail_patterns"][at]):
        for pattern in np.flatnonzero(np.unpackbits(packed)):
            pin, _, cell = data["point_name"][point].partition(":")
            lines.add(f"scan {pattern} {pin} {cell or '-'} {data['expected'][pattern, point]}")
    for bit in data["flush_cell"][rows(data, "flush", die)]:
        place = data["point_name"][data["flush_point"][bit]].replace(":", " ")
        lines.add(f"flush {data['flush_number'][bit]} {place} {data['flush_expected'][bit]}")
    return lines


class DataSetTest(CommandTest):
    def load(self, name):
        with np.load(self.folder / name, allow_pickle=False) as file:
            return dict(file)

    def data_set(self, *args):
        self.summary = self.report("campaign", *args, "--write-dataset", "set.npz")
        return self.load("set.npz")


class Contents(DataSetTest):
    def test_logs_and_truth_are_those_of_the_folder(self):
        mixed = "--channels", 2, "--fail-limit", 50, "--chain-defect", "any@0.5", "--logic-defect", "any"
        own_codec = self.write("m.v", OWN_CODEC), "--lib", GENERIC, "--random", 30
        for index, test in enumerate([TEST, TEST + mixed, TEST + ("--input-channels", 2), own_codec]):
            folder = f"logs{index}"
            data = self.data_set(*test, "--cases", 12, "--write-logs", folder)
            self.assertEqual(self.summary["methods"], {})
            for die, truth in enumerate(csv.DictReader(self.read(f"{folder}/truth.csv").splitlines())):
                self.assertEqual(list(data["defect_name"][die]), truth["defects"].split())
                self.assertEqual(data["die_seed"][die], int(truth["defect_seed"]))
                self.assertEqual(data["defect_visible"][die, 1], truth["logic_visible"] == "1")
                log = data_lines(self.read(f"{folder}/{truth['log']}"))
                lines = {" ".join(f[:5]) for f in log if len(f) == 6}
                self.assertEqual(failing_bits(data, die), lines)
                stop = [int(fields[1]) for fields in log if fields[0] == "truncated"]
                self.assertEqual([data["die_truncated"][die]], stop or [-1])

    def test_the_graph_gives_the_expected_bits_from_the_stimuli(self):
        for scan in [], ["--channels", 3], ["--input-channels", 2]:
            data = self.data_set(*TEST, "--cases", 30, *scan)
            values = list(data["stimuli"].T.astype(bool))
            for node in range(len(values), len(data["node_name"])):
                gate = data["gate_names"][data["node_gate"][node]]
                join = np.logical_xor if "x" in gate else np.logical_or if "or" in gate else np.logical_and
                sources = data["edges"][data["edges"][:, 1] == node, 0]
                values.append(join.reduce([values[source] for source in sources]) ^ ("n" in gate.replace("and", "")))
            seen = np.array([values[node] & (node >= 0) for node in data["point_node"]])
            captured = {target: source for source, target in data["capture_edges"]}
            for cell, point in data["unload_edges"]:
                chain = np.searchsorted(data["chain_offsets"], cell, "right") - 1
                seen[point] ^= values[captured[data["cell_node"][cell]]] & ~data["chain_masked"][:, chain]
            compared = data["expected"] != 2
            self.assertGreater(compared.mean(), 0.9)
            np.testing.assert_array_equal(seen.T[compared], data["expected"][compared])

    def test_labels_point_into_the_graph_and_the_candidates(self):
        data = self.data_set(*TEST, "--cases", 60, "--chain-defect", "sa1,hold", "--logic-defect", "any", "--branches")
        class_of = dict(zip(data["fault_name"], data["fault_class"]))
        self.assertEqual([class_of[name] for name in data["candidate_name"][data["candidate_cell"] < 0]],
                         list(range(data["fault_class"].max() + 1)))
        for die, (in_chain, in_logic) in enumerate(data["defect_name"]):
            chain, position, kind = in_chain[len("chain"):].split(":")
            cell = data["chain_offsets"][int(chain)] + int(position)
            self.assertEqual(list(data["defect_cell"][die]), [cell, -1])
            names = re.match(r"(\w+)(?:~(\w+):(?:and|or|dom))?", in_logic).groups()
            nodes = [data["defect_node"][die, 1], data["defect_other_node"][die, 1]]
            self.assertEqual(tuple(data["node_name"][node] if node >= 0 else None for node in nodes), names)
            exact = data["defect_candidate"][die]
            self.assertEqual(data["candidate_name"][exact[0]] if exact[0] >= 0 else "hold",
                             in_chain if kind == "sa1" else kind)
            self.assertEqual(exact[1], class_of.get(in_logic, -1))
            locating = {*data["fault_class"][np.isin(data["fault_node"], nodes)],
                        *np.flatnonzero(data["candidate_cell"] == cell)}
            self.assertEqual(list(data["label_candidate"][rows(data, "label", die)]), sorted(locating))

    def test_suspects_are_those_of_diagnose(self):
        data = self.data_set(*TEST, "--cases", 5, "--dataset-suspects", "joint", "--write-logs", "logs",
                             "--detected-only")
        logs = sorted(self.folder.glob("logs/*.log"))
        for die, report in enumerate(self.report("diagnose", *TEST, *logs)["dies"]):
            suspects, at = report["chain_suspects"] + report["logic_suspects"], rows(data, "suspect", die)
            for key in "rank", "group", "callout", "tfsf", "tfsp", "tpsf":
                self.assertEqual(list(data[f"suspect_{key}"][at]), [suspect[key] for suspect in suspects])
            self.assertEqual(list(data["suspect_name"][at]), [suspect["defect"] for suspect in suspects])
            np.testing.assert_allclose(data["suspect_probability"][at], [s["probability"] for s in suspects], atol=0.01)
            known = data["suspect_candidate"][at] >= 0
            labelled = np.isin(data["suspect_candidate"][at], data["label_candidate"][rows(data, "label", die)])
            np.testing.assert_array_equal(data["suspect_right"][at][known], labelled[known])
            self.assertTrue(data["suspect_right"][at].any())

    def test_names_of_any_bytes_and_a_design_without_chains(self):
        netlist = self.write("odd.bench", b"INPUT(\xc3\xa4)\nOUTPUT(z\xe9)\nz\xe9 = NOT(\xc3\xa4)\n")
        data = self.data_set(netlist, "--random", 9, "--chain-defect", "none", "--cases", 3)
        self.assertEqual(list(data["node_name"]), ["ä", "z\udce9"])
        self.assertEqual((data["unload_edges"].shape, data["fail_patterns"].shape), ((0, 2), (3, 2)))

    def test_the_dictionary_agrees_with_the_fault_list(self):
        for model in "stuck-at", "transition":
            self.faultline("sim", CPU16, "--random", 531, "--fault-model", model, "--no-drop", "--write-faults",
                           "faults", "--write-dictionary", "dictionary.npz", "--write-equivalents", "classes")
            data = self.load("dictionary.npz")
            table = np.unpackbits(data["detects"], axis=1, count=data["n_patterns"])[data["fault_class"]]
            found = [[name, str(row.argmax()) if row.any() else "-", str(row.sum())]
                     for name, row in zip(data["fault_name"], table)]
            self.assertEqual(found, [[name, *figures] for name, _, *figures in data_lines(self.read("faults"))])
            self.assertEqual(data_lines(self.read("classes")),
                             [[name, str(number)] for name, number in zip(data["fault_name"], data["fault_class"])])

    def test_every_array_is_documented(self):
        self.faultline("sim", TINY, "--random", 4, "--write-dictionary", "dictionary.npz")
        names = {*self.data_set(*TINY_TEST, "--cases", 30, "--dataset-suspects", "joint"), *self.load("dictionary.npz")}
        self.assertEqual(names - set(re.findall(r"`(\w+)`", (ROOT / "docs/datasets.md").read_text())), set())

    def test_stored_files_keep_their_meaning(self):
        stored = ROOT / "tests/stored/v2"
        test = ROOT / "tests/stored/v1/chip.bench", "--random", 40
        self.faultline("sim", *test, "--write-dictionary", "dictionary.npz")
        self.data_set(*test, "--chains", 2, "--cases", 20, "--split-by", "logic")
        for ours, theirs in ("set.npz", "chip.npz"), ("dictionary.npz", "chip-dictionary.npz"):
            made = self.load(ours)
            for name, array in self.load(stored / theirs).items():
                np.testing.assert_array_equal(made[name], array, name)


class Split(DataSetTest):
    def assert_apart(self, data, keys_of):
        for a, b in itertools.combinations([{k for die in data[part] for k in keys_of(die)} for part in PARTS], 2):
            self.assertEqual(a & b, set())

    def assert_logs_apart(self, data):
        self.assert_apart(data, lambda die: [tuple(data[name][rows(data, kind, die)].tobytes() for kind, name in (
            ("fail", "fail_point"), ("fail", "fail_patterns"), ("flush", "flush_cell")))])

    def assert_shares(self, data, shares=(80, 10, 10)):
        sizes = np.array([len(data[part]) for part in PARTS])
        self.assertEqual(list(sizes), [self.summary["split"][part] for part in PARTS])
        np.testing.assert_allclose(100 * sizes / sizes.sum(), shares, atol=2)

    def response_classes(self):
        """Of every fault and stuck cell, found without the split's own code. An undetected fault goes by its class."""
        self.faultline("sim", *TEST, "--write-classes", "responses", "--write-equivalents", "classes")
        classes = {name: "equivalents " + number for name, number in data_lines(self.read("classes"))}
        return classes | {f[0]: f[1] for f in data_lines(self.read("responses")) if f[1] not in ("-", "0")}

    def test_single_defects_lose_only_the_dies_that_pass(self):
        classes = self.response_classes()
        data = self.data_set(*TEST, "--cases", 3000, "--chain-defect", "none", "--logic-defect", "stuck", "--branches")
        self.assert_apart(data, lambda die: [classes[data["defect_name"][die, 0]]])
        self.assert_logs_apart(data)
        self.assert_shares(data)
        placed = np.sort(np.concatenate([data[part] for part in PARTS]))
        np.testing.assert_array_equal(placed, np.flatnonzero(np.diff(data["fail_offsets"])))

    def test_a_chain_and_a_logic_defect_each_stay_on_one_side(self):
        classes = self.response_classes()
        for by, columns, least_placed in ("all", [0, 1], 1200), ("chain", [0], 3000), ("logic", [1], 2000):
            data = self.data_set(*TEST, "--cases", 3000, "--split-by", by, "--split", "70,10,20")
            self.assert_apart(data, lambda die: [classes[name] for name in data["defect_name"][die, columns]])
            self.assert_logs_apart(data)
            self.assert_shares(data, (70, 10, 20))
            self.assertGreaterEqual(3000 - self.summary["split"]["none"], least_placed, by)

    def test_probabilities_and_short_logs_give_nothing_away(self):
        classes = self.response_classes()
        data = self.data_set(*TEST, "--cases", 2000, "--chain-defect", "none", "--logic-defect", "stuck@0.1-0.9",
                             "--fail-limit", 2)
        self.assert_apart(data, lambda die: [classes[data["defect_name"][die, 0].partition("@")[0]]])
        self.assert_logs_apart(data)
        self.assert_shares(data)

    def test_a_part_can_be_judged_alone(self):
        recipe = *TEST, "--cases", 100, "--split", "90,0,10"
        data = self.data_set(*recipe)
        report = self.report("campaign", *recipe, "--part", "test", "--method", "chain-only", "--csv", "cases.csv")
        self.assertEqual([int(row["case"]) for row in csv.DictReader(self.read("cases.csv").splitlines())],
                         list(data["test"]))
        self.assertEqual((report["cases"], len(data["validation"])), (len(data["test"]), 0))
        self.assertIn(report["methods"]["chain-only"]["seconds"]["slowest_case"], data["test"])
        self.assertIn("no die in the validation part", self.refusal("campaign", *recipe, "--part", "validation"))


class Runs(DataSetTest):
    RECIPE = "campaign", *TINY_TEST, "--cases", 90
    WRITE = "--dataset-suspects", "joint", "--split", "50,25,25", "--write-dataset"

    def test_threads_shards_journals_and_pipes_give_the_same_bytes(self):
        self.faultline(*self.RECIPE, "--threads", 1, *self.WRITE, "plain.npz")
        for shard in range(2):
            self.faultline(*self.RECIPE, "--shard", f"{shard}/2", "--journal", f"shard{shard}")
        self.faultline(*self.RECIPE, "--journal", "whole")
        for way in ["--threads", 3], ["--merge", "shard0", "shard1"], ["--journal", "whole", "--resume"]:
            self.faultline(*self.RECIPE, *way, *self.WRITE, "other.npz")
            self.assertEqual((self.folder / "other.npz").read_bytes(), (self.folder / "plain.npz").read_bytes(), way)
        with self.start(*self.RECIPE, *self.WRITE, "-", stdout=-1, stderr=-1) as piped:
            self.assertEqual(piped.communicate()[0], (self.folder / "plain.npz").read_bytes())
        with zipfile.ZipFile(self.folder / "plain.npz") as archive:
            self.assertEqual({member.date_time for member in archive.infolist()}, {(1980, 1, 1, 0, 0, 0)})

    def test_what_cannot_work_is_refused_and_leaves_no_file(self):
        for options, cause in {
            ("--shard", "0/2", "--journal", "j"): "give --write-dataset to the run with --merge",
            ("--refine", 1): "cannot go with --refine",
            ("--replay", 1): "writes no files",
            ("--split", "80,20"): "three percentages",
            ("--split", "0.8,0.1,0.1"): "add up to 100",
            ("--split", "110,-10,0"): "three percentages",
            ("--split-by", "chain", "--chain-defect", "none"): "no chain defects",
        }.items():
            self.assertIn(cause, self.refusal(*self.RECIPE, *options, "--write-dataset", "set.npz"))
            self.assertEqual(self.files(), [])
        self.assertIn("needs --write-dataset", self.refusal(*self.RECIPE, "--split", "80,10,10"))
        self.assertIn("No space", self.refusal(*self.RECIPE, "--write-dataset", "/dev/full"))
        self.assertIn("--sequential", self.refusal("sim", TINY, "--random", 4, "--sequential",
                                                   "--write-dictionary", "d"))


class InPython(DataSetTest):
    def setUp(self):
        super().setUp()
        netlist = faultline.Netlist(TINY)
        self.campaign = faultline.Campaign(faultline.Tester(netlist, netlist.random(20), chains=1), 40)

    def test_the_arrays_and_the_file_are_those_of_the_command(self):
        data = self.campaign.dataset(split=(50, 25, 25), split_by="logic", suspects="joint")
        self.assertEqual(data, self.data_set(*TINY_TEST, "--cases", 40, "--split", "50,25,25", "--split-by", "logic",
                                             "--dataset-suspects", "joint"))
        data.write(self.folder / "ours.npz")
        self.assertEqual((self.folder / "ours.npz").read_bytes(), (self.folder / "set.npz").read_bytes())
        pickled, arrays = pickle.dumps(data), dict(data)
        del data
        self.assertEqual(pickle.loads(pickled), arrays)

    def test_a_part_scores_as_in_the_command(self):
        ours = self.campaign.run(cases=self.campaign.dataset(split_by="logic")["test"]).to_dict()
        theirs = self.report("campaign", *TINY_TEST, "--cases", 40, "--split-by", "logic", "--part", "test")
        del ours["methods"]["joint"]["seconds"], theirs["methods"]["joint"]["seconds"]
        self.assertEqual((ours["cases"], ours["methods"]), (theirs["split"]["test"], theirs["methods"]))

    def test_wrong_arguments_are_refused(self):
        for split in 80, (80, 20), (0, 0, 0), (0.8, 0.1, 0.1), "abc":
            self.assertRaises(faultline.Error, self.campaign.dataset, split=split)
        for cases in 3, [], [40], [-1], [0.5], np.ones(40, bool):
            self.assertRaises(faultline.Error, self.campaign.run, cases=cases)
