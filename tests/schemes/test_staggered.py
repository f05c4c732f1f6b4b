"""The staggered scheme's promises, all with default settings."""

from itertools import product

import numpy as np
import pytest
from conftest import case, l1, run
from scipy.special import erf

import apwb
from apwb.cases.sampling import discretise
from apwb.exact import drifting_step
from apwb.schemes import scheme_class
from apwb_paper.beyond.known_solutions import SMOOTH, rough, shock_tube, wave
from apwb_paper.records import total_variation

CLOSED = {"wall", "periodic"}


def staggered(**changes):
    return run(scheme="staggered", **changes)


def drift(solution):
    return max(
        np.abs(solution.rho - apwb.equilibrium(solution.case)).max(), np.abs(solution.q).max()
    )


@pytest.mark.parametrize(("gamma", "epsilon"), list(product([1, 1.4], [1, 0.1, 0.01, 1e-3])))
def test_table_cases_are_kept_to_round_off(gamma, epsilon):
    for potential, cells in product(["x", "x^2/2", "sin(2*pi*x)"], [100, 1000]):
        keys = {"gamma": gamma, "epsilon": epsilon, "potential": potential, "cells": cells}
        assert drift(staggered(**keys, density="equilibrium", boundary="fixed", t_end=2)) < 1e-12


@pytest.mark.parametrize("gamma", [1, 1.0001, 1.4, 2, 3])
@pytest.mark.parametrize(("epsilon", "beta"), [(1, 1), (1e-3, 1), (0.01, 0.5), (1e-3, 0)])
@pytest.mark.parametrize("potential", ["where(x < 0.5, 0, -2)", "-60*(x - 0.49)^2"])
@pytest.mark.parametrize("boundary", ["wall", "fixed"])
def test_stepped_and_partly_dry_equilibria_are_kept(gamma, epsilon, beta, potential, boundary):
    keys = {"gamma": gamma, "epsilon": epsilon, "beta": beta, "potential": potential}
    solution = staggered(**keys, boundary=boundary, density="equilibrium", t_end=100)
    assert drift(solution) < 1e-12
    assert solution.steps < 1000


@pytest.mark.parametrize("epsilon", [1, 0.1, 1e-3])
def test_a_tiny_bump_is_resolved_as_well_as_a_small_one(epsilon):
    def shape(height, cells):
        density = f"equilibrium + {height}*exp(-100*(x - 0.5)^2)"
        solution = staggered(epsilon=epsilon, density=density, cells=cells, t_end=0.25)
        return (solution.rho - apwb.equilibrium(solution.case)) / height

    # Each has its own reference, as the larger bump is not quite linear.
    own, reference = (shape(height, 3200).reshape(200, -1).mean(axis=1) for height in (1e-3, 1e-6))
    small, tiny = (
        np.abs(shape(1e-3, 200) - own).mean(),
        np.abs(shape(1e-10, 200) - reference).mean(),
    )
    assert small < 0.01 * np.abs(reference).mean()
    assert tiny < 1.5 * small + 2e-6  # one last place of ρ, on the scale of the tiny bump


@pytest.mark.parametrize("problem", SMOOTH)
@pytest.mark.parametrize("epsilon", [1, 0.1, 0.01, 1e-3, 1e-6])
@pytest.mark.parametrize("beta", [0, 0.5, 1])
def test_second_order(problem, epsilon, beta):
    known = SMOOTH[problem](epsilon, beta)
    table = apwb.convergence(
        apwb.Case(**known.case, cells=400, scheme="staggered"), [400, 800], known.exact
    )
    assert table.order_rho[1] >= 1.8
    assert table.order_q[1] >= 1.8


@pytest.mark.parametrize("epsilon", [1, 0.1, 1e-3])
@pytest.mark.parametrize("boundary", ["periodic", "wall"])
def test_second_order_on_a_nonlinear_wave(epsilon, boundary):
    keys = {"potential": "0.2*cos(2*pi*x)", "density": "1 + 0.2*cos(2*pi*x) + 0.1*cos(4*pi*x)"}
    smooth = case(**keys, scheme="staggered", epsilon=epsilon, boundary=boundary, cells=200)
    assert apwb.convergence(smooth).order_rho.iloc[-1] >= 1.8


