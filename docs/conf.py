"""Sphinx settings. The lessons are run as notebooks while the manual is built."""

from jupyter_client import KernelManager
from sphinx.application import Sphinx

from nx_lazyiter import __version__

project = "nx-lazyiter"
author = "The nx-lazyiter developers"
copyright = f"2026, {author}"
release = __version__

extensions = ["sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc", "myst_nb"]
exclude_patterns = ["_build", "conf.py", "make_pictures.py", "**/*.ipynb"]
html_theme_options = {"page_width": "1100px"}

autodoc_typehints = "none"  # the docstrings give the types in words
numpydoc_show_class_members = False
numpydoc_class_members_toctree = False
myst_heading_anchors = 3
nb_custom_formats = {".py": ["jupytext.reads", {"fmt": "py:percent"}]}
nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_timeout = 300
if hasattr(KernelManager, "transport_encryption"):  # else new kernels complain
    KernelManager.transport_encryption.default_value = "auto"


def setup(app: Sphinx) -> None:
    """Keep the guide to the source, and a private constructor, off the API page."""
    app.connect(
        "autodoc-process-docstring",
        lambda app, what, name, *rest: name == "nx_lazyiter" and rest[-1].clear(),
    )
    app.connect(
        "autodoc-process-signature",
        lambda app, what, name, *rest: (
            ("", None) if name.endswith(".Outcome") else None
        ),
    )
