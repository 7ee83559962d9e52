"""Choosing each node's candidate parents, from the DAGs that the searches have found.

Sampling within such lists follows J. Kuipers, P. Suter and G. Moffa, "Efficient
sampling and structure learning of Bayesian networks", Journal of Computational and
Graphical Statistics, 2022.
"""

from collections.abc import Sequence
from math import log

import numpy as np

from ..support.arcs import Flags, Ints
from ..weighing.dataset import Floats
from ..weighing.study import Study
from .families import DECIMALS, Families
from .orders import Dag, descendant_matrix
from .prior import Constraints, arrow_penalty

_RESERVED = 2  # places that likely further parents get ahead of the children
_LEAST_ODDS = 0.01  # of a further parent that counts as likely


class Candidates:
    """Chooses candidates, and remembers the gains that a second choice needs again."""

    def __init__(self, study: Study, constraints: Constraints) -> None:
        self._constraints = constraints
        self._penalty = arrow_penalty(study.n)
        self._families = Families(study, constraints, self._penalty)
        self._known: dict[tuple[int, frozenset[int]], Floats] = {}

    def choose(self, dags: Sequence[Dag]) -> list[list[int]]:
        """List each node's candidates in rising order. The best DAG comes first."""
        is_below = descendant_matrix(dags[0])  # [node, descendant]
        descendant_counts = is_below.sum(axis=1).tolist()
        children = _children(dags, descendant_counts)
        found = []
        for v, is_open in enumerate(self._constraints.is_open.T):
            ranked = self._ranked(v, dags, children[v], is_below[v])
            distinct = dict.fromkeys(ranked)  # each node keeps its first place
            allowed = [u for u in distinct if is_open[u]]
            found.append(sorted(allowed[: self._constraints.candidates]))
        return found

    def _ranked(
        self, v: int, dags: Sequence[Dag], children: list[int], is_below: Flags
    ) -> list[int]:
        """List a node's possible candidates by their priority, some more than once.

        First come its parents in the DAGs, and then likely parents that would close no
        cycle. Next are the nodes that let arrows turn round: its children, and its
        neighbours' parents. Last are those that would add most, either to its present
        parents or after one arrow has turned round.
        """
        best = dags[0]
        parents = frozenset(best[v])
        gains = self._gains(v, parents)
        likely = _best_first(gains, above=self._penalty + log(_LEAST_ODDS))

        # When an arrow turns round, each end takes the parents of the other. So v gets
        # one of these parent sets, by losing a parent u or by gaining a child u as one.
        turned = [parents.union(best[u]) - {u} for u in best[v]]
        first_children = children[: self._constraints.candidates]
        turned += [parents.union(best[u], [u]) - {v} for u in first_children]
        turned.sort(key=len)

        rest = likely
        if not self._constraints.is_large:
            for others in turned:
                gains = np.maximum(gains, self._gains(v, others))
            rest = _best_first(gains, above=-np.inf)

        ranked = [u for dag in dags for u in dag[v]]
        closing_no_cycle = likely[~is_below[likely]]
        ranked += closing_no_cycle[:_RESERVED].tolist()
        ranked += children
        for others in turned:
            ranked += sorted(others)
        ranked += rest.tolist()
        return ranked

    def _gains(self, v: int, parents: frozenset[int]) -> Floats:
        """Return the gain from each further parent, or -inf if it cannot be one."""
        if (v, parents) not in self._known:
            steps = self._families.steps(v, sorted(parents))
            gains = steps.gains.round(DECIMALS)
            gains[list(parents)] = -np.inf
            gains[~self._constraints.is_open[:, v]] = -np.inf
            self._known[v, parents] = gains
        return self._known[v, parents]


def _best_first(gains: Floats, above: float) -> Ints:
    """Return the nodes whose gains are above a limit, the largest gain first."""
    (nodes,) = (gains > above).nonzero()
    return nodes[np.argsort(-gains[nodes], kind="stable")]


def _children(dags: Sequence[Dag], sizes: list[int]) -> list[list[int]]:
    """List each node's children in any of the DAGs, the likeliest to be a parent first.

    An arrow can turn round if it is in no v-structure. The prior then favours a child
    with many descendants, whose numbers are the ``sizes``.
    """
    ranks: list[dict[int, tuple[bool, int]]] = [{} for _ in sizes]
    for dag in reversed(dags):  # so that the best DAG has the last word
        for child, parents in enumerate(dag):
            for v in parents:
                # The child is a collider if it has another parent that is apart from v.
                is_collider = any(
                    u != v and u not in dag[v] and v not in dag[u] for u in parents
                )
                ranks[v][child] = is_collider, -sizes[child]
    return [sorted(rank, key=rank.__getitem__) for rank in ranks]
