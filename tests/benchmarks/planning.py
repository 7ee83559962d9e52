"""Choosing targets and spending budgets."""

from functools import cache
from random import Random
from statistics import median

from LazyIter.learn import pl_score

import nx_lazyiter as nxl

from ..graphs import DATA, network
from .timing import neighbour_sets, paper_graph, ratio, row, seconds, table, timed

SEEDS = range(5)
CAP = 30  # seconds for one call of the authors' package


def their_score(G, targets):
    """Time one pl_score call. It is wrong now and then, so a difference is shown."""
    took, score = timed(lambda: pl_score(neighbour_sets(G), set(targets), {}), CAP)
    if score not in (None, ours := nxl.design_score(G, targets)):
        print(f"pl_score gives {score} for {sorted(targets)}, design_score {ours}")
    return took


def single():
    """best_single_target beside pl_score on each node: n = 30, m = 200, 3 seeds."""
    table("Ours", "pl_score", "Speed-up")
    times = []
    for seed in range(3):
        G = nxl.random_chordal_graph(30, 200, seed=seed)
        ours = min(timed(lambda: nxl.best_single_target(G))[0] for _ in range(3))
        times.append((ours, sum(their_score(G, [v]) for v in G)))
    ours, theirs = zip(*times, strict=True)
    row(seconds(*ours), seconds(*theirs), ratio(median(b / a for a, b in times)))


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
            report(f"{name}, budget 10, {objective}, worst", times, one_scoring(40, 3))


def limited():
    """n = 300, m = 3,000, budget 8, time_limit=5, beside the max-degree plan."""
    table("Seed", "Returned after", "Score", "max_degree", "Bound", "Gap")
    for seed in SEEDS:
        G = nxl.random_chordal_graph(300, 3000, seed=seed)
        took, design = timed(lambda: nxl.passive_design(G, budget=8, time_limit=5))
        baseline = nxl.passive_design(G, budget=8, method="max_degree").score
        gap = f"{1 - design.score / design.bound:.1%}"
        row(seed, seconds(took), design.score, baseline, design.bound, gap)


def cores():
    """Two joblib processes beside the serial run."""
    G = paper_graph(60, 0.3, 0)
    large = paper_graph(160, 0.3, 0)
    nxl.target_scores(G, n_jobs=2)  # start the workers
    jobs = {
        "passive_design, n = 60, budget 3": lambda **k: nxl.passive_design(
            G, None, 3, **k
        ),
        "passive_design, n = 60, budget 6": lambda **k: nxl.passive_design(
            G, None, 6, **k
        ),
        "target_scores, n = 160": lambda **k: nxl.target_scores(large, **k),
    }
    table("Job", "Serial", "n_jobs=2", "Speed-up")
    for name, job in jobs.items():
        (a, serial), (b, parallel) = timed(job), timed(lambda: job(n_jobs=2))
        assert serial == parallel
        row(name, seconds(a), seconds(b), ratio(a / b))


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
