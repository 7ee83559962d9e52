"""What the experiments support: the statuses of arrows, effects, and faulty tables."""

import warnings
from collections import Counter
from itertools import permutations
from statistics import mean

import networkx as nx
import numpy as np
from scipy.signal import lfilter

import nx_lazyiter as nxl
from nx_lazyiter._kernels.weighing.statuses import statuses_of
from tests.real_studies import TUNNEL, petshop, sachs_tasks, tunnel
from tests.simulation import Laboratory

from .studies import dags
from .timing import best_time, row, seconds, table, timed

FIRST_SEED = 5000  # no threshold was chosen on the studies from here on


def share(part, whole):
    return f"{part:,} of {whole:,} ({part / max(whole, 1):.1%})"


def tally(belief, truth, targets):
    """Count the arrows of each kind, and those whose tail is a true cause."""
    counts = Counter()
    for u, v, edge in belief.annotated_dag().edges(data=True):
        kinds = [edge["status"]]
        if edge["probability"] > 0.95:
            kinds.append("sure")
        if u in targets:
            kinds += ["leaving", *(f"{kind}, leaving" for kind in kinds)]
        counts.update(kinds)
        if nx.has_path(truth, u, v):
            counts.update(f"true {kind}" for kind in kinds)
    return counts


def true_among(counts, kind):
    return share(counts[f"true {kind}"], counts[kind])


def with_hidden_nodes(D, seed, hidden, form):
    """Return a study of six experiments of 100 rows, on the nodes that are seen."""
    import pandas as pd

    lab = Laboratory(D, seed)
    nodes = lab.random.permutation(len(D)).tolist()
    nodes.sort(key=lambda v: D.out_degree(v) < 2)  # common causes are hidden first
    seen = sorted(nodes[round(hidden * len(D)) :])
    targets = lab.random.choice(seen, 6, replace=False).tolist()
    cuts = np.quantile(lab.data, [1 / 3, 2 / 3], axis=0)

    def frame(rows):
        if form == "three levels":
            rows = (rows > cuts[0]).astype(int) + (rows > cuts[1])
        return pd.DataFrame(rows)[seen]

    def measure(v):
        return lab.measure(100, v, shift=0 if form == "no shift" else 2)

    return frame(lab.data), [(v, frame(measure(v))) for v in targets]


def statuses():
    """The arrows whose tail is a true cause, among those of each kind."""
    heads = "Over 0.95", "Confirmed", "Contradicted", "True causes that got confirmed"
    table("Data", "Hidden", *heads, "Time of the statuses")
    warnings.simplefilter("ignore")
    for form, hidden in (
        ("continuous", 0),
        ("continuous", 0.2),
        ("no shift", 0.2),
        ("three levels", 0.2),
    ):
        counts = Counter()
        whole = own = 0
        model = "discrete" if form == "three levels" else "gaussian"
        seeds = 3 if model == "discrete" else 10
        for D, seed in dags(range(FIRST_SEED, FIRST_SEED + seeds)):
            data, done = with_hidden_nodes(D, seed, hidden, form)
            time, belief = timed(
                lambda: nxl.sample_posterior(data, done, model=model, seed=0)
            )
            whole += time
            own += time_of_statuses(belief)
            counts += tally(belief, D, dict(done))
        cells = (true_among(counts, x) for x in ("sure", "confirmed", "contradicted"))
        found = share(counts["true confirmed"], counts["true leaving"])
        row(form, f"{hidden:.0%}", *cells, found, f"{own / whole:.1%}")


def time_of_statuses(belief):
    return best_time(lambda: statuses_of(belief._study, belief._best_parents), 2)


def real_tasks():
    """Yield each real study as it comes, and after each piece of advice."""
    readings, lamps = tunnel()
    light = {"data": readings, **TUNNEL}
    yield "tunnel", lamps, light
    yield "tunnel, robust", lamps, light | {"robust": True}

    cells, sachs = sachs_tasks(), nxl.sachs_dag()
    yield "Sachs, raw", sachs, cells["raw"]
    yield "Sachs, logarithms", sachs, cells["logarithms"]
    levels = cells["levels"]
    yield "Sachs, levels", sachs, levels
    is_control = levels["data"].INT.isna()
    thin = thinned(levels["data"], is_control, step=3)
    yield "Sachs, levels, thinned", sachs, levels | {"data": thin}

    latencies, calls = petshop()
    shop = {"data": latencies, **TUNNEL}
    thin = thinned(latencies, latencies.target == "control", step=12)
    yield "PetShop", calls, shop
    yield "PetShop, robust", calls, shop | {"robust": True}
    yield "PetShop, thinned", calls, shop | {"data": thin}
    yield "PetShop, thinned and robust", calls, shop | {"data": thin, "robust": True}


def thinned(long, is_control, step):
    return long[~is_control | ((is_control.cumsum() - 1) % step == 0)]


