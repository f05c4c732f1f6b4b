"""`apwb.stability`, against factors that are known from formulas."""

import re
import runpy
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, complaints
from matplotlib.figure import Figure

import apwb
from apwb.schemes.numpy_twin import ApWbTwin

CELLS = 16
DX = 1 / CELLS
THETA = 2 * np.pi * np.arange(1, CELLS // 2 + 1) / CELLS


def measured(scheme, epsilons=1, betas=1, **settings):
    return apwb.stability(scheme, epsilons, betas, **{"cells": CELLS} | settings)


def radius(matrices):
    """Of matrices indexed [row, column, θ]."""
    return np.abs(np.linalg.eigvals(np.moveaxis(np.array(matrices), -1, 0))).max(axis=1)


def agrees(growth, known, tolerance=1e-7):
    return np.allclose(growth, known, rtol=tolerance, atol=tolerance)


def by_hand(epsilon, beta, gamma, dt, slope=1.0, explicit=False, slip=None):
    """The spectral radius of the matrix in docs/stability.md. `slip` gets one term wrong."""
    tau, k, shift = epsilon ** (1 + beta), epsilon ** (1 - beta), np.exp(1j * THETA)
    r, m = np.eye(2)[:, :, None]  # the two columns at once
    lift = slope * DX / k
    u = slope if slip == "velocity" else min(slope, k / DX)
    v, p = m - u * r, max(1 - lift, 0)
    rho, a = p ** (1 / gamma), u + np.sqrt(gamma)
    dp_l, dp_r = gamma * r, (gamma * shift - lift * (1 + shift) / 2) * r * (p > 0)
    drho_r = rho / (gamma * p) * dp_r if p else 0 * r
    dq_r = u * drho_r + rho * shift * v
    da = v + np.sqrt(gamma) * (gamma - 1) / 2 * r if gamma > 1 else (1 + shift) / 2 * v
    da = 0 * da if slip == "frozen speed" else da
    f_rho = (m + dq_r - a * (drho_r - r) - (rho - 1) * da) / 2
    inertia = u**2 * (r + drho_r) + 2 * u * (1 + rho * shift) * v
    f_q = (inertia + k / tau * (dp_l + dp_r) - a * (dq_r - m) - u * (rho - 1) * da) / 2
    g = (shift - 1) / DX * (u**2 * r + 2 * u * v + k / tau * dp_l)
    g = g - slope * (1 + shift) / (2 * tau) * r
    c1, g_weight = (1, 0) if explicit else (tau / (tau + dt), dt)
    across = (1 - 1 / shift) / DX
    force = -across * f_q + k / (tau * DX) * (dp_l - dp_r / shift) - m / tau
    return radius([r + c1 * dt * across * (g_weight * g - f_rho), m + c1 * dt * force])


def hand_map(result, gamma, **options):
    return [
        [by_hand(e, b, gamma, dt, **options) for e, dt in zip(result.epsilons, steps, strict=True)]
        for b, steps in zip(result.betas, result.dt, strict=True)
    ]


@pytest.mark.parametrize("gamma", [1, 1.4, 2])
@pytest.mark.parametrize("scheme", ["ap-wb", ApWbTwin])
def test_ap_wb_has_the_matrix_worked_out_by_hand(scheme, gamma):
    result = measured(scheme, [1, 0.1, 0.02, 1e-4, 1e-12], [0, 0.5, 1], gamma=gamma)
    assert agrees(result.growth, hand_map(result, gamma))
    assert result.linear.all()
    k = result.epsilons ** (1 - result.betas[:, None])
    assert agrees(result.velocity, np.minimum(1, k / DX), 1e-12)
    for slip in "velocity", "frozen speed":
        assert not agrees(result.growth, hand_map(result, gamma, slip=slip), 1e-4)


@pytest.mark.parametrize("slope", [0, 3, -3])
def test_gas_at_rest_or_falling_fast_either_way(slope):
    result = measured("ap-wb", [1, 1e-2, 1e-6], [0, 1], slope=slope)
    assert agrees(result.growth, hand_map(result, 1.4, slope=abs(slope)))
    assert not agrees(result.growth, hand_map(result, 1.4, slope=1), 1e-3)


def test_the_hyperbolic_limit_is_central_differences():
    result = measured("ap-wb", 1e-12, 0, cfl=0.3)
    assert result.dt == pytest.approx(0.3 * DX)
    assert agrees(result.growth**2, 1 + 0.3**2 * np.sin(THETA) ** 2)
    assert not agrees(result.growth**2, 1 + 0.31**2 * np.sin(THETA) ** 2, 1e-3)
    assert list(result.table.verdict) == ["unstable"] * 7 + ["stable"]  # θ = π is neutral


@pytest.mark.parametrize("gamma", [1, 2])
def test_the_repair_is_stable_and_its_hyperbolic_limit_is_upwind(gamma):
    epsilons = [1e-12, 1e-6, 1e-3, 0.1, 1]
    repaired = measured("ap-wb-repaired", epsilons, [0, 0.5, 1], gamma=gamma)
    assert repaired.stable.all()
    assert (repaired.velocity == 1).all()
    upwind = np.abs(1 - repaired.dt[0, 0] / DX * (1 - np.exp(-1j * THETA)))
    np.testing.assert_allclose(repaired.growth[0, 0], upwind, atol=1e-6)


@pytest.mark.parametrize("gamma", [1.4, 2, 3])
def test_the_repair_is_stable_where_a_reconstructed_state_nears_zero(gamma):
    lifts = np.array([0.99, 0.999, 0.99 * gamma, 0.999 * gamma])  # Δφ/k, and k = ε
    assert measured("ap-wb-repaired", DX / lifts, 0, gamma=gamma).stable.all()
    assert measured("ap-wb", DX / lifts, 0, gamma=gamma).excess.max() > 0.1


def test_a_step_that_changes_nothing_is_not_called_stable():
    class Returning(apwb.Scheme):
        def step(self, dt):
            return self.rho / 2, self.q

    with pytest.raises(apwb.CaseError, match=r"changes nothing.*self\.rho"):
        measured(Returning)


def test_an_error_in_a_scheme_is_given_with_its_line():
    class Faulty(ApWbTwin):
        def sound(self, rho):
            return np.zeros(3) + rho

    with pytest.raises(apwb.CaseError, match=r"ValueError in sound \(test_stability.py, line \d"):
        measured(Faulty)


def test_a_violent_instability_gets_its_factor():
    result = measured("non-ap", [1e-3, 1e-12], [0, 1])
    assert agrees(result.growth, hand_map(result, 1.4, explicit=True))
    assert not agrees(result.growth, hand_map(result, 1.4), 0.1)
    assert result.excess.max() > 1e20


def test_the_limit_solvers_have_their_textbook_factors():
    upwind, central = (measured(name, gamma=2, dt=1e-3) for name in ("transport", "porous-medium"))
    nu, mu = 1e-3 / DX, 2e-3 / DX**2
    assert agrees(upwind.growth, abs(1 - nu * (1 - np.exp(-1j * THETA))))
    assert agrees(central.growth, abs(1 - 1j * nu * np.sin(THETA) - 2 * mu * (1 - np.cos(THETA))))
    assert not agrees(upwind.growth, central.growth, 1e-3)


@pytest.mark.parametrize(("courant", "excess"), [(1, 0), (1 + 5e-7, 1e-6), (1.5, 1)])
def test_neutral_is_stable_and_slight_growth_is_not(courant, excess):
    assert measured("transport", dt=courant * DX).excess == pytest.approx(excess, rel=1e-3, abs=0)


class Leapfrog(apwb.Scheme):
    """It remembers the state before the last, and starts with forward Euler."""

    older = None

    def step(self, dt):
        now = self.inside(self.rho).copy()
        change = -dt / DX * (self.rho[2:] - self.rho[:-2])
        self.inside(self.rho)[:] = now + change / 2 if self.older is None else self.older + change
        self.older, self.q = now, self.rho.copy()


@pytest.mark.parametrize(("nu", "tolerance"), [(0.01, 1e-7), (0.8, 1e-7), (1.1, 1e-6), (10, 1e-3)])
def test_a_scheme_with_memory(nu, tolerance):
    result, s = measured(Leapfrog, dt=nu * DX), nu * np.sin(THETA)
    assert agrees(result.growth, np.maximum(s + np.sqrt(np.maximum(s * s - 1, 0)), 1), tolerance)
    assert not agrees(result.growth, np.hypot(1, s), 1e-5)  # what its first step alone would say
    assert result.stable == (nu < 1)


class OnFaces(apwb.Scheme):
    """Sound by forward and backward Euler, with u on the faces and only its means reported."""

    u = None

    def step(self, dt):
        rho = self.inside(self.rho)
        u = (self.q[:-2] + self.q[1:-1]) / 2 if self.u is None else self.u
        self.u = (u - dt / DX * (rho - np.roll(rho, 1))) / (1 + dt)
        rho -= dt / DX * (np.roll(self.u, -1) - self.u)
        self.inside(self.q)[:] = (self.u + np.roll(self.u, -1)) / 2


@pytest.mark.parametrize("nu", [0.5, 1.05])
def test_a_scheme_with_staggered_velocities(nu):
    def known(keep):
        s, keep = 2j * nu * np.sin(THETA / 2), np.full(len(THETA), keep)
        return radius([[1 + keep * s * s, -keep * s], [-keep * s, keep]])

    result = measured(OnFaces, slope=0, dt=nu * DX)
    assert agrees(result.growth, known(1 / (1 + nu * DX)), 1e-6)
    assert not agrees(result.growth, known(1.0), 1e-3)


Unlimited = runpy.run_path(str(ROOT / "examples/unlimited.py"))["Unlimited"]


def falling(result, scheme, steps, density):
    """A real run with the step and the velocity of a map of one point."""
    dt, keys = result.dt.item(), {"domain": (0, 1), "boundary": "periodic", "potential": "x"}
    keys |= {"epsilon": result.epsilons[0], "beta": result.betas[0], "gamma": 1.4, "cells": CELLS}
    keys |= {"velocity": result.velocity.item(), "density": density}
    times = [n * dt for n in steps]
    return apwb.solve(apwb.Case(**keys, dt=dt, times=times, t_end=times[-1]), scheme)


def seen_in_a_run(result, scheme, mode, first, last):
    run = falling(result, scheme, (first, last), f"1 + 1e-7*cos(2*pi*{mode}*x)")
    early, late = (abs(np.fft.rfft(each.rho - 1)[mode]) for each in run.snapshots)
    return (late / early) ** (1 / (last - first))


@pytest.mark.filterwarnings("ignore::apwb.SolverWarning")
def test_a_predicted_growth_is_seen_in_a_real_run():
    result = measured("ap-wb", 1e-3, 0)
    seen = seen_in_a_run(result, "ap-wb", 4, 20, 80)
    assert seen > 1.05 and agrees(result.growth[0, 0, 3], seen, 1e-6)
    assert not agrees(result.growth[0, 0, 2], seen, 1e-3)


def test_staggered_without_limiters_is_measured_as_a_linear_scheme():
    result = measured(Unlimited, 1e-3, 0)
    assert result.linear.all()
    assert agrees(result.growth[0, 0, 1], seen_in_a_run(result, Unlimited, 2, 20, 40), 1e-6)


def staggered_by_hand(flow, sound, friction, theta=THETA, slip=None):
    """The spectral radius of the matrix in docs/stability.md, from U Δt/Δx, c Δt/Δx and f Δt."""
    d, (r, v, trend) = 1 - np.sqrt(0.5), np.eye(3)[:, :, None] + 0j * theta
    delta, upwind = 2j * np.sin(theta / 2), np.exp(-0.5j * theta)
    slope, keep = upwind * 0.5j * np.sin(theta), 1 / (1 + d * friction)
    half = r - delta * (flow * (upwind + slope) * r + v) / 2
    carrier = upwind * half + slope * r
    wave = 0.075 * np.clip(2 - (flow + sound) ** 2, 0, 1) * (slip != "dispersion")
    trust = 1 - min(flow / 0.7, 1) ** 2 / (1 + friction)
    ramp = -0.5j * flow * np.sin(theta) * trend * trust * (slip != "ramp")
    push = sound**2 * (wave * delta**2 - 1) * delta * half - flow * delta * (upwind + slope) * v
    push = push + ramp - friction * v

    def stage(start, known):
        surplus = start - half - d * delta * (flow * carrier + known)
        gain = surplus / (1 - keep * (d * sound * delta) ** 2)
        return half + gain, known - keep * d * sound**2 * delta * gain

    rho_1, u_1 = stage(r, v + keep * d * (push + (2 * d - 1) * ramp))
    known = v + keep * d * (push + ramp) + (1 - d) / d * keep * (u_1 - v)
    _, u_2 = stage(r + (1 - d) / d * (rho_1 - r), known)
    lack = -(ramp + flow * delta * upwind * (u_2 - v) / 2) * (slip != "correction")
    u = u_2 + keep * lack / (keep + (1 - keep) / (2 * d))
    return radius([r - delta * (flow * carrier + (1 - d) * u_1 + d * u_2), u, u - v])


def staggered_known(result, gamma, **options):
    dt, epsilon, beta = result.dt.item(), result.epsilons[0], result.betas[0]
    flow, sound = result.velocity.item(), np.sqrt(gamma) / epsilon**beta
    return staggered_by_hand(flow * dt / DX, sound * dt / DX, dt / epsilon ** (1 + beta), **options)


@pytest.mark.parametrize("gamma", [1, 1.4, 3])
@pytest.mark.parametrize(
    ("epsilon", "beta", "slope", "dt"),
    [
        (1, 1, 1, 0.3 * DX),
        (1, 1, 10, None),
        (1, 1, 0.1, 6.75 * DX),
        (1, 1, 100, None),
        (0.2, 1, 1, None),
        (0.01, 0, 1, None),
        (0.01, 0.5, 1, None),
        (1e-4, 1, 1, None),
    ],
)
def test_staggered_without_limiters_has_the_matrix_derived_by_hand(gamma, epsilon, beta, slope, dt):
    result = measured(Unlimited, epsilon, beta, gamma=gamma, slope=slope, dt=dt)
    assert result.linear.all()
    assert agrees(result.growth, staggered_known(result, gamma), 1e-5)


@pytest.mark.parametrize("slip", ["dispersion", "ramp", "correction"])
def test_a_slip_in_that_matrix_is_noticed(slip):
    result = measured(Unlimited, 0.2, 0.5, dt=0.3 * DX)
    assert not agrees(result.growth, staggered_known(result, 1.4, slip=slip), 1e-4)


def test_that_matrix_is_stable_where_the_manual_says():
    any_sound = 0, *np.geomspace(0.01, 1e4, 25)

    def worst(flows, frictions, sounds=any_sound):
        points = product(flows, sounds, frictions)
        return max(staggered_by_hand(*each, np.linspace(0, np.pi, 65)).max() for each in points) - 1

    frictions = 0, 0.01, 0.1, 0.5, 3, 100, 1e6
    assert worst((0, 0.1, 0.3, 0.5, 0.6), frictions) < 1e-7
    assert worst((0.675,), frictions[2:]) < 1e-7
    assert worst((0.675,), frictions, sounds=(0, 0.1, 0.3, 0.6, 1)) < 1e-7
    assert 0.005 < worst((0.675,), (0,), np.linspace(1, 6, 51)) < 0.01


def test_where_it_is_not_the_whole_scheme_keeps_a_wave_small():
    keys = {"model": "gas", "gamma": 1, "kappa": 12.3, "velocity": 1, "resolve": "flow"}
    keys |= {"density": "1 + 1e-8*(x < 0.4)", "domain": [0, 1], "boundary": "periodic"}
    stream = apwb.Case(**keys, cells=32, t_end=80, times=range(0, 80, 5))
    assert np.ptp(apwb.solve(stream, Unlimited).rho) > 1e-6
    assert max(np.ptp(each.rho) for each in apwb.solve(stream).snapshots) < 1e-7


def test_staggered_with_its_limiters():
    assert measured("staggered", [1, 0.1, 1e-3, 1e-12], [0, 1]).stable.all()
    result = measured("staggered", 1e-3, 0)
    assert not result.linear.any()
    assert result.dt == pytest.approx(1.5 * 0.45 * DX)  # not its gentle first step
    damping = 1 - seen_in_a_run(result, "staggered", 1, 8, 16)
    assert 1 - result.growth[0, 0, 0] == pytest.approx(damping, rel=0.05)


def spoiled(fault, **declared):
    """`ap-wb`, with a fault at the end of each step."""

    def step(self, dt):
        ApWbTwin.step(self, dt)
        fault(self, dt)

    return type("Spoiled", (ApWbTwin,), {"step": step, **declared})


NOISE = np.random.default_rng(0)
FAULTS = {
    "does not keep the uniform flow: a step changes the density": spoiled(
        lambda s, dt: s.rho.__iadd__(dt)
    ),
    "never come to balance": spoiled(lambda s, dt: s.q.__iadd__(dt + dt * s.q / (1 + dt))),
    "does not work in one dimension": spoiled(lambda s, dt: None, dimensions=(2,)),
    "raises ZeroDivisionError": spoiled(lambda s, dt: 1 / 0),
    "is random": spoiled(lambda s, dt: s.rho.__iadd__(1e-8 * NOISE.normal(size=CELLS + 2))),
    "not translation-invariant": spoiled(lambda s, dt: s.rho.put(5, s.rho[4:7].mean())),
    "ends as periodic": spoiled(lambda s, dt: s.rho.put(1, s.rho[2])),
    "so nonlinear that no factor exists": spoiled(
        lambda s, dt: s.rho.__iadd__(1e-5 * np.cbrt(s.rho - 1))
    ),
    "breaks down: the density went negative": spoiled(lambda s, dt: s.rho.__imul__(-1)),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_scheme_that_cannot_be_judged_is_told_why(cause):
    with pytest.raises(apwb.CaseError, match=f"cannot judge spoiled: it .*{cause}"):
        measured(FAULTS[cause])


@pytest.mark.parametrize(
    ("scheme", "settings", "cause"),
    [
        ("staggered", {"slope": 0}, "give dt"),
        ("transport", {"slope": 0}, "give dt"),
        ("staggered", {"dt": 1}, "try a shorter dt"),
    ],
)
def test_a_step_that_cannot_be_used(scheme, settings, cause):
    with pytest.raises(apwb.CaseError, match=cause):
        measured(scheme, **settings)


PICKY = """
from apwb.schemes.numpy_twin import ApWbTwin

class Picky(ApWbTwin):
    def step(self, dt):
        assert self.problem.model.tau > 1e-3, "too stiff"
        super().step(dt)

class Flat(ApWbTwin):
    dimensions = (2,)
"""


def test_the_command_keeps_what_can_be_judged(cli):
    Path("own.py").write_text(PICKY)
    options = "--epsilons", "1,1e-8", "--betas", "0", "--cells", 8, "-o", "g.csv", "--plot", "g.png"
    done = cli("stability", "ap-wb,own.py:Picky", "own.py:Flat", *options)
    assert done.exit_code == 0 and Path("g.png").exists()
    assert "1.0966 (4) *" in done.stdout and "not judged" in done.stdout
    first, second = complaints(done).splitlines()
    assert "warning: cannot judge picky at epsilon = 1e-08, beta = 0" in first
    assert "too stiff" in first and "warning: cannot judge flat" in second
    table = pd.read_csv("g.csv")
    assert list(table.verdict[table.theta == np.pi / 2]) == [
        *("unstable", "stable"),
        *("not judged", "stable"),
    ]
    assert (table.growth.isna() == table.failure.notna()).all()


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("ap-wv", "did you mean 'ap-wb'"),
        (",", "schemes: name one"),
        ("ap-wb --epsilons 1,2", "epsilon: must be less than or equal to 1"),
        ("ap-wb --epsilons ,", "epsilon: give one value"),
        ("ap-wb --betas x", "beta: "),
        ("ap-wb --cells 3", "cells: must be from 4"),
        ("ap-wb --slope nan", "slope: must be a number"),
        ("ap-wb --gamma 0.5", "gamma: "),
        ("ap-wb --dt 0", "dt: "),
        ("ap-wb --step-rule mine", "step_rule: "),
        ("ap-wb --plot g.txt", "cannot write g.txt"),
        ("ap-wb-e --gamma 1", "cannot judge ap-wb-e"),
    ],
)
def test_bad_input_is_named_and_leaves_no_file(cli, words, complaint):
    done = cli("stability", *words.split(), "-o", "g.csv")
    assert (done.exit_code, done.stdout) == (2, "") and complaint in done.stderr
    assert not Path("g.csv").exists()


def test_stable_and_slightly_unstable_differ_in_grey():
    def lightness(courant):
        axes = Figure().subplots()
        scale = measured("transport", dt=courant * DX).draw(axes)
        assert (scale.norm.vmin, scale.norm.vmax) == (1e-8, 1e2)
        return axes.collections[0].get_array()[0, 0, :3] @ [0.3, 0.59, 0.11]

    stable, slight, large = map(lightness, (1, 1 + 5e-7, 1.5))
    assert stable - 0.3 > slight > large + 0.3


def test_the_example_of_the_page_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/stability.md").read_text("utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], {})
    assert Path("maps.png").exists()


def test_a_wave_that_dies_in_a_few_steps_is_not_called_growing():
    """In the parabolic limit, mode 31 of 64 shrinks unevenly: by 50, by 3 and by 130."""
    result = apwb.stability("staggered", epsilons=[1e-6], betas=[1])
    assert result.stable.all()
    assert result.growth[0, 0, 30] < 0.5
