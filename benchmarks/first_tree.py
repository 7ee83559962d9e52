"""How the generator's first tree moves the shares of the paper's Figure 2(d)."""

from random import Random
from statistics import mean

import networkx as nx

import nx_lazyiter as nxl
from nx_lazyiter.generators import _Growth

from .timing import row, table


def grown(tree, m, seed):
    """Add edges to a tree just as random_chordal_graph does."""
    growth, random = _Growth(len(tree)), Random(seed)
    for edge in tree.edges:
        growth.join(*edge)
    while len(growth.edges) < m:
        pair = growth.take(random.randrange(len(growth.pool)))
        if growth.stays_chordal(*pair):
            growth.join(*pair)
    return nx.Graph(sorted(growth.edges))


def first_tree():
    """Mean shares of the optimal and max-degree plans: n = 35, budget 3, 100 graphs."""
    table("Density", "Our tree", "Uniform labelled tree", "Path")
    for percent in 10, 20:
        m, cells = percent * 35 * 34 // 200, []
        for make in (
            lambda seed: nxl.random_chordal_graph(35, m, seed=seed),
            lambda seed: grown(nx.random_labeled_tree(35, seed=seed), m, seed),
            lambda seed: grown(nx.path_graph(35), m, seed),
        ):
            graphs = [make(seed) for seed in range(100)]
            shares = (
                mean(
                    nxl.passive_design(G, None, 3, method=method).score for G in graphs
                )
                / m
                for method in ("exact", "max_degree")
            )
            cells.append(", ".join(f"{share:.3f}" for share in shares))
        row(percent / 100, *cells)
