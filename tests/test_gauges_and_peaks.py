"""Gauges, peaks and the run-up, held to exact solutions."""

import csv
import math
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, case, water

import apwb
from apwb.exact import SoundWave
from apwb.observers import gauges, peaks
from apwb.schemes.staggered.scheme import Staggered

SOUND = math.sqrt(9.81)


class Prescribed(apwb.Scheme):
    """Adds t·(x + 10y) to the depth, which a gauge should then read exactly."""

    dimensions = (1, 2)
    handles_vacuum = handles_physical_units = handles_solids = True

    def advance(self, t_stop, max_steps):
        self.t, self.steps = min(self.t + 0.37, t_stop), self.steps + 1

    def fields(self):
        grid, solid = self.problem.grid, self.problem.solid
        slope = sum(n * points for n, points in zip((1, 10), grid.points(), strict=False))
        rho = (1 + self.t * slope) * (1 if solid is None else ~solid)
        return rho, (self.t > 0) * (rho if grid.ndim == 1 else np.array([3 * rho, -4 * rho]))


def basin(**changes):
    return water(**{"domain": [[0, 6], [0, 2]], "cells": [6, 4], "t_end": 2} | changes)


def ritter(**changes):
    dam = {"domain": [-10, 20], "cells": 600, "depth": "where(x < 0, 1, 0)", "t_end": 2}
    return water(**dam | changes)


def test_gauges_follow_a_sound_wave_without_changing_the_steps():
    wave = case(potential=0, boundary="periodic", cells=200, t_end=1, scheme="staggered")
    exact = SoundWave(wave.model, amplitude=1e-4, gravity=0)
    plain = apwb.solve(wave.replace(density=exact.density))
    gauged = apwb.solve(plain.case.replace(gauges={"a": 0.1, "b": 0.6}))
    np.testing.assert_array_equal([gauged.rho, gauged.q], [plain.rho, plain.q])
    assert list(gauged.gauges) == ["t", "gauge", "rho", "q"]
    for name, x in gauged.case.gauges.items():
        rows = gauged.gauges[gauged.gauges.gauge == name]
        np.testing.assert_array_equal(rows.t, np.linspace(0, 1, 1001))
        known = np.array([exact(np.array([x]), t) for t in rows.t])[..., 0]
        assert np.ptp(known[:, 0]) > 5e-5
        np.testing.assert_allclose(rows[["rho", "q"]], known, rtol=0, atol=1e-6)


def test_a_gauge_is_linear_in_time_and_along_each_axis():
    places = {"inside": (2.2, 0.9), "centre": (1.5, 0.75), "corner": (6, 0)}
    solution = apwb.solve(basin(bed="-x", gauges=places), Prescribed, gauge_times=[0.5, 1, 2])
    table = solution.gauges.set_index(["gauge", "t"])
    assert list(table) == ["rho", "qx", "qy", "surface"]
    t = np.array([0.5, 1, 2])
    for name, (x, y) in (places | {"corner": (5.5, 0.25)}).items():
        rho = 1 + t * (x + 10 * y)
        np.testing.assert_allclose(table.loc[name].T, [rho, 3 * rho, -4 * rho, rho - x])


def test_a_gauge_reads_no_solid_cell():
    places = {"in": (2.1, 0.75), "beside": (1.9, 0.75)}
    walled = basin(solid="abs(x - 3) < 1", gauges=places)
    with pytest.warns(apwb.SolverWarning, match="'in' is in a solid.*x = 1.5, y = 0.75") as told:
        table = apwb.solve(walled, Prescribed, gauge_times=[2]).gauges
    assert len(told) == 1
    np.testing.assert_allclose(table.rho, 1 + 2 * (1.5 + 7.5))


def test_a_dry_bank_does_not_lift_the_level_beside_it():
    lake = water(bed="x/10", depth="maximum(4.9 - bed, 0)", gauges={"wet": 49.9, "dry": 51})
    table = apwb.solve(lake).gauges.set_index("gauge")
    np.testing.assert_allclose(table.surface["wet"], 4.9)
    np.testing.assert_allclose(table.rho["dry"], 0, atol=1e-12)


