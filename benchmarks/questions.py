"""A study's own questions: probabilities, effects, weights, entropy and batches."""

from random import Random

import networkx as nx
import numpy as np

import nx_lazyiter as nxl

from .timing import (
    best_time,
    chordal_files,
    mean_ratio,
    ratio,
    real_networks,
    row,
    seconds,
    table,
    timed,
)


def probabilities():
    """Exact probabilities beside counts. The node has the most undirected edges."""
    table("Job", "Geometric mean", "Least", "Most")

    def report(job, ratios):
        ends = (ratio(end(ratios, default=0)) for end in (min, max))
        row(job, mean_ratio(ratios), *ends)

    speed_ups = []
    for _, G in chordal_files(256, 256):
        counts = best_time(lambda: nxl.mec_size(G), 3) * G.number_of_edges() / 2
        speed_ups.append(counts / best_time(lambda: nxl.edge_probabilities(G), 2))
    report("edge_probabilities, speed-up over one count for each edge", speed_ups)
    ratios = {
        "descendant_probabilities": [],
        "ancestor_probabilities": [],
        "possible_effects": [],
    }
    for G in real_networks().values():
        lines = nx.Graph(nxl.undirected_edges(G))
        x = max(G, key=lambda v: len(lines.adj.get(v, ())))
        y = next(v for v in reversed(list(G)) if v != x)
        covariance = np.eye(len(G)) + 0.5
        count = best_time(lambda: nxl.mec_size(G), 2)
        jobs = (
            lambda: nxl.descendant_probabilities(G, x),
            lambda: nxl.ancestor_probabilities(G, x),
            lambda: nxl.possible_effects(G, x, y, covariance=covariance),
        )
        for found, job in zip(ratios.values(), jobs, strict=True):
            found.append(best_time(job) / count)
    for name, found in ratios.items():
        report(f"{name}, time in counts", found)


def objectives():
    """Plans of budget 3 on the real networks, beside the plan of the like objective."""
    table("Plan", "Beside", "Geometric mean", "Most", "Proved in 30 s")
    graphs = real_networks().values()
    for G in graphs:
        draw = Random(0)
        for u, v in nxl.undirected_edges(G):
            G[u][v]["worth"] = G[v][u]["worth"] = draw.randint(1, 10)
    for case in "worst", "average":
        for name, options, plain in [
            ("weighted", {"weight": "worth"}, "oriented_edges"),
            ("entropy", {"objective": "entropy"}, "mec_size"),
        ]:
            ratios, proofs, same = [], 0, {"budget": 3, "case": case, "time_limit": 30}
            for G in graphs:
                took, plan = timed(lambda: nxl.passive_design(G, **options, **same))
                other, _ = timed(lambda: nxl.passive_design(G, objective=plain, **same))
                ratios.append(took / other)
                proofs += plan.optimal
            most, proved = ratio(max(ratios, default=0)), f"{proofs} of {len(ratios)}"
            row(f"{name}, {case}", plain, mean_ratio(ratios), most, proved)


def greedy_batch(G, nodes, rounds, size):
    """Add the node and round that gain most, for as long as any gains."""
    batch = [set() for _ in range(rounds)]
    while True:
        options = [batch] + [
            [*batch[:i], batch[i] | {v}, *batch[i + 1 :]]
            for i in range(rounds)
            for v in nodes
            if len(batch[i]) < size and v not in batch[i]
        ]
        best = max(options, key=lambda experiments: nxl.design_score(G, experiments))
        if best is batch:
            return batch
        batch = best


def batches():
    """2 rounds of 3 in 10 s, beside a greedy batch and the best of 20 random ones."""
    table("Network", "Took", "Edges", "Bound", "Greedy", "Random")
    for name, G in real_networks().items():
        took, plan = timed(lambda: nxl.batch_design(G, 2, 3, time_limit=10))
        nodes, draw = list(nx.Graph(nxl.undirected_edges(G))), Random(0)
        greedy = nxl.design_score(G, greedy_batch(G, nodes, 2, 3))
        random = max(
            nxl.design_score(
                G, [set(draw.sample(nodes, min(3, len(nodes)))) for _ in range(2)]
            )
            for _ in range(20)
        )
        row(name, seconds(took), plan.score, plan.bound, greedy, random)
