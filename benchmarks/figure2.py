"""Reproduce Figure 2 of the LazyIter paper: python -m benchmarks.figure2."""

import argparse
import math
from itertools import islice
from pathlib import Path
from random import Random
from statistics import mean, median, stdev

import cliquepicking
import networkx as nx
from LazyIter.count import lazy_count
from matplotlib.figure import Figure
from tqdm import tqdm

import nx_lazyiter as nxl

from .timing import neighbour_sets, paper_graph, seconds, timed

EDGES_A, EDGES_B = range(150, 276, 25), range(225, 376, 25)
SAMPLE = 20  # results for each graph on which the slow steps of panel (a) are timed
METHODS = {"exact": "optimal", "max_degree": "max degree", "random": "random"}
COLOURS = ["#0072B2", "#D55E00", "#009E73"]

# For each panel: what varies, its place in (n, density, budget), and each point's
# setting with the optimal, max-degree and random shares that AhmadiTeshnizi,
# Salehkaleybar and Kiyavash (ICML 2020) plot.
PLANS = {
    "c": ("nodes", 0, {
        (10, 0.4, 2): (0.73, 0.70, 0.45),
        (15, 0.4, 2): (0.71, 0.68, 0.43),
        (20, 0.4, 2): (0.70, 0.64, 0.41),
        (25, 0.4, 2): (0.69, 0.60, 0.40),
        (30, 0.4, 2): (0.68, 0.56, 0.38),
        (35, 0.4, 2): (0.68, 0.53, 0.38),
    }),
    "d": ("density", 1, {
        (35, 0.1, 3): (0.731, 0.579, 0.342),
        (35, 0.2, 3): (0.782, 0.687, 0.442),
        (35, 0.3, 3): (0.776, 0.688, 0.465),
        (35, 0.4, 3): (0.758, 0.666, 0.478),
    }),
    "e": ("budget", 2, {
        (40, 0.3, 1): (0.571, 0.440, 0.228),
        (40, 0.3, 2): (0.715, 0.604, 0.353),
        (40, 0.3, 3): (0.775, 0.679, 0.484),
    }),
}  # fmt: skip


def meek_afresh(G, v, parents):
    H = nx.DiGraph(G)
    H.remove_edges_from((v, u) if u in parents else (u, v) for u in G[v])
    return nxl.meek_closure(H)


def iteration_times(m, seed):
    """Seconds for all results of one random node, by each of three routes."""
    G, random = nxl.random_chordal_graph(30, m, seed=seed), Random(seed)
    v = random.randrange(30)
    walk, total = timed(lambda: sum(1 for _ in nxl.intervention_outcomes(G, v)))
    step = math.ceil(total / SAMPLE)
    sample = list(
        islice(nxl.intervention_outcomes(G, v), random.randrange(step), None, step)
    )
    building, ours = timed(lambda: [outcome.graph for outcome in sample])
    afresh, theirs = timed(lambda: [meek_afresh(G, v, o.parents) for o in sample])
    assert all(map(nx.utils.graphs_equal, ours, theirs))
    scale = total / len(sample)
    return walk, walk + building * scale, afresh * scale


def panel_a(graphs, bar):
    names = "LazyIter", "with graphs built (estimate)", "Meek afresh (estimate)"
    series = {name: [] for name in names}
    for m in EDGES_A:
        times = []
        for seed in range(graphs):
            times.append(iteration_times(m, seed))
            bar.update()
        for name, column in zip(names, zip(*times, strict=True), strict=True):
            series[name].append(mean(column))
    return series


def panel_b(graphs, cap, bar):
    """Median seconds. A method is dropped once half of a point's graphs hit the cap."""
    counters = {
        "default count": nxl.mec_size,
        "LazyCount": lambda G: nxl.mec_size(G, method="lazycount"),
        "authors' lazy_count": lambda G: lazy_count(neighbour_sets(G), {}),
    }
    series, miscounts = {name: [] for name in counters}, []
    for m in EDGES_B:
        sample = [nxl.random_chordal_graph(30, m, seed=seed) for seed in range(graphs)]
        for name, counter in counters.items():
            times, is_out = [], cap in series[name]
            for seed, G in enumerate(sample):
                if not is_out:
                    arcs = list(G.to_directed().edges)
                    took, size = timed(lambda: counter(G), cap)
                    if size not in (None, cliquepicking.mec_size(arcs)):
                        assert name.startswith("authors"), f"{name} is wrong"
                        miscounts.append(f"m = {m}, seed {seed}")
                    times.append(min(took, cap))
                    is_out = 2 * times.count(cap) >= graphs
                bar.update()
            series[name].append(cap if is_out else median(times))
    return series, miscounts


