"""Small graphs on which weights, known arrows or rounds leave few shortcuts."""

from itertools import combinations
from random import Random

import networkx as nx

import nx_lazyiter as nxl

from .timing import best_time, ratio, row, seconds, table


def cliffs():
    """Each job to its end, beside its plain form on the same graph; best of three."""
    table("Job", "Time", "Beside", "Ratio")
    K17, path = nx.complete_graph(17), nx.path_graph(60)
    on_clique = {(u, v): 1 + (u + v) % 3 for u, v in K17.edges}
    on_path = {(v, v + 1): 1 + v % 3 for v in range(59)}
    arrows = Random(0).sample(list(combinations(range(24), 2)), 24)
    tangled = nxl.add_knowledge(nx.complete_graph(24), required=arrows)
    K10, K30 = nx.complete_graph(10), nx.complete_graph(30)
    for words, job, other, plain in [
        (
            "best target of a weighted 17-clique",
            lambda: nxl.best_single_target(K17, weight=on_clique),
            "no weights",
            lambda: nxl.best_single_target(K17),
        ),
        (
            "weighted path of 60, budget 8",
            lambda: nxl.passive_design(path, None, 8, weight=on_path),
            "no weights",
            lambda: nxl.passive_design(path, None, 8),
        ),
        (
            "path of 60, budget 8, a fixed pair",
            lambda: nxl.passive_design(path, None, 8, fixed=[{3, 4}]),
            "nothing fixed",
            lambda: nxl.passive_design(path, None, 8),
        ),
        (
            "10-clique, 2 rounds of 5",
            lambda: nxl.batch_design(K10, 2, 5),
            "budget 2",
            lambda: nxl.passive_design(K10, None, 2),
        ),
        (
            "30-clique, 3 rounds of 12",
            lambda: nxl.batch_design(K30, 3, 12),
            "budget 3",
            lambda: nxl.passive_design(K30, None, 3),
        ),
        (
            "edge_probabilities, 24 random arrows in a 24-clique",
            lambda: nxl.edge_probabilities(tangled),
            "its count",
            lambda: nxl.mec_size(tangled),
        ),
    ]:
        a, b = best_time(job, 3), best_time(plain, 3)
        row(words, seconds(a), other, ratio(a / b))
