"""A source is each cell's mean, so that it adds the same on every mesh."""

import numpy as np
import pytest
from conftest import water
from planes import plane

import apwb
from apwb.cases.formulas import Formula
from apwb.cases.stored import stored_keys


def added(case, t=5.0):
    """Volume per time."""
    problem = case.problem()
    return problem.source.at(np.array([t])).sum() * problem.grid.cell_volume


@pytest.mark.parametrize("cells", [2, 7, 100, 101, 5000])
@pytest.mark.parametrize(
    "source",
    [
        "where(abs(x-500) < 2, 0.025, 0)",
        "where(x > 123.4 and x < 123.401, 100, 0)",
        "0.1/sqrt(pi)/1e-3*exp(-((x - 321.7)/1e-3)^2)",
        "where(t < 10, where(abs(x-500) < 2, 0.025, 0), 0)",
        "where(abs(x-500) < 2 and t < 10, 0.005*t, 0)",
        "where(abs(x-500) < 2, 0.025*cos((t - 5)*x), 0)",
        lambda x: np.where(abs(x - 500) < 2, 0.025, 0),
        {"x": [0, 499, 500, 501, 1000], "values": [0, 0, 0.1, 0, 0]},
        {"discharge": "0.3*t", "at": 500, "width": 15},
        [0.00005, {"discharge": 0.05, "over": "abs(x - 500) < 2", "width": 1}],
    ],
    ids=lambda source: str(source)[:40] if not callable(source) else "function",
)
def test_a_narrow_source_adds_the_same_on_any_mesh(source, cells):
    case = water(source=source, domain=[0, 1000], cells=cells)
    assert added(case) == pytest.approx(0.1, rel=1e-9)
    assert added(apwb.Case(**stored_keys(case))) == pytest.approx(0.1, rel=1e-9)


@pytest.mark.parametrize("cells", [100, 101])
def test_a_run_gains_that_volume(cells):
    source = "where(abs(x-500) < 2, 0.025, 0)"
    run = apwb.solve(water(source=source, domain=[0, 1000], cells=cells, t_end=1000))
    assert run.mass - 1000 == pytest.approx(100, rel=1e-10)


@pytest.mark.parametrize("cells", [[10, 6], [33, 17]])
@pytest.mark.parametrize(
    ("source", "tolerance"),
    [
        ("where(abs(x - 41) < 0.01 and abs(y - 7) < 0.05, 500, 0)", 1e-11),
        ("((x - 41)^2 + (y - 7)^2 < 0.02^2)/(pi*0.02^2)", 1e-5),
        ("(hypot(x - 41, y - 27) < 20)/(400*pi)*t/5", 1e-5),
        ("exp(-((x - 41)^2 + (y - 7)^2)/1e-4)/(pi*1e-4)", 1e-7),
        ({"discharge": 1, "at": [40, 7]}, 1e-14),
        ({"discharge": 1, "over": "x*(y < 3)"}, 1e-14),
    ],
)
def test_a_narrow_source_in_the_plane(source, tolerance, cells):
    assert added(plane(source=source, cells=cells)) == pytest.approx(1, rel=tolerance)


@pytest.mark.parametrize(
    "formula",
    [
        "x*t - (y + 2)/(t + 1) + 1",
        "-(x + t)*(y - t)/(2*t + 1)",
        "where(x < 50 and t > 2, y*sqrt(t - 2), x*t)",
        "where((t > 2) & (y < 30), 1, 2)",
        "where(x < 50 or t > 2, 1, 2)",
        "x*y*t/(1 + t + 0*x)",
    ],
)
def test_parting_place_from_time_changes_no_value(formula):
    problem = plane(source=formula).problem()
    x, y = problem.grid.points()
    for t in (1.0, 3.0):  # each is bilinear in a cell, so its mean is its value at the centre
        expected = np.broadcast_to(Formula(formula)({"x": x, "y": y, "t": t}), (6, 10))
        np.testing.assert_allclose(problem.source.at(np.array([t]))[0], expected, atol=1e-9)


def test_a_discharge_on_a_face_is_shared_evenly():
    (source,) = plane(source={"discharge": 1, "at": [50, 30]}).problem().sources
    np.testing.assert_allclose(source.pattern[2:4, 4:6], 1 / 400)


def test_a_discharge_in_a_solid_cell_moves_to_the_nearest_open_one():
    case = plane(solid="x < 30", source={"discharge": 2, "at": [12, 33]})
    (warning,) = case.problem().warnings
    assert "x = 12, y = 33 is in a solid cell" in warning and "at x = 35, y = 35" in warning
    assert added(case) == pytest.approx(2)


def test_rain_on_solid_cells_is_left_out_and_reported():
    case = plane(solid="x < 30", source=1e-3)
    assert case.problem().warnings[0].startswith("source: 30 % of it falls in solid cells")
    assert added(case) == pytest.approx(4.2)
    assert not case.replace(source="1e-3*(x > 30)").problem().warnings


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"discharge": 1, "at": 5}, "needs the channel's `width`"),
        ({"discharge": 1, "width": 1}, r"write \{discharge: Q, at: PLACE\}"),
        ({"discharge": 1, "at": 500, "width": 1}, "at: x = 500 is outside the domain"),
        ({"discharge": "x", "at": 5, "width": 1}, "discharge: cannot use 'x'"),
        ({"discharge": 1, "over": "x > 500", "width": 1}, "over: must be positive in some"),
        ("sqrt(50 - x)", "not finite at x = 55"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(apwb.CaseError, match=f"^source: .*{message}"):
        water(source=source).problem()


def test_a_function_made_for_the_mesh_is_taken_at_its_centres():
    weights = np.arange(10.0)
    assert added(water(source=lambda x, t: weights * t)) == pytest.approx(45 * 5 * 10)


def test_a_result_without_its_function_can_be_saved_again(tmp_path):
    apwb.solve(water(source=lambda x, t: x * t, t_end=0)).save(tmp_path / "a.nc")
    apwb.load_solution(tmp_path / "a.nc").save(tmp_path / "b.nc")
    with pytest.raises(apwb.CaseError, match=r"^source: was a Python function"):
        apwb.load_solution(tmp_path / "b.nc").case.problem()
