"""In how many DAGs some nodes are parents of another: sums over `starts`."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction

from ..component import Component
from ..orienting.chains import chain_leaders, parents_along
from ..support.masks import mask_of
from ..support.traversal import lex_bfs, pieces
from .starts import weighted_starts

Nodes = frozenset[int]


def _flowers(component: Component) -> Iterator[tuple[Nodes, list[tuple[Nodes, int]]]]:
    """Yield each flower's base, its starts less the base, and their signed DAGs."""
    tree = component.clique_tree(range(component.n))
    cliques, separator = tree.cliques(), tree.separator
    for edge, starts in weighted_starts(tree, component.orders):
        base = separator[edge]
        yield (
            base,
            [((separator if s else cliques)[c] - base, dags) for c, s, dags in starts],
        )


def arrow_shares(component: Component) -> dict[tuple[int, int], Fraction]:
    """Return the share of the class that has each arc of the undirected edges."""
    # lead[w][u]: the DAGs with u -> w, less those that a start shares out evenly.
    lead: list[Counter[int]] = [Counter() for _ in range(component.n)]
    for base, starts in _flowers(component):
        present = Counter[int]()
        for free, dags in starts:
            for w in free if base else ():
                present[w] += dags
            for tails, heads, share in _uneven_pairs(component, free):
                extra = int(dags * (2 * share - 1))
                for w in heads:
                    lead[w].update(dict.fromkeys(tails, extra))
        for w, dags in present.items():
            ahead = lead[w]
            for u in base:
                ahead[u] = ahead.get(u, 0) + dags
    shares, size = {}, component.size
    for w, row in enumerate(component.earlier_lines):
        for u in row:
            shares[u, w] = Fraction(size + lead[w][u] - lead[u][w], 2 * size)
            shares[w, u] = 1 - shares[u, w]
    return shares


def _uneven_pairs(
    component: Component, start: Nodes
) -> Iterator[tuple[list[int], list[int], Fraction]]:
    """Yield two kinds of a start's nodes, and how often one precedes the other."""
    if not (orders := component.orders) or not component.known.lie_in(
        marked := orders.mask(start)
    ):
        return
    kinds: dict[tuple[int, int], list[int]] = {}
    for v in start:
        kinds.setdefault(component.known.role(v, marked), []).append(v)
    groups = list(kinds.values())
    for i, tails in enumerate(groups):
        for heads in groups[:i]:
            yield tails, heads, orders.share(marked, 1 << tails[0], heads[0])


def parent_shares(
    component: Component, wanted: Mapping[int, Collection[Nodes]]
) -> dict[tuple[int, Nodes], Fraction]:
    """Return, for nodes and sets of their neighbours, how often all are parents."""
    counts, orders = Counter[tuple[int, Nodes]](), component.orders
    for base, starts in _flowers(component):
        for free, dags in starts:
            for v in wanted.keys() & free:
                for parents in wanted[v]:
                    if not (rest := parents - base) <= free:
                        continue
                    if orders and rest:
                        share = orders.share(orders.mask(free), mask_of(rest), v)
                        counts[v, parents] += int(dags * share)
                    else:
                        counts[v, parents] += dags // (len(rest) + 1)
    pairs = ((v, parents) for v, sets in wanted.items() for parents in sets)
    return {pair: Fraction(counts[pair], component.size) for pair in pairs}


def blockers_from(component: Component, v: int) -> dict[int, Nodes]:
    """For each other node, find the parents of ``v`` that keep it from descending.

    They are the node itself if it is a neighbour, and else the border of its branch.
    """
    neighbours = component.neighbours
    found = {u: frozenset([u]) for u in neighbours[v]}
    for piece in pieces(set(range(component.n)) - neighbours[v] - {v}, neighbours):
        border = frozenset(u for w in piece for u in neighbours[w] & neighbours[v])
        found.update(dict.fromkeys(piece, border))
    return found


def blockers_of(component: Component, w: int) -> dict[int, Nodes]:
    """Find the same for one descendant ``w``, and each other node in the place of v.

    That border is also the border of the node's flower, once ``w`` comes first.
    """
    neighbours = component.neighbours
    order = lex_bfs(dict.fromkeys([w, *range(component.n)]), neighbours)
    parents = parents_along(order, neighbours)
    leaders = chain_leaders(parents, {w: True})
    borders = {leader: frozenset(parents[leader]) for leader in set(leaders.values())}
    return {v: borders[leaders[v]] for v in order[1:]}
