"""Graphs for the tests: written by name, drawn by Hypothesis, or read from data."""

import gzip
import json
import os
import re
from itertools import combinations, permutations
from math import inf
from pathlib import Path
from random import Random

import networkx as nx
import pytest
from hypothesis import assume, settings, strategies as st

import nx_lazyiter as nxl

from . import oracle

_BESIDE_THE_CHECKOUT = Path(__file__).resolve().parents[2] / "shared" / "data"
DATA = Path(os.environ.get("NXL_DATA") or _BESIDE_THE_CHECKOUT)
needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="NXL_DATA names no folder of data"
)

OBJECTIVES = ["oriented_edges", "mec_size"]
CASES = ["worst", "average"]
every_criterion = pytest.mark.parametrize(
    ("objective", "case"), [(o, c) for o in OBJECTIVES for c in CASES]
)

# Of several types, so that any attempt to sort nodes fails.
NAMES = [0, "b", (1, 2), 3.5, frozenset("x"), 5, "g", -7, ("i",), b"j", 10, "l"]


def parse(text):
    """Read 'a>b b-c d'."""
    G = nx.DiGraph()
    G.add_nodes_from(sorted(set(re.findall(r"\w+", text))))
    for u, mark, v in re.findall(r"(\w+)([->])(\w+)", text):
        G.add_edges_from([(u, v), (v, u)] if mark == "-" else [(u, v)])
    return G


def from_digits(text):
    """Read "01 12" as the path 0 - 1 - 2, with its nodes in rising order."""
    G = nx.empty_graph(int(max(text)) + 1)
    G.add_edges_from(tuple(map(int, pair)) for pair in text.split())
    return G


def digraph(nodes, arcs):
    G = nx.DiGraph()
    G.add_nodes_from(nodes)
    G.add_edges_from(arcs)
    return G


def network(name):
    record = json.loads((DATA / "networks" / f"{name}.json").read_text())
    return digraph(record["nodes"], map(tuple, record["arcs"]))


def gene_networks():
    """Yield the name and the essential graph of each one, if the data are there."""
    for path in sorted(DATA.glob("genes/*.json.gz")):
        record = json.loads(gzip.decompress(path.read_bytes()))
        D = digraph(record["nodes"], map(tuple, record["arcs"]))
        yield path.name.split(".")[0], nxl.essential_graph(D)


def chordal_file(name):
    """Read a benchmark graph onto the nodes 0, 1, ..., with both arcs of each edge."""
    text = gzip.decompress((DATA / "chordal" / name).read_bytes())
    n, _, *ends = map(int, text.split())
    G = nx.empty_graph(n)
    G.add_edges_from((u - 1, v - 1) for u, v in zip(ends[::2], ends[1::2], strict=True))
    return nx.DiGraph(G)


def expected(name):
    path = DATA / "expected" / name
    return json.loads(path.read_text()) if path.exists() else {}


def grow_chordal(random, n, largest=4):
    """Join each new node to some of an earlier clique."""
    G, cliques = nx.empty_graph(1), [[0]]
    for v in range(1, n):
        clique = random.choice(cliques[-random.randint(1, v) :])
        size = max(random.randint(1, len(clique)) for _ in range(2))
        base = random.sample(clique, min(size, largest - 1))
        G.add_edges_from((u, v) for u in base)
        cliques.append([*base, v])
    return G


def k_tree(n, k, seed):
    """Join each new node to a k-clique, which is drawn uniformly."""
    random, G = Random(seed), nx.complete_graph(k + 1)
    cliques = list(combinations(G, k))
    for v in range(k + 1, n):
        clique = random.choice(cliques)
        G.add_edges_from((u, v) for u in clique)
        cliques += [(*rest, v) for rest in combinations(clique, k - 1)]
    return G


