"""What prior knowledge costs."""

from statistics import median

import networkx as nx

import nx_lazyiter as nxl
from tests.graphs import with_true_arrows

from .timing import (
    best_time,
    chordal_files,
    mean_ratio,
    paper_graph,
    ratio,
    row,
    seconds,
    table,
)


def known():
    """Some arrows of a random true DAG, beside the same job without them."""
    table("Graph", "Plain count", "mec_size", "add_knowledge", "meek_closure")
    rows = []
    for name, G in chordal_files(1024, 1024):
        arrows, H = with_true_arrows(G, 20, seed=0)
        unclosed = G.copy()
        unclosed.remove_edges_from((v, u) for u, v in arrows)
        plain = best_time(lambda: nxl.mec_size(G), 5)
        jobs = (
            lambda: nxl.mec_size(H),
            lambda: nxl.add_knowledge(G, required=arrows),
            lambda: nxl.meek_closure(unclosed),
        )
        rows.append([best_time(job, 3) / plain for job in jobs])
        row(name, seconds(plain), *map(ratio, rows[-1]))
    row("geometric mean", "", *map(mean_ratio, zip(*rows, strict=True)))
    table("n = 40, budget 3", "Without", "With 5 arrows", "Median ratio", "Largest")
    for objective, case in [
        ("oriented_edges", "worst"),
        ("mec_size", "worst"),
        ("oriented_edges", "average"),
    ]:
        times = [
            [
                best_time(lambda: nxl.passive_design(H, None, 3, objective, case=case))
                for H in (G, with_true_arrows(G, 5, seed)[1])
            ]
            for seed in range(5)
            if (G := paper_graph(40, 0.3, seed))
        ]
        ratios = [b / a for a, b in times]
        medians = (seconds(*side) for side in zip(*times, strict=True))
        row(f"{objective}, {case}", *medians, ratio(median(ratios)), ratio(max(ratios)))
    table("mec_size of a 40-clique", "Time")
    for name, said in {
        "20 disjoint arrows": {"required": [(v, v + 1) for v in range(0, 40, 2)]},
        "one node before 30 others": {"tiers": [[0], range(1, 31)]},
    }.items():
        H = nxl.add_knowledge(nx.complete_graph(40), **said)
        row(name, seconds(best_time(lambda: nxl.mec_size(H), 5)))