@pytest.mark.parametrize("place", [51, 59])
def test_a_film_on_a_slope_does_not_move_the_level_by_more_than_its_depth(place):
    hill = water(bed="-x/10", depth=0, source="1e-6*(x < 50)", friction={"manning": 0.03})
    run = apwb.solve(hill.replace(boundary=["wall", "outflow"], gauges={"a": place}, t_end=3000))
    assert 0 == run.gauges.rho.iloc[0] < run.gauges.rho.max() < 0.01
    np.testing.assert_allclose(run.gauges.surface, -5.5, atol=3 * run.gauges.rho.max())


@pytest.mark.parametrize(
    ("times", "message"),
    [(0, "from 1 to"), (10**9, "from 1 to"), ([61], "between 0 and"), (0.5, "a count")],
)
def test_bad_times_for_gauges_are_refused(times, message):
    with pytest.raises(apwb.CaseError, match=f"gauge_times: .*{message}"):
        apwb.solve(water(gauges={"a": 5}), gauge_times=times)


def test_names_stay_text_in_csv_and_dates_come_last(tmp_path):
    names = ["007", "=1+1", "@SUM(A1)", "-2+3", 'Pont "Neuf", amont', "Köln", "NA"]
    dated = water(gauges=dict.fromkeys(names, 5), epoch="2015-01-01 06:00")
    solution = apwb.solve(dated, gauge_times=[0, 30.5])
    solution.save_gauges(tmp_path / "g.csv")
    text = (tmp_path / "g.csv").read_text("utf-8")
    heading, *rows = csv.reader(text.splitlines())
    assert heading == ["t", "gauge", "rho", "q", "surface", "date"]
    assert [row[1] for row in rows[:7]] == ["007", "'=1+1", "'@SUM(A1)", "'-2+3", *names[4:]]
    assert '0.0,"007",1.0' in text
    assert pd.read_csv(tmp_path / "g.csv", parse_dates=["date"]).date.iloc[-1] == datetime(
        2015, 1, 1, 6, 0, 30, 500_000
    )
    assert solution.gauges.gauge.tolist()[:7] == names


def test_peaks_of_a_dam_break_are_ritters():
    wet = 0.01
    solution = apwb.solve(ritter(wet=wet))
    x, (max_rho, max_speed, arrival, *_) = solution.x, solution.peaks
    np.testing.assert_allclose(max_rho[x < 0], 1, atol=5e-3)
    beyond = (x > 2) & (x < 9)
    np.testing.assert_allclose(max_rho[beyond], (2 - x[beyond] / (2 * SOUND)) ** 2 / 9, atol=3e-3)
    # The depth `wet` travels at 2c₀ − 3c, in water that moves at 2c₀ − 2c.
    # The computed front loses a few cells as the dam breaks.
    lag = SOUND * (2 - 3 * wet**0.5) * arrival[beyond] - x[beyond]
    assert np.abs(lag).max() < 6 * solution.case.grid.dx
    np.testing.assert_allclose(max_speed[beyond], 2 * SOUND * (1 - wet**0.5), 0.08)
    assert np.isnan(arrival[x > 13]).all() and not max_speed[x > 13].any()
    assert arrival[x < -4][-1] == pytest.approx(4 / SOUND, rel=0.03)


def test_peaks_are_over_every_step_and_come_on_demand():
    sloshing, seen = water(depth="1 + x/1000", cells=40), []
    asked = apwb.solve(sloshing, peaks=True, observers=[lambda now: seen.append(now.rho.copy())])
    np.testing.assert_array_equal(asked.peaks.max_rho, np.max(seen, axis=0))
    assert (asked.peaks.max_rho > np.maximum(seen[0], seen[-1]) + 0.01).any()
    np.testing.assert_equal(apwb.solve(sloshing).peaks, asked.peaks)


def test_peaks_in_a_plane_are_those_of_the_speed_in_every_block(monkeypatch):
    monkeypatch.setattr(peaks, "bands", lambda _: [slice(1), slice(1, None)])
    solution = apwb.solve(basin(wet=5), Prescribed)
    slope = solution.x + 10 * solution.y[:, None]
    np.testing.assert_allclose(solution.peaks.max_rho, 1 + 2 * slope)
    np.testing.assert_allclose(solution.peaks.max_speed, 5)
    late = solution.peaks.arrival - 5 / slope
    np.testing.assert_allclose(late, 0, atol=1e-12)


