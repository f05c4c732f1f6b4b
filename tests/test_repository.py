"""Files that have to stay in step with each other."""

import re
import shutil
import tomllib

import pytest
import yaml
from conftest import ROOT, python
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import apwb

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
EVERYWHERE = [needed for needed in PROJECT["dependencies"] if ";" not in needed]
NEEDED = [*EVERYWHERE, *EXTRAS["pipeline"], *EXTRAS["notebooks"], *EXTRAS["dev"]]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_conda_environment_matches_pyproject():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    listed = {*conda, *pip["pip"]} - {"pip", "-e ."}
    assert listed == {*NEEDED, f"python{PROJECT['requires-python']}"}


@pytest.mark.parametrize(
    ("file", "requirements"),
    [
        ("requirements.lock", NEEDED),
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


@pytest.mark.parametrize(
    ("file", "old", "new", "fault"),
    [
        ("claims.csv", "", "", None),
        ("claims.csv", "does not hold", "holds", "only computed"),
        ("table2_isentropic.csv", "E-07", "E-06", "differs from the committed table"),
    ],
)
def test_ci_check_of_the_results(tmp_path, file, old, new, fault):
    for folder in ("results", "paper_figures"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("raw"))
    path = tmp_path / "results" / file
    path.write_text(path.read_text().replace(old, new, 1))
    done = python(ROOT / ".ci/check_results.py", tmp_path)
    assert done.returncode == (1 if fault else 0), done.stderr
    assert (fault or "") in done.stderr
