"""Everything that can happen in a game, worked out beforehand with LazyIter.

Components are independent, and so are the buckets that an experiment leaves in one.
So a position is just a set of such *parts*, and the table needs one row for each part,
not for each position.
"""

from collections.abc import Iterator
from math import prod
from operator import mul
from typing import NamedTuple

from .._boundary.checked import Checked
from .._kernels.component import Component
from .._kernels.paper.lazyiter import LazyIter
from .._kernels.planning.adaptive.search import AdaptiveSearch
from .._kernels.support.clock import Clock
from .._kernels.support.masks import Nodes, mask_of
from .._kernels.support.traversal import pieces

MOST_RESULTS = 20_000


class GameResult(NamedTuple):
    """What an experiment may show."""

    arrows: list[int]  # 2e if the e-th edge points forwards, and 2e + 1 if backwards
    parts: list[int]  # the rows of those that it leaves


class GameMove(NamedTuple):
    """An experiment on one node of a part. Its gains are in edges."""

    results: list[GameResult]  # the first is the adversary's
    worst_gain: int
    average_gain: float
    is_best: bool  # whether it begins a strategy that keeps to the part's par


class OpenPart(NamedTuple):
    """A part that still has an undirected edge."""

    dags: int
    par: int  # the fewest experiments that always orient all of it
    moves: dict[int, GameMove]  # by the node's number in the whole graph


class GameTable:
    """The ``rows`` of all parts that can come up, and the ``roots``: those at first."""

    def __init__(self, graph: Checked) -> None:
        self._arrow: dict[tuple[int, int], int] = {}
        for e, (u, v, _) in enumerate(graph.edges()):
            self._arrow[u, v] = 2 * e
            self._arrow[v, u] = 2 * e + 1
        self._searches = {
            c: AdaptiveSearch(c, [1] * c.n, average=False, clock=Clock())
            for c in graph.components
        }

        # These count results: those listed so far, and a lower bound on those of all
        # the parts that have come up so far.
        self._found = 0
        self._foreseen = 0

        self._parts: list[tuple[Component, Nodes]] = []
        self._number: dict[tuple[Component, Nodes], int] = {}
        self.roots = [self._enlist(c, c.nodes) for c in graph.components]

        # This is a breadth-first search: the list of parts grows as results leave new
        # ones. The results of each part are kept by their target.
        results = []
        for component, part in self._parts:
            by_target = {}
            for v in sorted(part):
                target = component.members[v]
                by_target[target] = list(self._results(component, part, v))
            results.append(by_target)

        # A row needs those of the parts that its results leave, which are smaller.
        sizes = [len(part) for _, part in self._parts]
        numbers = range(len(sizes))
        self._rows: dict[int, OpenPart] = {}
        for i in sorted(numbers, key=lambda i: sizes[i]):
            component, part = self._parts[i]
            self._rows[i] = self._row(component, part, results[i])
        self.rows = [self._rows[i] for i in numbers]

    def _enlist(self, component: Component, part: Nodes) -> int:
        """Return the number of a part's row."""
        if (component, part) not in self._number:
            self._number[component, part] = len(self._parts)
            self._parts.append((component, part))

            # A clique of k nodes is the target and the parents in k results. Counting
            # those that touch no known arrow refuses a large game before it is built.
            free = part.difference(component.known.parents)  # its keys are both ends
            for v in free:
                # The d earlier neighbours of v form a clique. So 2**d cliques end in
                # v, and on average they have d / 2 + 1 nodes.
                d = len(free.intersection(component.earlier[v]))
                self._foreseen += 2**d * (d + 2) // 2
            _check_size(self._foreseen)
        return self._number[component, part]

    def _results(
        self, component: Component, part: Nodes, v: int
    ) -> Iterator[GameResult]:
        """Yield the results of an experiment on v, and enlist the parts they leave."""
        lines = component.lines
        members = component.members
        walk = LazyIter(component, part, v)
        for found in walk:
            self._found += 1
            _check_size(self._found)
            arrows = []
            parts = []
            earlier: set[int] = set()
            for nodes in walk.parts(found):  # every edge into it is now an arrow
                for w in nodes:
                    tails = lines[w] & earlier
                    arrows += [self._arrow[members[u], members[w]] for u in tails]
                earlier |= nodes
                if len(nodes) > 1:  # known arrows may be all that holds it together
                    buckets = (Nodes(x) for x in pieces(nodes, lines) if len(x) > 1)
                    parts += [self._enlist(component, bucket) for bucket in buckets]
            yield GameResult(sorted(arrows), parts)

    def _row(
        self, component: Component, part: Nodes, results: dict[int, list[GameResult]]
    ) -> OpenPart:
        """Work out a part's row from the results of each target."""
        par = self._searches[component].least_cost(mask_of(part))
        moves = {v: self._move(own, par) for v, own in results.items()}

        # Each DAG gives one result of an experiment, so any experiment counts them all.
        any_move = moves[min(moves)]
        dags = sum(map(self._dags, any_move.results))
        return OpenPart(dags, par, moves)

    def _move(self, results: list[GameResult], par: int) -> GameMove:
        """Sum up the results of one experiment in a part with this par."""
        # The adversary drags the game out, and then gives away as little as it can.
        results.sort(key=lambda result: (-self._par(result), len(result.arrows)))
        par_after = self._par(results[0])
        is_best = par_after == par - 1

        # The average is over the DAGs, so each result counts as often as it has DAGs.
        gains = [len(result.arrows) for result in results]
        sizes = list(map(self._dags, results))
        total_gain = sum(map(mul, gains, sizes))
        average_gain = total_gain / sum(sizes)
        return GameMove(results, min(gains), average_gain, is_best)

    def _dags(self, result: GameResult) -> int:
        """Return the number of DAGs that a result leaves."""
        return prod([self._rows[i].dags for i in result.parts])

    def _par(self, result: GameResult) -> int:
        """Return the fewest experiments that always finish what a result leaves."""
        return sum([self._rows[i].par for i in result.parts])


def _check_size(results: int) -> None:
    if results > MOST_RESULTS:
        raise ValueError(
            f"A game holds at most {MOST_RESULTS:,} results of experiments, and this "
            "graph has more. Orient some edges of its largest chain component first, "
            "with apply_intervention or add_knowledge."
        )
