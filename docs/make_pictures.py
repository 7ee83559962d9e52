"""Redraw the pictures of the README and the manual: python docs/make_pictures.py."""

import doctest
import runpy
import warnings
from pathlib import Path

import matplotlib.pyplot as plt

import nx_lazyiter as nxl

DOCS = Path(__file__).parent
SHOWN = [1, 1, 2, 1, 1, 1]  # the number of the figure that stands for each lesson

plt.switch_backend("agg")
warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
G = nxl.essential_graph(nxl.sachs_dag())
pos, targets = nxl.layout(G), nxl.passive_design(G, budget=2).targets
after = nxl.essential_graph(nxl.sachs_dag(), targets)
figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.4), layout="constrained")
nxl.draw(G, pos, left).set_title(f"After observation: {nxl.mec_size(G)} DAGs")
nxl.draw(after, pos, right, targets=targets, oriented=G)
right.set_title(f"After the best two experiments: {nxl.mec_size(after)} DAGs")
figure.get_layout_engine().set(wspace=0.1)
figure.savefig(DOCS / "images" / "sachs.png", dpi=90)

doctest.testfile(str(DOCS.parent / "README.md"), module_relative=False)
plt.savefig(DOCS / "images" / "plan.png", dpi=80)

lessons = sorted((DOCS / "examples").glob("*.py"))
for number, (lesson, shown) in enumerate(zip(lessons, SHOWN, strict=True), 1):
    plt.close("all")
    runpy.run_path(str(lesson))
    path = DOCS / "images" / f"lesson{number}.png"
    plt.figure(shown).savefig(path, dpi=75, bbox_inches="tight")
