import pickle
import re
from dataclasses import asdict, replace

import networkx as nx

import nx_lazyiter as nxl


def test_a_plan_is_stored_as_its_fields():
    plan = nxl.passive_design(nx.path_graph(3), budget=1)
    bare = nxl.Design(**vars(plan))
    for record, words in (plan, "at least 2 of 2 edges"), (bare, "scores 2"):
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            loaded = pickle.loads(pickle.dumps(record, protocol))
            assert loaded == plan
            assert words in loaded._repr_html_()


def test_a_notebook_says_what_a_plan_means():
    G = nx.relabel_nodes(nxl.essential_graph(nxl.sachs_dag()), {"PKC": "<b>$PKC$"})
    for shown, words in [
        (
            nxl.passive_design(G, budget=2),
            "orients at least 11 of 17 edges. It is proved",
        ),
        (nxl.batch_design(G, 1, 3, "mec_size"), "leaves at most"),
        (
            nxl.passive_design(G, None, 2, "entropy", case="average"),
            "8.39 bits on average",
        ),
        (next(nxl.intervention_outcomes(G, "<b>$PKC$")), "no new parent.* of 336 DAGs"),
    ]:
        assert re.search(words, shown._repr_html_())
        assert "<b>" not in shown._repr_html_()
    assert "&lt;b&gt;$PKC$" in shown._repr_html_()


def test_a_design_lists_its_experiments_in_node_order():
    G = nx.Graph([(10, 0), (2, 1), ("x", frozenset("x"))])
    plan = nxl.passive_design(G)
    assert plan.experiments == ({10}, {2}, {"x"})
    assert pickle.loads(pickle.dumps(plan)).experiments == plan.experiments
    assert set(nxl.Design(**vars(plan)).experiments) == set(plan.experiments)
    assert list(nxl.explain_design(G, plan).alone) == [10, 2, "x"]


def test_a_replaced_record_keeps_its_order_and_its_words():
    G = nx.Graph([(10, 0), (2, 1), (1.5, "x"), (frozenset("y"), "y")])
    plan = nxl.passive_design(G)
    explanation = nxl.explain_design(G, plan.experiments[1:], fixed=[10])
    for record in plan, explanation, nxl.batch_design(G, 1, 2):
        assert replace(record) == record
        assert replace(record)._repr_html_() == record._repr_html_()
        assert list(asdict(record)) == list(vars(record))
    assert replace(plan).experiments == ({10}, {2}, {1.5}, {frozenset("y")})
    assert replace(plan, optimal=False).experiments == plan.experiments
    assert replace(plan, targets=frozenset([2, 10, 0])).experiments == ({10}, {2}, {0})
    assert "scores 7" in replace(plan, score=7)._repr_html_()
    shorter = replace(explanation, alone={1.5: 2}, without={1.5: 3})
    assert "frozenset({'y'})  " not in repr(shorter).split("\n\n")[1]


def test_a_plan_contains_its_targets():
    G = nx.path_graph(3)
    for plan in nxl.passive_design(G, budget=1), nxl.batch_design(G, 1, 1):
        assert [v in plan for v in (0, 1, 2, "x")] == [False, True, False, False]
    assert nxl.passive_design(G, budget=0)  # an empty plan is still an answer
