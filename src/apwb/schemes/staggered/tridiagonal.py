"""A tridiagonal system in the faces 0 to N, of which N is 0 again if it is cyclic.

An infinite diagonal pins U_f to 0. Elimination is a chain of dependent divisions, so two chains
run at once, from both ends. A solve leaves its solution in place of the right-hand side.
"""

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered.layout import System

_NEGLIGIBLE = 1e-40


@inlined
def _inwards(system: System, first: int, last: int, values: Row, factorise: bool) -> None:
    """Eliminate from both ends, down to the solution in the middle row."""
    below, pivot, above, _ = system
    top, bottom, top_gain, bottom_gain, middle = 0.0, 0.0, 0.0, 0.0, (first + last) // 2
    for n in range(last - middle):
        i, j = first + n, last - n
        if i < middle:
            if factorise:
                pivot[i] = 1 / (pivot[i] - below[i] * top_gain)
                top_gain = above[i] * pivot[i]
            top = values[i] = values[i] * pivot[i] + below[i] * pivot[i] * top
        if factorise:
            pivot[j] = 1 / (pivot[j] - above[j] * bottom_gain)
            bottom_gain = below[j] * pivot[j]
        bottom = values[j] = values[j] * pivot[j] + above[j] * pivot[j] * bottom
    if factorise:
        pivot[middle] = 1 / (pivot[middle] - below[middle] * top_gain - above[middle] * bottom_gain)
    values[middle] = (values[middle] + below[middle] * top + above[middle] * bottom) * pivot[middle]


@routine
def _outwards(system: System, first: int, last: int, values: Row, reach: int) -> None:
    """Substitute back to both ends, from the middle or from `reach` rows inside them."""
    below, pivot, above, _ = system
    middle = (first + last) // 2
    i, j = min(middle, first + reach), max(middle, last - reach)
    top, bottom = values[i], values[j]
    for n in range(1, last - j + 1):
        if i - n >= first:
            top = values[i - n] = values[i - n] + above[i - n] * pivot[i - n] * top
        bottom = values[j + n] = values[j + n] + below[j + n] * pivot[j + n] * bottom


@routine
def _answer_to_seam(system: System, last: int) -> None:
    """Fill `seam`. It dies away from the ends, and is 0 where it has."""
    below, pivot, above, seam = system
    for f in range(last + 1):
        seam[f] = 0.0
    top = bottom = 1.0
    reach, middle = 0, last // 2
    while reach + 1 < middle and max(top, bottom) > _NEGLIGIBLE:
        reach += 1
        top = seam[reach] = below[reach] * pivot[reach] * top
        bottom = seam[last - reach] = above[last - reach] * pivot[last - reach] * bottom
    if reach + 1 >= middle:
        reach = last
        if last % 2:  # the lower chain has one more row
            bottom = seam[middle + 1] = above[middle + 1] * pivot[middle + 1] * bottom
        seam[middle] = (below[middle] * top + above[middle] * bottom) * pivot[middle]
    _outwards(system, 1, last - 1, seam, reach)
    pivot[0] = 1 / (pivot[0] - below[0] * seam[last - 1] - above[0] * seam[1])


@routine
def _close_seam(system: System, last: int, values: Row) -> None:
    below, pivot, above, seam = system
    at_seam = pivot[0] * (values[0] + below[0] * values[last - 1] + above[0] * values[1])
    for f in range(1, last):
        values[f] += at_seam * seam[f]
    values[0] = values[last] = at_seam


@routine
def solve(system: System, last: int, cyclic: bool, values: Row, factorise: bool) -> None:
    """The first solve must `factorise`, which overwrites the diagonal with the inverse pivots."""
    first = int(cyclic)
    if factorise:  # two calls, so that each is compiled without the other's branches
        _inwards(system, first, last - first, values, True)
    else:
        _inwards(system, first, last - first, values, False)
    _outwards(system, first, last - first, values, last)
    if cyclic:
        if factorise:
            _answer_to_seam(system, last)
        _close_seam(system, last, values)
