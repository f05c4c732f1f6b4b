"""A netCDF result of any format, read back. Each format adds to the one before."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from apwb.cases.variables import STATE, from_columns, state_columns
from apwb.errors import CaseError
from apwb.physics.grid import Array
from apwb.result import Peaks, Reading, Result, Snapshot, Totals
from apwb.result_files.layout import FORMAT_VERSION, RESTART_GROUP
from apwb.result_files.stored_case import case_from_stored

if TYPE_CHECKING:
    import xarray as xr

#: A file with more cells × snapshots than this is read a snapshot at a time.
MOST_VALUES_READ_AT_ONCE = 10_000_000
_STATE_IN_FORMAT_2 = "state_"


class StoredSnapshots(Sequence[Snapshot]):
    """The snapshots in a file, each read when it is asked for. The last stays in memory."""

    def __init__(self, path: Path, times: tuple[float, ...]) -> None:
        self.times, self._path = times, path.resolve()
        self._stamp = self._present_stamp()
        self._last = self._read(-1)

    def __len__(self) -> int:
        return len(self.times)

    @overload
    def __getitem__(self, index: int) -> Snapshot: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Snapshot, ...]: ...
    def __getitem__(self, index: int | slice) -> Snapshot | tuple[Snapshot, ...]:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return tuple(self[n] for n in chosen)
        return self._last if chosen == len(self) - 1 else self._read(chosen)

    def _read(self, index: int) -> Snapshot:
        import h5py

        if self._present_stamp() != self._stamp:
            raise CaseError(f"{self._path} held these snapshots, but has been changed or removed")
        with h5py.File(self._path) as file:
            ndim = file["rho"].ndim - 1
            return _snapshot(self.times[index], lambda name: file[name][index], ndim)

    def _present_stamp(self) -> tuple[int, ...] | None:
        if not self._path.exists():
            return None
        status = self._path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns


def read_result(path: Path) -> Result:
    with _open(path) as data:
        if data.attrs["format_version"] > FORMAT_VERSION:
            raise ValueError(f"it was written by a newer apwb, {data.attrs['apwb_version']}")
        case = case_from_stored(json.loads(data.attrs["case"]), data)
        times = tuple(map(float, data["t"].values))
        names = [column.name for column in state_columns(case.ndim)]
        if not times or {data[name].shape for name in names} != {(len(times), *case.grid.shape)}:
            raise ValueError(
                f"{' and '.join(STATE)} must have the shape {case.grid.shape} at each t"
            )
        if data["rho"].size > MOST_VALUES_READ_AT_ONCE:
            snapshots: Sequence[Snapshot] = StoredSnapshots(path, times)
        else:
            rows = zip(times, *(data[name].values for name in names), strict=True)
            snapshots = tuple(
                _snapshot(t, dict(zip(names, row, strict=True)).__getitem__, case.ndim)
                for t, *row in rows
            )
        solid = data["active"].values == 0 if "active" in data else np.zeros(0, bool)
        origin = None
        if "origin_t" in data:
            origin = _snapshot(float(data["origin_t"]), _reader(data, "origin_"), case.ndim)
        return Result(
            case,
            snapshots,
            _totals(data),
            warnings=tuple(json.loads(data.attrs["warnings"])),
            scheme_state=_state(path, data) if times[-1] == case.t_end else None,  # it is t_end's
            origin=origin,
            solid=solid if solid.any() else None,
            readings=_readings(data, case.ndim) if "gauge_rho" in data else None,
            kept_peaks=_peaks(data) if "max_rho" in data else None,
        )


def _open(path: Path, group: str | None = None) -> "xr.Dataset":
    import xarray as xr  # slow to import, and most runs never need it

    return xr.open_dataset(
        path, engine="h5netcdf", group=group, decode_times=False, decode_timedelta=False
    )


def _reader(data: "xr.Dataset", prefix: str) -> Callable[[str], Array]:
    return lambda name: data[prefix + name].values


def _snapshot(t: float, read: Callable[[str], Array], ndim: int) -> Snapshot:
    state = from_columns(read if ndim == 1 else lambda name: _unblanked(read(name)), ndim)
    return Snapshot(t, **state)


def _unblanked(field: Any) -> Array:
    """A solid cell holds NaN in a file, and 0 in a result."""
    return np.where(np.isnan(field), 0.0, field)


def _totals(data: "xr.Dataset") -> tuple[Totals, ...]:
    names = ["history_t", *Totals._fields[1:4], *(n for n in Totals._fields[4:] if n in data)]
    rows = zip(*(data[name].values.tolist() for name in names), strict=True)
    return tuple(Totals(*row[:4] if np.isnan(row[4:]).any() else row) for row in rows)


def _state(path: Path, data: "xr.Dataset") -> dict[str, Array] | None:
    import h5py

    state = {
        str(name).removeprefix(_STATE_IN_FORMAT_2): values.values
        for name, values in data.data_vars.items()
        if str(name).startswith(_STATE_IN_FORMAT_2)
    }
    with h5py.File(path) as file:
        has_group = RESTART_GROUP in file
    if has_group:
        with _open(path, RESTART_GROUP) as restart:
            state = {str(name): values.values for name, values in restart.items()}
    return state or None


def _readings(data: "xr.Dataset", ndim: int) -> dict[str, Reading]:
    read = _reader(data, "gauge_")
    t, state = read("t"), from_columns(read, ndim)
    return {
        str(gauge): Reading(
            t,
            bed=read("z")[n] if "gauge_z" in data else None,
            **{name: values[..., n, :] for name, values in state.items()},
        )
        for n, gauge in enumerate(read("name"))
    }


def _peaks(data: "xr.Dataset") -> Peaks:
    max_rho, max_speed, initial_rho = (
        _unblanked(data[name].values) for name in ("max_rho", "max_speed", "initial_rho")
    )
    return Peaks(max_rho, max_speed, data["arrival"].values, initial_rho, float(data["wet"]))
