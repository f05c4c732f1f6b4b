"""The experiments in physical units and with self-gravity, as the pipeline runs them."""

import runpy
from dataclasses import replace

import numpy as np
import pytest
from conftest import ROOT

from apwb_paper import physical
from apwb_paper.beyond import self_gravity
from apwb_paper.physical import errors
from apwb_paper.pipeline.batches import Solver, solve_batch
from apwb_paper.pipeline.config import load_settings
from apwb_paper.records import Records

faults = runpy.run_path(str(ROOT / ".ci/check_results.py"))["faults_against_bounds"]
pytestmark = pytest.mark.xdist_group("physical")


def solved(runs):
    return Records(solve_batch(runs, Solver("staggered", "staggered")))


def planned(**ours):
    return physical.runs.plan(load_settings({"physical": {"ours": ours}}))


@pytest.fixture(scope="module")
def records():
    return solved(map(physical.runs.complete, planned()))


def test_all_24_swashes_cases_settle_within_their_bounds(records):
    table = errors.swashes(records)
    assert (table.choice.nunique(), set(table.cells)) == (24, {400})
    assert list(faults(table)) == []


def test_the_closed_forms_are_met_and_a_day_of_the_pipeline_is_cheap(records):
    table = errors.closed_forms(records).set_index("problem", drop=False)
    assert list(faults(table)) == []
    assert table.steps["pipeline"] < 5000


@pytest.mark.parametrize("factor", [1.01, np.nan])
def test_every_bound_fails_a_wrong_depth(records, factor):
    wrong = Records(
        replace(run, snapshots=[each._replace(rho=factor * each.rho) for each in run.snapshots])
        for run in records
    )
    assert len([*faults(errors.swashes(wrong)), *faults(errors.closed_forms(wrong))]) == 27


def test_a_run_that_ends_too_soon_is_not_steady():
    (run,) = (run for run in planned(crossings=0.5) if run.labels.get("choice") == "2 1 1")
    found = faults(errors.swashes(solved([physical.runs.complete(run)])))
    assert any("2 1 1 is not steady" in fault for fault in found)


@pytest.fixture(scope="module")
def gravity():
    settings = load_settings({"beyond": {"ours": {"meshes": [200, 400]}}})
    return solved(self_gravity.plan(settings.beyond.ours, settings.cfl))


def test_jeans_rates_are_within_a_percent_from_no_friction_to_overdamped(gravity):
    table = self_gravity.jeans_table(gravity)
    assert {0, 1e6} <= set(table.friction)
    residual = table.exact_growth * (table.exact_growth + table.friction) + table.wavenumber**2
    np.testing.assert_allclose(residual, 1)
    assert (table.error < 0.01).all()


def test_the_slab_comes_to_rest_in_spitzers_sheet_at_second_order(gravity):
    table = self_gravity.sheet_table(gravity)
    assert table.error_rho[1] < min(table.error_rho[0] / 3.5, 1e-3)
    assert (table.max_abs_q < 1e-8).all()
    assert (table.largest_energy_rise < 1e-11 * table.energy_fall).all()
