"""Small problems with exact answers. None has the parameters on which the constants were chosen."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import erf

from apwb import Case, Model, Solution
from apwb.exact import Barenblatt, Cloud, DriftingStep, ShockTube, SoundWave, Vortex
from apwb.exact.sound import released
from apwb.physics.grid import Array

G = 9.81
Scores = dict[str, float]


class Trial(NamedTuple):
    case: Case
    score: Callable[[Solution], Scores]


def distance(computed: Array, exact: Array, zero: Array | float = 0.0) -> float:
    """In L¹, relative to how far the exact values are from `zero`."""
    return float(np.abs(computed - exact).sum() / np.abs(exact - zero).sum())


def known(exact: Any, zero: tuple[float, float] = (0.0, 0.0), **changes: Any) -> Trial:
    def score(run: Solution) -> Scores:
        rho, q = exact(*run.case.grid.points(), run.t)
        return {"ρ": distance(run.rho, rho, zero[0]), "q": distance(run.q, q, zero[1])}

    return Trial(exact.case(**changes), score)


def tube(gamma: float, left: tuple[float, float], right: tuple[float, float]) -> Trial:
    exact = ShockTube(gamma, left, right)

    def score(run: Solution) -> Scores:
        rho = exact(run.x, run.t)[0]
        variations = [np.abs(np.diff(each)).sum() for each in (run.rho, rho)]
        return {"ρ": distance(run.rho, rho), "ripples": variations[0] / variations[1] - 1}

    return Trial(exact.case(cells=100), score)


def at_rest(case: Case) -> Trial:
    return Trial(case, lambda run: {"unrest": float(np.abs(run.q).max())})


def water(**keys: Any) -> Case:
    return Case(model="shallow-water", **keys)


def gas(**keys: Any) -> Case:
    return Case(**{"model": "gas", "gamma": 1, "kappa": 1, "domain": [0, 1]} | keys)


def sound() -> Trial:
    """A faint wave of 45 cells, for three periods."""
    wave = "1e-5*sin(2*pi*x)"
    return Trial(
        gas(density=f"1 + {wave}", velocity=wave, cells=45, boundary="periodic", t_end=3),
        lambda run: {"ρ": distance(run.rho, 1 + 1e-5 * np.sin(2 * np.pi * run.x), 1)},
    )


def lake() -> Trial:
    """Still water among islands and steps."""
    keys = {"bed": "sin(2*x) + 0.4*(x > 6)", "level": 0.3, "friction": {"manning": 0.03}}
    return at_rest(water(**keys, domain=[0, 10], cells=40, boundary="wall", t_end=100))


def atmosphere() -> Trial:
    """Nearly isothermal gas at rest, whose density falls by many decades in a cell."""
    keys = {"epsilon": 0.01, "beta": 0, "gamma": 1.0002, "potential": "-45*(x - 0.56)^2"}
    return at_rest(
        Case(**keys, density="equilibrium", domain=[0, 1], cells=40, boundary="fixed", t_end=100)
    )


def bowl(cells: int) -> Trial:
    """Thacker's lake, which swings as a whole, for a period and a half."""
    depth, t_end = "0.3*maximum(1 - ((x - {})/2)^2, 0)", 3 * np.pi / np.sqrt(0.15 * G)
    keys = {"bed": "0.075*x^2", "depth": depth.format(0.7), "domain": [-3.1, 3.1]}

    def score(run: Solution) -> Scores:
        return {"ρ": distance(run.rho, 0.3 * np.maximum(1 - ((run.x + 0.7) / 2) ** 2, 0))}

    return Trial(water(**keys, cells=cells, boundary="wall", t_end=t_end), score)


