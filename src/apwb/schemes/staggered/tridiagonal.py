"""A tridiagonal system in the faces 0 to N, of which N is 0 again if it is cyclic.

An infinite diagonal pins U_f to 0. Elimination is a chain of dependent divisions, so two chains
run at once, from both ends.
"""

from apwb.schemes.simd.compiler import routine
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered.layout import System


@routine
def _eliminate(system: System, first: int, last: int) -> None:
    below, pivot, above, _ = system
    top, bottom, middle = 0.0, 0.0, (first + last) // 2
    for n in range(last - middle):
        i, j = first + n, last - n
        if i < middle:
            pivot[i] = 1 / (pivot[i] - below[i] * top)
            top = above[i] * pivot[i]
        pivot[j] = 1 / (pivot[j] - above[j] * bottom)
        bottom = below[j] * pivot[j]
    pivot[middle] = 1 / (pivot[middle] - below[middle] * top - above[middle] * bottom)


@routine
def _substitute(system: System, first: int, last: int, values: Row) -> None:
    below, pivot, above, _ = system
    top, bottom, middle = 0.0, 0.0, (first + last) // 2
    for n in range(last - middle):
        i, j = first + n, last - n
        if i < middle:
            top = values[i] = values[i] * pivot[i] + below[i] * pivot[i] * top
        bottom = values[j] = values[j] * pivot[j] + above[j] * pivot[j] * bottom
    total = values[middle] + below[middle] * top + above[middle] * bottom
    top = bottom = values[middle] = total * pivot[middle]
    for n in range(1, last - middle + 1):
        i, j = middle - n, middle + n
        if middle - n >= first:
            top = values[i] = values[i] + above[i] * pivot[i] * top
        bottom = values[j] = values[j] + below[j] * pivot[j] * bottom


@routine
def factorise(system: System, last: int, cyclic: bool) -> None:
    """Overwrite the diagonal with the inverse pivots."""
    _eliminate(system, int(cyclic), last - int(cyclic))
    if cyclic:
        below, pivot, above, seam = system
        for f in range(last + 1):
            seam[f] = 1e-100  # not 0, or the answer would decay into slow subnormal numbers
        seam[1] += below[1]
        seam[last - 1] += above[last - 1]
        _substitute(system, int(cyclic), last - 1, seam)
        pivot[0] = 1 / (pivot[0] - below[0] * seam[last - 1] - above[0] * seam[1])


@routine
def solve(system: System, last: int, cyclic: bool, values: Row) -> None:
    """Replace the right-hand side in `values` with the solution."""
    _substitute(system, int(cyclic), last - int(cyclic), values)
    if cyclic:
        below, pivot, above, seam = system
        at_seam = pivot[0] * (values[0] + below[0] * values[last - 1] + above[0] * values[1])
        for f in range(1, last):
            values[f] += at_seam * seam[f]
        values[0] = values[last] = at_seam
