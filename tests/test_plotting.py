"""Pictures hold the numbers that they claim to."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, case, gas, run, water
from PIL import Image

import apwb
from apwb.exact import SoundWave
from apwb.measurements import Measurement
from apwb.plotting.gauges import plot_gauges
from apwb.plotting.measured import Measured
from apwb.result import Reading, Totals


def drawn(figure, panel=0, line=-1):
    return figure.axes[panel].lines[line].get_ydata()


def with_state(case, rho, q=0):
    """A solution that was written down, not solved for."""
    rho = np.broadcast_to(rho, case.cells).astype(float)
    return apwb.Solution(case, (apwb.Snapshot(1.0, rho, q + 0 * rho),), (Totals(1.0, 0, 0, 0),))


def test_plots_show_the_solution():
    solution = run(times=[0.01])
    figure = solution.plot()
    run(scheme="staggered").plot(figure.axes, label="other")
    assert [line.get_label() for line in figure.axes[1].lines] == ["t = 0.01", "t = 0.05", "other"]
    np.testing.assert_array_equal(drawn(figure, 0, 1), solution.rho)
    np.testing.assert_array_equal(drawn(figure, 1, 1), solution.q)


def test_water_is_its_surface_over_the_bed_and_has_none_where_dry():
    x = water().grid.x
    lake = with_state(water(bed="x/25"), np.maximum(2 - x / 25, 0))
    figure = lake.plot()
    np.testing.assert_allclose(drawn(figure), np.where(x < 50, 2, np.nan))
    ground = figure.axes[0].collections[-1].get_paths()[0]
    assert ground.contains_points([(50, 1.9), (50, 2.1)]).tolist() == [True, False]
    assert figure.axes[0].get_ylabel() == "surface level (m)"
    np.testing.assert_allclose(lake.surface, np.maximum(2, x / 25))
    np.testing.assert_array_equal(drawn(lake.plot(show="depth")), lake.rho)


def test_a_surface_comes_down_to_the_bed_at_a_front():
    dam = with_state(water(), [1] * 5 + [0] * 5)
    np.testing.assert_array_equal(drawn(dam.plot()), [1] * 5 + [0] + [np.nan] * 4)


def test_gas_as_pressure_and_a_panel_for_each_name():
    pipe = with_state(gas(), 3, q=6)
    figure = pipe.plot(show=["pressure", "velocity", "change"])
    assert [drawn(figure, panel)[0] for panel in range(3)] == [36, 2, 2]
    assert [panel.get_ylabel() for panel in figure.axes[:2]] == [
        "pressure (Pa)",
        "velocity (m s⁻¹)",
    ]
    assert pipe.pressure[0] == 36
    assert pipe.pressure_of(pipe.rho)[0] == 36 < pipe.pressure_of(2 * pipe.rho)[0]


def test_the_bump_example_shows_its_bump():
    bump = apwb.solve(apwb.load_case(ROOT / "examples/bump.yaml", t_end=0, times=[]))
    expected = 1e-3 * np.exp(-100 * (bump.x - 0.5) ** 2)
    np.testing.assert_allclose(drawn(bump.plot(show="departure")), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("resting", "rho"),
    [
        (
            gas(gamma=1, kappa=400, height="x", gravity=4, density="7*exp(-x/100)"),
            lambda x: 7 * np.exp(-x / 100),
        ),
        (water(bed="x/10", depth="maximum(6 - bed, 0)"), lambda x: np.maximum(6 - x / 10, 0)),
    ],
)
def test_the_departure_is_from_rest_at_any_level(resting, rho):
    rest = rho(resting.grid.x)
    np.testing.assert_allclose(drawn(with_state(resting, rest + 0.5).plot(show="departure")), 0.5)


def test_a_plot_against_time_follows_the_exact_wave():
    wave = case(potential=0, boundary="periodic", cells=200, t_end=1, scheme="staggered")
    exact = SoundWave(wave.model, amplitude=1e-4, gravity=0)
    figure = apwb.solve(wave.replace(density=exact.density)).plot_at([0.1, 0.6], show="change")
    for line, x in zip(figure.axes[0].lines, np.array([[0.1], [0.6]]), strict=True):
        times = line.get_xdata()
        change = np.ravel([exact(x, t)[0] - exact(x, 0)[0] for t in times])
        assert len(times) == 400 and np.ptp(change) > 5e-5
        np.testing.assert_allclose(line.get_ydata(), change, atol=1e-6)


def test_a_continued_run_is_drawn_from_where_it_took_over(tmp_path):
    first = run(t_end=0.1)
    apwb.solve(case(density=7, t_end=0.2), start=first).save(tmp_path / "later.nc")
    later = apwb.load_solution(tmp_path / "later.nc")
    times, rho = later.plot_at(later.x[30]).axes[0].lines[0].get_data()
    assert (times[0], rho[0]) == (0.1, first.rho[30])
    assert rho[-1] == pytest.approx(later.rho[30], rel=0.02)


def test_an_animation_is_smooth_though_the_case_lists_two_times(tmp_path):
    run(times=[0], t_end=0.2).animate(tmp_path / "sod.gif")
    with Image.open(tmp_path / "sod.gif") as film:
        assert film.n_frames == 50
        frames = [film.seek(n) or np.array(film.convert("L"), float)[40:] for n in (24, 25, 49)]
    neighbours, apart = (np.abs(frames[0] - other).sum() for other in frames[1:])
    assert 0 < neighbours < 0.7 * apart


def test_a_convergence_plot_has_orders_and_a_reference_slope():
    table = pd.DataFrame({"cells": [10, 20, 40], "error_rho": [1, 0.3, 0.075], "error_q": 0.0})
    (panel,) = apwb.plot_convergence(table).axes
    assert [text.get_text() for text in panel.texts] == ["1.74", "2.00"]
    measured, reference = panel.lines
    np.testing.assert_array_equal(measured.get_ydata(), table.error_rho)
    assert reference.get_label() == "order 2"
    np.testing.assert_allclose(np.diff(np.log2(reference.get_ydata())), -2)


@pytest.mark.parametrize("end", [2e-4, 0.002, 1, 2e4, 1.25e5, 8e5])
def test_tick_labels_stay_apart(end):
    figure = with_state(water(domain=(0, end)), 1).plot()
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in figure.axes[0].get_xticklabels()]
    assert min(right.x0 - left.x1 for left, right in pairwise(boxes)) > 5


@pytest.mark.parametrize("count", [1, 3, 6, 12])
@pytest.mark.parametrize("against", ["x", "t"])
def test_legends_cover_no_curve(against, count):
    times = np.linspace(0, 60, min(count, 6) if against == "x" else 300)
    waves = water(cells=200, times=times)
    snapshots = [apwb.Snapshot(t, 2 + np.sin(waves.grid.x + t), np.ones(200)) for t in times]
    solution = apwb.Solution(waves, tuple(snapshots), (Totals(60.0, 0, 0, 0),))
    places = np.linspace(0, 100, count)
    figure = solution.plot() if against == "x" else solution.plot_at(places)
    figure.draw_without_rendering()
    panel = figure.axes[0]
    box = panel.get_legend().get_window_extent()
    assert figure.bbox.contains(*box.min)
    assert figure.bbox.contains(*box.max)
    for line in panel.lines:
        assert not box.count_contains(panel.transData.transform(line.get_xydata()))


def test_a_rough_profile_is_thinned_and_keeps_its_extremes(tmp_path):
    rough = water(cells=300_000, bed="sin(x)")
    rho, q = 2 + np.random.default_rng(0).uniform(-1, 1, (2, rough.cells))
    rho[:1000], rho[12_345], q[54_321] = 0, 9, -7
    solution = with_state(rough, rho, q)
    figure = solution.plot()
    x, surface = figure.axes[0].lines[0].get_data()
    assert (x[np.nanargmax(surface)], np.nanmax(surface)) == (
        solution.x[12_345],
        max(solution.surface),
    )
    assert np.isnan(surface[x < 0.3]).all()
    assert (drawn(figure, 1).min(), drawn(figure, 1).max()) == (-7, q.max())
    figure.savefig(tmp_path / "rough.svg")
    assert (tmp_path / "rough.svg").stat().st_size < 1e6


def test_many_snapshots_are_thinned_and_keep_their_extremes():
    rho = np.ones((3000, 10))
    rho[777, 3], rho[1234, 6], rho[2001, 8] = 5, 0.25, 3
    snapshots = tuple(apwb.Snapshot(t, each, 0 * each) for t, each in enumerate(rho))
    solution = apwb.Solution(gas(t_end=2999), snapshots, (Totals(2999, 0, 0, 0),))
    panel = solution.plot().axes[0]
    curves = np.array([line.get_ydata() for line in panel.lines])
    assert (len(curves), curves.min(), curves.max()) == (42, 0.25, 5)
    assert panel.collections[0].get_paths()[0].contains_point((solution.x[8], 2.9))
    times, values = solution.plot_at(solution.x[8]).axes[0].lines[0].get_data()
    assert (len(times) <= 2002, times[values.argmax()], values.max()) == (True, 2001, 3)


def test_a_map_grids_coordinates_and_a_high_level_are_written_in_full():
    reach = water(domain=(4_650_000, 4_650_300), bed=1500)
    figure = with_state(reach, 0.01).plot()
    figure.draw_without_rendering()
    panel = figure.axes[0]
    assert "4650100" in [label.get_text() for label in panel.get_xticklabels()]
    assert float(panel.get_yticklabels()[1].get_text()) == pytest.approx(1500, abs=0.02)


def test_each_measured_profile_has_a_panel_that_looks_closely_at_it():
    snapshots = tuple(
        apwb.Snapshot(t, np.full(10, 5 + t / 1e3), np.zeros(10)) for t in (20, 40, 60)
    )
    solution = apwb.Solution(water(bed=-5), snapshots, (Totals(60, 0, 0, 0),))
    measured = [Measurement([30, 50], [t / 1e3, 0.05], time=t) for t in (60, 20)]
    panels = solution.plot(measured=measured).axes
    assert [panel.get_title("left") for panel in panels] == ["t = 60 s", "t = 20 s"]
    for panel, level in zip(panels, (0.06, 0.02), strict=True):
        computed, points = panel.lines
        np.testing.assert_allclose(computed.get_ydata(), level)
        np.testing.assert_array_equal(points.get_xydata(), [[30, level], [50, 0.05]])
        assert 0 < panel.get_ylim()[0] < 0.02 < 0.06 < panel.get_ylim()[1] < 0.08


def hydrographs(names, span, measured=None, **keys):
    t = np.linspace(0, span, 5001)
    reading = Reading(t, 1 + t / span, 3 + 0 * t, np.full(len(t), 10.0))
    figure = plot_gauges(
        water(t_end=span, **keys), dict.fromkeys(names, reading), measured=measured
    )
    figure.draw_without_rendering()
    return figure


def test_a_gauge_has_a_panel_its_name_as_text_and_its_measurements():
    names = [r"$\bad{ 5$", "_weir", "a\0b" + "c" * 200]
    figure = hydrographs(names, 60, {"_weir": Measured([-5, 30, 10, 99], [0, 2, 1, 0], "$_$")})
    titles = [panel.get_title("left").strip() for panel in figure.axes]
    assert titles == [r"\$\bad{ 5\$", "_weir", "a b" + "c" * 56 + "…"]
    computed, points = figure.axes[1].lines
    np.testing.assert_allclose(computed.get_ydata(), 11 + computed.get_xdata() / 60)
    np.testing.assert_array_equal(points.get_xydata(), [[10, 1], [30, 2]])
    assert len(hydrographs(map(str, range(40)), 60).axes) == 36


@pytest.mark.parametrize(
    ("span", "seconds", "tick", "label"),
    [
        (4 * 3600, 3600, "07:00", "2015-01-30"),
        (5 * 86400, 42 * 3600, "01 Feb", "2015-01-30 to 2015-02-04"),
        (60, 20, "20", "$t$ (s) after 2015-01-30 06:00:00"),
    ],
)
def test_an_epoch_puts_dates_on_the_time_axis(span, seconds, tick, label):
    (panel,) = hydrographs(["bridge"], span, epoch="2015-01-30 06:00").axes
    ticks = {each.get_text(): each.get_position()[0] for each in panel.get_xticklabels()}
    assert (ticks[tick], panel.get_xlabel()) == (pytest.approx(seconds), label)
