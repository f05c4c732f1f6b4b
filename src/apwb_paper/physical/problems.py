"""Problems in physical units whose solution, or its limit, is known in closed form."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from apwb.physics.grid import Array

GRAVITY = 9.81
DAY = 86_400.0


class Known(NamedTuple):
    """The keys of a case, but for `cells`, and its density at the final time."""

    case: dict[str, Any]
    density: Callable[[Array], Array]


def pipeline() -> Known:
    """100 km of isothermal gas, from rest to the steady flow of a constant demand.

    There κ(ρ₀² − ρ²)/2 − q² log(ρ₀/ρ) = f q² x/2D.
    """
    kappa, inlet, flux, darcy, diameter = 1.4e5, 50.0, 300.0, 0.01, 0.9
    keys = {"model": "gas", "gamma": 1, "kappa": kappa, "domain": [0, 1e5], "density": inlet}
    keys |= {"friction": {"darcy": darcy, "diameter": diameter}, "t_end": DAY}
    keys["boundary"] = [{"pressure": kappa * inlet}, {"flux": f"{flux}*minimum(t/1800, 1)"}]
    rho = np.linspace(inlet, flux / np.sqrt(kappa), 200_001)  # down to choking
    loss = kappa * (inlet**2 - rho**2) / 2 - flux**2 * np.log(inlet / rho)
    return Known(keys, lambda x: np.interp(x, loss * 2 * diameter / (darcy * flux**2), rho))


def rough_front() -> Known:
    """Water that advances over a dry, flat bed at one speed u, against Manning's friction.

    It is uniform in u, so pressure balances friction: h^(7/3) = (7/3) n² u² (ut − x).
    """
    manning, speed = 0.03, 1.0
    steepness = 7 / 3 * (manning * speed) ** 2
    inflow = {"flux": f"{speed}*({steepness * speed!r}*t)**(3/7)"}
    keys = {"model": "shallow-water", "domain": [0, 1000], "depth": 0, "t_end": 800}
    keys |= {"friction": {"manning": manning}, "boundary": [inflow, "wall"]}
    return Known(keys, lambda x: (steepness * np.maximum(speed * 800 - x, 0)) ** (3 / 7))


def rain_on_a_slope() -> Known:
    """Millimetres of water on a bed that falls by far more than that in every cell.

    Gravity balances friction, so h = (n R x/√S)^(3/5) where the flow is steady, and Rt below. That
    is the kinematic limit: pressure and inertia change it by about 0.1 %.
    """
    manning, slope, rain, t_end = 0.1, 0.2, 1e-5, 600.0
    keys = {"model": "shallow-water", "domain": [0, 100], "bed": f"-{slope}*x", "depth": 0}
    keys |= {"friction": {"manning": manning}, "source": rain, "t_end": t_end}
    keys["boundary"] = ["wall", "extrapolate"]
    return Known(keys, lambda x: np.minimum((manning * rain * x / slope**0.5) ** 0.6, rain * t_end))


PROBLEMS = {"pipeline": pipeline, "rough_front": rough_front, "rain_on_a_slope": rain_on_a_slope}
