"""Our exact solutions against SWASHES, against their equations, and against a second method."""

import io
import re
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import apwb
from apwb import Model, exact
from apwb.exact import Cloud, SoundWave, barenblatt, drifting_step, riemann

GRAVITY = 9.81
every_epsilon = pytest.mark.parametrize("epsilon", [10.0**-n for n in range(9)])


def swashes(*choice):
    """The columns x, depth, velocity and bed, and the final time."""
    command = [sys.executable, "-m", "swashes", "1", *map(str, choice), "500"]
    text = subprocess.check_output(command, text=True)
    time = (re.findall(r"Time value: (\S+)", text) or ["inf"])[0]
    return (*np.loadtxt(io.StringIO(text), usecols=range(4), unpack=True), float(time))


@pytest.mark.parametrize(("choice", "downstream"), [(1, 0.2), (2, 0.0)], ids=["Stoker", "Ritter"])
def test_dam_breaks(choice, downstream):
    x, depth, velocity, _, time = swashes(3, 1, choice)
    speed = np.sqrt(GRAVITY * 0.005 / 2)  # γ = 2 is shallow water with g = 2
    rho, q = riemann(2, (1, 0), (downstream, 0), (x - 5) / (speed * time))
    np.testing.assert_allclose(rho, depth / 0.005, atol=1e-5)
    np.testing.assert_allclose(q, depth * velocity / (0.005 * speed), atol=1e-5)


def test_sampsons_bowl():
    x, depth, velocity, _, time = swashes(4, 2, 1)
    middle, half_width, deepest, friction, swing = 5000, 3000, 10, 0.001, 5
    length = np.sqrt(GRAVITY * deepest / 2) / friction
    omega = np.sqrt(2 * GRAVITY * deepest) / half_width / friction
    # SWASHES starts the water at rest, this far from the middle.
    centre = -swing * np.sqrt(omega**2 - 0.25) / (omega**2 * friction * length)
    bowl = Cloud(Model(1, 1, 2), omega, centre, half_width / length)
    rho, q = bowl((x - middle) / length, time * friction)
    np.testing.assert_allclose(rho * deepest, depth, atol=1e-4)
    np.testing.assert_allclose(q * deepest * length * friction, depth * velocity, atol=1e-4)


def test_lake_at_rest_with_an_island():
    _, depth, _, bed, _ = swashes(1, 1, 5)
    rho = Model(1, 1, 2).equilibrium(-2 * bed / 0.1)
    assert (rho == 0).any()
    np.testing.assert_allclose(0.1 * rho, depth, atol=1e-6)


@pytest.mark.parametrize("gamma", [1.4, 2, 3])
def test_barenblatt_is_the_stiff_limit_of_the_free_cloud(gamma):
    x, width = np.linspace(-8, 8, 101), np.sqrt(2 * gamma * (gamma + 1) / (gamma - 1))
    rho, _ = Cloud(Model(1e-5, 1, gamma), 0.0, 0.0, width)(x, 3)
    np.testing.assert_allclose(rho, barenblatt(gamma, x, 4), atol=1e-7)


@pytest.mark.parametrize("gamma", [1, 1.4, 3])
@pytest.mark.parametrize("right", [(0.01, 0.0), (2.0, -3.0), (1.0, 2.0)])
def test_riemann_solutions_conserve_mass_and_momentum(gamma, right):
    left, xi = (1.0, 0.5), np.linspace(-10, 10, 400_001)
    rho, q = riemann(gamma, left, right, xi)
    state = lambda r, u: np.array([r, r * u])  # noqa: E731
    flux = lambda r, u: np.array([r * u, r * u * u + r**gamma])  # noqa: E731
    expected = 10 * (state(*left) + state(*right)) + flux(*left) - flux(*right)
    np.testing.assert_allclose(np.trapezoid([rho, q], xi), expected, atol=2e-3)


def test_riemann_vacuum_on_either_side():
    xi = np.linspace(-4, 4, 81)
    rho, q = riemann(2, (1, 0.5), (0, 0), xi)
    np.testing.assert_allclose(riemann(2, (0, 0), (1, -0.5), -xi), (rho, -q))


def backward_euler(tau, force, start, t, steps=2000):
    """y and y′ for τy″ + y′ = force(y) from rest, extrapolated from two step sizes."""

    def march(steps):
        y, speed, dt = start, 0.0, t / steps
        for _ in range(steps):
            inertia = tau * speed
            for _ in range(6):
                speed = (inertia + dt * force(y + dt * speed)) / (tau + dt)
            y += dt * speed
        return np.array([y, speed])

    return 2 * march(2 * steps) - march(steps)


def slopes(function, x, t, h=1e-5):
    """The derivatives of function(x, t) in x and in t."""
    in_x = np.subtract(function(x + h, t), function(x - h, t))
    return in_x / (2 * h), np.subtract(function(x, t + h), function(x, t - h)) / (2 * h)


def test_cloud_where_lsoda_gave_up():
    x = np.linspace(-9, 9, 2001)
    rho, _ = Cloud(Model(1e-6, 1, 1), 1.5, 0.5, 1)(x, 0.4)
    assert np.average(x, weights=rho) == pytest.approx(0.5 * np.exp(-0.9), rel=1e-9)


