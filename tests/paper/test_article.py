"""The article says what the results say, and nothing else."""

import re
import shutil

import pandas as pd
import pytest
from conftest import ROOT

from apwb_paper.article import formats
from apwb_paper.article.build import WITHHELD, fill_in, write_article
from apwb_paper.article.sources import PARTS, TEMPLATE
from apwb_paper.pipeline.config import load_settings

SETTINGS = load_settings().model_dump(mode="json")
COMMITTED = (ROOT / "article/article.md").read_text("utf-8")

JINJA = r"<#.*?#>|<%.*?%>|<<.*?>>"
PLACE = r"S?\d+(?:\.\d)?[A-C]?"
NAMES = (
    rf"(?:Figs?\.|Tables?|Remark)\s{PLACE}(?:(?:,|\sand|\sto)\s{PLACE})*|\[\d\]|^\d\. |\]\([^)]*\)"
)
AMOUNTS = r"\b(?:half|twice|dozens?|tens|hundreds?|thousands?|millions?|per cent)\b"


def typed_numbers(source):
    """All but the names of figures and the like, and the 0, 1 and 2 of formulas."""
    text = re.sub(NAMES, "", re.sub(JINJA, "…", source, flags=re.S), flags=re.M)
    formulas = r"\$\$.*?\$\$|\$[^$]*\$"
    in_formulas = re.findall(r"\d+(?:\.\d+)?", " ".join(re.findall(formulas, text, re.S)))
    in_prose = re.findall(rf"\d+(?:\.\d+)?|{AMOUNTS}", re.sub(formulas, "", text, flags=re.S))
    constants = re.findall(r"<<\s*(\d[\d.]*)", source)
    return [*in_prose, *(each for each in in_formulas if each not in ("0", "1", "2")), *constants]


@pytest.mark.parametrize("file", [TEMPLATE, PARTS], ids=lambda file: file.name)
def test_no_number_is_typed(file):
    assert typed_numbers(file.read_text("utf-8")) == []


@pytest.mark.parametrize(
    "text", ["Fig. 2B is 2 % off", "$N = 100$", "$q = 0.2$", "<< 0.5 | percent >>", "a million"]
)
def test_a_typed_number_is_found(text):
    assert len(typed_numbers(text)) == 1


def test_the_committed_article_is_that_of_the_committed_results_and_is_whole():
    assert fill_in(ROOT, SETTINGS) == COMMITTED, "run `make`"
    assert WITHHELD not in COMMITTED
    shown = re.findall(r"^\*\*(Fig\. \d+|Table \d)\.\*\* \S", COMMITTED, re.M)
    assert shown == ["Table 1", "Table 2", *(f"Fig. {n}" for n in range(1, 13))]


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "results", tmp_path / "results", ignore=shutil.ignore_patterns("raw"))
    return tmp_path


def change(folder, name, rows, **columns):
    path = folder / f"results/{name}.csv"
    table = pd.read_csv(path)
    assert table.eval(rows).any()
    for column, value in columns.items():
        table.loc[table.eval(rows), column] = value
    table.to_csv(path, index=False)


@pytest.mark.parametrize(
    ("name", "rows", "columns", "text"),
    [
        ("table2_isentropic", "cells == 100", {"error_q": 1.2345e-7}, "| 1.2345E-07 |"),
        ("convention_ladder", "added.str.startswith('step')", {"worst_percent": 77.0}, "is $77$"),
        ("claims", "id == 'fig4a-similar'", {"value": 0.0432}, "they are $4.3$"),
        ("hyperbolic_momentum", "cells == 400", {"share": 0.55}, "$0.55$ on 400 cells"),
    ],
)
def test_numbers_follow_the_results(folder, name, rows, columns, text):
    change(folder, name, rows, **columns)
    assert text not in COMMITTED
    assert text in fill_in(folder, SETTINGS)


@pytest.mark.parametrize(
    ("name", "rows", "columns", "passage"),
    [
        ("table1_isothermal", "cells == 1000", {"ratio_q": 1.01}, "The paper reproduces well"),
        ("convention_ladder", "values > 0", {"worst_percent": 1.0}, "Each further change lowers"),
        ("speed_exponent", "p == 1", {"worst_percent": 0.5}, "The match is sharp"),
        ("round_off", "cells > 0", {"ours_less_exact": 1e-14}, "What remains is the size"),
        (
            "claims",
            "source == 'Theorem 3.2'",
            {"verdict": "does not hold"},
            "as the theorems prove",
        ),
        ("claims", "id == 'fig12b-survives'", {"verdict": "does not hold"}, "One choice of"),
        ("hyperbolic_stability", "epsilon == 1e-3", {"max_rho": 1.0}, "only in part"),
        ("hyperbolic_stability", "epsilon == 1e-3", {"max_rho": 1.2}, "still hides this"),
        ("repair", "measure == 'overshoot'", {"repaired": 1e-6}, "mend that"),
        ("stability", "unstable == 0", {"unstable": 1}, "at none for the repair"),
        ("hyperbolic_stability", "gamma == 2", {"max_rho": 1.0}, "amplifies every wave"),
    ],
)
def test_a_passage_that_has_gone_false_is_withheld(folder, name, rows, columns, passage):
    change(folder, name, rows, **columns)
    article = fill_in(folder, SETTINGS)
    assert passage in COMMITTED
    assert passage not in article
    assert WITHHELD in article


@pytest.mark.parametrize(
    "row", pd.read_csv(ROOT / "results/claims.csv").query("verdict != 'holds'").index
)
def test_each_objection_is_withheld_once_its_claim_holds(folder, row):
    change(folder, "claims", f"index == {row}", verdict="holds", fails_for=None)
    assert fill_in(folder, SETTINGS).count(WITHHELD) > COMMITTED.count(WITHHELD)


def test_the_pdf_is_the_same_wherever_and_whenever_it_is_made(folder, tmp_path_factory):
    shutil.copytree(ROOT / "paper_figures", folder / "paper_figures")
    other = shutil.copytree(folder, tmp_path_factory.mktemp("other") / "my projects")
    assert write_article(folder, SETTINGS) == write_article(other, SETTINGS) == 0
    first, second = ((each / "article/article.pdf").read_bytes() for each in (folder, other))
    assert first == second
    assert b"CreationDate" not in first
    assert 8 <= int(re.search(rb"/Type\s*/Pages\s*/Count (\d+)", first)[1]) <= 13


@pytest.mark.parametrize(
    ("value", "rounding", "text"),
    [
        (7.21e-12, "nearest", r"7.2 \times 10^{-12}"),
        (7.21e-12, "up", r"7.3 \times 10^{-12}"),
        (2.98, "down", "2.9"),
        (0.1 + 0.2, "up", "0.3"),
        (9.99e-7, "nearest", "10^{-6}"),
        (9042, "nearest", "9000"),
        (0.0, "up", "0"),
        (float("nan"), "up", r"\text{none}"),
    ],
)
def test_a_number_has_two_digits_and_a_bound_is_rounded_outward(value, rounding, text):
    assert formats.number(value, rounding) == text
