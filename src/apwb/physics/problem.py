"""A case sampled on its grid: all that a scheme is told."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from apwb.physics.conventions import SOUND, WaveSpeed
from apwb.physics.ends import Ends, periodic_axes
from apwb.physics.forcing import Drive, Forcing, Source, total
from apwb.physics.friction import Friction
from apwb.physics.ghosts import Ghosts, components, ghost_rule, inside, layer, solid_faces
from apwb.physics.grid import Array, Grid, Mask, midpoints
from apwb.physics.interaction import Interaction
from apwb.physics.model import Equations


@dataclass(frozen=True, eq=False)
class Problem:
    """The equations, the mesh, the ends and the initial state, in one dimension or two.

    `phi`, `rho` and `q` have one layer of ghosts on every side. In two dimensions `q` has a leading
    axis for its two parts, x first. Its arrays may be read-only views, so copy before you write.

    `friction` to `crests` come from cases in physical units, where τ = 1, k = κ and φ = −gz.
    """

    model: Equations
    grid: Grid
    ends: Ends
    phi: Array
    #: For each axis, the rise of φ across its faces. It is 0 at a wall, and the same at both ends
    #: of a periodic axis, so schemes should take gravity from it.
    rises: tuple[Array, ...]
    rho: Array
    q: Array
    cfl: float
    dt: float | None
    #: None stands for the paper's friction, −q/τ. A frictionless problem has a coefficient of 0.
    friction: Friction | None = None
    sources: tuple[Source, ...] = ()
    interaction: Interaction | None = None
    #: For each axis, how far gz on a barrier between two cells stands above gz in the higher cell.
    #: None if the mesh resolves all of the terrain.
    crests: tuple[Array, ...] | None = None
    #: The cells that are walls, without ghosts. They hold no gas.
    solid: Mask | None = None
    #: Conventions of the paper's schemes, which a scheme with no such choice ignores.
    wave_speed: WaveSpeed = SOUND
    step_rule: str = "safe"
    #: What was doubtful in the case's data.
    warnings: tuple[str, ...] = ()
    #: False lets a scheme damp waves that outrun the flow, and take the flow's longer steps.
    resolves_waves: bool = True

    @property
    def momenta(self) -> tuple[Array, ...]:
        """The part of `q` along each axis."""
        return components(self.q)

    @cached_property
    def periodic(self) -> tuple[bool, ...]:
        """Of each axis, whether it is periodic."""
        return periodic_axes(self.ends)

    @cached_property
    def boundary(self) -> tuple[str, ...]:
        """The kind of each end: left and right, then bottom and top."""
        return tuple(end.kind for end in self.ends.values())

    @cached_property
    def varying_axes(self) -> list[int]:
        """Those along which the initial data change, or all of them if none does."""
        axes = list(range(self.grid.ndim))
        fields = [inside(each) for each in (self.rho, self.phi, *self.momenta)]
        return [k for k in axes if any(np.ptp(each, axis=-1 - k).any() for each in fields)] or axes

    def closed_faces(self, axis: int) -> Mask:
        """Those of an axis that lie on a wall, or beside a solid cell."""
        closed = np.zeros(self.grid.face_shape(axis), bool)
        if self.solid is not None:
            closed |= solid_faces(self.solid, axis, self.periodic[axis])
        for side, end in self.ends.items():
            if side.axis == axis and end.kind == "wall":
                layer(closed, side)[...] = True
        return closed

    @cached_property
    def source(self) -> Forcing | None:
        """The sum of the sources, with a value for each cell."""
        return total(self.sources) if self.sources else None

    @property
    def drives(self) -> tuple[Drive, ...]:
        """What is given at each end."""
        return tuple(Drive(end.flux, end.density) for end in self.ends.values())

    @property
    def dphi(self) -> Array:
        """The rise of φ across each face along x: `cells + 1` values in one dimension."""
        return self.rises[0]

    @cached_property
    def ghosts(self) -> Ghosts:
        """The rule for the two ghosts of one dimension."""
        return ghost_rule(self.boundary, self.grid.cells)

    @cached_property
    def least_wave_speed(self) -> Array:
        """On each face, 0, or for the authors' speed the signed φ_x of the cell on its left."""
        if not self.wave_speed.at_least_slope:
            return np.zeros(len(self.dphi))
        rises = midpoints(self.dphi)
        at_ghost = rises[-1] if self.boundary[0] == "periodic" else self.dphi[0]
        return np.r_[at_ghost, rises] / self.grid.dx
