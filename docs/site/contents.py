"""The side bar, and the README as the home page. A page that is not named here is listed too."""

import shutil
from fnmatch import filter as matching
from pathlib import Path

from sphinx.application import Sphinx

#: A page goes with the first pattern that it matches.
SECTIONS = {
    "The paper": [
        "article/article",
        "docs/method",
        "docs/repair",
        "docs/pipeline",
        "results/table*",
    ],
    "Your own problem": [
        "docs/cases",
        "docs/physical",
        "docs/plane",
        "docs/flood",
        "docs/files",
        "docs/results",
        "docs/pictures",
        "docs/library",
        "docs/site/gallery",
    ],
    "Notebooks": ["notebooks/*"],
    "Schemes": [
        "docs/staggered",
        "docs/evidence",
        "docs/measurements",
        "docs/performance",
        "docs/own_scheme",
        "docs/stability",
    ],
    "Reference": ["docs/site/api", "docs/*", "results/*"],
}


def _table_of_contents(pages: set[str]) -> str:
    left, text = sorted(pages), ""
    for caption, patterns in SECTIONS.items():
        listed = list(dict.fromkeys(page for each in patterns for page in matching(left, each)))
        left = [page for page in left if page not in listed]
        text += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *listed, "```\n"])
    return text


def _complete(app: Sphinx, page: str, source: list[str]) -> None:
    if page == app.config.root_doc:
        source[0] += _table_of_contents(app.env.found_docs)
    elif page.startswith("results/") and not source[0].startswith("# "):  # table1_isothermal
        title = Path(page).name.replace("table", "table ").replace("_", ": ", 1).replace("_", " ")
        source[0] = f"# {title.capitalize()}\n\n{source[0]}"


def _write_index(app: Sphinx, error: Exception | None) -> None:
    if not error:
        shutil.copy(app.outdir / f"{app.config.root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    app.connect("source-read", _complete)
    app.connect("build-finished", _write_index)
