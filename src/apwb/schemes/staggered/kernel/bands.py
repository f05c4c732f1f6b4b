"""Sharing the rows of a program among threads. The result does not depend on how."""

import math
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate, pairwise
from threading import Event
from time import perf_counter

import numba
import numpy as np

from apwb.schemes.simd.compiler import kernel
from apwb.schemes.simd.loops import afresh
from apwb.schemes.staggered.kernel.spans import HIGH, LOW
from apwb.schemes.staggered.kernel.wavefront import BAND, SEAM, TO_THE_END, least_height

#: A thread with fewer cells than this costs more than it saves.
CELLS_PER_THREAD = 10_000
#: The threads are counted anew after this many programs, as the gas spreads.
PROGRAMS_PER_COUNT = 64

#: A thread looks this often for what it awaits before it sleeps, since a core is slow to wake.
LOOKS = 2**20

#: Runs a program, which is some passes of the plan, on a part of the mesh: see `wavefront`.
Work = Callable[[tuple[int, int, int, int, int]], object]


class Bands:
    """`spans` has a row for each of the mesh. `periodic` is said of the y axis."""

    def __init__(self, spans: np.ndarray, periodic: bool) -> None:
        self._spans, self._periodic = spans, periodic
        self._workers: dict[int, ThreadPoolExecutor] = defaultdict(lambda: ThreadPoolExecutor(1))
        #: The last program that was handed out, and the last that each worker finished.
        self._begun, self._done = np.zeros(1, np.int64), np.zeros(len(spans), np.int64)
        self._programs = self._threads = 0
        #: The rows at which the bands begin and end, for each lag and number of bands.
        self._cuts: dict[tuple[int, int], list[int]] = {}

    @staticmethod
    def may_share(cells: int) -> bool:
        return cells >= 2 * CELLS_PER_THREAD and numba.get_num_threads() > 1

    def run(self, work: Work, lag: int) -> bool:
        """False if one thread would be quicker, and so nothing was done."""
        if self._programs % PROGRAMS_PER_COUNT == 0:
            cells = np.maximum(self._spans[:, HIGH] - self._spans[:, LOW], 0).sum()
            self._threads = min(numba.get_num_threads(), int(cells) // CELLS_PER_THREAD)
        self._programs += 1
        ny, least = len(self._spans), least_height(lag)
        if (count := min(self._threads, ny // least)) > 1:
            cuts = self._cuts.get((lag, count)) or [ny * n // count for n in range(count + 1)]
            self._cuts[lag, count] = _balanced(cuts, self._share(work, cuts, least), least)
        return count > 1

    def _share(self, work: Work, cuts: list[int], least: int) -> list[float]:
        """Each thread takes a band, and then the seam above. Return how long each took."""
        ny, left_seam, start = cuts[-1], [Event() for _ in cuts[1:]], perf_counter()

        def take(n: int) -> float:
            first, last = cuts[n : n + 2]
            work((BAND, first, last, first, first + least))
            left_seam[n].set()
            work((BAND, first, last, first + least, TO_THE_END))
            if last < ny or self._periodic:
                left_seam[(n + 1) % len(left_seam)].wait()
                work((SEAM, last % ny, last % ny, 0, 1))
            return perf_counter() - start

        try:
            others = [self._workers[n].submit(take, n) for n in range(len(left_seam) - 1)]
            for n in range(len(others)):
                self._workers[n].submit(self._stand_by, n, self._programs)
            self._begun[0] = self._programs
            own = take(len(others))
        finally:  # or Ctrl-C could leave a thread waiting for ever
            left_seam[-1].set()
        for n in range(len(others)):
            _watch(self._done[n:], self._programs)
        return [*(other.result() for other in others), own]

    def _stand_by(self, worker: int, program: int) -> None:
        self._done[worker] = program
        _watch(self._begun, program + 1)


def _balanced(cuts: list[int], seconds: list[float], least: int) -> list[int]:
    """Move the cuts halfway to equal times. Rows differ in their work, and cores in their speed."""
    heights = [(b - a) / math.sqrt(t) for (a, b), t in zip(pairwise(cuts), seconds, strict=True)]
    moved, ny, total = [0], cuts[-1], sum(heights)
    for n, reached in enumerate(accumulate(heights), start=1):
        highest = ny - least * (len(heights) - n)
        moved.append(min(max(round(ny * reached / total), moved[-1] + least), highest))
    return moved


@kernel
def _watch(counter: np.ndarray, goal: int) -> None:
    """Stay awake for a moment, or until the counter reaches the goal. It is only for speed."""
    for _ in range(LOOKS):
        if afresh(counter) >= goal:
            return
