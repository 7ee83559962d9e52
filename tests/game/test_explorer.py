"""Every state of the explorer, in a real browser, against intervention_outcomes."""

from itertools import combinations, pairwise

import networkx as nx
import pytest
from hypothesis import assume, given

import nx_lazyiter as nxl
from tests import oracle
from tests.browser import ARROWS_DRAWN, arrows_drawn, node, press, status
from tests.graphs import class_of, closed_graphs, parse, randoms, with_true_arrows

LESSON = parse("v-p v-u v-c v-w p-u p-c u-c c-w p-a p-m u-m w-d w-e d-e")
SACHS = nxl.essential_graph(nxl.sachs_dag())
NAMED = nx.relabel_nodes(nxl.random_chordal_graph(12, 24, seed=3), "n{}".format)
KNOWN = nxl.add_knowledge(
    parse("v-a v-b v-c v-d v-e a-b a-c b-c a-d b-d c-d a-e b-e c-e d-e b-f c-f"),
    required=["av", "bc", "ve"],
)
GROUPS = {"P": "parents", "C": "children", "A": "separated", "D": "descendants"}

# Takes every step from every result, a line at a time, and notes what the page shows.
WALK = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const one = (name) => document.querySelector(`.nxl-${name}`);
    const look = () => ({
        sets: Object.fromEntries(
            [..."PCADM"].map((x) => [x, one(`set-${x}`).textContent])),
        letters: all(".nxl-node").map((button) => button.dataset.group),
        classes: all("svg g").map((g) => g.getAttribute("class")),
        changes: one("changes").textContent,
        spared: one("spared").textContent,
        status: one("status").textContent,
        arrows: (ARROWS)(),
    });
    const steps = [], seen = new Set();
    const visit = () => {
        const before = look();
        if (seen.has(before.sets.P)) return;
        seen.add(before.sets.P);
        all(".nxl-node").forEach((button, u) => {
            button.click();
            if (!one("lines").firstChild.hasAttribute("aria-current")) {
                return steps.push({ before, u, refusal: one("status").textContent });
            }
            const lines = [look()];
            for (let i = 0; i < 8; i++) { one("next").click(); lines.push(look()); }
            visit();
            const back = [look()];
            for (let i = 0; i < 9; i++) { one("back").click(); back.unshift(look()); }
            steps.push({ before, u, lines, back });
        });
    };
    one("slowly").click();
    visit();
    return steps;
}"""


def as_set(text):
    return frozenset(filter(None, text.strip("{}").split(", ")))


def as_edges(text):
    edges = [] if text == "none" else text.split(", ")
    return {frozenset(edge.split("\u00a0")[::2]) for edge in edges}


def check_result(shown, outcome, G):
    for letter, name in GROUPS.items():
        wanted = getattr(outcome, name)
        assert as_set(shown["sets"][letter]) == wanted
        letters = zip(G, shown["letters"], strict=True)
        assert {v for v, own in letters if own == letter} == wanted
    assert set(map(tuple, shown["arrows"])) == set(nxl.directed_edges(outcome.graph))


@pytest.mark.parametrize(
    ("G", "v"),
    [
        (LESSON, "v"),
        (SACHS, "Mek"),
        (nxl.essential_graph(nxl.asia_dag()), "smoke"),
        (KNOWN, "v"),
        (NAMED, "n2"),
        (with_true_arrows(NAMED, 1, seed=2)[1], "n2"),
    ],
    ids=["lesson", "Sachs", "Asia", "known", "random", "random, known"],
)
def test_every_step_and_every_line(open_, G, v):
    page = open_(nxl.lazyiter_explorer(G, v))
    outcomes = {R.parents: R for R in nxl.intervention_outcomes(G, v)}
    steps = page.evaluate(WALK.replace("ARROWS", ARROWS_DRAWN))
    assert len(steps) == len(outcomes) * len(G)
    for step in steps:
        old = outcomes[as_set(step["before"]["sets"]["P"])]
        u = list(G)[step["u"]]
        check_result(step["before"], old, G)
        assert ("lines" in step) == (
            u in old.children and old.parents | {u} in outcomes
        )
        if "refusal" in step:
            assert step["refusal"].startswith(f"{u} ")
            if u in old.children:
                is_clique = all(p in G[u] or u in G[p] for p in old.parents)
                assert ("known arrow" if is_clique else "clique") in step["refusal"]
            continue
        new = outcomes[old.parents | {u}]
        last = step["lines"][-1]
        check_result(last, new, G)
        assert f"has {new.mec_size} DAG" in last["status"]
        assert as_set(last["sets"]["M"]) == new.separated - old.separated
        changed = oracle.skeleton(old.graph.edges ^ new.graph.edges)
        assert as_edges(last["changes"]) == changed
        assert sum("changed" in x for x in last["classes"]) == len(changed)
        spared = as_edges(last["spared"])
        assert sum("untouched" in x for x in last["classes"]) == len(spared)
        assert spared.isdisjoint(changed)
        if G is not KNOWN:  # by Theorem 1, the insides of A and of the new D are spared
            quiet = old.separated | old.parents, new.descendants
            assert spared >= {frozenset(e) for x in quiet for e in G.subgraph(x).edges}

        so_far = [as_edges(line["changes"]) for line in step["lines"]]
        assert so_far[:4] == [set(), set(), set(), {frozenset([u, v])}]
        assert all(a <= b for a, b in pairwise(so_far))
        assert step["back"][1:-1] == step["lines"][:-1]
        assert step["back"][0] | {"status": ""} == step["before"] | {"status": ""}

    tree = page.locator(".nxl-tree button").all_inner_texts()
    sizes = {as_set(x.split(": ")[0]): int(x.split()[-2]) for x in tree}
    assert sizes == {P: R.mec_size for P, R in outcomes.items()}
    assert f"= {nxl.mec_size(G)} DAGs" in page.locator(".nxl-sum").inner_text()


def test_the_tree_fills_in_and_leads_back(open_):
    page = open_(nxl.lazyiter_explorer(LESSON, "v"))
    tree = page.locator(".nxl-tree button")
    assert tree.all_inner_texts() == ["{}: 16 DAGs", *"?" * 9]
    for u in "up":
        node(page, u).click()
    assert "16 + 4 + 16 = 36 of the 112" in page.locator(".nxl-sum").inner_text()
    press(page, "{}: 16 DAGs")
    assert arrows_drawn(page) >= {("v", u) for u in "pucw"}
    press(page, "{p, u}")
    assert "Making u a parent changed 5 of 14 edges" in status(page)
    press(page, "Back")
    assert "P = {p} has 8 DAGs" in status(page)
    assert "{p}: 8 DAGs" in tree.all_inner_texts()


def test_the_keyboard(open_):
    page = open_(nxl.lazyiter_explorer(parse("a-b b-c"), "b"))
    for key in "Tab", "Enter":
        page.keyboard.press(key)
    assert "P = {a}" in status(page)
    for key in "Tab", "Tab", "Space":
        page.keyboard.press(key)
    assert "not adjacent to a" in status(page)
    for key in "Tab", "Enter", "Tab", "Tab", "Space":  # Back, and then Line by line
        page.keyboard.press(key)
    node(page, "c").press("Enter")
    node(page, "a").press("Enter")
    assert status(page).startswith("Finish this step")
    page.get_by_role("button", name="Next line").press("Enter")
    assert status(page).startswith("Line 11, with u = c")


def test_a_phone(open_):
    page = open_(nxl.lazyiter_explorer(SACHS, "PKA"), width=360)
    for u in "PKC", "Raf", "Mek":
        node(page, u).click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    boxes = [node(page, v).bounding_box() for v in SACHS]
    assert all(0 <= b["x"] <= 360 - b["width"] and b["height"] >= 36 for b in boxes)
    for a, b in combinations(boxes, 2):
        sides = ("x", "width"), ("y", "height")
        assert any(a[x] + a[w] < b[x] or b[x] + b[w] < a[x] for x, w in sides)


def test_names_stay_text_and_counts_exact_beside_a_game(open_):
    names = ["</script><img src=x>", "\"'&amp;$table", "基因", ("a", 1), 7]
    G = nx.path_graph(names)
    for first in range(100, 145, 5):
        G.add_edges_from(combinations(range(first, first + 5), 2))
    game = nxl.intervention_game(nx.path_graph(3))._repr_html_()
    page = open_(nxl.lazyiter_explorer(G, names[1])._repr_html_() + game)
    explorer = page.locator(".nxl-explorer")
    explorer.locator(".nxl-node").first.click()
    assert f"P = {{{names[0]}}} has {120**9} DAGs" in status(explorer)
    assert f"= {2 * 120**9} of the {5 * 120**9}" in explorer.inner_text()
    assert page.locator("img").count() == 0
    assert status(page.locator(".nxl-game")) == "3 DAGs left."


@pytest.mark.parametrize(
    ("G", "v", "error", "cause"),
    [
        (nx.path_graph(51), 0, ValueError, "at most 50 nodes, but G has 51"),
        (nx.complete_graph(9), 0, ValueError, "at most 128 results"),
        (nx.complete_graph(50), 0, ValueError, "at most 128 results"),
        (nx.cycle_graph(4), 0, nxl.NotEssentialGraphError, "no chord"),
        (nx.path_graph(3), 5, nx.NodeNotFound, "5"),
        (nxl.asia_dag(), "smoke", ValueError, r"no undirected edge.*essential_graph"),
    ],
)
def test_refusals(G, v, error, cause):
    with pytest.raises(error, match=cause):
        nxl.lazyiter_explorer(G, v)


def test_a_clique_of_eight_is_allowed_and_the_graph_is_left_alone():
    G = nx.complete_graph(8)
    assert "40320" in nxl.lazyiter_explorer(nx.freeze(G), 0)._repr_html_()
    assert nx.utils.graphs_equal(G, nx.complete_graph(8))


@given(closed_graphs(6), randoms)
def test_the_results_in_the_page_against_the_oracle(G, random):
    ends = [v for edge in nxl.undirected_edges(G) for v in edge]
    assume(ends)
    v = random.choice(ends)
    nodes = list(G)
    rows = nxl.lazyiter_explorer(G, v)._data["results"]

    found = set()
    for row in rows:
        parents = {
            u for u, group in zip(nodes, row["groups"], strict=True) if group == "P"
        }
        found.add((frozenset(parents), row["marks"].count("-"), int(row["dags"])))
    expected = set()
    for dags in oracle.split(class_of(G), [{v}]):
        parents = {u for u in G[v] if (u, v) in dags[0]}
        undirected = len(oracle.lines(oracle.union(dags)))
        expected.add((frozenset(parents), undirected, len(dags)))
    assert found == expected
    assert len(rows) == len(expected)
