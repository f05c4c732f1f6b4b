"""Sphinx's settings for `make docs`.

The source folder is the repository itself, so a relative link means the same here as on GitHub.
"""

import sys
from pathlib import Path

import apwb

sys.path.insert(0, str(Path(__file__).parent))

project = html_title = "apwb-euler"
release = apwb.__version__

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "sphinx-mathjax-offline",
    "contents",
    "docstrings",
    "gallery",
    "linked_files",
    "dead_links",
]

root_doc = "README"
include_patterns = [
    "README.md",
    "article/article.md",
    "docs/*.md",
    "docs/site/*.md",
    "notebooks/*.ipynb",
    "results/*.md",
]
exclude_patterns = [".*", "build", "logs", "quick", "results/raw", "schemes", "sweeps"]

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4
smartquotes_action = "D"  # dashes alone: a quote may be part of a name, or a prime
nb_execution_mode = "off"  # the stored outputs, which the tests hold to fresh ones
nb_render_markdown_format = "myst"

default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # NumPy's types expand to whole lines; [source] has them
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = False
html_show_copyright = False
