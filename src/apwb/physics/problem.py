"""A case sampled on its grid: all that a scheme is told."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from apwb.physics.boundaries import Ghosts
from apwb.physics.conventions import SOUND, WaveSpeed
from apwb.physics.forcing import Drive, Forcing
from apwb.physics.friction import Friction
from apwb.physics.grid import Array, Grid, midpoints
from apwb.physics.interaction import Interaction
from apwb.physics.model import Equations


@dataclass(frozen=True, eq=False)
class Problem:
    """`phi`, `rho` and `q` have `cells + 2` values, ghosts included, and `dphi` has `cells + 1`.

    `dphi` is the rise of φ across each face. It is 0 at a wall, and the same at both ends of a
    periodic domain, so schemes should take gravity from it.

    `friction` to `interaction` come from cases in physical units, where τ = 1, k = κ and φ = −gz.
    """

    model: Equations
    grid: Grid
    boundary: tuple[str, str]
    ghosts: Ghosts
    phi: Array
    dphi: Array
    rho: Array
    q: Array
    cfl: float
    dt: float | None
    #: None stands for the paper's friction, −q/τ. A frictionless problem has a coefficient of 0.
    friction: Friction | None = None
    #: Empty except at an end whose boundary is "driven".
    drives: tuple[Drive, Drive] = (Drive(), Drive())
    source: Forcing | None = None
    interaction: Interaction | None = None
    #: Conventions of the paper's schemes, which a scheme with no such choice ignores.
    wave_speed: WaveSpeed = SOUND
    step_rule: str = "safe"

    @cached_property
    def least_wave_speed(self) -> Array:
        """On each face, 0, or for the authors' speed the signed φ_x of the cell on its left."""
        if not self.wave_speed.at_least_slope:
            return np.zeros(len(self.dphi))
        rises = midpoints(self.dphi)
        at_ghost = rises[-1] if self.boundary[0] == "periodic" else self.dphi[0]
        return np.r_[at_ghost, rises] / self.grid.dx
