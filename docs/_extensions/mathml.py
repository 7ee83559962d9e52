"""Typeset mathematics as MathML, which browsers show with no script and no network."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator


def as_mathml(node: nodes.Element, display: str) -> str:
    """Convert a formula, and warn of any command that the converter does not know."""
    formula = convert(node.astext(), display=display)
    if "\\" in formula:
        message = "Cannot typeset %s"
        logging.getLogger(__name__).warning(message, node.astext(), location=node)
    # Some fonts lack the converter's sign for a set difference, but have the usual one.
    formula = formula.replace("&#x029F5;", "\N{SET MINUS}")
    # A browser would put space around the bars of |S| and the sign of a factorial.
    return re.sub(
        "<mo[^>]*>(&#x000(?:7C|21);)",
        r'<mo lspace="0" rspace="0" stretchy="false">\1',
        formula,
    )


def write_inline(writer: HTML5Translator, node: nodes.math) -> None:
    """Write a formula that is part of a sentence."""
    writer.body.append(as_mathml(node, "inline"))
    raise nodes.SkipNode


def write_block(writer: HTML5Translator, node: nodes.math_block) -> None:
    """Write a formula on a line of its own."""
    writer.body.append(f'<div class="formula">{as_mathml(node, "block")}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    """Offer the renderer."""
    app.add_html_math_renderer("mathml", (write_inline, None), (write_block, None))
