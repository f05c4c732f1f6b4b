"""The levels of the multigrid solver: their sizes, their precision, and where they lie."""

import numpy as np

from apwb.memory import aligned_zeros
from apwb.schemes.staggered.kernel import coarsening, gradients, multigrid
from apwb.schemes.staggered.kernel.block import GHOSTS, LINE, Block
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.records import record_type
from apwb.schemes.staggered.tuning import NEGLIGIBLE, STIFF, TOLERANCE

#: The arrays of every level, from `capacity` to `spare` in `coarsening.Level`.
ARRAYS = 7
#: Multigrid only points the way, so single precision will do until the matrix spans this much.
WIDEST_IN_SINGLE = 1e10
#: Single numbers in a cache line.
_PADDING = 2 * LINE
_OTHER_STAGE = {"m_first": "m_second", "m_second": "m_first"}


class Levels:
    """Solves a stage's system, whose matrix and right-hand side are in `rows`."""

    def __init__(self, layout: Layout, widths: tuple[float, ...], rows: Block) -> None:
        self._rows, self._origin = rows, GHOSTS * layout.strides[1] + GHOSTS
        links = self._place("conductance")
        matrix = self._place("capacity"), links, links + layout.size, self._place("inverse")
        self._system = coarsening.System(*matrix, self._place("rhs"), self._place("spare"))
        self._levels, room = _plan(layout, list(widths))
        self._own, self._direction = aligned_zeros(room, np.float32), aligned_zeros(layout.size)
        self._stride, self._ny, self._in_use = layout.strides[1], layout.cells[1], self._levels
        #: How many solves there have been, and their iterations in all.
        self.solves = self.iterations = 0

    def prepare(self, spans: np.ndarray, coupling: float) -> None:
        """Take in a new matrix. `spans` has where each row's unknowns begin and end."""
        # The residual ends up in ρ, where a stiff gas makes much pressure of little.
        self._tolerance = TOLERANCE * min(max((1 - coupling) / STIFF, NEGLIGIBLE), 1)
        spans, values = np.ascontiguousarray(spans[: self._ny]), self._rows.values
        least, most = coarsening.extremes(spans, self._stride, values, self._system)
        if most > WIDEST_IN_SINGLE * least and self._own.dtype == np.float32:
            self._own = aligned_zeros(len(self._own))
        self._own[: multigrid.SWEEPS] = multigrid.WEIGHTS
        self._own[self._levels["spans"][0] :][: spans.size] = spans.ravel()
        depth = coarsening.prepare(self._levels, self._own, values, self._system, most)
        self._in_use = self._levels[:depth]

    def solve(self, unknown: str) -> bool:
        """Start from both stages' last solutions. False if that does not converge."""
        places = self._place(unknown), self._place(_OTHER_STAGE[unknown])
        memory = self._own, self._rows.values, self._direction
        count = gradients.solve(self._in_use, memory, self._system, places, self._tolerance)
        self.solves, self.iterations = self.solves + 1, self.iterations + max(count, 0)
        return bool(count >= 0)

    def _place(self, name: str) -> int:
        return self._rows.start_of[name] + self._origin


def _plan(layout: Layout, widths: list[float]) -> tuple[np.ndarray, int]:
    """The levels, and the room that they take. The finest has the rows of the step's arrays."""
    levels, cells, stride, start = [], list(layout.cells), layout.strides[1], _PADDING
    while True:
        size = _PADDING * (stride * (cells[1] + 3) // _PADDING + 2 | 1)
        margin = _PADDING * (stride // _PADDING + 2)
        places = [start + n * size + margin for n in range(ARRAYS)]
        start += ARRAYS * size + margin
        # Only the shorter side of a flat cell is joined, since only it is coupled strongly.
        least = min((w for n, w in zip(cells, widths, strict=True) if n > 1), default=0.0)
        joins = [int(n > 1 and w < 1.5 * least) for n, w in zip(cells, widths, strict=True)]
        levels.append((*cells, stride, *joins, *layout.periodic, *places, start))
        start += _PADDING * (cells[1] // LINE + 1)  # past its spans
        if not any(joins):
            return np.array(levels, record_type(coarsening.Level)), start
        cells = [(n + join) >> join for n, join in zip(cells, joins, strict=True)]
        widths = [w * (1 + join) for w, join in zip(widths, joins, strict=True)]
        stride = (cells[0] + 2 + _PADDING) // _PADDING * _PADDING
