"""Spending budgets."""

from functools import cache
from random import Random
from statistics import median

from LazyIter.learn import pl_score

import nx_lazyiter as nxl
from tests.graphs import DATA, network

from .timing import neighbour_sets, paper_graph, ratio, row, seconds, table, timed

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
    for name in ("pathfinder", "munin2") if DATA.is_dir() else ():
        G = nxl.essential_graph(network(name))
        prices = [{v: draw.randint(1, 5) for v in G} for draw in map(Random, SEEDS)]
        for objective in "oriented_edges", "mec_size":
            times = [proved(G, costs, 10, objective) for costs in prices]
            row(f"{name}, budget 10, {objective}, worst", seconds(*times), "", "")


def limited():
    """Timed plans: the edges they leave, beside the max-degree plan and the bound."""
    table("n", "m", "Budget", "Limit", "Took", "Left", "By max_degree", "At least")
    for n, m, budget, limit in (300, 3000, 8, 5), (1000, 2000, 10, 20):
        G = nxl.random_chordal_graph(n, m, seed=0)
        took, plan = timed(
            lambda: nxl.passive_design(G, None, budget, time_limit=limit)
        )
        baseline = nxl.passive_design(G, budget=budget, method="max_degree")
        left = (m - score for score in (plan.score, baseline.score, plan.bound))
        row(n, m, budget, seconds(limit), seconds(took), *left)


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