@pytest.mark.parametrize("friction", [1e3, 1e6])
def test_a_strong_jump_that_only_diffuses_opens_gently(friction):
    """With full steps from the start, the error is above 1.5e-3."""
    keys = {"model": "gas", "gamma": 1, "kappa": 1, "domain": [0, 1], "boundary": "wall"}
    keys |= {"density": "1e-3 + (abs(x - 0.5) < 0.05)", "friction": {"linear": friction}}
    run = apwb.solve(apwb.Case(**keys, cells=160, t_end=0.004 * friction))
    left, right = (erf((run.x - edge) / np.sqrt(0.016)) for edge in (0.45, 0.55))
    assert np.abs(run.rho - 1e-3 - (left - right) / 2).sum() < 1e-3 * (left - right).sum() / 2


@pytest.mark.parametrize("epsilon", [1, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-5, 1e-8])
@pytest.mark.parametrize("boundary", ["wall", "extrapolate"])
def test_sod_takes_two_steps_a_cell_at_most(epsilon, boundary):
    for cells in (50, 1000):
        assert (
            staggered(epsilon=epsilon, boundary=boundary, cells=cells, t_end=0.2).steps <= 2 * cells
        )


@pytest.mark.parametrize("epsilon", [1, 0.1, 1e-3])
def test_a_long_run_near_equilibrium_takes_few_steps(epsilon):
    bump = "equilibrium + 1e-3*exp(-100*(x - 0.5)^2)"
    solution = staggered(epsilon=epsilon, density=bump, boundary="fixed", cells=100, t_end=100)
    assert solution.steps < 500  # ap-wb takes four million
    assert drift(solution) < 1e-10


@pytest.mark.parametrize("amplitude", [1e-4, 1e-10])
def test_slow_waves_in_gas_at_rest_are_resolved(amplitude):
    exact = apwb.exact.SoundWave(apwb.Model(1, 1, 1.4), amplitude, gravity=0.0)
    solution = staggered(
        potential=0, density=exact.density, boundary="periodic", cells=100, t_end=3
    )
    assert l1(solution, solution.rho, exact(solution.x, 3)[0]) < 2e-3 * amplitude


@pytest.mark.parametrize("gamma", [1, 1.4])
def test_transport_limit_does_not_overshoot(gamma):
    keys = {"epsilon": 1e-3, "beta": 0.1, "cells": 100, "boundary": "extrapolate", "t_end": 0.2}
    solution = staggered(**keys, gamma=gamma, times=np.linspace(0, 0.2, 5))
    for snapshot in solution.snapshots:
        assert 0.125 - 1e-6 < snapshot.rho.min() < snapshot.rho.max() < 1 + 1e-6
    if gamma == 1:
        reference = drifting_step(1, 0.125, solution.case.model.k, solution.x - 0.5, 0.2)
        assert l1(solution, solution.rho, reference) < 2.5e-3


@pytest.mark.parametrize("gamma", [1, 1.4, 2])
@pytest.mark.parametrize(
    ("left", "right"),
    [
        *(((1, 0), (rho, 0)) for rho in (0.99, 0.5, 0.2, 0.125, 0.01, 0.001)),
        *(((1, u), (1, -u)) for u in (-1, 1, 5)),
        ((1, 3), (0.2, 3)),
        ((1, -1.5), (0.2, -1.5)),
        ((1, 3), (0.5, -1)),
    ],
)
def test_riemann_problems_converge_without_ringing(gamma, left, right):
    """A wrong shock speed would stall the error, which must fall nearly like Δx."""
    known, errors = shock_tube(gamma, left, right), []
    for cells in (100, 800):
        solution = staggered(**known.case, cells=cells)
        exact = known.exact(solution.x, solution.t)[0]
        errors.append(l1(solution, solution.rho, exact))
        assert total_variation(solution.rho) <= 1.02 * total_variation(exact)
    assert errors[1] < errors[0] / 4


