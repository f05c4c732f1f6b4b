"""Measurements, and a run's misfit to them."""

import numpy as np
import pytest
from conftest import gas, water

import apwb

TABLE = "time,A,B (cm)\n0,3.1,300\n20,2.9,304\n40,3.1,300\n60,2.9,304\n80,9,900\n"


@pytest.fixture
def lake(tmp_path, monkeypatch):
    """Still water at the level 3, and 1 deep."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "levels.csv").write_text(TABLE)
    return apwb.solve(water(bed=2, gauges={"A": 10, "B": 20, "C": 30}, epoch="2020-05-01 12:00"))


def test_the_misfit_is_the_rms_error_over_the_measured_range(lake):
    with pytest.warns(apwb.SolverWarning, match="cm"):
        table = lake.misfit("levels.csv").set_index("name")
    assert list(table.index) == ["A", "B"]
    assert table.loc["A"].tolist() == pytest.approx(["surface", 4, 0.1, 0.5, 3.1, 3])


@pytest.mark.parametrize(
    ("keys", "points", "rms"),
    [
        ({}, 4, 0.04 / 2**0.5),
        ({"quantity": "depth", "offset": -2}, 4, 0.04 / 2**0.5),
        ({"between": [10, 30]}, 1, 0.04),
        ({"shift": -80}, 1, 6),
        ({"stretch": 60}, 1, 0),
    ],
)
def test_a_table_is_brought_to_the_runs_units(lake, keys, points, rms):
    table = lake.misfit({"file": "levels.csv", "gauge": "C", "column": "B", "scale": 0.01} | keys)
    assert (table.points[0], table.rms[0]) == pytest.approx((points, rms), abs=1e-12)


def test_a_gauge_with_a_number_for_its_name_takes_no_other_column(lake, tmp_path):
    (tmp_path / "numbered.csv").write_text("time,7,other\n0,3,9\n60,4,9\n")
    numbered = lake.case.replace(gauges={"3": 10, "7": 20})
    (only,) = apwb.load_measurements(numbered, "numbered.csv")
    assert (only.gauge, only.values.tolist()) == ("7", [3, 4])
    with pytest.raises(apwb.CaseError, match="named after a gauge"):
        apwb.load_measurements(numbered, "levels.csv")


def test_a_faulty_column_is_not_passed_over(lake, tmp_path):
    (tmp_path / "twice.csv").write_text("time,A,B,B\n0,3,3,3\n60,4,4,4\n")
    with pytest.raises(apwb.CaseError, match="2 columns are named 'B'"):
        lake.misfit("twice.csv")


def test_the_command_prints_each_misfit_and_spares_the_table(cli, tmp_path):
    (tmp_path / "levels.csv").write_text("time,A\n0,0.9\n0.05,1.1\n")
    still = "run", "case.yaml", "--set=density=1", "--set=potential=0", "--set=gauges={A: 0.5}"
    profile = "--measured={file: levels.csv, time: 0.01, shift: 0.2, offset: 0.1}"
    done = cli(*still, "--measured=levels.csv", profile, "--plot=p.png", "--plot-gauges=g.png")
    assert "misfit at A: 50.0 % (RMS 0.1 in density, over 2 points)" in done.stdout
    assert "misfit at t = 0.01: 70.7 %" in done.stdout
    assert (
        "holds measurements" in cli(*still, "--measured=levels.csv", "--gauges=levels.csv").stderr
    )


def test_times_in_minutes_are_pointed_out(lake, tmp_path):
    (tmp_path / "minutes.csv").write_text("time (min),A\n0,3\n1,4\n")
    with pytest.warns(apwb.SolverWarning, match="stretch: 60"):
        lake.misfit("minutes.csv")


def test_dates_count_from_the_epoch(lake, tmp_path):
    rows = "".join(f"2020-05-01 {clock},3\n" for clock in ("11:59:30", "12:00:10", "12:00:50"))
    (tmp_path / "dated.csv").write_text("date,A\n" + rows)
    assert apwb.load_measurements(lake.case, "dated.csv")[0].at.tolist() == [10, 50]
    with pytest.raises(apwb.CaseError, match="epoch"):
        apwb.load_measurements(lake.case.replace(epoch=None), "dated.csv")


def test_a_profile_is_set_against_its_own_snapshot():
    pipe = apwb.solve(gas(density="1 + x/100", times=[0]))
    x = np.array([15, 35, 95])
    table = pipe.misfit(
        [apwb.Measurement(x, 4 * (1 + x / 100) ** 2, time=t, quantity="pressure") for t in (0, 60)]
    )
    assert table.misfit[0] < 1e-12 and table.misfit[1] > 0.1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"gauge": "D"}, "unknown gauge 'D'"),
        ({"guage": "A"}, "did you mean 'gauge'"),
        ({"gauge": "A", "time": 60}, "or else"),
        ({"time": 30}, "add it to `times`"),
        ({"time": 61}, "not from 0 to t_end"),
        ({"shift": 100}, "all miss the run's"),
        ({"scale": "ten"}, "scale: must be a number"),
        ({"between": [1, 2]}, "no point between"),
        ({"quantity": "pressure"}, "unknown quantity"),
        ({"file": "gone.csv"}, "gone.csv"),
    ],
)
def test_mistakes_are_named(lake, keys, message):
    with pytest.raises(apwb.CaseError, match=message):
        lake.misfit({"file": "levels.csv", "column": "A"} | keys)


def test_measurements_are_drawn_over_their_own_quantity_alone(lake):
    depths = apwb.Measurement([0, 30], [0.9, 1.1], gauge="B", quantity="depth")
    panel = lake.plot_gauges(measured=depths).axes[1]
    drawn = {line.get_label(): line.get_ydata() for line in panel.lines}
    np.testing.assert_array_equal(drawn.pop("measured (misfit 50.0 %)"), [0.9, 1.1])
    np.testing.assert_allclose(*drawn.values(), 1)
    with pytest.raises(apwb.CaseError, match="depth cannot be drawn over flux"):
        lake.plot_gauges(show="flux", measured=depths)
