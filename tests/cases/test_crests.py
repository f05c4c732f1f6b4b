"""Barriers thinner than a cell: a face knows of them, and a smooth bed has none."""

import numpy as np
import pytest
from conftest import water
from planes import centres, plane, raster
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from apwb.physics.ghosts import inside

X, Y = centres()
DYKE = {"x": [0, 991, 1000, 1003, 1012, 2000], "values": [0, 0, 3, 3, 0, 0]}


def sills(problem):
    """On each inner face, the level above which water passes."""
    z = -inside(problem.phi) / 9.81
    crests = problem.crests or [0 * each for each in problem.rises]
    rows = np.maximum(z[..., :-1], z[..., 1:]) + crests[0][..., 1:-1] / 9.81
    return [rows] if z.ndim == 1 else [rows, np.maximum(z[:-1], z[1:]) + crests[1][1:-1] / 9.81]


def joins_the_corners(problem, level):
    index = np.arange(problem.grid.size).reshape(problem.grid.shape)
    along_x, along_y = (each < level for each in sills(problem))
    first = np.r_[index[:, :-1][along_x], index[:-1][along_y]]
    second = np.r_[index[:, 1:][along_x], index[1:][along_y]]
    graph = coo_array((np.ones(len(first)), (first, second)), shape=(index.size,) * 2)
    pools = connected_components(graph, directed=False)[1]
    return pools[0] == pools[-1]


@pytest.mark.parametrize("cells", [200, 201, 37, 400, 2000])
@pytest.mark.parametrize("bed", [DYKE, "3*(abs(x - 1001.5) < 1.5)"], ids=["table", "formula"])
def test_a_dyke_has_its_height_on_any_mesh(bed, cells):
    problem = water(bed=bed, domain=[0, 2000], cells=cells).problem()
    assert sills(problem)[0].max() == pytest.approx(3)


def test_a_dyke_on_a_periodic_seam():
    bed = "2*(abs(x - 1) < 0.5)"
    (crests,) = water(bed=bed, boundary="periodic", gravity=1).problem().crests
    assert crests.tolist() == [2] + [0] * 9 + [2]


@pytest.mark.parametrize("cells", [50, 51, 333])
@pytest.mark.parametrize(
    "bed", ["0.005*(1000 - x) + 0.5*sin(x/30)", "exp(-((x - 500)/80)^2)", "x > 300", "-(x - 500)^2"]
)
def test_a_resolved_bed_has_no_crest(bed, cells):
    assert water(bed=bed, domain=[0, 1000], cells=cells).problem().crests is None


SMOOTH = {
    "hills": lambda x, y: np.sin(x / 9) * np.cos(y / 7),
    "ridge": lambda x, y: -((y - 0.2 * x - 20) ** 2),
    "valley": lambda x, y: (y - 0.7 * x) ** 2,
    "saddle": lambda x, y: (x - 51) * (y - 29),
}


@pytest.mark.parametrize("name", SMOOTH)
@pytest.mark.parametrize("form", ["function", "raster"])
def test_smooth_terrain_has_no_crest_and_no_warning(name, form):
    bed = SMOOTH[name] if form == "function" else raster(SMOOTH[name](*centres(400, 240)))
    problem = plane(bed=bed, cells=[50, 30]).problem()
    assert problem.crests is None and not problem.warnings


@pytest.mark.parametrize("cells", [[10, 6], [13, 9]])
@pytest.mark.parametrize("angle", [0, 17, 45, 70, 90])
@pytest.mark.parametrize("form", ["function", "raster"])
def test_a_levee_holds_at_any_angle(form, angle, cells):
    def levee(x, y):
        across = (x - 52) * np.cos(np.radians(angle)) + (y - 33) * np.sin(np.radians(angle))
        return 3.0 * (np.abs(across) < 0.8)

    problem = plane(bed=levee if form == "function" else raster(levee(X, Y)), cells=cells).problem()
    assert not joins_the_corners(problem, 2.999) and joins_the_corners(problem, 3.001)
    assert not problem.warnings


@pytest.mark.parametrize("cells", [[99, 59], [100, 60], [200, 120], [130, 20]])
def test_a_levee_of_one_raster_cell_keeps_its_height_on_a_finer_mesh(cells):
    problem = plane(bed=raster(3.0 * (np.abs(X - 52.5) < 0.5)), cells=cells).problem()
    assert not joins_the_corners(problem, 2.999) and joins_the_corners(problem, 3.001)


def test_a_breach_narrower_than_a_cell_is_open():
    levee = 3.0 * (np.abs(X - 52) < 1) * (np.abs(Y - 32) > 1)
    assert joins_the_corners(plane(bed=raster(levee)).problem(), 0.6)


def test_a_house_smaller_than_a_cell_is_reported_with_the_height_lost():
    house = 5.0 * (np.abs(X - 43) < 2) * (np.abs(Y - 24) < 2)
    (warning,) = plane(bed=raster(house)).problem().warnings
    assert "being 4.2 near x = 45, y = 25" in warning


@pytest.mark.parametrize(
    ("solid", "warns"),
    [
        ("abs(x - 51) < 1", True),
        ("abs(x - y - 23) < 1", True),
        ("hypot(x - 41, y - 21) < 2", True),
        (raster(1.0 * (np.abs(X - 51) < 1)), True),
        ("abs(x - 51) < 5", False),
        ("hypot(x - 47, y - 28) < 17", False),
        ("abs(x - 50) + abs(y - 31) < 22", False),
    ],
)
def test_a_solid_that_falls_between_the_centres_is_reported(solid, warns):
    found = plane(solid=solid).problem().warnings
    assert [each.startswith("solid: a part thinner") for each in found] == [True] * warns
