"""Redraw the pictures of the README and the manual: python docs/make_pictures.py."""

import doctest
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx

import nx_lazyiter as nxl

DOCS = Path(__file__).parent


def save(name: str) -> None:
    """Save the current figure."""
    plt.savefig(DOCS / "images" / f"{name}.png", dpi=85, bbox_inches="tight")


def run_examples(page: str) -> dict[str, object]:
    """Run the examples of a page, and return their variables."""
    text = (DOCS / page).read_text(encoding="utf-8")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, None, None)
    doctest.DocTestRunner().run(examples, clear_globs=False)
    return examples.globs


plt.switch_backend("agg")
warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
G = nxl.essential_graph(nxl.sachs_dag())
pos, targets = nxl.layout(G), nxl.passive_design(G, budget=2).targets
after = nxl.essential_graph(nxl.sachs_dag(), targets)
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
nxl.draw(G, pos, left, legend=False).set_title(
    f"After observation: {nxl.mec_size(G)} DAGs"
)
nxl.draw(after, pos, right, targets=targets, oriented=G, legend=False)
right.set_title(f"After the best two experiments: {nxl.mec_size(after)} DAGs")
figure.get_layout_engine().set(wspace=0.1)
save("sachs")


plt.close("all")
run_examples("planning.md")
for number, name in enumerate(["explanation", "curve"], 1):
    plt.figure(number)
    save(name)
nxl.draw(run_examples("learning.md")["D"])
save("statuses")
G = nx.Graph(["ab", "ac", "ad", "de", "df", "ef"])
nxl.draw(G, targets=nxl.passive_design(G, budget=2, tie_break="average"), legend=False)
save("planning")
nxl.draw(nxl.adaptive_design(nx.path_graph("abcde"), case="average"))
save("strategy")
G = nxl.essential_graph(nxl.asia_dag())
nxl.draw(G, scores=nxl.target_scores(G), targets=["smoke"])
save("scores")
nxl.draw_dags(G)
save("dags")
