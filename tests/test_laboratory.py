"""docs/measurements.md, as far as it can be checked without other people's files."""

import runpy

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

import apwb

CASES = ROOT / "examples/measured"
COMMANDS = list(runpy.run_path(str(ROOT / "docs/measured/refresh.py"))["commands"]())
MISFITS = pd.read_csv(ROOT / "docs/measured/misfits.csv", index_col="run")
RUN_UPS = pd.read_csv(ROOT / "docs/measured/run_ups.csv", index_col="run").level


def run_up(**changes):
    return apwb.solve(apwb.load_case(CASES / "synolakis.yaml", **changes), peaks=True).run_up.level


def test_synolakis_run_up_is_near_the_published_one_and_is_what_the_page_quotes():
    level = run_up()
    assert level == pytest.approx(0.076, rel=0.05)  # he measured 0.074 to 0.078
    assert level == pytest.approx(RUN_UPS["synolakis"], rel=0.01)


def test_without_friction_the_run_up_follows_synolakis_law():
    law = 2.831 * np.sqrt(19.85) * 0.0185**1.25
    assert run_up(friction=None) == pytest.approx(law, rel=0.05)


def test_the_sill_reaches_the_peaks_that_the_page_quotes():
    peaks = apwb.solve(apwb.load_case(CASES / "sill.yaml")).gauges.groupby("gauge").rho.max()
    quoted = MISFITS.loc["sill"].set_index("name").computed_peak
    np.testing.assert_allclose(peaks[quoted.index], quoted, rtol=0.1)


def test_every_case_has_a_command_and_every_command_a_stored_result():
    assert {each.case_file.name for each in COMMANDS} == {p.name for p in CASES.glob("*.yaml")}
    assert [each.name for each in COMMANDS] == list(MISFITS.index.unique())


def test_the_stored_monai_is_within_a_tenth():
    monai = MISFITS.loc["monai"]
    assert monai.misfit.max() < 0.1
    np.testing.assert_allclose(monai.computed_peak, monai.measured_peak, rtol=0.1)


def test_the_stored_run_ups_bear_out_the_words_of_the_page():
    assert RUN_UPS["monai"] < 0.08 < RUN_UPS["monai_fine"] < 0.1
    assert (RUN_UPS["conical_island"].to_numpy() > [0.032, 0.0217, 0.0225, 0.0213]).all()
