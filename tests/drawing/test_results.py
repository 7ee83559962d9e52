"""Which results of an experiment are drawn, and what the heading says about them."""

import re
from fractions import Fraction
from math import factorial
from random import Random

import networkx as nx
import pytest

import nx_lazyiter as nxl
from nx_lazyiter._boundary.messages import percent
from nx_lazyiter.drawing import _results
from tests import oracle
from tests.graphs import class_of, parse, renamed, with_true_arrows


@pytest.fixture(params=["listed", "searched"])
def _both_ways(request, monkeypatch):
    if request.param == "searched":
        monkeypatch.setattr(_results, "_MOST_LISTED", 0)


def brute_force(G, v):
    """Map the new parents in each result to its DAGs left and its edges oriented."""
    lines, found = oracle.lines(oracle.arcs(G)), {}
    for dags in oracle.split(class_of(G), [{v}]):
        parents = frozenset(u for u, w in dags[0] if w == v and {u, v} in lines)
        found[parents] = len(dags), len(lines - oracle.lines(oracle.union(dags)))
    return found


def check(G, v, most, truth):
    chosen, caption = _results.choose_results(G, v, most)
    if len(truth) <= most:
        assert (chosen, caption) == (list(nxl.intervention_outcomes(G, v)), "")
        return
    assert len({R.parents for R in chosen}) == len(chosen) == most
    dags, edges = zip(*(truth[R.parents] for R in chosen), strict=True)
    assert [R.mec_size for R in chosen] == list(dags)
    sizes = sorted((size for size, _ in truth.values()), reverse=True)
    assert dags[0] == sizes[0]
    assert most == 1 or min(edges) == min(oriented for _, oriented in truth.values())
    claimed, over, total = re.match(
        r"The (\d*) ?likeliest of (over )?(\d+) results", caption
    ).groups()
    claimed = int(claimed or 1)
    assert claimed == most - ("fewest edges" in caption)
    assert list(dags[:claimed]) == sizes[:claimed]
    assert claimed == most or edges[-1] < min(edges[:-1])
    assert len(truth) > int(total) if over else len(truth) == int(total)
    assert f"covering {percent(Fraction(sum(dags), sum(sizes)))} of" in caption


@pytest.mark.slow(except_first=12)
@pytest.mark.usefixtures("_both_ways")
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(24))
def test_against_brute_force(seed):
    random = Random(seed)
    G = nxl.random_chordal_graph(7, random.randint(7, 12), seed=seed)
    _, G = with_true_arrows(G, seed % 3, seed)
    G = nx.freeze(renamed(random, G))
    for v in G:
        truth = brute_force(G, v)
        for most in 1, 2, 4:
            check(G, v, most, truth)


@pytest.mark.usefixtures("_both_ways")
def test_the_result_with_fewest_edges_need_not_be_likely():
    G = parse("a-b a-c a-d a-g a-h b-c b-d b-e b-f c-e d-f d-g d-h g-h")
    assert "fewest edges" in _results.choose_results(G, "a", 2)[1]
    truth = brute_force(G, "a")
    for most in range(1, len(truth) + 1):
        check(G, "a", most, truth)


def test_the_worst_result_is_drawn_first():
    G = nx.complete_graph("abcde")
    G.add_edges_from(["ef", "fg", "fh"])
    figure = nxl.draw_intervention_results(G, "e")
    assert figure.axes[0].get_title() == "Parents: {f}\n72 DAGs left, 5 edges oriented"
    assert figure.get_suptitle().endswith(
        "The 9 likeliest of 17 results, covering 81% of the DAGs"
    )


@pytest.mark.parametrize("required", [[], [(0, 1)]])
def test_millions_of_results(required):
    G = nxl.add_knowledge(nx.lollipop_graph(25, 3), required=required)
    chosen, caption = _results.choose_results(G, 24, 4)
    sizes = [3 * factorial(24), factorial(24), factorial(24), factorial(23)]
    assert [R.mec_size for R in chosen[:3]] == [n >> len(required) for n in sizes[:3]]
    assert (chosen[0].parents, chosen[3].mec_size) == ({25}, sizes[3])
    assert caption.startswith("The 4 likeliest of over 1,000 results")
