"""The game in a real browser, which is cut off from the network."""

import os
import re
import shutil
from collections import Counter
from itertools import combinations
from random import Random

import networkx as nx
import pytest
from playwright.sync_api import sync_playwright
from scipy.stats import chisquare

import nx_lazyiter as nxl
from tests.game.test_table import par_by_brute_force
from tests.graphs import parse

BROWSER = os.environ.get("NXL_BROWSER") or shutil.which("chromium")
pytestmark = pytest.mark.skipif(not BROWSER, reason="no browser is installed")

TRUTH = nxl.sachs_dag()
SACHS = nxl.essential_graph(TRUTH)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


@pytest.fixture(scope="module")
def sachs():
    return nxl.intervention_game(SACHS, truth=TRUTH, seed=1)


@pytest.fixture
def open_(browser, tmp_path):
    """Open a game's file, or some HTML. Any error or request fails the test."""
    context, faults = browser.new_context(offline=True), []

    def show(game, width=900):
        path, page = tmp_path / "game.html", context.new_page()
        if isinstance(game, str):
            path.write_text(f"<meta charset=utf-8>{game}", encoding="utf-8")
        else:
            game.save(path)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda r: r.url == path.as_uri() or faults.append(r.url))
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(path.as_uri())
        return page

    yield show
    context.close()
    assert faults == []


def node(page, v):
    return page.get_by_role("button", name=re.compile(f"^{re.escape(str(v))}:"))


def status(page):
    return page.get_by_role("status").inner_text()


def dags_left(page):
    return int(status(page).split()[0])


def arrows_drawn(page):
    """Read the picture: each shape with a head runs from one button to another."""
    found = page.evaluate(
        """() => {
        const origin = document.querySelector("svg").getBoundingClientRect();
        const at = (p) => [...document.querySelectorAll(".nxl-node")].map((b) => {
            const r = b.getBoundingClientRect(), x = origin.x + p.x, y = origin.y + p.y;
            const dx = Math.max(r.left - x, 0, x - r.right);
            const dy = Math.max(r.top - y, 0, y - r.bottom);
            return [Math.hypot(dx, dy), b.firstChild.data];
        }).sort((a, b) => a[0] - b[0])[0][1];
        return [...document.querySelectorAll("svg g:has(polygon) path")].map((p) =>
            [0, p.getTotalLength()].map((t) => at(p.getPointAtLength(t))));
    }"""
    )
    return set(map(tuple, found))


def play(page, G, random):
    """Click to the end, against apply_intervention. Return the DAG and the moves."""
    moves = 0
    while lines := list(nxl.undirected_edges(G)):
        assert dags_left(page) == nxl.mec_size(G)
        v = random.choice(random.choice(lines))
        node(page, v).click()
        drawn = arrows_drawn(page)
        G = nxl.apply_intervention(G, v, [u for u, w in drawn if w == v])
        assert drawn == set(nxl.directed_edges(G))
        moves += 1
    assert status(page).startswith(f"1 DAG left. You found it in {moves} experiment")
    return G, moves


def test_the_true_dag_then_a_random_one(open_, sachs):
    page = open_(sachs)
    found, _ = play(page, SACHS, Random(0))
    assert set(found.edges) == set(TRUTH.edges)
    assert f"Par is {par_by_brute_force(SACHS)}" in status(page)
    page.get_by_role("button", name="New game").click()
    found, _ = play(page, SACHS, Random(1))
    assert set(found.edges) != set(TRUTH.edges)


def test_nobody_beats_par_against_the_adversary(open_):
    G = nxl.add_knowledge(parse("a-b a-c b-c b-d c-d d-e e-f g-h"), required=["bc"])
    page, par = open_(nxl.intervention_game(G)), par_by_brute_force(G)
    page.get_by_role("combobox").select_option("adversary")
    for seed in range(3):
        assert play(page, G, Random(seed))[1] >= par
        assert f"Par is {par}" in status(page)
        page.get_by_role("button", name="New game").click()


def test_random_dags_are_uniform(open_):
    page = open_(nxl.intervention_game(parse("a-b a-c b-c c-d"), seed=0))
    logs = page.evaluate(
        """() => Array.from({ length: 400 }, () => {
        document.querySelector(".nxl-new").click();
        document.querySelectorAll(".nxl-node").forEach((button) => button.click());
        return document.querySelector(".nxl-log").textContent;
    })"""
    )
    counts = Counter(logs)
    assert len(counts) == 8
    assert chisquare(list(counts.values())).pvalue > 0.001


def test_hints_undo_and_the_keyboard(open_, sachs):
    page = open_(sachs)
    page.get_by_role("checkbox", name="Hints").press("Space")
    worst, mean = nxl.target_scores(SACHS), nxl.target_scores(SACHS, case="average")
    for v in SACHS:
        hint = node(page, v).inner_text().split("\n")[1]
        assert hint == f"{worst[v]} | {float(mean[v]):.1f}"
    node(page, "PKC").focus()
    for key in "Tab", "Enter":
        page.keyboard.press(key)
    after = dags_left(page)
    assert after == nxl.mec_size(nxl.essential_graph(TRUTH, ["PKA"]))
    page.keyboard.press("Space")  # the node keeps the focus, and has nothing to show
    assert "The experiment on PKA" in status(page)
    assert "You have used 1 experiment." in status(page)
    page.get_by_role("button", name="Undo").press("Enter")
    assert (dags_left(page), arrows_drawn(page)) == (336, set())
    node(page, "PKA").click()
    assert dags_left(page) == after


