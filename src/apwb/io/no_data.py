"""Numbers that stand for "no data" without a file saying so."""

from collections.abc import Sequence

import numpy as np

from apwb.physics.grid import Array

_NETCDF_FILL, _FLOAT32_MAX = 9.96921e36, 3.40282e38


def is_fill_value(values: Array) -> np.ndarray:
    """Where a value is one that netCDF or a raster format writes for "no data"."""
    size = np.abs(values)
    return (np.abs(size / _NETCDF_FILL - 1) < 1e-3) | (np.abs(size / _FLOAT32_MAX - 1) < 1e-3)


def is_missing(values: Array, marks: Sequence[float] = (-9999,)) -> np.ndarray:
    """Where there is no value. A mark counts only if it stands far below all the rest."""
    missing = ~np.isfinite(values) | is_fill_value(values)
    marked = np.isin(values, marks)
    lowest = values.min(initial=0, where=~(missing | marked))
    return missing | (marked & (values < 10 * np.ceil(lowest)))
