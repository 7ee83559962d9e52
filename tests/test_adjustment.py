"""Adjustment sets, against the criterion on every path of every DAG of a class."""

import re
from itertools import combinations, pairwise

import networkx as nx
import pytest
from hypothesis import assume, given

import nx_lazyiter as nxl

from .graphs import (
    class_of,
    classes,
    digraph,
    grow_chordal,
    parse,
    randoms,
    some,
    with_true_arrows,
)


def criterion(D, X, Y):
    """Return the test of Shpitser and others (2010), written out path by path."""
    skeleton, forbidden, to_block = D.to_undirected(), set(), []
    below = {v: {v} | nx.descendants(D, v) for v in D}
    for x in X:
        for path in nx.all_simple_paths(skeleton.subgraph({x} | set(D) - X), x, Y):
            if all(D.has_edge(*arc) for arc in pairwise(path)):
                forbidden |= below[path[1]]
            else:
                to_block.append(path)

    def is_blocked(path, Z):
        for a, v, b in zip(path, path[1:], path[2:], strict=False):
            is_collider = D.has_edge(a, v) and D.has_edge(b, v)
            if below[v].isdisjoint(Z) if is_collider else v in Z:
                return True
        return False

    return lambda Z: not forbidden & Z and all(is_blocked(p, Z) for p in to_block)


def check(G, random):
    dags = class_of(G)
    assume(1 < len(G) <= 7 and len(dags) < 40)
    nodes = random.sample(list(G), len(G))
    i = random.randint(1, min(3, len(G) - 1))
    j = i + random.choice([1, 1, 2])
    X, Y, rest = set(nodes[:i]), set(nodes[i:j]), nodes[j:]
    tests = [criterion(digraph(G, dag), X, Y) for dag in dags]
    sets = [set(Z) for k in range(len(rest) + 1) for Z in combinations(rest, k)]
    valid = [Z for Z in sets if all(test(Z) for test in tests)]
    assert [Z for Z in sets if nxl.is_adjustment_set(G, X, Y, Z)] == valid
    for _ in range(3):
        included = set(some(random, rest, random.choice([0, 2])))
        restricted = random.choice([None, included.union(some(random, nodes, 5))])
        allowed = set(G) if restricted is None else restricted
        within = [Z for Z in valid if included <= Z <= allowed]
        found = nxl.minimal_adjustment_set(
            G, X, Y, included=included, restricted=restricted
        )
        assert found in within if within else found is None
        assert not any(found > Z for Z in within)


@given(classes(), randoms)
def test_against_the_criterion_in_every_dag(G, random):
    for _ in range(3):
        check(G, random)


@given(randoms)
def test_among_known_arrows_and_below_a_component(random):
    G = with_true_arrows(
        grow_chordal(random, 5), random.randint(1, 3), random.randrange(99)
    )[1]
    G.add_edges_from((v, "y") for v in [*some(random, G, 2), "z"])
    G = nxl.meek_closure(G)
    for _ in range(4):
        check(G, random)


def test_a_known_parent_of_the_cause_cuts_off_the_path_that_begins_undirected():
    """The path 2 -> 0 -> 1 -> 3 is in no DAG, since 1 -> 2 would close a cycle."""
    G = parse("1>2 1-0 1-3 2-0")
    assert nxl.minimal_adjustment_set(G, "2", "3") == {"1"}


@pytest.mark.parametrize("seed", range(8))
def test_the_effects_of_a_node_with_a_known_parent(seed):
    skeleton = nxl.random_chordal_graph(5, 5, seed=seed)
    for parent, x in nx.DiGraph(skeleton).edges:
        G = nxl.add_knowledge(skeleton, required=[(parent, x)])
        dags = [digraph(G, dag) for dag in class_of(G)]
        for y in set(G) - {x}:
            tests = [criterion(D, {x}, {y}) for D in dags]
            rest = set(G) - {x, y}
            sets = [set(Z) for k in range(4) for Z in combinations(rest, k)]
            valid = [Z for Z in sets if all(test(Z) for test in tests)]
            found = nxl.minimal_adjustment_set(G, x, y)
            if valid:
                assert found in valid
            else:
                assert found is None


def test_a_second_cause_can_block_the_path_that_begins_undirected():
    G = parse("x-u u-w w>y x>y")
    assert nxl.minimal_adjustment_set(G, "x", "y") is None
    assert nxl.minimal_adjustment_set(G, ["x", "w"], "y") == set()


def test_a_tuple_that_is_a_node_is_one_node():
    G = nx.DiGraph([((0, 1), 0), ((0, 1), 1), (0, 1)])
    assert nxl.minimal_adjustment_set(G, 0, 1) == {(0, 1)}
    assert nxl.is_adjustment_set(G, 0, iter([1]), (0, 1))


def test_many_layers_take_no_longer_than_their_edges():
    G = nx.DiGraph([("x", "y"), ("z", "y")])
    G.add_edges_from(
        ((i + 1, a), (i, b)) for i in range(60) for a in "ab" for b in "ab"
    )
    G.add_edges_from(((0, a), "x") for a in "ab")
    assert nxl.is_adjustment_set(G, "x", "y", [])


@pytest.mark.filterwarnings("error")
def test_the_warning_gives_the_call_that_avoids_a_latent_node():
    G = nxl.parse_graph("dag { c [latent]; c -> b -> x -> y; c -> y }")
    with pytest.warns(UserWarning, match=r"'c' \(latent\)") as heard:
        assert nxl.adjustment_set(G, "x", "y") == {"c"}
    call = re.search(r"call (.*)\.$", str(heard[0].message))[1]
    assert eval(f"nxl.{call}") == {"b"}
    G = nxl.parse_graph("dag { b [latent]; c -> b -> x -> y; c -> y }")
    with pytest.warns(UserWarning, match=r"pass restricted=set\(G\) - \{'b'\}"):
        assert nxl.minimal_adjustment_set(G, "x", "y") == {"b"}
    assert nxl.minimal_adjustment_set(G, "x", "y", restricted=set(G) - {"b"}) == {"c"}


@pytest.mark.parametrize(
    ("arguments", "options", "error", "words"),
    [
        (("a", ["a", "b"]), {}, ValueError, "x and y must not overlap.* 'a'"),
        (([], "b"), {}, ValueError, "x must have at least one node"),
        (("a", "b"), {"included": "b"}, ValueError, "y and included must not overlap"),
        (
            ("a", "b"),
            {"included": "c", "restricted": []},
            ValueError,
            "'c', which restr",
        ),
        (("a", "b"), {"restricted": ["C"]}, nx.NodeNotFound, "Did you mean 'c'"),
        (("ac", "b"), {}, nx.NodeNotFound, "'ac' is not in the graph"),
    ],
)
def test_bad_arguments(arguments, options, error, words):
    with pytest.raises(error, match=words):
        nxl.minimal_adjustment_set(parse("a>b c>b"), *arguments, **options)
