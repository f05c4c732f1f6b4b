import numba
import numpy as np
import pytest

from apwb.schemes.simd.loops import row_at
from apwb.schemes.staggered.kernel import tridiagonal


@numba.njit(error_model="numpy")
def factorise_and_solve(work, room, cells, values):
    tridiagonal.factorise(row_at(work, 0), room, cells)
    tridiagonal.solve(row_at(work, 0), room, cells, row_at(values, 0))


def solved(capacity, link, rhs):
    cells, room = len(rhs), tridiagonal.room_for(len(rhs))
    work, values = np.zeros((tridiagonal.ARRAYS, room)), np.append(rhs, 0.0)
    work[tridiagonal.CAPACITY, :cells], work[tridiagonal.LINK, :cells] = capacity, link
    factorise_and_solve(work.ravel(), room, cells, values)
    return values[:cells]


@pytest.mark.parametrize("ring", [False, True])
@pytest.mark.parametrize("cells", [1, 2, 3, 4, 5, 9, 10, 500, 501])
def test_against_a_dense_solver(ring, cells):
    capacity, link, rhs = 0.1 + np.random.default_rng(cells).random((3, cells))
    link[0] *= ring
    differences = np.eye(cells) - np.roll(np.eye(cells), -1, axis=1)
    matrix = np.diag(capacity) + differences.T @ np.diag(link) @ differences
    np.testing.assert_allclose(solved(capacity, link, rhs), np.linalg.solve(matrix, rhs), 1e-12)


def test_links_far_stronger_than_the_capacities_level_the_solution():
    capacity, link, rhs = 0.1 + np.random.default_rng(1).random((3, 77))
    np.testing.assert_allclose(solved(capacity, 1e20 * link, rhs), rhs.sum() / capacity.sum())