def weir(bed: str, height: float = 0.5, flux: float = 0.4) -> Trial:
    """Free flow over a crest is critical there, which sets the head upstream."""
    head = 1.5 * (flux**2 / G) ** (1 / 3)
    keys = {"bed": f"{height}*({bed})", "depth": f"({height + head} - bed)*(x < 6)"}

    def score(run: Solution) -> Scores:
        depth = run.rho[run.x < 3].mean()
        return {"head": abs((depth + flux**2 / (2 * G * depth**2) - height) / head - 1)}

    ends = [{"flux": flux}, {"depth": 0}]
    return Trial(water(**keys, domain=[0, 10], cells=30, boundary=ends, t_end=25), score)


def wavy_bed() -> Trial:
    """Slow flow keeps its energy head over any bed. It starts in that state."""
    x, flux, head = (np.arange(-1, 41) + 0.5) / 4, 0.8, 1.0  # with a ghost at each end
    bed = 0.1 * np.sin(3 * x) * np.exp(-(((x - 5) / 2.5) ** 4))
    depth = head - bed
    for _ in range(200):
        depth = head - bed - flux**2 / (2 * G * depth**2)
    keys = {"bed": bed, "depth": depth, "velocity": flux / depth, "boundary": "fixed"}
    return Trial(
        water(**keys, domain=[0, 10], cells=40, t_end=8),
        lambda run: {"ρ": distance(run.rho, depth[1:-1])},
    )


def pools() -> Trial:
    """A trickle through a chain of pools must settle to the same flux everywhere."""
    flux, keys = 0.03, {"bed": "0.008*(400 - x) + 0.4*sin(x/17)", "friction": {"manning": 0.05}}
    ends = [{"flux": flux}, {"depth": 0}]
    return Trial(
        water(**keys, depth=0, domain=[0, 400], cells=30, boundary=ends, t_end=12_000),
        lambda run: {"unrest": distance(run.q, np.full_like(run.q, flux))},
    )


def rough_front() -> Trial:
    """Water advances over a dry bed at one speed, against Darcy's friction."""
    darcy, speed, t_end = 0.3, 0.6, 400
    steepness = darcy * speed**2 / (4 * G)
    ends = [{"flux": f"{speed}*sqrt({steepness * speed}*t)"}, "wall"]
    keys = {"friction": {"darcy": darcy}, "depth": 0, "domain": [0, 300], "boundary": ends}

    def score(run: Solution) -> Scores:
        return {"ρ": distance(run.rho, np.sqrt(steepness * (speed * t_end - run.x).clip(0)))}

    return Trial(water(**keys, cells=60, t_end=t_end), score)


def rain() -> Trial:
    """A film on a steep slope, in the kinematic limit."""
    manning, slope, rate, t_end = 0.06, 0.12, 2e-5, 200
    keys = {"bed": f"-{slope}*x", "depth": 0, "friction": {"manning": manning}, "source": rate}

    def score(run: Solution) -> Scores:
        steady = (manning * rate * run.x / np.sqrt(slope)) ** 0.6
        return {"ρ": distance(run.rho, np.minimum(steady, rate * t_end))}

    ends = ["wall", "outflow"]
    return Trial(water(**keys, domain=[0, 50], cells=50, boundary=ends, t_end=t_end), score)


def rising_stream() -> Trial:
    """Uniform flow down a slope, which rain deepens. Its speed obeys an ODE."""
    manning, slope, depth, rate, t_end = 0.08, 0.02, 0.05, 5e-4, 100

    def acceleration(t: float, u: Array) -> Array:
        now = depth + rate * t
        return G * slope - G * manning**2 * u**2 / now ** (4 / 3) - rate * u / now

    speed = solve_ivp(acceleration, (0, t_end), [0.23], rtol=1e-10, atol=1e-12).y[0, -1]
    keys = {"bed": f"-{slope}*x", "friction": {"manning": manning}, "source": rate, "dt": 4}
    keys |= {"depth": depth, "velocity": 0.23, "boundary": "periodic"}
    return Trial(
        water(**keys, domain=[0, 100], cells=10, t_end=t_end),
        lambda run: {"q": distance(run.u, np.full_like(run.u, speed))},
    )


