"""Whole studies with no graph given: from a table to experiments, and on to a DAG."""

import warnings
from collections import defaultdict
from statistics import mean

import networkx as nx
import numpy as np

import nx_lazyiter as nxl
from tests.graphs import gene_networks, network
from tests.real_studies import TUNNEL, sachs_tasks, tunnel
from tests.simulation import Laboratory

from .studies import by_pc, dags
from .timing import (
    best_time,
    mean_ratio,
    peak_memory,
    ratio,
    row,
    seconds,
    table,
    timed,
)

FURTHER = "magic-niab magic-irri hailfinder win95pts hepar2 water mildew barley"
FIRST_SEED = 2000
FRESH_SEED = 3000  # no setting of the sampler was chosen on the studies from here on


def numbered(name):
    return nx.convert_node_labels_to_integers(network(name))


def further_dags(seeds):
    for seed in seeds:
        for i, name in enumerate(FURTHER.split()):
            yield numbered(name), [seed, i]


def wrong_edges(found, D):
    """Count the pairs whose edge is missing, extra or reversed."""
    return len({frozenset(arrow) for arrow in set(found.edges) ^ set(D.edges)})


def by_flop(lab, restarts=50):
    import flopsearch

    matrix = flopsearch.flop(np.ascontiguousarray(lab.data), 2.0, restarts=restarts)
    return nx.from_numpy_array(np.asarray(matrix) > 0, create_using=nx.DiGraph)


def hubs(G, k):
    return sorted(G, key=G.to_undirected().degree, reverse=True)[:k]


def one_study(lab, seed, with_pc):
    """Yield each route's name, its budget, and the posterior that it ends with."""
    tables = {v: lab.measure(100, v) for v in lab.D}
    first = nxl.sample_posterior(lab.data, seed=seed)
    classes = {
        "FLOP": nxl.repair_essential_graph(by_flop(lab))[0],
        "the true class": nxl.essential_graph(lab.D),
    }
    if with_pc:
        classes["PC"] = nxl.repair_essential_graph(by_pc(lab))[0]

    def done(targets):
        return [(v, tables[v]) for v in sorted(targets)]

    def sampled(targets):
        return nxl.sample_posterior(lab.data, done(targets), seed=seed)

    for k in 3, 6:
        for name, G in classes.items():
            plan = nxl.passive_design(G, budget=k, case="average").targets
            found = nxl.posterior(G, lab.data, done(plan), check=False)
            yield f"{name}, passive_design, posterior", k, found
            if name == "PC":
                yield "PC, passive_design, sample_posterior", k, sampled(plan)
        anyhow = lab.random.choice(len(lab.D), k, replace=False).tolist()
        yield "random targets, sample_posterior", k, sampled(anyhow)
        yield "hubs, sample_posterior", k, sampled(hubs(first.best_dag()[0], k))
        yield "design, sample_posterior", k, sampled(first.design(budget=k).targets)


def routes():
    """Wrong edges after experiments of 100 rows, and calibration."""
    warnings.simplefilter("ignore")
    for name, cases in (
        ("The seven DAGs", dags(range(FRESH_SEED, FRESH_SEED + 10))),
        ("The eight further", further_dags(range(FRESH_SEED, FRESH_SEED + 4))),
    ):
        wrong, stated, apart = defaultdict(lambda: defaultdict(list)), [], []
        for D, seed in cases:
            with_pc = "seven" in name  # it is slow on the larger networks
            for route, k, found in one_study(Laboratory(D, seed), seed[0], with_pc):
                wrong[route][k].append(wrong_edges(found.best_dag()[0], D))
                if route.startswith("design"):
                    chances = found.edge_probabilities().items()
                    stated += [(p, D.has_edge(*arrow)) for arrow, p in chances]
                    apart.append(found.disagreement > 0.25)
        table(name, "Studies", "After 3", "After 6")
        for route, by_budget in wrong.items():
            cells = (
                f"{mean(x):.1f} ± {np.std(x, ddof=1) / len(x) ** 0.5:.1f}"
                for x in by_budget.values()
            )
            row(route, len(by_budget[3]), *cells)
        table("Stated", "Arrows", "True")
        for low, high in (0.5, 0.9), (0.9, 0.99), (0.99, 2):
            true = [is_true for p, is_true in stated if low <= p < high]
            row(f"{low} to {min(high, 1)}", len(true), f"{mean(true or [0]):.1%}")
        print(f"\nThe chains disagreed in {sum(apart)} of {len(apart)} of those calls.")


