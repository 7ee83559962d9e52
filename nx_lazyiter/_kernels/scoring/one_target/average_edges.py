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
        v = self.query.only_target
        component = self.query.component
        clock = self.query.clock
        initial_loss = component.edges * component.size
        gains = total_gains(component, clock, only=v)
        return initial_loss - gains[v]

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
    subtree = [
        c
        for c, node in enumerate(annotated.node)
        if only is None or only in node.values()
    ]
    meets = _meets(annotated, subtree, clock)

    gains = [0] * component.n
    for c, share in _shares(annotated, meets, clock).items():
        clock.check()
        for mask, gain in share.items():
            for colour in bits(mask):
                gains[annotated.node[c][colour]] += gain
    return gains


def _shares(
    annotated: AnnotatedCliqueTree, meets: dict[int, _Meets], clock: Clock
) -> dict[int, Counter[int]]:
    """Sum the gain over the starts, for the cliques that ``meets`` has.

    For each clique, map masks of its colours to a gain for every node of the mask.
    """
    shares = {c: Counter[int]() for c in meets}
    for edge, starts in weighted_starts(annotated.tree, orders=None):
        base = annotated.separator[edge]
        b = base.bit_count()
        clock.check()
        for c, is_separator, dags in starts:
            if c not in meets:
                continue
            clock.check()
            share = shares[c]
            start = annotated.separator[c] if is_separator else annotated.clique[c]
            free = start ^ base  # these t nodes come in a random order
            t = free.bit_count()

            # P is the base and, on average, half of the t - 1 other free nodes.
            share[free] += dags * (2 * b + t - 1) // 2

            # A separator lies within P if the target comes after its free nodes, which
            # it does in 1 of every late + 1 orders.
            for separator, reward in annotated.rewards[c]:
                if not separator & ~start:
                    late = (separator & free).bit_count()
                    share[free & ~separator] -= reward * dags // (late + 1)

            # Y can hold Q only if it holds the base and the target.
            for meet, (sign, size, beyond) in meets[c].items():
                inside = meet & free
                if not inside or base & ~meet:
                    continue

                # The target precedes the r - 1 free nodes outside Y in 1 of r orders.
                # Then j of the y others precede it: the means of j and of j (j - 1)
                # are y / (r + 1) and 2 y (y - 1) / ((r + 1) (r + 2)).
                y = inside.bit_count() - 1
                r = t - y

                # With |Q| = q + j, the term |Q| (|Y| - |Q|) + beyond multiplies out to
                #     (q |Y| - q q + beyond)  +  (|Y| - 2 q - 1) j  -  j (j - 1).
                # These are the means of its three pieces, times (r + 1) (r + 2).
                q = b + 1
                constant = (q * size - q * q * sign + beyond) * (r + 1) * (r + 2)
                linear = (size - (2 * q + 1) * sign) * y * (r + 2)
                quadratic = 2 * y * (y - 1) * sign
                total = constant + linear - quadratic
                share[inside] += dags * total // (r * (r + 1) * (r + 2))
    return shares


def _meets(
    annotated: AnnotatedCliqueTree, subtree: list[int], clock: Clock
) -> dict[int, _Meets]:
    """Gather the sums up a subtree, and then hand the rest back down."""
    tree = annotated.tree

    def add(table: _Meets, other: _Meets, within: int, factor: int) -> None:
        """Add a multiple of ``other`` to a table, with its sets cut to ``within``."""
        clock.check()
        for meet, (sign, size, beyond) in other.items():
            key = meet & within
            if key:
                old_sign, old_size, old_beyond = table.get(key, (0, 0, 0))
                table[key] = (
                    old_sign + factor * sign,
                    old_size + factor * size,
                    old_beyond + factor * beyond,
                )

    plus = 1
    minus = -1
    all_colours = -1  # the mask with every bit set

    # Each clique begins with its own term.
    meets: dict[int, _Meets] = {}
    for c in subtree:
        beyond = annotated.under[c] + annotated.above[c]
        meets[c] = {annotated.clique[c]: (1, tree.size[c], beyond)}

    # A parent meets the cliques at and below a child only within their separator. The
    # separator's own term counts negatively.
    sent: dict[int, _Meets] = {}
    for c in reversed(subtree[1:]):
        separator = annotated.separator[c]
        at_parent = meets[tree.parent[c]]
        sent[c] = {}
        add(sent[c], meets[c], separator, plus)
        add(at_parent, sent[c], all_colours, plus)
        beyond = annotated.below[c] + annotated.above[c]
        own_term = {separator: (1, tree.shared[c], beyond)}
        add(at_parent, own_term, all_colours, minus)

    # A child gets its parent's complete sums, less what it sent up itself.
    for c in subtree[1:]:
        add(meets[c], meets[tree.parent[c]], annotated.separator[c], plus)
        add(meets[c], sent.pop(c), all_colours, minus)

    # Sums that have cancelled would only cost time.
    for c, table in meets.items():
        meets[c] = {meet: sums for meet, sums in table.items() if any(sums)}
    return meets
