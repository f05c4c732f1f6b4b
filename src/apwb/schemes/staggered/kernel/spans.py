"""The part of each row that a step works on. Dry land and still water wait until a wave nears."""

from typing import Any

import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import kernel
from apwb.schemes.staggered.gas import thermodynamics
from apwb.schemes.staggered.kernel.block import GHOSTS, LINE, Block
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.operators import behind, difference
from apwb.schemes.staggered.records import OUTFLOW, Setup
from apwb.schemes.staggered.tuning import NOISE

#: For each row: the cells that are worked on, those of them that have changed, and its first end.
LOW, HIGH, CHANGED_LOW, CHANGED_HIGH, FIRST_END, COLUMNS = range(6)
#: How many cells a step reaches into dry land, and into still water.
DRY_HALO, STILL_HALO = 4, 6
#: If a solve takes more sweeps than this, a step may be felt beyond the halo.
MOST_SWEEPS_IN_HALO = 12


class Spans:
    """`table` has a row for each of the mesh. Spans never shrink.

    `fed` marks the cells that a source may change.
    """

    def __init__(
        self, layout: Layout, rows: Block, ends: np.ndarray, setup: Setup, fed: Any
    ) -> None:
        nx, ny = layout.cells
        self._rho, self._initial = rows.rho[layout.inside], rows.initial[layout.inside]
        self.table = np.zeros((ny + 2, COLUMNS), np.int64)
        self.table[:, LOW] = self.table[:, CHANGED_LOW] = nx
        rows_of_ends = ends["face"] % layout.size // layout.strides[1] - GHOSTS
        self.table[:, FIRST_END] = np.searchsorted(rows_of_ends, np.arange(ny + 2))

        # Gas may come in through these, and gravity may draw it through any other end.
        driven = np.zeros(layout.shape, bool)
        sloping = (rows.dphi.flat[ends["face"]] != 0) & (rows.rho.flat[ends["cell"]] > 0)
        driven.flat[ends["cell"][(ends["kind"] > OUTFLOW) | sloping]] = True
        seeds = driven[layout.inside] | fed | any(layout.periodic)
        #: Whether some cells wait that are not dry.
        self.skips_still = not (setup.interacts or seeds.all())
        if self.skips_still:
            seeds |= _restless(rows, ends, setup)[layout.inside]
            self.skips_still = bool(seeds.any() and (self._rho[~seeds] > 0).any())
        self._include(seeds if self.skips_still else seeds | (self._rho > 0))

    def wake(self) -> None:
        """From now on, work on all the gas."""
        self.skips_still = False
        self._include(self._rho > 0)

    def follow(self, faint: float) -> None:
        """Widen them round every cell whose density has changed by more than `faint`."""
        halo = STILL_HALO if self.skips_still else DRY_HALO
        _widen(self._rho, self._initial, self.table, faint, halo)

    def _include(self, seeds: np.ndarray) -> None:
        (ny, nx), some = seeds.shape, seeds.any(axis=1)
        low, high = self.table[:ny, CHANGED_LOW], self.table[:ny, CHANGED_HIGH]
        np.minimum(low, seeds.argmax(axis=1), out=low, where=some)
        np.maximum(high, nx - seeds[:, ::-1].argmax(axis=1), out=high, where=some)
        self.follow(0.0)


def _restless(rows: Block, ends: np.ndarray, setup: Setup) -> np.ndarray:
    """The cells beside a face that moves, or at which more than round-off pushes gas."""
    enthalpy, wet = thermodynamics(setup, rows.rho)[0], rows.rho > setup.dry
    noise, restless = 10 * NOISE * (rows.sound2.max() + setup.top_phi), np.zeros_like(wet)
    inner = np.isfinite(rows.crest)
    inner.flat[ends["face"]] = False
    for axis in range(2):
        rise = difference(enthalpy, axis) - rows.dphi[axis]
        pushed = (rise > noise) & wet | (rise < -noise) & behind(wet, axis)
        faces = (pushed & inner[axis]) | (rows.u[axis] != 0)
        restless |= faces | np.roll(faces, -1, -1 - axis)
    return restless


@kernel
def _widen(rho: Array, initial: Array, table: Any, faint: float, halo: int) -> None:
    ny, nx = rho.shape
    for row in range(ny):
        span, now, then = table[row], rho[row], initial[row]
        lo, hi = span[LOW], span[HIGH]
        while lo < min(hi, span[CHANGED_LOW]) and abs(now[lo] - then[lo]) <= min(faint, then[lo]):
            lo += 1
        while hi > max(lo, span[CHANGED_HIGH]):
            if abs(now[hi - 1] - then[hi - 1]) > min(faint, then[hi - 1]):
                break
            hi -= 1
        if lo < hi:
            span[CHANGED_LOW] = min(lo, span[CHANGED_LOW])
            span[CHANGED_HIGH] = max(hi, span[CHANGED_HIGH])
    for row in range(ny + 1):
        span = table[row]
        for near in range(max(row - halo, 0), min(row + halo + 1, ny)):
            lo, hi = table[near, CHANGED_LOW], table[near, CHANGED_HIGH]
            if lo < hi:  # in whole lines of the cache, so that no vector straddles two
                span[LOW] = min(span[LOW], max(lo - halo, 0) // LINE * LINE)
                span[HIGH] = max(span[HIGH], min(-(-(hi + halo) // LINE) * LINE, nx))
