"""Make each public name a link to its page, in the guide and in docstrings alike."""

import builtins
import inspect
import re
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

import nx_lazyiter as nxl

NETWORKX = "https://networkx.org/documentation/stable/reference"
ELSEWHERE = {
    "networkx.DiGraph": f"{NETWORKX}/classes/digraph.html",
    "networkx.Graph": f"{NETWORKX}/classes/graph.html",
    "networkx.NodeNotFound": f"{NETWORKX}/exceptions.html",
    "networkx.NetworkXUnfeasible": f"{NETWORKX}/exceptions.html",
    "fractions.Fraction": "https://docs.python.org/3/library/fractions.html",
}
TYPES = "|".join([*(name for name in nxl.__all__ if name[0].isupper()), *ELSEWHERE])
# A name in single backticks that has no role, or a type that stands bare in the text.
NAME = re.compile(rf"(?<![:`\w])`([\w.]+)`(?![`_])|(?<![\w`.*<])({TYPES})(?![\w`*(])")


def link_docstring(
    app: Sphinx, what: str, name: str, thing: Any, options: Any, lines: list[str]
) -> None:
    """Set arguments as code. What is left in backticks has to resolve."""
    own = set(re.findall(r"\*\*(\w+)", "\n".join(lines)))
    if inspect.isfunction(thing):
        own.update(inspect.signature(thing).parameters)
    own.update(dir(thing) if inspect.isclass(thing) else ())

    def spell(match: re.Match[str]) -> str:
        word = match[1] or match[2]
        if word in ELSEWHERE:
            return f"`{word} <{ELSEWHERE[word]}>`__"
        if word in own or hasattr(builtins, word):
            return f"``{word}``"
        return f"`{word}`"

    for i, line in enumerate(lines):
        if "rubric:: Examples" in line:
            break
        lines[i] = NAME.sub(spell, line) if i else line


def link_prose(app: Sphinx, doctree: nodes.document) -> None:
    """Link code that is a public name, or a call of one."""
    for code in list(doctree.findall(nodes.literal)):
        name = re.fullmatch(r"(?:nxl\.)?(\w+)(\(.*\))?", code.astext())
        is_free = not isinstance(
            code.parent, pending_xref | nodes.reference | nodes.title
        )
        if name and name[1] in nxl.__all__ and is_free:
            target = f"nx_lazyiter.{name[1]}"
            link = pending_xref("", refdomain="py", reftype="obj", reftarget=target)
            code.replace_self(link)
            link += code


def hide_constructor(app: Sphinx, what: str, name: str, *rest: Any) -> Any:
    """Keep a private constructor, or a private argument of one, off its page."""
    if name.endswith((".Outcome", "Posterior")):
        return "", None
    *_, signature, annotation = rest
    if signature and "_original" in signature:
        return signature.partition(", *, _original")[0] + ")", annotation
    return None


def setup(app: Sphinx) -> None:
    """Connect the hooks. That for docstrings runs after numpydoc's."""
    app.connect("autodoc-process-docstring", link_docstring, priority=900)
    app.connect("autodoc-process-signature", hide_constructor)
    app.connect("doctree-read", link_prose)
