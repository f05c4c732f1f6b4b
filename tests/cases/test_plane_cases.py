"""Cases of two dimensions: what each key becomes in the Problem, and what is refused."""

import math
import pickle
import tracemalloc

import numpy as np
import pytest
import xarray as xr
from conftest import case, gas, water
from planes import DOMAIN, centres, plane, raster

import apwb
from apwb.cases.case import VOCABULARIES
from apwb.cases.keys import KEYS
from apwb.cases.stored import stored_keys
from apwb.physics.ends import BOTTOM, LEFT, RIGHT, TOP
from apwb.physics.ghosts import inside

X, Y = centres(10, 6)
TIMES = np.array([0.0, 15, 60])
WALLS = dict.fromkeys(("left", "right", "bottom", "top"), "wall")


def with_side(**sides):
    return {"boundary": WALLS | sides}


def test_the_vocabularies_have_all_keys_and_no_others():
    assert {"model"}.union(*(kind.model_fields for kind in VOCABULARIES.values())) == KEYS
    assert (water().epsilon, case().bed, gas().level) == (None, None, None)


@pytest.mark.parametrize(
    "bed",
    [
        "x + 2*y",
        lambda x, y: x + 2 * y,
        lambda x, y: math.fsum([x, y, y]),
        X + 2 * Y,
        xr.DataArray((X + 2 * Y).T, dims=("x", "y")),
        xr.DataArray((X + 2 * Y)[::-1].T, coords={"x": X[0], "y": Y[::-1, 0]}),
        raster(X + 2 * Y),
    ],
    ids=["formula", "function", "scalar", "array", "named axes", "DataArray", "raster"],
)
def test_forms_of_a_field(bed):
    given = plane(bed=bed, gravity=1, boundary="extrapolate")
    for problem in (given.problem(), apwb.Case(**stored_keys(given)).problem()):
        np.testing.assert_allclose(inside(problem.phi), -X - 2 * Y)
        np.testing.assert_allclose(problem.rises[0], np.full((6, 11), -10))
        np.testing.assert_allclose(problem.rises[1], np.full((7, 10), -20))


def test_a_wall_turns_only_the_momentum_across_it():
    ends = with_side(bottom="periodic", top="periodic")
    qx, qy = plane(depth=2, velocity=[1, "y"], **ends).problem().q
    assert (qx[3, 0], qx[3, 1], qx[0, 3]) == (-2, 2, 2)
    assert (qy[1, 0], qy[1, 1], qy[0, 3]) == (10, 10, 110)


@pytest.mark.parametrize("make", [case, water, gas])
def test_data_without_y_give_the_problem_of_one_dimension(make):
    line = make(domain=[0, 1], cells=8, velocity="x", boundary="fixed")
    line = line.replace(**{line.terrain_key: "sin(3*x)", line.density_key: "1 + x"})
    one, two = line.problem(), line.replace(domain=[[0, 1], [0, 2]], velocity=["x", 0]).problem()
    assert two.grid.shape == (16, 8)
    for flat, wide in ((one.rho, two.rho), (one.q, two.q[0]), (one.dphi, two.rises[0])):
        np.testing.assert_array_equal(wide[3], flat)


def test_solid_cells_hold_nothing_and_their_fields_need_no_value():
    distance = "sqrt((x - 50)^2 + (y - 30)^2 - 100)"
    problem = plane(
        solid="(x - 50)^2 + (y - 30)^2 < 100",
        bed=distance,
        depth=distance,
        velocity=[distance, 1],
        friction={"manning": distance},
    ).problem()
    assert np.argwhere(problem.solid).tolist() == [[2, 4], [2, 5], [3, 4], [3, 5]]
    assert not inside(problem.rho)[problem.solid].any()
    assert not inside(problem.q)[:, problem.solid].any()
    assert np.isfinite(problem.phi).all() and not problem.rises[0][2:4, 4:7].any()
    assert not problem.warnings


@pytest.mark.parametrize(
    "value",
    ["y + t", "x - 100 + y + t", lambda y, t: y + t, lambda x, y, t: x - 100 + y + t],
    ids=["formula", "with x", "function", "with both"],
)
@pytest.mark.parametrize("key", ["flux", "depth"])
def test_a_side_may_vary_along_itself(key, value):
    end = plane(**with_side(right={key: value})).problem().ends[RIGHT]
    np.testing.assert_allclose((end.flux or end.density).at(TIMES), Y[:, 0] + TIMES[:, None])