def ripple(interaction: str, response: float, t_end: float) -> Trial:
    """A ripple under stiff friction. Its potential is `response` times its density."""
    friction, size = 300.0, 1e-6
    height, rate = released(1 / friction, 4 * np.pi**2 * (1 + response) / friction, t_end)
    keys = {"density": f"1 + {size}*cos(2*pi*x)", "friction": {"linear": friction}}

    def score(run: Solution) -> Scores:
        phase = 2 * np.pi * run.x
        rho, q = 1 + size * height * np.cos(phase), -size * rate * np.sin(phase) / (2 * np.pi)
        return {"ρ": distance(run.rho, rho, 1), "q": distance(run.q, q)}

    case = gas(**keys, interaction=interaction, cells=100, boundary="periodic", t_end=t_end)
    return Trial(case, score)


def repulsion() -> Trial:
    """A gas that repels itself must come to rest, and stay there."""
    keys = {"density": "1 + 0.3*cos(2*pi*x)", "interaction": "500*(r^2 - r)", "cells": 30}
    return at_rest(gas(**keys, friction={"linear": 300}, boundary="periodic", t_end=15))


def puff() -> Trial:
    """Isothermal gas spreads into a vacuum. Under so much friction that is nearly diffusion."""
    friction, t_end = 100, 0.4
    keys = {"density": "abs(x - 0.5) < 0.05", "friction": {"linear": friction}, "t_end": t_end}

    def score(run: Solution) -> Scores:
        left, right = (erf((run.x - x) / np.sqrt(4 * t_end / friction)) for x in (0.45, 0.55))
        return {"ρ": distance(run.rho, (left - right) / 2)}

    return Trial(gas(**keys, cells=40, boundary="wall"), score)


def lone_shock(behind: float, **keys: Any) -> Case:
    """In isothermal gas, from x = 10 to x = 140."""
    keys = {"domain": [0, 150], "cells": 150, "boundary": "fixed", "density": 1} | keys
    keys["density"] = f"where(x < 10, {behind}, {keys['density']})"
    u = f"{(behind - 1) / behind**0.5}*(x < 10)"
    return gas(**keys, velocity=[u, 0] if np.ndim(keys["cells"]) else u, t_end=130 / behind**0.5)


def plateau() -> Trial:
    return Trial(lone_shock(7), lambda run: {"plateau": abs(run.rho[100:125].mean() / 7 - 1)})


def rippled_shock() -> Trial:
    """Quirk's test, in which every other row is a millionth denser."""
    sides = {"left": "fixed", "right": "fixed", "bottom": "wall", "top": "wall"}
    keys = {"domain": [[0, 150], [0, 4]], "cells": [150, 4], "boundary": sides}
    return Trial(
        lone_shock(30, **keys, density="1 + 1e-6*sin(pi*y)*(x < 30)"),
        lambda run: {"asymmetry": float((np.ptp(run.rho, axis=0) / run.rho[0]).max())},
    )


def head_on() -> Trial:
    """Two equal streams meet at Mach 8, with a flaw of round-off."""
    keys = {"density": "1 + 1e-14*x", "velocity": "where(x < 0.5, 8, -8)", "boundary": "fixed"}
    return Trial(
        gas(**keys, cells=60, t_end=0.2),
        lambda run: {"asymmetry": distance(run.rho, run.rho[::-1])},
    )


def cascade() -> Trial:
    """Without friction, a film drains down terraces into a pool."""
    keys = {"bed": "3*(x > 8) + 4*(x > 13) + 5*(x > 17)", "depth": "maximum(2 - bed, 0) + 1e-3"}

    def score(run: Solution) -> Scores:
        energy, fall = run.history.free_energy, 1e-3 * G * (5 * 1 + 4 * 5 + 5 * 10)
        return {"energy": max((energy - energy[0]).max() / fall, 0)}

    case = water(**keys, domain=[0, 22], cells=22, boundary="wall", t_end=60)
    return Trial(case.replace(times=np.arange(1, 60)), score)


