"""The pipeline's settings, its plans and its records."""

import numpy as np
import pytest
from conftest import KEYS

from apwb import CaseError
from apwb_paper import ap_limits, mesh_sensitivity
from apwb_paper.pipeline.batches import Solver, solve_batch
from apwb_paper.pipeline.config import load_settings
from apwb_paper.pipeline.planning import cost, plan_runs
from apwb_paper.records import Records
from apwb_paper.runs import AS_DRAWN, Run


def test_settings_read_numbers_as_people_write_them():
    settings = load_settings({"AP_limits": {"paper": {"t_end": "1e-3", "cells": "2e2"}}})
    assert settings.ap_limits.paper.t_end == 0.001
    assert settings.ap_limits.paper.cells == 200
    assert settings.ap_limits.paper.fine_cells == 1000


def test_overrides_win_over_the_quick_settings():
    settings = load_settings({"quick": "true", "long_time": {"paper": {"t_end": 3}}})
    assert (settings.long_time.paper.t_end, settings.tables.paper.meshes) == (3, [50, 100])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"tables": {"paper": {"tend": 1}}}, r"config\.tables\.paper: .*did you mean 't_end'"),
        ({"cfl": 2}, r"config\.cfl: .*less than or equal to 1, not 2"),
        ({"schema": "staggered"}, "did you mean 'scheme'"),
        ({"tables": {"paper": {"meshes": [100, 100]}}}, "meshes: lists a value twice"),
        ({"tables": {"paper": {"t_end": "nan"}}}, "t_end: .*finite"),
        ({"tables": 3}, r"config\.tables: "),
        ({"cfl": {"a": 1}}, r"config\.cfl: "),
        ({"conventions": {"wave_speed": "fast"}}, r"conventions\.wave_speed"),
        ({"ap_limits": {"readings": [{"gama": 2}]}}, "readings: .*did you mean 'gamma'"),
        ({"ap_limits": {"readings": [{"gamma": 0}]}}, r"readings\.gamma"),
        ({"ap_limits": {"readings": [{"gamma": 2, "only": "hyper"}]}}, "mean 'hyperbolic'"),
        ({"ap_limits": {"ranges": [{"gamma": 2}]}}, "ranges.0: .*exactly one setting"),
        ({"ap_limits": {"ranges": [{"gama": [1, 2]}]}}, "ranges: .*did you mean 'gamma'"),
        ({"ap_limits": {"paper": {"density": "1 +"}}}, r"config\.ap_limits: density"),
    ],
    ids=lambda given: str(given)[:30],
)
def test_bad_settings(overrides, message):
    with pytest.raises(CaseError, match=message):
        plan_runs(ap_limits.EXPERIMENT, load_settings(overrides))


def test_a_reading_repeats_only_the_topics_that_it_changes_and_no_costly_run():
    readings = [{"gamma": 2}, {"parabolic_t_end": 0.3}, {"non_ap_step": 1}]
    settings = load_settings({"mesh_sensitivity": {"readings": readings, "ranges": []}})
    runs = [r for r in plan_runs(mesh_sensitivity.EXPERIMENT, settings) if r.reading != AS_DRAWN]
    assert {(run.reading, run.topic) for run in runs} == {
        ("parabolic_t_end = 0.3", "parabolic"),
        ("parabolic_t_end = 0.3", "parabolic non-ap"),
        ("non_ap_step = 1", "parabolic non-ap"),
        ("non_ap_step = 1", "hyperbolic non-ap"),
    }
    assert max(run.keys["cells"] for run in runs) == 1000


def test_a_range_repeats_the_topics_that_it_varies_but_not_for_another_scheme():
    own = {"mesh_sensitivity": {"ranges": [{"hyperbolic_beta": [0.1, 0.2], "gamma": 1}]}}
    runs = [
        run for run in plan_runs(mesh_sensitivity.EXPERIMENT, load_settings(own)) if run.scanned
    ]
    assert {run.topic for run in runs} == {"hyperbolic", "hyperbolic non-ap"}
    assert {(run.reading, run.keys["gamma"], run.keys["beta"]) for run in runs} == {
        (f"gamma = 1, hyperbolic_beta = {beta}", 1, beta) for beta in (0.1, 0.2)
    }
    runs = plan_runs(mesh_sensitivity.EXPERIMENT, load_settings(own | {"scheme": "staggered"}))
    assert not any(run.scanned for run in runs)


def test_the_former_name_of_a_threshold_still_sets_it():
    assert load_settings({"thresholds": {"coarse_agreement": 0.2}}).thresholds.agreement == 0.2


def test_records_keep_physical_cases_with_array_fields_and_snapshots(tmp_path):
    bed = np.linspace(0, 0.1, 20)
    keys = {"model": "shallow-water", "bed": bed, "depth": 1, "domain": [0, 10], "cells": 20}
    run = Run("staggered", keys | {"boundary": "wall", "t_end": 1, "times": [0, 0.5]}, "lake")
    solved = Records(solve_batch([run], Solver("staggered", "staggered")))
    solved.save(tmp_path / "runs.npz")
    (stored,) = Records.load([tmp_path / "runs.npz"])
    assert [snapshot.t for snapshot in stored.snapshots] == [0, 0.5, 1]
    np.testing.assert_array_equal(stored.case.bed, bed)
    np.testing.assert_array_equal(stored.q, solved[0].q)
    assert stored.q.min() < -0.01  # the water runs down the bed
    assert cost([run], "ap-wb") > 0


def test_records_refuse_an_unknown_key():
    runs = Records(solve_batch([Run("ap-wb", KEYS, "sod")], Solver("ap-wb", "ap-wb")))
    assert runs.one(gamma=1.4)["topic"] == "sod"
    with pytest.raises(KeyError, match="did you mean 'gamma'"):
        runs[0]["gama"]
    with pytest.raises(KeyError, match="did you mean 'gamma'"):
        runs.where(gama=1.4)