def test_a_level_becomes_a_depth_for_each_cell_along_the_side():
    sides = with_side(left={"level": 3}, top={"wave": "3 + t/60"})
    problem = plane(bed="(x + y/2)/20", depth=None, level=3, **sides).problem()
    np.testing.assert_allclose(problem.ends[LEFT].density.at(TIMES)[1], 3 - Y[:, 0] / 40)
    at_rest = problem.ends[TOP].density.at(TIMES)[0]
    np.testing.assert_array_equal(at_rest, inside(problem.rho)[-1])
    assert problem.boundary == ("driven", "wall", "wall", "wave") and not problem.warnings


@pytest.mark.parametrize("cells", [[10, 6], [7, 11], [2, 2]])
@pytest.mark.parametrize("side", [LEFT, RIGHT, BOTTOM, TOP])
@pytest.mark.parametrize(
    "given",
    [{"discharge": 30, "between": [21, 22.5]}, {"discharge": "2*t"}, "narrow flux"],
    ids=str,
)
def test_an_inlet_brings_its_discharge_on_any_mesh(cells, side, given):
    if given == "narrow flux":
        given = {"flux": f"where(abs({'yx'[side.axis]} - 22) < 0.1, {150 * side.inward}, 0)"}
    problem = plane(cells=cells, **with_side(**{side.name: given})).problem()
    brought = problem.ends[side].flux.at(TIMES)[1].sum() * problem.grid.spacing[1 - side.axis]
    assert brought * side.inward == pytest.approx(30, rel=1e-12)


def test_an_inlet_enters_only_open_cells():
    sides = with_side(left={"discharge": 8}, right={"flux": -1})
    ends = plane(solid="y < 20", **sides).problem().ends
    np.testing.assert_allclose(ends[LEFT].flux.at(TIMES)[0], [0, 0, 0.2, 0.2, 0.2, 0.2])
    np.testing.assert_allclose(ends[RIGHT].flux.at(TIMES)[0], [0, 0, -1, -1, -1, -1])


@pytest.mark.parametrize(
    "kernel",
    ["log(r)/(2*pi)", "log(x^2 + y^2)/(4*pi)", lambda r: np.log(r) / (2 * np.pi)],
    ids=["r", "x and y", "function"],
)
def test_a_lone_cell_pulls_from_afar_like_a_point(kernel):
    rho = np.zeros((6, 10))
    rho[0, 0] = 1 / 100
    potential = gas(domain=DOMAIN, interaction=kernel).problem().interaction.potential(rho)
    assert inside(potential)[4, 3] == pytest.approx(np.log(50) / (2 * np.pi), rel=1e-5)


def test_a_large_plain_case_takes_no_memory_for_its_constants():
    tracemalloc.start()
    problem = plane(cells=[4000, 4000], friction={"manning": 0.03}, source=1e-6).problem()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert problem.q.shape == (2, 4002, 4002) and peak < 4000**2


def test_a_case_of_the_plane_survives_every_round_trip():
    one = plane(
        bed=raster(X, scale=0.01),
        velocity=[X, "a*y"],
        constants={"a": 2, "b": "2*a"},
        solid="x < b",
        source=[1e-6, {"discharge": {"t": [0, 60], "values": [0, 1], "hold": True}, "at": [5, 5]}],
        gauges={"Old Bridge": [3, 4]},
        epoch="2015-01-01 06:00",
        **with_side(left={"discharge": 1, "between": [0, 5]}, top="outflow"),
    )
    twins = [
        apwb.Case(**one.model_dump()),
        apwb.Case(**dict(one)),
        apwb.Case.model_validate_json(one.model_dump_json()),
        pickle.loads(pickle.dumps(one)),
    ]
    assert {one, *twins} == {one}
    assert one != one.replace(bed=raster(X, scale=0.02))


def test_a_scheme_may_be_given_as_its_class():
    from apwb.schemes.paper.ap_wb import ApWb

    assert case(scheme=ApWb) == case(scheme="ap-wb")


