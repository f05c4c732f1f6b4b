"""From a problem's sides to the records of their open faces."""

from collections.abc import Iterator

import numpy as np

from apwb.physics.ends import Side
from apwb.physics.forcing import Forcing
from apwb.physics.ghosts import beside_faces, layer
from apwb.physics.grid import Array
from apwb.physics.model import velocity
from apwb.physics.problem import Problem
from apwb.physics.timeline import Timeline
from apwb.schemes.staggered.ends import EXTRAPOLATE, FIXED, GIVEN_DENSITY, GIVEN_FLUX, OUTFLOW, WAVE
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.operators import minmod
from apwb.schemes.staggered.records import End, record_type

_KINDS = {"extrapolate": EXTRAPOLATE, "outflow": OUTFLOW, "fixed": FIXED, "wave": WAVE}


def given_at_ends(problem: Problem) -> list[Forcing]:
    return [each for end in problem.ends.values() for each in (end.flux, end.density) if each]


def open_faces(problem: Problem, layout: Layout, timeline: Timeline, dry: float) -> np.ndarray:
    """A record of End for each face through which gas may come or go, row by row."""
    columns = zip(timeline.starts, timeline.counts, strict=True)
    sides = [
        _side(problem, layout, side, columns, dry)
        for side, end in problem.ends.items()
        if end.kind not in ("wall", "periodic")
    ]
    records = np.zeros(sum(map(len, sides)), record_type(End))
    if not sides:
        return records
    start = 0
    for side in sides:
        records[start : start + len(side)], start = side, start + len(side)
    return records[np.argsort(records["face"] % layout.size, kind="stable")]


def _side(
    problem: Problem, layout: Layout, side: Side, columns: Iterator[tuple[int, int]], dry: float
) -> np.ndarray:
    end, axis, inward = problem.ends[side], side.axis, side.inward
    count, stride = problem.grid.size // layout.cells[axis], layout.strides[axis]
    places, faces = np.arange(count), np.zeros(count, record_type(End))
    across = layout.strides[1 - axis] if problem.grid.ndim > 1 else 0
    cell = np.dot(layout.ghosts, layout.strides) + side.high * (layout.cells[axis] - 1) * stride
    faces["cell"] = cell = cell + places * across
    faces["face"] = axis * layout.size + cell + side.high * stride
    faces["side"], faces["inward"], faces["stride"] = 2 * axis + side.high, inward, inward * stride
    faces["width"], faces["smooth"] = problem.grid.spacing[axis], layout.cells[axis] >= 3
    faces["flux_short_at"] = faces["density_unused_at"] = np.inf
    if across:
        faces["tangent"] = (1 - axis) * layout.size + cell
        faces["next_tangent"] = faces["tangent"] + across
        if not layout.ghosts[1 - axis]:  # the last cell's second face is the first one
            faces["next_tangent"][-1] = faces["tangent"][0]
    for name, forcing in (("flux_column", end.flux), ("density_column", end.density)):
        if forcing:
            start, width = next(columns)
            faces[name] = start + places * (width > 1)

    kind = _KINDS.get(end.kind, GIVEN_FLUX if end.flux else GIVEN_DENSITY)
    faces["kind"], faces["distance"], faces["climb"] = kind, 0.5, 0.5 * (kind != WAVE)
    if kind == OUTFLOW:  # a reach that does not fall ends in a free overfall
        falls = inward * layer(problem.rises[axis], side) < 0
        faces["kind"] = np.where(falls, OUTFLOW, GIVEN_DENSITY)
    elif kind == FIXED:
        faces["distance"] = faces["climb"] = 1.0
    if kind in (EXTRAPOLATE, FIXED, WAVE):
        faces["held_rho"], faces["held_velocity"] = _held(problem, side, kind == FIXED, dry)
    if problem.solid is None:
        return faces
    for depth in range(1, min(3, layout.cells[axis])):
        faces["smooth"] &= ~layer(problem.solid, side, depth)
    return faces[np.atleast_1d(~layer(problem.solid, side))]


def _held(problem: Problem, side: Side, ghost: bool, dry: float) -> tuple[Array, Array]:
    """The initial density and inward velocity of a side's ghosts, or else of its cells."""
    rho, q = (beside_faces(each, side.axis) for each in (problem.rho, problem.momenta[side.axis]))
    outer, inner, deeper = (velocity(layer(rho, side, n), layer(q, side, n), dry) for n in range(3))
    if not ghost:
        return layer(rho, side, 1), side.inward * inner
    # The ghost's velocity is carried to the face, if the data are smooth there.
    rise = minmod(inner - outer, deeper - inner)
    return layer(rho, side), side.inward * (outer + 0.5 * rise)
