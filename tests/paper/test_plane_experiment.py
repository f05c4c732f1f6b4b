"""The experiment in two dimensions, as the pipeline runs it."""

from dataclasses import replace

import numpy as np
import pytest

from apwb_paper import plane
from apwb_paper.pipeline.batches import Solver, solve_batch
from apwb_paper.pipeline.config import load_settings
from apwb_paper.plane import errors
from apwb_paper.records import Records
from apwb_paper.summary.differences import faults_against_bounds

pytestmark = pytest.mark.xdist_group("plane")


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    runs = plane.runs.plan(load_settings({"quick": True}))
    path = tmp_path_factory.mktemp("plane") / "runs.npz"
    Records(solve_batch(map(plane.runs.complete, runs), Solver("staggered", "staggered"))).save(
        path
    )
    return Records.load([path])


def faults(records):
    tables = errors.orders(records), errors.water(records)
    return [fault for table in tables for fault in faults_against_bounds(table)]


def test_the_quick_settings_meet_the_bounds(records):
    assert faults(records) == []


def test_a_staircase_holds_back_less_on_a_finer_mesh(records):
    coarse, fine = errors.staircase(records).shortfall
    assert abs(fine) < 0.75 * abs(coarse) < 0.25


@pytest.mark.parametrize("factor", [1.07, np.nan])
def test_every_bound_fails_a_wrong_answer(records, factor):
    wrong = Records(
        replace(run, snapshots=[run.snapshots[-1]._replace(rho=factor * run.rho, q=factor * run.q)])
        for run in records
    )
    assert len(faults(wrong)) == 2 * 2 + 2 + 2  # two orders at each ε, the bowls, the vortices
