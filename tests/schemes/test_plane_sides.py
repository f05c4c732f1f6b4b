"""The sides and solids of `staggered` in two dimensions, held to the same flows in one."""

import numpy as np
import pytest

import apwb

LENGTH, WIDTH, CELLS = 100, 600, 50
#: For each side: the axis of a channel that starts there, and whether it runs against that axis.
SIDES = {"left": (0, False), "right": (0, True), "bottom": (1, False), "top": (1, True)}
every_side = pytest.mark.parametrize("side", SIDES)

WATER = {"model": "shallow-water", "t_end": 25}
HUMP = WATER | {"bed": "0.2*sin(pi*S/50)", "level": "1 + 0.2*exp(-((S - 30)/8)^2)"}
SLOPE = WATER | {"bed": "0.01*S", "friction": {"manning": 0.03}, "depth": 0.3, "t_end": 80}
GAS = {"model": "gas", "gamma": 1.4, "kappa": 9, "density": 1, "t_end": 25}
PAPER = {"epsilon": 0.1, "beta": 1, "gamma": 1.4, "potential": "S/100", "t_end": 20}
#: The keys of a channel, with S for the distance along it, and the end at which it starts.
CHANNELS = {
    "wall": (HUMP, "wall"),
    "periodic": (HUMP | {"friction": {"linear": 0.02}}, "periodic"),
    "extrapolate": (HUMP | {"bed": 0}, "extrapolate"),
    "fixed": (HUMP | {"friction": {"darcy": 0.05}}, "fixed"),
    "outflow": (SLOPE, "outflow"),
    "overfall": (HUMP | {"bed": 0}, "outflow"),
    "flux": (HUMP, {"flux": "0.3*sin(t/4)"}),
    "discharge": (SLOPE, {"discharge": 200}),
    "level": (HUMP, {"level": "1 + 0.1*sin(t/3)"}),
    "depth": (WATER | {"depth": 0, "friction": {"manning": 0.02}}, {"depth": 0.5}),
    "flux and depth": (WATER | {"depth": 0.2, "t_end": 15}, {"flux": 1.5, "depth": 0.3}),
    "wave": (HUMP, {"wave": "1 + 0.1*sin(t/2)"}),
    "rain": (SLOPE | {"depth": 0, "source": "1e-3*(S > 40)"}, "outflow"),
    "density": (GAS, {"density": "1 + 0.2*sin(t/3)"}),
    "pressure": (GAS | {"friction": {"darcy": 0.02, "diameter": 0.5}}, {"pressure": 12}),
    "paper's model": (PAPER | {"density": "where(S < 50, 1, 0.125)"}, "fixed"),
}


def with_distance(keys, distance):
    return {k: v.replace("S", distance) if isinstance(v, str) else v for k, v in keys.items()}


def line(keys, end):
    """The channel in one dimension, with a wall at its far end."""
    if "discharge" in end:
        end = end | {"width": WIDTH}
    boundary = end if end == "periodic" else [end, "wall"]
    keys = with_distance(keys, "x")
    return apwb.Case(**keys, domain=[0, LENGTH], cells=CELLS, boundary=boundary)


def turned(keys, end, side, far="wall", banks="wall"):
    """The same channel in the plane, three cells wide, starting from `side`."""
    axis, backwards = SIDES[side]
    if backwards and "flux" in end:
        end = end | {"flux": f"-({end['flux']})"}
    ends = [end, end if end == "periodic" else far][:: -1 if backwards else 1]
    order = slice(None, None, -1 if axis else 1)
    along, across = [ends, [banks, banks]][order]
    return apwb.Case(
        **with_distance(keys, f"({LENGTH} - {'xy'[axis]})" if backwards else "xy"[axis]),
        domain=[[0, LENGTH], [0, WIDTH]][order],
        cells=[CELLS, 3][order],
        boundary=dict(zip(SIDES, along + across, strict=True)),
    )


def turned_back(run, side):
    """ρ, and q along and across the channel, in rows that start at `side`."""
    axis, backwards = SIDES[side]
    fields = np.array([run.rho, (-1) ** backwards * run.q[axis], run.q[1 - axis]])
    fields = fields.transpose(0, 2, 1) if axis else fields
    return fields[..., ::-1] if backwards else fields


