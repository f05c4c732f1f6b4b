"""Two floods that have no exact solution, and what is read from them.

The ground is a function, which each solver samples on its own mesh.
"""

from collections.abc import Callable

import numpy as np

import apwb
from apwb.physics.grid import Array
from benchmarks.races.race import advance, started

GRAVITY = 9.81


class Island:
    """A solitary wave runs up a cone in a closed basin, and meets itself behind it."""

    length, width, depth, height, manning = 24.0, 16.0, 0.32, 0.02, 0.01
    times = np.linspace(0, 12, 121)
    #: Just off the shore: in front, at the side and behind. Each gauge is a Gaussian patch.
    gauges, gauge_width = {"front": (12.4, 8), "side": (15, 5.4), "lee": (17.6, 8)}, 0.2

    @classmethod
    def bed(cls, x: Array, y: Array) -> Array:
        return np.clip((3.6 - np.hypot(x - 15, y - 8)) / 4, 0, 0.6) - cls.depth

    @classmethod
    def level(cls, x: Array, y: Array) -> Array:
        return cls.height / np.cosh(np.sqrt(0.75 * cls.height / cls.depth**3) * (x - 5)) ** 2

    @classmethod
    def velocity(cls, x: Array, y: Array) -> Array:
        return np.sqrt(GRAVITY / cls.depth) * cls.level(x, y)

    @classmethod
    def case(cls, cells: int) -> apwb.Case:
        return apwb.Case(
            model="shallow-water",
            domain=((0, cls.length), (0, cls.width)),
            cells=cells,
            bed=cls.bed,
            depth=lambda x, y: np.maximum(cls.level(x, y) - cls.bed(x, y), 0),
            velocity=(lambda x, y: cls.velocity(x, y) + 0 * y, 0),
            friction={"manning": cls.manning},
            boundary="wall",
            t_end=cls.times[-1],
        )

    @classmethod
    def reader(cls, x: Array, y: Array) -> Callable[[Array], Array]:
        """From the depths in equal cells with these centres to the mean depth at each gauge."""
        x, y = (each.ravel() for each in np.broadcast_arrays(x, y))
        squares = np.array([(x - a) ** 2 + (y - b) ** 2 for a, b in cls.gauges.values()])
        squares /= cls.gauge_width**2
        near = np.flatnonzero(squares.min(axis=0) < 36)
        weights = np.exp(-squares[:, near] / 2)
        weights /= weights.sum(axis=1, keepdims=True)
        return lambda depth: weights @ depth.take(near)

    @staticmethod
    def signal(readings: list[Array]) -> Array:
        """The rise of the water at each gauge in turn."""
        return (np.array(readings[1:]) - readings[0]).T.ravel()

    @classmethod
    def staggered(cls, case: apwb.Case) -> Callable[[], Array]:
        running, read = started(case), cls.reader(*case.grid.points())
        return lambda: cls.signal([read(advance(running, t)[0]) for t in cls.times])


class Storm:
    """Half an hour of rain on a winding valley with side gullies, which drains to the left."""

    length, width, manning = 800.0, 480.0, 0.04
    rain, duration = 50e-3 / 3600, 1800.0
    times = np.linspace(0, 3600, 61)

    @classmethod
    def bed(cls, x: Array, y: Array) -> Array:
        across = np.hypot(y - cls.width / 2 - 40 * np.sin(x / 90) ** 3, 30) - 30
        return 0.02 * x + across * (0.05 + 0.012 * np.cos(x / 32))

    @classmethod
    def case(cls, cells: int) -> apwb.Case:
        return apwb.Case(
            model="shallow-water",
            domain=((0, cls.length), (0, cls.width)),
            cells=cells,
            bed=cls.bed,
            depth=0,
            source=f"where(t < {cls.duration}, {cls.rain}, 0)",
            friction={"manning": cls.manning},
            boundary={"left": "outflow", "right": "wall", "bottom": "wall", "top": "wall"},
            t_end=cls.times[-1],
        )

    @classmethod
    def signal(cls, mean_depths: list[float]) -> Array:
        """The hydrograph, in m³/s: the rain of each minute that did not stay."""
        rain = np.where(cls.times[:-1] < cls.duration, cls.rain, 0)
        return cls.length * cls.width * (rain - np.diff(mean_depths) / np.diff(cls.times))

    @classmethod
    def staggered(cls, case: apwb.Case) -> Callable[[], Array]:
        running = started(case)
        return lambda: cls.signal([advance(running, t)[0].mean() for t in cls.times])