def must_finish(case: Case) -> Trial:
    """A problem with no known answer, in which only the steps count."""
    return Trial(case, lambda run: {})


def worked_example() -> Case:
    """The one that docs/staggered.md prints."""
    keys = {"height": np.array([0, 0, 0.05, 0.4, 0.5, 0.65]), "friction": {"linear": 0.5}}
    keys |= {"density": np.array([1, 0.9, 0.7, 0.2, 0.1, 0]), "gravity": 1, "gamma": 1.4}
    return gas(**keys, domain=[0, 6], cells=6, boundary="wall", t_end=4)


def trials() -> dict[str, Trial]:
    falling = SoundWave(Model(0.05, 0.7, 1.2), gravity=0.6)
    sink = {"gamma": 1.4, "density": "x < 0.5", "source": "-8*(x > 0.4)", "t_end": 1}
    damped = {"gamma": 1.3, "density": "1 - 0.8*(x > 0.4)", "friction": {"linear": 20}, "t_end": 1}
    hummocks = {"bed": "sin(x/7) - x/20", "depth": 0, "source": 2e-5, "friction": {"manning": 0.04}}
    hummocks |= {"domain": [0, 200], "boundary": ["wall", "outflow"], "t_end": 1500}
    return {
        "weak shock": tube(1.25, (1, 0), (0.6, 0)),
        "strong shock": tube(1.7, (1, 0.5), (0.03, 0)),
        "collision": tube(1.2, (1, 4), (0.6, -2.5)),
        "two fans": tube(1.5, (1, -1.6), (0.7, 1.3)),
        "vacuum": tube(1.6, (1, 0), (0, 0)),
        "sound": sound(),
        "damped sound": known(falling, (1, 0.6), cells=60),
        "cloud": known(Cloud(Model(0.6, 1, 1), 2, 0.8, 0.7), cells=150),
        "stiff cloud": known(Cloud(Model(0.05, 0.6, 1), 2, 0.8, 0.7), cells=200),
        "gas ball": known(Cloud(Model(0.8, 1, 1.5), 3, 0.4, 1), cells=100, t_end=1.5),
        "heap": known(Barenblatt(1.5, 1e-5), cells=100),
        "drifting step": known(DriftingStep(Model(2e-3, 0.2, 1), 1, 0.3), cells=60),
        "bowl": bowl(100),
        "finer bowl": bowl(300),
        "damped bowl": known(Cloud(Model(0.9, 1, 2), 2.5, 0.6, 0.8), cells=150, t_end=2),
        "square weir": weir("5 < x < 8"),
        "thin levee": weir("abs(x - 6) < 0.05"),
        "wavy bed": wavy_bed(),
        "pools": pools(),
        "rough front": rough_front(),
        "rain": rain(),
        "rising stream": rising_stream(),
        "lake": lake(),
        "atmosphere": atmosphere(),
        "self-gravity": ripple("50*(r - r^2)", -100 / (4 * np.pi**2), t_end=6),
        "chemotaxis": ripple("-12*exp(-r/0.03)", -0.72 / (1 + (0.06 * np.pi) ** 2), t_end=20),
        "repulsion": repulsion(),
        "released gas": puff(),
        "drained gas": must_finish(gas(**sink, cells=20, boundary=[{"density": 1}, "wall"])),
        "damped shock": must_finish(gas(**damped, cells=200, boundary="wall")),
        "rain on hummocks": must_finish(water(**hummocks, cells=25)),
        "lone shock": plateau(),
        "rippled shock": rippled_shock(),
        "head-on streams": head_on(),
        "cascade": cascade(),
        "slow vortex": known(Vortex(1e-5), (Vortex(1e-5).depth, 0), cells=(24, 24), t_end=2),
        "vortex": known(Vortex(0.15), (Vortex(0.15).depth, 0), cells=(30, 30), t_end=3),
    }
