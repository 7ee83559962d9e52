"""Send the readers of a page that no longer exists to the place of its text."""

from pathlib import Path

from sphinx.application import Sphinx

MOVED = {
    "algorithms": "proofs/index.html",
    "background": "how-it-works.html",
    "cite": "index.html#how-to-cite",
    "conventions": "graphs.html",
    "details": "limits.html#nodes-and-numbers",
    "explaining": "planning.html#explaining-a-plan",
    "findings": "learning.html#when-experiments-go-wrong",
    "guide": "index.html#the-manual",
    "install": "index.html#installing",
    "knowledge": "graphs.html#prior-knowledge",
    "lecturers": "lessons.html#for-lecturers",
    "measurements": "learning.html#with-a-graph-that-you-trust",
    "networkx": "graphs.html#beside-networkx",
    "objectives": "planning.html",
    "other-tools": "graphs.html#graphs-from-other-tools",
    "sampling": "learning.html#with-no-graph",
    "start": "index.html#a-first-plan",
    "statuses": "learning.html#which-arrows-to-believe",
    "trust": "learning.html#what-to-call",
}
PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="refresh" content="0; url={address}">
<title>This page has moved</title>
<p>This page has <a href="{address}">moved</a>.</p>
</html>
"""


def write_redirects(app: Sphinx, error: Exception | None) -> None:
    """Write a small page under each old name."""
    if error is None and app.builder.name == "html":
        for name, address in MOVED.items():
            page = Path(app.outdir) / f"{name}.html"
            page.write_text(PAGE.format(address=address), encoding="utf-8")


def setup(app: Sphinx) -> None:
    """Connect the hook."""
    app.connect("build-finished", write_redirects)
