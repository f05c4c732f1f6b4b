"""Files that have to stay in step with each other."""

import re
import runpy
import tomllib

import pandas as pd
import pytest
import yaml
from conftest import ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import apwb

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
EVERYWHERE = [needed for needed in PROJECT["dependencies"] if ";" not in needed]
NEEDED = [*EVERYWHERE, *EXTRAS["pipeline"], *EXTRAS["notebooks"], *EXTRAS["dev"]]
PAGES = [ROOT / "README.md", ROOT / "article/article.md", *sorted(ROOT.glob("docs/*.md"))]


def test_conda_environment_matches_pyproject():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    on_pypi = {"pypandoc": "pypandoc-binary", "python-build": "build", "typst-py": "typst"}
    bounds = (each.split(">=") for each in {*conda, *pip["pip"]} - {"pip"})
    listed = {f"{on_pypi.get(name, name)}>={version}" for name, version in bounds}
    assert listed == {*NEEDED, f"python{PROJECT['requires-python']}"}


@pytest.mark.parametrize(
    ("file", "requirements"),
    [
        ("requirements.lock", NEEDED),
        ("docs/requirements.lock", [*EVERYWHERE, *EXTRAS["docs"]]),
        ("benchmarks/requirements.lock", [*EVERYWHERE, *EXTRAS["pipeline"], *EXTRAS["bench"]]),
    ],
)
def test_lock_pins_every_requirement(file, requirements):
    lock = (ROOT / file).read_text("utf-8")
    pinned = re.findall(r"^([\w.-]+)==(\S+)", lock, re.M)
    for needed in map(Requirement, requirements):
        versions = [version for name, version in pinned if name == canonicalize_name(needed.name)]
        assert versions, needed
        assert all(version in needed.specifier for version in versions), needed
    assert "://" not in lock


def test_citation_has_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == apwb.__version__


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.fixture(scope="module")
def check():
    return runpy.run_path(str(ROOT / ".ci/check_results.py"))


@pytest.mark.parametrize(
    ("cells", "factor", "excess", "faults"),
    [
        (100, 1.00019, 0, 0),
        (100, 1.00021, 0, 24),
        (100, 1.00019, 1.4e-11, None),
        (1000, 1.0002, 1.4e-11, 0),
        (1000, 1.0002, 1.6e-11, 24),
        (1000, float("nan"), 0, 24),
    ],
)
def test_ci_holds_every_value_to_the_paper(check, tmp_path, cells, factor, excess, faults):
    tables = pd.read_csv(ROOT / "config/paper_tables.csv")
    tables.loc[tables.cells == cells, "error_q"] = tables.error_q * factor + excess
    (tmp_path / "results").mkdir()
    for number, name in check["TABLES"].items():
        tables[tables.table == number].to_csv(tmp_path / f"results/{name}.csv")
    found = list(check["faults_against_paper"](tmp_path))
    assert found if faults is None else len(found) == faults


COMMITTED = """cells,error_q,ratio_q,value,verdict,note
100,2.0000E-09,1.00000,0.40,holds,from 3.141 to 7
"""


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("2.0000E-09,1.00000", "2.0100E-09,1.00500", None),
        ("3.141", "3.142", None),
        ("2.0000E-09", "2.1000E-09", "line 2: error_q is '2.1000E-09'"),
        ("2.0000E-09", "", "error_q"),
        ("2.0000E-09", "nan", "error_q"),
        ("1.00000", "1.05000", "ratio_q"),
        ("0.40", "0.44", None),
        ("0.40", "0.50", "value"),
        ("holds", "does not hold", "verdict"),
        ("to 7", "to 8", "note"),
        ("100,", "200,", "cells"),
        ("note", "remark", "other columns"),
        ("7\n", "7\n1,2,3,4,5,6\n", "other columns or rows"),
    ],
)
def test_ci_compares_a_table_with_the_committed_one(check, tmp_path, old, new, fault):
    (tmp_path / "committed.csv").write_text(COMMITTED)
    (tmp_path / "fresh.csv").write_text(COMMITTED.replace(old, new))
    found = list(check["faults_in_table"](tmp_path / "fresh.csv", tmp_path / "committed.csv"))
    assert [fault in each for each in found] == ([True] if fault else [])
