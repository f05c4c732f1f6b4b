"""Each end of the staggered scheme converges to the condition that docs/staggered.md states."""

import numpy as np
import pytest
from conftest import ROOT, case, gas, l1, water
from scipy.integrate import cumulative_trapezoid

import apwb
from apwb.exact import riemann

UNIT = {"kappa": 1, "domain": [0, 1]}


def staggered(**changes):
    return apwb.solve(case(scheme="staggered", **changes))


def order(problem, exact, cells=(200, 400), **options):
    table = apwb.convergence(problem, cells, exact, **options)
    return table.order_rho.iloc[-1], table.error_rho.iloc[-1]


@pytest.mark.parametrize("epsilon", [1, 0.1, 1e-4])
@pytest.mark.parametrize("density", [0.01, 1], ids=["supersonic", "subsonic"])
@pytest.mark.parametrize("gravity", [1, -1])
def test_uniform_gas_falls_through_extrapolating_ends(epsilon, density, gravity):
    keys = {"gamma": 2, "potential": f"{gravity}*x", "boundary": "extrapolate", "cells": 100}
    solution = staggered(**keys, epsilon=epsilon, density=density, t_end=1, times=[0.013, 0.5])
    np.testing.assert_allclose(solution.rho, density, rtol=1e-10)
    np.testing.assert_allclose(solution.u, gravity * (1 - np.exp(-1 / epsilon**2)), rtol=2e-4)


def test_the_plateau_of_sods_problem_is_not_drained():
    sod = apwb.load_case(ROOT / "examples/sod.yaml", scheme="staggered")
    assert apwb.solve(sod).rho[:15] == pytest.approx(1, abs=1e-8)


@pytest.mark.parametrize("boundary", ["extrapolate", "fixed"])
@pytest.mark.parametrize("drift", [0, 0.6, -0.6, 3, -3])
@pytest.mark.parametrize("side", [1, -1])
def test_waves_leave_as_if_the_domain_went_on(boundary, drift, side):
    """With gravity too, where it accelerates the gas outside as `extrapolate` supposes."""
    keys = {"density": "1 + 0.05*exp(-200*(x - 0.5)^2)", "velocity": drift, "t_end": 0.45}
    keys |= {"height": f"{side * 0.05 * (boundary == 'extrapolate')}*x", "kappa": 1}
    wide = apwb.solve(gas(**keys, domain=[-2, 3], cells=8000, boundary="extrapolate"))

    def exact(x, _):
        return np.interp(x, wide.x, wide.rho)

    slope, error = order(gas(**keys, domain=[0, 1], boundary=boundary), exact, (200, 800))
    assert error < 1e-4  # of a pulse whose mass is 6e-3
    assert slope > 0.8 or error < 1e-6


@pytest.mark.parametrize("gamma", [1, 2])
@pytest.mark.parametrize(
    ("outside", "inside"),
    [
        ((1, 0), (0.7, 0)),
        ((1, 0), (0.01, 0)),
        ((1, 3), (0.5, 0)),
        ((1, 2), (8, 0)),
        ((0.6, 0), (1, 0)),
        ((0.001, 0), (1, 0)),
        ((1, 0), (1, -3)),
        ((0.2, -3), (1, -3)),
        ((1, -1), (1, 0)),
    ],
    ids=str,
)
def test_a_fixed_end_solves_the_riemann_problem_with_its_ghost(gamma, outside, inside):
    fields = {
        key: f"where(x < 0, {outer}, {inner})"
        for key, outer, inner in zip(("density", "velocity"), outside, inside, strict=True)
    }
    problem = gas(**UNIT, **fields, gamma=gamma, boundary=["fixed", "extrapolate"], t_end=0.15)
    slope, error = order(problem, lambda x, t: riemann(gamma, outside, inside, x / t), (100, 800))
    assert error < 2.5e-3 * riemann(gamma, outside, inside, np.linspace(0, 7))[0].max()
    assert slope > 0.6 or error < 1e-9


def test_a_reservoir_feeds_a_dry_bed_at_ritters_rate():
    keys = {"density": "where(x < 0, 1, 0)", "boundary": ["fixed", "wall"], "t_end": 0.2}
    ritter = 0.2 * 8 * np.sqrt(2) / 27
    assert apwb.solve(gas(**UNIT, **keys, cells=800)).mass == pytest.approx(ritter, rel=2e-3)
    # Friction inside barely slows a choked inflow.
    assert staggered(**keys, gamma=2, potential=0, cells=800).mass == pytest.approx(
        ritter, rel=4e-3
    )


