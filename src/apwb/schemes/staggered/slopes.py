"""Limited slopes of ρ and u, as rises across one cell."""

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import LANES, Pack, if_positive, larger, load, put, smaller, store
from apwb.schemes.staggered.layout import FIXED, PERIODIC, WALL, Cells, Faces, Setup, copy_to_ghosts


@inlined
def minmod(before: float, after: float) -> float:
    return max(min(before, after), min(max(before, after), 0.0))


@inlined
def _monotonised(before: Pack, after: Pack) -> Pack:
    upper = larger(2.0 * smaller(before, after), 0.0)
    lower = smaller(2.0 * larger(before, after), 0.0)
    return larger(smaller(0.5 * (before + after), upper), lower)


@inlined
def _rise(values: Array, i: int) -> Pack:
    """The monotonised central slope, except at a smooth extremum, which it would flatten."""
    before, after = load(values, i) - load(values, i - 1), load(values, i + 1) - load(values, i)
    left = before - (load(values, i - 1) - load(values, i - 2))
    right = (load(values, i + 2) - load(values, i + 1)) - after
    least = smaller(after - before, smaller(left, right))
    most = larger(after - before, larger(left, right))
    evenly_curved = larger(least - 0.75 * most, 0.75 * least - most)
    return if_positive(evenly_curved, 0.5 * (before + after), _monotonised(before, after))


@routine
def set_velocity_rises(setup: Setup, faces: Faces) -> None:
    u = faces.u
    for end in setup.ends:
        source = setup.cells - end.face - 2 * end.inward if end.kind == PERIODIC else end.face
        put(u, end.face - 2 * end.inward, u[source])
    for f in range(0, setup.cells + 1, LANES):
        store(faces.u_rise, f, _rise(u, f))
    for end in setup.ends:
        if end.kind != PERIODIC:
            inner = u[end.face + end.inward] - u[end.face]
            deeper = u[end.face + 2 * end.inward] - u[end.face + end.inward]
            rise = inner if end.kind == WALL else minmod(inner, deeper)  # a wall mirrors it
            faces.u_rise[end.face] = end.inward * rise


@routine
def set_density_rises(setup: Setup, cells: Cells) -> None:
    rho = cells.rho
    for end in setup.ends:
        source = end.far_cell - end.inward if end.kind == PERIODIC else end.ghost
        put(rho, end.ghost - end.inward, rho[end.cell + end.inward if end.kind == WALL else source])
    for j in range(1, setup.cells + 1, LANES):
        # A face keeps a tenth of its cell's density at least, or a front could not advance.
        steepest = 1.8 * load(rho, j)
        store(cells.rho_rise, j, larger(smaller(_rise(rho, j), steepest), 0.0 - steepest))
    copy_to_ghosts(cells.rho_rise, setup)
    for end in setup.ends:
        if end.kind == FIXED:
            ghost, cell = rho[end.ghost], rho[end.cell]
            rise = minmod(cell - ghost, rho[end.cell + end.inward] - cell)
            cells.rho_rise[end.ghost] = end.inward * max(min(rise, ghost), -ghost)
        elif end.kind != PERIODIC:
            cells.rho_rise[end.ghost] = 0.0
