"""Docstrings are written to be read as plain text. This makes them fit for Sphinx."""

import re

from sphinx.application import Sphinx


def _adapt(
    app: Sphinx, kind: str, name: str, member: object, options: object, lines: list[str]
) -> None:
    # A page of the docs becomes a link, and |u| is no substitution.
    linked = (re.sub(r"\b(docs/\w+)\.md", r":doc:`/\1`", line) for line in lines)
    lines[:] = [line.replace("|", r"\|") for line in linked]


def _skip(app: Sphinx, kind: str, name: str, member: object, *_: object) -> bool | None:
    """Leave out the fields of a named tuple, which Python documents by their number."""
    return (member.__doc__ or "").startswith("Alias for field") or None


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _adapt)
    app.connect("autodoc-skip-member", _skip)