def test_the_run_up_of_a_solitary_wave_follows_synolakis_law():
    height, slope = 0.0185, 19.85
    wave = f"{height}/cosh({math.sqrt(0.75 * height)}*(x - 38.4))^2"
    beach = water(
        gravity=1,
        domain=[-3, 77],
        cells=1600,
        bed=f"maximum(-x/{slope}, -1)",
        depth=f"maximum({wave} - bed, 0)",
        velocity=f"-{wave}",
        t_end=60,
    )
    level, (x,) = apwb.solve(beach, peaks=True).run_up
    assert level == pytest.approx(2.831 * slope**0.5 * height**1.25, rel=0.05)
    assert -x / slope == pytest.approx(level, rel=0.05)


def test_still_water_has_no_run_up():
    assert apwb.solve(water(bed="x/10", depth="maximum(4.9 - bed, 0)")).run_up is None


def test_gauges_and_peaks_continue_through_a_file(tmp_path):
    whole = ritter(cells=60, gauges={"007": 3, "file": 5}, times=[1], wet=0.01)
    apwb.solve(whole.replace(t_end=1), gauge_times=11, output=tmp_path / "half.nc")
    rest = apwb.solve(whole, start=apwb.load_solution(tmp_path / "half.nc"), gauge_times=11)
    direct = apwb.solve(whole, gauge_times=21)
    pd.testing.assert_frame_equal(rest.gauges, direct.gauges, atol=1e-10)
    np.testing.assert_allclose(rest.peaks[:4], direct.peaks[:4], atol=1e-10)
    with pytest.raises(apwb.CaseError, match=r"wet: the run that this continues used 0\.01"):
        apwb.solve(whole.replace(wet=0.1), start=rest)


def test_peaks_of_half_a_run_are_not_passed_off_as_the_whole():
    half = apwb.solve(water(t_end=30))
    with pytest.raises(apwb.CaseError, match="kept none"):
        apwb.solve(water(), start=half).save_peaks("peaks.csv")
    with pytest.warns(apwb.SolverWarning, match="since t = 30"):
        apwb.solve(water(), start=half, peaks=True)


@pytest.mark.parametrize(("rain", "printed"), [("null", True), ("1e-3", False)])
def test_a_run_up_is_printed_unless_rain_wets_the_ground(cli, rain, printed):
    dam = ROOT / "examples/dam_break_metres.yaml"
    done = cli("run", dam, "--set", f"source={rain}", "--peaks", "peaks.csv")
    assert (done.exit_code, "run-up" in done.stdout) == (0, printed)


def test_arrival_falls_within_a_long_step():
    rain = apwb.solve(water(bed=0, depth=0, source=1e-5, t_end=3000, dt=700), peaks=True)
    np.testing.assert_allclose(rain.peaks.arrival, 1e-3 / 1e-5)


@pytest.mark.parametrize("plane", [False, True])
def test_the_compiled_loop_reads_what_the_numpy_observers_do(plane, monkeypatch):
    keys = {"bed": "x/20", "level": "where(x < 2, 0.6, 0.1)", "cells": 30, "domain": [0, 6]}
    keys |= {"gauges": {"a": 1.1, "b": 4.4}, "depth": None, "t_end": 3, "times": [1]}
    if plane:
        keys |= {"domain": [[0, 6], [0, 4]], "level": "where(x + y < 2, 0.6, 0.1)"}
        keys |= {"gauges": {"a": [1.1, 0.3], "b": [2.5, 2.9]}}
    calls, advance = [], Staggered.advance
    monkeypatch.setattr(Staggered, "advance", lambda *given: calls.append(1) or advance(*given))
    compiled = apwb.solve(water(**keys), history=False)
    assert len(calls) < compiled.steps / 4
    monkeypatch.setattr(peaks, "WatchesItself", type(None))
    monkeypatch.setattr(gauges, "WatchesItself", type(None))
    plain = apwb.solve(water(**keys), history=False)
    assert len(calls) > plain.steps and np.isfinite(plain.peaks.arrival).mean() > 0.3
    pd.testing.assert_frame_equal(compiled.gauges, plain.gauges, rtol=0, atol=1e-12)
    np.testing.assert_allclose(compiled.peaks[:4], plain.peaks[:4], rtol=0, atol=1e-11)
