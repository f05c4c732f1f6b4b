"""`staggered` in two dimensions, held to flows that are known. Errors are relative, in L¹."""

import numpy as np
import pytest

import apwb
from apwb import exact
from apwb.physics.model import Model


def relative(values, known):
    return np.abs(values - known).sum() / np.abs(known).sum()


def solved(flow, **keys):
    """A run, and its errors in ρ and in q."""
    run = apwb.solve(flow.case(**keys), history=False)
    rho, q = flow(*run.case.grid.points(), run.t)
    return run, relative(run.rho, rho), relative(run.q, q) if np.any(q) else np.nan


LAKE = {"model": "shallow-water", "domain": [[0, 30], [0, 20]], "cells": [36, 20], "t_end": 600}
ISLANDS = "1.6*exp(-((x - 9)^2 + (y - 8)^2)/9) + 1.3*exp(-((x - 22)^2 + (y - 13)^2)/5)"
TRAP = {"beta": 1, "domain": [[-2, 2], [-1.5, 2]], "cells": [30, 34], "t_end": 20}
AT_REST = {
    "islands": LAKE | {"bed": ISLANDS, "level": 1},
    "steps": LAKE
    | {"bed": "0.7*(x + y > 21) + 0.6*(x > 24)", "level": 1, "friction": {"manning": 0.03}},
    "solids": LAKE
    | {"bed": f"{ISLANDS} + 0.4*(y > 14)", "level": 0.9, "solid": "abs(x - 15) + abs(y - 9) < 4"},
    "polytrope": TRAP
    | {
        "epsilon": 1,
        "gamma": 2,
        "potential": "-x^2 - 1.5*y^2",
        "density": "maximum(1 - (x^2 + 1.5*y^2)/2 - 0.2, 0)",
    },
    "stiff polytrope": TRAP
    | {
        "epsilon": 1e-5,
        "gamma": 1.5,
        "potential": "-2*x^2 - x*y - 3*y^2",
        "density": "maximum(1 - (2*x^2 + x*y + 3*y^2)/3, 0)^2",
    },
}


@pytest.mark.parametrize("name", AT_REST)
def test_rest_is_kept_to_round_off_in_few_steps(name):
    run = apwb.solve(apwb.Case(**AT_REST[name], boundary="wall", scheme="staggered", times=[0]))
    start = run.snapshots[0].rho
    assert 0.02 < (start == 0).mean() < 0.9
    assert np.abs(run.rho - start).max() < 1e-12
    assert np.abs(run.q).max() < 1e-11
    assert run.steps < 40


CLOUDS = {
    "spinning": {},
    "sheared": {
        "trap": ((3.0, -1.0), (-1.0, 1.5)),
        "centre": (-0.3, 0.2),
        "covariance": ((0.6, 0.15), (0.15, 0.45)),
        "drift": (0.4, -0.1),
        "gradient": ((-0.2, 0.9), (0.1, 0.3)),
    },
}


