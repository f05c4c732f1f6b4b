"""The lines with which `make` ends."""

import shutil
import subprocess

import pandas as pd
import pytest
from conftest import ROOT

from apwb_paper.article.build import WITHHELD
from apwb_paper.summary.baseline import keep_first_found
from apwb_paper.summary.lines import DETAILS, summarise


def copy_results(folder):
    for name in ("results", "evidence"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("raw"))
    (folder / "article").mkdir()
    (folder / "article/article.md").write_text("")


@pytest.fixture(params=["clone", "copy"])
def folder(request, tmp_path):
    copy_results(tmp_path)
    if request.param == "copy":
        keep_first_found(tmp_path)
        return tmp_path
    git = ["git", "-c", "user.name=a", "-c", "user.email=a@b", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], ["commit", "--no-verify", "-m", "results"]):
        subprocess.run([*git, *words], cwd=tmp_path, check=True, capture_output=True)
    return tmp_path


def after(folder, name, column, change):
    """The summary once the first row of a table has changed, and the pipeline has started again."""
    (path,) = folder.glob(f"*/{name}.csv")
    table = pd.read_csv(path, dtype=str, na_filter=False)
    table.loc[0, column] = str(change(table.loc[0, column]))
    table.to_csv(path, index=False)
    keep_first_found(folder)
    return "\n".join(summarise(folder))


def test_round_off_does_not_matter(folder):
    text = after(folder, "table1_isothermal", "error_rho", lambda old: float(old) + 1e-10)
    assert "96 of 96 values match" in text
    assert "No verdict differs" in text
    assert "No result differs from them by more than round-off. The changes in 1 of" in text
    assert not (folder / DETAILS).exists()
    assert len(text.splitlines()) == 5


def test_a_changed_table_value_is_named(folder):
    text = after(folder, "table1_isothermal", "error_rho", lambda old: float(old) * 1.001)
    assert "95 of 96 values match" in text
    assert "more than round-off: table1_isothermal.csv." in text
    assert "line 2: error_rho" in (folder / DETAILS).read_text()


def test_a_changed_verdict_is_named(folder):
    text = after(folder, "claims", "verdict", lambda _: "does not hold")
    assert "consistent-in-time (holds, now does not hold)" in text
    assert "No verdict differs" not in text


def test_a_missed_bound_and_a_withheld_passage_are_reported(folder):
    (folder / "article/article.md").write_text(WITHHELD)
    text = after(folder, "physical_closed_forms", "error", lambda _: 1)
    assert "more than round-off: physical_closed_forms.csv." in text
    assert "MISS their bounds: 1." in text
    assert "NOT bear out: 1." in text


def test_with_nothing_to_compare_with_it_does_not_claim_agreement(tmp_path):
    copy_results(tmp_path)
    text = "\n".join(summarise(tmp_path))
    assert "no committed results" in text
    assert "No verdict differs" not in text
