"""The share of a class in which an arrow, or a set of parents, occurs.

Clique-Picking counts the DAGs by the cliques that they begin with. In each such start,
a node's parents are a fixed base and the nodes before it in a random order. So one pass
over `counting.starts` gives every edge's share, in polynomial time unless known arrows
are tangled.

See M. Wienöbst, M. Bannach and M. Liśkiewicz, "Polynomial-time algorithms for counting
and sampling Markov equivalent DAGs", AAAI 2021.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction

from .component import Component
from .counting.precedence import Precedence
from .counting.starts import weighted_starts
from .support.masks import Nodes, mask_of
from .support.memo import Memo


def _flowers(component: Component) -> Iterator[tuple[Nodes, list[tuple[Nodes, int]]]]:
    """Yield each flower's base, its starts less the base, and their signed DAGs."""
    tree = component.clique_tree(range(component.n))
    cliques = tree.cliques()
    separator = tree.separator
    for edge, starts in weighted_starts(tree, component.orders):
        base = separator[edge]
        whole = ((separator[c] if s else cliques[c], dags) for c, s, dags in starts)
        yield base, [(start - base, dags) for start, dags in whole]


def arrow_shares(component: Component) -> dict[tuple[int, int], Fraction]:
    """Return the share of the class that has each arc of the undirected edges."""
    # lead[w][u]: the DAGs with u -> w, less those that a start shares out evenly.
    lead: list[Counter[int]] = [Counter() for _ in range(component.n)]
    tables: Memo[int, Precedence] = Memo(component.n)
    for base, starts in _flowers(component):
        present = Counter[int]()
        for free, dags in starts:
            for w in free if base else ():
                present[w] += dags
            for tails, heads, share in _uneven_pairs(component, free, tables):
                extra = int(dags * (2 * share - 1))
                for w in heads:
                    lead[w].update(dict.fromkeys(tails, extra))
        for w, dags in present.items():
            ahead = lead[w]
            for u in base:
                ahead[u] = ahead.get(u, 0) + dags
    shares = {}
    size = component.size
    for w, row in enumerate(component.earlier_lines):
        for u in row:
            shares[u, w] = Fraction(size + lead[w][u] - lead[u][w], 2 * size)
            shares[w, u] = 1 - shares[u, w]
    return shares


def _uneven_pairs(
    component: Component, start: Nodes, tables: Memo[int, Precedence]
) -> Iterator[tuple[list[int], list[int], Fraction]]:
    """Yield two kinds of a start's nodes, and how often one precedes the other."""
    orders = component.orders
    marked = orders.mask(start) if orders else 0
    if not orders or not component.known.lie_in(marked):
        return
    kinds: dict[tuple[int, int], list[int]] = {}
    for v in start:
        kinds.setdefault(component.known.role(v, marked), []).append(v)
    groups = list(kinds.values())
    if marked not in tables:
        tables.keep(marked, Precedence(orders, marked), marked.bit_count() ** 3)
    for i, tails in enumerate(groups):
        for heads in groups[:i]:
            yield tails, heads, tables[marked].share(tails[0], heads[0])


def parent_shares(
    component: Component, wanted: Mapping[int, Collection[Nodes]]
) -> dict[tuple[int, Nodes], Fraction]:
    """Return, for nodes and sets of their neighbours, how often all are parents."""
    counts = Counter[tuple[int, Nodes]]()
    orders = component.orders
    for base, starts in _flowers(component):
        for free, dags in starts:
            for v in wanted.keys() & free:
                for parents in wanted[v]:
                    rest = parents - base
                    if not rest <= free:
                        continue
                    if orders and rest:
                        share = orders.share(orders.mask(free), mask_of(rest), v)
                        counts[v, parents] += int(dags * share)
                    else:
                        counts[v, parents] += dags // (len(rest) + 1)  # v is last
    pairs = ((v, parents) for v, sets in wanted.items() for parents in sets)
    return {pair: Fraction(counts[pair], component.size) for pair in pairs}
