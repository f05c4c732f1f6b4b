"""`staggered` in strong shocks, in very slow flow, and on steep ground without friction."""

import numpy as np
import pytest

import apwb
from apwb.schemes.staggered.twin import StaggeredTwin

G = 9.81


def gas(**keys):
    return apwb.Case(**{"model": "gas", "gamma": 1, "kappa": 1} | keys)


def water(**keys):
    return apwb.Case(model="shallow-water", **keys)


def walls(**others):
    return dict.fromkeys(("left", "right", "bottom", "top"), "wall") | others


def with_top_speed(case):
    """The solution, and the greatest speed on any face at any step, a film's included."""
    tops = []
    run = apwb.solve(case, observers=[lambda now: tops.append(np.abs(now.scheme.rows.u).max())])
    return run, max(tops)


@pytest.mark.parametrize("cells", [200, 800])
def test_an_isothermal_shock_has_the_right_density_behind_it(cells):
    keys = {"density": "where(x < 0.2, 10, 1)", "velocity": "9/sqrt(10)*(x < 0.2)"}
    run = apwb.solve(gas(**keys, domain=[0, 1], cells=cells, boundary="fixed", t_end=0.19))
    assert run.rho[(run.x > 0.66) & (run.x < 0.76)].mean() == pytest.approx(10, abs=0.2 / cells)


def test_streams_that_collide_at_mach_10_pile_up_evenly():
    """The exact pile has the density 102, and is two cells wide at t = 0.1."""
    keys = {"density": 1, "velocity": "where(x < 0, 10, -10)", "boundary": "fixed"}
    run = apwb.solve(gas(**keys, domain=[-0.5, 0.5], cells=100, times=[0.1], t_end=1))
    for (_, rho, _), within in zip(run.snapshots, (0.1, 0.05), strict=True):
        np.testing.assert_allclose(rho, rho[::-1], rtol=1e-9)
        assert rho[49] == pytest.approx(102, rel=within)


def ripple_on_a_shock(gamma, behind, length, scheme="staggered"):
    """Quirk's test. The relative spread of the rows, at its largest in the second half."""
    speed = np.sqrt((behind**gamma - 1) * (1 - 1 / behind))
    t_end = (length - 60) * (behind - 1) / (speed * behind)
    shock = gas(
        gamma=gamma,
        density=f"where(x < 10, {behind}, 1 + 1e-6*sin(pi*y)*(x < 40))",
        velocity=[f"{speed}*(x < 10)", 0],
        domain=[[0, length], [0, 6]],
        cells=[length, 6],
        boundary=walls(left="fixed", right="fixed"),
        times=np.linspace(0.5, 0.95, 10) * t_end,
        t_end=t_end,
    )
    snapshots = apwb.solve(shock, scheme, history=False).snapshots
    return max((np.ptp(rho, axis=0) / rho.mean(axis=0)).max() for _, rho, _ in snapshots)


@pytest.mark.parametrize(("gamma", "behind"), [(1, 36), (1, 16), (1.4, 25), (2, 20), (3, 6)])
def test_a_ripple_on_a_strong_shock_dies_away(gamma, behind):
    assert ripple_on_a_shock(gamma, behind, 900) < 1e-6  # it began as 2e-6


def test_without_the_shear_viscosity_that_ripple_grows(monkeypatch):
    monkeypatch.setattr(StaggeredTwin, "shear", lambda *_: 0.0)
    assert ripple_on_a_shock(1, 36, 240, "staggered-twin") > 1e-5


def shear_layers(gamma, mach, cells=48):
    return gas(
        gamma=gamma,
        kappa=1 / (gamma * mach**2),
        density=1,
        velocity=["tanh(15*(1/2 - abs(y/pi - 1)))", "0.05*sin(x)"],
        domain=[[0, 2 * np.pi]] * 2,
        cells=cells,
        boundary="periodic",
        t_end=6,
    )


@pytest.mark.parametrize(
    ("gamma", "scheme", "cells"),
    [(1, "staggered", 48), (1.4, "staggered", 48), (2, "staggered", 48), (2, "staggered-twin", 24)],
)
def test_the_pressure_and_the_steps_of_slow_flow_do_not_depend_on_its_mach_number(
    gamma, scheme, cells
):
    pressures, steps = [], []
    for mach in (1e-3, 1e-4, 1e-5, 3e-6):
        run = apwb.solve(shear_layers(gamma, mach, cells), scheme)
        pressures.append((run.rho - run.rho.mean()) / mach**2)
        steps.append(run.steps)
    assert np.ptp(pressures[0]) > 1
    assert np.abs(pressures[1:] - pressures[0]).max() < 0.03 * np.ptp(pressures[0])
    assert max(steps) <= steps[0] + 10  # the first steps double, from sound's


