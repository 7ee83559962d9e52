"""Run the example of each drawing function, and show its pictures on its page."""

from typing import Any

from sphinx.application import Sphinx

import nx_lazyiter as nxl


def plot_examples(
    app: Sphinx, what: str, name: str, thing: Any, options: Any, lines: list[str]
) -> None:
    """Put the section Examples into matplotlib's plot directive."""
    if name.rpartition(".")[2] in nxl.drawing.__all__:
        start = lines.index(".. rubric:: Examples") + 1
        lines[start:] = ["", ".. plot::", *(f"   {line}" for line in lines[start:])]


def setup(app: Sphinx) -> None:
    """Connect the hook, to run after numpydoc's."""
    app.setup_extension("matplotlib.sphinxext.plot_directive")
    app.connect("autodoc-process-docstring", plot_examples, priority=950)
