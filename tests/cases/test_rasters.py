"""Rasters as fields: the mesh that they imply, their values on another, and their holes."""

import numpy as np
import pytest
from conftest import water
from planes import DOMAIN, centres, geotiff, plane, raster
from rasterio.crs import CRS

import apwb
from apwb.cases.sampling import terrain
from apwb.physics.ghosts import inside

X, Y = centres(20, 12)
ROUGH = np.random.default_rng(1).uniform(0, 5, X.shape).astype("float32").astype(float)


def bed_of(case):
    return inside(terrain(case))


def test_a_bed_gives_its_own_mesh_and_coordinate_system(tmp_path):
    extent = (512000, 512100), (5400000, 5400060)
    bed = geotiff(tmp_path / "dem.tif", ROUGH + 1024, extent, CRS.from_epsg(32633).to_wkt())
    case = water(bed=bed, domain=None, cells=None)
    assert (case.domain, case.cells) == (extent, (20, 12))
    assert CRS.from_wkt(case.crs).to_epsg() == 32633
    np.testing.assert_allclose(bed_of(case), ROUGH + 1024, atol=1e-4)
    assert water(bed=bed, domain=None, cells=10).cells == (10, 6)
    moved = water(bed=bed | {"shift": [-512000, -5400000], "offset": -1024}, domain=None, cells=20)
    assert (moved.domain, moved.crs) == (DOMAIN, None)
    np.testing.assert_allclose(bed_of(moved), ROUGH, atol=1e-4)


def test_only_the_window_is_read_until_the_domain_grows(tmp_path):
    part = water(bed=geotiff(tmp_path / "dem.tif", ROUGH), domain=[[40, 60], [20, 30]], cells=None)
    assert (part.cells, part.bed.values.shape) == ((4, 2), (6, 8))
    np.testing.assert_array_equal(bed_of(part), ROUGH[4:6, 8:12])
    np.testing.assert_array_equal(bed_of(part.replace(domain=DOMAIN, cells=None)), ROUGH)
    both = r"^bed: .* covers \[\[0, 100\], \[0, 60\]\].* \[\[0, 101\], \[0, 60\]\]"
    with pytest.raises(apwb.CaseError, match=both):
        part.replace(domain=[[0, 101], [0, 60]])


def test_a_coarser_mesh_takes_the_means():
    means = ROUGH.reshape(3, 4, 5, 4).mean(axis=(1, 3))
    np.testing.assert_allclose(bed_of(plane(bed=raster(ROUGH), cells=[5, 3])), means)


@pytest.mark.parametrize("cells", [[13, 7], [47, 31], [7, 50]])
def test_a_plane_stays_a_plane_and_a_source_keeps_its_sum(cells):
    problem = plane(bed=raster(2 * X - Y), source=raster(ROUGH), cells=cells, gravity=1).problem()
    x, y = problem.grid.points()
    np.testing.assert_allclose(inside(problem.phi), y - 2 * x, atol=1e-11)
    assert problem.crests is None and not problem.warnings
    assert problem.sources[0].pattern.mean() == pytest.approx(ROUGH.mean(), rel=1e-12)


def test_a_lake_on_a_high_bed_far_from_the_origin_is_level():
    extent = (4e6, 4e6 + 100), (7e6, 7e6 + 60)
    bed = {"extent": extent, "values": ROUGH + 3000}
    problem = water(bed=bed, domain=None, cells=[13, 9], depth=None, level=3006).problem()
    np.testing.assert_allclose(problem.rho - problem.phi / 9.81, 3006, rtol=1e-15)


def holed(values):
    return np.where((X > 70) & (Y > 40), np.nan, values)


def test_no_data_in_a_bed_is_solid_and_is_counted():
    problem = plane(bed=raster(holed(0 * X + 7)), depth=raster(holed(ROUGH))).problem()
    assert problem.solid.sum() == 6 and problem.solid[4:, 7:].all()
    assert problem.warnings == ("bed: the raster has no data in 6 cells, which are solid",)
    np.testing.assert_array_equal(problem.phi, -9.81 * 7)
    partly = plane(bed=raster(holed(0 * X + 7)), depth=raster(holed(ROUGH)), cells=[7, 5]).problem()
    np.testing.assert_array_equal(partly.phi, -9.81 * 7)


@pytest.mark.parametrize("key", ["depth", "source", "friction", "solid"])
def test_no_data_elsewhere_is_refused_with_its_place(key):
    values = 1.0 * (X < 20)
    values[3, 15] = np.nan
    field = {"manning": raster(values)} if key == "friction" else raster(values)
    with pytest.raises(apwb.CaseError, match=f"^{key}: .* no data at x = 75, y = 15"):
        plane(**{key: field}).problem()


def test_a_raster_of_houses_may_be_blank_around_them():
    houses = raster(np.where((X < 20) & (Y < 10), 3.0, np.nan))
    assert np.argwhere(plane(solid=houses).problem().solid).tolist() == [[0, 0], [0, 1]]


def test_a_table_in_the_plane_is_a_profile_or_must_lie_on_a_lattice(tmp_path):
    (tmp_path / "line.csv").write_text("x,z\n0,0\n100,10\n")
    np.testing.assert_allclose(
        bed_of(plane(bed={"file": tmp_path / "line.csv"}))[4], X[0, 1::2] / 10 - 0.25
    )
    (tmp_path / "survey.csv").write_text("x,y,z\n0,0,1\n100,7,2\n33,60,2\n71,21,5\n")
    with pytest.raises(apwb.CaseError, match="gdal_grid"):
        plane(bed={"file": tmp_path / "survey.csv"})
