"""`staggered` on the ground that maps have: steep, high, far from the origin, and with levees."""

import numpy as np
import pytest

import apwb

HOUR = 3600


def mountains(seed, cells):
    """Rough ground on cells of 30 m, whose steepest slopes are 1 in 1."""
    waves = np.hypot(*np.meshgrid(*(np.fft.fftfreq(n) for n in cells)))
    noise = np.random.default_rng(seed).normal(size=waves.shape)
    bed = np.fft.ifft2(np.fft.fft2(noise) / (waves + 0.03) ** 2.2).real
    return bed / np.hypot(*np.gradient(bed, 30)).max()


@pytest.mark.parametrize(
    ("seed", "millimetres", "manning", "sides"), [(1, 50, 0.05, "outflow"), (2, 10, 0.03, "wall")]
)
def test_an_hour_of_rain_on_steep_ground(seed, millimetres, manning, sides):
    case = apwb.Case(
        model="shallow-water",
        domain=[[0, 1500], [0, 1200]],
        cells=[50, 40],
        bed=mountains(seed, (50, 40)),
        depth=0,
        source=millimetres / 1000 / HOUR,
        friction={"manning": manning},
        boundary=sides,
        t_end=HOUR,
    )
    run = apwb.solve(case, peaks=True)
    totals, rain = run.totals[-1], millimetres / 1000 * 1500 * 1200
    assert totals.mass_in_source == pytest.approx(rain, rel=1e-11)
    assert totals.mass == pytest.approx(sum(totals.mass_in), rel=1e-11)
    assert (totals.mass < 0.99 * rain) == (sides == "outflow")
    assert run.rho.min() >= 0
    assert np.median(run.rho) < 0.01 < 0.5 < run.rho.max()  # films, and ponds

    # An explicit scheme would take this many steps for the streams and ponds alone.
    deep = run.peaks.max_rho > 0.05
    fastest = (run.peaks.max_speed + np.sqrt(9.81 * run.peaks.max_rho))[deep].max()
    assert run.steps < HOUR * fastest / (0.5 * 30)


def behind_a_levee(line, level):
    """The volume that has passed a levee 2 m high and 1 m thick, on cells of 5 m by 4 m."""
    case = apwb.Case(
        model="shallow-water",
        domain=[[0, 100], [0, 80]],
        cells=[20, 20],
        bed=f"where(abs({line}) < 0.5, 2, 0)",
        level=f"where({line} < -15, {level}, 0)",
        friction={"manning": 0.03},
        boundary="wall",
        t_end=120,
    )
    run = apwb.solve(case)
    beyond = run.case.replace(bed=0, level=f"where({line} > 0.5, 1, 0)").problem().rho[1:-1, 1:-1]
    return run.rho[beyond > 0].sum() / run.rho.sum()


@pytest.mark.parametrize("line", ["(x + y - 93.3)/sqrt(2)", "0.8*x - 0.6*y - 21.2"])
def test_a_diagonal_levee_thinner_than_a_cell_holds_until_it_is_topped(line):
    assert behind_a_levee(line, level=1.2) == 0
    assert behind_a_levee(line, level=5) > 0.1


def valley(east=0, north=0, datum=0, wave=0.0):
    x, y = f"(x - {east})", f"(y - {north})"
    return apwb.Case(
        model="shallow-water",
        domain=[[east, east + 400], [north, north + 300]],
        cells=[40, 24],
        bed=f"{datum} + (({y} - 150)/70)^2 + 0.004*{x} + 0.5*sin({x}/30)",
        level=f"{datum} + 2 + {wave}*exp(-(({x} - 100)^2 + ({y} - 140)^2)/900)",
        friction={"manning": 0.03},
        boundary="wall",
        t_end=100,
        times=[0],
    )


FAR = [(612_000, 5_270_000, 1_850), (-2_400_000, 9_100_000, 4_300)]


@pytest.mark.parametrize("place", FAR)
def test_a_lake_far_from_the_origin_and_high_up_stays_at_rest(place):
    run = apwb.solve(valley(*place).replace(t_end=HOUR))
    assert np.abs(run.rho - run.snapshots[0].rho).max() < 1e-10
    assert np.abs(run.q).max() < 1e-10
    assert run.steps < 40


@pytest.mark.parametrize("place", FAR)
def test_a_wave_there_is_that_at_the_origin_and_keeps_its_mass(place):
    near, far = (apwb.solve(valley(*at, wave=0.5).replace(dt=0.5)) for at in ((), place))
    assert far.totals[-1].mass == pytest.approx(far.totals[0].mass, rel=1e-13)
    assert np.abs(near.q).max() > 0.01
    np.testing.assert_allclose(far.rho, near.rho, atol=1e-6)
    np.testing.assert_allclose(far.q, near.q, atol=1e-6)
