"""A stage's system on two axes, where its diagonal dominates: Chebyshev's form of Jacobi's method.

It needs no inner products, so its sweeps can follow each other through the cache, row by row.
"""

import math

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.loops import highest, no_overlap
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered.kernel.block import Axis, Rows, Tally


@inlined
def sweeps_for(coupling: float, tolerance: float) -> int:
    """How many reach the tolerance, if Jacobi's iteration has this spectral radius at most."""
    if not coupling < 1:
        return 2**30
    factor = max(coupling / (1 + math.sqrt(1 - coupling**2)), 1e-300)
    return max(math.ceil(math.log(tolerance / 2) / math.log(factor)), 1)


@inlined
def set_weights(weights: Array, sweeps: int, tolerance: float) -> None:
    """The sweeps' relaxation factors, for the strongest coupling that so many can solve."""
    factor = (tolerance / 2) ** (1 / sweeps)
    weights[0], coupling = 2.0, 2 * factor / (1 + factor**2)
    for n in range(1, sweeps):
        weights[n] = 1 / (1 - 0.25 * coupling**2 * weights[n - 1])


@inlined
def relax(r: Rows, m: Row, lo: int, hi: int, y: Axis, n: int, sweeps: int, weight: float) -> None:
    """Sweep number `n`. Two arrays take turns, so that the last sweep lands in `m`."""
    new, old = (m, r.spare) if (sweeps - n) % 2 else (r.spare, m)
    if n:
        _sweep(new, old, r.rhs, r.inverse, r.conductance, lo, hi, y, weight)
    else:
        _first_sweep(new, old, r.rhs, r.inverse, lo, hi)


@routine
def invert_diagonal(r: Rows, lo: int, hi: int, y: Axis, tally: Tally) -> None:
    no_overlap()
    coupling, links = tally.coupling, r.conductance
    for i in range(lo, hi):
        around = (links[i] + links[i + 1]) + (links[i + y.at] + links[i + y.at + y.stride])
        r.inverse[i] = 1 / (r.capacity[i] + around)
        coupling = highest(coupling, around * r.inverse[i])
    tally.coupling = coupling


@routine
def _first_sweep(new: Row, old: Row, rhs: Row, inverse: Row, lo: int, hi: int) -> None:
    no_overlap()
    for i in range(lo, hi):
        new[i], old[i] = rhs[i] * inverse[i], 0.0


@routine
def _sweep(
    new: Row, old: Row, rhs: Row, inverse: Row, links: Row, lo: int, hi: int, y: Axis, weight: float
) -> None:
    """`new` comes with the iterate before `old`."""
    no_overlap()
    s, up = y.stride, y.at
    for i in range(lo, hi):
        along = links[i] * old[i - 1] + links[i + 1] * old[i + 1]
        across = links[i + up] * old[i - s] + links[i + up + s] * old[i + s]
        new[i] += weight * ((rhs[i] + (along + across)) * inverse[i] - new[i])
