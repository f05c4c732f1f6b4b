"""Our multigrid against pyamg's, on a linear system taken from a step with stiff friction."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from apwb.physics.grid import Array
from apwb.schemes.staggered.tuning import TOLERANCE
from benchmarks.measures.large_meshes import hump
from benchmarks.races.race import started
from benchmarks.timing import Row, best_of

SIDE = 500
UNKNOWN = "m_first"


def _stopped_at_a_solve() -> Any:
    """A run whose arrays are as they were when its third step asked for its first solve."""
    running: Any = started(hump("stiff friction", SIDE))
    solve, memories = running.levels.solve, []

    def remembering(unknown: str) -> bool:
        if unknown == UNKNOWN:
            memories.append(running.rows.values.copy())
        return solve(unknown)

    running.levels.solve = remembering
    running.advance(math.inf, 3)
    del running.levels.solve
    running.rows.values[:] = memories[-1]
    return running


def _matrix(running: Any) -> sparse.csr_array:
    """Each cell's capacity, and each inner face's conductance between its two cells."""
    rows, inside = running.rows, running.layout.inside
    across = sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(SIDE - 1, SIDE))
    same = sparse.eye_array(SIDE)
    matrix = sparse.diags_array(rows.capacity[inside].ravel())
    for jump, links in (
        (sparse.kron(same, across), rows.conductance[0][inside][:, 1:]),
        (sparse.kron(across, same), rows.conductance[1][inside][1:]),
    ):
        matrix += jump.T @ sparse.diags_array(links.ravel()) @ jump
    matrix = sparse.csr_array(matrix)
    matrix.indices, matrix.indptr = sparse.safely_cast_index_arrays(matrix)  # as pyamg asks
    return matrix


def measure() -> Iterator[Row]:
    """Each is conjugate gradients with a V-cycle, from zero. All answers face one matrix."""
    import pyamg

    running = _stopped_at_a_solve()
    rows, inside, levels = running.rows, running.layout.inside, running.levels
    matrix, rhs = _matrix(running), rows.rhs.copy()
    known = rhs[inside].ravel()

    def ours() -> tuple[Array, int]:
        unknown = getattr(rows, UNKNOWN)
        rows.m_first[...] = rows.m_second[...] = 0  # or they would be its guess
        rows.rhs[...], levels.iterations = rhs, 0
        levels.solve(UNKNOWN)
        return unknown[inside].ravel(), levels.iterations

    def theirs(hierarchy: Any) -> tuple[Array, int]:
        residuals: list[float] = []
        answer = hierarchy.solve(known, tol=TOLERANCE, accel="cg", residuals=residuals)
        return answer, len(residuals) - 1

    solvers: dict[str, tuple[Callable[[], Any], Callable[[], tuple[Array, int]]]] = {
        "ours": (partial(levels.prepare, np.tile([0, SIDE], (SIDE, 1))), ours)
    }
    for name, build in (
        ("pyamg, Ruge and Stüben", pyamg.ruge_stuben_solver),
        ("pyamg, smoothed aggregation", pyamg.smoothed_aggregation_solver),
    ):
        solvers[name] = partial(build, matrix), partial(theirs, build(matrix))
    set_up = best_of(2, {name: prepare for name, (prepare, _) in solvers.items()})
    solving = best_of(2, {name: solve for name, (_, solve) in solvers.items()})
    for name, (_, solve) in solvers.items():
        answer, iterations = solve()
        residual = np.abs(known - matrix @ answer).sum() / np.abs(known).sum()
        if not residual < 10 * TOLERANCE:  # pyamg stops by another norm
            raise RuntimeError(f"{name}: the residual is {residual:.1e}, not {TOLERANCE:g}")
        facts = {"contender": name, "cells": SIDE**2, "error": residual}
        yield facts | {"quantity": "seconds to set up", "value": set_up[name]}
        yield facts | {"quantity": "seconds to solve", "value": solving[name]}
        yield facts | {"quantity": "iterations per solve", "value": iterations}
