"""The kernel's memory: all arrays in one block, and what the loops add up."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.loops import from_bits
from apwb.schemes.simd.memory import aligned_zeros
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered.control import ErrorEstimate, Measures
from apwb.schemes.staggered.layout import Layout

GHOSTS = 2
#: Doubles in a cache line.
LINE = 8


class Rows(NamedTuple):
    """Flat arrays, named as in the twin. Those of the faces hold one axis after the other."""

    rho: Row
    initial: Row
    half: Row
    sound2: Row
    capacity: Row
    #: The change of μ in each stage.
    m_first: Row
    m_second: Row
    enthalpy: Row
    #: The inverse of the matrix's diagonal, and a stage's right-hand side.
    inverse: Row
    rhs: Row
    source: Row
    gain: Row
    potential: Row
    last_potential: Row

    u: Row
    trend: Row
    flux: Row
    crest: Row
    stress: Row
    explicit: Row
    carrier: Row
    first: Row
    second: Row
    keep: Row
    conductance: Row
    dphi: Row
    ledge: Row
    friction: Row

    # These reuse the memory of arrays that a step has finished with: see _REUSED.
    spare: Row
    star: Row
    new: Row
    limiter: Row
    mean_flux: Row
    moved: Row


_REUSED = {
    "spare": "enthalpy",
    "star": "enthalpy",
    "new": "inverse",
    "limiter": "rhs",
    "mean_flux": "first",
    "moved": "conductance",
}
_FIRST_OF_FACES = Rows._fields.index("u")


class Axis(NamedTuple):
    """From a cell to the next, where its faces begin in their arrays, and 1/Δx."""

    stride: int
    at: int
    per_width: float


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


@inlined
def has_failed(tally: Tally) -> bool:
    return not (from_bits(tally.courant) <= 1 and from_bits(tally.largest) < np.inf)


@inlined
def estimate_in(tally: Tally) -> ErrorEstimate:
    return ErrorEstimate(
        tally.error_rho, tally.error_x, tally.error_y, from_bits(tally.kink), from_bits(tally.jump)
    )


@inlined
def measures_in(tally: Tally) -> Measures:
    rho, speed = from_bits(tally.top_rho), from_bits(tally.top_speed)
    signal, rate = from_bits(tally.top_signal), from_bits(tally.top_rate)
    sums = tally.mass, tally.displaced, tally.stirred, tally.excess_x, tally.excess_y
    return Measures(rho, speed, signal, rate, *sums, tally.wet, tally.edges_x, tally.edges_y)


@cache
def _plan(
    mesh: tuple[int, ...],
) -> tuple[dict[str, tuple[slice, tuple[int, ...]]], np.ndarray, int]:
    """The place and the shape of each array, their starts, and the room that all of them take."""
    places, start = {}, 0
    for n, name in enumerate(Rows._fields[: -len(_REUSED)]):
        shape = (len(mesh), *mesh) if n >= _FIRST_OF_FACES else mesh
        places[name] = slice(start, start + math.prod(shape)), shape
        # An odd number of lines, or all arrays would compete for the same part of the cache.
        start += LINE * ((math.prod(shape) // LINE + 1) | 1)
    places |= {name: places[owner] for name, owner in _REUSED.items()}
    return places, np.array([places[name][0].start for name in Rows._fields]), start


class Block:
    """`values` holds every array, and `starts` says where."""

    def __init__(self, layout: Layout) -> None:
        self._places, self.starts, room = _plan(layout.shape)
        self.values = aligned_zeros(room, first=GHOSTS)

    def start_of(self, name: str) -> int:
        return self._places[name][0].start

    def __getattr__(self, name: str) -> Array:
        """An array of Rows, in the mesh's shape."""
        if name not in Rows._fields:
            raise AttributeError(name)
        place, shape = self._places[name]
        view = self.values[place].reshape(shape)
        setattr(self, name, view)
        return view
