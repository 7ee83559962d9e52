"""Make each picture a link to its own file, where a small screen can enlarge it."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator


class LinkedPictures(HTML5Translator):
    """Writes a link around every picture that is not in one already."""

    def visit_image(self, node: nodes.image) -> None:
        """Open the link. The base class works out the address of the picture."""
        start = len(self.body)
        super().visit_image(node)
        if not isinstance(node.parent, nodes.reference):
            address = self.attval(node["uri"])
            self.body.insert(start, f'<a class="enlarge" href="{address}">')
            self.body.append("</a>")


def setup(app: Sphinx) -> None:
    """Use the translator. The theme adds its own changes to it."""
    app.set_translator("html", LinkedPictures)