def real():
    """The arrows that leave a target in real studies, with the advice followed."""
    heads = "Over 0.95", "Confirmed", "Contradicted", "Right, reversed, extra"
    table("Study", *heads, "Warnings", "Time", "Of the statuses")
    for name, D, task in real_tasks():
        with warnings.catch_warnings(record=True, action="always") as said:
            time, belief = timed(lambda: nxl.sample_posterior(**task, seed=FIRST_SEED))
        study = belief._study
        targets = belief._graph.names(set().union(*study.targets))
        counts = tally(belief, D, targets)
        kinds = "sure, leaving", "confirmed", "contradicted"
        cells = (f"{counts[f'true {x}']} of {counts[x]}" for x in kinds)
        arrows = set(belief.best_dag()[0].edges)
        right = len(arrows & set(D.edges))
        back = len(arrows & set(D.reverse().edges))
        edges = f"{right}, {back}, {len(arrows) - right - back}"
        classes = ", ".join(warning.category.__name__ for warning in said)
        own = f"{time_of_statuses(belief) / time:.1%}"
        row(name, *cells, edges, classes, seconds(time), own)


def effects():
    """True total effects inside the central 90% of effect_samples."""
    table("Posterior", "All pairs", "Pairs with an effect")
    warnings.simplefilter("ignore")
    inside = {"sample_posterior": [], "posterior, on the true class": []}
    for D, seed in dags(range(FIRST_SEED, FIRST_SEED + 4)):
        lab = Laboratory(D, seed)
        targets = lab.random.choice(len(D), 3, replace=False).tolist()
        done = [(v, lab.measure(100, v)) for v in targets]
        beliefs = (
            nxl.sample_posterior(lab.data, done, seed=0),
            nxl.posterior(nxl.essential_graph(D), lab.data, done),
        )
        pairs = list(permutations(D, 2))
        for i in lab.random.permutation(len(pairs))[:90]:
            true = lab.effect(*pairs[i])
            for belief, cases in zip(beliefs, inside.values(), strict=True):
                draws = belief.effect_samples(*pairs[i], seed=int(i))
                low, high = np.quantile(draws, [0.05, 0.95])
                cases.append((bool(low <= true <= high), true != 0))
    for name, cases in inside.items():
        every = [is_inside for is_inside, _ in cases]
        real = [is_inside for is_inside, has_effect in cases if has_effect]
        row(name, share(sum(every), len(every)), share(sum(real), len(real)))


def advised_step(data, **options):
    """Return the thinning that a table is advised, or 0 if it draws no such warning."""
    with warnings.catch_warnings(record=True, action="always") as said:
        nxl.posterior(nx.empty_graph(data.shape[1]), data, check=False, **options)
    words = " ".join(str(warning.message) for warning in said)
    return int(words.partition("rows[::")[2].partition("]")[0] or 0)


def sure_edges(data):
    chances = nxl.sample_posterior(data, seed=0, check=False).edge_probabilities()
    both = Counter()
    for arrow, chance in chances.items():
        both[frozenset(arrow)] += chance
    return sum(chance > 0.95 for chance in both.values())


def dependence():
    """The warning of dependent rows: false alarms, and what its advice achieves."""
    warnings.simplefilter("ignore")
    table("Independent rows", "False alarms")
    alarms = Counter()
    cases = list(dags(range(FIRST_SEED, FIRST_SEED + 50)))
    for D, seed in cases:
        for rows in 50, 500:
            lab = Laboratory(D, seed, rows)
            heavy = lab.data / lab.random.chisquare(3, (rows, 1)) ** 0.5
            rare = lab.data > np.quantile(lab.data, 0.9, axis=0)
            alarms["Gaussian"] += advised_step(lab.data) > 0
            alarms["heavy tails"] += advised_step(heavy) > 0
            alarms["rare levels"] += advised_step(rare) > 0
    for kind, count in alarms.items():
        row(kind, share(count, 2 * len(cases)))

    table(
        "Ten unrelated columns",
        "Warned",
        "Sure edges",
        "After thinning",
        "Warned again",
    )
    for name, memory in ("AR(0.5)", 0.5), ("AR(0.95)", 0.95), ("20 subjects", None):
        runs = []
        for seed in range(FIRST_SEED, FIRST_SEED + 20):
            random = np.random.default_rng(seed)
            data = random.normal(size=(500, 10))
            if memory is None:
                data += random.normal(size=(20, 10)).repeat(25, axis=0)
            else:
                data = lfilter([1], [1, -memory], data, axis=0)
            step = advised_step(data)
            thin = data[:: step or 1]
            runs.append(
                (step > 0, sure_edges(data), sure_edges(thin), advised_step(thin) > 0)
            )
        warned, before, after, again = map(mean, zip(*runs, strict=True))
        row(name, f"{warned:.0%}", f"{before:.1f}", f"{after:.1f}", f"{again:.0%}")
