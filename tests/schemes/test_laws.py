"""The three laws of `staggered`, on random gases, terrain, friction and ends, on one axis and two.

Each check returns by how much its law is broken, so that a spoiled twin can be seen to fail it.
"""

import numpy as np
import pytest

import apwb
from apwb.exact import riemann
from apwb.schemes import scheme_class
from apwb.schemes.staggered.twin import StaggeredTwin

SIDES = ("left", "right", "bottom", "top")


class Draw:
    """The random parts of a case, on cells of width 1."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.ndim = 1 + seed % 2
        self.shape = tuple(self.random.integers(8, (50, 16)[self.ndim - 1], self.ndim).tolist())
        self.gamma = self.pick(1, 1.4, 2, 2, 3, self.random.uniform(1.2, 3))

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def field(self):
        """From 0 to 1: smooth, in terraces, or different in every cell."""
        places, terrace = np.indices(self.shape), self.pick(0, 1, 2, 4)
        if terrace:
            return self.random.random(self.shape)[tuple(places // terrace)]
        numbers = self.random.normal(0, 5, (3, self.ndim)) / self.shape
        waves = sum(np.sin(np.tensordot(k, places, 1) + self.random.uniform(0, 7)) for k in numbers)
        return (waves - waves.min()) / np.ptp(waves)

    def friction(self):
        strength = 10 ** self.random.uniform(-3, 1)
        return self.pick(None, None, {"linear": strength}, {"darcy": strength, "diameter": 1})

    def density(self, enthalpy):
        if self.gamma == 1:
            return np.maximum(enthalpy, 1e-3)
        return (enthalpy * (self.gamma - 1) / self.gamma) ** (1 / (self.gamma - 1))

    def lake(self):
        """A bed, and the enthalpy of gas on it: a tilted lake, pools with a film, or heaps."""
        bed = self.field() * self.pick(0.3, 1, 10, 100)
        tilted = np.quantile(bed, self.random.uniform(0.2, 0.9)) + 0.2 * bed.max() * self.field()
        pools = np.maximum(np.quantile(bed, 0.3) - bed, 0) + bed.max() * self.pick(1e-2, 1e-4)
        heaps = self.field() * (self.field() > 0.3) + 1e-3
        return bed, self.pick(np.maximum(tilted - bed, 0), pools, heaps)

    def keys(self, **more):
        return {"model": "gas", "gamma": self.gamma, "kappa": 1, "gravity": 1} | more


def case(velocity=None, sides=("periodic",) * 4, **keys):
    """Its mesh has a cell of width 1 for each value of the density."""
    cells = keys["density"].shape[::-1]
    if len(cells) == 1:
        keys |= {"domain": [0, *cells], "cells": cells[0], "boundary": list(sides[:2])}
        return apwb.Case(**keys, velocity=velocity and velocity[0])
    keys |= {"domain": [[0, n] for n in cells], "cells": cells}
    return apwb.Case(**keys, velocity=velocity, boundary=dict(zip(SIDES, sides, strict=True)))


def steps_of(problem, scheme):
    """The running scheme, at the start and after each step."""
    running = scheme_class(scheme)(problem.problem())
    yield running
    while running.t < problem.t_end:
        running.advance(problem.t_end, 1)
        assert running.steps < 5000
        yield running


def spoil(monkeypatch, **methods):
    for name, instead in methods.items():
        monkeypatch.setattr(StaggeredTwin, name, instead)


# 1. Momentum


def momentum_lost(seed, scheme="staggered"):
    draw = Draw(seed)
    rho, mach = 10 ** (-draw.pick(0.1, 1) * draw.field()), draw.pick(0.1, 0.5, 1)
    velocity = [mach * (draw.field() - 0.3) for _ in draw.shape]
    momenta = []
    for running in steps_of(case(**draw.keys(density=rho, velocity=velocity, t_end=15)), scheme):
        rho, faces = running.fields()[0], running.rows.u[:, *running.layout.inside]
        momenta.append([((rho + np.roll(rho, 1, -1 - k)) * u).mean() for k, u in enumerate(faces)])
    return np.ptp(momenta, axis=0).max()


@pytest.mark.parametrize("seed", range(80))
def test_a_periodic_domain_keeps_the_momentum_on_its_faces(seed):
    # On two axes the stages' ρ is solved to a tolerance, but the law does not hang on that.
    assert momentum_lost(seed) < 1e-12


def test_momentum_is_lost_if_the_pressure_is_no_difference(monkeypatch):
    seeds = [seed for seed in range(12) if Draw(seed).gamma != 2][:4]
    assert max(momentum_lost(seed, "staggered-twin") for seed in seeds) < 1e-12
    spoil(monkeypatch, pressure_defect=lambda *_: 0.0)
    assert min(momentum_lost(seed, "staggered-twin") for seed in seeds) > 1e-10


@pytest.mark.parametrize("gamma", [1, 1.4, 3])
@pytest.mark.parametrize("seed", range(3))
def test_the_error_of_a_shock_keeps_falling(gamma, seed):
    random = np.random.default_rng(seed)
    behind, drift = random.uniform(3, 12), random.uniform(0, 0.5)
    gain = np.sqrt((behind**gamma - 1) * (1 - 1 / behind))
    left, right = (behind, drift + gain), (1, drift)
    t_end = 0.6 / (drift + gain * behind / (behind - 1))
    keys = {"density": f"where(x < 0.2, {behind}, 1)", "velocity": f"{drift} + {gain}*(x < 0.2)"}
    keys |= {"gamma": gamma, "kappa": 1, "domain": [0, 1], "boundary": "fixed", "t_end": t_end}
    errors = []
    for cells in (100, 400, 1600, 6400):
        run = apwb.solve(apwb.Case(model="gas", **keys, cells=cells), history=False)
        errors.append(
            np.abs(run.rho - riemann(gamma, left, right, (run.x - 0.2) / t_end)[0]).mean()
        )
    assert np.divide(errors[:-1], errors[1:]).min() > 3
    assert run.rho[(run.x > 0.76) & (run.x < 0.78)].mean() == pytest.approx(behind, rel=2e-5)


# 2. Symmetry


def mirrored(keys):
    flipped = {name: keys[name][..., ::-1] for name in ("density", "height")}
    (left, right, *others), (u, *across) = keys["sides"], keys["velocity"]
    velocity = [-u[..., ::-1], *(v[..., ::-1] for v in across)]
    return keys | flipped | {"sides": (right, left, *others), "velocity": velocity}


def transposed(keys):
    turned = {name: keys[name].T for name in ("density", "height")}
    velocity = [each.T for each in keys["velocity"][::-1]]
    return keys | turned | {"sides": keys["sides"][2:] + keys["sides"][:2], "velocity": velocity}


def lopsidedness(keys, scheme="staggered"):
    def final(keys):
        *_, running = steps_of(case(**keys), scheme)
        return running.fields()[0]

    rho = final(keys)
    images = [final(mirrored(keys))[..., ::-1]] + (
        [final(transposed(keys)).T] if rho.ndim > 1 else []
    )
    return np.abs(images - rho).max() / rho.max()


def on_terrain(seed):
    draw = Draw(seed)
    bed, enthalpy = draw.lake()
    rho, speed = draw.density(enthalpy), np.sqrt((bed + enthalpy).max())
    ends = "wall", "wall", "outflow", "fixed", {"density": rho.mean()}, {"wave": rho.mean()}
    return draw.keys(
        density=rho,
        height=bed,
        velocity=[draw.pick(0, 0.3) * speed * (draw.field() - 0.5) for _ in draw.shape],
        friction=draw.friction(),
        sides=tuple(draw.pick(*ends) for _ in SIDES),
        t_end=2 * max(draw.shape) / speed,
    )


def in_collision(seed):
    """Streams meet at up to Mach 30, with a flaw of round-off that a mirror moves."""
    draw = Draw(seed)
    speed, places = 10 ** draw.random.uniform(0.5, 1.5), np.indices(draw.shape)[::-1]
    inwards = [np.sign(n - 1 - 2 * at) for n, at in zip(draw.shape[::-1], places, strict=True)]
    return draw.keys(
        density=1 + 1e-14 * draw.random.random(draw.shape),
        height=np.zeros(draw.shape),
        velocity=[speed * each for each in inwards],
        friction=draw.friction(),
        sides=(draw.pick("fixed", "extrapolate"),) * 4,
        t_end=2 * max(draw.shape) / speed,
    )


@pytest.mark.parametrize("data", [on_terrain, in_collision])
@pytest.mark.parametrize("seed", range(60))
def test_mirrored_or_transposed_data_give_that_image_of_the_result(data, seed):
    assert lopsidedness(data(seed)) < 1e-7


@pytest.mark.parametrize("seed", range(60))
def test_a_symmetric_collision_stays_symmetric(seed):
    *_, running = steps_of(case(**in_collision(seed)), "staggered")
    rho = running.fields()[0]
    assert np.abs(rho - rho[..., ::-1]).max() < 1e-7 * rho.max()


def test_a_slight_preference_for_one_side_is_noticed(monkeypatch):
    assert lopsidedness(on_terrain(0), "staggered-twin") < 1e-7
    spoil(monkeypatch, force=lambda *_: 1e-4)
    assert lopsidedness(on_terrain(0), "staggered-twin") > 1e-7


def test_a_collision_turns_lopsided_without_the_quadratic_viscosity(monkeypatch):
    spoil(monkeypatch, quadratic_viscosity=lambda _: 0.0)
    keys = in_collision(0) | {"gamma": 1, "density": 1 + 1e-14 * np.arange(40), "friction": None}
    keys |= {"height": 0, "velocity": [np.repeat([10.0, -10], 20)], "t_end": 10}
    *_, running = steps_of(case(**keys), "staggered-twin")
    rho = running.fields()[0]
    assert np.abs(rho - rho[::-1]).max() > 0.1 * rho.max()


# 3. Energy


def energy_and_speed(seed, scheme="staggered"):
    """The greatest and the last gain of energy, over the greatest kinetic energy, and the greatest
    speed over that of a dam break from the highest level to the lowest ground.

    Open sides lie on a level shelf, beyond which the gas has one state.
    """
    draw = Draw(seed)
    bed, enthalpy = draw.lake()
    shelf, outside, gamma = bed.mean(), enthalpy.mean(), draw.gamma
    given = {"density": float(draw.density(outside))}
    sides = draw.pick(("wall",) * 4, tuple(draw.pick("wall", "outflow", given) for _ in SIDES))
    bed, enthalpy = np.pad(bed, 2, constant_values=shelf), np.pad(enthalpy, 2, "edge")
    head, rho = max((bed + enthalpy).max(), shelf + outside) - bed.min(), draw.density(enthalpy)
    t_end = 8 * max(draw.shape) / np.sqrt(head)
    rain = draw.pick(0, 0, 0.01) * rho.mean() / t_end
    keys = {"density": rho, "height": bed, "friction": draw.friction(), "source": rain or None}

    def level(rho, ground):
        rho = np.maximum(rho, 1e-300)
        return ground + (np.log(rho) if gamma == 1 else gamma / (gamma - 1) * rho ** (gamma - 1))

    energies, kinetic, work, received, t, speed = [], [], 0.0, 0.0, 0.0, 0.0
    for running in steps_of(case(**draw.keys(**keys, sides=sides, t_end=t_end)), scheme):
        rho, ends, u = running.fields()[0], running.ends, running.rows.u
        # Mass brings the outside's head, and takes away at least the lower of the two levels.
        mass, received = ends["received"] - received, ends["received"].copy()
        brought = level(given["density"], shelf) + u.flat[ends["face"]] ** 2 / 2
        beyond = level(given["density"] * (np.array(sides)[ends["side"]] != "outflow"), shelf)
        inside = level(running.rows.rho.flat[ends["cell"]], shelf)
        taken = inside if gamma == 1 else np.minimum(beyond, inside)
        work += (mass * np.where(mass > 0, brought, taken)).sum()
        work += rain * (running.t - t) * level(rho, bed).sum()
        kinetic.append(running.kinetic_energy().sum())
        energies.append(kinetic[-1] + running.problem.model.energy_at_rest(rho, -bed).sum() - work)
        t, speed = running.t, max(speed, np.abs(u).max())
    gains = (np.array(energies) - energies[0]) / max(kinetic)
    # Isothermal gas has no fastest front. A given density adds its speed of sound to the front's.
    front = np.inf if gamma == 1 else 2 * np.sqrt(head / min(gamma - 1, 1))
    return (
        gains.max(),
        gains[-1],
        speed / (front + (given in sides) * np.sqrt((gamma - 1) * outside)),
    )


@pytest.mark.parametrize("seed", range(120))
def test_energy_does_not_come_from_nothing(seed):
    passing, lasting, speed = energy_and_speed(seed)
    assert lasting < 0
    assert passing < 0.1
    assert speed < 1


def test_energy_comes_from_nothing_if_a_film_pushes_the_whole_pool(monkeypatch):
    spoil(monkeypatch, carried_theta=lambda twin, k, theta: theta)
    assert any(energy_and_speed(seed, "staggered-twin")[0] > 0.5 for seed in range(0, 40, 2))
