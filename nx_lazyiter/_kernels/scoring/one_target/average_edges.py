"""The edges that each single target orients, summed over all DAGs, in one pass.

`worst_edges` gives the gain for one parent set P, with Q for P and the target. Its
terms N and X are signed sums over the cliques and separators Y that hold Q, so the gain
is

    |P| + sum of (|Q| (|Y| - |Q|) + oriented beyond Y) - rewards within P.

Within one start of `counting.starts`, P is the base and a random prefix of the start.
Each term then has a closed form. The time is polynomial in the number of cliques.

The sum over DAGs is that of M. Wienöbst, M. Bannach and M. Liśkiewicz, "Polynomial-time
algorithms for counting and sampling Markov equivalent DAGs", AAAI 2021.
"""

from collections import Counter

from ...component import Component
from ...counting.starts import weighted_starts
from ...support.clock import Clock
from ...support.masks import bits
from ..method import Method, Query
from .annotated_tree import AnnotatedCliqueTree

# What the cliques and separators have in common with one clique; and for each such set
# the signed sums of 1, of their sizes, and of the edges that are oriented beyond them.
_Meets = dict[int, tuple[int, int, int]]


class AverageEdgesTable(Method):
    """Edges on average, for one target and no known arrow."""

    gives = "loss", "table"

    @staticmethod
    def applies(query: Query) -> bool:
        return query.counts_unweighted_edges and query.has_one_target and query.average

    def loss(self) -> int:
        (v,) = self.query.targets or ()
        component = self.query.component
        clock = self.query.clock
        return component.edges * component.size - total_gains(component, clock, v)[v]

    def table(self) -> list[int]:
        component = self.query.component
        clock = self.query.clock
        initial_loss = component.edges * component.size
        return [initial_loss - gain for gain in total_gains(component, clock)]


def total_gains(
    component: Component, clock: Clock, only: int | None = None
) -> list[int]:
    """Return, for each node, the edges that it orients, summed over the class.

    If ``only`` one node is wanted, just the cliques that hold it are looked at.
    """
    annotated = AnnotatedCliqueTree(component, clock)
    nodes = enumerate(annotated.node)
    meets = _meets(
        annotated, [c for c, n in nodes if only in (None, *n.values())], clock
    )
    shares = {c: Counter[int]() for c in meets}  # for each node of a mask
    for edge, starts in weighted_starts(annotated.tree, None):
        base = annotated.separator[edge]
        b = base.bit_count()
        clock.check()
        for c, is_separator, dags in (s for s in starts if s.clique in meets):
            clock.check()
            start = annotated.separator[c] if is_separator else annotated.clique[c]
            share = shares[c]
            free = start ^ base
            t = free.bit_count()
            share[free] += dags * (2 * b + t - 1) // 2
            for separator, reward in annotated.rewards[c]:
                if not separator & ~start:  # all of it has to precede the target
                    late = (separator & free).bit_count()
                    share[free & ~separator] -= reward * dags // (late + 1)
            for meet, (sign, size, beyond) in meets[c].items():
                inside = meet & free
                if inside and not base & ~meet:
                    # The target precedes the r - 1 nodes outside Y in 1 of r orders.
                    # Then j of the y others precede it: the means of j and of
                    # j (j - 1) are y / (r + 1) and 2 y (y - 1) / ((r + 1) (r + 2)).
                    y = inside.bit_count() - 1
                    r = t - y
                    q = b + 1
                    total = (q * size - q * q * sign + beyond) * (r + 1) * (r + 2)
                    total += (size - (2 * q + 1) * sign) * y * (r + 2)
                    total -= 2 * y * (y - 1) * sign
                    share[inside] += dags * total // (r * (r + 1) * (r + 2))
    gains = [0] * component.n
    for c, share in shares.items():
        clock.check()
        for mask, gain in share.items():
            for colour in bits(mask):
                gains[annotated.node[c][colour]] += gain
    return gains


def _meets(
    annotated: AnnotatedCliqueTree, subtree: list[int], clock: Clock
) -> dict[int, _Meets]:
    """Gather the sums up a subtree, and then hand the rest back down."""
    tree = annotated.tree
    meets = {
        c: {
            annotated.clique[c]: (
                1,
                tree.size[c],
                annotated.under[c] + annotated.above[c],
            )
        }
        for c in subtree
    }
    sent: dict[int, _Meets] = {}

    def add(table: _Meets, other: _Meets, within: int, factor: int) -> None:
        clock.check()
        for meet, (x, y, z) in other.items():
            key = meet & within
            if key:
                a, b, c = table.get(key, (0, 0, 0))
                table[key] = a + factor * x, b + factor * y, c + factor * z

    for c in subtree[:0:-1]:
        sent[c] = {}
        add(sent[c], meets[c], annotated.separator[c], 1)
        add(meets[tree.parent[c]], sent[c], -1, 1)
        own = 1, tree.shared[c], annotated.below[c] + annotated.above[c]
        add(meets[tree.parent[c]], {annotated.separator[c]: own}, -1, -1)
    for c in subtree[1:]:
        add(meets[c], meets[tree.parent[c]], annotated.separator[c], 1)
        add(meets[c], sent.pop(c), -1, -1)
    return {c: {k: x for k, x in own.items() if any(x)} for c, own in meets.items()}
