"""Docstrings are written to be read as plain text. This makes them fit for Sphinx."""

import re

from sphinx.application import Sphinx


def _adapt(
    app: Sphinx, kind: str, name: str, member: object, options: object, lines: list[str]
) -> None:
    # A page of the docs becomes a link, and |u| is no substitution.
    linked = (re.sub(r"\b(docs/\w+)\.md", r":doc:`/\1`", line) for line in lines)
    lines[:] = [line.replace("|", r"\|") for line in linked]


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _adapt)
