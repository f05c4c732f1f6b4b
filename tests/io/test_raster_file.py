"""One asymmetric terrain, which must come out the same from every format."""

import gzip
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import rasterio
import xarray as xr
from click.testing import CliRunner
from rasterio import Affine
from rasterio.crs import CRS
from rasterio.rio.main import main_group as rio

from apwb import CaseError
from apwb.io.geotiff import write_geotiff
from apwb.io.netcdf_grid import raster_from_xarray
from apwb.io.raster_file import is_raster, open_raster

WEST, SOUTH = 559_700.0, 4_380_200.0
EXTENT = (WEST, WEST + 10), (SOUTH, SOUTH + 8)
X, Y = WEST + np.arange(1, 10, 2), SOUTH + np.arange(1, 8, 2)
# Single precision would lose the last digits.
TERRAIN = 1700.000123 + np.arange(5) + 10 * np.arange(4)[:, None] ** 2
NORTH_UP = Affine(2, 0, WEST, 0, -2, SOUTH + 8)
UTM = CRS.from_epsg(32613)


def tiff(path, values=TERRAIN[::-1], transform=NORTH_UP, crs=UTM, mask=None, **settings):
    nodata, (height, width) = settings.pop("nodata", None), values.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, 1, crs, transform, values.dtype, nodata
    ) as file:
        file.write(values, 1)
        if mask is not None:
            file.write_mask(mask)
        for name, value in settings.items():
            setattr(file, name, value)
    return path


def esri(values=TERRAIN, corner=f"xllcorner {WEST}\nyllcorner {SOUTH}", more=""):
    rows = "".join(" ".join(map(str, row)) + "\n" for row in values[::-1].tolist())
    return f"ncols 5\nnrows 4\n{corner}\ncellsize 2\n{more}{rows}"


def points(heading="x,y,z\n", form="{0},{1},{2}\n"):
    rows = [form.format(x, y, TERRAIN[j, i]) for i, x in enumerate(X) for j, y in enumerate(Y)]
    return heading + "".join(rows[7:] + rows[:7])


def array(values=TERRAIN, **attrs):
    return xr.DataArray(values, {"y": Y, "x": X}, name="bed", attrs=attrs)


def text(content, encoding="utf-8"):
    return lambda path: path.write_bytes(content.encode(encoding))


def gzipped(write):
    def packed(path):
        write(path)
        path.write_bytes(gzip.compress(path.read_bytes()))

    return packed


