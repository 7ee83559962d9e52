"""Simulated studies on a given class: learning from measurements."""

import warnings
from itertools import chain
from statistics import mean

import networkx as nx
import numpy as np

import nx_lazyiter as nxl
from tests.graphs import gene_networks, network
from tests.simulation import Laboratory

from .timing import best_time, mean_ratio, ratio, real_networks, row, seconds, table

NAMES = ["sachs", "child", "insurance", "ecoli70", "alarm"]


def dags(seeds):
    """Yield five real DAGs and two random chordal ones for each seed, with a seed."""
    for seed in seeds:
        chordal = (nxl.random_chordal_graph(n, 2 * n, seed=seed) for n in (10, 20))
        found = [
            *map(network, NAMES),
            *(next(nxl.sample_dags(G, seed=seed)) for G in chordal),
        ]
        for i, D in enumerate(found):
            yield nx.convert_node_labels_to_integers(D), [seed, i]


def laboratories(seeds, rows=1000):
    return (Laboratory(D, seed, rows) for D, seed in dags(range(seeds)))


def steps(lab, G, rows, most=30, **options):
    """Yield the posterior after each experiment, until the best DAG has 0.95."""
    done = []
    while True:
        found = nxl.posterior(G, lab.data, done, check=False, **options)
        yield found, done
        if found.best_dag()[1] >= 0.95 or len(done) == most:
            return
        scores = found.target_scores()
        target = max(scores, key=scores.get)
        done = [*done, (target, lab.measure(rows, target))]


def by_tests(lab, G, rows):
    """Report what changed by Welch's test at 0.01. Tell if that ends at the truth."""
    from scipy.stats import ttest_ind

    def changed(v):
        tests = ttest_ind(lab.measure(rows, v), lab.data, equal_var=False)
        return np.flatnonzero(tests.pvalue < 0.01).tolist()

    try:
        for step in nxl.active_learning(
            G, changed, "entropy", case="average", report="changed"
        ):
            G = step.graph
    except ValueError:
        return False
    return set(G.edges) == set(lab.D.edges)


def learn():
    """On the true class, with 50 seeds: how often the true DAG is found."""
    heads = (
        "By the posterior",
        "Its experiments",
        "Over perfect reports'",
        "By changed=",
    )
    table("Rows in each experiment", *heads)
    warnings.simplefilter("ignore")
    for rows in 20, 100, 1000:
        runs = []
        for lab in laboratories(50):
            G = nxl.essential_graph(lab.D)
            *_, (found, done) = steps(lab, G, rows)
            perfect = [*nxl.active_learning(G, lab.D, "entropy", case="average")]
            is_true = set(found.best_dag()[0].edges) == set(lab.D.edges)
            runs.append((is_true, len(done), len(perfect), by_tests(lab, G, rows)))
        true, used, needed, tested = map(mean, zip(*runs, strict=True))
        row(rows, f"{true:.1%}", f"{used:.2f}", ratio(used / needed), f"{tested:.0%}")


def calibration():
    """With 3 rows in each experiment: every edge after every step, on 50 seeds."""
    table("Stated", "Edges", "Stated, on average", "True")
    cases = []
    for lab in laboratories(50):
        G = nxl.essential_graph(lab.D)
        for found, done in steps(lab, G, 3):
            chances = found.edge_probabilities()
            for edge in nxl.undirected_edges(G) if done else ():
                arrow = max(edge, edge[::-1], key=chances.get)
                cases.append((chances[arrow], lab.D.has_edge(*arrow)))
    for low, high in (
        (0.5, 0.6),
        (0.6, 0.7),
        (0.7, 0.8),
        (0.8, 0.9),
        (0.9, 0.99),
        (0.99, 2),
    ):
        stated, true = zip(*(x for x in cases if low <= x[0] < high), strict=True)
        cells = f"{len(stated):,}", f"{mean(stated):.3f}", f"{mean(true):.3f}"
        row(f"{low} to {min(high, 1)}", *cells)


def by_pc(lab):
    from causallearn.search.ConstraintBased.PC import pc

    found = nxl.from_causallearn(pc(lab.data, 0.01, show_progress=False))
    return nx.convert_node_labels_to_integers(found)


def fit():
    """The check of fit, after up to three experiments of 20 rows."""
    table("Classes", "Runs", "Flagged")
    warnings.simplefilter("ignore")
    true = [(lab, nxl.essential_graph(lab.D)) for lab in laboratories(50)]
    found = [(x, nxl.repair_essential_graph(by_pc(x))[0]) for x in laboratories(20)]
    wrong = [
        (x, G) for x, G in found if set(G.edges) != set(nxl.essential_graph(x.D).edges)
    ]
    for name, runs in ("true", true), (f"wrong, of {len(found)} from PC", wrong):
        flagged = 0
        for lab, G in runs:
            *_, (_, done) = steps(lab, G, 20, 3)
            flagged += nxl.posterior(G, lab.data, done).misfit is not None
        row(name, len(runs), flagged)


def weigh():
    """posterior with 1,000 rows and three experiments of 20, in units of G.copy()."""
    heads = "Without the check", "In copies", "The check adds", "In copies"
    table("Network", *heads, "Robust, without the check", "Over the default")
    real, ratios = real_networks(), []
    warnings.simplefilter("ignore")
    for name, G in [*real.items(), *gene_networks()]:
        lab = Laboratory(next(nxl.sample_dags(G, seed=0)), 0)
        hubs = sorted(G, key=lambda v: -len(G.succ[v].keys() & G.pred[v].keys()))
        task = G, lab.data, [(v, lab.measure(20, v)) for v in hubs[:3]]
        copy = best_time(G.copy, 9)
        plain, whole, robust = (
            best_time(lambda: nxl.posterior(*task, **x).edge_probabilities(), 3)
            for x in ({"check": False}, {}, {"check": False, "robust": True})
        )
        times = plain, max(whole - plain, 1e-6), robust
        ratios.append(np.divide(times, [copy, copy, plain]))
        pairs = zip(map(seconds, times), map(ratio, ratios[-1]), strict=True)
        row(name, *chain.from_iterable(pairs))
        if len(ratios) == len(real):
            means = map(mean_ratio, zip(*ratios, strict=True))
            row("geometric mean", *(cell for x in means for cell in ("", x)))