@every_epsilon
@pytest.mark.parametrize(("beta", "gamma"), [(1, 1), (0, 1), (1, 2), (0.5, 1.4)])
def test_cloud_against_backward_euler(epsilon, beta, gamma):
    model, x = Model(epsilon, beta, gamma), np.linspace(0, 0.5, 5)
    spring = 2 * model.k * (1 if gamma == 1 else gamma / (gamma - 1))
    centre, drift = backward_euler(model.tau, lambda c: -2.25 * c, 0.5, 0.4)
    width, growth = backward_euler(model.tau, lambda w: spring / w**gamma - 2.25 * w, 1.0, 0.4)
    z = (x - centre) / width
    rho = (np.exp(-z * z) if gamma == 1 else (1 - z * z) ** (1 / (gamma - 1))) / width
    expected = rho, rho * (drift + growth * z)
    np.testing.assert_allclose(Cloud(model, 1.5, 0.5, 1)(x, 0.4), expected, rtol=0, atol=2e-6)


@pytest.mark.parametrize("epsilon", [1, 0.1, 1e-4, 1e-8, 1e-100])
@pytest.mark.parametrize(("beta", "gamma"), [(1, 1), (0.5, 2)])
def test_cloud_solves_the_euler_equations(epsilon, beta, gamma):
    model, x = Model(epsilon, beta, gamma), np.linspace(0, 0.4, 5)
    cloud = Cloud(model, 1.5, 0.5, 1.3)

    def terms(x, t):
        rho, q = cloud(x, t)
        return rho, q, model.tau * q * q / rho + model.k * rho**gamma

    (_, q_x, stress_x), (rho_t, q_t, _) = slopes(terms, x, 0.2)
    rho, q = cloud(x, 0.2)
    np.testing.assert_allclose(rho_t, -q_x, atol=1e-5)
    np.testing.assert_allclose(model.tau * q_t + stress_x, -2.25 * x * rho - q, atol=1e-5)
    assert not cloud(x, 0)[1].any()


def test_cloud_reports_a_failed_integration(monkeypatch):
    failure = SimpleNamespace(success=False, message="gave up", y=np.ones((2, 1)))
    monkeypatch.setattr(exact.clouds, "solve_ivp", lambda *_, **__: failure)
    with pytest.raises(RuntimeError, match="gave up"):
        Cloud(Model(1, 1, 1), 1.5, 0.5, 1)(np.zeros(1), 0.4)
    with pytest.raises(RuntimeError, match="gave up"):
        exact.SpinningCloud(Model(1, 1, 1))(0, 0, 0.4)


@pytest.mark.parametrize("epsilon", [*(10.0**-n for n in range(9)), 1 / (4 * np.pi)])
@pytest.mark.parametrize("beta", [0, 1])
def test_sound_wave_against_backward_euler(epsilon, beta):
    """ε = 1/4π is critical damping."""
    model = Model(epsilon, beta, 1)
    height, rate = backward_euler(model.tau, lambda y: -4 * np.pi**2 * model.k * y, 1.0, 0.05)
    rho, q = SoundWave(model, 1.0, gravity=0)(np.array([0.25, 0]), 0.05)
    assert (rho[0] - 1, 2 * np.pi * q[1]) == pytest.approx((height, rate), abs=1e-5)


@every_epsilon
def test_sound_wave_solves_the_euler_equations(epsilon):
    model, x, amplitude = Model(epsilon, 0.7, 1.4), np.linspace(0, 1, 7), 1e-5
    wave = SoundWave(model, amplitude, gravity=0.8)

    def terms(x, t):
        rho, q = wave(x, t)
        return rho, q, model.tau * q * q / rho + model.k * rho**1.4

    (_, q_x, stress_x), (rho_t, q_t, _) = slopes(terms, x, 0.03)
    rho, q = wave(x, 0.03)
    np.testing.assert_allclose(rho_t, -q_x, atol=1e-4 * amplitude)
    np.testing.assert_allclose(model.tau * q_t + stress_x, 0.8 * rho - q, atol=1e-4 * amplitude)


@every_epsilon
def test_drifting_step_solves_its_equation(epsilon):
    def step(x, t):
        return drifting_step(1, 0.125, epsilon, x + t, t)  # in the frame that drifts with it

    width = np.sqrt(epsilon)
    x, h = width * np.linspace(-1, 1, 9), 1e-3 * width
    curvature = (step(x + h, 0.2) - 2 * step(x, 0.2) + step(x - h, 0.2)) / h**2
    rate = (step(x, 0.2001) - step(x, 0.1999)) / 2e-4
    np.testing.assert_allclose(rate, epsilon * curvature, atol=1e-5)
    assert step(width * np.array([-9, 9]), 0.2) == pytest.approx([1, 0.125])


def test_drifting_step_carries_its_mass():
    step = exact.DriftingStep(Model(0.01, 0.5, 1), 2, 0.5)
    (_, q_x), (rho_t, _) = slopes(step, np.linspace(-0.3, 0.6, 9), 0.2)
    np.testing.assert_allclose(rho_t, -q_x, atol=1e-6)


@pytest.mark.parametrize(
    ("known", "order"),
    [
        (SoundWave(Model(1, 1, 1.4), 1e-6, gravity=1), 1.8),
        (Cloud(Model(0.1, 1, 1), 1.5, np.float64(0.5), 1), 1.8),
        (Cloud(Model(1, 1, 2), 2, 0.3, 1.2), 1),
        (exact.Barenblatt(1.5), 1.5),
        (exact.DriftingStep(Model(1e-5, 0.6, 1)), 1.5),
        (exact.ShockTube(1.4, (1, 0.3), (0.2, -0.1)), 0.7),
        (exact.DamBreak(2, 0.3, gravity=3), 0.7),
        (exact.DamBreak(2, 0), 0.7),
    ],
    ids=lambda each: type(each).__name__,
)
def test_a_solution_starts_its_own_case(known, order):
    table = apwb.convergence(known.case(), [100, 400], exact=known)
    assert table.order_rho.iloc[-1] > order
    first = apwb.solve(known.case(t_end=0))
    np.testing.assert_allclose((first.rho, first.q), known(first.x, 0), atol=1e-12)
