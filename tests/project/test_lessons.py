"""The lessons and their solutions, as scripts and as notebooks in a real kernel."""

import re
import runpy
import zipfile
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from nbclient import NotebookClient

DOCS = Path(__file__).parents[2] / "docs"
# Each lesson's number of pictures, and something that it prints.
LESSONS = {
    "1_equivalence_classes": (3, "6 DAGs in the class"),
    "2_meek_rules": (2, "20 of 56 DAGs fit"),
    "3_lexbfs_and_counting": (4, "LexBFS gives the v-structures []"),
    "4_one_experiment": (3, "PKA: 16 results, 336 DAGs, at most 84"),
    "5_lazyiter": (3, "5 of 14 edges change"),
    "6_planning_a_budget": (5, "cost 3 and orient 9 edges"),
    "7_from_data_to_the_next_experiment": (3, "All arrows are true: True"),
}


@pytest.fixture(scope="module")
def notebooks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebooks")
    runpy.run_path(str(DOCS / "make_notebooks.py"))["write_notebooks"](folder)
    return folder


def run(notebook):
    NotebookClient(notebook, timeout=300).execute()
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_as_a_script(name, capsys, monkeypatch):
    pictures, words = LESSONS[name]
    monkeypatch.setattr(plt, "show", lambda: None)
    plt.close("all")
    runpy.run_path(str(DOCS / "examples" / f"{name}.py"))
    assert words in capsys.readouterr().out
    assert len(plt.get_fignums()) == pictures
    plt.close("all")


@pytest.mark.parametrize("name", LESSONS)
def test_each_exercise_has_a_solution_that_checks_itself(name):
    lesson, solution = (DOCS / x / f"{name}.py" for x in ("examples", "solutions"))
    exercises = lesson.read_text(encoding="utf-8").partition("## Exercises")[2]
    _, *answers = re.split(r"\n# \*\*\d\.\*\*", solution.read_text(encoding="utf-8"))
    assert len(answers) == len(re.findall(r"\n# \d\. ", exercises)) > 1
    assert all("assert " in answer for answer in answers)
    runpy.run_path(str(solution))


def test_every_notebook_is_in_its_zip_file(notebooks):
    for folder in "lessons", "solutions":
        with zipfile.ZipFile(notebooks / f"{folder}.zip") as archive:
            names = sorted(x for x in archive.namelist() if x.endswith(".ipynb"))
        assert names == [f"{folder}/{name}.ipynb" for name in LESSONS]


@pytest.mark.slow
@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_in_a_kernel(name, notebooks):
    pictures, words = LESSONS[name]
    outputs = run(nbformat.read(notebooks / "lessons" / f"{name}.ipynb", 4))
    assert words in "".join(output.get("text", "") for output in outputs)
    assert "stderr" not in [output.get("name") for output in outputs]
    shown = [output.data for output in outputs if "data" in output]
    assert sum("image/png" in data for data in shown) == pictures
    assert all("image/png" in data or "text/html" in data for data in shown)


@pytest.mark.slow
def test_a_figure_that_ends_a_cell_is_shown_once():
    cells = [
        "import networkx as nx, nx_lazyiter as nxl; G = nx.path_graph(3)",
        "nxl.draw_intervention_results(G, 1)",
        "nxl.draw_dags(G)",
        "figure = nxl.draw_dags(G)",
    ]
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
    run(notebook)
    for cell in notebook.cells[1:]:
        assert ["image/png" in output.data for output in cell.outputs] == [True]
