"""Problems with exact solutions: the keys of each case, and the solution to measure it against."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from apwb import Model
from apwb.exact import Cloud, SoundWave, barenblatt, riemann
from apwb.physics.grid import Array

#: So short that friction has no time to act.
TUBE_LENGTH = 1e-6
RIEMANN_STATES = {
    "sod": ((1.0, 0.0), (0.125, 0.0)),
    "strong": ((1.0, 0.0), (0.001, 0.0)),
    "collision": ((1.0, 3.0), (1.0, -3.0)),
}
WAVE_AMPLITUDE = 1e-7


class Known(NamedTuple):
    """`case` lacks only `cells` and `scheme`. Errors are quoted relative to `scale`."""

    case: dict[str, Any]
    exact: Callable[[Array, float], tuple[Array, Array]]
    scale: float = 1.0


def _keys(model: Model, **keys: Any) -> dict[str, Any]:
    return {"epsilon": model.epsilon, "beta": model.beta, "gamma": model.gamma, **keys}


def cloud(epsilon: float, beta: float) -> Known:
    """Isothermal gas whose density spans 24 decades, let go from rest: far from either limit."""
    exact = Cloud(Model(epsilon, beta, 1.0), omega=1.5, centre=0.5, width=1.0)
    keys = _keys(exact.model, potential=exact.potential, density=exact.density, domain=[-7, 7])
    return Known(keys | {"boundary": "wall", "t_end": 0.4}, exact, np.sqrt(np.pi))


def wave(epsilon: float, beta: float, gamma: float = 1.4) -> Known:
    """A small sound wave in falling gas, run until it has changed by about its own size."""
    exact = SoundWave(Model(epsilon, beta, gamma), WAVE_AMPLITUDE, gravity=1.0)
    keys = _keys(exact.model, potential=exact.potential, density=exact.density, velocity=1)
    t_end = min(0.5, 4 * exact.model.tau + 0.04 / exact.model.k)
    return Known(
        keys | {"domain": [0, 1], "boundary": "periodic", "t_end": t_end}, exact, WAVE_AMPLITUDE
    )


def stream(epsilon: float, beta: float) -> Known:
    """A manufactured steady flow, q = 1/2, for which φ = ∫u dx + τu²/2 + kψ(ρ)."""
    model, u = Model(epsilon, beta, 1.4), "(0.5 + 0.15*sin(2*pi*x))"
    potential = f"0.5*x - 0.075/pi*cos(2*pi*x) + {model.tau / 2!r}*{u}**2"
    potential += f" + {3.5 * model.k!r}*(0.5/{u})**0.4"
    keys = _keys(model, potential=potential, density=f"0.5/{u}", velocity=u, domain=[0, 1])
    return Known(
        keys | {"boundary": "periodic", "t_end": 0.1},
        lambda x, _: (1 / (1 + 0.3 * np.sin(2 * np.pi * x)), np.full_like(x, 0.5)),
    )


def shock_tube(gamma: float, left: tuple[float, float], right: tuple[float, float]) -> Known:
    """A Riemann problem, run until its fastest wave has gone 0.4 of the tube's length."""
    speeds = np.linspace(-30, 30, 6001)
    moving = speeds[1:][np.abs(np.diff(riemann(gamma, left, right, speeds)[0])) > 1e-12]
    keys = _keys(
        Model(1.0, 1.0, gamma),
        potential=0,
        domain=[-TUBE_LENGTH / 2, TUBE_LENGTH / 2],
        density=f"where(x < 0, {left[0]!r}, {right[0]!r})",
        velocity=f"where(x < 0, {left[1]!r}, {right[1]!r})",
        boundary="extrapolate",
        t_end=float(f"{0.4 * TUBE_LENGTH / np.abs(moving).max():.2g}"),
    )
    return Known(keys, lambda x, t: riemann(gamma, left, right, x / t), TUBE_LENGTH)


def sampson() -> Known:
    """Water that sloshes in a parabolic bowl with friction, for about one period."""
    exact = Cloud(Model(1.0, 1.0, 2.0), omega=2.0, centre=0.5, width=1.0)
    keys = _keys(exact.model, potential=exact.potential, density=exact.density, domain=[-2, 2])
    return Known(keys | {"boundary": "wall", "t_end": 3}, exact, 4 / 3)


def porous_spreading() -> Known:
    """Barenblatt's solution for γ = 2, from its time 1 to its time 4."""
    keys = _keys(Model(1e-6, 1.0, 2.0), potential=0, density="maximum(1 - x**2/12, 0)")

    def exact(x: Array, t: float) -> tuple[Array, Array]:
        rho = barenblatt(2.0, x, 1 + t)
        return rho, rho * x / (3 * (1 + t))

    return Known(keys | {"domain": [-8, 8], "boundary": "wall", "t_end": 3}, exact, 8 / np.sqrt(3))


#: Smooth problems for any ε and β.
SMOOTH = {"cloud": cloud, "wave": wave, "stream": stream}


def rough(name: str, gamma: float = 2.0) -> Known:
    """A problem with a shock or a vacuum. Only those of RIEMANN_STATES take any γ."""
    if name in RIEMANN_STATES:
        return shock_tube(gamma, *RIEMANN_STATES[name])
    if name in ("stoker", "ritter"):
        return shock_tube(2.0, (1.0, 0.0), (0.2 if name == "stoker" else 0.0, 0.0))
    return {"sampson": sampson, "barenblatt": porous_spreading}[name]()


SHALLOW_WATER = ("stoker", "ritter", "sampson", "barenblatt")