def measured():
    """The best DAG on real data, over five seeds."""
    table("Study", "Right", "Reversed", "Extra", "Disagreement", "Time")
    warnings.simplefilter("ignore")
    cells, (readings, lamps), sachs = sachs_tasks(), tunnel(), nxl.sachs_dag()
    light = {"data": readings, **TUNNEL}
    passive = nxl.Knowledge(forbidden=[(v, "*") for v in lamps if lamps.pred[v]])
    for name, D, task in (
        ("Sachs, levels", sachs, cells["levels"]),
        ("Sachs, logarithms", sachs, cells["logarithms"]),
        ("tunnel", lamps, light),
        ("tunnel, centred", lamps, light | {"center": True}),
        ("and with knowledge", lamps, light | {"center": True, "knowledge": passive}),
    ):
        runs, times = [], []
        for seed in range(FIRST_SEED, FIRST_SEED + 5):
            time, found = timed(lambda: nxl.sample_posterior(**task, seed=seed))
            arrows = set(found.best_dag()[0].edges)
            right, back = (len(arrows & set(x.edges)) for x in (D, D.reverse()))
            runs.append((right, back, len(arrows) - right - back, found.disagreement))
            times.append(time)
        spans = (f"{min(x):.2g} to {max(x):.2g}" for x in zip(*runs, strict=True))
        row(name, *spans, seconds(*times))


def rivals():
    """Time beside gies, after three experiments; and beside FLOP, on observations."""
    import gies

    table("Nodes", "Ours", "gies", "Speed-up", "Ours, no experiments", "FLOP", "Ratio")
    warnings.simplefilter("ignore")
    faster, slower = [], []
    for D, seed in dags([FIRST_SEED, FIRST_SEED + 1]):
        if len(D) > 27:
            continue
        lab = Laboratory(D, seed)
        done = [(v, lab.measure(100, v)) for v in hubs(D, 3)]
        tables, targets = (
            [lab.data, *(x for _, x in done)],
            [[], *([v] for v, _ in done)],
        )
        ours = best_time(lambda: nxl.sample_posterior(lab.data, done, seed=0), 3)
        theirs = best_time(lambda: gies.fit_bic(tables, targets))
        plain = best_time(lambda: nxl.sample_posterior(lab.data, seed=0), 3)
        flop = best_time(lambda: by_flop(lab), 3)
        faster.append(theirs / ours)
        slower.append(plain / flop)
        cells = seconds(plain), seconds(flop), ratio(slower[-1])
        row(len(D), seconds(ours), seconds(theirs), ratio(faster[-1]), *cells)
    row("geometric mean", "", "", mean_ratio(faster), "", "", mean_ratio(slower))

    table("Observations alone", "Wrong edges of our class", "Of FLOP's")
    seeds = range(FRESH_SEED, FRESH_SEED + 4)
    for name, cases in ("seven DAGs", dags(seeds)), ("further", further_dags(seeds)):
        runs = []
        for D, seed in cases:
            lab, true = Laboratory(D, seed), nxl.essential_graph(D)
            best = nxl.sample_posterior(lab.data, seed=0).best_dag()[0]
            found = nxl.essential_graph(best), by_flop(lab)
            runs.append([wrong_edges(G, true) for G in found])
        row(name, *(f"{mean(x):.1f}" for x in zip(*runs, strict=True)))


def beside_flop(lab, done):
    """Return the time of FLOP with no restarts, and the wrong edges of its route."""
    try:
        time, G = timed(lambda: by_flop(lab, restarts=0))
    except RuntimeError:  # with more columns than rows
        return None
    G = nxl.repair_essential_graph(G)[0]
    best = nxl.posterior(G, lab.data, done, check=False).best_dag()[0]
    return time, wrong_edges(best, lab.D)


def growth():
    """With 1,000 rows and three experiments of 100 on the hubs, over three seeds."""
    heads = "Time", "Peak memory", "Wrong edges", "True at 0.99", "Unsettled edges"
    rival = "FLOP's time", "Ours over FLOP's", "FLOP's wrong edges"
    table("Network", "Nodes", "Arrows", *heads, "design, budget 6", *rival)
    warnings.simplefilter("ignore")
    names = ["alarm", "win95pts", "andes", "pigs", "link"]
    genes = [
        (x, nxl.consistent_extension(G)) for x, G in gene_networks() if len(G) < 2000
    ]
    for name, D in [*((x, network(x)) for x in names), *genes]:
        D = nx.convert_node_labels_to_integers(D)
        times, plans, wrong, unsettled, is_true, theirs = ([] for _ in range(6))
        for seed in range(FRESH_SEED, FRESH_SEED + 3):
            lab = Laboratory(D, seed)
            done = [(v, lab.measure(100, v)) for v in hubs(D, 3)]
            time, found = timed(lambda: nxl.sample_posterior(lab.data, done, seed=0))
            times.append(time)
            plans.append(timed(lambda: found.design(budget=6))[0])
            wrong.append(wrong_edges(found.best_dag()[0], D))
            unsettled.append(len(found._unsettled))
            chances = found.edge_probabilities()
            is_true += [D.has_edge(*x) for x, p in chances.items() if p >= 0.99]
            theirs.append(beside_flop(lab, done))
        memory = peak_memory()  # of the whole run, which is why the graphs only grow
        ours = seconds(mean(times)), memory, wrong, f"{mean(is_true):.2%}", unsettled
        flop = "fails", "", ""
        if all(theirs):
            time = mean(time for time, _ in theirs)
            flop = seconds(time), ratio(mean(times) / time), [k for _, k in theirs]
        row(name, len(D), len(D.edges), *ours, seconds(mean(plans)), *flop)
