"""Limited slopes of ρ and u, as rises across one cell."""

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import LANES, Pack, Row, if_positive, larger, load, smaller, store
from apwb.schemes.staggered.layout import FIXED, PERIODIC, WALL, Cells, Faces, Setup, ends
from apwb.schemes.staggered.tuning import EVEN_CURVATURE, STEEPEST_RISE


@inlined
def minmod(before: float, after: float) -> float:
    return max(min(before, after), min(max(before, after), 0.0))


@inlined
def _monotonised(before: Pack, after: Pack) -> Pack:
    upper = larger(2.0 * smaller(before, after), 0.0)
    lower = smaller(2.0 * larger(before, after), 0.0)
    return larger(smaller(0.5 * (before + after), upper), lower)


@inlined
def _rise(values: Row, i: int) -> Pack:
    """The monotonised central slope, except at a smooth extremum, which it would flatten."""
    before, after = load(values, i) - load(values, i - 1), load(values, i + 1) - load(values, i)
    left = before - (load(values, i - 1) - load(values, i - 2))
    right = (load(values, i + 2) - load(values, i + 1)) - after
    least = smaller(after - before, smaller(left, right))
    most = larger(after - before, larger(left, right))
    evenly_curved = larger(least - EVEN_CURVATURE * most, EVEN_CURVATURE * least - most)
    return if_positive(evenly_curved, 0.5 * (before + after), _monotonised(before, after))


@inlined
def _one_sided(values: Row, i: int, inward: int) -> float:
    inner, deeper = values[i + inward] - values[i], values[i + 2 * inward] - values[i + inward]
    return inward * minmod(inner, deeper)


@routine
def set_velocity_rises(setup: Setup, faces: Faces) -> None:
    u = faces.u
    for end in ends(setup):
        source = setup.cells - end.face - 2 * end.inward if end.kind == PERIODIC else end.face
        u[end.face - 2 * end.inward] = u[source]
    for f in range(0, setup.cells + 1, LANES):
        store(faces.u_rise, f, _rise(u, f))
    for end in ends(setup):
        if end.kind == WALL:  # which mirrors u
            faces.u_rise[end.face] = end.inward * u[end.face + end.inward]
        elif end.kind != PERIODIC:
            faces.u_rise[end.face] = _one_sided(u, end.face, end.inward)


@routine
def set_density_rises(setup: Setup, cells: Cells, faces: Faces) -> None:
    rho, rise = cells.rho, cells.rho_rise
    for end in ends(setup):
        source = end.far_cell - end.inward if end.kind == PERIODIC else end.cell + end.inward
        rho[end.ghost - end.inward] = rho[source]
    for j in range(1, setup.cells + 1, LANES):
        steepest = STEEPEST_RISE * load(rho, j)
        store(rise, j, larger(smaller(_rise(rho, j), steepest), 0.0 - steepest))
    for end in ends(setup):
        rise[end.ghost] = rise[end.far_cell] if end.kind == PERIODIC else 0.0
        if end.kind >= FIXED or (end.kind != PERIODIC and end.inward * faces.u[end.face] < 0):
            most = STEEPEST_RISE * rho[end.cell]
            rise[end.cell] = max(min(_one_sided(rho, end.cell, end.inward), most), -most)