def shares(setting, graphs, bar):
    """By method, the mean worst-case share of oriented edges and its error."""
    n, density, budget = setting
    found = {method: [] for method in METHODS}
    for seed in range(graphs):
        G = paper_graph(n, density, seed)
        for method, values in found.items():
            # A seed of its own keeps the random plan independent of the graph.
            design = nxl.passive_design(
                G, None, budget, method=method, seed=1000 + seed
            )
            values.append(design.score / G.number_of_edges())
        bar.update()
    return [(mean(values), stdev(values) / graphs**0.5) for values in found.values()]


def plot_times(ax, title, edges, series, cap=None):
    for (name, times), colour, marker in zip(
        series.items(), COLOURS, "os^", strict=True
    ):
        shown = times.index(cap) + 1 if cap in times else len(times)
        ax.semilogy(edges[:shown], times[:shown], marker=marker, c=colour, label=name)
    if cap:
        ax.axhline(cap, c="grey", ls=":", label=f"time cap, {cap:g} s")
    ax.set(title=title, xlabel="edges (30 nodes)", ylabel="seconds", xticks=edges)
    ax.legend(fontsize=8)


def plot_shares(ax, panel, ours):
    varied, place, points = PLANS[panel]
    x = [setting[place] for setting in points]
    for i, (name, colour) in enumerate(zip(METHODS.values(), COLOURS, strict=True)):
        y, error = zip(*(ours[setting][i] for setting in points), strict=True)
        style = {"c": colour, "marker": "os^"[i]}
        ax.errorbar(x, y, error, label=name, **style)
        theirs = [values[i] for values in points.values()]
        ax.plot(x, theirs, ls="--", mfc="white", label=f"{name}, paper", **style)
    setting = dict(zip(("n", "density", "budget"), next(iter(points)), strict=True))
    fixed = [
        f"{k} = {value}" for i, (k, value) in enumerate(setting.items()) if i != place
    ]
    ax.set(
        title=f"({panel}) {', '.join(fixed)}", xlabel=varied, xticks=x, ylim=(0, 0.9)
    )
    ax.set_ylabel("share of edges oriented, worst case")


def markdown(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines) + "\n"


def time_table(edges, series, cap=None):
    rows = [
        [m, *(f"over {cap:g} s" if t == cap else seconds(t) for t in times)]
        for m, *times in zip(edges, *series.values(), strict=True)
    ]
    return markdown(["Edges", *series], rows)


def share_table(ours):
    rows = [
        [panel, *setting]
        + [
            f"{y:.3f} ({paper})"
            for (y, _), paper in zip(ours[setting], values, strict=True)
        ]
        for panel, (_, _, points) in PLANS.items()
        for setting, values in points.items()
    ]
    error = max(e for found in ours.values() for _, e in found)
    header = ["Panel", "n", "Density", "Budget", *map(str.capitalize, METHODS.values())]
    return markdown(header, rows) + f"The largest standard error is {error:.3f}.\n"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="3 graphs a point, not 100"
    )
    parser.add_argument("--out", type=Path, default=Path("build"), help="output folder")
    options = parser.parse_args()
    graphs, cap = (3, 1) if options.quick else (100, 3)
    options.out.mkdir(parents=True, exist_ok=True)
    settings = [setting for _, _, points in PLANS.values() for setting in points]
    with tqdm(total=graphs * (len(EDGES_A) + 3 * len(EDGES_B) + len(settings))) as bar:
        ours = {setting: shares(setting, graphs, bar) for setting in settings}
        a = panel_a(graphs, bar)
        b, miscounts = panel_b(graphs, cap, bar)

    figure = Figure(figsize=(11, 8), layout="constrained")
    axes = figure.subplot_mosaic("aaabbb;ccddee")
    plot_times(axes["a"], "(a) all results of one experiment, mean", EDGES_A, a)
    plot_times(
        axes["b"], "(b) counting, median; MemoMAO is not available", EDGES_B, b, cap
    )
    for panel in PLANS:
        plot_shares(axes[panel], panel, ours)
    figure.legend(
        *axes["e"].get_legend_handles_labels(), loc="outside lower center", ncols=6
    )
    figure.suptitle(f"Figure 2 of the LazyIter paper, from {graphs} graphs a point")
    figure.savefig(options.out / "figure2.png", dpi=90)
    tables = time_table(EDGES_A, a) + time_table(EDGES_B, b, cap) + share_table(ours)
    tables += f"The authors' lazy_count miscounted: {'; '.join(miscounts) or 'none'}.\n"
    (options.out / "figure2.md").write_text(tables)
    print(f"{tables}\nWrote figure2.png and figure2.md to {options.out}.")


if __name__ == "__main__":
    main()
