"""The files that the article is made from, besides the results and the settings."""

from apwb_paper.settings import ROOT

TEMPLATE = ROOT / "article/source/text.md"
PARTS = ROOT / "article/source/parts.md"
REFERENCES = ROOT / "article/source/references.md"
LAYOUT = ROOT / "article/source/layout.typ"
CITATION = ROOT / "CITATION.cff"
SOURCES = (TEMPLATE, PARTS, REFERENCES, LAYOUT, CITATION)
