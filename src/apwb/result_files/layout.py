"""The variables and attributes of a netCDF result. docs/results.md describes the format."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from apwb.cases.case import Case
from apwb.cases.keys import GAS, PAPER, WATER
from apwb.cases.variables import describe, state_columns
from apwb.physics.grid import Array
from apwb.result import Result, Snapshot
from apwb.result_files.stored_case import case_to_store
from apwb.result_files.tables import PEAK_QUANTITIES, blanked
from apwb.version import __version__

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 3
RESTART_GROUP = "restart"
#: In a plane the totals are integrals over one more length.
_TOTALS_IN_A_PLANE = {
    GAS: {"mass": "kg m-1", "free_energy": "J m-1"},
    WATER: {"mass": "m3", "free_energy": "m5 s-2"},
}
_PEAKS = {
    "max_rho": "greatest {} over every step",
    "max_speed": "greatest speed over every step, while wet",
    "arrival": "time when the flow arrived",
    "initial_rho": "{} from which arrival is judged",
}


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    values: Any
    attributes: dict[str, Any]


Variables = dict[str, Variable]


class Layout:
    """Names, shapes and labels what one case's run leaves behind."""

    def __init__(self, case: Case, solid: np.ndarray | None) -> None:
        self._case, self._solid, self._grid = case, solid, case.grid
        self._space = self._grid.names[::-1]

    def coordinates(self, times: tuple[float, ...]) -> Variables:
        variables = {
            "t": self._variable(("t",), times, "t", axis="T", standard_name="time", **self._dated())
        }
        for name, axis in zip(self._grid.names, self._grid.axes, strict=True):
            labels = {"axis": name.upper()}
            if self._grid.ndim == 2 and self._case.vocabulary != PAPER:
                labels["standard_name"] = f"projection_{name}_coordinate"
            about = f"position along {name}" if self._grid.ndim == 2 else ""
            variables[name] = self._variable((name,), axis.centres, "x", about, **labels)
        return variables

    def fields(self, snapshot: Snapshot) -> Variables:
        """The state over space. A file has it over time too."""
        return {
            column.name: self._field(
                column.of(snapshot), column.variable, column.words(self._case.vocabulary)
            )
            for column in state_columns(self._grid.ndim)
        }

    def remainder(self, result: Result) -> tuple[Variables, dict[str, Any]]:
        """All but the snapshots, and the attributes of the file."""
        case, (keys, tables) = self._case, case_to_store(self._case)
        variables = self._history(result) | self._gauges(result) | self._peaks(result)
        if case.vocabulary != PAPER:
            variables["z"] = self._field(result.z, "z")
        # VTK shows the mesh of the first variable in the alphabet, so this one is always there.
        solid = np.zeros(self._grid.shape, bool) if self._solid is None else self._solid
        labels = {"long_name": "1 in an open cell, 0 in a solid one"} | self._mapping()
        variables["active"] = Variable(self._space, (~solid).astype("i1"), labels)
        if case.crs:
            labels = {"long_name": "coordinate system", "crs_wkt": case.crs}
            variables["crs"] = Variable((), np.int32(0), labels | {"spatial_ref": case.crs})
        if result.origin:
            since = " at the start of this continued run"
            variables["origin_t"] = self._variable((), result.origin.t, "t", "time" + since)
            for name, variable in self.fields(result.origin).items():
                variable.attributes["long_name"] += since
                variables[f"origin_{name}"] = variable
        for name, (dimensions, values, quantity) in tables.items():
            about = f"the case's {name.replace('_', ' ')}"
            variables[name] = self._variable(dimensions, values, quantity, about)
        flow = ("One", "Two")[self._grid.ndim - 1] + "-dimensional flow"
        return variables, {
            "Conventions": "CF-1.11",
            "title": f"{flow} (model: {case.vocabulary}), solved by {case.scheme}",
            "source": f"apwb {__version__}",
            "case": json.dumps(keys),
            "warnings": json.dumps(result.warnings),
            "apwb_version": __version__,
            "format_version": FORMAT_VERSION,
        }

    def _history(self, result: Result) -> Variables:
        variables = {}
        in_a_plane = _TOTALS_IN_A_PLANE.get(self._case.vocabulary) if self._grid.ndim > 1 else None
        for name, values in result.history_columns().items():
            quantity = "mass" if name.startswith("mass") else name
            # Only `t` may be called plain "time", or cf_xarray finds several axes of time.
            about = "time of the totals" if name == "t" else self._words(name)
            variable = self._variable(("history_t",), values, quantity, about)
            if in_a_plane and quantity in in_a_plane:
                variable.attributes["units"] = in_a_plane[quantity]
            variables["history_t" if name == "t" else name] = variable
        return variables

    def _gauges(self, result: Result) -> Variables:
        if not result.readings:
            return {}
        names, readings = list(result.readings), list(result.readings.values())
        variables = {
            "gauge_name": Variable(("gauge",), np.array(names, object), {"long_name": "name"}),
            "gauge_t": self._variable(
                ("gauge_t",), readings[0].t, "t", "time of the readings", **self._dated()
            ),
        }
        places = np.reshape(list((self._case.gauges or {}).values()), (len(names), -1))
        for axis, values in zip(self._grid.names, places.T, strict=True):
            variables[f"gauge_{axis}"] = self._variable(("gauge",), values, "x", f"gauge's {axis}")

        def add(name: str, quantity: str, words: str, rows: list[Any]) -> None:
            about = f"{words} at each gauge"
            variables[f"gauge_{name}"] = self._variable(("gauge", "gauge_t"), rows, quantity, about)

        for column in state_columns(self._grid.ndim):
            words = column.words(self._case.vocabulary)
            add(column.name, column.variable, words, [column.of(each) for each in readings])
        if readings[0].bed is not None:
            add("z", "z", self._words("z"), [each.bed for each in readings])
        return variables

    def _peaks(self, result: Result) -> Variables:
        if not (peaks := result.kept_peaks):
            return {}
        variables = {
            name: self._field(
                getattr(peaks, name),
                PEAK_QUANTITIES.get(name, "rho"),
                about.format(self._words("rho")),
            )
            for name, about in _PEAKS.items()
        }
        about = f"{self._words('rho')} above which a cell is wet"
        return variables | {"wet": self._variable((), peaks.wet, "rho", about)}

    def _field(self, values: Array, quantity: str, about: str = "") -> Variable:
        values = blanked(values, self._solid)
        return self._variable(self._space, values, quantity, about, **self._mapping())

    def _dated(self) -> dict[str, str]:
        if (epoch := self._case.epoch) is None:
            return {}
        return {"units": f"seconds since {epoch.isoformat(' ')}", "calendar": "proleptic_gregorian"}

    def _mapping(self) -> dict[str, str]:
        return {"grid_mapping": "crs"} if self._case.crs else {}

    def _words(self, quantity: str) -> str:
        return describe(quantity, self._case.vocabulary)[0]

    def _variable(
        self, dimensions: tuple[str, ...], values: Any, quantity: str, about: str = "", **more: Any
    ) -> Variable:
        name, units = describe(quantity, self._case.vocabulary)
        if units == "s" and dimensions not in (("t",), (), self._space):
            units = "1 s"  # the same unit, but VTK would step through the longest axis in "s"
        attributes = {"long_name": about or name} | ({"units": units} if units else {}) | more
        return Variable(dimensions, np.asarray(values), attributes)


