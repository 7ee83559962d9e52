"""What is kept of a search: a table that gives the next target in each part.

The table holds only the parts that the strategy can reach. Any other part is solved
when it comes up or, if that could take too long, oriented by the cheapest plan fixed in
advance. The search has assumed no less of it, so the strategy keeps its promised cost.
"""

from collections.abc import Generator, Iterator, Sequence

from ...component import Component
from ...support.clock import Clock
from ...support.masks import bits
from ...support.memo import Memo, recall
from .parts import Parts
from .records import Part
from .results import results
from .search import AdaptiveSearch, solve_together
from .targets import from_fixed_plan, worth_trying

MOST_ALWAYS_SOLVED = 8  # nodes in a part that is solved even after a time limit


def reached(root: Part) -> Iterator[Part]:
    """Yield the parts that the best known moves lead to, the root included."""
    found = [root]
    seen = {root}
    for part in found:  # the list grows as it is read, breadth first
        yield part
        if part.move and follows_its_move(part):
            for case in part.move.cases:
                new = [below for below, _ in case.remaining if below not in seen]
                seen.update(new)
                found += new


def follows_its_move(part: Part) -> bool:
    """Tell whether the best known move is as cheap as the plan fixed in advance."""
    return part.move is not None and part.move.upper() <= part.upper


def target_of(parts: Parts, part: Part) -> int:
    """Return the first target of the cheapest known strategy for a part."""
    if part.move and follows_its_move(part):
        return part.move.target
    nodes = list(bits(part.nodes))
    costs = [parts.costs[v] for v in nodes]
    alone = parts.component.subgraph(nodes)
    return nodes[from_fixed_plan(alone, costs)]


def optimal_target(
    component: Component, costs: Sequence[int | None], average: bool
) -> int:
    """Search for the first target of an optimal strategy."""
    search = AdaptiveSearch(component, costs, average, Clock())
    solve_together([search], report=lambda: None)
    return target_of(search.parts, search.root)


def count_endings(component: Component, costs: Sequence[int | None], most: int) -> int:
    """Count the graphs in which a strategy can end, or return a number above ``most``.

    Every strategy orients the same edges in the end, so any targets will do.
    """
    if None not in costs:  # every edge gets oriented, so each DAG is an ending
        return component.size
    parts = Parts(component, costs, average=False, clock=Clock())

    def count(nodes: int) -> Generator[int, int, int]:
        """Count the endings of a part. ``yield part`` stands for a recursive call."""
        members = list(bits(nodes))
        prices = [costs[v] for v in members]
        targets = worth_trying(component.subgraph(members), prices)
        if not targets:
            return 1
        v = members[targets[0]]

        # The endings of different results add up, and those of their parts multiply.
        total = 0
        for result in results(parts.graph, nodes, v, parts.twins):
            endings = result.copies
            for part in result.parts:
                if endings <= most:
                    endings_of_part = yield part
                    endings *= endings_of_part
            total += endings
            if total > most:
                break
        return total

    return recall(parts.root.nodes, count, Memo(component.n), Clock())
