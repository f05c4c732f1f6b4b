"""Links to the repository's other files and folders, which GitHub shows, lead somewhere here too.

Each is published under files/: text as a page, a CSV file as a table, a folder as a list.
"""

import csv
import os
import shutil
from collections.abc import Iterator
from html import escape
from pathlib import Path
from urllib.parse import quote

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

AS_THEY_ARE = {".gif", ".nc", ".pdf", ".png", ".svg"}
LANGUAGES = {".py": "python", ".smk": "python", ".yaml": "yaml", ".yml": "yaml", ".cff": "yaml"}
UNLISTED = {"__pycache__", "raw"}

_linked: set[Path] = set()


def _name(path: Path, root: Path) -> str:
    """Where a file is published. GitHub Pages leaves out names that start with a dot."""
    return f"files/{path.relative_to(root).as_posix()}".replace("/.", "/dot-")


def _url(path: Path, root: Path, page: str) -> str:
    name = _name(path, root) + ("" if path.suffix in AS_THEY_ARE else ".html")
    return quote(Path(os.path.relpath(name, Path(page).parent)).as_posix())


def _target(link: nodes.Element, app: Sphinx, page: str) -> Path | None:
    """The file or folder of the repository that a Markdown link names, unless that is a page."""
    name = link["reftarget"].partition("#")[0]
    if link.get("reftype") != "myst" or not name:
        return None
    if link.get("refdomain") == "doc":
        if name in app.env.found_docs:
            return None
        guesses = [app.srcdir / f"{name}{suffix}" for suffix in app.config.source_suffix]
    else:
        guesses = [(app.srcdir / page).parent / name]
    paths = (Path(os.path.normpath(guess)) for guess in guesses)
    return next((path for path in paths if path.exists() and path.is_relative_to(app.srcdir)), None)


def _redirect(app: Sphinx, doctree: nodes.document) -> None:
    kinds, page = (addnodes.download_reference, addnodes.pending_xref), app.env.docname
    for link in list(doctree.findall(lambda node: isinstance(node, kinds))):
        if path := _target(link, app, page):
            _linked.add(path)
            url = _url(path, app.srcdir, page)
            link.replace_self(nodes.reference("", "", *link[0].children, refuri=url, internal=True))


def _listed(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("[!.]*") if path.name not in UNLISTED)


def _table(text: str) -> str:
    head, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    lines = ["".join(f"<th>{escape(cell)}</th>" for cell in head)]
    lines += ["".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows]
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f'<div class="table-wrapper"><table class="docutils data">{body}</table></div>'


def _body(path: Path, app: Sphinx) -> str:
    if path.is_dir():
        page = _name(path, app.srcdir)
        urls = {each.name: _url(each, app.srcdir, page) for each in _listed(path)}
        items = (f'<li><a href="{url}">{escape(name)}</a></li>' for name, url in urls.items())
        return f"<ul>{''.join(items)}</ul>"
    text, language = path.read_text("utf-8"), LANGUAGES.get(path.suffix, "none")
    if path.suffix == ".csv":
        shown = _table(text)
    else:
        shown = app.builder.highlighter.highlight_block(text, language, force=True)
    plain = quote(Path(_name(path, app.srcdir)).name)
    return f'<p><a href="{plain}" download>Download</a></p>{shown}'


def _pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    waiting = sorted(_linked)
    while waiting:
        path = waiting.pop()
        name = _name(path, app.srcdir)
        if path.is_dir():
            waiting += _listed(path)
        else:
            (app.outdir / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, app.outdir / name)
        if path.suffix not in AS_THEY_ARE:
            title = escape(path.relative_to(app.srcdir).as_posix())
            yield name, {"title": title, "body": f"<h1>{title}</h1>{_body(path, app)}"}, "page.html"


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _redirect, priority=400)  # before Sphinx collects downloads
    app.connect("html-collect-pages", _pages)
