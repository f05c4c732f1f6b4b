"""What the manual's checks catch. `make docs` builds the manual itself."""

import re
import runpy
import subprocess
import sys

import pytest
from conftest import ROOT

import apwb

faults = runpy.run_path(str(ROOT / "docs/site/dead_links.py"))["faults"]


@pytest.mark.parametrize(
    ("html", "fault"),
    [
        ('<a href="../other%20page.html#here">, <a href="#">, <a href="https://a.invalid">', None),
        ('<a href="../other%20page.html#there">', "no such anchor"),
        ('<a href="#here">', "no such anchor"),
        ('<a href="other%20page.html">', "not in the site"),
        ('<a href="../../outside.html">', "not in the site"),
        ('<img src="figure.png">', "not in the site"),
        ('<script src="https://a.invalid/math.js"></script>', "from the network"),
        ('<link rel="stylesheet" href="//a.invalid/font.css">', "from the network"),
    ],
)
def test_dead_links_are_found(tmp_path, html, fault):
    (tmp_path / "site/docs").mkdir(parents=True)
    (tmp_path / "outside.html").touch()
    (tmp_path / "site/other page.html").write_text('<p id="here">')
    (tmp_path / "site/docs/page.html").write_text(html)
    assert [fault in each for each in faults(tmp_path / "site")] == ([True] if fault else [])


def test_api_reference_has_every_export():
    listed = re.findall(r":: apwb\.(\w+)", (ROOT / "docs/site/api.md").read_text("utf-8"))
    assert set(apwb.__all__) - set(listed) == {"__version__"}


def test_files_that_docstrings_and_comments_cite_exist():
    folders = "src", "examples", "config", "workflow", "benchmarks"
    files = [path for name in folders for path in (ROOT / name).rglob("*")]
    pattern = r"(?<![\w/])(?:docs|examples|article|notebooks|tests)/[\w/]+\.\w+"
    cited = {
        (name, path.name)
        for path in files
        if path.suffix in (".py", ".yaml", ".smk")
        for name in re.findall(pattern, path.read_text("utf-8"))
    }
    assert cited
    assert [(name, by) for name, by in cited if not (ROOT / name).is_file()] == []


def test_markdown_that_is_no_page_is_published_as_a_file(tmp_path):
    pytest.importorskip("myst_parser", reason="needs the docs extra")
    (tmp_path / "source").mkdir()
    (tmp_path / "source/text.md").write_text("Some words")
    (tmp_path / "index.md").write_text("# Home\n\n[The text](source/text.md)")
    (tmp_path / "conf.py").write_text(
        f"import sys; sys.path.insert(0, {str(ROOT / 'docs/site')!r})\n"
        "extensions, include_patterns = ['myst_parser', 'linked_files'], ['index.md']"
    )
    subprocess.run([sys.executable, "-m", "sphinx", "-qW", ".", "site"], cwd=tmp_path, check=True)
    assert 'href="files/source/text.md.html"' in (tmp_path / "site/index.html").read_text("utf-8")
    assert "Some words" in (tmp_path / "site/files/source/text.md.html").read_text("utf-8")
