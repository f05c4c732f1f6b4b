"""Results on disk, as CSV or netCDF."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from apwb.io.atomic import atomically, through_memory
from apwb.physics.grid import Array

if TYPE_CHECKING:
    import xarray as xr

_ROWS_AT_ONCE = 50_000


def write_csv(x: Array, snapshots: Iterable[tuple[float, Array, Array]], path: Path) -> None:
    """`repr` gives the shortest digits that read back as the same double."""
    with atomically(path) as scratch, scratch.open("w", encoding="ascii", newline="\n") as file:
        file.write("t,x,rho,q\n")
        for t, rho, q in snapshots:
            for start in range(0, len(x), _ROWS_AT_ONCE):
                block = (column[start : start + _ROWS_AT_ONCE].tolist() for column in (x, rho, q))
                file.writelines(
                    f"{t!r},{a!r},{b!r},{c!r}\n" for a, b, c in zip(*block, strict=True)
                )


def write_netcdf(dataset: "xr.Dataset", path: Path) -> None:
    with through_memory(path) as buffer:
        dataset.to_netcdf(buffer, engine="h5netcdf")


def read_netcdf(path: str | Path) -> "xr.Dataset":
    import xarray as xr  # slow to import, and most runs never need it

    return xr.load_dataset(path, engine="h5netcdf")
