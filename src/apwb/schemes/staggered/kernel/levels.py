"""The levels of the multigrid solver: their sizes, and where they lie in the block."""

import numpy as np

from apwb.schemes.staggered.kernel import coarsening, gradients
from apwb.schemes.staggered.kernel.block import GHOSTS, LINE, Block
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.records import record_type
from apwb.schemes.staggered.tuning import TOLERANCE

#: The arrays of every level, from `capacity` to `spare` in `coarsening.Level`.
ARRAYS = 7
_OTHER_STAGE = {"m_first": "m_second", "m_second": "m_first"}


def room_for_levels(layout: Layout, widths: tuple[float, ...]) -> int:
    """What they need beyond the block's own arrays. It takes no memory until it is written."""
    return _plan(layout, list(widths), [0] * ARRAYS, 0)[1]


class Levels:
    """Solves a stage's system, whose matrix and right-hand side are in `rows`."""

    def __init__(self, layout: Layout, widths: tuple[float, ...], rows: Block) -> None:
        self._rows, self._origin = rows, GHOSTS * layout.strides[1] + GHOSTS
        links = self._place("conductance")
        matrix = self._place("capacity"), links, links + layout.size, self._place("inverse")
        finest = [*matrix, self._place("rhs"), rows.extra + self._origin, self._place("spare")]
        self._levels, _ = _plan(layout, list(widths), finest, rows.extra)
        self._way = rows.extra + layout.size + self._origin
        self._spans = rows.values[self._levels["spans"][0] :][: 2 * layout.cells[1]].reshape(-1, 2)
        self._depth = 0
        #: How many solves there have been, and their iterations in all.
        self.solves = self.iterations = 0

    def prepare(self, spans: np.ndarray) -> None:
        """Take in a new matrix. `spans` has where each row's unknowns begin and end."""
        self._spans[...] = spans[: len(self._spans)]
        self._depth = coarsening.prepare(self._levels, self._rows.values)

    def solve(self, unknown: str) -> bool:
        """Start from both stages' last solutions. False if that does not converge."""
        places = self._place(unknown), self._place(_OTHER_STAGE[unknown]), self._way
        count = gradients.solve(self._levels, self._depth, self._rows.values, places, TOLERANCE)
        self.solves, self.iterations = self.solves + 1, self.iterations + max(count, 0)
        return bool(count >= 0)

    def _place(self, name: str) -> int:
        return self._rows.start_of(name) + self._origin


def _plan(
    layout: Layout, widths: list[float], places: list[int], start: int
) -> tuple[np.ndarray, int]:
    """The levels, and where they end. The finest has arrays at `places`, and two at `start`."""
    levels, cells, stride, start = [], layout.cells, layout.strides[1], start + 2 * layout.size
    while True:
        # Only the shorter side of a flat cell is joined, since only it is coupled strongly.
        least = min((w for n, w in zip(cells, widths, strict=True) if n > 1), default=0.0)
        joins = [int(n > 1 and w < 1.5 * least) for n, w in zip(cells, widths, strict=True)]
        levels.append((*cells, stride, *joins, *layout.periodic, *places, start))
        start += LINE * (cells[1] // 4 + 1)  # past its spans
        if not any(joins):
            return np.array(levels, record_type(coarsening.Level)), start
        cells = [(n + join) >> join for n, join in zip(cells, joins, strict=True)]
        widths = [w * (1 + join) for w, join in zip(widths, joins, strict=True)]
        stride = (cells[0] + 2 + LINE) // LINE * LINE
        size = stride * (cells[1] + 3) + LINE
        places = [start + n * size + stride + LINE for n in range(ARRAYS)]
        start += ARRAYS * size
