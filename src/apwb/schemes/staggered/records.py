"""The numbers that a run keeps, apart from its arrays.

The twin holds them as the classes below, and the kernel as NumPy records with the same fields.
"""

import math
from dataclasses import dataclass, fields
from functools import cache
from typing import Any, NamedTuple

import numpy as np

#: The weight of each stage's own time in the SDIRK method.
DIAGONAL = 1 - 1 / math.sqrt(2)
#: The second stage starts from the first one's change, stretched to (1 − DIAGONAL) Δt.
STRETCH = (1 - DIAGONAL) / DIAGONAL


@dataclass
class Setup:
    """What a run never changes. The equations are divided by τ, so μ is a squared speed."""

    gamma: float
    cfl: float
    fixed_step: float
    #: With one axis, those of y repeat those of x.
    dx: float
    dy: float
    nx: int
    ny: int
    volume: float
    quadratic: bool
    density_power: float
    least_friction: float
    #: The largest |φ|/τ, whose round-off a state of rest carries.
    top_phi: float
    #: Which terms the problem has, so that the kernel can skip the others.
    has_slopes: bool
    has_crests: bool
    has_friction: bool
    has_source: bool
    interacts: bool
    resolves_waves: bool
    #: A typical density, by which others are divided so that no power overflows, and c² there.
    rho_unit: float = 1.0
    sound_unit: float = 1.0
    dry: float = 0.0
    has_ledges: bool = False
    #: The density above which a cell counts for the peaks, or 0 if none are kept.
    wet: float = 0.0


@dataclass
class Progress:
    """What one step hands to the next."""

    t: float
    #: The width and the number of the cells, in the direction in which the flow changes.
    width: float
    cells: float
    #: Σ 1/Δx², over the axes along which it changes at all.
    fineness: float
    #: The mean velocity at the start. What departs from it counts as signal.
    drift_x: float = 0.0
    drift_y: float = 0.0
    lost: float = 0.0
    steps: float = 0.0
    #: The time since the start, and since the last jump in a forcing.
    elapsed: float = 0.0
    age: float = 0.0

    dt: float = 0.0
    last_dt: float = math.inf
    t_next: float = 0.0
    lost_next: float = 0.0
    #: The step that accuracy asks for, that which a failure allows, and the lesser of all limits.
    accurate_dt: float = 0.0
    allowed: float = math.inf
    free_dt: float = 0.0
    failures: float = 0.0
    retries: float = 0.0

    #: The largest ρ, |u|, |u| + c and Σ|u|/Δx, and the largest signal so far.
    top_rho: float = 0.0
    top_speed: float = 0.0
    top_signal: float = 0.0
    top_rate: float = 0.0
    size: float = 0.0
    #: The shock sensor: from 0 in smooth flow to 1 if u has a kink anywhere.
    roughness: float = 1.0
    #: The largest third difference of u in the recent past.
    kink: float = 0.0
    #: The largest density that the forcing may bring, and the interaction's fastest rate, squared.
    forced_rho: float = 0.0
    pull: float = 0.0

    mass_from_source: float = 0.0
    #: When each doubt first arose.
    sink_short_at: float = math.inf
    collapsed_at: float = math.inf
    too_slow_at: float = math.inf
    #: The fastest that ρ changed anywhere in the last step.
    top_change: float = math.inf


@dataclass
class End:
    """One face of an open side. Its velocities and fluxes count inwards.

    Indices are into flat arrays. Those of the faces hold one axis after the other.
    """

    kind: int
    side: int
    inward: int
    face: int
    cell: int
    #: From one cell or face to the next, inwards.
    stride: int
    #: The cell's two faces along the other axis, or 0 if there is none.
    tangent: int
    next_tangent: int
    #: Its columns in the table of given values.
    flux_column: int
    density_column: int
    #: Whether three open cells lie in line inside, to take a slope from.
    smooth: bool
    width: float
    #: The share of a cell that lies between the end cell's centre and the state outside.
    distance: float
    #: The share of the face's rise of φ that lies in between.
    climb: float
    held_rho: float
    held_velocity: float
    #: The most that its velocity may be after this step, or with a given flux what it must be.
    fastest: float
    #: Whether the outside has gas to give in this step.
    supplies: bool
    #: The mean speed at which gas comes in through its whole side, or 0 if it leaves.
    side_speed: float
    #: The mass that came in, and the part of it that came over a level that had risen.
    received: float
    fed: float
    #: When it first fell short of its flux, and first left its density unused.
    flux_short_at: float
    density_unused_at: float


@cache
def record_type(kind: Any) -> np.dtype:
    return np.dtype([(each.name, each.type) for each in fields(kind)], align=True)


def as_record(instance: Any) -> np.ndarray:
    """A dataclass as an array of one record, whose fields a kernel reads and writes by name."""
    return np.array([tuple(vars(instance).values())], record_type(instance.__class__))


class Pace(NamedTuple):
    """What a step takes from Progress."""

    t: float
    dt: float
    #: The share of the last step's change in u, and in the interaction, that this one repeats.
    trend: float
    attraction: float
    roughness: float
    #: From 0 to 1, as a shock or a long step makes the last one a poor guide to the advection.
    doubt: float
    dispersion: float
    #: The most by which ρ may be predicted to change.
    most_change: float
    drift_x: float
    drift_y: float
