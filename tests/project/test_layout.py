"""The manual and the layout keep up with the code."""

import ast
import inspect
import re
from pathlib import Path

import nx_lazyiter as nxl

ROOT = Path(__file__).parents[2]


def test_the_api_page_lists_every_public_name():
    table = (ROOT / "docs" / "api.md").read_text(encoding="utf-8").partition("| ---")[2]
    assert sorted(re.findall(r"`(\w+)`", table)) == sorted(nxl.__all__)


def test_every_public_function_has_an_example():
    functions = filter(inspect.isfunction, (getattr(nxl, name) for name in nxl.__all__))
    assert [
        f.__name__ for f in functions if f"nxl.{f.__name__}(" not in f.__doc__
    ] == []


def test_the_kernels_import_nothing_from_above():
    kernels = ROOT / "nx_lazyiter" / "_kernels"
    for path in kernels.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not re.search("networkx|nx_lazyiter", ast.unparse(node)), path
                assert getattr(node, "level", 0) <= len(
                    path.relative_to(kernels).parts
                ), path


def test_ci_runs_the_test_command_of_the_readme():
    command = (ROOT / ".ci" / "run").read_text().splitlines()[-1]
    assert "pytest" in command
    assert command in (ROOT / "README.md").read_text(encoding="utf-8").splitlines()
