"""Smooth flows of shallow water in the plane."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from apwb.cases.keys import STANDARD_GRAVITY, WATER
from apwb.errors import CaseError
from apwb.exact.base import ExactSolution, box, place_and_time, state, text
from apwb.physics.grid import Array


@dataclass(frozen=True)
class _Bowl(ExactSolution):
    """A paraboloid, in which a lake at rest has this `depth` and `radius`, and the level 0.

    The domain is a square four radii wide, with a corner at the origin, as in SWASHES.
    """

    depth: float = 0.1
    radius: float = 1.0
    gravity: float = STANDARD_GRAVITY

    def __post_init__(self) -> None:
        self._require_positive("depth", "radius", "gravity")

    @property
    def _omega(self) -> float:
        """The frequency at which a ball would roll to and fro."""
        return float(np.sqrt(2 * self.gravity * self.depth) / self.radius)

    def _from_middle(self, x: Array, y: Array, t: float) -> tuple[Array, Array]:
        (x, y), _ = place_and_time((x, y, t), 2)
        return x - 2 * self.radius, y - 2 * self.radius

    def _r2(self, shift: float = 0.0) -> str:
        """The formula for the square of the distance from the middle, in radii."""
        x, y = text(2 * self.radius + shift), text(2 * self.radius)
        return f"((x - {x})**2 + (y - {y})**2)/{text(self.radius**2)}"

    @property
    def _bowl_keys(self) -> dict[str, Any]:
        return {
            "model": WATER,
            "gravity": self.gravity,
            "domain": ((0.0, 4 * self.radius),) * 2,
            "bed": f"{text(self.depth)}*({self._r2()} - 1)",
            "boundary": "wall",
        }


@dataclass(frozen=True)
class PlanarBowl(_Bowl):
    """Thacker's lake whose surface stays a plane, as it circles `offset` from a bowl's middle.

    At rest it would have this `depth` and `radius`. The defaults are those of SWASHES.
    """

    offset: float = 0.5

    @property
    def period(self) -> float:
        """The time of one round."""
        return 2 * np.pi / self._omega

    @property
    def keys(self) -> dict[str, Any]:
        return self._bowl_keys | {
            "depth": f"{text(self.depth)}*maximum(1 - {self._r2(self.offset)}, 0)",
            "velocity": (0.0, self.offset * self._omega),
            "t_end": self.period,
        }

    def __call__(self, x: Array, y: Array, t: float) -> tuple[Array, Array]:
        """The depth and q at the time t."""
        x, y = self._from_middle(x, y, t)
        centre = self.offset * np.exp(1j * self._omega * t)
        r2 = ((x - centre.real) ** 2 + (y - centre.imag) ** 2) / self.radius**2
        depth = self.depth * np.maximum(1 - r2, 0)
        return state(depth, -self._omega * centre.imag, self._omega * centre.real)


@dataclass(frozen=True)
class RadialBowl(_Bowl):
    """Thacker's round lake that rises and falls in a bowl, from rest with the height `peak`.

    At rest it would have this `depth` and `radius`, and `peak` is a multiple of that depth. The
    defaults are those of SWASHES.
    """

    peak: float = 1.25

    def __post_init__(self) -> None:
        self._require_positive("depth", "radius", "gravity", "peak")

    @property
    def period(self) -> float:
        """The time from one peak to the next."""
        return np.pi / self._omega

    @property
    def keys(self) -> dict[str, Any]:
        shape = f"maximum(1 - {text(self.peak)}*{self._r2()}, 0)"
        return self._bowl_keys | {
            "depth": f"{text(self.peak * self.depth)}*{shape}",
            "t_end": self.period,
        }

    def __call__(self, x: Array, y: Array, t: float) -> tuple[Array, Array]:
        """The depth and q at the time t."""
        x, y = self._from_middle(x, y, t)
        cos, sin = np.cos(self._omega * t), np.sin(self._omega * t)
        area = cos**2 / self.peak + self.peak * sin**2  # as a share of that at rest
        stretching = self._omega * cos * sin * (self.peak - 1 / self.peak) / area
        depth = self.depth / area * np.maximum(1 - (x**2 + y**2) / (area * self.radius**2), 0)
        return state(depth, stretching * x, stretching * y)


@dataclass(frozen=True)
class Vortex(ExactSolution):
    """A steady whirl on a flat bed, held by the dip in its surface.

    The water is fastest at `radius` from the origin, where it has this `speed`. `froude` is that
    speed over the speed of waves far away, so a small one means deep water.
    """

    froude: float
    speed: float = 1.0
    radius: float = 1.0
    gravity: float = STANDARD_GRAVITY

    def __post_init__(self) -> None:
        self._require_positive("froude", "speed", "radius", "gravity")
        if self.dip >= self.depth:
            raise CaseError("Vortex: froude must be below √(2/e) = 0.857, or the middle runs dry")

    @property
    def depth(self) -> float:
        """The depth far away."""
        return (self.speed / self.froude) ** 2 / self.gravity

    @property
    def dip(self) -> float:
        """How much lower the surface is in the middle."""
        return np.e * self.speed**2 / (2 * self.gravity)

    @property
    def period(self) -> float:
        """The time in which the fastest water goes round once."""
        return 2 * np.pi * self.radius / self.speed

    @property
    def keys(self) -> dict[str, Any]:
        r2 = f"(x**2 + y**2)/{text(self.radius**2)}"
        spin = f"{text(self.speed / self.radius)}*exp((1 - {r2})/2)"
        return {
            "model": WATER,
            "gravity": self.gravity,
            "domain": box(5 * self.radius),
            "depth": f"{text(self.depth)} - {text(self.dip)}*exp(-{r2})",
            "velocity": (f"-y*{spin}", f"x*{spin}"),
            "boundary": "wall",
            "t_end": self.period,
        }

    def __call__(self, x: Array, y: Array, t: float) -> tuple[Array, Array]:
        """The depth and q, which are the same at every time t."""
        r2 = (np.square(x) + np.square(y)) / self.radius**2
        spin = self.speed / self.radius * np.exp((1 - r2) / 2)
        return state(self.depth - self.dip * np.exp(-r2), -spin * y, spin * x)


@dataclass(frozen=True)
class BrakedFlow(ExactSolution):
    """Uniform flow on a flat bed, which Manning's friction slows and does not turn.

    `velocity` is that at t = 0: one number in one dimension, or two in two.
    """

    depth: float = 0.5
    velocity: float | tuple[float, float] = (1.6, -1.2)
    manning: float = 0.03
    gravity: float = STANDARD_GRAVITY

    def __post_init__(self) -> None:
        self._require_positive("depth", "manning", "gravity", "speed")

    @property
    def half_life(self) -> float:
        """The time by which the speed has halved."""
        return self.depth ** (4 / 3) / (self.gravity * self.manning**2 * self.speed)

    @property
    def keys(self) -> dict[str, Any]:
        return {
            "model": WATER,
            "gravity": self.gravity,
            "domain": box(500, np.size(self.velocity)),
            "depth": self.depth,
            "velocity": self.velocity,
            "friction": {"manning": self.manning},
            "boundary": "periodic",
            "t_end": 3 * self.half_life,
        }

    def __call__(self, *where: Any) -> tuple[Array, Array]:
        """The depth and q at `(x, t)`, or in two dimensions at `(x, y, t)`."""
        place, t = place_and_time(where, np.size(self.velocity))
        velocity = np.ravel(self.velocity) / (1 + t / self.half_life)
        return state(np.full(place[0].shape, float(self.depth)), *velocity)

    @property
    def speed(self) -> float:
        """The speed at t = 0."""
        return float(np.linalg.norm(self.velocity))