FORMATS = {
    "north-up": tiff,
    "south-up": lambda path: tiff(path, TERRAIN, Affine(2, 0, WEST, 0, 2, SOUTH)),
    "east first": lambda path: tiff(path, TERRAIN[:, ::-1], Affine(-2, 0, WEST + 10, 0, 2, SOUTH)),
    "gzipped TIFF": gzipped(tiff),
    "Esri corners": text(esri()),
    "Esri centres": text(esri(corner=f"XLLCENTER {WEST + 1}\nYLLCENTER {SOUTH + 1}")),
    "Esri wrapped": text(esri().replace("123 ", "123\n")),
    "Esri from Notepad": text(esri().replace("\n", "\r\n"), "utf-16"),
    "Esri with decimal commas": text(esri().replace(".", ","), "utf-8-sig"),
    "Esri from a spreadsheet": text(esri().replace(" ", ",").replace(",2\n", ",2,,,\n")),
    "gzipped Esri": gzipped(text(esri())),
    "points": text(points()),
    "points without a heading": gzipped(text(points("", "{0} {1} {2}\n"))),
    "northing first": text(points("id;Northing;Easting;z\n", "A;{1};{0};{2}\n")),
    "netCDF 4": lambda path: array().to_netcdf(path, engine="h5netcdf"),
    "netCDF 3, north-up": lambda path: array()[::-1].to_netcdf(path, engine="scipy"),
    "netCDF, x first": lambda path: array().T.expand_dims("t").to_netcdf(path, engine="h5netcdf"),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "bed #1!.dat"


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_gives_the_same_terrain_and_window(path, form):
    FORMATS[form](path)
    assert is_raster(path)
    header = open_raster(path)
    assert (header.extent, header.cells, header.spacing) == (EXTENT, (5, 4), (2, 2))
    np.testing.assert_array_equal(header.read(EXTENT).values, TERRAIN)
    domain = (WEST + 2, WEST + 5), (SOUTH + 4, SOUTH + 8)
    for source in (header, header.read()):
        window = source.read(domain, margin=0)
        np.testing.assert_array_equal(window.values, TERRAIN[2:, 1:3])
        assert (window.x.tolist(), window.y.tolist()) == (X[1:3].tolist(), Y[2:].tolist())
        np.testing.assert_array_equal(source.read(domain, margin=1).values, TERRAIN[1:, :4])


def test_an_xarray_in_any_order():
    raster = raster_from_xarray(array()[::-1, ::-1].T)
    assert raster.extent == EXTENT
    np.testing.assert_array_equal(raster.values, TERRAIN)


HOLE = TERRAIN[0, 1] == TERRAIN


def holed(mark):
    return np.where(HOLE, mark, TERRAIN)


NO_DATA = {
    "declared": lambda path: tiff(path, holed(-32768)[::-1], nodata=-32768),
    "undeclared -9999": lambda path: tiff(path, holed(-9999)[::-1]),
    "lowest float": lambda path: tiff(path, holed(-3.4028235e38)[::-1]),
    "NaN": lambda path: tiff(path, holed(np.nan)[::-1]),
    "mask": lambda path: tiff(path, mask=~HOLE[::-1]),
    "zero": text(esri(holed(0), more="NODATA_value 0\n")),
    "absent point": text(points().replace(f"{X[1]},{Y[0]},{TERRAIN[0, 1]}\n", "")),
    "fill value": lambda path: array(holed(-1), _FillValue=-1.0).to_netcdf(path, engine="scipy"),
}


@pytest.mark.parametrize("form", NO_DATA)
def test_no_data(path, form):
    NO_DATA[form](path)
    np.testing.assert_array_equal(open_raster(path).read().values, holed(np.nan))


def test_zero_is_data_unless_it_is_declared_not_to_be(path):
    path.write_text(esri(holed(0)))
    assert not open_raster(path).read().missing.any()
    np.testing.assert_array_equal(open_raster(path, no_data="0").read().missing, HOLE)


def test_scale_and_offset_are_applied_in_full_precision(path):
    counts = np.arange(20, dtype="int16").reshape(4, 5)
    small = np.float32(2**-20)
    tiff(path, counts[::-1], scales=[small], offsets=[1700])
    np.testing.assert_array_equal(open_raster(path).read().values, 1700 + counts * 2**-20)
    array(counts, scale_factor=small, add_offset=np.float32(1700)).to_netcdf(path, engine="scipy")
    np.testing.assert_array_equal(open_raster(path).read().values, 1700 + counts * 2**-20)


def with_prj(projection):
    def write(path):
        path.write_text(esri(corner="xllcorner 10\nyllcorner 50"))
        path.with_suffix(".prj").write_text(projection)

    return write


def in_degrees(path):
    array().assign_coords(x=X - WEST, y=Y - SOUTH).rename(x="lon", y="lat").to_netcdf(path)


def cut_short(path):
    path.write_bytes(tiff(path, np.ones((200, 200))).read_bytes()[:9000])


def with_vrt_mask(path):
    tiff(path).with_name(f"{path.name}.msk").write_text("<VRTDataset/>")


ARC_SECONDS = esri(corner="xllcorner -97\nyllcorner 32").replace("size 2", "size 0.000833333333")
REFUSED = [
    (
        lambda path: tiff(path, transform=Affine(0.1, 0, 151, 0, -0.1, -33), crs="EPSG:4326"),
        "in degrees.*gdalwarp -t_srs EPSG:32756",
    ),
    (with_prj(CRS.from_epsg(4326).to_wkt(version="WKT1_ESRI")), "degrees.*EPSG:32633"),
    (with_prj("Projection GEOGRAPHIC\nDatum WGS84\nUnits DD\nParameters\n"), "in degrees"),
    (text(ARC_SECONDS), "seem to be in degrees.*-s_srs EPSG:4326 -t_srs EPSG:32614"),
    (in_degrees, "degrees.*gdalwarp"),
    (text(points("lon,lat,z\n")), "degrees.*gdalwarp"),
    (lambda path: tiff(path, crs="EPSG:2232"), "in feet.*gdalwarp -t_srs EPSG:326"),
    (lambda path: tiff(path, crs="EPSG:3857"), "Web Mercator.*gdalwarp"),
    (lambda path: tiff(path, transform=Affine(2, 1, 0, 1, -2, 0)), "rotated.*gdalwarp"),
    (text('<VRTDataset rasterXSize="5" rasterYSize="4"/>'), "VRT"),
    (with_vrt_mask, "not a TIFF"),
    (cut_short, "damaged or cut short"),
    (text("CDF\1 and no more"), "damaged or cut short"),
    (text(esri()[:-13]), "19 values, but its header promises 5 × 4; line 9 has 4"),
    (text(esri().replace("1711.000123", "17l1")), "line 8: '17l1' is no number"),
    (text(esri().replace("cellsize 2\n", "")), "lacks cellsize"),
    (text(esri().replace("cellsize 2", "cellsize 0")), "positive"),
    (text(esri().replace("ncols 5", "ncols 900000000")), "900000000 × 4 cells.*over the limit"),
    (text(points().replace(str(X[1]), str(X[1] + 0.7))), "x is not evenly spaced"),
    (text(points() + f"{X[0]},{Y[0]},3\n"), "line 22.*second value"),
    (lambda path: xr.Dataset({"a": array(), "b": array()}).to_netcdf(path), "a, b.*`layer"),
]


@pytest.mark.parametrize(("write", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refusals_name_the_cause(path, write, cause):
    write(path)
    with pytest.raises(CaseError, match=cause):
        open_raster(path).read()


def test_the_command_that_needs_no_gdal_cures_a_raster_in_degrees(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tiff(Path("my dem.tif"), transform=Affine(0.1, 0, 151, 0, -0.1, -33), crs="EPSG:4326")
    with pytest.raises(CaseError) as refusal:
        open_raster(path)
    _, *words = shlex.split(re.search(r"`(rio .*)`", str(refusal.value))[1])
    assert CliRunner().invoke(rio, words).exit_code == 0
    assert 9000 < open_raster(Path("metres.tif")).spacing[0] < 11500


def test_only_local_files_are_opened(tmp_path):
    with pytest.raises(CaseError, match="only local files"):
        open_raster(tmp_path / "https://example.invalid/bed.tif")


def test_a_domain_beyond_the_raster_is_refused_with_both_extents(path):
    with pytest.raises(CaseError, match=r"559700, 559710.*domain \[\[559700, 559710.5\]"):
        open_raster(tiff(path)).read([(WEST, WEST + 10.5), EXTENT[1]])


def test_only_a_window_of_a_huge_raster_is_read(path):
    size = {"width": 200_000, "height": 200_000, "count": 1, "dtype": "float32", "nodata": -1}
    tiles = {"tiled": True, "blockxsize": 1024, "blockysize": 1024, "sparse_ok": True}
    with rasterio.open(path, "w", "GTiff", transform=NORTH_UP, **size, **tiles) as file:
        file.write(TERRAIN[::-1], 1, window=((0, 4), (0, 5)))
    np.testing.assert_allclose(open_raster(path).read(EXTENT, margin=0).values, TERRAIN)
    with pytest.raises(CaseError, match="200000 × 200000 cells"):
        open_raster(path).read()


def test_the_coordinate_system_and_a_foreign_unit_are_found(path):
    path.write_text(esri())
    path.with_suffix(".prj").write_text(UTM.to_wkt(version="WKT1_ESRI"))
    assert CRS.from_wkt(open_raster(path).read().crs).to_epsg() == 32613
    data = array(grid_mapping="crs", units="ft").to_dataset()
    data.assign(crs=xr.DataArray(0, attrs={"crs_wkt": UTM.to_wkt()})).to_netcdf(path)
    assert (open_raster(path).crs, open_raster(path).unit) == (UTM.to_wkt(), ("ft", 0.3048))
    assert open_raster(tiff(path, units=["foot"])).unit.scale == 0.3048


@pytest.mark.parametrize(
    "series",
    ["x,y,z\n0,1,2\n1,3,2\n", "t,a,b\n0,1,2\n1,1,3\n", "0 1 2\n1 1 3\n", "t,q\n0,1\n1,2\n"],
)
def test_a_series_or_a_surveyed_line_is_no_raster(path, series):
    path.write_text(series)
    assert not is_raster(path)


def test_a_written_geotiff_is_north_up_with_named_bands(tmp_path):
    path = tmp_path / "peaks.tif"
    bands = {"depth": holed(np.nan), "speed": -TERRAIN}
    write_geotiff(path, bands, EXTENT, UTM.to_wkt(), {"depth": "m"})
    assert list(tmp_path.iterdir()) == [path]
    with rasterio.open(path) as file:
        assert (file.crs, file.transform) == (UTM, NORTH_UP)
        assert (file.descriptions, file.units[0]) == (("depth", "speed"), "m")
        np.testing.assert_array_equal(file.read_masks(1) == 0, HOLE[::-1])
    for layer in ("speed", 2):
        np.testing.assert_array_equal(open_raster(path, layer=layer).read().values, -TERRAIN)
    with pytest.raises(CaseError, match="bands depth, speed"):
        open_raster(path)
