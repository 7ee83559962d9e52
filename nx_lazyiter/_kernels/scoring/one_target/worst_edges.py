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
from functools import partial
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
        return self.table()[self.query.only_target]

    def table(self) -> list[int]:
        component = self.query.component
        find = partial(worst_gains, component, self.query.clock)
        gains = self.query.memos.once("worst gains", find)
        return [component.edges - gain for gain in gains]


def worst_gains(component: Component, clock: Clock) -> list[int]:
    """Return, for each node, the fewest edges that an experiment on it orients."""
    annotated = AnnotatedCliqueTree(component, clock)
    gains = [component.edges] * component.n
    by_top, crowded = annotated.intersections()
    for c, family in by_top.items():
        _lower(gains, annotated, c, family, clock)

    # A clique with too many intersections takes a minimum cut for each node.
    if crowded:
        cuts = Cuts(Subgraphs(component, clock), weights=None)
        for c in crowded:
            clique = mask_of(annotated.node[c].values())
            for v, loss in cuts.losses(clique, targets=clique):
                gains[v] = min(gains[v], component.edges - loss)
    return gains


def _separator_size(term: tuple[int, int]) -> int:
    separator, _ = term
    return separator.bit_count()


def _lower(
    gains: list[int],
    annotated: AnnotatedCliqueTree,
    c: int,
    family: Intersections,
    clock: Clock,
) -> None:
    """Lower the gains by the parent sets within intersections whose top is ``c``."""
    node = annotated.node[c]
    rewards = sorted(annotated.rewards[c], key=_separator_size)
    size = annotated.tree.size[c]
    outside = annotated.under[c] + annotated.above[c]

    # Only a node whose gain is above a lower bound can be lowered. To find those at
    # once, hopeful[i] is the mask of the nodes from place i on, by rising gain.
    by_gain = sorted(node, key=lambda colour: gains[node[colour]])
    ranked = [gains[node[colour]] for colour in by_gain]
    highest_first = [1 << colour for colour in reversed(by_gain)]
    hopeful = list(accumulate(highest_first, or_, initial=0))
    hopeful.reverse()

    for meet, (more_nodes, more_beyond) in family.items():
        clock.check()
        n = size + more_nodes  # N in the formula
        x = outside + more_beyond  # X in the formula
        k = meet.bit_count()

        # A term is a separator and its reward. Only those within the meet can count.
        within = [term for term in rewards if not term[0] & ~meet]

        # Apart from the rewards, the gain is concave in the number of parents. So it is
        # least with none of them or with all k - 1, and at best every reward comes off.
        with_none = n - 1 + x
        with_all = k - 1 + k * (n - k) + x
        all_rewards = sum([reward for _, reward in within])
        lower_bound = min(with_none, with_all) - all_rewards

        for colour in bits(meet & hopeful[bisect_right(ranked, lower_bound)]):
            v = node[colour]
            if gains[v] > lower_bound:  # it may have fallen since the ranking
                # A separator that holds the target cannot lie among its parents.
                bit = 1 << colour
                own = [term for term in within if not term[0] & bit]
                gains[v] = _least_gain(meet ^ bit, n, x, own, gains[v])


def _least_gain(others: int, n: int, x: int, rewards: Terms, best: int) -> int:
    """Return the least gain of any parents among ``others``, or ``best`` if less.

    The separators of ``rewards`` rise in size.
    """

    def gain(p: int) -> int:
        """Count the arrows into the target, out of Q, and beyond, with no reward."""
        return p + (p + 1) * (n - p - 1) + x

    # The gain is concave in p. So parents outside the union of the separators, which
    # collect no reward, are best all left out, unless every node is taken.
    k = others.bit_count()
    all_rewards = sum([reward for _, reward in rewards])
    best = min(best, gain(0), gain(k) - all_rewards)
    if not rewards:
        return best

    union = 0
    for separator, _ in rewards:
        union |= separator
    most = union.bit_count()
    best = min(best, gain(most) - all_rewards)

    # Parents that collect any reward hold at least the smallest separator. The bound
    # that this gives nearly always saves the minimum cut.
    smallest, _ = rewards[0]
    fewest = smallest.bit_count()
    lower_bound = min(gain(fewest), gain(most)) - all_rewards
    if lower_bound >= best:
        return best

    slope = n - 1 - most  # gain(p) is gain(0) + slope * p + p * (most - p)
    least = gain(0) + best_subset(union, slope, all_in=rewards, all_out=[])
    return min(best, least)
