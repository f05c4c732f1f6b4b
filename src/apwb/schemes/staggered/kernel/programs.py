"""Putting passes together into programs, and running them."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.staggered.kernel import passes, relaxation, wavefront
from apwb.schemes.staggered.kernel.bands import Bands
from apwb.schemes.staggered.kernel.block import Block, Tally
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.records import Pace, Setup, record_type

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
        self._bands = Bands(spans[: layout.cells[1]], layout.periodic[1])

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
        memory = self._rows.values, self._rows.starts, self._spans, self._tallies
        work = partial(
            wavefront.run_program, self._records, self._ends, self._given, *memory, program, wraps
        )
        self._bands.run(work, lag)

    def _assemble(self, codes: tuple[Code, ...], sweeps: int) -> Program:
        program: list[tuple] = []
        wraps: list[int] = []
        lag = before = 0
        for code in codes:
            for number, written, *sweep in self._parts(code, sweeps):
                reach = passes.rows_reached(number)
                lag, before, first = lag + max(reach, before) if program else 0, reach, len(wraps)
                for name in written:
                    start, size = self._rows.start_of[name], getattr(self._rows, name).size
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
        starts, weights = [self._rows.start_of[name] for name in names], relaxation.weights(sweeps)
        return [
            (passes.SWEEP if n else passes.FIRST_SWEEP, (names[n],), *starts[n : n + 2], weights[n])
            for n in range(sweeps)
        ]