def has_gaps(values: np.ndarray) -> bool:
    return values.dtype.kind == "f" and bool(np.isnan(values).any())


def to_dataset(result: Result) -> "xr.Dataset":
    """What a file holds, but for the restart data."""
    import xarray as xr  # slow to import, and most runs never need it

    layout = Layout(result.case, result.solid)
    frames = [layout.fields(snapshot) for snapshot in result.snapshots]
    variables = layout.coordinates(result.times)
    for name, (space, _, labels) in frames[0].items():
        values = np.array([frame[name].values for frame in frames])
        variables[name] = Variable(("t", *space), values, labels)
    remainder, attributes = layout.remainder(result)
    data = {
        name: xr.Variable(*variable, {"_FillValue": np.nan if has_gaps(variable.values) else None})
        for name, variable in (variables | remainder).items()
    }
    return xr.Dataset(data, attrs=attributes)


def restart_variables(state: Any) -> Variables:
    """A scheme's state, if it has the one form that a file holds: a dict of arrays of floats."""
    fits = isinstance(state, Mapping) and all(
        isinstance(name, str)
        and name.isidentifier()
        and isinstance(values, np.ndarray)
        and values.dtype.kind == "f"
        for name, values in state.items()
    )
    return {
        name: Variable(
            tuple(f"{name}-{axis}" for axis in range(values.ndim)),
            values,
            {"long_name": f"{name}, which the scheme needs to continue"},
        )
        for name, values in (state if fits else {}).items()
    }
