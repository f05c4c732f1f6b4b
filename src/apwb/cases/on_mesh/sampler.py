"""One case's fields on its mesh: what has been sampled so far, and what was doubtful."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from apwb.cases.fields import Field, extended, sample
from apwb.cases.keys import blaming
from apwb.cases.on_mesh.resampling import on_mesh
from apwb.cases.rasters import Window
from apwb.cases.tables import Span, Table
from apwb.errors import CaseError
from apwb.physics.ends import Ends, periodic_axes
from apwb.physics.ghosts import inside
from apwb.physics.grid import Array, Grid, Mask


@dataclass
class Sampler:
    """`ends` has only their kinds. `known` has what a formula may name, or the way to get it."""

    grid: Grid
    ends: Ends
    constants: Mapping[str, float]
    span: Span
    epoch: datetime | None = None
    known: dict[str, Array | Callable[[], Array]] = field(default_factory=dict)
    solid: Mask | None = None
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.known |= zip(self.grid.names, self.grid.points(ghosts=True), strict=True)

    @property
    def periodic(self) -> tuple[bool, ...]:
        return periodic_axes(self.ends)

    def variable(self, name: str) -> Array | float:
        if name in self.constants:
            return self.constants[name]
        value = self.known[name]
        return value() if callable(value) else value

    def sample(self, key: str, given: Field) -> Array:
        """Values at the centres, ghosts included. They may be a read-only view."""
        with blaming(key):
            if isinstance(given, Window):
                return extended(self.resample(key, given))
            self.note(key, given)
            return sample(given, self.grid, self.variable)

    def resample(self, key: str, window: Window, conserving: bool = False) -> Array:
        """A raster in the mesh's cells. It may lack data only in solid ones, and at their rim."""
        self.note(key, window)
        values, missing = on_mesh(window.adjusted, self.grid, conserving)
        if missing is not None:
            needed = missing > 0
            if self.solid is not None:
                needed &= ~self.solid & ((missing > 0.5) | (highest_around(self.solid) == 0))
            if needed.any():
                place = self.grid.place(np.argmax(needed))
                raise ValueError(
                    f"{window.file} has no data at {place}, one of {needed.sum()} such cells; "
                    "fill them, as with `gdal_fillnodata`, or make them `solid`"
                )
        return values

    def note(self, key: str, given: Field) -> None:
        """Pass on the doubts about a table or a raster."""
        if isinstance(given, Table):
            self.warn(key, given.doubts(self.span, self.epoch))
        elif isinstance(given, Window):
            self.warn(key, given.doubts())

    def warn(self, key: str, doubts: Iterable[str]) -> None:
        self.warnings += (f"{key}: {doubt}" for doubt in doubts)

    def outside_solids(self, values: Array, filler: float = 0.0) -> Array:
        """Values with ghosts, with `filler` in solid cells and in the ghosts beyond those."""
        if self.solid is None:
            return values
        return np.where(np.pad(self.solid, 1, mode="edge"), filler, values)

    def require(self, holds: np.ndarray, complaint: str) -> None:
        """Refuse, with the first place at which something does not hold."""
        if np.count_nonzero(holds) == holds.size:  # far quicker than `all` on a small array
            return
        holds = np.broadcast_to(holds, self.grid.shape_with_ghosts)
        if not inside(holds).all():
            raise CaseError(f"{complaint} at {self.grid.place(np.argmin(inside(holds)))}")
        index = np.unravel_index(np.argmin(holds), holds.shape)[::-1]
        point = (a.centres_with_ghosts[i] for a, i in zip(self.grid.axes, index, strict=True))
        place = self.grid.in_words(tuple(point))
        raise CaseError(f"{complaint} at {place}, the ghost cell just outside the domain")


def compact(values: Array) -> Array:
    """A broadcast view without its repeats, so that arithmetic on it costs no more than it must."""
    if all(values.strides):
        return values
    return values[tuple(slice(None) if stride else slice(1) for stride in values.strides)]


def is_uniform(values: Array) -> bool:
    """Whether this is a view of a single number."""
    return not any(values.strides)


def spread(values: Array, shape: tuple[int, ...]) -> Array:
    """Values in full shape: a plain array in one dimension, but maybe a mere view in two."""
    if values.shape == shape and values.flags.writeable:
        return values
    return np.full(shape, values) if len(shape) == 1 else np.broadcast_to(values, shape)


def highest_around(values: np.ndarray) -> np.ndarray:
    """The largest of each cell's value and those of its neighbours, diagonal ones included."""
    for axis in range(values.ndim):
        values = highest_along(values, axis)
    return values


def highest_along(values: np.ndarray, axis: int) -> np.ndarray:
    """The largest of each value and its two neighbours along an axis of the array."""
    index = np.arange(values.shape[axis])
    before, after = (values.take(index + step, axis, mode="clip") for step in (-1, 1))
    return np.maximum(values, np.maximum(before, after))