@pytest.mark.parametrize("epsilon", [1, 0.1])
@pytest.mark.parametrize("potential", ["0.5*x", "-0.5*x"])
def test_a_reservoir_agrees_with_the_papers_scheme(epsilon, potential):
    """For a weak wave. In a strong one, Rusanov's flux leaves a layer of its own at the end."""
    keys = {"gamma": 2, "density": "where(x < 0, 1, 0.9)", "boundary": ["fixed", "wall"]}
    keys |= {"epsilon": epsilon, "potential": potential, "t_end": 0.2 * epsilon, "cells": 400}
    ours, theirs = (apwb.solve(case(**keys), name).mass - 0.9 for name in ("staggered", "ap-wb"))
    assert ours == pytest.approx(theirs, rel=0.02)


@pytest.mark.parametrize("boundary", ["fixed", "extrapolate"])
@pytest.mark.parametrize("epsilon", [1, 0.1, 1e-3])
def test_snapshots_change_a_result_less_than_the_mesh_does(boundary, epsilon):
    keys = {"density": "1 + 0.3*exp(-100*(x - 0.5)^2)", "boundary": boundary, "epsilon": epsilon}
    keys["t_end"] = 0.6 * max(epsilon, 0.1)
    times = np.linspace(0, keys["t_end"], 301)[:-1]
    gaps = []
    for cells in (100, 800):
        plain = staggered(**keys, cells=cells)
        gaps.append(l1(plain, staggered(**keys, cells=cells, times=times).rho, plain.rho))
    assert gaps[1] < gaps[0] / 6


@pytest.mark.parametrize(
    "friction", [{"linear": 0}, {"linear": 1e4}, {"darcy": 1, "diameter": 0.01}]
)
@pytest.mark.parametrize("mach", [0.4, -0.4, 2.5])
@pytest.mark.parametrize("given", ["flux", "density"])
def test_steady_flow_through_driven_ends_is_second_order(friction, mach, given):
    """ρ = 1 + 0.2 sin 3x and q = mach, for γ = 1, with the height that makes them steady."""
    rho, r, c = "(1 + 0.2*sin(3*x))", friction.get("linear", 0), friction.get("darcy", 0) * 50
    fine = np.linspace(-0.1, 1.1, 120_001)

    def exact(x, _=0):
        return 1 + 0.2 * np.sin(3 * x)

    u = mach / exact(fine)
    loss = cumulative_trapezoid(r * u + c * np.abs(u) * u, fine, initial=0)
    kappa = 1 if abs(mach) > 1 else 1 + r + c  # so that pressure keeps up with friction
    head = -(u * u / 2 + kappa * np.log(exact(fine)) + loss)
    ends = [{"flux": mach}, {"density": exact(1.0)}]
    if mach > 1:
        ends = [{"flux": mach, "density": 1}, ends[1] if given == "density" else "extrapolate"]
    elif given == "density":
        ends = [{"density": 1}, {"flux": mach}]
    keys = {"gamma": 1, "kappa": kappa, "gravity": 1, "friction": friction, "domain": [0, 1]}
    keys |= {"height": lambda x: np.interp(x, fine, head), "boundary": ends, "t_end": 2}
    slope, error = order(gas(**keys, density=rho, velocity=f"{mach}/{rho}"), exact)
    assert slope > 1.8
    assert error < 1e-4


@pytest.mark.parametrize("rate", [0, 3, 1e3, 1e6])
@pytest.mark.parametrize("side", [0, 1])
def test_ends_that_vary_in_time_are_second_order(rate, side):
    """A small forced wave of the telegraph equation, between a given flux and a given density."""
    kappa, omega, size = 1 + rate, 5.0, 1e-7
    wave_number = np.sqrt((omega**2 + 1j * rate * omega) / kappa)

    def fields(x, t):
        ripple = size * np.exp(1j * (wave_number * x - omega * t))
        return 1 + ripple.real, (omega / wave_number * ripple).real

    ends = [{"flux": lambda t: fields(side, t)[1]}, {"density": lambda t: fields(1 - side, t)[0]}]
    keys = {"density": lambda x: fields(x, 0)[0], "velocity": lambda x: fields(x, 0)[1]}
    keys |= {"boundary": ends[:: 1 - 2 * side], "friction": {"linear": rate}, "t_end": 1}
    table = apwb.convergence(gas(**keys, gamma=1, kappa=kappa, domain=[0, 1]), [200, 400], fields)
    assert min(table.order_rho[1], table.order_q[1]) > 1.8
    assert table.error_rho[1] < 5e-4 * size


@pytest.mark.parametrize("end", [{"level": 2}, {"flux": 0}, {"depth": 2}])
@pytest.mark.parametrize("friction", [None, {"manning": 0.03}])
def test_a_lake_stays_at_rest_against_driven_ends(end, friction):
    bed = "3*sin(x/32)^2*(abs(x - 50) < 40)" if "depth" in end else "3*sin(x/32)^2 + 0.004*x"
    lake = water(bed=bed, depth="maximum(2 - bed, 0)", boundary=[end, end], friction=friction)
    solution = apwb.solve(lake.replace(cells=100, t_end=1e5, times=[0]))
    np.testing.assert_allclose(solution.rho, solution.snapshots[0].rho, atol=1e-12)
    assert np.abs(solution.q).max() < 1e-12
    assert solution.steps < 100


