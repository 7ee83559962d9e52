"""Programs written against a release keep working, and what they stored still loads."""

import pickle
from importlib import import_module
from inspect import signature
from pathlib import Path

import networkx as nx
import pytest

import nx_lazyiter as nxl
from tests.project.corpus import RELEASES, reading, stored

RELEASED = Path(__file__).parent / "released"


def test_released_names_keep_their_modules_arguments_and_defaults():
    for line in (RELEASED / "names.txt").read_text(encoding="utf-8").splitlines():
        path, _, arguments = line.removesuffix(")").partition("(")
        path, _, method = path.partition(":")
        module, _, name = path.rpartition(".")
        thing = getattr(import_module(f"nx_lazyiter.{module}"), name)
        assert thing is getattr(nxl, name)
        if method:
            thing = getattr(thing, method)
        if arguments:
            now = list(signature(thing).parameters.values())
            spelt = [str(p.replace(annotation=p.empty)) for p in now]
            positional, _, keywords = arguments.partition(", *, ")
            if name == "posterior":  # its experiments have since become optional
                spelt[2] = spelt[2].removesuffix("=()")
            assert f"{', '.join(spelt)}, ".startswith(f"{positional}, "), line
            assert set(filter(None, keywords.split(", "))) <= set(spelt), line


@pytest.mark.parametrize("version", ["0.1.0", "0.2.0"])
def test_pickles(version):
    plan, step, rule, *more = pickle.loads(
        (RELEASED / f"{version}.pickle").read_bytes()
    )
    assert plan == nxl.passive_design(nx.path_graph(4), budget=1)
    assert "proved optimal" in plan._repr_html_()
    assert isinstance(step, nxl.LearningStep)
    assert (step.target, step.parents, nxl.mec_size(step.graph)) == (1, {0}, 1)
    assert rule == nxl.MeekStep(1, (1, 2), (0,))
    if version != "0.1.0":
        knowledge = nxl.Knowledge([(0, 1)], [(2, 1)], [[0], [3]])
        assert more == [nxl.batch_design(nx.path_graph(4), 1, 2), knowledge]


@pytest.mark.slow(except_first=1)
@pytest.mark.parametrize("version", RELEASES)
@pytest.mark.filterwarnings("ignore")
def test_a_text_that_a_release_read_rightly_still_reads_the_same(version):
    promised = [case for case in stored() if case["read"][version] == case["meant"]]
    assert len(promised) >= 120
    broken = []
    for case in promised:
        try:
            found = reading(
                getattr(nxl, case["reader"])(case["text"], **case["options"])
            )
        except nxl.GraphFormatError as error:
            found = error
        if found != case["meant"]:
            broken.append((case["text"], found))
    assert not broken


def test_pickles_of_plans_with_their_words():
    stored = pickle.loads((RELEASED / "0.4.0.pickle").read_bytes())
    plan, curve, batch, explanation, step, knowledge = stored
    G = nx.path_graph([9, 10, "c", 1, 0])
    assert plan == nxl.passive_design(G, budget=2, case="average")
    assert plan.experiments == ({10}, {1})
    assert "orients 4 of 4 edges on average" in plan._repr_html_()
    assert curve == nxl.budget_curve(G)
    assert batch == nxl.batch_design(G, 1, 2)
    assert repr(explanation) == repr(nxl.explain_design(G, [1], fixed=[10]))
    assert (step.target, nxl.mec_size(step.graph)) == ("c", 2)
    assert knowledge == nxl.Knowledge([(9, 10)], [(0, 1)], [[9], ["c"]])


def test_a_pickled_strategy():
    strategy = pickle.loads((RELEASED / "0.5.0.pickle").read_bytes())
    assert "costs 1.6 on average" in str(strategy)
    targets = nx.get_node_attributes(strategy.decision_tree(), "target")
    assert list(filter(None, targets.values())) == ["b", "d"]
