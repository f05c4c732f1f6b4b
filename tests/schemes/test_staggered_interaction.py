"""Gas that feels its own potential W∗ρ."""

import numpy as np
import pytest
from conftest import gas, l1
from scipy.integrate import quad, solve_ivp

import apwb

SELF_GRAVITY = "abs(x)/2 - x^2/2"  # periodic, on a domain of length 1


@pytest.mark.parametrize("rate", [0, 1, 1e2, 1e6])
@pytest.mark.parametrize("kappa", [0.005, 0.02])
def test_jeans_instability_grows_at_the_rate_of_its_dispersion_relation(rate, kappa):
    drive = 1 - kappa * (2 * np.pi) ** 2
    growth = 2 * drive / (rate + np.sqrt(rate**2 + 4 * drive))
    keys = {"density": "1 + 1e-7*cos(2*pi*x)", "velocity": f"-{growth}*1e-7*sin(2*pi*x)/(2*pi)"}
    keys |= {"friction": {"linear": rate}, "interaction": SELF_GRAVITY, "boundary": "periodic"}
    solution = apwb.solve(
        gas(**keys, gamma=1, kappa=kappa, domain=[0, 1], cells=200, t_end=3 / growth)
    )
    assert np.log(np.ptp(solution.rho) / 2e-7) == pytest.approx(3, rel=2e-3)


@pytest.mark.parametrize("rate", [0, 1, 1e2, 1e6])
@pytest.mark.parametrize("boundary", ["wall", "extrapolate", "fixed"])
def test_second_order_against_a_breathing_cloud(rate, boundary):
    """W = ω²x²/2 pulls a cloud of unit mass to its centre like a bowl, so it stays a Gaussian."""
    exact = _breathing(rate)
    keys = {"density": "exp(-x^2)", "friction": {"linear": rate}, "boundary": boundary}
    keys |= {"interaction": f"{1 / np.sqrt(np.pi)}*x^2/2", "t_end": 0.5 + 0.3 * rate}
    table = apwb.convergence(gas(**keys, gamma=1, kappa=1, domain=[-8, 8]), [200, 400, 800], exact)
    assert min(table.order_rho[2], table.order_q[2]) > 1.8
    if boundary != "fixed":  # which is a vacuum here, and drains the far tail in short steps
        assert table.steps[2] < 2.3 * table.steps[1] < 3000


def _breathing(rate):
    def exact(x, t):
        def rates(_, state):
            return [state[1], 2 / state[0] - state[0] - rate * state[1]]

        path = solve_ivp(rates, (0, t), [1, 0], method="Radau", rtol=1e-10, atol=1e-16)
        assert path.success
        width, growth = path.y[:, -1]
        rho = np.exp(-((x / width) ** 2)) / width
        return rho, rho * growth * x / width

    return exact


@pytest.mark.parametrize("rate", [0, 10, 1e6])
@pytest.mark.parametrize(
    ("kernel", "transform"),
    [
        ("-exp(-50*x^2)", lambda x: -np.exp(-50 * x * x)),
        ("-3*abs(x)", lambda x: -3 * x),
        ("0.3*log(abs(x))", lambda x: 0.3 * np.log(x)),
        ("0.2/sqrt(abs(x))", lambda x: 0.2 / np.sqrt(x)),
    ],
    ids=["smooth", "kinked", "logarithmic", "singular"],
)
def test_second_order_for_any_kernel_on_a_periodic_domain(rate, kernel, transform):
    """A small wave obeys a″ + rate·a′ + k²(κ + Ŵ(k)) a = 0."""
    spectrum = 2 * quad(lambda x: transform(x) * np.cos(2 * np.pi * x), 0, 0.5)[0]
    spring = (2 * np.pi) ** 2 * (1 + spectrum)
    fast = -(rate + np.sqrt(complex(rate**2 - 4 * spring))) / 2
    slow = spring / fast

    def exact(x, t):
        height = (fast * np.exp(slow * t) - slow * np.exp(fast * t)) / (fast - slow)
        return 1 + 1e-7 * height.real * np.cos(2 * np.pi * x)

    keys = {"density": "1 + 1e-7*cos(2*pi*x)", "friction": {"linear": rate}, "interaction": kernel}
    wave = gas(**keys, gamma=1, kappa=1, domain=[0, 1], boundary="periodic", t_end=0.2 + rate / 40)
    # On fewer cells the gentle first steps fill much of the run, and flatter the coarser mesh.
    table = apwb.convergence(wave, [200, 400], exact)
    assert table.order_rho[1] > 1.8
    assert table.error_rho[1] < 2e-10
    assert table.steps[1] < 2.3 * table.steps[0]


def slab(**changes):
    keys = {"gamma": 1, "kappa": 1, "interaction": "abs(x)/2", "domain": [-12, 12], "cells": 200}
    return gas(
        **keys | {"density": "4*exp(-x^2/4)/sqrt(4*pi)", "friction": {"linear": 1}} | changes
    )


