"""Pictures in two dimensions hold the numbers that they claim to, in the right places."""

import io
from itertools import pairwise

import numpy as np
import pytest
from conftest import gas, water
from matplotlib.quiver import Quiver
from PIL import Image

import apwb
from apwb.plotting.animation import save_animation
from apwb.plotting.peaks import plot_peaks
from apwb.result import Totals

PLANE = {"domain": [[0, 40], [0, 20]], "cells": [20, 20]}


def written(case, depth, velocity=(0, 0), times=(60,)):
    """A solution whose depth and velocity are given, as numbers or functions of x, y and t."""
    snapshots, solid = [], case.solid_cells()
    for t in times:
        rho, u, v = (
            np.broadcast_to(f(*case.grid.points(), t) if callable(f) else f, case.grid.shape)
            for f in (depth, *velocity)
        )
        rho = rho * (1.0 if solid is None else 1.0 - solid)
        snapshots.append(apwb.Snapshot(t, rho, np.array([rho * u, rho * v])))
    return apwb.Solution(case, tuple(snapshots), (Totals(times[-1], 0, 0, 0),), solid=solid)


def maps(figure):
    return [panel for panel in figure.axes if panel.images]


def field(panel):
    return panel.images[-1].get_array().filled(np.nan)


def colour_at(figure, x, y):
    figure.draw_without_rendering()
    column, row = figure.axes[0].transData.transform((x, y)).astype(int)
    figure.savefig(png := io.BytesIO(), format="png")
    picture = Image.open(png)
    return np.array(picture)[::-1][row, column, :3].astype(int)


def test_a_map_has_water_ground_and_solids_where_they_are():
    case = water(**PLANE, bed="x/10", solid="(x > 30) & (y > 15)")
    figure = written(case, lambda x, y, t: 1.0 * (x < 10) * (y < 5)).plot()
    (red, _, blue), ground, solid = (colour_at(figure, *at) for at in [(5, 2), (5, 18), (35, 18)])
    assert blue > red + 50
    assert ground[0] > ground[2] + 10
    assert solid.tolist() == [0x77, 0x77, 0x7D]
    panel, bar = figure.axes
    assert (panel.get_aspect(), panel.get_xlim(), panel.get_ylim()) == (1, (0, 40), (0, 20))
    assert (panel.get_ylabel(), bar.get_ylabel()) == ("$y$ (m)", "depth (m)")


@pytest.mark.parametrize(("depth", "show"), [(0, None), (0, "surface"), (0, "bed"), (1, "bed")])
def test_the_bed_has_its_heights_if_asked_for_or_if_all_is_dry(depth, show):
    case = water(**PLANE, bed="1700 + x/10")
    run = written(case, lambda x, y, t: depth * (x < 10), times=(30, 60))
    figure = run.plot(show=show)
    panel, bar = figure.axes
    np.testing.assert_allclose(field(panel), 1700 + run.x / 10 + 0 * run.y[:, None])
    assert bar.get_ylabel() == "bed level (m)"
    assert bar.get_ylim() == pytest.approx((1700.1, 1703.9))
    assert colour_at(figure, 39, 10).sum() > colour_at(figure, 21, 10).sum() + 100


def test_ground_that_is_wet_for_a_while_shows_its_water():
    run = written(water(**PLANE), lambda x, y, t: 1.0 * (x < 10) * (t == 30), times=(0, 30))
    assert run.plot().axes[-1].get_ylabel() == "depth (m)"


def test_a_cut_can_show_the_bed():
    run = written(water(**PLANE, bed="1700 + x/10"), 0)
    x, z = run.plot_cut((1, 5), (39, 5), show="bed").axes[0].lines[0].get_data()
    np.testing.assert_allclose(z, 1700.1 + x / 10)


def test_the_ground_is_lit_from_the_north_west():
    figure = written(water(**PLANE, bed="-abs(x - 20) - abs(y - 10)"), 0).plot(show="depth")
    assert colour_at(figure, 10, 15).sum() > colour_at(figure, 30, 5).sum() + 100


def test_a_sea_shows_its_surface_and_a_shallow_flood_beside_it_is_not_lost():
    case = water(**PLANE, bed="minimum(10*x - 300, 0)")
    sea = written(case, lambda x, y, t: np.maximum(300 - 10 * x, 0) + 0.1 + y / 100)
    panel, bar = sea.plot().axes
    assert bar.get_ylabel() == "surface level (m)"
    np.testing.assert_allclose(field(panel), sea.surface)
    assert panel.images[-1].get_alpha().min() == 1
    lake = written(case, lambda x, y, t: np.maximum(100 - 10 * x, 0))
    assert lake.plot().axes[1].get_ylabel() == "depth (m)"


