"""`ap-wb` taken axis by axis."""

import numpy as np
import pytest
from conftest import SOD, case, run

import apwb
from apwb.exact import SpinningCloud

SQUARE = {"domain": [[0, 1], [0, 1]], "cells": [20, 16]}
BUMP = "1 + exp(-30*((x - 0.4)^2 + 2*(y - 0.7)^2))"


@pytest.mark.parametrize("epsilon", [1, 1e-3])
@pytest.mark.parametrize("boundary", ["wall", "periodic", "extrapolate", "fixed"])
@pytest.mark.parametrize("axis", [0, 1])
def test_data_along_one_axis_give_the_result_of_one_dimension(axis, boundary, epsilon):
    keys = {"epsilon": epsilon, "t_end": 0.01}
    line = run(**keys, cells=30, velocity=0.3, boundary=boundary)
    name, order = "xy"[axis], -1 if axis else 1
    ends = [boundary, "wall"][::order]
    plane = run(
        **keys,
        domain=[[0, 1], [0, 1]],
        cells=[30, 3][::order],
        density=SOD.replace("x", name),
        potential=name,
        velocity=[0.3, 0][::order],
        boundary={"left": ends[0], "right": ends[0], "bottom": ends[1], "top": ends[1]},
    )
    assert plane.steps == line.steps
    fields = plane.rho, plane.q[axis], plane.q[1 - axis]
    for found, expected in zip(fields, (line.rho, line.q, 0), strict=True):
        np.testing.assert_allclose((found.T if axis else found) - expected, 0, atol=1e-10)


def test_no_axis_is_favoured_and_mass_is_kept():
    first = run(**SQUARE, density=BUMP, potential="x*y^2", velocity=[0.5, "x"], t_end=0.1)
    swapped = BUMP.replace("(x", "(Y").replace("(y", "(x").replace("(Y", "(y")
    keys = SQUARE | {"cells": [16, 20], "t_end": 0.1}
    second = run(**keys, density=swapped, potential="y*x^2", velocity=["y", 0.5])
    np.testing.assert_allclose(second.rho.T, first.rho, atol=1e-13)
    np.testing.assert_allclose(second.q[::-1].swapaxes(1, 2), first.q, atol=1e-13)
    assert first.mass == pytest.approx(first.totals[0].mass, rel=1e-14)


@pytest.mark.parametrize("epsilon", [1, 1e-3])
def test_rest_is_kept_where_the_mesh_has_a_balance(epsilon):
    """For γ = 2 the exact state of rest balances every face, whatever the potential."""
    keys = SQUARE | {"epsilon": epsilon, "gamma": 2, "density": "equilibrium"}
    assert np.abs(run(**keys, potential="sin(3*x*y) - x^2").q).max() < 1e-12
    assert np.abs(run(**keys | {"gamma": 1.4}, potential="sin(3*x*y) - x^2").q).max() > 1e-7


@pytest.mark.parametrize(("epsilon", "order"), [(1, 0.85), (1e-4, 1.8)])
def test_convergence_to_the_spinning_cloud(epsilon, order):
    """It is of first order, but tends to a central scheme as ε → 0."""
    cloud, errors = SpinningCloud(apwb.Model(epsilon, 1, 1)), []
    for cells in (56, 112):
        box = [[-3, 3], [-3.2, 3.2]]
        found = apwb.solve(cloud.case(domain=box, cells=[cells] * 2, t_end=0.1, scheme="ap-wb"))
        rho, q = cloud(*found.case.grid.points(), found.t)
        middle = rho > 0.05
        errors.append([np.abs(e[..., middle]).mean() for e in (found.rho - rho, found.q - q)])
    assert np.log2(np.divide(*errors)).min() > order


def test_a_cut_reconstruction_warns():
    with pytest.warns(apwb.SolverWarning, match="cut at zero"):
        run(**SQUARE, density=1, potential="-30*y", t_end=1e-3)


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"solid": "x < 0.2"}, "solid: this scheme has no walls"),
        ({"density": "maximum(y - 0.5, 0)"}, "density: zero at x = .*, y = "),
        ({"wave_speed": "authors"}, "wave_speed: .* one dimension"),
        *(({"scheme": name}, "two dimensions") for name in ("ap-wb-e", "non-wb", "transport")),
    ],
)
def test_what_it_cannot_do_is_refused(keys, complaint):
    with pytest.raises(apwb.CaseError, match=complaint):
        apwb.solve(case(**SQUARE | keys))
