"""The part of each row that a step works on. Dry land and still water wait until a wave nears."""

from typing import Any

import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined, kernel, routine
from apwb.schemes.simd.loops import row_at
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered.ends import OUTFLOW
from apwb.schemes.staggered.fields import STEP, living
from apwb.schemes.staggered.kernel.block import GHOSTS, LINE, Block, Mesh, Rows
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.records import DIAGONAL, Progress, Setup
from apwb.schemes.staggered.tuning import NOISE, TOLERANCE

#: For each row: the cells that are worked on, those of them that have changed, and its first end.
LOW, HIGH, CHANGED_LOW, CHANGED_HIGH, FIRST_END, COLUMNS = range(6)
#: How many cells a step reaches into dry land, and into still water.
DRY_HALO, STILL_HALO = 4, 6
#: If a solve takes more sweeps than this, a step may be felt beyond the halo.
MOST_SWEEPS_IN_HALO = 12


class Spans:
    """`table` has a row for each of the mesh. Once still water is found, spans never shrink.

    `fed` has the places of the cells that a source may change.
    """

    def __init__(
        self, layout: Layout, rows: Block, ends: Any, setup: Setup, mesh: Any, fed: np.ndarray
    ) -> None:
        self._layout, self._rows, self._setup, self._mesh = layout, rows, setup, mesh
        self.table = np.zeros((layout.cells[1] + 2, COLUMNS), np.int64)
        rows_of_ends = ends["face"] % layout.size // layout.strides[1] - GHOSTS
        self.table[:, FIRST_END] = np.searchsorted(rows_of_ends, np.arange(len(self.table)))

        # Gas may come in through these, and gravity may draw it through any other end.
        self._seeds = np.full(layout.shape, any(layout.periodic))
        sloping = (rows.dphi.flat[ends["face"]] != 0) & (rows.rho.flat[ends["cell"]] > 0)
        self._seeds.flat[ends["cell"][(ends["kind"] > OUTFLOW) | sloping]] = True
        self._seeds.flat[fed] = True
        mesh["seeks_still"] = not (setup.interacts or self._seeds[layout.inside].all())
        self._include(self._seeds | (rows.rho > 0), afresh=True)

    def revise(self, dt: float) -> None:
        """In the first step, leave out the still water. Later on, work on all the gas again."""
        rows, mesh, seeking = self._rows, self._mesh, bool(self._mesh["seeks_still"][0])
        seeds = self._restless(dt)[self._layout.inside] if seeking else np.False_
        skips = seeds.any() and (rows.rho[self._layout.inside][~seeds] > 0).any()
        mesh["seeks_still"], mesh["skips_still"] = False, skips
        if skips:  # a face that waits is closed
            for name in (*living(STEP), "carrier"):
                values = getattr(rows, name)
                values[values != 0] = 0.0
        self._include(self._seeds if skips else rows.rho > 0, afresh=bool(skips))

    def _restless(self, dt: float) -> np.ndarray:
        """Add the cells beside a face that moves, or that the frozen step would set moving."""
        rows, setup = self._rows, self._setup
        noise = 10 * NOISE * (rows.sound2.max() + setup.top_phi) * DIAGONAL * dt
        for axis, width in enumerate((setup.dx, setup.dy)):
            pushed = np.abs(rows.first[axis]) > noise / width * rows.keep[axis]
            faces = pushed | (rows.u[axis] != 0)
            self._seeds |= faces | np.roll(faces, -1, -1 - axis)
        return self._seeds

    def _include(self, everywhere: np.ndarray, afresh: bool) -> None:
        seeds, rows = everywhere[self._layout.inside], self._rows
        (ny, nx), some = seeds.shape, seeds.any(axis=1)
        if afresh:
            self.table[:, :FIRST_END] = nx, 0, nx, 0
        low, high = self.table[:ny, CHANGED_LOW], self.table[:ny, CHANGED_HIGH]
        np.minimum(low, seeds.argmax(axis=1), out=low, where=some)
        np.maximum(high, nx - seeds[:, ::-1].argmax(axis=1), out=high, where=some)
        _widen_now(rows.rho.ravel(), rows.initial.ravel(), self.table, self._mesh, nx)


@inlined
def follow(setup: Setup, run: Progress, mesh: Mesh, r: Rows, table: Any) -> None:
    """Widen the spans round every cell whose density has changed by more than is faint."""
    faint = max(TOLERANCE * run.size / (setup.nx * setup.ny), 10 * NOISE * run.top_rho)
    _widen(r.rho, r.initial, table, mesh, setup.nx, faint)


@kernel
def _widen_now(rho: Array, initial: Array, table: Any, mesh: Any, nx: int) -> None:
    _widen(row_at(rho, 0), row_at(initial, 0), table, mesh[0], nx, 0.0)


@routine
def _widen(rho: Row, initial: Row, table: Any, mesh: Mesh, nx: int, faint: float) -> None:
    ny, halo = len(table) - 2, STILL_HALO if mesh.skips_still else DRY_HALO
    for row in range(ny):
        origin = (GHOSTS + row) * mesh.stride + GHOSTS
        span, now, then = table[row], row_at(rho, origin), row_at(initial, origin)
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
