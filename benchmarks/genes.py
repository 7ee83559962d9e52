"""Planning on real networks: hubs, with small blocks round them."""

import tracemalloc
from random import Random

import nx_lazyiter as nxl
from tests.graphs import CASES, OBJECTIVES, gene_networks, network

from .planning import proved
from .timing import best_time, mean_ratio, ratio, row, seconds, table, timed


def peak_memory(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 2**20:.0f} MB"


def genes():
    """Plans to a proof, in units of G.copy(): the slowest of the budgets 1 to 20."""
    table("Network", "Plan", "Slowest", "In copies", "Curve to 20", "Its memory")
    ratios = []
    for name, G in gene_networks():
        copy = best_time(G.copy, 9)
        for objective in OBJECTIVES:
            for case in CASES:
                took = max(
                    proved(G, None, b, objective, case=case) for b in range(1, 21)
                )
                ratios.append(took / copy)

                def curve():
                    return nxl.budget_curve(G, None, 20, objective, case=case)

                cells = seconds(took), ratio(ratios[-1]), seconds(timed(curve)[0])
                row(name, f"{objective}, {case}", *cells, peak_memory(curve))
    row("geometric mean", "", "", mean_ratio(ratios), "", "")


def options():
    """Budget 20 on the gene networks: the slower of the two cases, for edges."""
    table("Network", "Costs", "Weights", "No hubs", "Fixed", "Knowledge", "Ties")
    for name, G in gene_networks():
        random, edges = Random(0), list(nxl.undirected_edges(G))
        hubs = sorted(G, key=lambda v: -len(G.succ[v].keys() & G.pred[v].keys()))
        pair = next(edge for edge in edges if hubs[0] in edge)
        truth = next(nxl.sample_dags(G, seed=0))
        known = [e if truth.has_edge(*e) else e[::-1] for e in random.sample(edges, 10)]
        cells = [
            max(proved(H, budget=20, case=case, **more) for case in CASES)
            for H, more in [
                (G, {"costs": {v: random.randint(1, 5) for v in G}}),
                (G, {"weight": {edge: random.randint(1, 10) for edge in edges}}),
                (G, {"candidates": hubs[5:]}),
                (G, {"fixed": [pair]}),
                (nxl.add_knowledge(G, required=known), {}),
                (G, {"tie_break": "average"}),
            ]
        ]
        row(name, *map(seconds, cells))


def pathfinder():
    """Budget 10 at unit costs, to a proof."""
    table("Objective", *CASES)
    for objective in OBJECTIVES:
        G = nxl.essential_graph(network("pathfinder"))
        row(
            objective, *(seconds(proved(G, None, 10, objective, case=c)) for c in CASES)
        )


def learning():
    """active_learning to the end, on a random true DAG: a step in units of G.copy()."""
    table("Network", "Steps", "G.copy()", "A step")
    graphs = dict(gene_networks())
    for name in ("link", "munin2"):
        graphs[name] = nxl.essential_graph(network(name))
    for name, G in graphs.items():
        truth, copy = next(nxl.sample_dags(G, seed=0)), best_time(G.copy, 9)
        took, steps = min(
            timed(lambda: sum(1 for _ in nxl.active_learning(G, truth)))
            for _ in range(3)
        )
        row(name, steps, seconds(copy), ratio(took / steps / copy))