def test_a_damped_slab_settles_into_spitzers_sheet_and_stays():
    settled = apwb.solve(slab(t_end=300))
    assert l1(settled, settled.rho, 2 / np.cosh(settled.x) ** 2) < 0.01
    assert np.abs(settled.q).max() < 1e-12
    assert settled.history.free_energy.diff().max() < 1e-12
    kept = apwb.solve(slab(density=settled.rho, friction=None, t_end=100))
    np.testing.assert_allclose(kept.rho, settled.rho, atol=1e-11)


@pytest.mark.parametrize("rate", [1, 1e4])
def test_a_polytrope_settles_with_vacuum_around_it(rate):
    """For γ = 2 and κ = 1/2, ρ″ + ρ = 0 where there is gas."""
    keys = {"gamma": 2, "kappa": 0.5, "density": "0.5*(abs(x) < 2)", "domain": [-4, 4]}
    solution = apwb.solve(slab(**keys, friction={"linear": rate}, t_end=60 * rate))
    assert l1(solution, solution.rho, np.cos(solution.x.clip(-np.pi / 2, np.pi / 2))) < 1e-3
    assert solution.history.free_energy.diff().max() < 1e-9


@pytest.mark.parametrize("rate", [3, 1e6])
def test_a_slow_approach_to_rest_has_the_right_rate(rate):
    kappa = 1.05 / (2 * np.pi) ** 2  # barely stable, so pressure and attraction nearly cancel
    decay = 0.1 / (rate + np.sqrt(rate**2 - 0.2))
    keys = {"density": "1 + 1e-2*cos(2*pi*x)", "interaction": SELF_GRAVITY, "boundary": "periodic"}
    keys |= {"friction": {"linear": rate}, "times": [8 / decay], "t_end": 14 / decay}
    early, late = apwb.solve(gas(**keys, gamma=1, kappa=kappa, domain=[0, 1], cells=200)).snapshots
    assert np.log(np.ptp(early.rho) / np.ptp(late.rho)) == pytest.approx(6, rel=0.01)


def test_momentum_is_conserved_to_truncation_error():
    keys = {"density": "1 + 0.3*cos(2*pi*x) + 0.2*sin(4*pi*x)", "velocity": "0.2 + 0.1*sin(2*pi*x)"}
    keys |= {"interaction": f"20*({SELF_GRAVITY})", "boundary": "periodic", "t_end": 0.2}
    drifts = [
        abs(apwb.solve(gas(**keys, kappa=0.5, domain=[0, 1], cells=cells)).q.mean() - 0.2)
        for cells in (100, 400)
    ]
    assert drifts[1] < min(drifts[0] / 10, 1e-5)


@pytest.mark.parametrize(("mass", "collapses"), [(1.5, False), (3, True)])
def test_a_collapse_that_the_mesh_cannot_resolve_warns(mass, collapses, recwarn):
    """With W = log|x| and κ = 1, Keller and Segel's critical mass is 2."""
    keys = {"interaction": "log(abs(x))", "density": f"{mass}*exp(-x^2)/sqrt(pi)", "t_end": 3e3}
    apwb.solve(slab(**keys, friction={"linear": 1e3}))
    assert ["collapsed" in str(each.message) for each in recwarn] == [True] * collapses


@pytest.mark.parametrize("rate", [0, 1, 1e4])
@pytest.mark.parametrize("gamma", [1, 2])
@pytest.mark.parametrize("boundary", ["wall", "periodic"])
@pytest.mark.parametrize("kernel", ["8*abs(x)", "-8*abs(x)", "0.3*log(abs(x))", "-3*exp(-30*x^2)"])
def test_free_energy_does_not_rise(rate, gamma, boundary, kernel):
    """By more than truncation error, on the scale of the energy that moves the gas."""
    keys = {"density": "where(abs(x - 0.4) < 0.2, 1, 0.2)", "interaction": kernel, "gamma": gamma}
    keys |= {"friction": {"linear": rate}, "boundary": boundary, "t_end": 1 + rate / 10}
    times = np.linspace(0, keys["t_end"], 100)
    energy = apwb.solve(
        gas(**keys, kappa=1, domain=[0, 1], cells=200, times=times)
    ).history.free_energy
    assert (energy - energy.cummin()).max() < 1e-3 * np.ptp(energy)


@pytest.mark.parametrize("rate", [1, 1e6])
def test_second_order_between_ends_of_given_density(rate):
    """Spitzer's sheet, cut off where its density is held."""
    ends = [{"density": 2 / np.cosh(1) ** 2}] * 2
    keys = {"density": "2/cosh(x)^2", "domain": [-1, 1], "friction": {"linear": rate}}
    sheet = slab(**keys, boundary=ends, t_end=0.3 * rate)
    table = apwb.convergence(sheet, [100, 200], lambda x, _: 2 / np.cosh(x) ** 2)
    assert table.order_rho[1] > 1.8


def test_a_cold_swarm_settles_into_the_semicircle_and_is_no_collapse():
    keys = {"interaction": "x^2/2 - log(abs(x))", "density": "abs(x) < 0.5", "domain": [-3, 3]}
    swarm = apwb.solve(
        slab(**keys, gamma=2, kappa=1e-6, friction={"linear": 10}, cells=400, t_end=300)
    )
    exact = np.sqrt(np.maximum(2 - swarm.x**2, 0)) / np.pi * swarm.mass
    assert l1(swarm, swarm.rho, exact) < 2e-3
