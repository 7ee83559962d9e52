"""The table of a game, against playing on the list of all DAGs."""

from fractions import Fraction
from math import prod

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from nx_lazyiter._boundary.checked import Checked
from nx_lazyiter.game._table import GameTable
from tests import oracle
from tests.graphs import class_of, closed_graphs, randoms


def par_by_brute_force(G, free=None):
    costs = {v: int(v != free) for v in G}
    return oracle.adaptive_cost(class_of(G), costs, "worst")


def par_of(G):
    table = GameTable(Checked(G))
    return sum(table.rows[i].par for i in table.roots)


@given(closed_graphs(7))
def test_par(G):
    assert par_of(G) == par_by_brute_force(G)


@given(closed_graphs(6))
def test_the_best_moves_are_those_that_keep_to_par(G):
    graph = Checked(G)
    table = GameTable(graph)
    for i in table.roots:
        for v, move in table.rows[i].moves.items():
            rest = par_by_brute_force(G, free=graph.nodes[v])
            assert move.is_best == (1 + rest == par_of(G))


def test_par_of_known_games():
    assert [par_of(nx.path_graph(n)) for n in (2, 3, 4, 7, 8, 15)] == [1, 1, 2, 2, 3, 3]
    assert par_of(nx.complete_graph(5)) == 4
    sachs = nxl.essential_graph(nxl.sachs_dag())
    assert par_of(sachs) == par_by_brute_force(sachs)


@given(closed_graphs(7), randoms)
def test_a_game_against_the_dags(G, random):
    graph, dags = Checked(G), class_of(G)
    table, arcs = GameTable(graph), []
    for u, v, _ in graph.edges():
        arcs += tuple(graph.names((u, v))), tuple(graph.names((v, u)))
    parts = table.roots
    while parts:
        assert prod(table.rows[i].dags for i in parts) == len(dags)
        part = random.choice(parts)
        v, move = random.choice(list(table.rows[part].moves.items()))
        before, groups = oracle.lines(oracle.union(dags)), {}
        for group in oracle.split(dags, [{graph.nodes[v]}]):
            new = before - oracle.lines(oracle.union(group))
            groups[frozenset(a for a in group[0] if frozenset(a) in new)] = group
        found = [frozenset(arcs[a] for a in result.arrows) for result in move.results]
        assert len(found) == len(groups)
        assert set(found) == groups.keys()
        total = sum(len(arrows) * len(group) for arrows, group in groups.items())
        assert move.worst_gain == min(map(len, groups))
        assert move.average_gain == pytest.approx(Fraction(total, len(dags)))
        i = random.randrange(len(found))
        parts = [*(p for p in parts if p != part), *move.results[i].parts]
        dags = groups[found[i]]
    assert len(dags) == 1
