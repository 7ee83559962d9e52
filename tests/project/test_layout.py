"""The manual and the layout keep up with the code."""

import ast
import inspect
import re
from functools import cache
from pathlib import Path
from typing import get_args

import networkx as nx

import nx_lazyiter as nxl
from nx_lazyiter.design._problem import OBJECTIVES, ObjectiveName
from nx_lazyiter.interop._formats import FORMATS, Format
from nx_lazyiter.interop._matrix.conventions import CONVENTIONS, ConventionName

ROOT = Path(__file__).parents[2]


def test_the_api_page_lists_every_public_name():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"^   (\w+)$", page, re.M)) == sorted(nxl.__all__)


def test_every_public_name_points_to_others():
    for name in nxl.__all__:
        (line,) = re.findall(r"See Also\s+-+\s+(.*)", getattr(nxl, name).__doc__)
        assert set(line.split(", ")) <= set(nxl.__all__) - {name}


def test_every_public_function_has_an_example():
    functions = filter(inspect.isfunction, (getattr(nxl, name) for name in nxl.__all__))
    assert [
        f.__name__ for f in functions if f"nxl.{f.__name__}(" not in f.__doc__
    ] == []


ROOMS = [
    "support",
    "chordal",
    "counting",
    "component",
    "probabilities",
    "orienting",
    "paper",
    "scoring",
    "planning",
    "weighing",
    "mcmc",
]


@cache
def imports():
    """Return the graph of the modules, with an arc to each one that another imports."""
    graph = nx.DiGraph()
    for path in (ROOT / "nx_lazyiter").rglob("*.py"):
        *folder, name = path.relative_to(ROOT).with_suffix("").parts
        module = ".".join([*folder, name]).removesuffix(".__init__")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph.add_edges_from((module, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                above = folder[: len(folder) + 1 - node.level] if node.level else []
                other = node.module or node.names[0].name
                graph.add_edge(module, ".".join([*above, other]))
    return graph


def test_imports_point_one_way():
    graph, kernels = imports(), "nx_lazyiter._kernels."
    assert nx.is_directed_acyclic_graph(graph)
    for module, other in graph.edges:
        if module.startswith(kernels) and other.startswith(("nx_lazyiter", "networkx")):
            assert other.startswith(kernels), module
            here, there = (name.split(".")[2] for name in (module, other))
            assert ROOMS.index(there) <= ROOMS.index(here), (module, other)


def test_the_boundary_imports_no_algorithm_on_whole_graphs():
    for module, other in imports().edges:
        assert "._boundary" not in module or "._whole_graph" not in other


def test_each_subpackage_has_the_public_names_that_it_defines():
    for name in nxl.__all__:
        thing = getattr(nxl, name)
        assert getattr(getattr(nxl, thing.__module__.split(".")[1]), name) is thing


def test_options_that_are_strings_have_literal_types():
    options = {
        "objective",
        "case",
        "method",
        "report",
        "tie_break",
        "format",
        "convention",
        "bidirected",
        "self_loops",
    }
    for function in filter(inspect.isfunction, map(vars(nxl).get, nxl.__all__)):
        for name, hint in function.__annotations__.items():
            assert name not in options or "Literal" in str(hint), (function, name)
    assert get_args(ObjectiveName) == tuple(OBJECTIVES)
    assert get_args(ConventionName) == tuple(CONVENTIONS)
    assert set(get_args(Format)) == set(FORMATS)


def test_the_manual_names_only_files_that_exist():
    files = {str(path.as_posix()) for path in ROOT.glob("[ntbd]*/**/*.py")}
    for page in [*ROOT.glob("docs/*.md"), *ROOT.glob("docs/proofs/*.md")]:
        for name in re.findall(r"`([\w/]+\.py)`", page.read_text(encoding="utf-8")):
            assert any(file.endswith(f"/{name}") for file in files), (page.name, name)


def test_the_source_names_only_pages_that_exist():
    for path in (ROOT / "nx_lazyiter").rglob("*.py"):
        for page in re.findall(r"docs/[\w/-]+\.md", path.read_text(encoding="utf-8")):
            assert (ROOT / page).exists(), (path.name, page)


def test_the_index_of_errors_lists_every_error_and_warning():
    page = (ROOT / "docs" / "errors.md").read_text(encoding="utf-8")
    names = [name for name in nxl.__all__ if name.endswith(("Error", "Warning"))]
    assert [name for name in names if f"| `{name}` |" not in page] == []


def test_redirects_and_the_readme_lead_to_headings_that_exist():
    redirects = (ROOT / "docs/_extensions/redirects.py").read_text(encoding="utf-8")
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    links = re.findall(r'": "([\w/-]+)\.html#?([\w-]*)"', redirects)
    links += re.findall(r"\(docs/([\w/-]+)\.md#?([\w-]*)\)", readme)
    assert len(links) > 30
    for page, anchor in links:
        text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
        headings = re.findall(r"^#+ (.*)", text, re.M)
        assert anchor in ["", *(title.lower().replace(" ", "-") for title in headings)]


def test_the_manual_is_short():
    pages = [*ROOT.glob("docs/*.md"), ROOT / "CHANGELOG.md"]
    words = sum(len(page.read_text(encoding="utf-8").split()) for page in pages)
    assert words <= 25_000


def test_ci_runs_the_test_command_of_the_readme():
    command = (ROOT / ".ci" / "run").read_text().splitlines()[-1]
    assert "pytest" in command
    assert command in (ROOT / "README.md").read_text(encoding="utf-8").splitlines()
