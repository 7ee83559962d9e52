"""The fewest edges that each single target orients, for all targets in one pass.

Let the target have parents P, and let Q be P and the target. If the cliques that hold Q
have N nodes, and X edges are oriented beyond them, then the experiment orients

    |P| + |Q| (N - |Q|) + X - (the rewards of the separators within P)

edges. A separator's *reward* is the edges that stay undirected behind it if all its
nodes are parents. N and X depend only on the smallest intersection of cliques that
holds Q, so one list of intersections serves every target. Within one, the best P is an
extreme size or a minimum cut. A clique with too many intersections goes to
`worst_weight`, which keeps the time polynomial.

The objective is that of A. Hauser and P. Bühlmann, "Two optimal strategies for active
learning of causal models from interventional data", International Journal of
Approximate Reasoning, 2014.
"""

from bisect import bisect_right
from itertools import accumulate
from operator import or_

from ...component import Component
from ...support.clock import Clock
from ...support.masks import bits, mask_of
from ..method import Method, Query
from ..subgraphs import Subgraphs
from .annotated_tree import AnnotatedCliqueTree, Intersections
from .min_cut import Terms, best_subset
from .worst_weight import Cuts


class WorstEdgesTable(Method):
    """Edges in the worst case, for one target and no known arrow."""

    gives = "loss", "table"

    @staticmethod
    def applies(query: Query) -> bool:
        is_worst = not query.average
        return is_worst and query.counts_unweighted_edges and query.has_one_target

    def loss(self) -> int:
        (v,) = self.query.targets or ()
        return self.table()[v]

    def table(self) -> list[int]:
        q = self.query
        gains = q.memos.once("worst gains", lambda: worst_gains(q.component, q.clock))
        return [q.component.edges - gain for gain in gains]


def worst_gains(component: Component, clock: Clock) -> list[int]:
    """Return, for each node, the fewest edges that an experiment on it orients."""
    annotated = AnnotatedCliqueTree(component, clock)
    gains = [component.edges] * component.n
    tops, crowded = annotated.intersections()
    for c, family in tops:
        _lower(gains, annotated, c, family, clock)
    if crowded:  # a clique with too many intersections takes a cut for each node
        cuts = Cuts(Subgraphs(component, clock), None)
        for clique in (mask_of(annotated.node[c].values()) for c in crowded):
            for v, loss in cuts.losses(clique, clique):
                gains[v] = min(gains[v], component.edges - loss)
    return gains


def _lower(
    gains: list[int],
    annotated: AnnotatedCliqueTree,
    c: int,
    family: Intersections,
    clock: Clock,
) -> None:
    """Lower the gains by the parent sets within intersections whose top is ``c``."""
    node = annotated.node[c]
    rewards = sorted(annotated.rewards[c], key=lambda term: term[0].bit_count())
    size = annotated.tree.size[c]
    outside = annotated.under[c] + annotated.above[c]
    # hopeful[i] holds the nodes whose gain, as it stands now, is at least ranked[i].
    by_gain = sorted(node, key=lambda colour: gains[node[colour]])
    ranked = [gains[node[colour]] for colour in by_gain]
    hopeful = [*accumulate([1 << b for b in reversed(by_gain)], or_, initial=0)][::-1]
    for meet, (more, further) in family.items():
        clock.check()
        n = size + more
        x = outside + further
        k = meet.bit_count()
        within = [term for term in rewards if not term[0] & ~meet]
        alone = n - 1 + x  # with no parent
        at_best = min(alone, k - 1 + k * (n - k) + x) - sum([r for _, r in within])
        for colour in bits(meet & hopeful[bisect_right(ranked, at_best)]):
            v = node[colour]
            bit = 1 << colour
            if gains[v] > at_best:
                terms = [term for term in within if not term[0] & bit]
                gains[v] = _least_gain(meet ^ bit, n, x, terms, gains[v])


def _least_gain(others: int, n: int, x: int, rewards: Terms, best: int) -> int:
    """Return the least gain of any parents among ``others``, or ``best`` if less."""

    def gain(p: int) -> int:
        return p + (p + 1) * (n - p - 1) + x

    k = others.bit_count()
    total = sum([r for _, r in rewards])
    best = min(best, gain(0), gain(k) - total)
    # The gain is concave in p. So parents outside the union of the separators, which
    # collect no reward, are best all left out, unless every node is taken.
    if not rewards:
        return best
    union = 0
    for separator, _ in rewards:
        union |= separator
    fewest, most = rewards[0][0].bit_count(), union.bit_count()  # they rise in size
    best = min(best, gain(most) - total)
    if min(gain(fewest), gain(most)) - total >= best:
        return best
    slope = n - 1 - most  # gain(p) is gain(0) + slope * p + p * (most - p)
    return min(best, gain(0) + best_subset(union, slope, rewards, []))