@pytest.mark.parametrize(
    ("problem", "bound"), [("ritter", 7e-4), ("sampson", 1.2e-3), ("barenblatt", 1e-4)]
)
def test_flows_into_vacuum_converge(problem, bound):
    known, errors = rough(problem), []
    for cells in (100, 400):
        solution = staggered(
            **known.case, cells=cells, times=np.linspace(0, known.case["t_end"], 4)[:-1]
        )
        errors.append(
            l1(solution, solution.rho, known.exact(solution.x, solution.t)[0]) / known.scale
        )
        assert min(snapshot.rho.min() for snapshot in solution.snapshots) >= 0
        np.testing.assert_allclose(solution.history.mass, solution.mass, rtol=1e-13)
    assert errors[1] < min(bound, errors[0] / 3.5)


def test_isothermal_gas_moves_rightly_where_it_is_18_decades_thinner():
    known = SMOOTH["cloud"](1, 1)
    solution = staggered(**known.case, cells=1600)
    exact = known.exact(solution.x, solution.t)[0]
    tail = (exact > 1e-18) & (exact < 1e-15)
    assert np.abs(solution.rho[tail] / exact[tail] - 1).max() < 0.05


THACKER = {"model": "shallow-water", "domain": [-2, 2], "bed": "x**2/2", "t_end": 10}
THACKER |= {"depth": "maximum(1 - (x + 0.5)**2, 0)/2", "boundary": "wall"}


@pytest.mark.parametrize("cells", [400, 800])
@pytest.mark.parametrize("keys", [rough("sampson").case, THACKER], ids=["Sampson", "Thacker"])
def test_a_moving_shore_does_not_magnify_round_off(keys, cells):
    """Or a bowl's error would differ from one processor to another."""
    bowl = apwb.Case(**keys, cells=cells, scheme="staggered")
    nudged = bowl.replace(cfl=bowl.cfl * (1 + 1e-15))
    assert np.abs(apwb.solve(nudged).rho - apwb.solve(bowl).rho).max() < 1e-7


@pytest.mark.parametrize("boundary", ["fixed", "extrapolate"])
def test_sound_leaves_through_open_boundaries(boundary):
    pulse = "1 + 1e-3*exp(-100*(1e6*x - 0.5)^2)"
    keys = {"domain": [0, 1e-6], "cells": 200, "potential": 0, "t_end": 1e-6}
    assert np.abs(staggered(**keys, density=pulse, boundary=boundary).rho - 1).max() < 2e-5


@pytest.mark.parametrize("boundary", ["fixed", "extrapolate"])
def test_open_boundaries_have_the_right_stiff_limit(boundary):
    keys = {"density": "1 + 0.3*exp(-100*(x - 0.5)^2)", "boundary": boundary, "epsilon": 1e-6}
    comparison = apwb.compare(case(**keys, cells=200), ["porous-medium", "staggered"])
    assert comparison.table.distance_rho[1] < 2e-5


def test_a_fixed_ghost_that_flows_away_draws_a_rarefaction():
    """Its Riemann invariant u − c log ρ is kept, so a ghost at Mach 1/2 thins the gas by e^¼."""
    keys = {"gamma": 1, "domain": [0, 1e-6], "potential": 0, "density": 1, "t_end": 5e-7}
    solution = staggered(**keys, velocity="0.5*(x > 1e-6)", boundary=["wall", "fixed"], cells=200)
    assert solution.rho[-5] == pytest.approx(np.exp(-0.25), rel=5e-3)


def test_second_order_through_fixed_ends():
    known = SMOOTH["stream"](0.3, 0.5)
    through = apwb.Case(**known.case | {"boundary": "fixed"}, cells=200, scheme="staggered")
    assert apwb.convergence(through, [200, 400], known.exact).order_rho[1] >= 1.8


