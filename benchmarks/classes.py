"""Counting, listing and sampling, and the chordal backend."""

import timeit
import tracemalloc
from statistics import median

import cliquepicking
import networkx as nx
from LazyIter.count import lazy_count

import nx_lazyiter as nxl

from .timing import (
    chordal_files,
    mean_ratio,
    neighbour_sets,
    race,
    ratio,
    real_networks,
    row,
    seconds,
    table,
    timed,
)


def peer_count(G):
    """cliquepicking takes only integers, so a user of named nodes numbers them."""
    number = {v: i for i, v in enumerate(G)}
    return cliquepicking.mec_size([(number[u], number[v]) for u, v in G.edges])


def networks():
    """mec_size beside cliquepicking, on the real networks with their own names."""
    table("Network", "Nodes", "Ours", "cliquepicking", "Our time / theirs")
    ratios = []
    for name, G in real_networks().items():
        ours, theirs = (
            min(timeit.repeat(lambda: job(G), number=10, repeat=5)) / 10
            for job in (nxl.mec_size, peer_count)
        )
        assert nxl.mec_size(G) == peer_count(G)
        ratios.append(ours / theirs)
        row(name, len(G), seconds(ours), seconds(theirs), ratio(ratios[-1]))
    row("geometric mean", "", "", "", mean_ratio(ratios))


def count():
    """Speed-up over cliquepicking, on the reference graphs of 1,024 nodes or more."""
    table("Graph", "Edges", "Ours, named", "Speed-up, named", "Speed-up, integers")
    named, numbered = [], []
    for name, G in chordal_files(1024, 4096):
        a, b = race(
            lambda: nxl.mec_size(G), lambda: cliquepicking.mec_size(list(G.edges)), 3
        )
        H = nx.relabel_nodes(G, "v{}".format)
        c, d = race(lambda: nxl.mec_size(H), lambda: peer_count(H), 3)
        named.append(d / c)
        numbered.append(b / a)
        edges = f"{G.number_of_edges() // 2:,}"
        row(name, edges, seconds(c), ratio(d / c), ratio(b / a))
    row("geometric mean", "", "", mean_ratio(named), mean_ratio(numbered))


def lazycount():
    """Algorithm 2 beside the authors' lazy_count: n = 30, m = 250, three seeds."""
    table("Ours", "lazy_count", "Speed-up")
    times = [
        race(
            lambda: nxl.mec_size(G, method="lazycount"),
            lambda: lazy_count(neighbour_sets(G), {}),
            1,
        )
        for G in (nxl.random_chordal_graph(30, 250, seed=seed) for seed in range(3))
    ]
    ours, theirs = zip(*times, strict=True)
    row(seconds(*ours), seconds(*theirs), ratio(median(b / a for a, b in times)))


def scaling():
    """Sparse graphs of 10,000 and 100,000 nodes; linear growth is 10x."""
    families = {
        "path": nx.path_graph,
        "star": lambda n: nx.star_graph(n - 1),
        "random chordal, m = 2n": lambda n: nxl.random_chordal_graph(n, 2 * n, seed=0),
    }
    jobs = {
        "is_essential_graph": lambda G, _: nxl.is_essential_graph(G),
        "mec_size": lambda G, _: nxl.mec_size(G),
        "essential_graph": lambda _, D: nxl.essential_graph(D),
        "networkx's D.copy()": lambda _, D: D.copy(),  # linear, for comparison
    }
    table("Graph", "Job", "10,000", "100,000", "Growth", "Peak memory")
    for family, make in families.items():
        graphs = [nx.DiGraph(make(n)) for n in (10_000, 100_000)]
        pairs = [(G, nxl.consistent_extension(G)) for G in graphs]
        for name, job in jobs.items():
            small, large = (
                min(timed(lambda: job(*p))[0] for _ in range(3)) for p in pairs
            )
            tracemalloc.start()
            job(*pairs[1])
            peak = f"{tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB"
            tracemalloc.stop()
            row(
                family, name, seconds(small), seconds(large), ratio(large / small), peak
            )


def dags():
    """Sampling and listing beside cliquepicking; both sides deliver DiGraphs."""

    def tally(graphs):
        sizes = [len(D) for D in graphs]
        return len(sizes), set(sizes)

    def their_samples(G, k):
        sampler = cliquepicking.MecSampler(list(G.edges))
        return tally(nx.DiGraph(sampler.sample_dag()) for _ in range(k))

    table("Job", "n", "m", "DAGs", "Ours", "cliquepicking", "Speed-up")
    for n, m, k in (
        (10, 20, 5000),
        (100, 99, 1000),
        (100, 300, 1000),
        (1000, 10_000, 50),
    ):
        G = nx.DiGraph(nxl.random_chordal_graph(n, m, seed=0))
        a, b = race(
            lambda: tally(nxl.sample_dags(G, k)), lambda: their_samples(G, k), 5
        )
        row("sample", n, m, k, seconds(a), seconds(b), ratio(b / a))
    for n, m in (7, 20), (12, 28), (30, 45), (200, 199):
        G = nx.DiGraph(nxl.random_chordal_graph(n, m, seed=0))
        a, b = race(
            lambda: tally(nxl.all_dags(G)),
            lambda: tally(map(nx.DiGraph, cliquepicking.mec_list_dags(list(G.edges)))),
            5,
        )
        row("list", n, m, nxl.mec_size(G), seconds(a), seconds(b), ratio(b / a))


def backend():
    """backend="lazyiter" beside networkx itself, on 1,000 nodes."""
    functions = {
        "is_chordal": nx.is_chordal,
        "chordal_graph_cliques": lambda G, **k: set(nx.chordal_graph_cliques(G, **k)),
        "chordal_graph_treewidth": nx.chordal_graph_treewidth,
    }
    table("Function", "m", "Ours", "networkx", "Speed-up")
    for m in 999, 3000, 10_000:
        G = nxl.random_chordal_graph(1000, m, seed=0)
        for name, function in functions.items():
            a, b = race(lambda: function(G, backend="lazyiter"), lambda: function(G), 3)
            row(name, m, seconds(a), seconds(b), ratio(b / a))
