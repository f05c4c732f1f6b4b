"""The constants, state and arrays of a staggered run.

Cells are numbered 1 to N, between the ghosts 0 and N + 1. Face f, from 0 to N, lies between the
cells f and f + 1. Loops go pack by pack and overrun into padding, so each sets its ghosts after.
The dataclasses reach the kernel as records, and the arrays as rows of one block.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.packs import Row

#: The kinds of end. GIVEN_FLUX may come with a density, for supersonic inflow.
PERIODIC, EXTRAPOLATE, WALL, FIXED, GIVEN_DENSITY, GIVEN_FLUX = range(6)

#: The diagonal of the two-stage, L-stable SDIRK method.
DIAGONAL = 1 - 1 / math.sqrt(2)


@dataclass
class End:
    """One end of the domain. Its velocities and fluxes count inwards."""

    kind: int
    ghost: int
    cell: int
    face: int
    inward: int
    far_cell: int
    held_rho: float  # the state outside a FIXED end
    held_velocity: float
    # What is given over this step: at its start, on average and at its end.
    flux_mean: float = 0.0
    flux_end: float = 0.0
    rho_start: float = 0.0
    rho_mean: float = 0.0
    rho_end: float = 0.0
    # The face's part in this step. If pinned, it has these velocities in the stages and after.
    pinned: bool = False
    first: float = 0.0
    second: float = 0.0
    fastest: float = 0.0  # if not pinned, the most that it may have after
    impedance: float = 0.0  # the ghost's μ falls by this times the rise in velocity
    own: float = 0.0  # additions to its row of the stage equation
    neighbour: float = 0.0


@dataclass
class Setup:
    cells: int
    stride: int  # between the rows of the block
    dx: float
    tau: float
    k: float
    gamma: float
    cfl: float
    fixed_step: float
    rho_unit: float  # a power of 2 near the largest initial density
    slope_unit: float  # P′ at that density
    dry: float  # the density below which a cell gives up no mass
    quadratic: bool  # whether friction is
    density_power: float  # its b
    least_friction: float  # its least coefficient
    driven: bool
    has_source: bool
    interacts: bool
    ramps: bool  # whether any force has a known change over a step
    left: End
    right: End


@dataclass
class Progress:
    """Where a run stands. All are floats, so that a file can keep them as one array."""

    t: float
    top_rho: float
    top_speed: float
    top_signal: float  # the largest |u| + c
    lost: float = 0.0  # the rounding error in t
    steps: float = 0.0
    elapsed: float = 0.0
    age: float = 0.0  # the time since the start, or since the forcing last jumped
    wanted: float = 0.0  # the step that accuracy asks for
    allowed: float = math.inf  # a cap on the step after a failure, which eases again
    gentle: float = 1.0  # 1 while the start has had a kink
    last_dt: float = 0.0
    u_range: float = 0.0
    size_in_cells: float = 0.0  # the furthest that ρ has been from its start, as a Signal
    size_in_faces: float = 0.0
    forced_rho: float = 0.0  # the density that the forcing can be expected to make
    pull: float = 0.0  # the square of the fastest rate at which the interaction acts
    # The step under way.
    dt: float = 0.0
    free_dt: float = 0.0  # what it would be without snapshots and forcing
    t_next: float = 0.0
    lost_next: float = 0.0
    predicted: float = 0.0
    failures: float = 0.0
    # Reports since the run began or was continued.
    retries: float = 0.0
    mass_from_left: float = 0.0
    mass_from_right: float = 0.0
    mass_from_source: float = 0.0
    flux_short_at: float = math.inf  # the first times at which something was amiss
    sink_short_at: float = math.inf
    density_unused_at: float = math.inf
    collapsed_at: float = math.inf


class Cells(NamedTuple):
    rho: Row
    rho_initial: Row
    rho_new: Row
    rho_half: Row  # predicted at t + Δt/2; the next two are taken at that density
    enthalpy: Row
    pressure_slope: Row
    viscosity: Row
    stress: Row
    rho_rise: Row  # the limited rise across the cell
    u_upwind: Row
    scratch: Row
    source: Row  # its mean over the step
    gain: Row  # Δt times that, as far as the cell can bear it
    potential: Row  # W∗ρ at the half step, and at the last one
    last_potential: Row


class Faces(NamedTuple):
    u: Row
    dphi: Row  # the interaction's included
    per_width: Row  # 1/Δx, and twice that where ρ is given at the end face itself
    mass_passed: Row  # ∫ F dt/Δx since the start
    rho_carried: Row  # the upwind density that `u` was solved with
    u_new: Row
    u_rise: Row
    rho_upwind: Row  # 0 if the face is closed
    advection: Row  # Δt u u_x at the start
    inflow_left: Row  # Courant numbers of the flow towards the face
    inflow_right: Row
    force: Row  # Δμ/Δx at the half step
    resistance: Row  # friction is resistance·u + offset, in the units of `force`
    offset: Row
    mobility: Row  # what a unit of force takes from u in a stage
    push_left: Row  # this and the next four are terms of the stage equation, times its step
    push_right: Row
    drag_left: Row
    drag_right: Row
    known: Row
    u_first: Row  # the two stage values
    u_second: Row
    kick: Row  # the part of the stages' change in u that forces made, not advection
    transfer: Row  # F Δt/Δx over the step
    ramp: Row  # the known change in force over half a step
    friction: Row  # the coefficient c, and c ρ^b
    friction_now: Row
    friction_growth: Row  # its relative change over half a step, and the force that this makes
    friction_ramp: Row
    outer_dphi: Row
    wave_number: Row  # Interaction.stiffness
    wave_pull: Row


class System(NamedTuple):
    """Row f reads  diagonal·U_f − below·U_{f−1} − above·U_{f+1} = rhs."""

    below: Row
    diagonal: Row
    above: Row
    seam: Row  # if cyclic: the inner faces' answer to U_0 = U_N = 1


@inlined
def ends(setup: Setup) -> tuple[End, End]:
    return setup.left, setup.right


@inlined
def copy_to_ghosts(values: Row, setup: Setup) -> None:
    """Wrap a cell array round, or else repeat its end values."""
    for end in ends(setup):
        values[end.ghost] = values[end.far_cell if end.kind == PERIODIC else end.cell]


@inlined
def extend_faces(values: Row, setup: Setup) -> None:
    """Set the faces −1 and N + 1: wrap round, or else repeat the end values."""
    for end in ends(setup):
        source = setup.cells - end.face - end.inward if end.kind == PERIODIC else end.face
        values[end.face - end.inward] = values[source]