def hostile_case(seed):
    """Rough data at any scale, run for up to ten of its own time scales."""
    random = np.random.default_rng(seed)
    pick, power_of_ten = random.choice, lambda low, high: 10 ** random.uniform(low, high)
    epsilon = pick([power_of_ten(-8, 0), power_of_ten(-1, 0)])
    beta, gamma = pick([0, 1, random.random()]), pick([1, 1.0001, 2, 3, random.uniform(1, 3)])
    model = apwb.Model(epsilon, beta, gamma)
    length, scale, cells = power_of_ten(-6, 4), power_of_ten(-8, 8), random.integers(2, 60)

    def steps():
        return np.repeat(random.random(cells), pick([1, 4, 16]))[:cells]

    rho = scale * 10 ** (-pick([0.01, 1, 12]) * steps())
    rho[steps() < pick([0, 0.4])] = 0
    rho[random.integers(cells)] = scale
    boundary = pick([["wall"] * 2, ["periodic"] * 2, pick(["wall", "fixed", "extrapolate"], 2)])
    head = model.k * model.pressure_slope(scale)
    # Through an open end, strong gravity would pour in mass without bound.
    depth = head * pick([0, 1, 10, 1000] if set(boundary) <= CLOSED else [0, 1])
    time_scale = length * np.sqrt(model.tau / (head + depth)) + length**2 / (head + depth)
    return apwb.Case(
        **vars(model),
        potential=np.pad(depth * steps(), 1, mode="wrap" if "periodic" in boundary else "edge"),
        domain=[0, length],
        cells=cells,
        density=rho,
        velocity=np.sqrt(head / model.tau) * pick([0, 0.1, 3]) * (2 * steps() - 1),
        boundary=list(boundary),
        t_end=time_scale * power_of_ten(-2, 1),
    )


def test_hostile_cases_never_fail():
    for seed in range(1000):
        hostile = hostile_case(seed)
        scheme = scheme_class("staggered")(discretise(hostile))
        scheme.advance(hostile.t_end, 10**6)  # a stall fails the test, and does not hang it
        rho, q = scheme.fields()
        assert scheme.t == hostile.t_end, seed
        assert rho.min() >= 0 and np.isfinite(q).all(), seed
        if set(hostile.boundary) <= CLOSED:
            assert rho.sum() == pytest.approx(hostile.density.sum(), rel=1e-12), seed


@pytest.mark.parametrize("gamma", [1, 1.4, 3])
@pytest.mark.parametrize(("epsilon", "beta"), [(1, 1), (0.1, 0), (0.01, 0.5), (1e-6, 1)])
@pytest.mark.parametrize("density", ["1 + 0.5*sin(2*pi*x)", "where(x < 0.5, 1, 0.01)", "x < 0.3"])
@pytest.mark.parametrize("boundary", ["wall", "periodic"])
def test_free_energy_does_not_rise(gamma, epsilon, beta, density, boundary):
    """From any step to any later one, by more than Δx² of its whole fall."""
    keys = {"gamma": gamma, "epsilon": epsilon, "beta": beta, "density": density, "cells": 100}
    problem = discretise(case(**keys, potential="0.3*sin(2*pi*x)", boundary=boundary))
    scheme, energies = scheme_class("staggered")(problem), []
    while scheme.t < 0.5:
        parts = scheme.rho[1:-1], scheme.kinetic_energy(), problem.phi[1:-1]
        energies.append(problem.model.free_energy_density(*parts).sum())
        scheme.advance(0.5, 1)
    rise = (energies - np.minimum.accumulate(energies)).max()
    assert rise <= 1e-4 * (energies[0] - min(energies))


def test_a_failed_step_is_retried_shorter():
    known = wave(1, 1)
    with pytest.warns(apwb.SolverWarning, match="shorter than dt"):
        solution = staggered(**known.case, cells=100, dt=0.1)
    assert l1(solution, solution.rho, known.exact(solution.x, solution.t)[0]) < 0.01 * known.scale


def test_a_failure_that_no_step_cures_is_a_clear_error():
    with pytest.raises(apwb.SolverError, match="however short the step"):
        staggered(
            gamma=1, density=1e307, potential="50*x", boundary=["extrapolate", "wall"], t_end=9
        )
