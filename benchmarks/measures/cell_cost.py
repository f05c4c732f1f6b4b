"""Nanoseconds per cell and step in one dimension, and the machine's arithmetic limit."""

import math
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numba
import numpy as np

import apwb
from apwb.physics.grid import Array
from apwb.schemes import scheme_class
from apwb.schemes.numpy_twin import ApWbTwin
from apwb.schemes.simd.packs import LANES, spread, store
from benchmarks.peers.claw import PyClaw
from benchmarks.timing import Row, best_of

MESHES = (100, 1000, 10_000, 100_000, 1_000_000)
STATES = {
    "waves": {"potential": "sin(2*pi*x)", "density": "equilibrium*(1 + 0.3*sin(9*x))"},
    "equilibrium": {"potential": "x", "density": "equilibrium"},
    "shock": {"potential": "x", "density": "where(x < 0.5, 1, 0.125)"},
}
#: Operations per cell in ap-wb's usual path, with a multiply-add as 2 and a division as 1.
#: γ = 1: reconstruction 8, Rusanov 13, G 10, sources 5, update 10, maxima 3.
#: γ > 1 adds: pressures 6, z 2, the series for both sides 35, the new sound speed 12.
OPERATIONS = {1: 49, 1.4: 104, 2: 104}


def _case(state: str, gamma: float, cells: int) -> apwb.Case:
    keys = {"epsilon": 0.1, "beta": 1, "domain": (0, 1), "boundary": "fixed", "t_end": 1}
    return apwb.Case(**keys, **STATES[state], gamma=gamma, cells=cells)


def _contenders(case: apwb.Case) -> dict[str, tuple[int, Callable[[int], None]]]:
    """For each, the steps of one timing, about 20 ms of them, and a function that takes steps."""

    def stepper(scheme: type[apwb.Scheme], case: apwb.Case) -> Callable[[int], None]:
        return partial(scheme(case.problem()).advance, math.inf)

    few = max(1, 200_000 // (case.grid.size + 1000))
    # Left to itself, staggered would reach the steady state within the timings.
    slowed = case.replace(dt=1e-3 * case.grid.dx)
    contenders = {
        "ap-wb": (max(16, 20_000_000 // case.grid.size), stepper(scheme_class("ap-wb"), case)),
        "staggered": (
            max(8, 1_000_000 // case.grid.size),
            stepper(scheme_class("staggered"), slowed),
        ),
        "NumPy": (few, stepper(ApWbTwin, case)),
    }
    if case.gamma == 2:
        contenders["PyClaw"] = few, PyClaw(case.problem(), limited=True).take_steps
    return contenders


@numba.njit(fastmath={"contract"})
def _multiply_add(rounds: int, x: float, sums: Array) -> None:
    """Independent chains of multiply-adds and of adds, which some processors run side by side."""
    a, b, c, d = spread(x), spread(x + 1), spread(x + 2), spread(x + 3)
    e, f, g = spread(x + 4), spread(x + 5), spread(x + 6)
    for _ in range(rounds):
        a, b, c, d = a * x + x, b * x + x, c * x + x, d * x + x
        e, f, g = e + x, f + x, g + x
    store(sums, 0, a + b + c + d + e + f + g)  # or the compiler would drop the loop


def _bytes_per_cell(case: apwb.Case) -> float:
    tracemalloc.start()
    apwb.solve(case.replace(t_end=1e-14))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / case.grid.size


def measure() -> Iterator[Row]:
    # Once it has freed so large a block, glibc keeps NumPy's temporaries in place of paging them
    # in at every step, which would flatter our kernels.
    bytearray(30 * 2**20)
    rounds_of_peak = 5_000_000
    for gamma in OPERATIONS:
        # All meshes take turns too, since their costs are compared with each other.
        cases = {("waves", cells): _case("waves", gamma, cells) for cells in MESHES}
        cases |= {(state, 1000): _case(state, gamma, 1000) for state in STATES}
        entries = {
            (*key, name): entry
            for key, case in cases.items()
            for name, entry in _contenders(case).items()
        }
        work = {key: partial(take, steps) for key, (steps, take) in entries.items()}
        peak = ("peak", 0, "")
        work[peak] = partial(_multiply_add, rounds_of_peak, 0.5, np.zeros(LANES))
        seconds = best_of(5, work)
        for (state, cells, name), (steps, _) in entries.items():
            cost = 1e9 * seconds[state, cells, name] / (steps * cells)
            facts = {"contender": name, "problem": state, "gamma": gamma, "cells": cells}
            yield facts | {"quantity": "ns per cell-step", "value": cost}
        rate = rounds_of_peak * 11 * LANES / seconds[peak] / 1e9
        facts = {"contender": "arithmetic limit", "gamma": gamma}
        yield facts | {"quantity": "peak Gflop/s", "value": rate}
        yield facts | {"quantity": "ns per cell-step", "value": OPERATIONS[gamma] / rate}
    for scheme in ("ap-wb", "staggered"):
        for cells in MESHES[1:]:
            size = _bytes_per_cell(_case("waves", 1.4, cells).replace(scheme=scheme))
            yield {"contender": scheme, "cells": cells, "quantity": "bytes per cell", "value": size}


def repair() -> Iterator[Row]:
    """A step of `ap-wb` and of its repair, also on data so rough that no series applies."""
    for gamma, cells in product((1, 1.4), MESHES[:3]):
        cases = {state: _case(state, gamma, cells) for state in STATES}
        cases["rough"] = cases["shock"].replace(density=np.resize([1.0, 0.5], cells), dt=1e-16)
        cases["drift"] = cases["waves"].replace(
            density="2 + sin(9*x)", epsilon=1e-9, beta=0, dt=1e-12
        )
        steps = 5_000_000 // cells
        work = {
            (state, name): partial(scheme_class(name)(case.problem()).advance, math.inf, steps)
            for (state, case), name in product(cases.items(), ("ap-wb", "ap-wb-repaired"))
        }
        for (state, name), seconds in best_of(10, work).items():
            facts = {"contender": name, "problem": state, "gamma": gamma, "cells": cells}
            yield facts | {"quantity": "ns per cell-step", "value": 1e9 * seconds / (steps * cells)}


def interaction() -> Iterator[Row]:
    """A step between walls, where the FFT is twice the domain, with and without self-gravity."""
    keys = {"model": "gas", "gamma": 1.4, "kappa": 1, "density": "1 + 0.1*cos(2*pi*x)"}
    plain = apwb.Case(**keys, domain=(0, 1), cells=1000, boundary="wall", t_end=1, dt=1e-5)
    cases = {"without": plain, "with": plain.replace(interaction="abs(x)/2")}
    work = {
        name: partial(scheme_class("staggered")(case.problem()).advance, math.inf, 500)
        for name, case in cases.items()
    }
    for name, seconds in best_of(20, work).items():
        yield {"contender": name, "problem": "interaction", "quantity": "seconds", "value": seconds}
