import numpy as np
import pytest

from apwb.schemes.staggered.layout import System
from apwb.schemes.staggered.tridiagonal import solve


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("last", [2, 3, 4, 5, 9, 10, 500, 501])
def test_against_a_dense_solver(cyclic, last):
    below, above, rhs = np.random.default_rng(last).random((3, last + 1))
    diagonal, size = 0.1 + below + above, last + 1 - cyclic
    matrix = np.diag(diagonal[:size])
    for f in range(size):
        for neighbour, weight in ((f - 1, below[f]), (f + 1, above[f])):
            if cyclic or 0 <= neighbour < size:
                matrix[f, neighbour % size] -= weight
    expected = np.linalg.solve(matrix, rhs[:size])
    system = System(below, diagonal, above, np.zeros(last + 1))
    again = rhs.copy()
    solve(system, last, cyclic, rhs, factorise=True)
    solve(system, last, cyclic, again, factorise=False)
    np.testing.assert_allclose([rhs[:size], again[:size]], [expected] * 2, rtol=1e-12)
