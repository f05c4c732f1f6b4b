"""Fill in the template, and typeset it. Pandoc and Typst come from PyPI, with Typst's own fonts."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pypandoc
import typst
import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from apwb.io.atomic import atomically
from apwb_paper.article import formats
from apwb_paper.article.results import Results
from apwb_paper.article.sources import CITATION, LAYOUT, TEMPLATE
from apwb_paper.tables.typeset import potential_as_markdown

WITHHELD = "*[A passage is withheld here, as these results do not bear it out.]*"


def provided(*conditions: object, caller: Callable[[], str]) -> str:
    """A passage of the template, if what it says of the results is true, and else a notice."""
    return caller() if all(conditions) else f"{WITHHELD}\n"


def fill_in(folder: Path, settings: Mapping[str, Any], *, for_pdf: bool = False) -> str:
    """The article as GitHub's Markdown. That for the PDF has blocks of Typst around its figures."""
    # Braces are LaTeX's.
    templates = Environment(
        "<%",
        "%>",
        "<<",
        ">>",
        "<#",
        "#>",
        loader=FileSystemLoader(TEMPLATE.parent),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    shown = formats.number, formats.setting, formats.percent, formats.words, formats.reading
    templates.filters |= {
        each.__name__: each for each in (*shown, formats.listed, formats.scan, formats.tried)
    }
    templates.filters["potential"] = potential_as_markdown
    results = Results(folder)
    templates.filters["claim"] = results.claim
    templates.globals |= {"results": results, "table": results.table, "claim": results.claim}
    templates.globals |= {"provided": provided, "for_pdf": for_pdf, "settings": settings}
    citation = yaml.safe_load(CITATION.read_text("utf-8"))
    return templates.get_template(TEMPLATE.name).render(citation=citation)


def typeset(markdown: str, folder: Path) -> bytes:
    """A PDF that depends on neither the date nor the machine's fonts."""
    options = ["--shift-heading-level-by=-1", "--wrap=none", "--fail-if-warnings"]
    options += [f"--template={LAYOUT}"]
    source = pypandoc.convert_text(markdown, "typst", "gfm+raw_attribute+smart", options)
    pdf, warnings = typst.compile_with_warnings(
        source.encode(), root=str(folder.resolve()), format="pdf", ignore_system_fonts=True
    )
    if warnings or not isinstance(pdf, bytes):
        raise RuntimeError(f"Typst warns: {'; '.join(each.message for each in warnings)}")
    return pdf


def write_article(folder: Path, settings: Mapping[str, Any]) -> int:
    """Write article/article.md and .pdf in the results' folder. Returns the passages withheld."""
    markdown = fill_in(folder, settings)
    pdf = typeset(fill_in(folder, settings, for_pdf=True), folder)
    (folder / "article").mkdir(exist_ok=True)
    for suffix, content in (("md", markdown.encode()), ("pdf", pdf)):
        with atomically(folder / f"article/article.{suffix}") as scratch:
            scratch.write_bytes(content)
    return markdown.count(WITHHELD)
