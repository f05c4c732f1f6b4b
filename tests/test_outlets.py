"""The slope that an `outflow` end goes by: found from the bed, or given."""

import numpy as np
import pytest
from conftest import case, gas
from test_open_ends import SIDES, G, N, along, normal_depth

import apwb

APRON = "0.001*maximum(960 - x, 0)"
RIVER = {"model": "shallow-water", "depth": 0, "friction": {"manning": N}, "t_end": 15000}


def river(bed, end="outflow", **keys):
    mesh = {"domain": (0, 1000), "cells": 50, "boundary": [{"flux": 1}, end]}
    return apwb.Case(bed=bed, **RIVER | mesh | keys)


def outlet_slope(case):
    """On the right side, as the scheme is told it."""
    return case.problem().rises[0][..., -1] / (G * case.grid.dx)


def surveyed(seed, points, level_from=960, noise=0.05):
    x = np.linspace(0, 1000, points)
    errors = np.random.default_rng(seed).uniform(-noise, noise, points)
    return {"x": x, "values": 0.001 * np.maximum(level_from - x, 0) + errors}


@pytest.mark.parametrize("tilt", [1e-9, 1e-5])
def test_an_apron_that_is_all_but_level_ends_in_a_brink(tilt):
    steady = apwb.solve(river(f"{APRON} - {tilt}*x"))
    assert steady.rho[-1] == pytest.approx(0.573, abs=0.002)


def test_a_whole_bed_that_is_all_but_level_ends_in_a_brink():
    assert outlet_slope(river("-1e-9*x")) == 0


@pytest.mark.parametrize("level_from", [960, 1000])
def test_a_noisy_bed_does_not_pond(level_from):
    for seed in range(8):
        steady = apwb.solve(river(surveyed(seed, 101, level_from)))
        assert steady.rho[-1] == pytest.approx(0.57, abs=0.04)
        assert steady.rho.max() < normal_depth(1, 0.001) + 0.1


@pytest.mark.parametrize("cells", [50, 200, 2000])
@pytest.mark.parametrize("points", [101, 2001])
def test_noise_is_not_taken_for_a_slope_on_any_mesh(cells, points):
    slopes = [outlet_slope(river(surveyed(seed, points), cells=cells)) for seed in range(30)]
    assert not np.any(slopes)


def test_a_rough_reach_that_falls_throughout_has_its_mean_slope():
    slopes = [outlet_slope(river(surveyed(seed, 51, 1000, noise=0.008))) for seed in range(30)]
    np.testing.assert_allclose(slopes, 0.001, rtol=0.12)


def test_each_line_of_a_plane_is_judged_alone_as_far_back_as_a_solid():
    beds = "-0.002*x", f"{APRON} - 1e-9*x", "-0.003*maximum(x, 900)", "-0.002*x", "-1e-6*x^2"
    plane = river(
        " + ".join(f"({n} < y < {n + 1})*({bed})" for n, bed in enumerate(beds)),
        domain=[[0, 1000], [0, 5]],
        cells=[50, 5],
        solid="(2 < y < 3)*(900 < x < 920) + (3 < y < 4)*(x > 980)",
        boundary=[{"flux": 1}, "outflow", "wall", "wall"],
    )
    np.testing.assert_allclose(outlet_slope(plane), [0.002, 0, 0.003, 0, 0.002], rtol=1e-9)
    given = plane.replace(boundary=[{"flux": 1}, {"slope": 0.01}, "wall", "wall"])
    np.testing.assert_allclose(outlet_slope(given), [0.01, 0.01, 0.01, 0, 0.01], rtol=1e-9)


@pytest.mark.parametrize("bed", [0, "0.001*x", "-0.002*x", surveyed(0, 101, noise=0.01)])
@pytest.mark.parametrize("slope", [0.0002, 0.001])
def test_a_given_slope_keeps_its_normal_depth_whatever_the_bed(bed, slope):
    steady = apwb.solve(river(bed, {"slope": slope}, cells=100, t_end=30000))
    # The last centre is 5 m from the outlet, and the bed is up to 1 cm higher or lower there.
    assert steady.rho[-1] == pytest.approx(normal_depth(1, slope), abs=0.012)


@pytest.mark.parametrize("side", SIDES)
def test_a_given_slope_keeps_its_normal_depth_at_each_side(side):
    keys = along(side, {"slope": 0.0005}, {"discharge": 12}, 200, 50)
    steady = apwb.solve(apwb.Case(**RIVER | keys | {"t_end": 4000}))
    assert steady.rho.min() == pytest.approx(normal_depth(1, 0.0005), rel=2e-3)


def test_a_given_slope_of_0_is_a_brink():
    assert apwb.solve(river("-0.001*x", {"slope": 0})).rho[-1] == pytest.approx(0.57, abs=0.01)


def test_a_given_slope_survives_a_result_file(tmp_path):
    whole = apwb.solve(river(APRON, {"Slope": "5e-4"}, times=[5000]))
    apwb.solve(whole.case.replace(t_end=5000), output=tmp_path / "part.nc")
    part = apwb.load_solution(tmp_path / "part.nc")
    assert part.case.boundary[1] == {"slope": 0.0005}
    assert part.case.boundary_names == ("driven", "outflow")
    rest = apwb.solve(part.case.replace(t_end=15000), start=part)
    np.testing.assert_allclose(rest.rho, whole.rho, rtol=1e-9)


def test_a_given_slope_brings_no_water():
    with pytest.raises(apwb.CaseError, match="no end or source brings any"):
        river(0, boundary=["wall", {"slope": 0.001}]).problem()


def test_a_gas_takes_a_slope_too_but_the_papers_model_does_not():
    assert gas(boundary={"slope": 0.1}).boundary_names == ("outflow", "outflow")
    with pytest.raises(apwb.CaseError, match="needs `model: shallow-water`"):
        case(boundary={"slope": 0.1})


@pytest.mark.parametrize(
    ("end", "complaint"),
    [
        ({"slope": -0.001}, "slope: is the fall per length towards the outlet.* not -0.001"),
        ({"slope": 2}, "slope: .* from 0 .* to 1"),
        ({"slope": np.nan}, "slope: must be a finite number"),
        ({"slope": "inf"}, "slope: must be a finite number"),
        ({"slope": "0.001*t"}, "slope: must be a number"),
        ({"slope": [0.001]}, "slope: must be a number"),
        ({"slope": True}, "slope: must be a number"),
        ({"slope": 0.001, "depth": 1}, "`slope` .* stands alone; remove it, or depth"),
    ],
)
def test_a_bad_slope_is_refused_with_its_cause(end, complaint):
    with pytest.raises(apwb.CaseError, match=f"^boundary: right end: {complaint}"):
        river(0, end)