@pytest.mark.parametrize("dt", [None, 1e-3])
def test_flow_that_is_too_slow_for_double_precision_warns(dt):
    with pytest.warns(apwb.SolverWarning, match="million times slower than sound"):
        apwb.solve(shear_layers(2, 3e-7, 24).replace(dt=dt, t_end=0.5))


def test_a_slow_uniform_drift_has_no_pressure_to_warn_of():
    drift = water(depth=10, velocity=1e-6, domain=[0, 9], cells=9, boundary="periodic", t_end=1e7)
    assert not apwb.solve(drift).warnings


def test_the_first_step_that_the_flow_sets_has_its_pressure():
    eddies = shear_layers(1, 1e-5, 24).replace(resolve="flow", t_end=0.1)
    run = apwb.solve(eddies.replace(velocity=["sin(x)*cos(y)", "-cos(x)*sin(y)"]))
    assert run.steps == 1
    assert np.ptp(run.rho) / 1e-10 == pytest.approx(1, rel=0.15)


def degond_and_tang(**keys):
    """Their Riemann problem at Mach 1e-5, in which sound of the size 1e-10 rides on u = 1."""
    rho = "1 + 1e-10*((0.2 < x <= 0.3) - (0.7 < x <= 0.8))"
    q = "1 + 0.5e-10*((0.3 < x <= 0.7) - (x <= 0.2 or x > 0.8))"
    sound = {"density": rho, "velocity": f"({q})/({rho})"}
    ring = {"domain": [0, 1], "cells": 200, "boundary": "periodic", "t_end": 0.05}
    return gas(gamma=2, kappa=1e10, **sound, **ring, **keys)


@pytest.mark.parametrize("scheme", ["staggered", "staggered-twin"])
def test_the_flow_alone_can_set_the_step(scheme):
    run = apwb.solve(degond_and_tang(resolve="flow"), scheme)
    assert run.steps == np.ceil(0.05 * 200 / (1.5 * 0.45))
    assert np.ptp(run.rho) < 1e-13
    np.testing.assert_allclose(run.q, 1, atol=1e-9)


def test_a_flow_that_starts_from_rest_sets_the_step_too():
    dam = water(depth="1 + (x < 50)", domain=[0, 100], cells=200, boundary="wall", t_end=8)
    waves, flow = (apwb.solve(dam.replace(resolve=what)) for what in ("waves", "flow"))
    assert flow.steps < waves.steps / 2
    assert np.abs(flow.rho - waves.rho).mean() < 0.03


def test_water_that_falls_off_a_ledge_is_no_faster_than_its_head_allows():
    keys = {"bed": "10*(y > 0.3*x + 5)", "level": 11, "boundary": walls(bottom="outflow")}
    _, top = with_top_speed(water(**keys, domain=[[0, 20]] * 2, cells=20, t_end=30))
    assert np.sqrt(G * 11) < top < 2 * np.sqrt(G * 11)


def test_a_film_falls_off_a_pillar_no_faster_than_its_height_allows():
    keys = {"bed": "10*(abs(x - 2.5) < 0.5)*(abs(y - 2.5) < 0.5) + 0.01*(x + y)", "depth": 0}
    keys |= {"source": 1.4e-5, "domain": [[0, 5]] * 2, "cells": 5, "boundary": "wall"}
    run, top = with_top_speed(water(**keys, t_end=120))
    assert top < np.sqrt(2 * G * 10)
    assert run.steps < 2000


@pytest.mark.parametrize(("end", "rise"), [("level", 1), ("wave", 2)])
def test_a_tide_makes_no_jet_where_the_shore_meets_the_side(end, rise):
    """The basin follows the tide, which against its far wall is twice a wave's."""
    keys = {"bed": "y/150 - 10", "level": 0, "domain": [[0, 2000]] * 2, "cells": 20}
    keys |= {"boundary": walls(left={end: "sin(2*pi*t/44700)"}), "t_end": 89400}
    run, top = with_top_speed(water(**keys))
    filling = rise * 2 * np.pi / 44700 * 2000 * 1500 / 7500  # the mean speed through the side
    assert run.q[0, :, 0].sum() / run.rho[:, 0].sum() == pytest.approx(filling, rel=0.15)
    assert (run.rho * run.speed).sum() / run.rho.sum() < filling
    assert top < 0.6 * rise  # a film at the shore, as it wets
    assert run.steps < 400 * rise
