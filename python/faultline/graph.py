"""The netlist as a graph."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _notebook
from ._arrays import frozen
from ._errors import Error
from ._shared import Unchanging

if TYPE_CHECKING:
    from .netlist import Netlist

GATES = ("input", "flip-flop", "0", "1", "X", "buf", "not", "and", "nand", "or", "nor", "xor", "xnor", "cell")


class Graph(Unchanging):
    """A node is a named net with what drives it. Nodes are in topological order, and node i is stimulus column i.

    names          of the nodes
    gates          what drives each, as an index into `gate_names`, which is the same for all netlists
    types          likewise into `type_names`: the library's name for a cell, or such as "nand2"
    is_output      whether it is a primary output
    levels         the edges on the longest path to it
    cc0, cc1, co   SCOAP's effort to set it to 0, to set it to 1, and to observe it; inf where that is ruled out
    edges          a row (source, target) for each node that a gate reads; these have no cycle
    capture_edges  the same for each node that a flip-flop captures
    """

    gate_names = GATES

    def __init__(self, netlist: Netlist) -> None:
        self._netlist = netlist
        self._handle, names, gates, types, figures, ends = _core.new_graph(netlist=getattr(netlist, "_handle", netlist))
        self.names = tuple(names)
        self.type_names = tuple(sorted(set(types)))
        self.gates, self.types = _indices(gates, GATES), _indices(types, self.type_names)
        is_output, levels, self.cc0, self.cc1, self.co = frozen(np.frombuffer(figures).reshape(-1, 5).T.copy())
        self.is_output: NDArray[np.bool_] = frozen(is_output != 0)
        self.levels: NDArray[np.int64] = frozen(levels.astype(np.int64))
        edges = np.frombuffer(ends, np.uint32).reshape(-1, 2).astype(np.int64)
        captures = self.levels[edges[:, 1]] <= self.levels[edges[:, 0]]
        self.edges: NDArray[np.int64] = frozen(edges[~captures])
        self.capture_edges: NDArray[np.int64] = frozen(edges[captures])

    def node(self, name: str) -> int:
        """The node of a net, under any of its names."""
        node = _core.node_by_name(graph=self._handle, name=name)
        if node is None and name not in self.names:
            raise Error(f"no net is named {name!r}")
        return self.names.index(name) if node is None else node

    def __len__(self) -> int:
        return len(self.names)

    def __reduce__(self) -> tuple[Any, ...]:
        return Graph, (self._netlist,)

    def __repr__(self) -> str:
        return f"<Graph: {len(self)} nodes, {len(self.edges)} edges and {len(self.capture_edges)} capture edges>"

    def _repr_html_(self) -> str:
        rows = zip(self.names, (self.type_names[i] for i in self.types), self.levels, self.cc0, self.cc1, self.co)
        return _notebook.table(["name", "type", "level", "cc0", "cc1", "co"], rows, len(self))


def _indices(words: list[str], vocabulary: tuple[str, ...]) -> NDArray[np.int64]:
    index = {word: i for i, word in enumerate(vocabulary)}
    return frozen(np.fromiter(map(index.__getitem__, words), np.int64, len(words)))
