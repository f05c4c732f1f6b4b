"""Where u has a kink, and so needs viscosity."""

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import (
    LANES,
    Pack,
    Row,
    any_above,
    larger,
    load,
    magnitude,
    smaller,
    store,
)
from apwb.schemes.staggered.gas import sound_at
from apwb.schemes.staggered.layout import (
    PERIODIC,
    Cells,
    Faces,
    Progress,
    Setup,
    copy_to_ghosts,
    ends,
)
from apwb.schemes.staggered.tuning import (
    CREST_SPAN,
    CREST_WEIGHT,
    KINK_THRESHOLD,
    NOISE,
    RANGE_WEIGHT,
    SOUND_WEIGHT,
)

_REACH = 7  # of `_crest` beyond an end; the padding has room for it


@inlined
def _bend(u: Row, f: int) -> Pack:
    return load(u, f - CREST_SPAN) - 2.0 * load(u, f) + load(u, f + CREST_SPAN)


@inlined
def _crest(u: Row, j: int) -> Pack:
    """The least of four wide second differences around a cell, or 0 unless they agree in sign."""
    far_left, left, right, far_right = (
        _bend(u, j - 5),
        _bend(u, j - 2),
        _bend(u, j + 1),
        _bend(u, j + 4),
    )
    least = smaller(smaller(far_left, left), smaller(right, far_right))
    most = larger(larger(far_left, left), larger(right, far_right))
    return larger(larger(least, 0.0 - most), 0.0)


@routine
def _continue_outside(setup: Setup, u: Row) -> None:
    """Wrap u round, or carry it on as a parabola, for the stencils of the cells near an end."""
    for end in ends(setup):
        span = CREST_SPAN * end.inward
        for n in range(1, _REACH + 1):
            f = end.face - n * end.inward
            if end.kind == PERIODIC:
                u[f] = u[f % setup.cells]
            elif setup.cells > 3 * CREST_SPAN:
                u[f] = 3 * (u[f + span] - u[f + 2 * span]) + u[f + 3 * span]
            else:
                u[f] = u[end.face]
        if end.kind != PERIODIC:  # an end cell has one neighbour, which stands for both
            inner = end.face + end.inward
            u[end.face - end.inward] = u[end.face] - (u[inner + end.inward] - u[inner])


@routine
def find_kinks(setup: Setup, cells: Cells, faces: Faces, run: Progress) -> None:
    """Fill `scratch` with the third difference of u, over its first ones."""
    u, kink, sound = faces.u, cells.scratch, sound_at(run.top_rho, setup)
    floor = min(RANGE_WEIGHT * run.u_range, SOUND_WEIGHT * sound) + NOISE * sound
    _continue_outside(setup, u)
    for j in range(1, setup.cells + 1, LANES):
        jump = load(u, j) - load(u, j - 1)
        left, right = load(u, j - 1) - load(u, j - 2), load(u, j + 1) - load(u, j)
        size = magnitude(left) + 2.0 * magnitude(jump) + magnitude(right) + floor
        jerk = magnitude(left - 2.0 * jump + right)
        if any_above(jerk, KINK_THRESHOLD * size):
            size = size + CREST_WEIGHT * _crest(u, j)
        store(kink, j, jerk / size)
    for end in ends(setup):
        if end.kind != PERIODIC:  # what is missing there would pass for a kink
            kink[end.cell] = kink[end.cell + end.inward]
    copy_to_ghosts(kink, setup)
