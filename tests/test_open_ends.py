"""The ends that let waves and water through, and discharges, each through a whole run."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import apwb

G, N, HEIGHT = 9.81, 0.03, 1e-3
SPEED = np.sqrt(G)  # of waves on a depth of 1
SIDES = ("left", "right", "bottom", "top")


def water(**keys):
    return apwb.solve(apwb.Case(model="shallow-water", **keys))


def along(side, end, opposite="wall", length=100, cells=200, **fields):
    """The keys of a strip that ends at `side`. In `fields`, S is the distance from that side."""
    index = SIDES.index(side)
    axis, high = divmod(index, 2)
    distance = f"({length} - {'xy'[axis]})" if high else "xy"[axis]
    order = slice(None, None, -1 if axis else 1)
    keys = {name: formula.replace("S", distance) for name, formula in fields.items()}
    if "velocity" in keys:  # given towards the side
        keys["velocity"] = [f"{1 if high else -1}*({keys['velocity']})", 0][order]
    return keys | {
        "domain": [[0, length], [0, 3 * length / cells]][order],
        "cells": [cells, 3][order],
        "boundary": dict.fromkeys(SIDES, "wall") | {side: end, SIDES[index ^ 1]: opposite},
    }


def normal_depth(flux, slope):
    return (N * flux / np.sqrt(slope)) ** 0.6


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize(("end", "least", "most"), [("wave", 0, 0.01), ("level", 0.9, 1.01)])
def test_a_wave_end_lets_a_wave_out_where_a_level_end_reflects_it(sign, end, least, most):
    after = water(
        level=f"1 + {HEIGHT}*exp(-((x - 50)/5)^2)",
        velocity=f"{sign * SPEED}*(level - 1)",
        boundary=[{end: 1}, {end: 1}],
        domain=(0, 100),
        cells=200,
        t_end=80 / SPEED,
    )
    assert least < np.abs(after.rho - 1).max() / HEIGHT < most


@pytest.mark.parametrize("side", SIDES)
def test_a_wave_leaves_through_each_side(side):
    pulse = f"{HEIGHT}*exp(-((S - 50)/5)^2)"
    keys = along(side, {"wave": 1}, level=f"1 + {pulse}", velocity=f"{SPEED}*{pulse}")
    assert np.abs(water(**keys, t_end=80 / SPEED).rho - 1).max() < 0.01 * HEIGHT


INCOMING = {"wave": f"1 + {HEIGHT}*exp(-((t - 10)/3)^2)"}


def incoming(distance, t):
    return 1 + HEIGHT * np.exp(-(((t - distance / SPEED - 10) / 3) ** 2))


def test_the_given_wave_comes_in_while_another_goes_out():
    leaving = f"{HEIGHT}*exp(-((x - 30)/5)^2)"
    after = water(
        level=f"1 + {leaving}",
        velocity=f"-{SPEED}*{leaving}",
        boundary=[INCOMING, "wall"],
        domain=(0, 100),
        cells=400,
        t_end=25,
    )
    np.testing.assert_allclose(after.rho, incoming(after.x, 25), rtol=0, atol=0.01 * HEIGHT)


@pytest.mark.parametrize("side", SIDES)
def test_the_given_wave_comes_in_through_each_side(side):
    after = water(**along(side, INCOMING, cells=400, level="1"), t_end=25)
    axis, high = divmod(SIDES.index(side), 2)
    place = after.case.grid.points()[axis]
    assert np.abs(after.rho - incoming(100 - place if high else place, 25)).max() < 0.01 * HEIGHT


@pytest.mark.parametrize("degrees", [30, 45, 60])
def test_at_an_angle_a_wave_end_reflects_as_theory_says(degrees):
    """A packet of waves, periodic in y, meets the right side. A wall there sends all back."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    packet = f"{HEIGHT}*exp(-((x - 8)/2.5)^2)*cos(2*pi*(x + y*{sin / cos}))"
    sides = {"left": "wall", "bottom": "periodic", "top": "periodic"}
    run = water(
        level=f"1 + {packet}",
        velocity=[f"{SPEED * cos}*(level - 1)", f"{SPEED * sin}*(level - 1)"],
        boundary=sides | {"right": {"wave": 1}},
        domain=[[0, 16], [0, cos / sin]],
        cells=[512, 32],
        t_end=16 / (SPEED * cos),
    )
    closed = apwb.solve(run.case.replace(boundary=sides | {"right": "wall"}))
    echo = np.linalg.norm(run.rho - 1) / np.linalg.norm(closed.rho - 1)
    assert echo == pytest.approx((1 - cos) / (1 + cos), abs=0.02)


def reach(bed, end="outflow", flux=2, **keys):
    keys = {"domain": (0, 2000), "cells": 100, "t_end": 40000, "depth": 0} | keys
    return water(bed=bed, friction={"manning": N}, boundary=[{"flux": flux}, end], **keys)


@pytest.mark.parametrize("slope", [0.0005, 0.002, 0.02])
def test_outflow_keeps_the_normal_depth_of_a_falling_reach(slope):
    steady = reach(f"{slope}*(2000 - x)")
    np.testing.assert_allclose(steady.rho[20:], normal_depth(2, slope), rtol=2e-3)
    np.testing.assert_allclose(steady.q[20:], 2, rtol=2e-3)


@pytest.mark.parametrize("side", SIDES)
def test_outflow_keeps_the_normal_depth_at_each_side(side):
    keys = along(side, "outflow", {"discharge": 120}, 1000, 50, bed="0.002*S", depth="0")
    steady = water(**keys, friction={"manning": N}, t_end=15000)
    np.testing.assert_allclose(steady.rho, normal_depth(2, 0.002), rtol=2e-3)