@pytest.mark.parametrize(
    ("show", "expected"), [("speed", 5), ("flux", 15), ("pressure", 36), ("change", 2)]
)
def test_quantities_of_a_gas(show, expected):
    figure = written(gas(**PLANE), 3, (3, -4)).plot(show=show)
    np.testing.assert_allclose(field(figure.axes[0]), expected)


def test_vorticity_and_the_departure_from_rest():
    case = water(**PLANE, bed="y/10", depth="5 - bed")
    spin = (lambda x, y, t: -2 * y), (lambda x, y, t: x)
    figure = written(case, lambda x, y, t: 5.5 - y / 10, spin).plot(show="vorticity,departure")
    for panel, expected in zip(maps(figure), (3, 0.5), strict=True):
        np.testing.assert_allclose(field(panel), expected)


def arrows(figure):
    found = [each for each in figure.axes[0].collections if isinstance(each, Quiver)]
    return found[-1] if found else None


def test_arrows_are_the_velocity_and_find_a_narrow_stream():
    case = water(**PLANE | {"cells": [400, 200]})
    stream = written(case, lambda x, y, t: abs(y - 7.35) < 0.01, (lambda x, y, t: 1 + x / 40, -1))
    drawn = arrows(stream.plot())
    assert 15 < drawn.N < 50
    np.testing.assert_allclose(
        [drawn.Y - 7.35, drawn.U - drawn.X / 40 - 1, drawn.V + 1], 0, atol=1e-9
    )
    assert arrows(stream.plot(arrows=False)) is None
    assert arrows(written(case, 1, (1e-14, 0)).plot()) is None


def test_a_large_map_is_thinned_and_keeps_its_extremes():
    rho = 2 + np.random.default_rng(0).uniform(0, 1, (30, 1601))
    rho[7, 1600], rho[20, 3], rho[11, 800] = 9, 0.5, 6
    panel = written(gas(**PLANE | {"cells": [1601, 30]}), rho).plot().axes[0]
    assert field(panel).shape == (30, 401)
    assert field(panel)[[7, 20, 11], [400, 0, 200]].tolist() == [9, 0.5, 6]
    assert (panel.images[-1].get_clim()[1], panel.get_xlim()) == (9, (0, 40))


def test_many_snapshots_give_six_maps_on_one_scale_with_the_peak():
    run = written(gas(**PLANE), lambda x, y, t: 1 + x + 50 * (t == 17), times=range(61))
    panels = maps(run.plot())
    titles = [panel.get_title("left") for panel in panels]
    assert titles == [f"t = {t} s" for t in (0, 17, 24, 36, 48, 60)]
    assert {panel.images[-1].get_clim() for panel in panels} == {(0, 90)}


def test_a_comparison_has_a_map_for_each_scheme():
    runs = {name: written(gas(**PLANE), rho) for name, rho in (("a$b$", 1), ("c", 2))}
    panels = maps(apwb.Comparison(runs).plot())
    assert [panel.get_title("left") for panel in panels] == [r"a\$b\$", "c"]
    assert [field(panel).max() for panel in panels] == [1, 2]


@pytest.mark.parametrize("size", [(300, 200), (3000, 100), (100, 700), (2, 2), (90000, 100)])
def test_a_maps_coordinates_are_written_in_full_and_stay_apart(size):
    domain = [[low, low + each] for low, each in zip((512_000, 4_650_000), size, strict=True)]
    figure = written(water(**PLANE | {"domain": domain}), 1).plot()
    figure.draw_without_rendering()
    panel = figure.axes[0]
    for axis, (low, high) in zip((panel.xaxis, panel.yaxis), domain, strict=True):
        seen = [text for text in axis.get_ticklabels() if low <= float(text.get_text()) <= high]
        assert seen
        boxes = [text.get_window_extent() for text in seen]
        assert not any(one.overlaps(other) for one, other in pairwise(boxes))
    assert ("stretched" in panel.get_xlabel()) == (panel.get_aspect() != 1) == (size[0] >= 3000)


def test_a_cut_follows_its_line():
    case = water(**PLANE, bed="x/10 - y/5")
    lake = written(case, lambda x, y, t: 9 + y, (2, 1))
    surface, u = (p.lines[0] for p in lake.plot_cut((30, 2), (18, 18), show="velocity").axes)
    s = surface.get_xdata()
    assert s[-1] == 20
    np.testing.assert_allclose(surface.get_ydata(), 9 + (30 - 0.6 * s) / 10 + 0.8 * (2 + 0.8 * s))
    np.testing.assert_allclose(u.get_ydata(), -0.6 * 2 + 0.8)


