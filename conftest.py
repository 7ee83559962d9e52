"""The two ways to run the tests.

``pytest`` leaves out the slow tests, and skips those that need a missing optional
package. ``pytest --full`` runs them all on more examples, and a missing package fails.
"""

import doctest
import gc
import os
from collections import Counter
from collections.abc import Generator
from contextlib import suppress
from typing import Any

import pytest
from hypothesis import HealthCheck, settings

# The modules that the product's extras and the extra "test-full" install.
OPTIONAL_MODULES = {
    *["joblib", "jupyterlab", "jupytext", "matplotlib", "pandas", "tqdm"],
    *["causallearn", "distributed", "gadjid", "IPython", "nbclient", "nbformat"],
    *["pgmpy", "playwright", "polars", "pyarrow", "pydot"],
}

# No test may open a window. The kernels of notebooks would inherit the environment
# variable for this, and then show no pictures.
with suppress(ModuleNotFoundError):
    import matplotlib

    matplotlib.use("agg")

# The matrices are small, and the cores are better spent on running tests side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=10,
    suppress_health_check=list(HealthCheck),
)
quick = settings.get_profile("quick")
settings.register_profile("full", quick, max_examples=100)
settings.register_profile("thorough", quick, derandomize=False, max_examples=2000)


def pytest_addoption(parser: pytest.Parser) -> None:
    """Add the option ``--full``."""
    parser.addoption(
        "--full",
        action="store_true",
        help="run the slow tests too, and fail if an optional package is missing",
    )


def pytest_configure(config: pytest.Config) -> None:
    """Choose how many examples each property-based test draws."""
    usual = "full" if config.getoption("full") else "quick"
    settings.load_profile(config.getoption("hypothesis_profile") or usual)


def pytest_collection_modifyitems(config: pytest.Config, items: list[Any]) -> None:
    """Leave out the slow tests, which include all that need a browser."""
    if config.getoption("full"):
        return
    kept = []
    slow = []
    cases_seen = Counter[str]()
    for item in items:
        test = item.nodeid.partition("[")[0]
        cases_seen[test] += 1
        marker = item.get_closest_marker("slow")
        is_slow = marker and cases_seen[test] > marker.kwargs.get("except_first", 0)
        if is_slow or "browser" in getattr(item, "fixturenames", ()):
            slow.append(item)
        else:
            kept.append(item)
    config.hook.pytest_deselected(items=slow)
    items[:] = kept


def pytest_collection_finish() -> None:
    """Spare the garbage collector the imported modules, which stay to the end."""
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector: pytest.Collector) -> Generator[Any, Any, Any]:
    """Skip a file that imports a missing optional package."""
    report = yield
    _skip_if_package_is_missing(collector, report, getattr(report, "call", None))
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Item, call: Any) -> Generator[Any, Any, Any]:
    """Skip a test or an example that imports a missing optional package."""
    report = yield
    _skip_if_package_is_missing(item, report, call)
    return report


def _skip_if_package_is_missing(node: Any, report: Any, call: Any) -> None:
    if node.config.getoption("full") or call is None or call.excinfo is None:
        return
    name = _missing_module(call.excinfo.value)
    if name in OPTIONAL_MODULES:
        report.outcome = "skipped"
        report.longrepr = (str(node.path), 0, f"{name} is not installed")


def _missing_module(error: BaseException | None) -> str | None:
    """Return the module whose absence caused an error, if that is the cause."""
    if isinstance(error, doctest.UnexpectedException):
        error = error.exc_info[1]
    while error is not None:
        if isinstance(error, ModuleNotFoundError):
            return (error.name or "").partition(".")[0]
        error = error.__cause__
    return None