@pytest.mark.parametrize("rise", [0, 0.001])
def test_outflow_is_a_free_overfall_where_the_bed_does_not_fall(rise):
    """Upstream of the brink lies the backwater curve that starts from the critical depth."""

    def run_per_depth(depth, _):
        return [-(1 - 4 / (G * depth**3)) / (rise + (2 * N) ** 2 / depth ** (10 / 3))]

    depths = np.linspace((4 / G) ** (1 / 3), 3, 2000)
    curve = solve_ivp(run_per_depth, depths[[0, -1]], [500], t_eval=depths, rtol=1e-9)
    assert curve.success
    steady = reach(f"{rise}*x", domain=(0, 500), cells=200, t_end=10000)
    exact = np.interp(steady.x, curve.y[0][::-1], depths[::-1])
    np.testing.assert_allclose(steady.rho[:-10], exact[:-10], rtol=0.02)


def test_outflow_lets_nothing_in_when_the_water_runs_away_from_it():
    keys = {"depth": 1, "velocity": -1, "domain": (0, 100), "cells": 100, "t_end": 10}
    gained = {
        end: water(**keys, boundary=["wall", end]).mass - 100 for end in ("outflow", "extrapolate")
    }
    assert gained["outflow"] < 1e-10
    assert gained["extrapolate"] == pytest.approx(10, rel=0.01)


HOLLOW = {"bed": "0.001*abs(4900 - x)", "domain": (0, 5000), "cells": 200}


def test_outflow_drains_a_reach_that_rises_at_its_end():
    steady = reach(**HOLLOW, t_end=86400)
    assert steady.rho.max() == pytest.approx(1.47, abs=0.005)  # the normal depth
    assert steady.q[-1] == pytest.approx(2, rel=0.01)


def test_an_extrapolate_end_that_feeds_a_flood_warns_from_a_dry_start():
    with pytest.warns(apwb.SolverWarning, match="`extrapolate` end feeds the flow.*`outflow`"):
        flooded = reach(**HOLLOW, end="extrapolate", t_end=15000)
    assert flooded.rho.max() > 2


def test_an_extrapolate_end_that_only_drains_does_not_warn():
    assert not reach("0.001*(2000 - x)", "extrapolate").warnings


BASIN = {"domain": [[0, 60], [0, 40]], "depth": 0, "friction": {"manning": N}}


@pytest.mark.parametrize("cells", [(30, 20), (21, 13)])
def test_a_discharge_at_a_point_adds_its_volume_there(cells):
    source = {"discharge": {"t": [0, 10], "values": [0, 2]}, "at": [21, 25]}
    run = water(**BASIN, cells=cells, source=source, boundary="wall", t_end=10)
    assert run.mass == pytest.approx(10, rel=1e-9)
    centre = [(run.rho * each).sum() / run.rho.sum() for each in run.case.grid.points()]
    assert centre == pytest.approx([21, 25], abs=run.case.grid.dx / 2)


def test_a_discharge_at_a_point_joins_a_river():
    tributary = {"discharge": 10, "width": 10, "at": 1010}
    steady = reach("0.002*(2000 - x)", source=tributary)
    np.testing.assert_allclose(steady.q[:45], 2, rtol=2e-3)
    np.testing.assert_allclose(steady.rho[60:], normal_depth(3, 0.002), rtol=2e-3)


@pytest.mark.parametrize("side", SIDES)
def test_a_discharge_over_part_of_a_side_enters_only_there(side):
    boundary = dict.fromkeys(SIDES, "wall") | {side: {"discharge": 3, "between": [11, 19]}}
    run = water(**BASIN, cells=(30, 20), boundary=boundary, t_end=2)
    assert run.mass == pytest.approx(6, rel=1e-9)
    place = run.case.grid.points()[1 - SIDES.index(side) // 2]
    assert (run.rho * place).sum() / run.rho.sum() == pytest.approx(15, abs=1e-3)
    assert (run.rho * (np.abs(place - 15) > 10)).sum() < 1e-3 * run.rho.sum()


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("kind", ["flux", "depth", "wave", "fixed", "extrapolate", "outflow"])
def test_each_side_converges_to_the_flow_of_a_wider_domain(kind, side):
    """A hump spreads in a stream that leaves there. A given value is what the wider run has."""
    fields = {"depth": "1 + 0.1*exp(-((S - 30)/8)^2)", "velocity": "0.5"}
    wide = water(
        depth=fields["depth"].replace("S", "x"),
        velocity=-0.5,
        domain=[-100, 100],
        cells=6400,
        boundary="fixed",
        gauges={"cut": 0},
        t_end=14,
    )
    axis, high = divmod(SIDES.index(side), 2)
    seen = {"flux": wide.gauges.q * (-1 if high else 1), "depth": wide.gauges.rho}
    end = {kind: {"t": list(wide.gauges.t), "values": list(seen[kind])}} if kind in seen else kind
    end = {"wave": {"wave": 1}, "outflow": {"slope": 1e-12}}.get(kind, end)
    errors = []
    for cells in (100, 400):
        run = water(**along(side, end, "fixed", cells=cells, **fields), t_end=14)
        place = run.case.grid.points()[axis]
        known = np.interp(100 - place if high else place, wide.x, wide.rho)
        errors.append(np.abs(run.rho - known).mean())
    assert errors[1] < min(1e-4, errors[0] / 2.5)