@pytest.mark.parametrize("epsilon", [1, 0.1, 1e-2, 1e-6])
@pytest.mark.parametrize("shape", CLOUDS)
def test_a_spinning_cloud_has_second_order_in_steps_that_grow_as_the_mesh(shape, epsilon):
    cloud = exact.SpinningCloud(Model(epsilon, 1.0, 1.0), **CLOUDS[shape])
    (coarse, *before), (fine, *after) = (solved(cloud, cells=[n, 5 * n // 4]) for n in (40, 80))
    assert np.log2(np.divide(before, after)).min() > 1.8
    assert fine.steps < min(2.3 * coarse.steps, 2 * 80)


@pytest.mark.parametrize(("gamma", "cells"), [(2, [100, 100]), (2, [120, 90]), (1.5, [100, 100])])
def test_barenblatts_heap_spreads_into_a_vacuum(gamma, cells):
    run, error, _ = solved(exact.Barenblatt(gamma, 1e-6, dimensions=2), cells=cells)
    assert error < 1e-3
    assert run.rho.min() >= 0


@pytest.mark.parametrize(
    "bowl",
    [
        exact.PlanarBowl(),
        exact.RadialBowl(),
        exact.PlanarBowl(depth=8, radius=2500, offset=800),
        exact.RadialBowl(depth=3, radius=40, peak=1.5),
    ],
    ids=repr,
)
def test_thackers_lakes_come_back_after_a_period(bowl):
    run, *_ = solved(bowl, cells=100, times=[bowl.period / 2])
    for t, depth, _ in run.snapshots:  # a lake that never moved would be right at the end
        assert relative(depth, bowl(*run.case.grid.points(), t)[0]) < 3e-2


@pytest.mark.parametrize(("speed", "radius"), [(1, 1), (0.4, 250)])
def test_a_vortex_lasts_a_turn_in_steps_that_do_not_grow_with_the_depth(speed, radius):
    steps = []
    for froude in (0.3, 0.01):
        run, _, error = solved(exact.Vortex(froude, speed, radius), cells=80)
        assert error < 2e-2
        steps.append(run.steps)
    assert steps[1] < 1.1 * steps[0]


@pytest.mark.parametrize(("downstream", "angle"), [(0.2, 30), (0.5, 45), (0.1, 200)])
def test_stokers_dam_at_an_angle_to_the_mesh(downstream, angle):
    dam = exact.DamBreak(1.0, downstream, angle)
    run = apwb.solve(dam.case(cells=[160, 120]))
    (x, y), clear = run.case.grid.points(), dam.undisturbed(run.case)
    known = dam(x, y, run.t)[0]
    assert relative(run.rho[clear], known[clear]) < 1e-2
    beyond = x * np.cos(np.radians(angle)) + y * np.sin(np.radians(angle))
    bore = clear & (beyond > 0.2 * dam.fastest * run.t)  # past the fan, which is deeper
    assert run.rho[bore].max() < 1.03 * known[bore].max()
    assert run.rho[clear].min() > 0.97 * downstream


@pytest.mark.parametrize(("cells", "friction"), [(48, None), (41, {"manning": 0.03})])
def test_a_round_dam_on_a_dry_bed_keeps_the_symmetries_of_the_square(cells, friction):
    case = apwb.Case(
        model="shallow-water",
        domain=[[-10, 10], [-10, 10]],
        cells=cells,
        depth="where(x^2 + y^2 < 9.1, 2, 0)",
        friction=friction,
        boundary="wall",
        t_end=2.5,
        times=[0.3, 1],
    )
    run = apwb.solve(case)
    assert run.rho[0].max() > 0.01  # it has reached the walls
    for _, depth, (qx, qy) in run.snapshots:
        assert depth.min() >= 0
        for image in (depth.T, depth[::-1], depth[:, ::-1]):
            assert relative(image, depth) < 1e-10
        for image in (qy.T, qx[::-1], -qx[:, ::-1]):
            assert relative(image, qx) < 1e-10


@pytest.mark.parametrize(
    "flow",
    [
        exact.BrakedFlow(),
        exact.BrakedFlow(3, (-0.3, 0.7), 0.06),
    ],
)
def test_manning_brakes_an_oblique_flow_and_does_not_turn_it(flow):
    _, depth_error, flux_error = solved(flow, cells=[20, 14])
    assert depth_error < 1e-12
    assert flux_error < 1e-3


@pytest.mark.parametrize(
    ("keys", "speed"),
    [
        ({"friction": {"linear": 0.01}}, 2 * np.exp(-1.5)),
        ({"friction": {"darcy": 0.08}}, 2 / (1 + 2 * 0.01 / 1.5 * 150)),
        (
            {"model": "gas", "gamma": 1.4, "kappa": 50, "depth": None, "density": 1.5}
            | {"friction": {"darcy": 0.02, "diameter": 2}},
            2 / (1 + 2 * 0.005 * 150),
        ),
    ],
    ids=["linear", "darcy", "darcy in a gas"],
)
def test_every_other_law_brakes_by_the_speed_too(keys, speed):
    flow = exact.BrakedFlow(1.5, (1.2, -1.6)).keys
    case = apwb.Case(**flow | {"cells": [20, 14], "t_end": 150} | keys)
    u, v = apwb.solve(case).u
    np.testing.assert_allclose(u, 0.6 * speed, rtol=1e-3)
    np.testing.assert_allclose(v, -0.8 * speed, rtol=1e-3)


@pytest.mark.parametrize(
    "cloud",
    [
        exact.KellerSegel(4 * np.pi),
        exact.KellerSegel(8 * np.pi),
        exact.KellerSegel(6 * np.pi, width=2, kappa=0.5, friction=1e5),
    ],
    ids=["spreads", "critical", "collapses"],
)
def test_keller_and_segels_second_moment_changes_at_its_rate(cloud):
    run = apwb.solve(cloud.case(cells=[72, 64], times=[0]))
    first, last = (cloud.second_moment(run.case.grid, each.rho) for each in run.snapshots)
    without_attraction = 4 * cloud.mass * cloud.kappa / cloud.friction
    assert abs((last - first) / run.t - cloud.moment_rate) < 1e-2 * without_attraction


@pytest.mark.parametrize("scheme", ["staggered", "staggered-twin"])
@pytest.mark.parametrize("ndim", [1, 2])
def test_dry_land_around_a_flow_does_not_change_it(scheme, ndim):
    heap, runs = exact.Barenblatt(dimensions=ndim), []
    for reach in (7, 21):
        domain = [-reach, reach] if ndim == 1 else [[-reach, reach]] * 2
        runs.append(apwb.solve(heap.case(domain=domain, cells=4 * reach), scheme))
    snug, roomy = runs
    assert roomy.steps == snug.steps
    np.testing.assert_allclose(roomy.rho[(slice(28, 56),) * ndim], snug.rho, atol=1e-6)
