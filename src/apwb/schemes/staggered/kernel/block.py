"""The kernel's memory: all arrays in one block, and what the loops add up."""

import math
from collections import namedtuple
from dataclasses import dataclass
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from apwb.memory import aligned_zeros
from apwb.schemes.simd.compiler import inlined
from apwb.schemes.staggered.fields import FIELDS, shape_of
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.medium import cell_volume, face_area
from apwb.schemes.staggered.records import Setup

GHOSTS = 2
#: Doubles in a cache line.
LINE = 8


if TYPE_CHECKING:
    Rows: TypeAlias = Any
else:  # a bare pointer to each field, in which the faces of one axis follow those of the other
    Rows = namedtuple("Rows", FIELDS)


class Axis(NamedTuple):
    """From a cell to the next, where its faces begin in their arrays, 1/Δx, and A/V."""

    stride: int
    at: int
    per_width: float
    area_per_volume: float


@dataclass
class Tally:
    """Sums and maxima over one row of the mesh. Maxima are kept as bits: see `highest`."""

    error_rho: float
    error_x: float
    error_y: float
    gained: float
    mass: float
    displaced: float
    stirred: float
    excess_x: float
    excess_y: float
    wet: float
    edges_x: float
    edges_y: float

    kink: int
    jump: int
    change: int
    #: The most of a diagonal entry of the matrix that its neighbours make up.
    coupling: int
    courant: int
    #: Of the new ρ and the change in u, which must be finite.
    largest: int
    unmet: int
    top_rho: int
    top_speed: int
    top_signal: int
    top_rate: int


SUMS = 12


@dataclass
class Mesh:
    """How the arrays are laid out, and how the passes go over them."""

    axes: int
    stride: int
    size: int
    periodic_x: bool
    periodic_y: bool
    #: The residual at which a solve on two axes stops, and the sweeps that this step takes to it.
    tolerance: float
    sweeps: int = 0
    #: Whether threads may share the rows.
    shared: bool = False
    #: Whether still water is yet to be looked for, and whether some of it waits.
    seeks_still: bool = False
    skips_still: bool = False


@inlined
def axes_of(setup: Setup, mesh: Mesh) -> tuple[Axis, Axis]:
    x = Axis(1, 0, 1 / setup.dx, face_area(setup, 0) / cell_volume(setup))
    return x, Axis(mesh.stride, mesh.size, 1 / setup.dy, face_area(setup, 1) / cell_volume(setup))


class Block(SimpleNamespace):
    """`values` holds every field, and `starts` says where. Each is an attribute too."""

    def __init__(self, layout: Layout) -> None:
        shapes, starts, room = {name: shape_of(name, layout.shape) for name in FIELDS}, {}, 0
        for name in (name for name, field in FIELDS.items() if not field.reuses):
            # An odd number of lines, or all arrays would compete for the same part of the cache.
            starts[name], room = room, room + LINE * ((math.prod(shapes[name]) // LINE + 1) | 1)
        self.start_of = {name: starts[field.reuses or name] for name, field in FIELDS.items()}
        self.starts = np.array(list(self.start_of.values()))
        self.values = aligned_zeros(room, first=GHOSTS)
        for name, shape in shapes.items():
            setattr(
                self, name, self.values[self.start_of[name] :][: math.prod(shape)].reshape(shape)
            )
