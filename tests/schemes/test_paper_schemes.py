"""What the paper says of its scheme, and what any scheme must do."""

import numpy as np
import pytest
from conftest import PAPER_SCHEMES, case, l1, run

import apwb
from apwb.cases.sampling import discretise
from apwb.exact import SoundWave
from apwb.schemes import BUILT_IN, scheme_class


@pytest.mark.parametrize("gamma", [1, 1.4, 3])
@pytest.mark.parametrize(("epsilon", "beta"), [(1, 1), (1e-3, 1), (0.3, 0.2)])
@pytest.mark.parametrize("boundary", ["fixed", "wall", "periodic"])
def test_discrete_equilibrium_is_kept_to_round_off(gamma, epsilon, beta, boundary):
    keys = {"gamma": gamma, "epsilon": epsilon, "beta": beta, "boundary": boundary, "t_end": 0.5}
    solution = run(**keys, potential="0.3*cos(2*pi*x)", density="discrete_equilibrium")
    assert np.abs(solution.rho - apwb.discrete_equilibrium(solution.case)).max() < 1e-13
    assert np.abs(solution.q).max() < 1e-12


def test_non_wb_loses_the_discrete_equilibrium():
    assert np.abs(run(scheme="non-wb", density="discrete_equilibrium").q).max() > 1e-4


@pytest.mark.parametrize("scheme", BUILT_IN)
@pytest.mark.parametrize("boundary", ["wall", "periodic"])
def test_mass_is_conserved(scheme, boundary):
    mass = run(scheme=scheme, boundary=boundary, velocity="sin(7*x)", t_end=0.5).history.mass
    np.testing.assert_allclose(mass, 0.5625, rtol=1e-13)


@pytest.mark.parametrize("scheme", BUILT_IN)
@pytest.mark.parametrize("sides", [("wall", "fixed"), ("fixed", "extrapolate"), ("periodic",) * 2])
def test_mirror_symmetry(scheme, sides):
    fields = {"potential": "0.5*{x} + 0.1*sin(2*pi*{x})", "density": "1.5 + sin(1 + 5*{x})"}
    keys = {"scheme": scheme, "epsilon": 0.3, "beta": 0.5, "t_end": 0.1}
    plain = {key: text.format(x="x") for key, text in fields.items()}
    mirrored = {key: text.format(x="(1 - x)") for key, text in fields.items()}
    one = run(**keys, **plain, velocity="0.3*x", boundary=sides)
    other = run(**keys, **mirrored, velocity="-0.3*(1 - x)", boundary=sides[::-1])
    np.testing.assert_allclose(other.rho[::-1], one.rho, atol=1e-10)
    np.testing.assert_allclose(-other.q[::-1], one.q, atol=1e-10)


@pytest.mark.parametrize("scheme", BUILT_IN)
@pytest.mark.parametrize("dt", [None, 7e-5])
def test_runs_land_exactly_on_their_times(scheme, dt):
    solution = run(scheme=scheme, dt=dt, t_end=0.1 / 3, times=[1e-9, 0.01, 0])
    assert [snapshot.t for snapshot in solution.snapshots] == [0, 1e-9, 0.01, 0.1 / 3]
    assert solution.history.t.iloc[-1] == 0.1 / 3


@pytest.mark.parametrize("scheme", ["ap-wb", "staggered", "transport"])
def test_a_fixed_step_leaves_no_sliver(scheme):
    assert run(scheme=scheme, dt=1e-5, t_end=0.25).steps == 25_000


@pytest.mark.parametrize("gamma", [1, 1.4])
def test_parabolic_limit(gamma):
    limit = run(gamma=gamma, scheme="porous-medium")
    distances = [l1(limit, run(gamma=gamma, epsilon=e).rho, limit.rho) for e in (1e-3, 1e-4, 1e-5)]
    assert np.divide(distances[:-1], distances[1:]) == pytest.approx(100, rel=0.1)  # O(τ)


def test_e_reconstruction_keeps_the_diffusion_limit():
    """The paper warns that it may not. But c₁ → 0 removes the reconstructed fluxes, leaving G."""
    limit, stiff = run(scheme="porous-medium"), run(scheme="ap-wb-e", epsilon=1e-8)
    assert l1(limit, stiff.rho, limit.rho) < 1e-12


def test_e_reconstruction_loses_exact_balance():
    at_rest = {"density": "discrete_equilibrium", "boundary": "fixed", "t_end": 1}
    assert np.abs(run(scheme="ap-wb-e", **at_rest).q).max() > 1e-7


