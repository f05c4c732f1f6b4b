"""The density halfway through a step, in the cells from `lo` to `hi`, and the gas's state there."""

from apwb.schemes.simd.compiler import routine
from apwb.schemes.simd.loops import no_overlap
from apwb.schemes.simd.packs import larger, smaller
from apwb.schemes.staggered.kernel.block import Axis, Rows
from apwb.schemes.staggered.kernel.faces import outflow
from apwb.schemes.staggered.medium import is_like_water, vectorised_thermodynamics
from apwb.schemes.staggered.records import Pace, Setup


@routine
def predict(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None) -> None:
    no_overlap()
    dt = pace.dt
    if setup.has_source:  # a sink cannot take more than there is
        for i in range(lo, hi):
            left = r.rho[i] - dt * (outflow(r.flux, i, a) + outflow(r.flux, i, b))
            r.gain[i] = larger(dt * r.source[i], smaller(-left, 0.0))
    for i in range(lo, hi):
        change = r.gain[i] - dt * (outflow(r.flux, i, a) + outflow(r.flux, i, b))
        change = larger(smaller(change, pace.most_change), -pace.most_change)
        r.half[i] = larger(r.rho[i] + 0.5 * change, 0.0)
    unit, per_rho = setup.sound_unit, 1 / setup.rho_unit
    if is_like_water(setup):
        for i in range(lo, hi):
            r.sound2[i] = unit * (larger(r.half[i], setup.dry) * per_rho)
            r.enthalpy[i], r.capacity[i] = r.sound2[i], setup.rho_unit / unit
    else:
        for i in range(lo, hi):
            r.enthalpy[i], r.sound2[i] = vectorised_thermodynamics(setup, r.half[i])
            r.capacity[i] = larger(r.half[i], setup.dry) / r.sound2[i]
