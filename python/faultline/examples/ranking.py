"""Builds a data set, fits a small ranking model with NumPy, and compares it with `joint` on the held-out dies.

Each die of a 16-bit processor has one logic defect: a stuck net, a bridge, a wrong gate, an open or a flip. The model
scores the classes of stuck-at faults by which patterns and which points fail. It knows no names, so it cannot learn
defects by heart. Unlike `joint`, it never simulates a die, so expect it to lose.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import faultline

Array = NDArray[Any]
SHORTLIST = 64  # candidates that are scored for each die
STEPS = 300


def points_reached(data: faultline.DataSet) -> Array:
    """[node, point]: whether a path leads there. Edges go by target, so the last ones are nearest the outputs."""
    reaches = np.zeros((len(data["node_name"]), len(data["point_name"])), bool)
    outputs = np.flatnonzero(data["point_node"] >= 0)
    reaches[data["point_node"][outputs], outputs] = True
    captured, flip_flops = data["capture_edges"].T
    for cell, point in data["unload_edges"]:
        reaches[captured[flip_flops == data["cell_node"][cell]], point] = True
    for source, target in data["edges"][::-1]:
        reaches[source] |= reaches[target]
    return reaches


class Features:
    """What the design tells of each candidate. It takes no label from the data set."""

    def __init__(self, data: faultline.DataSet, netlist: faultline.Netlist) -> None:
        nodes = data["candidate_node"][data["candidate_cell"] < 0]
        detects = np.zeros((len(nodes), data["n_patterns"]), bool)
        shows = np.zeros((len(data["node_name"]), data["n_patterns"]), bool)
        _, dictionary = netlist.dictionary(data["stimuli"])
        for row, candidate, node in zip(dictionary, data["fault_class"], data["fault_node"]):
            detects[candidate] = row
            shows[node] |= row  # Few defects keep to one value, so any fault on the net is a clue.
        # [pattern, candidate] twice, and [point, candidate]
        self.tables = [table.T.astype(np.uint8, "C") for table in (detects, shows[nodes], points_reached(data)[nodes])]
        self.totals = np.maximum([table.sum(0) for table in self.tables], 1).astype(np.float32)
        self.class_sizes = np.bincount(data["fault_class"])

    def of(self, patterns: Array, points: Array) -> tuple[Array, Array]:
        """The shortlist for a die that fails these patterns and these points, and a row of features for each."""
        failing = patterns, patterns, points
        matches = np.array([table[rows].sum(0, np.uint16) for table, rows in zip(self.tables, failing)], np.float32)
        # How much of the log a candidate explains, and how much of what it predicts is in the log.
        shares = np.vstack([*(row / len(rows) for row, rows in zip(matches, failing)), matches / self.totals])
        shortlist = np.argsort(-shares.sum(0), kind="stable")[:SHORTLIST]
        shares = shares[:, shortlist]
        return shortlist, np.vstack([shares, shares == 1, np.log(shares + 0.01), np.log(self.class_sizes[shortlist])]).T


def examples(data: faultline.DataSet, features: Features, part: str) -> tuple[Array, Array]:
    """The features by [die, candidate], and whether each locates the defect. A shortlist that misses is left out."""
    rows, labels = [], []
    for die in data[part]:
        fails = slice(*data["fail_offsets"][die:die + 2])
        patterns = np.flatnonzero(np.unpackbits(np.bitwise_or.reduce(data["fail_patterns"][fails])))
        shortlist, row = features.of(patterns, data["fail_point"][fails])
        right = np.isin(shortlist, data["label_candidate"][slice(*data["label_offsets"][die:die + 2])])
        if right.any():
            rows.append(row)
            labels.append(right)
    return np.array(rows, np.float32), np.array(labels)


def loss_and_gradient(weights: Array, rows: Array, right: Array) -> tuple[float, Array]:
    """The loss is minus the log of the probability that a softmax gives to the right candidates together."""
    flat = rows.reshape(-1, len(weights))
    scores = (flat @ weights).reshape(right.shape).astype(np.float64)
    odds = np.exp(scores - scores.max(1, keepdims=True))
    total, of_right = odds.sum(1, keepdims=True), (odds * right).sum(1, keepdims=True)
    slopes = (odds / total - odds * right / of_right).astype(np.float32)
    return float(np.log(total / of_right).mean()), slopes.ravel() @ flat / len(rows)


def fit(train: tuple[Array, Array], validation: tuple[Array, Array]) -> Array:
    """Gradient descent with momentum. It keeps the weights that did best on the validation part."""
    weights = velocity = best = np.zeros(train[0].shape[2], np.float32)
    least = float("inf")
    for _ in range(STEPS):
        velocity = 0.9 * velocity - 0.2 * loss_and_gradient(weights, *train)[1]
        weights = weights + velocity
        loss = loss_and_gradient(weights, *validation)[0]
        if loss < least:
            best, least = weights, loss
    return best


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m faultline.examples.ranking", description=__doc__)
    parser.add_argument("--dies", type=int, default=3000, help="in the data set (default: 3000)")
    parser.add_argument("--plot", type=Path, default="ranking.html", help="the page to write (default: ranking.html)")
    args = parser.parse_args()
    if args.dies < 100:
        parser.error("three parts need at least 100 dies")

    netlist = faultline.Netlist(Path(__file__).with_name("cpu16.bench"))
    tester = faultline.Tester(netlist, netlist.random(200), chains=4)
    campaign = faultline.Campaign(tester, args.dies, chain_defect="none", logic_defect="any", detected_only=True)
    data = campaign.dataset()
    print(f"{len(data['train'])} dies to train on, {len(data['validation'])} to validate, {len(data['test'])} to test")

    features = Features(data, netlist)
    weights = fit(examples(data, features, "train"), examples(data, features, "validation"))

    def learned(_: faultline.Tester, log: faultline.FailLog) -> dict[str, object]:
        shortlist, rows = features.of(np.unique(log.bits["pattern"]), np.unique(log.bits["point"]))
        ranks = np.unique(-(rows * weights).sum(1), return_inverse=True)[1] + 1  # Equal scores share a rank.
        classes = (data["fault_name"][data["fault_class"] == candidate] for candidate in shortlist)
        return {"logic_suspects": [{"defect": names[0], "equivalent": names[1:], "rank": rank}
                                   for names, rank in zip(classes, ranks)]}

    # One judge scores both, on dies whose classes of defects and whose logs the model has never seen.
    result = campaign.run([learned, "joint"], cases=data["test"], runners_up=10)
    for name, figures in result.methods.items():
        rates = ", ".join(f"top {k}: {rate:.1f}%" for k, rate in figures.logic_top_rates.items())
        print(f"{name:8} {rates}")
    head = '<!doctype html><meta charset="utf-8"><title>A learned ranking beside joint</title>'
    args.plot.write_text(head + result._repr_html_(), "utf-8")
    print(f"The plot is in {args.plot}")


if __name__ == "__main__":
    main()