def test_a_cut_keeps_a_lake_level_up_to_its_shore_and_has_a_gap_in_a_solid():
    case = water(**PLANE, bed="x/10", solid="abs(x - 8) < 2")
    lake = written(case, lambda x, y, t: np.maximum(2.45 - x / 10, 0))
    x, surface = lake.plot_cut((0, 10), (40, 10)).axes[0].lines[0].get_data()
    np.testing.assert_allclose(surface[np.isfinite(surface)], 2.45)
    assert np.isnan(surface[(abs(x - 8) < 1.9) | (x > 24.5)]).all()
    assert np.isfinite(surface[(abs(x - 8) > 2.1) & (x < 23.9)]).all()


def test_a_series_at_a_point():
    run = written(gas(**PLANE), lambda x, y, t: x + 2 * y + t, times=np.linspace(0, 60, 400))
    (line,) = run.plot_at([(12.3, 4.5)]).axes[0].lines
    assert line.get_label() == "x = 12.3 m, y = 4.5 m"
    np.testing.assert_allclose(line.get_ydata(), 21.3 + line.get_xdata())


@pytest.mark.parametrize(
    ("draw", "complaint"),
    [
        (lambda run: run.plot_cut((0, 0), (41, 5)), "cut: must be pairs .* x from 0 to 40"),
        (lambda run: run.plot_cut((3, 4), (3, 4)), "cut: must be two different points"),
        (lambda run: run.plot_at([1, 2, 3]), "at: must be pairs"),
        (lambda run: run.plot(show="depth"), "show: this case has density"),
    ],
)
def test_what_cannot_be_drawn_is_refused(draw, complaint):
    with pytest.raises(apwb.CaseError, match=complaint):
        draw(written(gas(**PLANE), 1))


def test_the_flood_map_leaves_out_what_stayed_dry():
    run = written(water(**PLANE), 0)
    deepest = np.maximum(10 - run.x, 0) + 0 * run.y[:, None]
    panel, bar = plot_peaks(run, deepest).axes
    np.testing.assert_array_equal(field(panel), np.where(deepest > 0, deepest, np.nan))
    assert bar.get_ylabel() == "greatest depth (m)"


def test_the_scale_of_a_surface_follows_the_tide_and_not_one_splash():
    def depth(x, y, t):
        return 9 + np.cos(t) + 1.5 * ((x == x.min()) & (y == y.min()))

    tide = written(water(**PLANE, bed=-9), depth, times=np.pi * np.arange(3) / 2)
    image = tide.plot(show="surface").axes[0].images[-1]
    assert image.get_clim() == pytest.approx((-1, 1))


def test_an_animation_keeps_a_gentle_gradient_smooth(tmp_path):
    case = water(**PLANE | {"cells": [100, 20]})
    run = written(case, lambda x, y, t: 1 + x / 100 + 2.0 * (y > 18), times=[0, 1])
    save_animation(run, "depth", tmp_path / "slope.gif")
    with Image.open(tmp_path / "slope.gif") as film:
        row = np.array(film.convert("RGB"))[film.height // 2, film.width // 5 : film.width // 2]
    assert len(np.unique(row, axis=0)) >= 10  # Pillow alone leaves 7


def test_an_animation_moves_on_a_white_page(tmp_path):
    run = written(
        water(**PLANE), lambda x, y, t: 1.0 * (x < t / 2 + 5), (1, 0), np.arange(0, 60, 1.2)
    )
    run.animate(tmp_path / "flood.gif", show="depth")
    with Image.open(tmp_path / "flood.gif") as film:
        frames = [film.seek(n) or np.array(film.convert("RGB"), int) for n in (0, 25, 49)]
    blue = [(frame[..., 2] > frame[..., 0] + 50).sum() for frame in frames]
    assert 2 * blue[0] < blue[1] < 0.7 * blue[2]
    assert frames[0][0, 0].tolist() == [255] * 3


def test_gauges_are_marked_and_named():
    figure = written(water(**PLANE, gauges={"$pier$": [30, 5]}), 1).plot()
    assert [text.get_text() for text in figure.axes[0].texts] == [r"\$pier\$"]
    assert colour_at(figure, 30, 5).tolist() == [0xD6, 0x27, 0x28]
