"""Series and profiles as agencies give them: their dates, units, gaps and ends."""

from datetime import datetime

import numpy as np
import pytest
from conftest import gas, water

import apwb
from apwb.physics.ends import LEFT
from apwb.physics.ghosts import inside

ROWS = {"t": [10, 20, 40], "values": [1, 3, 2]}


def inflow(series, times, **changes):
    problem = water(boundary=[{"flux": series}, "wall"], **changes).problem()
    return problem.ends[LEFT].flux.at(np.array(times, dtype=float))


def dated(path, first_hour, values, heading="date,flow"):
    rows = (f"2015-01-01 {first_hour + n:02}:00,{value}" for n, value in enumerate(values))
    path.write_text("\n".join([heading, *rows]))
    return {"file": path}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"before": "first", "after": "last"}, [1, 1, 2, 3, 2.5, 2, 2]),
        ({"before": 0, "after": -1, "hold": "yes"}, [0, 1, 1, 3, 3, 2, -1]),
        (
            {"shift": -10, "stretch": 1, "after": 0, "scale": 2, "offset": 1},
            [3, 7, 6.5, 6, 5, 0, 0],
        ),
        ({"stretch": 2, "shift": -20}, [1, 2, 2.5, 3, 2.75, 2.5, 2]),
        ({"before": 0, "until": 20, "after": -1}, [0, 1, 2, 3, -1, -1, -1]),
        ({"shift": -10, "until": 25, "after": "last"}, [1, 3, 3, 3, 3, 3, 3]),
    ],
)
def test_the_keys_beside_a_series(keys, expected):
    np.testing.assert_allclose(inflow(ROWS | keys, [0, 10, 15, 20, 30, 40, 60]), expected)


def test_held_rain_adds_its_totals():
    rain = {"t": [0, 10, 25, 30], "values": [1, 0, 4, 0], "hold": True, "after": 0, "scale": 1e-3}
    assert apwb.solve(water(source=rain)).mass - 100 == pytest.approx(3, rel=1e-8)


def test_a_profile_is_scaled_and_moved():
    bed = {"x": [1, 1.1], "values": [0, 50], "stretch": 1000, "shift": -1000, "scale": 0.01}
    problem = water(bed=bed, gravity=1).problem()
    np.testing.assert_allclose(inside(problem.phi), -problem.grid.x / 200)


def test_dated_series_share_one_clock(tmp_path):
    early, late = dated(tmp_path / "a.csv", 4, [1, 2, 3, 4]), dated(tmp_path / "b.csv", 6, [0, 1])
    assert water(source=early).epoch == datetime(2015, 1, 1, 4)
    with pytest.raises(apwb.CaseError, match=r"^epoch: .*a.csv starts .*`epoch: 2015-01-01 06:00"):
        inflow(early, [0], source=late)
    assert inflow(early, [0, 1800], source=late, epoch="2015/01/01 06:00").tolist() == [3, 3.5]
    assert water(source=early).replace(epoch="2015-01-01T05:00").problem().source.at(
        np.zeros(1)
    ) == pytest.approx(2)


def test_series_that_never_meet_must_be_moved(tmp_path):
    early, late = dated(tmp_path / "a.csv", 1, [1, 2]), dated(tmp_path / "b.csv", 6, [0, 1])
    with pytest.raises(apwb.CaseError, match="ends before another starts, so move it with `shift`"):
        inflow(early, [0], source=late)
    moved = early | {"shift": 5 * 3600}
    assert inflow(moved, [0, 1800], source=late, epoch="2015-01-01 06:00").tolist() == [1, 1.5]


def test_the_end_and_the_snapshots_may_be_dates(tmp_path):
    case = water(
        source=dated(tmp_path / "a.csv", 4, [1, 2, 3]),
        t_end="2015-01-01 06:00",
        times=[60, datetime(2015, 1, 1, 5)],
    )
    assert case.output_times == (60, 3600, 7200)


def test_a_gap_is_named_only_if_the_run_crosses_it(tmp_path):
    case = water(source=dated(tmp_path / "a.csv", 0, [1, 1, 1, "", 1, 1]), t_end=7200)
    assert not case.problem().warnings
    for longer in (case.replace(t_end=7300), apwb.Case(**case.model_dump() | {"t_end": 7300})):
        (warning,) = longer.problem().warnings
        assert warning.startswith("source: ") and "02:00" in warning


