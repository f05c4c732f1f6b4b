"""Tables 1 and 2, and the evidence for the conventions that they are computed with."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

from apwb.cases.sampling import discretise
from apwb.schemes import scheme_class
from apwb_paper import inference
from apwb_paper.experiments import EXPERIMENTS
from apwb_paper.inference import round_off
from apwb_paper.pipeline.batches import Solver, solve_batch
from apwb_paper.pipeline.config import load_settings
from apwb_paper.pipeline.planning import plan_runs
from apwb_paper.records import Records
from apwb_paper.tables.errors import beside_paper
from apwb_paper.tables.runs import rows
from apwb_paper.tables.typeset import to_latex, to_markdown

AGREEMENT, ROUND_OFF = 2e-4, 1.5e-11


def coarse_mismatch(overrides):
    runs = rows(load_settings(overrides))
    coarse = (run for run in runs if run.keys["cells"] == 100)
    table = beside_paper(Records(solve_batch(coarse, Solver("ap-wb", "ap-wb"))))
    return np.abs(table[["ratio_rho", "ratio_q"]].to_numpy() - 1)


def test_all_48_values_with_100_cells_match_the_papers():
    mismatch = coarse_mismatch({})
    assert mismatch.size == 48
    assert mismatch.max() <= AGREEMENT


@pytest.mark.parametrize(
    "without",
    [
        {"conventions": {"wave_speed": "sound"}},
        {"conventions": {"wave_speed": "rho"}},
        {"conventions": {"step_rule": "safe"}},
        {"tables": {"ours": {"pi": math.pi}}},
    ],
    ids=str,
)
def test_each_convention_is_needed(without):
    assert coarse_mismatch(without).max() > AGREEMENT


def test_the_committed_tables_match_the_papers():
    both = pd.concat(map(pd.read_csv, sorted(ROOT.glob("results/table*.csv"))))
    assert list(both)[:5] == ["epsilon", "potential", "cells", "error_rho", "error_q"]
    assert len(both) == 48
    for error in ("error_rho", "error_q"):
        paper = both[f"paper_{error}"]
        allowed = AGREEMENT * paper + ROUND_OFF * (both.cells == 1000)
        assert ((both[error] - paper).abs() <= allowed).all()


def test_summing_apart_changes_nothing_where_round_off_is_small():
    runs = rows(load_settings({"quick": True}))
    # A step that divides t_end, because a shorter last one shows on so coarse a mesh.
    runs = [replace(run, keys=run.keys | {"dt": 2e-5}) for run in runs]
    solved = Records(solve_batch(runs, Solver("ap-wb", "ap-wb")))
    table = round_off.table(solved)
    assert len(table) == 24
    np.testing.assert_allclose(table.error_exact, table.error_ours, rtol=1e-5, atol=2e-12)
    assert round_off.table(solved.where(epsilon=1)).empty


def test_round_off_is_as_large_as_our_distance_from_the_paper():
    table = pd.read_csv(ROOT / "results/round_off.csv")
    printed = 0.5e-4 * 10 ** np.floor(np.log10(table.error_paper))
    assert (table.ours_less_paper.abs() <= table.ours_less_exact.abs() + printed).all()


def test_only_the_tables_round_pi():
    settings = load_settings()
    rounding = {
        each.name
        for each in EXPERIMENTS
        if any("3.141593" in str(run.keys) for run in plan_runs(each, settings))
    }
    assert rounding == {"tables", "inference"}


def test_each_rung_of_the_ladder_has_one_set_of_conventions_for_all_cases():
    runs = plan_runs(inference.EXPERIMENT, load_settings())
    rungs = pd.DataFrame(run.keys | run.labels for run in runs if run.topic == "ladder")
    by_rung = rungs.groupby("added")
    assert by_rung.size().tolist() == [24] * 6
    assert (by_rung[["wave_speed", "step_rule", "cfl", "t_end"]].nunique() == 1).all(axis=None)


@pytest.mark.parametrize("regime", ["parabolic", "hyperbolic"])
def test_non_ap_takes_the_step_of_ap_wb(regime):
    (experiment,) = (each for each in EXPERIMENTS if each.name == "mesh_sensitivity")
    run = next(r for r in plan_runs(experiment, load_settings()) if r.topic == f"{regime} non-ap")
    case = next(solve_batch([run], Solver("non-ap", "non-ap"))).case
    printed = 0.45 * min(case.grid.dx**2 / case.model.k, case.grid.dx)
    for scheme in ("ap-wb", "non-ap"):
        step = scheme_class(scheme)(discretise(case)).time_step()
        assert step == pytest.approx(printed / (2 * 2))


def test_typeset_tables_keep_a_users_formula_as_text():
    table = pd.read_csv(ROOT / "results/table1_isothermal.csv").assign(potential="x^2 % 1 * (x|x)")
    assert r"x\symbol{94}2 \symbol{37} 1" in to_latex(table, "")
    assert r"\* (x\|x)" in to_markdown(table, "")


def test_typeset_tables_mark_a_run_that_was_left_out():
    table = pd.read_csv(ROOT / "results/table1_isothermal.csv").head(2)
    table.loc[1, ["error_rho", "error_q", "ratio_rho", "ratio_q"]] = np.nan
    table.loc[1, "outcome"] = "left out"
    assert "| 100 | 2.6815E-06 | 2.6815E-06 |" in to_markdown(table, "")
    assert "| 1000 | left out | 2.7018E-08 |  |" in to_markdown(table, "")
    assert "NAN" not in to_latex(table, "").upper()
