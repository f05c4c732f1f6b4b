"""From a Problem to the constants and arrays that a staggered run starts with."""

import math

import numpy as np

from apwb.physics.forcing import Drive
from apwb.physics.grid import midpoints
from apwb.physics.model import velocity
from apwb.physics.problem import Problem
from apwb.schemes.staggered.layout import (
    EXTRAPOLATE,
    FIXED,
    GIVEN_DENSITY,
    GIVEN_FLUX,
    PERIODIC,
    WALL,
    End,
    Setup,
    ends,
)
from apwb.schemes.staggered.slopes import minmod
from apwb.schemes.staggered.storage import Block
from apwb.schemes.staggered.tuning import DRY, DRY_ISOTHERMAL, NEARLY_ISOTHERMAL

_KINDS = {"periodic": PERIODIC, "extrapolate": EXTRAPOLATE, "wall": WALL, "fixed": FIXED}


def density_scales(problem: Problem, typical: float) -> dict[str, float]:
    """The fields of Setup that depend on how dense the gas is."""
    unit = 2.0 ** math.floor(math.log2(typical or 1.0))
    dry = unit * (DRY_ISOTHERMAL if problem.model.gamma < NEARLY_ISOTHERMAL else DRY)
    return {"rho_unit": unit, "slope_unit": problem.model.pressure_slope(unit), "dry": dry}


def make_setup(problem: Problem, stride: int) -> Setup:
    model, friction, cells = problem.model, problem.friction, problem.grid.cells
    scales = density_scales(problem, problem.rho.max())
    left, right = (_end(problem, side, scales["dry"]) for side in (0, 1))
    density_power = friction.density_power if friction else 0.0
    interacts, driven = problem.interaction is not None, "driven" in problem.boundary
    return Setup(
        cells=cells,
        stride=stride,
        dx=problem.grid.dx,
        tau=model.tau,
        k=model.k,
        gamma=model.gamma,
        cfl=problem.cfl,
        fixed_step=problem.dt or 0.0,
        **scales,
        quadratic=bool(friction and friction.speed_power),
        density_power=density_power,
        least_friction=friction.coefficient.min() if friction else 1.0,
        driven=driven,
        has_source=problem.source is not None,
        interacts=interacts,
        ramps=driven or interacts or density_power != 0,
        left=left,
        right=right,
    )


def _kind(boundary: str, drive: Drive) -> int:
    if boundary != "driven":
        return _KINDS[boundary]
    return GIVEN_DENSITY if drive.flux is None else GIVEN_FLUX


def _end(problem: Problem, side: int, dry: float) -> End:
    cells, kind = problem.grid.cells, _kind(problem.boundary[side], problem.drives[side])
    ghost, face, inward = (cells + 1, cells, -1) if side else (0, 0, 1)
    held = 0.0
    if kind == FIXED:  # the ghost's velocity, carried to the end face if the data are smooth there
        outer, inner, deeper = velocity(
            problem.rho[ghost::inward][:3], problem.q[ghost::inward][:3], dry
        )
        held = inward * (outer + 0.5 * minmod(inner - outer, deeper - inner))
    return End(
        kind=kind,
        ghost=ghost,
        cell=ghost + inward,
        face=face,
        inward=inward,
        far_cell=cells + 1 - ghost - inward,
        held_rho=problem.rho[ghost],
        held_velocity=held,
        pinned=kind in (WALL, GIVEN_FLUX),
        fastest=math.inf if kind == EXTRAPOLATE else 0.0,
    )


def fill_block(block: Block, problem: Problem, setup: Setup) -> None:
    rho, u, dphi, per_width = block["rho"], block["u"], block["dphi"], block["per_width"]
    rho[:] = block["rho_initial"][:] = problem.rho
    if problem.q.any():
        u[:] = velocity(midpoints(problem.rho), midpoints(problem.q), setup.dry)
    dphi[:], per_width[:] = problem.dphi, 1 / setup.dx
    friction = problem.friction.coefficient if problem.friction else 1.0
    block["friction" if setup.quadratic else "resistance"][:] = friction
    for end in ends(setup):
        if end.kind != PERIODIC:
            rho[end.ghost] = rho[end.cell]
        if end.kind == GIVEN_DENSITY:
            dphi[end.face] /= 2
            per_width[end.face] *= 2
        if end.kind > FIXED:  # the ghost is a copy of the end cell, so it says nothing of the face
            inner, deeper, deepest = u[end.face + end.inward :: end.inward][
                np.minimum(range(3), setup.cells - 1)
            ]
            u[end.face] += 0.5 * minmod(inner - deeper, deeper - deepest)
    if problem.interaction is not None:
        block["outer_dphi"][:] = dphi
        block["potential"][:] = problem.interaction.potential(rho[1:-1])
        block["wave_number"][:], block["wave_pull"][:] = problem.interaction.stiffness()
