"""Sphinx settings. The lessons are run as notebooks while the manual is built."""

import re
import sys
from pathlib import Path

from jupyter_client import KernelManager
from sphinx.application import Sphinx

from nx_lazyiter import __version__

sys.path += [str(Path(__file__).parent / folder) for folder in (".", "_extensions")]

project = "nx-lazyiter"
author = "The nx-lazyiter developers"
copyright = f"2026, {author}"
release = __version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.viewcode",
    "numpydoc",
    "myst_nb",
    "sphinx_copybutton",
    "sphinx_gallery.gen_gallery",
    "course",
    "links",
    "mathml",
    "phones",
    "pictures",
    "redirects",
]
exclude_patterns = ["_build", "_extensions", "_made", "_templates", "*.py"]
# The gallery's pages are the .rst files that are made from the recipes.
exclude_patterns += ["recipes", "gallery/*.py", "gallery/*.ipynb"]
templates_path = ["_templates"]
nitpicky = True  # a reference that leads nowhere fails the build
default_role = "py:obj"

html_theme = "pydata_sphinx_theme"
html_title = f"nx-lazyiter {release}"
html_math_renderer = "mathml"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_sourcelink = False  # of a page; each name links to its own source
html_sidebars = {"**": ["every-page"]}
html_theme_options = {
    "navbar_center": [],  # the sidebar lists every page
    "show_toc_level": 2,
    # Pages in subfolders get no right sidebar: lessons need the width for their code.
    "secondary_sidebar_items": {"*": ["page-toc"]},
}

# Some file systems take "Posterior" and "posterior" for one name.
autosummary_filename_map = {"nx_lazyiter.Posterior": "nx_lazyiter.Posterior-class"}
autodoc_typehints = "none"  # the docstrings give the types in words
add_module_names = False
numpydoc_show_class_members = False
numpydoc_class_members_toctree = False
myst_heading_anchors = 3
myst_enable_extensions = ["deflist", "dollarmath"]
nb_custom_formats = {".py": ["jupytext.reads", {"fmt": "py:percent"}]}
nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_timeout = 300
nb_code_prompt_show = "Show the code of this picture"
copybutton_prompt_text = r">>> |\.\.\. "  # of a doctest, only the code is copied
copybutton_prompt_is_regexp = True
plot_include_source = True
plot_formats = [("png", 100)]
plot_html_show_formats = plot_html_show_source_link = False
sphinx_gallery_conf = {
    "examples_dirs": "recipes",
    "gallery_dirs": "gallery",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
    "show_signature": False,
}
if hasattr(KernelManager, "transport_encryption"):  # else new kernels complain
    KernelManager.transport_encryption.default_value = "auto"


def trim_examples(app: Sphinx, page: str, source: list[str]) -> None:
    """Drop the blank line that doctest needs at the end of each example."""
    source[0] = re.sub(r"(?<=\n)\n(?=`{3}\n)", "", source[0])


def setup(app: Sphinx) -> None:
    """Connect the hook."""
    app.connect("source-read", trim_examples)
