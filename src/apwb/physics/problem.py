"""A case sampled on its grid: all that a scheme is told."""

from dataclasses import dataclass

from apwb.physics.boundaries import Ghosts
from apwb.physics.grid import Array, Grid
from apwb.physics.model import Model


@dataclass(frozen=True, eq=False)
class Problem:
    """`phi`, `rho` and `q` have `cells + 2` values, ghosts included, and `dphi` has `cells + 1`.

    `dphi` is the rise of φ across each face. It is 0 at a wall, and the same at both ends of a
    periodic domain, so schemes should take gravity from it.
    """

    model: Model
    grid: Grid
    boundary: tuple[str, str]
    ghosts: Ghosts
    phi: Array
    dphi: Array
    rho: Array
    q: Array
    cfl: float
    dt: float | None