@pytest.mark.parametrize("end", [{"flux": np.sqrt(9.81)}, {"depth": 1}], ids=["flux", "depth"])
def test_a_dry_channel_fills_at_critical_flow(end):
    def exact(x, t):
        return np.maximum(1 - x / (3 * np.sqrt(9.81) * t), 0) ** 2

    slope, error = order(water(depth=0, boundary=[end, "wall"], t_end=8), exact, (100, 800))
    assert slope > 0.7
    assert error < 5e-3 * 8 * np.sqrt(9.81)


def test_a_given_depth_pushes_a_jump_upstream_only_if_it_is_deep_enough():
    depth, flux = 0.5, 3.0
    conjugate = depth / 2 * (np.sqrt(1 + 8 * flux**2 / (9.81 * depth**3)) - 1)

    def flow(tail):
        ends = [{"flux": flux, "depth": depth}, {"depth": tail}]
        return apwb.solve(water(depth=depth, velocity=flux / depth, boundary=ends, cells=400))

    np.testing.assert_allclose(flow(0.97 * conjugate).rho, depth, rtol=1e-12)
    tail = 1.2 * conjugate
    speed = flux / depth - np.sqrt(9.81 * tail * (tail + depth) / (2 * depth))
    assert flow(tail).mass == pytest.approx(100 * depth - 60 * speed * (tail - depth), rel=5e-3)


def test_a_drowned_inflow_keeps_its_flux():
    ends = [{"flux": 3, "depth": 0.5}, {"depth": 3}]
    solution = apwb.solve(water(depth=3, velocity=1, boundary=ends, cells=50))
    np.testing.assert_allclose([solution.rho, solution.q], 3, rtol=1e-12)


def test_a_depth_beside_a_subcritical_flux_is_reported_unused():
    with pytest.warns(apwb.SolverWarning, match="only the flux is imposed"):
        apwb.solve(water(boundary=[{"flux": 0.1, "depth": 1}, "wall"]))


def test_a_free_overfall_drains_like_a_broken_dam():
    problem = water(boundary=["wall", {"depth": 0}], t_end=10, cells=800)
    assert 100 - apwb.solve(problem).mass == pytest.approx(80 / 27 * np.sqrt(9.81), rel=3e-3)


def test_an_end_that_is_asked_too_much_chokes_and_says_so():
    with pytest.warns(apwb.SolverWarning, match="more than the flow can deliver"):
        solution = apwb.solve(water(boundary=["wall", {"flux": 5}], t_end=10, cells=800))
    assert -solution.history.mass_in_right.iloc[-1] == pytest.approx(80 / 27 * 9.81**0.5, rel=5e-3)


@pytest.mark.parametrize("gamma", [1, 2])
def test_gas_seeps_into_a_vacuum_as_the_stiff_limit_says(gamma):
    """Early on the loss is a multiple of √t: 2/√π for γ = 1, and 0.9391 for γ = 2 (Boussinesq)."""
    keys = {"density": "where(x < 1, 1, 0)", "boundary": ["wall", "fixed"], "potential": 0}
    solution = staggered(**keys, gamma=gamma, epsilon=1e-4, cells=400, t_end=0.02)
    rate = {1: 2 / np.sqrt(np.pi), 2: 0.9391}[gamma]
    assert 1 - solution.mass == pytest.approx(rate * np.sqrt(0.02), rel=0.01)


@pytest.mark.parametrize("epsilon", [1, 1e-3])
@pytest.mark.parametrize("film", [1e-20, 1e-16])
def test_a_film_of_round_off_does_not_move_a_shore(epsilon, film):
    keys = {"potential": "-2*x", "gamma": 2, "cells": 100, "t_end": 10, "epsilon": epsilon}
    solution = staggered(**keys, density=f"maximum(0.6 - x, 0) + {film}")
    np.testing.assert_allclose(solution.rho, np.maximum(0.6 - solution.x, 0), atol=1e-14)
    assert solution.steps < 35


@pytest.mark.parametrize("slope", [1, -1])
def test_a_lake_on_a_slope_with_an_extrapolating_end_gets_a_warning(slope):
    with pytest.warns(apwb.SolverWarning, match="`fixed` is open and keeps it at rest"):
        apwb.solve(
            water(bed=f"{slope}*x/1000", depth="1 - bed", boundary=["wall", "extrapolate"][::slope])
        )
