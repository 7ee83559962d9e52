"""What the second copy of an idea buys, and what the paper's own algorithms cost."""

from collections import Counter
from unittest.mock import patch

import networkx as nx
import numpy as np

import nx_lazyiter as nxl
from nx_lazyiter._kernels.orienting.chains import chain_leaders, flowers_after
from nx_lazyiter._kernels.orienting.replay import Replay
from nx_lazyiter._kernels.planning.batches.rounds import codings
from nx_lazyiter._kernels.support.clock import Clock
from nx_lazyiter._kernels.support.masks import bits, mask_of

from .timing import paper_graph, race, ratio, row, seconds, table

SEARCH = "nx_lazyiter._kernels.planning.search"


class PlainReplay(Replay):
    def __init__(self, adjacent, order):
        super().__init__(adjacent, order)
        self.parents = {v: {*bits(self.parents_of([v])[0])} for v in order}

    def parts(self, nodes, targets):
        inside, found = {*bits(nodes)}, Counter()
        parents = {v: p & inside for v, p in self.parents.items() if v in inside}
        for v, leader in chain_leaders(parents, {v: v for v in bits(targets)}).items():
            found[leader] += 1 << v
        return [part for part in found.values() if part & (part - 1)]


def plain_arrows_into(parents, clock):
    arrows = np.zeros((len(parents), len(parents)), dtype=np.int16)
    sets = {w: set(mine) for w, mine in parents.items()}
    for v in parents:
        leader = chain_leaders(sets, {v: v})
        for w, mine in parents.items():
            arrows[w, v] = sum(leader[u] != leader[w] for u in mine)
    return arrows


def plain_after(graph, tree, cliques, first):
    nodes = frozenset().union(*map(graph.as_set, cliques))
    found = flowers_after(graph.as_set(first), nodes, graph.component.neighbours)
    return [(mask_of(base), mask_of(flower)) for base, flower in found]


def plain_take_turns(near, length, size):
    G = nx.Graph(near).subgraph(near)
    codes, uncut = next(codings({v: {*G[v]} for v in G}, (size,) * length, Clock()))
    rounds = ([v for v in codes if codes[v] >> i & 1] for i in range(length))
    return None if uncut else list(filter(None, rounds))


def shortcuts():
    """A job as it is, and with the first copy of an idea in place of the second."""
    table("Second copy", "Job", "With it", "Without", "Ratio")
    dense, sparse = (
        paper_graph(40, 0.3, 0),
        nxl.random_chordal_graph(2000, 4000, seed=0),
    )
    large = paper_graph(100, 0.3, 0)
    sachs = nxl.essential_graph(nxl.sachs_dag())
    for name, plain, words, job in [
        (
            "nx_lazyiter.counting.size_if_small",
            lambda G: 0,
            "mec_size of the Sachs network, 100 times",
            lambda: [nxl.mec_size(sachs) for _ in range(100)],
        ),
        (
            f"{SEARCH}.size_scenarios.Replay",
            PlainReplay,
            "n = 40, budget 3, mec_size",
            lambda: nxl.passive_design(dense, None, 3, "mec_size"),
        ),
        (
            f"{SEARCH}.edge_bits.arrows_into",
            plain_arrows_into,
            "n = 40, budget 3, oriented_edges",
            lambda: nxl.passive_design(dense, None, 3),
        ),
        (
            "nx_lazyiter._kernels.scoring.subgraphs.Subgraphs.after",
            plain_after,
            "n = 100, budget 2, oriented_edges",
            lambda: nxl.passive_design(large, None, 2),
        ),
        (
            "nx_lazyiter.design.multinode.take_turns",
            plain_take_turns,
            "identifying_experiments, n = 2,000, max_size 2",
            lambda: len(nxl.identifying_experiments(sparse, 2)),
        ),
    ]:
        a, b = race(job, patch(name, plain)(job), 3)
        row(name.rpartition(".")[2], words, seconds(a), seconds(b), ratio(b / a))


def paper():
    """method="lazyiter" beside the default, which it has to agree with."""
    table("Graph", "Job", "Default", "lazyiter", "Ratio")
    for name, G in [
        ("Sachs", nxl.essential_graph(nxl.sachs_dag())),
        ("n = 30, density 0.4", paper_graph(30, 0.4, 0)),
    ]:
        for words, job in [
            ("best target", lambda **how: nxl.best_single_target(G, "mec_size", **how)),
            ("budget 2", lambda **how: nxl.passive_design(G, None, 2, **how)),
        ]:
            a, b = race(job, lambda: job(method="lazyiter"), 1)
            row(name, words, seconds(a), seconds(b), ratio(b / a))