def test_a_unit_in_a_heading_is_pointed_out_until_it_is_dealt_with(tmp_path):
    rain = dated(tmp_path / "a.csv", 0, [1, 1], "date,rain (mm/h)")
    assert "`scale: 2.77778e-07`" in water(source=rain).problem().warnings[0]
    assert not water(source=rain | {"scale": 1}).problem().warnings


def test_a_stored_case_keeps_the_column_and_the_other_keys(tmp_path):
    (tmp_path / "survey.csv").write_text("x,left,right\n0,1,20\n100,2,30\n")
    case = water(bed={"file": tmp_path / "survey.csv", "column": "right", "scale": 0.1}, t_end=0)
    apwb.solve(case).save(tmp_path / "run.nc")
    stored = apwb.load_solution(tmp_path / "run.nc").case
    assert stored == case and stored.model_dump()["bed"]["column"] == "right"


def test_a_solitary_wave_is_typed_once():
    problem = water(
        constants={"A": 0.02, "k": "sqrt(3*a/4)", "c": "sqrt(gravity)"},
        bed="x/40 - 2",
        depth=None,
        level="A*sech(k*(x - 30))^2",
        velocity="c*level",
    ).problem()
    x = problem.grid.x
    level = 0.02 / np.cosh(np.sqrt(0.015) * (x - 30)) ** 2
    depth = np.maximum(level + 2 - x / 40, 0)
    np.testing.assert_allclose(inside(problem.rho), depth)
    np.testing.assert_allclose(inside(problem.q), depth * np.sqrt(9.81) * level)


def test_a_wave_of_gas_is_a_density_or_a_pressure():
    ends = gas(boundary=[{"wave": 1.5}, {"wave": {"pressure": 36}}]).problem().ends
    assert [end.density.at(np.zeros(1)) for end in ends.values()] == [1.5, 3]


def test_a_wave_given_as_a_rise_above_the_lake_is_questioned():
    (warning,) = water(boundary=[{"wave": "0.01*sin(t)"}, "wall"]).problem().warnings
    assert warning.startswith("boundary: left end: wave: it starts far below")


def test_manning_in_feet():
    def normal_depth(**law):
        problem = water(gravity=32.2, friction=law).problem()
        return (problem.friction.coefficient[0] * 20**2 / (32.2 * 0.001)) ** 0.3, problem.warnings

    assert normal_depth(manning=0.03, unit="ft") == (pytest.approx(4.61, abs=0.005), ())
    assert normal_depth(manning=0.03 / 1.486, unit="m") == (pytest.approx(4.61, abs=0.005), ())
    assert "divided by 1.486" in normal_depth(manning=0.03)[1][0]
    assert "unit: cm" in water(gravity=981, friction={"manning": 0.03}).problem().warnings[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"source": ROWS}, "^source: the table starts at t = 10.*`before: 0`.*`shift: -10`"),
        ({"source": ROWS | {"shift": -10}}, "^source: .* ends at t = 30.*`after: last`"),
        ({"source": ROWS | {"until": 15}}, "^source: until: 15 leaves fewer than two rows"),
        ({"source": ROWS | {"after": "never"}}, "^source: after: must be `last` or a number"),
        ({"source": ROWS | {"scal": 2}}, "^source: unknown key 'scal'; did you mean 'scale'"),
        ({"source": ROWS | {"scale": "0,5"}}, "^source: scale: .* decimal point"),
        ({"epoch": "01/02/2015"}, "^epoch: .* year first"),
        ({"t_end": "2015-01-02"}, "^t_end: a date needs an `epoch`"),
        ({"t_end": "2015-01-02", "epoch": "2016-01-01"}, "^t_end: 2015-01-02 is before the epoch"),
        ({"level": 1}, "^level: .* not both"),
        ({"depth": None, "level": -1}, "^level: below the bed everywhere"),
        ({"depth": None, "level": "log(50 - x)"}, "^level: not finite at x = 55"),
        ({"constants": {"x": 1}}, "^constants: x: choose another name"),
        ({"constants": {"H": 1, "h": 2}}, "^constants: h: .* capitals"),
        ({"constants": {"a": "2*b", "b": 1}}, "^constants: a: cannot use 'b'"),
        ({"constants": {"a": "1/0"}}, "^constants: a: not finite"),
        ({"boundary": {"discharge": 1}}, "^boundary: left end: .* `width`"),
    ],
)
def test_refusals_say_what_to_write(changes, message):
    with pytest.raises(apwb.CaseError, match=message):
        water(**changes).problem()
