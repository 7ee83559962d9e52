"""The way in from networkx to numbered nodes, and the way back out."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice
from operator import itemgetter
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx
import numpy as np

from .._kernels.support.arcs import Arcs, Flags, Ints
from .._kernels.support.traversal import pieces
from ..errors import _NoDAGFitsError
from .foreign import as_simple_graph
from .marks import Marks, may_hold_marks
from .messages import show
from .names import Experiments as Experiments, Names, Node as Node

if TYPE_CHECKING:  # the graph classes are generic in the type stubs only
    Graph: TypeAlias = nx.Graph[Any]
    DiGraph: TypeAlias = nx.DiGraph[Any]
else:
    Graph = nx.Graph
    DiGraph = nx.DiGraph


class Numbered(Names):
    """A networkx graph with its nodes numbered in their own order."""

    def __init__(
        self, G: Graph, *, ignore_loops: bool = False, ignore_marks: bool = False
    ) -> None:
        G = as_simple_graph(G)
        self.G = G
        adjacency = dict(G.adjacency())
        super().__init__(G)
        self._rows = list(map(adjacency.__getitem__, self.nodes))

        # Each node is the tail of one arc for each of its successors.
        n = len(self.nodes)
        tails = np.arange(n).repeat(list(map(len, self._rows)))
        self.arcs = Arcs(n, tails, self._heads())
        self.loops: list[int] = tails[tails == self.arcs.heads].tolist()
        if self.loops:
            if not ignore_loops:
                v = self.nodes[self.loops[0]]
                raise _NoDAGFitsError(
                    f"Node {show(v)} has a self-loop. Remove it, for example with "
                    "G.remove_edges_from(list(nx.selfloop_edges(G))).",
                    [v],
                )
            self.arcs = self.arcs.where(tails != self.arcs.heads)

        # Marks that overrule the arcs sit on lone arcs, or else on every edge.
        if not ignore_marks:
            among_first = None if len(self.arrows) else 1000
            if self._has_mark_keys(among_first):
                self._marks.check()

    def __contains__(self, v: object) -> bool:
        """Ask the graph, so that no index has to be built."""
        return v in self.G

    def _has_mark_keys(self, among_first: int | None = None) -> bool:
        data = chain.from_iterable([row.values() for row in self._rows[:among_first]])
        return may_hold_marks(islice(data, among_first))

    def _heads(self) -> Ints:
        """Return the number of every arc's head. Much of a count's time goes here."""
        n = len(self.nodes)

        # Small integers can index an array, which is four times as fast as a dict.
        are_integers = set(map(type, self.nodes)) == {int}
        if are_integers and min(self.nodes) >= 0 and max(self.nodes) <= 4 * n:
            number = np.empty(4 * n + 1, dtype=np.intp)
            number[self.nodes] = np.arange(n)
            heads = array("L")
            with suppress(TypeError):  # an arc may call the node 1 by the name 1.0
                for row in self._rows:
                    heads.fromlist([*row])
                signed = np.asarray(heads).view(f"i{heads.itemsize}")
                return number.take(signed)

        # One call looks them all up. A spare name makes sure that it gives a tuple.
        names = [*chain.from_iterable(self._rows)]
        found: tuple[int, ...] = ()
        if names:
            found = itemgetter(*names, names[0])(self.index)[:-1]
        return np.asarray(array("L", found), dtype=np.intp)

    @cached_property
    def _is_line(self) -> Flags:
        if self.G.is_directed():
            return self.arcs.has(self.arcs.heads, self.arcs.tails)
        return np.ones(len(self.arcs), dtype=bool)

    @cached_property
    def lines(self) -> Arcs:
        """Both arcs of each undirected edge."""
        return self.arcs.where(self._is_line)

    @cached_property
    def arrows(self) -> Arcs:
        """The directed edges."""
        return self.arcs.where(~self._is_line)

    def chain_components(self) -> list[list[int]]:
        """List the connected pieces of the undirected edges, lone nodes included."""
        neighbours = [set(row) for row in self.lines.rows()]
        return list(pieces(range(len(neighbours)), neighbours))

    def codes(self, plan: Experiments) -> dict[int, Hashable]:
        """Give each target of a plan its code."""
        return codes_of(self.experiments(plan))

    def orient(self, rank: Sequence[int] | Mapping[int, int]) -> DiGraph:
        """Point undirected edges towards the higher rank. Equal ranks leave them be."""
        return self.build(
            [
                (u, v)
                for u, v, is_line in self.arc_list
                if not is_line or rank[u] <= rank[v]
            ]
        )

    @cached_property
    def arc_list(self) -> list[tuple[int, int, bool]]:
        """Every arc in rising order, and whether it is half of an undirected edge."""
        lines = [(u, v, True) for u, v in self.lines.pairs()]
        return sorted(lines + [(u, v, False) for u, v in self.arrows.pairs()])

    def edges(self) -> list[tuple[int, int, bool]]:
        """List each edge once, in rising order, and whether it is undirected."""
        return [(u, v, line) for u, v, line in self.arc_list if u < v or not line]

    @cached_property
    def _has_marks(self) -> bool:
        return self._has_mark_keys()

    @cached_property
    def _marks(self) -> Marks:
        return Marks(self.G)

    @cached_property
    def _node_data(self) -> list[tuple[Node, Any]]:
        return list(self.G.nodes(data=True))

    def build(self, arcs: Iterable[tuple[int, int]]) -> DiGraph:
        """Return a new graph with these arcs, all nodes, and copies of the attributes.

        An arc that the input lacks takes the attributes of its opposite, if any.
        """
        nodes = self.nodes
        rows = self._rows
        H: Any = nx.DiGraph()
        H.graph.update(self.G.graph)

        # Filling the three tables directly is several times faster than
        # add_edges_from, and this is most of the cost of listing or sampling a DAG.
        successors: list[dict[Node, Any]] = [{} for _ in nodes]
        predecessors: list[dict[Node, Any]] = [{} for _ in nodes]
        for i, j in arcs:
            u = nodes[i]
            v = nodes[j]
            data = rows[i].get(v)
            if data is None:
                data = rows[j].get(u, {})
            successors[i][v] = predecessors[j][u] = {**data}

        # An attribute such as directed=False must not outlive the edge that it fitted.
        if self._has_marks:
            for u, row, back in zip(nodes, successors, predecessors, strict=True):
                for v, data in row.items():
                    if v not in back:
                        self._marks.drop_from(data, "arrow")
                    elif not (self.G.has_edge(u, v) and self.G.has_edge(v, u)):
                        self._marks.drop_from(data, "line")

        H._node.update({v: {**data} for v, data in self._node_data})
        H._succ.update(zip(nodes, successors, strict=True))
        H._pred.update(zip(nodes, predecessors, strict=True))
        result: DiGraph = H
        return result


def codes_of(experiments: Iterable[Iterable[int]]) -> dict[int, Hashable]:
    """Give each target its code: the experiments that it takes part in.

    An edge is cut by some experiment exactly when its ends differ in code.
    """
    taking_part: dict[int, list[int]] = {}
    for i, targets in enumerate(experiments):
        for v in targets:
            taking_part.setdefault(v, []).append(i)
    return {v: frozenset(found) for v, found in taking_part.items()}
