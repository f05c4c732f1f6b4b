"""Putting passes together into programs, and sharing a program's rows among threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event
from typing import Any, NamedTuple

import numba
import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.staggered.kernel import passes, relaxation, wavefront
from apwb.schemes.staggered.kernel.block import GHOSTS, LINE, Block, Tally
from apwb.schemes.staggered.kernel.spans import HIGH, LOW
from apwb.schemes.staggered.kernel.wavefront import ALL_SEAM, BAND, SEAM, TO_THE_END
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.records import Pace, Setup, record_type

#: A thread with fewer cells than this costs more than it saves.
CELLS_PER_THREAD = 10_000
#: The rows are shared out anew after this many programs, as the gas spreads.
PROGRAMS_PER_DIVISION = 64

#: A pass, or the name of a stage's unknown, which stands for the sweeps that solve for it.
Code = int | str

_PACE = np.dtype([(name, float) for name in Pace._fields])
_RECORDS = np.dtype(
    [("setup", record_type(Setup)), ("pace", _PACE), ("mesh", record_type(wavefront.Mesh))],
    align=True,
)


class Program(NamedTuple):
    passes: np.ndarray
    #: The places of the arrays that the passes wrap round a periodic axis.
    wraps: np.ndarray
    #: By how many rows the last pass follows the first.
    lag: int


class Programs:
    """Runs passes over the cells that are in the table of `spans`."""

    def __init__(
        self, layout: Layout, rows: Block, ends: np.ndarray, given: Array, spans: np.ndarray
    ) -> None:
        self._layout, self._rows, self._ends, self._given = layout, rows, ends, given
        self._mesh = layout.strides[1], layout.size, *layout.periodic
        self._records = np.zeros(1, _RECORDS)
        self._tallies = np.zeros(layout.cells[1] + 1, record_type(Tally))
        self._tally_bits = self._tallies.view(np.int64).reshape(len(self._tallies), -1)
        self._total: Any = np.zeros(1, self._tallies.dtype)
        self._total_bits, self._spans = self._total.view(np.int64), spans
        self._programs: dict[tuple, Program] = {}
        self._cuts: dict[int, list[int]] = {}
        self._pool, self._count = ThreadPoolExecutor(), 0

    def set_pace(self, setup: Setup, pace: Pace) -> None:
        self._records[0] = tuple(vars(setup).values()), tuple(pace), self._mesh

    def tally(self) -> Tally:
        """What the passes have added up since this was last called."""
        wavefront.add_up(self._tally_bits, self._total_bits)
        return Tally(*self._total.item())

    def run(self, *codes: Code, sweeps: int = 0) -> None:
        if (codes, sweeps) not in self._programs:
            self._programs[codes, sweeps] = self._assemble(codes, sweeps)
        program, wraps, lag = self._programs[codes, sweeps]
        self._count += 1
        if self._count % PROGRAMS_PER_DIVISION == 0:
            self._cuts.clear()
        if lag not in self._cuts:
            self._cuts[lag] = self._divide(lag)
        cuts = self._cuts[lag]

        memory = self._rows.values, self._rows.starts, self._spans, self._tallies
        work = partial(
            wavefront.run_program, self._records, self._ends, self._given, *memory, program, wraps
        )
        if len(cuts) > 2:
            self._share(work, cuts, lag)
            return
        if cuts:
            work(BAND, *cuts, 0, TO_THE_END)
        if self._layout.periodic[1]:
            work(SEAM if cuts else ALL_SEAM, 0, 0, 0, 1)

    def _share(self, work: Callable[..., None], cuts: list[int], lag: int) -> None:
        """Each thread takes a band, and then the seam above, which the next has long since left."""
        ny, left_seam = cuts[-1], [Event() for _ in cuts[1:]]

        def take(n: int) -> None:
            first, last, clear = cuts[n], cuts[n + 1], cuts[n] + _least_height(lag)
            work(BAND, first, last, first, clear)
            left_seam[n].set()
            work(BAND, first, last, clear, TO_THE_END)
            if last < ny or self._layout.periodic[1]:
                left_seam[(n + 1) % len(left_seam)].wait()
                work(SEAM, last % ny, last % ny, 0, 1)

        try:
            others = [self._pool.submit(take, n) for n in range(len(left_seam) - 1)]
            take(len(others))
        finally:  # or Ctrl-C could leave a thread waiting for ever
            left_seam[-1].set()
        for other in others:
            other.result()

    def _assemble(self, codes: tuple[Code, ...], sweeps: int) -> Program:
        program: list[tuple] = []
        wraps: list[int] = []
        lag = before = 0
        for code in codes:
            for number, written, *sweep in self._parts(code, sweeps):
                reach = passes.rows_reached(number)
                lag, before, first = lag + max(reach, before) if program else 0, reach, len(wraps)
                for name in written:
                    start, size = self._rows.start_of(name), getattr(self._rows, name).size
                    wraps += range(start, start + size, self._layout.size)
                program.append((number, lag, *sweep, first, len(wraps)))
        records = np.array(program, record_type(wavefront.Pass))
        return Program(records, np.array(wraps, np.int64), lag)

    def _parts(self, code: Code, sweeps: int) -> list[tuple]:
        """For each pass: its number, what it writes, and a sweep's two arrays and its weight."""
        if isinstance(code, int):
            return [(code, passes.WRITES.get(code, ()), 0, 0, 0.0)]
        # Two arrays take turns, so that the last sweep lands in the unknown.
        names = [(code, "spare")[(sweeps - 1 - n) % 2] for n in range(sweeps + 1)]
        starts, weights = [self._rows.start_of(name) for name in names], relaxation.weights(sweeps)
        return [
            (passes.SWEEP if n else passes.FIRST_SWEEP, (names[n],), *starts[n : n + 2], weights[n])
            for n in range(sweeps)
        ]

    def _divide(self, lag: int) -> list[int]:
        """The rows at which bands of equal work begin and end, or none if all is seam."""
        ny, periodic = self._layout.cells[1], self._layout.periodic[1]
        if periodic and ny < _least_height(lag):
            return []
        threads = min(numba.get_num_threads(), self._layout.size // CELLS_PER_THREAD)
        if threads < 2:
            return [0, ny]
        work = np.cumsum(np.maximum(self._spans[:ny, HIGH] - self._spans[:ny, LOW], 0) + LINE)
        for bands in range(min(threads, work[-1] // CELLS_PER_THREAD), 1, -1):
            inner = np.searchsorted(work, work[-1] * np.arange(1, bands) / bands)
            cuts = [0, *(inner - (0 if periodic else lag // 2)).tolist(), ny]  # the top has no seam
            if np.diff(cuts).min() >= _least_height(lag):
                return cuts
        return [0, ny]


def _least_height(lag: int) -> int:
    """Once the first pass is this far into a band, the last is out of reach of the seam below."""
    return 2 * lag + 2 * GHOSTS
