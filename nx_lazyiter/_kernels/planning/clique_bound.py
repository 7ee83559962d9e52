"""A lower bound on the worst case, from the cliques that a budget cannot buy.

Suppose that r nodes of a clique are neither targets nor ends of known arrows. A DAG may
begin with those r nodes in any order, and no experiment tells these orders apart. So in
the worst case r (r - 1) / 2 edges stay undirected, and r! DAGs remain.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import comb, factorial

from ..scoring.objectives import LabelInvariantObjective
from ..scoring.scorer import Scorer
from ..support.masks import Nodes


def clique_bound(
    scorer: Scorer, costs: Sequence[int], usable: Nodes, budget: int
) -> int | None:
    """Return a loss that no affordable plan goes below, if the cliques prove one."""
    objective = scorer.objective
    if scorer.average or not isinstance(objective, LabelInvariantObjective):
        return None

    # A plan buys most of a clique if it takes the cheapest nodes first.
    most_left = 0
    for clique in unmarked_cliques(scorer):
        if len(clique) > most_left:
            prices = sorted(costs[u] for u in clique if u in usable)
            running_totals = list(accumulate(prices))
            bought = bisect_right(running_totals, budget)
            most_left = max(most_left, len(clique) - bought)
    if most_left < 2:
        return None

    edges = comb(most_left, 2)
    dags = factorial(most_left)
    return objective.of(edges, dags)


def unmarked_cliques(scorer: Scorer) -> Iterator[list[int]]:
    """Yield each node's clique, less fixed targets and the ends of known arrows.

    A node's clique is itself and its earlier neighbours. The maximal cliques are among
    these.
    """
    component = scorer.component
    marked = scorer.fixed_targets.union(component.known.parents)
    for v, earlier in enumerate(component.earlier):
        clique = [*earlier, v]
        if marked:
            clique = [u for u in clique if u not in marked]
        yield clique