@pytest.mark.parametrize("hints", [False, True])
def test_a_phone(open_, sachs, hints):
    page = open_(sachs, width=360)
    page.get_by_role("checkbox").set_checked(hints)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    boxes = [node(page, v).bounding_box() for v in SACHS]
    assert all(0 <= b["x"] <= 360 - b["width"] and b["height"] >= 36 for b in boxes)
    for a, b in combinations(boxes, 2):
        sides = ("x", "width"), ("y", "height")
        assert any(a[x] + a[w] < b[x] or b[x] + b[w] < a[x] for x, w in sides)


@pytest.mark.parametrize("width", [360, 1000])
@pytest.mark.parametrize(
    ("G", "pos"),
    [
        (nx.complete_graph(4), {v: (v, 0) for v in range(4)}),
        (nxl.add_knowledge(SACHS, required=[("Raf", "Mek")]), None),
    ],
)
def test_nothing_is_cut_off(open_, G, pos, width):
    page = open_(nxl.intervention_game(G, pos), width)
    frame = page.locator(".nxl-scroll").bounding_box()
    for box in (x.bounding_box() for x in page.locator(".nxl-node, path").all()):
        for x, w in ("x", "width"), ("y", "height"):
            assert frame[x] - 3 <= box[x] <= frame[x] + frame[w] - box[w] + 3
    assert page.get_by_text("Scroll sideways").is_hidden()


def test_a_board_that_cannot_fit_says_so(open_):
    G = nx.empty_graph(49)
    G.add_edge(0, 1)
    page = open_(nxl.intervention_game(G, {v: divmod(v, 7) for v in G}), 300)
    assert page.get_by_text("Scroll sideways").is_visible()


def test_a_seed_outlasts_a_visit_to_the_adversary(open_):
    game = nxl.intervention_game(SACHS, seed=1)
    first, _ = play(open_(game), SACHS, Random(0))
    page = open_(game)
    for opponent in "adversary", "random":
        page.get_by_role("combobox").select_option(opponent)
    assert set(play(page, SACHS, Random(1))[0].edges) == set(first.edges)


def press(page, name):
    page.get_by_role("button", name=name).click()


def undo_and_visit_the_adversary(page):
    press(page, "Undo")
    for opponent in "adversary", "truth":
        page.get_by_role("combobox").select_option(opponent)


@pytest.mark.parametrize(
    "take_back",
    [
        lambda page: press(page, "Undo"),
        lambda page: press(page, "New game"),
        undo_and_visit_the_adversary,
    ],
)
def test_a_look_at_the_hidden_dag_is_never_free(open_, take_back):
    truth = nx.path_graph(7, nx.DiGraph)
    page = open_(nxl.intervention_game(nx.path_graph(7), truth=truth))
    for v in 3, 3, 2:  # a second look at one result tells nothing new
        node(page, v).click()
        take_back(page)
        assert dags_left(page) == 7
    node(page, 0).click()
    assert "You found it in 3 experiments. Par is 2" in status(page)
    assert "includes 2 whose result you saw earlier" in status(page)
    assert "Luck" not in status(page)


def test_undo_costs_a_turn_only_if_a_dag_is_hidden(open_):
    page = open_(nxl.intervention_game(nx.path_graph(7), seed=0))
    for opponent, used in ("random", True), ("adversary", False):
        page.get_by_role("combobox").select_option(opponent)
        node(page, 0).click()
        press(page, "Undo")
        assert ("You have used 1 experiment" in status(page)) == used


def test_without_scripts_there_is_a_note_and_no_control(browser, sachs):
    page = browser.new_page(java_script_enabled=False)
    page.set_content(sachs._repr_html_())
    assert page.locator("body").inner_text().startswith("The game has not started")
    assert page.locator("button, input, select").count() == 0
    page.close()


def test_two_games_on_one_page(open_, sachs):
    first, second = open_(sachs._repr_html_() * 2).locator(".nxl-game").all()
    node(second, "PKC").click()
    assert (dags_left(first), dags_left(second) < 336) == (336, True)


def test_names_stay_text_and_counts_exact(open_):
    names = ["</script><img src=x>", "\"'&amp;$table", "基因", ("a", 1), 7]
    G = nx.path_graph(names)
    for first in range(100, 145, 5):
        G.add_edges_from(combinations(range(first, first + 5), 2))
    page = open_(nxl.intervention_game(G))
    assert page.locator(".nxl-node").all_inner_texts()[:5] == list(map(str, names))
    assert dags_left(page) == 5 * 120**9 > 2**53
    page.locator(".nxl-node").first.click()
    assert names[0] in page.get_by_role("list").inner_text()
    assert page.locator("img").count() == 0
