from itertools import count
from types import SimpleNamespace

import pytest

from nx_lazyiter._kernels.support import clock
from tests.browser import BROWSER


@pytest.fixture
def ticks(monkeypatch):
    """Make time a counter that ticks whenever a search looks at the clock."""
    counter = count()
    monkeypatch.setattr(clock, "time", SimpleNamespace(time=counter.__next__))
    monkeypatch.setattr("nx_lazyiter._kernels.planning.anytime.timing._GRACE", 1000)
    return counter


@pytest.fixture(scope="module")
def browser():
    if not BROWSER:
        pytest.skip("no browser is installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


@pytest.fixture
def open_(browser, tmp_path):
    """Open a page's file, or some HTML, cut off from the network.

    Any error or request fails the test.
    """
    context = browser.new_context(offline=True)
    faults = []

    def show(shown, width=900):
        path = tmp_path / "page.html"
        page = context.new_page()
        if isinstance(shown, str):
            path.write_text(f"<meta charset=utf-8>{shown}", encoding="utf-8")
        else:
            shown.save(path)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda r: r.url == path.as_uri() or faults.append(r.url))
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(path.as_uri())
        return page

    yield show
    context.close()
    assert faults == []