def test_gauges_keep_their_names_as_typed(tmp_path):
    keys = "model: shallow-water\ndomain: [0, 9]\ncells: 9\nt_end: 1\ndepth: 1\nboundary: wall\n"
    (tmp_path / "a.yaml").write_text(keys + "Gauges: {G-4: 1, file: 2, 007: 3, '=A1': 9}")
    assert apwb.load_case(tmp_path / "a.yaml").gauges == {"G-4": 1, "file": 2, "007": 3, "=A1": 9}


@pytest.mark.parametrize(
    ("make", "changes", "message"),
    [
        (water, {"cells": "1e300"}, r"^cells: 1e\+300 is past the limit of 10000000 cells"),
        (water, {"cells": 10**400}, "^cells: must be a number"),
        (water, {"cells": 10.5}, "^cells: must be a whole number"),
        (water, {"cells": [10, 10]}, "^cells: .* for two dimensions write `domain"),
        (water, {"bed": "y"}, "^bed: cannot use 'y' .* two dimensions"),
        (water, {"solid": "x < 1"}, "^solid: needs a `domain` of two"),
        (water, {"gauges": {"far": 101}}, r"^gauges: far: x = 101 is outside .* \[0, 100\]"),
        (water, {"gauges": [1, 2]}, "^gauges: give each gauge a name"),
        (water, with_side(), "^boundary: `(bottom|top)` needs a `domain` of two"),
        (water, {"bed": {"file": "dem.tif"}}, "^bed: a raster can only"),
        (water, {"bed": "dem.tif", "domain": None}, "^bed: write .* {file: dem.tif}"),
        (case, {"boundary": "outflow"}, "^boundary: `outflow` needs `model: shallow-water`"),
        (plane, {"cells": [6000, 6000]}, "^cells: 6000 × 6000 is past the limit of 25000000"),
        (plane, {"cells": [1, 2, 3]}, "^cells: must be"),
        (plane, {"domain": [[0, 0], [5, 3]]}, r"^domain: the left end .* \[\[x0, x1\], \[y0"),
        (plane, {"domain": [[0, 1], 5]}, "^domain: must be two numbers"),
        (plane, {"velocity": 1}, "^velocity: must be two fields"),
        (plane, {"velocity": X}, "^velocity: must be two fields"),
        (plane, {"depth": X.T}, r"^depth: the array has shape \(10, 6\), but needs \(ny, nx\)"),
        (plane, {"depth": "30 - y"}, "^depth: negative at x = 5, y = 35$"),
        (plane, {"depth": lambda x: x}, "^depth: the function failed"),
        (plane, {"solid": 1}, "^solid: every cell is solid"),
        (plane, {"gauges": {"a": 5}}, r"^gauges: a: must be a point, \[x, y\]"),
        (plane, {"boundary": ["wall", "fixed"]}, "^boundary: must be one name, or {left"),
        (plane, {"boundary": {"left": "wall"}}, "add right and bottom and top"),
        (plane, {"boundary": {"north": "wall"}}, "write `top` for `north`"),
        (plane, with_side(top="periodic"), "periodic must be on both sides"),
        (plane, with_side(top={"wave": 1, "flux": 1}), "^boundary: top end: .* wave alone"),
        (plane, with_side(top={"depth": "50 - x"}), "top end: depth: negative at t = 0, x = 55"),
        (plane, with_side(left={"flux": 1, "between": [50, 70]}), "runs from y = 0 to 60"),
        (plane, {"solid": "x < 10"} | with_side(left={"discharge": 1}), "would enter is solid"),
        (plane, {"bed": "y^2", "boundary": "periodic"}, "0 at the bottom end and 120 at the top"),
    ],
)
def test_refusals_say_what_to_write(make, changes, message):
    with pytest.raises(apwb.CaseError, match=message):
        make(**changes).problem()


def test_an_outflow_that_solid_cells_shut_off_warns():
    (doubt,) = plane(boundary="outflow", solid="(x - 50)^2 + (y - 30)^2 > 400").problem().warnings
    assert doubt.startswith("boundary: nothing can leave") and "`domain`" in doubt
    assert not plane(boundary="outflow", solid="(x - 80)^2 + (y - 30)^2 > 400").problem().warnings
