"""Putting passes together into programs, and sharing a program's rows among threads."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numba
import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.staggered.kernel import passes, relaxation, wavefront
from apwb.schemes.staggered.kernel.block import GHOSTS, LINE, Block, Tally
from apwb.schemes.staggered.kernel.spans import HIGH, LOW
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


class Job(NamedTuple):
    """A band of rows, or the seam at row `first`."""

    first: int
    last: int
    seam: bool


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
        self._jobs: dict[int, tuple[list[Job], list[Job]]] = {}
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
            self._jobs.clear()
        if lag not in self._jobs:
            self._jobs[lag] = self._divide(lag)
        bands, seams = self._jobs[lag]

        memory = self._rows.values, self._rows.starts, self._spans, self._tallies
        work = partial(
            wavefront.run_program, self._records, self._ends, self._given, *memory, program, wraps
        )
        others = [self._pool.submit(work, *band) for band in bands[1:]]
        work(*bands[0])
        for other in others:
            other.result()
        for seam in seams:
            work(*seam)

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

    def _divide(self, lag: int) -> tuple[list[Job], list[Job]]:
        """Bands of equal work, each tall enough for its seams, and those seams."""
        ny, periodic = self._layout.cells[1], self._layout.periodic[1]
        least = 2 * lag + 2 * GHOSTS
        if periodic and ny < least:
            return [Job(0, -1, True)], []
        work = np.cumsum(np.maximum(self._spans[:ny, HIGH] - self._spans[:ny, LOW], 0) + LINE)
        cuts = [0, ny]
        for bands in range(min(numba.get_num_threads(), work[-1] // CELLS_PER_THREAD), 1, -1):
            inner = np.searchsorted(work, work[-1] * np.arange(1, bands) / bands).tolist()
            if np.diff([0, *inner, ny]).min() >= least:
                cuts = [0, *inner, ny]
                break
        seams = [Job(cut, cut, True) for cut in cuts[1 - periodic : -1]]
        return [Job(*pair, False) for pair in pairwise(cuts)], seams
