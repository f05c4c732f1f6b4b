"""Flow over what the mesh cannot resolve: steps, thin crests and chains of pools."""

import numpy as np
import pytest
from conftest import water

import apwb

GRAVITY = 9.81


def head_error(shape, height, flux, cells):
    """Free flow over a crest is critical there, which sets the head upstream."""
    head = 1.5 * (flux**2 / GRAVITY) ** (1 / 3)
    keys = {"bed": f"{height}*({shape})", "depth": f"({height + head} - bed)*(x < 50)"}
    ends = [{"flux": flux}, {"depth": 0}]
    solution = apwb.solve(water(**keys, boundary=ends, cells=cells, t_end=2000))
    np.testing.assert_allclose(solution.q, flux, rtol=0.03)
    depth = solution.rho[solution.x < 30].mean()
    return (depth + flux**2 / (2 * GRAVITY * depth**2) - height) / head - 1


@pytest.mark.parametrize("cells", [50, 200])
@pytest.mark.parametrize(("height", "flux"), [(0.8, 1), (0.4, 2), (1.5, 0.5)])
@pytest.mark.parametrize("shape", ["abs(x - 50) < 10", "abs(x - 50) < 0.2"], ids=["broad", "thin"])
def test_a_square_weir_has_the_critical_head(shape, height, flux, cells):
    assert abs(head_error(shape, height, flux, cells)) < 0.03


def test_a_sloping_weir_passes_critical_flow():
    keys = {"bed": "minimum(maximum(6 - abs(x - 50)/2, 0), 1)", "t_end": 600, "cells": 800}
    keys["depth"] = "maximum(1.7 - bed, 0)*(x < 50)"
    weir = apwb.solve(water(**keys, boundary=[{"flux": 1}, {"depth": 0}]))
    depth = weir.rho[80:240].mean()
    assert depth + 1 / (2 * 9.81 * depth**2) == pytest.approx(1 + 1.5 * 9.81 ** (-1 / 3), rel=5e-3)


def test_the_flux_over_a_peaked_sill_is_the_same_in_every_cell():
    bed = {"x": [0, 45, 50.2, 55, 100], "values": [0, 0, 0.8, 0, 0]}
    sill = water(bed=bed, boundary=[{"flux": 1}, {"depth": 0}], cells=100, t_end=2000)
    np.testing.assert_allclose(apwb.solve(sill).q, 1, rtol=1e-3)


@pytest.mark.parametrize(("cells", "flux"), [(50, 0.01), (30, 0.03), (40, 0.1), (100, 0.01)])
def test_a_trickle_through_pools_settles(cells, flux):
    keys = {"bed": "0.005*(1000 - x) + 0.5*sin(x/30)", "domain": [0, 1000], "depth": 0}
    keys |= {"friction": {"manning": 0.04}, "boundary": [{"flux": flux}, {"depth": 0}]}
    np.testing.assert_allclose(apwb.solve(water(**keys, cells=cells, t_end=2e5)).q, flux, 1e-4)


@pytest.mark.parametrize(("sea", "floods"), [(2.5, False), (2.95, False), (3.2, True)])
def test_a_crest_between_two_cells_holds_until_it_is_topped(sea, floods):
    bed = {"x": [0, 991, 1000, 1003, 1012, 2000], "values": [0, 0, 3, 3, 0, 0]}
    keys = {"bed": bed, "domain": [0, 2000], "depth": "maximum(1 - bed, 0)*(x < 1000)"}
    keys["boundary"] = [{"level": f"1 + {sea - 1}*minimum(t/2e4, 1)"}, "wall"]
    solution = apwb.solve(water(**keys, friction={"manning": 0.03}, cells=200, t_end=3e4))
    assert solution.rho[solution.x > 1002].any() == floods


@pytest.mark.parametrize("cells", [200, 201])
def test_a_resolved_peak_has_the_critical_head_on_a_face_as_in_a_cell(cells):
    assert abs(head_error("maximum(1 - abs(x - 50)/15, 0)", 0.4, 0.15, cells)) < 0.01
