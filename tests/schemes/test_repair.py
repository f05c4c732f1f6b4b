"""What docs/repair.md says of `ap-wb-repaired`."""

from decimal import Decimal, localcontext

import numpy as np
import pytest
from conftest import case, l1, run

import apwb
from apwb.schemes import scheme_class
from apwb.schemes.numpy_twin import ApWbRepairedTwin

REPAIRED = "ap-wb-repaired"
GAMMAS = [1, 1.4, 2, 3]
FIG_2B = {"beta": 0.1, "cells": 100, "boundary": "extrapolate", "t_end": 0.2}

pytestmark = pytest.mark.filterwarnings("ignore::apwb.SolverWarning")


def densities(steps, **keys):
    """Before the first step and after each, until a breakdown."""
    chosen = case(**keys)
    running = scheme_class(chosen.scheme)(chosen.problem())
    seen = [running.fields()[0]]
    for _ in range(steps):
        try:
            running.advance(np.inf, 1)
        except apwb.SolverError as error:
            return np.array([*seen, error.rho])
        seen.append(running.fields()[0])
    return np.array(seen)


def rough(rng, cells=50):
    """Plateaus over four orders of magnitude."""
    return np.repeat(10 ** rng.uniform(-4, 0, cells // 5), 5)


def hills(rng):
    heights, phases = rng.uniform(-0.2, 0.2, 3), rng.uniform(0, 6, 3)
    return " + ".join(f"{heights[n]}*sin({2 * n + 2}*pi*x + {phases[n]})" for n in range(3))


@pytest.mark.parametrize("gamma", [1, 1 + 1e-9, 1.4, 2, 3, 7])
def test_the_face_density_is_the_quotient_to_the_last_places(gamma):
    rho = np.cumprod(1 + np.r_[0, 10.0 ** np.linspace(-15, 1, 49)])
    twin = ApWbRepairedTwin(case(gamma=gamma, density=rho, potential="1e-30*x").problem())
    with localcontext(prec=80):
        g, cells = Decimal(gamma), np.array([Decimal(each) for each in rho])
        psi = [each.ln() for each in cells] if gamma == 1 else g / (g - 1) * cells ** (g - 1)
        exact = (np.diff(cells**g) / np.diff(psi)).astype(float)
    np.testing.assert_allclose(twin.face_density()[1:-1], exact, rtol=1e-14)


@pytest.mark.parametrize("gamma", [1, 1 + 1e-9, 1.4, 3, 20])
@pytest.mark.parametrize(("epsilon", "beta"), [(1, 1), (1e-3, 0.1), (1e-12, 0)])
def test_the_kernel_matches_its_twin_at_every_ratio_of_densities(gamma, epsilon, beta):
    rng = np.random.default_rng(1)
    rho = np.exp(-np.abs(np.cumsum(rng.choice([-1, 1], 90) * np.geomspace(1e-6, 1, 90))) / gamma)
    keys = {"gamma": gamma, "epsilon": epsilon, "beta": beta, "potential": hills(rng)}
    problem = case(**keys, cells=90, density=rho).problem()
    kernel, twin = scheme_class(REPAIRED)(problem), ApWbRepairedTwin(problem)
    for each in (kernel, twin):
        each.advance(np.inf, 10)
    for ours, theirs in zip(kernel.fields(), twin.fields(), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-12 * np.abs(theirs).max())


@pytest.mark.parametrize("gamma", [1, 1 + 1e-9, 1.4, 3])
@pytest.mark.parametrize(
    ("epsilon", "beta"), [(1, 1), (1e-3, 1), (1e-12, 1), (0.1, 0), (1e-6, 0.5)]
)
@pytest.mark.parametrize("boundary", ["fixed", "wall", "periodic"])
def test_the_true_equilibrium_is_kept_to_round_off(gamma, epsilon, beta, boundary):
    k = apwb.Model(epsilon, beta, gamma).k
    keys = {"gamma": gamma, "epsilon": epsilon, "beta": beta, "boundary": boundary}
    keys |= {"potential": f"{k!r}*({hills(np.random.default_rng(2))})", "density": "equilibrium"}
    kept, lost = (run(**keys, scheme=scheme, t_end=0.2 / k) for scheme in (REPAIRED, "ap-wb"))
    assert np.abs(kept.rho - apwb.equilibrium(kept.case)).max() < 1e-13
    assert np.abs(kept.q).max() < 1e-12
    assert np.abs(lost.rho - apwb.equilibrium(lost.case)).max() > 1e-7


def test_an_atmosphere_that_the_mesh_does_not_resolve_is_kept_too():
    solution = run(
        scheme=REPAIRED, gamma=1, cells=10, potential="30*(x - 1)", density="equilibrium"
    )
    np.testing.assert_allclose(solution.rho, apwb.equilibrium(solution.case), rtol=1e-11)


@pytest.mark.parametrize("gamma", GAMMAS)
@pytest.mark.parametrize("epsilon", [1e-3, 1e-4, 1e-6, 1e-9, 1e-12])
def test_fig_2b_has_no_peak_and_has_the_momentum_of_the_limit(gamma, epsilon):
    solution = run(**FIG_2B, scheme=REPAIRED, gamma=gamma, epsilon=epsilon)
    assert solution.rho.max() < 1 + 1e-9
    assert np.diff(solution.rho).max() < 1e-9
    assert l1(solution, solution.q, solution.rho) < 0.02 * l1(solution, solution.rho)
    assert not solution.warnings


@pytest.mark.parametrize("gamma", GAMMAS)
@pytest.mark.parametrize("peclet", [0.3, 1, 2, 3, 10, 1e6])
@pytest.mark.parametrize("direction", [1, -1])
def test_on_a_straight_slope_the_stiff_limit_adds_no_variation(gamma, peclet, direction):
    """At each step, and whatever the share of diffusion. The proof needs cfl ≤ 1/3."""
    keys = {"gamma": gamma, "epsilon": 1e-12, "boundary": "periodic", "cfl": 1 / 3}
    keys |= {
        "potential": f"{direction * peclet * 50}*x",
        "density": rough(np.random.default_rng(3)),
    }

    def gains(scheme):
        rho = densities(40, **keys, scheme=scheme)
        variation = np.abs(rho - np.roll(rho, 1, axis=1)).sum(axis=1)
        return np.diff([rho.max(axis=1), -rho.min(axis=1), variation])

    assert gains(REPAIRED).max() < 1e-12
    assert peclet < 10 or gains("ap-wb").max() > 1e-3


@pytest.mark.parametrize("seed", range(20))
def test_stiff_runs_over_hills_stay_positive_and_lose_free_energy(seed):
    rng = np.random.default_rng(seed)
    keys = {"gamma": rng.choice(GAMMAS), "epsilon": 10 ** rng.uniform(-12, -6)}
    keys |= {"beta": rng.uniform(0, 1), "potential": hills(rng), "density": rough(rng)}
    solution = run(**keys, scheme=REPAIRED, boundary=rng.choice(["wall", "periodic"]), t_end=0.1)
    assert solution.rho.min() > 0
    assert np.diff(solution.history.free_energy).max() < 1e-12


@pytest.mark.parametrize("gamma", GAMMAS)
def test_the_hyperbolic_limit_is_upwind_transport(gamma):
    keys = FIG_2B | {
        "gamma": gamma,
        "epsilon": 1e-12,
        "potential": "x + 0.1*sin(2*pi*x)",
        "dt": 2e-3,
    }
    repaired, upwind = (run(**keys, scheme=scheme) for scheme in (REPAIRED, "transport"))
    np.testing.assert_allclose(repaired.rho, upwind.rho, atol=1e-7)


@pytest.mark.parametrize("gamma", [1, 1.4, 3])
def test_the_parabolic_limit_is_kept_at_second_order(gamma):
    def gap(cells):
        keys = {"gamma": gamma, "cells": cells, "density": "1 + 0.5*cos(pi*x)"}
        keys |= {"epsilon": 1e-8, "dt": 0.05 / cells**2}
        repaired, limit = (run(**keys, scheme=scheme) for scheme in (REPAIRED, "porous-medium"))
        return l1(limit, repaired.rho, limit.rho)

    assert gap(50) < 1e-4
    assert gap(50) / gap(100) == pytest.approx(4, rel=0.1)
