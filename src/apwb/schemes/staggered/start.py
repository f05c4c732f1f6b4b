"""From a Problem to the constants and arrays that a run starts with."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from apwb.physics.ghosts import beside_faces, inside, layer
from apwb.physics.grid import Array, along, midpoints
from apwb.physics.model import velocity
from apwb.physics.problem import Problem
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.medium import set_scale
from apwb.schemes.staggered.operators import ahead, behind, difference, jump, minmod, monotonised
from apwb.schemes.staggered.records import Progress, Setup
from apwb.schemes.staggered.tuning import NOISE


def make_setup(problem: Problem) -> Setup:
    grid, friction = problem.grid, problem.friction
    least = min(each.min() for each in friction.coefficients) if friction else 1.0
    setup = Setup(
        gamma=float(problem.model.gamma),
        cfl=problem.cfl,
        fixed_step=problem.dt or 0.0,
        dx=grid.spacing[0],
        dy=grid.spacing[-1],
        nx=grid.axes[0].cells,
        ny=grid.axes[-1].cells,
        volume=grid.cell_volume,
        quadratic=bool(friction and friction.speed_power),
        density_power=friction.density_power if friction else 0.0,
        least_friction=least / problem.model.tau,
        top_phi=max(problem.phi.max(), -problem.phi.min()) / problem.model.tau,
        has_slopes=any(map(np.count_nonzero, problem.rises)),
        has_crests=bool(problem.crests),
        has_friction=not friction or any(map(np.count_nonzero, friction.coefficients)),
        has_source=bool(problem.sources),
        resolves_waves=problem.resolves_waves,
        interacts=problem.interaction is not None,
    )
    set_scale(setup, problem.model, problem.rho.max())
    return setup


def make_progress(problem: Problem, setup: Setup, t: float) -> Progress:
    # These stand in until a step has shown in which direction the flow changes.
    axes, rho = [problem.grid.axes[k] for k in problem.varying_axes], inside(problem.rho)
    mass = (rho / setup.rho_unit).sum() or 1.0  # in this unit the sums cannot overflow
    drifts = [(inside(q) / setup.rho_unit).sum() / mass for q in problem.momenta]
    widths, cells = [axis.width for axis in axes], [axis.cells for axis in axes]
    run = Progress(t, min(widths), max(cells), sum(width**-2 for width in widths), *drifts)
    return run if problem.resolves_waves else replace(run, top_change=0.0)


def fill_rows(rows: Any, problem: Problem, layout: Layout, setup: Setup) -> None:
    """Fill the state, and what never changes. Rows that stay zero are left untouched."""
    layout.put_cells(rows.rho, inside(problem.rho))
    rows.initial[...] = rows.rho
    friction, tau = problem.friction, problem.model.tau
    for axis, rise in enumerate(problem.rises):
        closed = problem.closed_faces(axis)
        rows.crest[axis] = math.inf
        crest = problem.crests[axis] / tau if problem.crests else np.zeros(closed.shape)
        crest[closed] = math.inf
        layout.put_faces(rows.crest[axis], crest, axis)
        if np.count_nonzero(rise):
            dphi = np.where(closed, 0.0, rise / tau)
            layout.put_faces(rows.dphi[axis], dphi, axis)
            rows.ledge[axis] = _ledges(-rows.dphi[axis], axis)
            layout.wrap(rows.ledge[axis])
            highest = np.abs(rows.ledge[axis][layout.faces[axis]]).max()
            setup.has_ledges |= highest > NOISE * setup.top_phi
        if not friction:
            rows.friction[axis] = 1 / tau
        elif friction.coefficients[axis].any():
            layout.put_faces(rows.friction[axis], friction.coefficients[axis] / tau, axis)
        if np.count_nonzero(problem.momenta[axis]):
            u = _velocities(rows.u[axis], problem, layout, axis, setup.dry)
            u[closed] = 0.0
            layout.put_faces(rows.u[axis], u, axis)


def _ledges(climb: Array, axis: int) -> Array:
    """The part of each face's climb that the slopes of its two cells do not account for."""
    slope = monotonised(climb, ahead(climb, axis))
    return minmod(climb - 0.5 * (behind(slope, axis) + slope), climb)


def _velocities(u: Array, problem: Problem, layout: Layout, axis: int, dry: float) -> Array:
    """Those on the faces that `axis` crosses. Those outside the other sides are put in `u`."""
    rho, q = problem.rho, problem.momenta[axis]
    everywhere = velocity(midpoints(rho, axis), midpoints(q, axis), dry)
    faces = beside_faces(everywhere, axis)
    # A plain mean would give a smooth vortex a divergence, which rings as sound.
    jumps = jump(velocity(inside(rho), inside(q), dry), axis)
    curvature = difference(jumps, axis)
    correction = minmod(behind(curvature, axis), curvature) / 6
    if problem.periodic[axis]:
        faces[along(axis, slice(-1))] -= correction
    else:
        faces[along(axis, slice(2, -2))] -= correction[along(axis, slice(2, -1))]
    for side, end in problem.ends.items():
        if side.axis != axis and end.kind in ("fixed", "wave"):  # the flow along it, outside
            index: list[Any] = list(layout.faces[axis])
            index[axis] = layout.ghosts[side.axis] + (layout.cells[side.axis] if side.high else -1)
            u[tuple(index)] = layer(everywhere, side)[: len(u[tuple(index)])]
        elif side.axis == axis and end.kind == "driven" and layout.cells[axis] > 2:
            # The ghost is a copy of the end cell, so it says nothing of the face.
            inner, deeper, deepest = (layer(faces, side, depth) for depth in (1, 2, 3))
            layer(faces, side)[...] += 0.5 * minmod(inner - deeper, deeper - deepest)
    return faces
