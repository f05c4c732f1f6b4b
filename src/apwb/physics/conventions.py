"""Two choices that the paper leaves open: the speed in Rusanov's flux, and the time step.

`authors` is what we infer from the digits of the paper's tables; see docs/method.md.
"""

import re
from typing import NamedTuple, Self

from apwb.errors import unknown

STEP_RULES = ("safe", "authors", "first-limit", "printed")
MAX_EXPONENT = 10

_POWER_LAW = re.compile(r"rho(?: ?\^ ?(\d+\.?\d*(?:e-?\d+)?|\.\d+))?( or phi_x)?")


class WaveSpeed(NamedTuple):
    """|u| + ρ^exponent, or |u| + √P′ if there is no exponent; and whether φ_x is a floor to it."""

    exponent: float | None = None
    at_least_slope: bool = False

    @classmethod
    def named(cls, name: str) -> Self:
        """Read `sound`, `authors`, `rho^p` or `rho^p or phi_x`."""
        if name == "sound":
            return cls()
        match = _POWER_LAW.fullmatch("rho or phi_x" if name == "authors" else name)
        if match is None:
            raise ValueError(
                f"must be sound, authors, rho^p or 'rho^p or phi_x', where p is a number from 0 "
                f"to {MAX_EXPONENT}, not {name[:60]!r}"
            )
        exponent = float(match[1] or 1)
        if exponent > MAX_EXPONENT:
            raise ValueError(f"the exponent must be at most {MAX_EXPONENT}, not {exponent:g}")
        return cls(exponent, at_least_slope=bool(match[2]))


SOUND = WaveSpeed()


def wave_speed_name(given: object) -> str:
    """A case's `wave_speed` in its usual spelling, or ValueError."""
    name = " ".join(str(given).lower().replace("**", "^").split())
    WaveSpeed.named(name)
    return name


def step_rule_name(given: object) -> str:
    """A case's `step_rule` in its usual spelling, or ValueError."""
    name = "-".join(str(given).lower().replace("_", " ").split())
    if name not in STEP_RULES:
        raise ValueError(unknown("step rule", name, STEP_RULES))
    return name
