"""Spending budgets."""

from functools import cache
from random import Random
from statistics import median

import networkx as nx
from LazyIter.learn import pl_score

import nx_lazyiter as nxl

from .timing import (
    best_time,
    chordal_files,
    neighbour_sets,
    paper_graph,
    ratio,
    row,
    seconds,
    table,
    timed,
)

SEEDS = range(5)
CAP = 5  # seconds for one call of the authors' package


def their_score(G, targets):
    """Time one pl_score call. It is wrong now and then, so a difference is shown."""
    took, score = timed(lambda: pl_score(neighbour_sets(G), set(targets), {}), CAP)
    if score not in (None, ours := nxl.design_score(G, targets)):
        print(f"pl_score gives {score} for {sorted(targets)}, design_score {ours}")
    return took


@cache
def one_scoring(n, budget):
    """The median time of pl_score for one random affordable set."""
    return median(
        their_score(paper_graph(n, 0.3, seed), Random(seed).sample(range(n), budget))
        for seed in SEEDS
    )


def proved(G, *arguments, **options):
    took, design = timed(lambda: nxl.passive_design(G, *arguments, **options))
    assert design.optimal
    return took


def passive():
    """The whole search beside one pl_score call, at density 0.3: medians of 5 seeds."""

    def report(job, times, theirs):
        above, below = ("over ", "under ") if theirs >= CAP else ("", "")
        row(
            job,
            seconds(*times),
            above + seconds(theirs),
            below + ratio(median(times) / theirs),
        )

    table("Job", "Our search", "One pl_score", "Our time / theirs")
    for n, budget, objective, case in [
        (40, 3, "oriented_edges", "worst"),
        (60, 3, "oriented_edges", "worst"),
        (100, 2, "oriented_edges", "worst"),
        (40, 3, "mec_size", "worst"),
        (40, 3, "oriented_edges", "average"),
        (40, 3, "mec_size", "average"),
    ]:
        graphs = (paper_graph(n, 0.3, seed) for seed in SEEDS)
        times = [proved(G, None, budget, objective, case=case) for G in graphs]
        report(
            f"n = {n}, budget {budget}, {objective}, {case}",
            times,
            one_scoring(n, budget),
        )


def timed_plan(G, budget, limit):
    """The edges left by it and by the max-degree plan; the floor, and its share."""
    plan = nxl.passive_design(G, None, budget, time_limit=limit)
    baseline = nxl.passive_design(G, budget=budget, method="max_degree")
    left = [G.number_of_edges() - x for x in (plan.score, baseline.score, plan.bound)]
    return *left, left[2] / left[0]


def limited():
    """Plans in 10 s: the edges they leave, beside the max-degree plan and the bound."""
    table(
        "n", "m", "Budget", "Seed", "Left", "By max_degree", "At least", "Share proved"
    )
    for n, m, budget, seeds in (300, 3000, 8, [0]), (1000, 2000, 10, SEEDS):
        for seed in seeds:
            *left, share = timed_plan(
                nxl.random_chordal_graph(n, m, seed=seed), budget, 10
            )
            row(n, m, budget, seed, *left, f"{share:.0%}")


def filled_in(n, chance, seed):
    """Make each earlier node a parent by chance, or else one; then join all parents."""
    random, G = Random(seed), nx.empty_graph(n)
    parents = {
        v: {u for u in range(v) if random.random() < chance} or {random.randrange(v)}
        for v in range(1, n)
    }
    for v in reversed(parents):
        G.add_edges_from((u, v) for u in parents[v])
        last = max(parents[v])
        if last:
            parents[last] |= parents[v] - {last}
    return G


def dense():
    """Budget 3 on graphs like those of Squires and others (2020), with n = 100."""
    heads = "Left in 10 s", "By max_degree", "At least", "Optimum", "Its proof"
    table("Seed", "Edges", "Largest clique", *heads)
    for seed in range(3):
        G = filled_in(100, 0.1, seed)
        m, largest = G.number_of_edges(), max(map(len, nx.find_cliques(G)))
        took, plan = timed(lambda: nxl.passive_design(G, None, 3), 300)
        proof = (m - plan.score, seconds(took)) if plan else ("", "over 300 s")
        row(seed, m, largest, *timed_plan(G, 3, 10)[:3], *proof)


def published():
    """Budget 3 on four graphs of the Clique-Picking benchmark, beside one scoring."""
    table("Graph", "Edges", "Proved optimal in", "In scorings of that plan")
    wanted = "subtree-n256-logn", "subtree-n256-sqrtn", "peo-n256-2", "interval-n256"
    for name, G in chordal_files(256, 256):
        if name in wanted:
            took, plan = timed(lambda: nxl.passive_design(G, None, 3))
            scoring = best_time(lambda: nxl.design_score(G, plan), 3)
            row(name, G.number_of_edges() // 2, seconds(took), ratio(took / scoring))


def cores():
    """Two joblib processes beside the serial run."""
    G = paper_graph(60, 0.3, 0)
    nxl.passive_design(G, None, 4, n_jobs=2)  # start the workers
    table("n = 60", "Serial", "n_jobs=2", "Speed-up")
    for budget in 3, 7:
        a, serial = timed(lambda: nxl.passive_design(G, None, budget))
        b, parallel = timed(lambda: nxl.passive_design(G, None, budget, n_jobs=2))
        assert serial == parallel
        row(f"budget {budget}", seconds(a), seconds(b), ratio(a / b))


def reach():
    """The largest n on a ladder that is proved within a minute, for seed 0."""
    ladder = [20, 30, 40, 60, 80, 100, 140, 200, 280, 400, 560]
    budgets = [1, 2, 3, 5, 8]
    table("Density", *(f"Budget {budget}" for budget in budgets))
    for density in 0.1, 0.3, 0.5:
        cells, rung = [], 0
        graph = cache(lambda n: paper_graph(n, density, 0))
        for budget in reversed(budgets):  # a smaller budget starts where the last ended
            best = "none"
            rung = max(rung - 1, 0)
            # Graphs of over 50,000 edges take too long to generate.
            while rung < len(ladder) and density * ladder[rung] ** 2 / 2 < 50_000:
                G = graph(ladder[rung])
                took, design = timed(lambda: nxl.passive_design(G, None, budget), 60)
                if design is None:
                    break
                best, rung = f"{len(G)} ({seconds(took)})", rung + 1
            cells.append(best)
        row(density, *reversed(cells))