@every_side
@pytest.mark.parametrize("name", CHANNELS)
def test_data_that_vary_along_one_axis_give_the_result_of_one_dimension(name, side):
    keys, end = CHANNELS[name]
    known = apwb.solve(line(keys, end))
    rho, along, across = turned_back(apwb.solve(turned(keys, end, side)), side)
    assert np.abs(known.q).max() > 1e-3
    assert np.abs(rho - known.rho).max() < 1e-6 * known.rho.max()
    assert np.abs(along - known.q).max() < 1e-6 * np.abs(known.q).max()
    assert np.abs(across).max() < 1e-8


@every_side
@pytest.mark.parametrize(("flux", "slope", "manning"), [(0.5, 0.004, 0.03), (0.2, 0.03, 0.02)])
def test_a_dry_channel_fills_to_its_normal_depth(side, flux, slope, manning):
    keys = WATER | {"bed": f"-{slope}*S", "depth": 0, "friction": {"manning": manning}}
    normal = (flux * manning / slope**0.5) ** 0.6
    is_fast = flux > np.sqrt(9.81 * normal**3)
    inflow = {"flux": flux, "depth": normal} if is_fast else {"flux": flux}
    run = apwb.solve(turned(keys | {"t_end": 1000}, inflow, side, "outflow", banks="periodic"))
    depth, along, _ = turned_back(run, side)
    assert np.abs(depth - normal).mean() < 1e-3 * normal
    assert np.abs(along - flux).mean() < 1e-3 * flux
    assert sum(run.totals[-1].mass_in) == pytest.approx(run.totals[-1].mass, rel=1e-11)


ROOM = {"domain": [[0, 12], [0, 8]], "cells": [24, 20], "boundary": "wall", "dt": 0.02, "t_end": 4}
SPLASH = "exp(-(x - 3)^2 - (y - 2)^2)"


@pytest.mark.parametrize(
    "keys",
    [
        {"model": "shallow-water", "bed": "0.06*x + 0.02*y", "level": f"0.5 + {SPLASH}"},
        {"model": "shallow-water", "depth": "where(x + y < 6, 1, 0)", "friction": {"darcy": 0.1}},
        {"model": "shallow-water", "depth": "where(x + y < 6, 1, 0)"},
        {"model": "gas", "gamma": 1, "kappa": 4, "density": f"1 + {SPLASH}"},
    ],
    ids=["beach", "rough dam", "dam", "gas"],
)
def test_a_frame_of_solid_cells_acts_as_walls(keys, tolerance):
    tolerance(1e-14)  # or each run's solves would stop at another place
    walled = apwb.solve(apwb.Case(**ROOM | keys))
    frame = {
        "domain": [[-1, 13.5], [-0.4, 8.8]],
        "cells": [29, 23],
        "solid": "x < 0 or x > 12 or y < 0 or y > 8",
        "boundary": "periodic",
    }
    framed = apwb.solve(apwb.Case(**ROOM | keys | frame))
    # How friction fades the dispersion depends on the domain's size, which the frame changes.
    bound = 1e-6 if "friction" in keys else 1e-10
    assert not framed.rho[framed.solid].any()
    np.testing.assert_allclose(framed.rho[1:-2, 2:-3], walled.rho, rtol=0, atol=bound)
    np.testing.assert_allclose(framed.q[:, 1:-2, 2:-3], walled.q, rtol=0, atol=bound)


def test_a_flux_enters_the_open_cells_of_a_side_alone():
    sides = dict.fromkeys(SIDES, "wall") | {"left": {"flux": 0.1}, "top": {"discharge": 0.3}}
    keys = ROOM | {"boundary": sides, "dt": None, "solid": "x < 2 and y > 6"}
    totals = apwb.solve(apwb.Case(model="shallow-water", depth=0, **keys)).totals[-1]
    assert totals.mass == pytest.approx((0.1 * 6 + 0.3) * totals.t, rel=1e-11)
