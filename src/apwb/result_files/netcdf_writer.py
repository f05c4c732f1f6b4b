"""A netCDF result, written a snapshot at a time. It takes its name only once it is whole."""

import errno
import io
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from apwb.cases.case import Case
from apwb.cases.variables import state_columns
from apwb.io.atomic import atomically
from apwb.result import Result, Snapshot
from apwb.result_files.layout import (
    RESTART_GROUP,
    Layout,
    Variable,
    Variables,
    has_gaps,
    restart_variables,
)


class _PatientFile(io.FileIO):
    """Keeps a failed write from HDF5, which crashes if it meets a full disk itself."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        rest = whole = memoryview(data).cast("B")
        try:
            while rest and not self.failure:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self.failure = error
        return len(whole)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error
            return size or 0

    def check(self) -> None:
        if self.failure:
            raise self.failure


class NetcdfWriter:
    """`append` a snapshot for each of `times`, then `finish`."""

    def __init__(self, file: Any, disk: _PatientFile, layout: Layout) -> None:
        self._file, self._disk, self._layout, self._written = file, disk, layout, 0

    def append(self, snapshot: Snapshot) -> None:
        for name, (space, values, labels) in self._layout.fields(snapshot).items():
            if self._written == 0:
                _declare(self._file, name, Variable(("t", *space), values, labels))
            self._file[name][self._written] = values
        self._written += 1
        self._disk.check()

    def finish(self, result: Result, restart: bool) -> None:
        variables, attributes = self._layout.remainder(result)
        _write(self._file, variables)
        _label(self._file, attributes)
        if restart and (state := restart_variables(result.scheme_state)):
            _write(self._file.create_group(RESTART_GROUP), state)


@contextmanager
def netcdf_writer(
    path: Path, case: Case, solid: np.ndarray | None, times: tuple[float, ...]
) -> Iterator[NetcdfWriter]:
    import h5netcdf

    _check_room(path, 8 * len(state_columns(case.ndim)) * case.grid.size * len(times))
    layout = Layout(case, solid)
    with atomically(path) as scratch, _PatientFile(scratch, "w+") as disk:
        try:
            with h5netcdf.File(disk, "w") as file:
                _write(file, layout.coordinates(times))
                yield NetcdfWriter(file, disk, layout)
        finally:
            disk.check()


def write_netcdf(result: Result, path: Path, restart: bool) -> None:
    with netcdf_writer(path, result.case, result.solid, result.times) as writer:
        for snapshot in result.snapshots:
            writer.append(snapshot)
        writer.finish(result, restart)


def _check_room(path: Path, size: int) -> None:
    """Better now than hours into the run. A file system that reports no size is trusted."""
    total, _, free = shutil.disk_usage(path.resolve().parent)
    if total and size > free:
        why = f"{os.strerror(errno.ENOSPC)}: the snapshots need {size / 1e9:,.1f} GB"
        raise OSError(errno.ENOSPC, why, str(path))


def _write(group: Any, variables: Variables) -> None:
    for name, variable in variables.items():
        sizes = zip(variable.dimensions, variable.values.shape, strict=True)
        for dimension, size in sizes:
            if dimension not in group.dimensions:
                group.dimensions[dimension] = size
        stored = _declare(group, name, variable)
        if variable.values.size:
            stored[...] = variable.values


def _declare(group: Any, name: str, variable: Variable) -> Any:
    import h5py

    dimensions, values, attributes = variable
    kind = h5py.string_dtype() if values.dtype == object else values.dtype
    stored = group.create_variable(name, dimensions, kind)
    # As an attribute alone, or HDF5 would write the whole variable twice.
    _label(
        stored, attributes | ({"_FillValue": values.dtype.type("nan")} if has_gaps(values) else {})
    )
    return stored


def _label(target: Any, attributes: Mapping[str, Any]) -> None:
    """Text is stored as characters, since VTK cannot read netCDF-4's strings.

    The axes X and Y are strings for that very reason: VTK would wrap them round a globe.
    """
    for name, value in attributes.items():
        as_characters = isinstance(value, str) and value not in ("X", "Y")
        target.attrs[name] = np.bytes_(value.encode()) if as_characters else value
