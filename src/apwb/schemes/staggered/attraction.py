"""The interaction inside the kernel, once Python has put W∗ρ into `potential`."""

from apwb.schemes.simd.compiler import routine
from apwb.schemes.simd.packs import (
    LANES,
    any_above,
    first_lanes,
    if_positive,
    lane_max,
    larger,
    load,
    magnitude,
    smaller,
    spread,
    store,
)
from apwb.schemes.staggered.gas import sound_at
from apwb.schemes.staggered.layout import GIVEN_DENSITY, Cells, Faces, Progress, Setup, ends
from apwb.schemes.staggered.tuning import CLUMP_FLANKS, HARMLESS_SHARE, UNRESOLVED_CLUMP


@routine
def add_interaction(setup: Setup, run: Progress, cells: Cells, faces: Faces) -> None:
    """Add it to gravity. Its change since the last half step foretells that over this step."""
    share = run.dt / (run.dt + run.last_dt) / setup.dx
    for f in range(0, setup.cells + 1, LANES):
        rise = load(cells.potential, f + 1) - load(cells.potential, f)
        last_rise = load(cells.last_potential, f + 1) - load(cells.last_potential, f)
        store(faces.dphi, f, load(faces.outer_dphi, f) - rise)
        store(faces.ramp, f, share * (rise - last_rise))
    for end in ends(setup):
        if end.kind == GIVEN_DENSITY:  # over half a cell
            faces.dphi[end.face] = 0.5 * (faces.dphi[end.face] + faces.outer_dphi[end.face])


@routine
def weigh_interaction(setup: Setup, run: Progress, cells: Cells, faces: Faces) -> None:
    """After a step: find how fast the interaction acts, and whether the mesh resolves it."""
    squared_sound = sound_at(run.top_rho, setup) ** 2
    pull, clumping, potential = spread(0.0), spread(0.0), cells.potential
    for j in range(1, setup.cells + 1, LANES):
        bend = load(potential, j - 1) - 2.0 * load(potential, j) + load(potential, j + 1)
        bend = first_lanes(setup.cells + 1 - j, bend, 0.0)
        in_waves = run.top_rho * load(faces.wave_pull, j - 1)
        in_waves = in_waves - (HARMLESS_SHARE * squared_sound) * load(faces.wave_number, j - 1)
        pull = larger(pull, larger(in_waves, magnitude(bend)))
        rho, flanks = load(cells.rho, j), load(cells.rho, j - 2) + load(cells.rho, j + 2)
        peak = smaller(rho - 0.5 * run.top_rho, CLUMP_FLANKS * rho - flanks)
        clumping = larger(clumping, if_positive(peak, bend, 0.0))
    for j in range(0, setup.cells + 2, LANES):
        store(cells.last_potential, j, load(potential, j))
    run.pull = lane_max(pull) / setup.dx**2
    if any_above(clumping, UNRESOLVED_CLUMP * squared_sound):
        run.collapsed_at = min(run.collapsed_at, run.t)