@pytest.mark.filterwarnings("ignore::apwb.SolverWarning")
@pytest.mark.parametrize("scheme", ["ap-wb", "transport"])
def test_hyperbolic_limit(scheme):
    wave = case(
        scheme=scheme, epsilon=1e-12, beta=0.3, density="2 + sin(2*pi*x)", boundary="periodic"
    )
    table = apwb.convergence(wave, [200, 400, 800], lambda x, t: 2 + np.sin(2 * np.pi * (x - t)))
    assert table.order_rho.iloc[-1] == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("scheme", PAPER_SCHEMES)
def test_first_order_convergence(scheme):
    exact = SoundWave(apwb.Model(0.5, 0.5, 1.4), 1e-5, gravity=0.0)
    keys = {"potential": 0, "density": exact.density, "boundary": "periodic", "t_end": 0.1}
    table = apwb.convergence(case(scheme=scheme, epsilon=0.5, beta=0.5, **keys), [200, 400], exact)
    assert table[["order_rho", "order_q"]].iloc[-1].tolist() == pytest.approx([1, 1], abs=0.1)


@pytest.mark.parametrize("scheme", [*PAPER_SCHEMES, "staggered"])
@pytest.mark.parametrize("speed", [300, -1e4])
def test_step_rule_covers_large_velocities(scheme, speed):
    keys = {"density": "2 + sin(2*pi*x)", "boundary": "periodic", "t_end": 3 / abs(speed)}
    solution = run(scheme=scheme, velocity=speed, **keys)
    assert 0.9 < solution.rho.min() < solution.rho.max() < 3.1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"dt": 0.01}, "dt = 0.01 is too long"),
        ({"dt": 0.01, "gamma": 1}, "dt = 0.01 is too long"),
        ({"dt": 0.01, "scheme": "porous-medium"}, "dt = 0.01 is too long"),
        ({"cfl": 0.9, "epsilon": 1e-3}, "cfl = 0.9 is too large"),
        ({"scheme": "non-ap", "epsilon": 1e-3}, "non-ap is unstable"),
        ({"epsilon": 1e-6, "beta": 0}, "cut at zero"),
    ],
)
@pytest.mark.filterwarnings("ignore::apwb.SolverWarning")
def test_breakdown_names_time_place_and_cause(changes, cause):
    with pytest.raises(apwb.SolverError, match=f"negative at t = .*, x = .*{cause}") as caught:
        run(**changes | {"t_end": 1, "epsilon": changes.get("epsilon", 0.01)})
    assert 0 < caught.value.t < 1
    assert 0 < caught.value.x < 1


@pytest.mark.parametrize("scheme", ["ap-wb", "porous-medium", "staggered"])
@pytest.mark.parametrize("gamma", [1, 1.4])
@pytest.mark.parametrize("poison", [np.nan, np.inf])
def test_kernels_never_hide_a_non_finite_value(scheme, gamma, poison):
    running = scheme_class(scheme)(discretise(case(gamma=gamma)))
    getattr(running, "rows", running).rho[49] = poison
    with pytest.raises(apwb.SolverError):
        running.advance(1.0, 10)


def test_a_cut_reconstruction_warns_and_says_what_to_change():
    with pytest.warns(apwb.SolverWarning, match="cut at zero.*staggered.*cells"):
        solution = run(epsilon=1e-3, beta=0.1, cells=100, boundary="extrapolate", t_end=0.2)
    assert solution.rho.max() == pytest.approx(1.08, abs=0.005)  # Fig. 2B
    assert "cut at zero" in solution.warnings[0]


@pytest.mark.parametrize("scheme", PAPER_SCHEMES)
def test_vacuum_is_refused_with_a_pointer(scheme):
    with pytest.raises(apwb.CaseError, match=r"density: zero at x = 0\.51.*staggered"):
        run(scheme=scheme, density="x < 0.5")


@pytest.mark.parametrize("scheme", PAPER_SCHEMES)
@pytest.mark.parametrize("boundary", ["fixed", "wall", "periodic"])
def test_a_continued_run_is_the_unbroken_one(scheme, boundary):
    whole = case(scheme=scheme, boundary=boundary, velocity="0.3*sin(7*x)", times=[0.02])
    first = apwb.solve(whole.replace(t_end=0.02))
    np.testing.assert_array_equal(apwb.solve(whole, start=first).q, apwb.solve(whole).q)


def test_a_run_continued_with_another_gas_takes_its_speed_of_sound():
    problem = discretise(case(gamma=2))
    earlier = scheme_class("ap-wb")(discretise(case(gamma=1.4)))
    earlier.advance(1e-20, 1)
    fresh, restored = (scheme_class("ap-wb")(problem) for _ in range(2))
    restored.restore(earlier.save())
    for each in (fresh, restored):
        each.advance(1.0, 5)
    np.testing.assert_array_equal(fresh.fields(), restored.fields())