def blocky_graph(random, most):
    """Glue small blocks together at cut nodes; now and then with known arrows."""
    G = nx.empty_graph(1)
    while len(G) < most:
        k = min(random.choice([2, 2, 3, 4, 5]), most - len(G) + 1)
        m = random.randint(min(k, 2 * k - 3), k * (k - 1) // 2)
        joint = random.choice([0, random.randrange(len(G))])
        name = random.sample([joint, *range(len(G), len(G) + k - 1)], k)
        block = nxl.random_chordal_graph(k, m, seed=random)
        G.add_edges_from((name[u], name[v]) for u, v in block.edges)
    return with_true_arrows(G, random.choice([0, 0, 1, 2]), random.randrange(999))[1]


def renamed(random, G):
    """Give the nodes mixed names and a shuffled order, as a frozen DiGraph."""
    name = dict(zip(G, random.sample(NAMES, len(G)), strict=True))
    order = random.sample(list(G), len(G))
    arcs = [(name[u], name[v]) for u, v in sorted(oracle.arcs(G))]
    return nx.freeze(digraph([name[v] for v in order], arcs))


randoms = st.integers(0, 2**32).map(Random)


@st.composite
def dags(draw, most=7):
    random = draw(randoms)
    n, density = random.randint(0, most), random.uniform(0.15, 0.75)
    pairs = [pair for pair in combinations(range(n), 2) if random.random() < density]
    return renamed(random, digraph(range(n), pairs))


@st.composite
def pdags(draw, most=7):
    """Any partially directed graph; about half have a consistent extension."""
    D, random = draw(dags(most)), draw(randoms)
    arcs, blur, flip = [], random.random(), random.choice([0, 0.3])
    for u, v in D.edges:
        if random.random() < blur:
            arcs += (u, v), (v, u)
        else:
            arcs.append((v, u) if random.random() < flip else (u, v))
    return nx.freeze(digraph(D, arcs))


@st.composite
def essential_graphs(draw, most=8):
    """Mostly one rich component; else several, or the class of a random DAG."""
    random = draw(randoms)
    kind = random.random()
    if kind < 0.15:
        D = draw(dags(min(most, 6)))
        experiments = [{v} for v in D if random.random() < 0.1]
        arcs = oracle.union(oracle.equivalents(oracle.arcs(D), experiments))
        return nx.freeze(
            digraph(D, [a for a in nx.complete_graph(D, nx.DiGraph).edges if a in arcs])
        )
    n = random.randint(max(most - 3, 2), most)
    if kind < 0.7:
        return renamed(random, grow_chordal(random, n, random.randint(2, 5)))
    k = random.randint(1, n - 1)
    G = nx.DiGraph(
        nx.disjoint_union(grow_chordal(random, k), grow_chordal(random, n - k))
    )
    if random.random() < 0.5:
        G.add_edges_from((0, v) for v in range(k, n))
    return renamed(random, G)


@st.composite
def closed_graphs(draw, most=8):
    """An essential graph, half of the time with some of one DAG's arrows known."""
    random = draw(randoms)
    if random.random() < 0.5:
        return draw(essential_graphs(most))
    if random.random() < 0.4:
        G = draw(essential_graphs(most))
    else:  # large cliques, where arrows stay inside a component
        n = random.randint(min(most, 4), min(most, 8))
        m = random.randint(n, min(n * (n - 1) // 2, 16))
        G = renamed(random, nxl.random_chordal_graph(n, m, seed=random))
    truth = next(nxl.sample_dags(G, seed=random)).edges
    known = set(random.sample(list(truth), min(random.randint(1, 3), len(truth))))
    arcs = oracle.union(dag for dag in class_of(G) if known <= dag)
    return nx.freeze(digraph(G, [a for a in permutations(G, 2) if a in arcs]))


def with_true_arrows(G, k, seed):
    """Return k arrows of a random DAG of the class, and the graph that knows them."""
    truth, random = next(nxl.sample_dags(G, seed=seed)), Random(seed)
    arrows = random.sample([a for a in truth.edges if G.has_edge(*a[::-1])], k)
    return arrows, nxl.add_knowledge(G, required=arrows)


def some(random, nodes, most):
    return random.sample(list(nodes), random.randint(0, min(most, len(nodes))))


def some_costs(random, nodes):
    """Equal, varied, or with nodes that are free or cannot be targets."""
    prices = random.choice([[1], [1, 1, 2], range(1, 11), [0, 1, 2, 5, inf], [1, inf]])
    return {v: random.choice(prices) for v in nodes}


def some_experiments(random, nodes):
    return [set(some(random, nodes, 4)) for _ in range(random.randint(0, 3))]


def class_of(G):
    return oracle.extensions(oracle.arcs(G))


def several_components():
    sizes = [(14, 34), (9, 8), (7, 12), (2, 1)]
    G = nx.disjoint_union_all(nxl.random_chordal_graph(*s, seed=1) for s in sizes)
    known = nxl.add_knowledge(nx.complete_graph(5), required=[(0, 1), (2, 3)])
    return nx.disjoint_union(nx.DiGraph(G), known)


@st.composite
def classes(draw):
    """Closed graphs, with more arrows between components than usual."""
    if draw(st.booleans()):
        return draw(closed_graphs(9))
    dags = class_of(G := draw(pdags(8)))
    assume(dags)
    return nxl.meek_closure(G)


fewer = settings(max_examples=settings.default.max_examples // 2)


def larger_graph(random):
    kind = random.randrange(3)
    if kind == 0:
        return grow_chordal(random, 20, random.choice([2, 7, 7]))
    if kind == 1:
        return nxl.random_chordal_graph(18, 55, seed=random)
    # Many unions of separators: a clique, and tails on different subsets of it.
    G = nx.complete_graph(6)
    for _ in range(random.randint(2, 6)):
        first = len(G)
        nx.add_path(G, range(first, first + random.randint(1, 7)))
        G.add_edges_from(
            (u, first) for u in random.sample(range(6), random.randint(1, 3))
        )
    return G


def some_knowledge(random, G):
    pairs = list(permutations(G, 2))
    edges = [(u, v) for u, v in pairs if G.has_edge(u, v) or G.has_edge(v, u)]
    nodes = some(random, G, random.choice([0, 5]))
    return (
        some(random, random.choice([edges, edges, edges, pairs]), 3),
        some(random, random.choice([edges, pairs]), 3),
        [nodes[:1], nodes[1:3], nodes[3:]],
    )
