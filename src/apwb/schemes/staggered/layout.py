"""The constants and arrays of a staggered run.

Cells are numbered 1 to N, between the ghosts 0 and N + 1. Face f, from 0 to N, lies between the
cells f and f + 1. Loops go pack by pack and overrun into padding, so each sets its ghosts after.
"""

import math
from typing import NamedTuple

from apwb.physics.boundaries import BOUNDARIES
from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined

PERIODIC, EXTRAPOLATE, WALL, FIXED = map(
    BOUNDARIES.index, ("periodic", "extrapolate", "wall", "fixed")
)

#: The diagonal of the two-stage, L-stable SDIRK method.
DIAGONAL = 1 - 1 / math.sqrt(2)


class End(NamedTuple):
    """One end of the domain: its boundary, and the indices near it."""

    kind: int
    ghost: int
    cell: int
    face: int
    inward: int
    far_cell: int
    held_velocity: float  # this and the next are 0 unless the end is fixed
    impedance: float  # τc in the ghost: sound that leaves has Δμ = τc Δu


class Setup(NamedTuple):
    cells: int
    dx: float
    tau: float
    k: float
    gamma: float
    cfl: float
    fixed_step: float
    rho_unit: float  # a power of 2 near the largest initial density
    slope_unit: float  # P′ at that density
    dry: float  # the density below which a cell gives up no mass
    ends: tuple[End, End]


class Cells(NamedTuple):
    rho: Array
    rho_initial: Array
    rho_new: Array
    rho_half: Array  # predicted at t + Δt/2; the next three are taken at that density
    enthalpy: Array
    pressure_slope: Array
    viscosity: Array
    rho_rise: Array  # the limited rise across the cell
    u_upwind: Array
    marked: Array  # from 0 to 1: how surely a kink in u is, or lately was, here
    scratch: Array


class Faces(NamedTuple):
    u: Array
    dphi: Array  # at a fixed end, plus the pull of the held velocity
    mass_passed: Array  # ∫ F dt/Δx since the start
    rho_carried: Array  # the upwind density that `u` was solved with
    u_new: Array
    u_rise: Array
    rho_upwind: Array
    advection: Array  # Δt u u_x: at the start, and after the stages as they applied it
    inflow_left: Array  # Courant numbers of the flow towards the face
    inflow_right: Array
    friction: Array  # this and the next four are terms of the stage equation, times its step
    push_left: Array
    push_right: Array
    drag_left: Array
    drag_right: Array
    known: Array
    u_first: Array  # the two stage values
    u_second: Array
    transfer: Array  # F Δt/Δx over the step


@inlined
def copy_to_ghosts(values: Array, setup: Setup) -> None:
    """Wrap a cell array round, or else repeat its end values."""
    for end in setup.ends:
        values[end.ghost] = values[end.far_cell if end.kind == PERIODIC else end.cell]
