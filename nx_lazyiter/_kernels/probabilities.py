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
        own_starts = []
        for c, is_separator, dags in starts:
            start = separator[c] if is_separator else cliques[c]
            own_starts.append((start - base, dags))
        yield base, own_starts


def arrow_shares(component: Component) -> dict[tuple[int, int], Fraction]:
    """Return the share of the class that has each arc of the undirected edges."""
    lead = _leads(component)
    size = component.size
    shares = {}
    for w, row in enumerate(component.earlier_lines):
        for u in row:
            # The DAGs with u -> w and those with w -> u add up to the size, and the
            # former outnumber the latter by the margin.
            margin = lead[w][u] - lead[u][w]
            shares[u, w] = Fraction(size + margin, 2 * size)
            shares[w, u] = 1 - shares[u, w]
    return shares


def _leads(component: Component) -> list[Counter[int]]:
    """Return at ``[w][u]`` the signed number of DAGs that favour u -> w over w -> u.

    Two nodes of one start come in either order equally often, and so favour neither,
    unless known arrows lie in the start.
    """
    lead: list[Counter[int]] = [Counter() for _ in range(component.n)]
    tables: Memo[int, Precedence] = Memo(component.n)
    for base, starts in _flowers(component):
        for start, dags in starts:
            for tails, heads, share in _uneven_pairs(component, start, tables):
                # This is the share with the tail first, less that with the head first.
                extra = int(dags * (2 * share - 1))
                for w in heads:
                    lead[w].update(dict.fromkeys(tails, extra))

        # The whole base points at w in the DAGs whose start holds w.
        if not base:
            continue
        holding: Counter[int] = Counter()
        for start, dags in starts:
            for w in start:
                holding[w] += dags
        for w, dags in holding.items():
            into_w = lead[w]
            for u in base:
                into_w[u] = into_w.get(u, 0) + dags
    return lead


def _uneven_pairs(
    component: Component, start: Nodes, tables: Memo[int, Precedence]
) -> Iterator[tuple[list[int], list[int], Fraction]]:
    """Yield two kinds of a start's nodes, and how often one precedes the other."""
    orders = component.orders
    if orders is None:
        return
    marked = orders.mask(start)
    if not component.known.lie_in(marked):
        return

    # Nodes with the same known parents and children can swap, so one stands for all.
    with_role: dict[tuple[int, int], list[int]] = {}
    for v in start:
        role = component.known.role(v, marked)
        with_role.setdefault(role, []).append(v)
    kinds = list(with_role.values())

    if marked not in tables:
        tables.keep(marked, Precedence(orders, marked), weight=marked.bit_count() ** 3)
    for i, tails in enumerate(kinds):
        for heads in kinds[:i]:
            share = tables[marked].share(tails[0], heads[0])
            yield tails, heads, share


def parent_shares(
    component: Component, wanted: Mapping[int, Collection[Nodes]]
) -> dict[tuple[int, Nodes], Fraction]:
    """Return, for nodes and sets of their neighbours, how often all are parents."""
    counts: Counter[tuple[int, Nodes]] = Counter()
    orders = component.orders
    for base, starts in _flowers(component):
        for start, dags in starts:
            for v in wanted.keys() & start:
                for parents in wanted[v]:
                    # The base points at v. The rest has to precede v in the start.
                    rest = parents - base
                    if not rest <= start:
                        continue
                    if orders and rest:
                        share = orders.share(orders.mask(start), mask_of(rest), v)
                        counts[v, parents] += int(dags * share)
                    else:
                        # Each of these nodes is the last of them equally often.
                        counts[v, parents] += dags // (len(rest) + 1)

    shares = {}
    for v, sets in wanted.items():
        for parents in sets:
            shares[v, parents] = Fraction(counts[v, parents], component.size)
    return shares
