"""A flood from a terrain file to a result file, as `staggered` runs it."""

import tracemalloc

import numpy as np
import pytest
import rasterio
import xarray as xr
from conftest import water

import apwb
from apwb.io.geotiff import write_geotiff
from apwb.result_files import netcdf_reader

EAST, NORTH = 612_000, 5_270_000
EXTENT = (EAST, EAST + 160), (NORTH, NORTH + 120)
X, Y = np.meshgrid(np.arange(5, 160, 10), np.arange(5, 120, 10))
#: No mirror or turn leaves it as it is. Its first row is the southern one.
BED = np.round(64 * (1500 + X / 100 + Y / 300 + np.sin(X / 30) * np.cos(Y / 40) / 2)) / 64


def geotiff(path, bed=BED):
    write_geotiff(path, {"z": bed}, EXTENT, rasterio.CRS.from_epsg(32633).to_wkt())


def esri(path):
    heading = f"ncols 16\nnrows 12\nxllcenter {EAST + 5}\nyllcenter {NORTH + 5}\ncellsize 10"
    np.savetxt(path, BED[::-1], header=heading, comments="")


def netcdf(path):
    xr.DataArray(BED, {"y": NORTH + Y[:, 0], "x": EAST + X[0]}, name="z").to_netcdf(path)


def points(path):
    np.savetxt(path, np.column_stack([EAST + X.ravel(), NORTH + Y.ravel(), BED.ravel()]))


def flood(bed, **changes):
    keys = {
        "domain": None,
        "cells": None,
        "depth": None,
        "level": f"1500.8 + (x < {EAST + 40})",
        "friction": {"manning": 0.03},
        "boundary": {
            "left": {"flux": "t/100"},
            "right": "outflow",
            "bottom": "wall",
            "top": "wall",
        },
        "gauges": {"mill": (EAST + 110, NORTH + 30)},
        "t_end": 40,
    }
    return water(bed=bed, **keys | changes)


@pytest.mark.parametrize("write", [geotiff, esri, netcdf, points])
def test_every_format_of_terrain_gives_the_same_flood(tmp_path, write):
    write(tmp_path / "terrain")
    run = apwb.solve(flood({"file": tmp_path / "terrain"}))
    known = apwb.solve(flood({"extent": EXTENT, "values": BED}))
    assert run.gauges.rho.iloc[0] == 0 < run.gauges.rho.max()
    np.testing.assert_allclose(run.rho, known.rho, atol=1e-9)


def test_gdal_and_xarray_find_the_flood_where_the_terrain_is(tmp_path):
    hole = (abs(X - 60) < 10) & (abs(Y - 90) < 10)
    geotiff(tmp_path / "dem.tif", np.where(hole, np.nan, BED))
    case = flood({"file": tmp_path / "dem.tif"}, times=[0, 20])
    with pytest.warns(apwb.SolverWarning, match="no data in 4 cells"):
        run = apwb.solve(case, output=tmp_path / "flood.nc")
    depth = np.where(hole, np.nan, run.rho)
    with (
        rasterio.open(f"netcdf:{tmp_path / 'flood.nc'}:rho") as result,
        rasterio.open(tmp_path / "dem.tif") as terrain,
    ):
        assert (result.crs, result.count) == (terrain.crs, 3)
        assert result.transform.almost_equals(terrain.transform)
        np.testing.assert_array_equal(result.read(3), depth[::-1])
    data = xr.load_dataset(tmp_path / "flood.nc")
    assert data.rho.dims == ("t", "y", "x")
    assert data.rho.sel(t=40, x=EAST + 25, y=NORTH + 75) == depth[7, 2] > 0


def test_a_flood_continues_from_its_file_alone_with_its_gauges_and_peaks(tmp_path):
    geotiff(terrain := tmp_path / "dem.tif")
    whole = apwb.solve(flood({"file": terrain}, times=[20]), gauge_times=[10, 30])
    apwb.solve(whole.case.replace(t_end=20), gauge_times=[10], output=tmp_path / "half.nc")
    terrain.unlink()
    half = apwb.load_solution(tmp_path / "half.nc")
    rest = apwb.solve(half.case.replace(t_end=40), start=half, gauge_times=[30])
    assert rest.steps == whole.steps
    np.testing.assert_allclose(rest.to_pandas(), whole.to_pandas(), rtol=0, atol=1e-9)
    np.testing.assert_allclose(rest.gauges.rho, whole.gauges.rho, atol=1e-9)
    np.testing.assert_allclose(rest.peaks[:3], whole.peaks[:3], atol=1e-9)
    np.testing.assert_allclose(rest.totals[-1].mass_in, whole.totals[-1].mass_in, atol=1e-7)


def test_memory_does_not_grow_with_the_snapshots(tmp_path, monkeypatch):
    monkeypatch.setattr(netcdf_reader, "MOST_VALUES_READ_AT_ONCE", 0)

    def most_memory(count):
        case = water(domain=EXTENT, cells=[160, 120], t_end=1, times=np.linspace(0, 1, count))
        tracemalloc.start()
        apwb.solve(case, output=tmp_path / "out.nc")
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    most_memory(2)  # imports and compiles
    assert most_memory(40) < most_memory(2) + 2 * 3 * 8 * 160 * 120


@pytest.mark.parametrize(
    ("keys", "limit"),
    [({"cells": [5001, 5000]}, "cells"), ({"cells": [4000, 4000], "times": [1, 2, 3]}, "times")],
)
def test_a_run_past_a_limit_is_refused_before_any_field_is_made(keys, limit):
    tracemalloc.start()
    with pytest.raises(apwb.CaseError, match=f"^{limit}: .*past the limit"):
        apwb.solve(water(domain=EXTENT, bed="x*y", **keys))
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert most < 8 * 4000**2
