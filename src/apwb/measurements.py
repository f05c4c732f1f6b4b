"""What was measured at a gauge or along a channel, and how far a run is from it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from apwb.cases.case import Case
from apwb.cases.keys import WATER
from apwb.cases.variables import Flow
from apwb.errors import CaseError, unknown, warn
from apwb.io.profile import seconds_between
from apwb.io.text import naming
from apwb.physics.grid import Array
from apwb.result import Result

_KEYS = ("file", "gauge", "time", "quantity", "between", "column", "against", "dates")
_NUMBERS = {"scale": 1.0, "stretch": 1.0, "shift": 0.0, "offset": 0.0}


@dataclass(frozen=True, eq=False)
class Measurement:
    """Values against time at a `gauge`, or against x at the `time` of a snapshot."""

    #: The times in seconds, or the places.
    at: ArrayLike
    values: ArrayLike
    gauge: str | None = None
    time: float | None = None
    #: "surface" or "depth" for water, "density" or "pressure" for gas, "flux" or "velocity".
    #: By default the first that the model has.
    quantity: str | None = None

    @property
    def name(self) -> str:
        """The gauge, or the time."""
        return f"t = {self.time:g}" if self.gauge is None else self.gauge


#: A measurement, a file, or a mapping with `file` and more; or a list of those.
Measured: TypeAlias = Measurement | str | Path | Mapping[str, Any] | Iterable[Any]


class Misfit(NamedTuple):
    """One measurement against a run, at the measured points that the run covers."""

    name: str
    quantity: str
    points: int
    #: The root mean square of the differences.
    rms: float
    #: `rms` over the range of the measured values.
    misfit: float
    measured_peak: float
    computed_peak: float


def load_measurements(case: Case, measured: Measured) -> list[Measurement]:
    """Read measurements, and check them against a case. docs/results.md describes the keys."""
    if isinstance(measured, str | Path):
        measured = {"file": measured}
    if isinstance(measured, Measurement):
        return [_checked(measured, case)]
    if isinstance(measured, Mapping):
        return [_checked(each, case) for each in _from_file(case, measured)]
    if not isinstance(measured, Iterable):
        raise CaseError(f"measured: must be a file, or a mapping with `file`, not {measured!r}")
    return [each for given in measured for each in load_measurements(case, given)]


def misfit(result: Result, measurement: Measurement) -> Misfit:
    """For a measurement that `load_measurements` has checked."""
    points, computed = _computed(result, measurement)
    at, measured = np.asarray(measurement.at), np.asarray(measurement.values)
    if measurement.gauge is not None:  # a continued run may have been read over part of the time
        covered = (at >= points[0]) & (at <= points[-1] * (1 + 1e-12))
        if not covered.any():
            raise CaseError(f"measured: {measurement.name}: the gauge was not read at those times")
        at, measured = at[covered], measured[covered]
    computed = np.interp(at, points, computed)
    rms, spread = float(np.sqrt(np.mean((computed - measured) ** 2))), float(np.ptp(measured))
    share = rms / spread if spread else math.nan
    peaks = float(measured.max()), float(computed.max())
    return Misfit(measurement.name, str(measurement.quantity), len(at), rms, share, *peaks)


def shown_with(measurements: list[Measurement], show: Any) -> Any:
    """What a picture with these measurements has to show."""
    measured = {each.quantity for each in measurements}
    if not measured:
        return show
    if len(measured) > 1 or (show is not None and show not in [*measured]):
        listed = " and ".join(sorted(map(str, measured)))
        raise CaseError(f"measured: {listed} cannot be drawn over {show or 'one quantity'}")
    return measured.pop()


def _computed(result: Result, measurement: Measurement) -> tuple[Array, Array]:
    name = str(measurement.quantity)
    if measurement.gauge is not None:
        reading = result.gauge_readings()[measurement.gauge]
        return reading.t, Flow(result.case, reading, reading.bed).scalar(name)
    if measurement.time not in result.times:
        raise CaseError(f"measured: no snapshot is at {measurement.name}; add it to `times`")
    snapshot = result.snapshots[result.times.index(measurement.time)]
    bed = result.z if name == "surface" else None
    return result.x, Flow(result.case, snapshot, bed).scalar(name)


def _checked(given: Measurement, case: Case) -> Measurement:
    """The measurement with its quantity named, and with the points that the case covers."""
    if (given.gauge is None) == (given.time is None):
        raise CaseError("measured: give a `gauge` for a series, or else a `time` for a profile")
    if given.gauge is not None and given.gauge not in (case.gauges or ()):
        hint = unknown("gauge", str(given.gauge), case.gauges) if case.gauges else _NO_GAUGES
        raise CaseError(f"measured: {hint}")
    if given.time is not None and case.grid.ndim > 1:
        raise CaseError("measured: a profile at a `time` is against x, so it needs one dimension")
    if given.time is not None and not 0 <= given.time <= case.t_end:
        raise CaseError(f"measured: time: {given.time:g} is not from 0 to t_end = {case.t_end:g}")
    own = ("surface", "depth") if case.vocabulary == WATER else ("density", "pressure")
    quantity, choices = given.quantity or own[0], (*own, "flux", "velocity")
    if quantity not in choices:
        raise CaseError(f"measured: {unknown('quantity', str(quantity), choices)}")
    at, values = np.asarray(given.at, float), np.asarray(given.values, float)
    if at.ndim != 1 or at.shape != values.shape or not at.size:
        raise CaseError(f"measured: {given.name}: needs as many points as values, and one at least")
    low, high = (0, case.t_end) if given.time is None else (case.grid.left, case.grid.right)
    slack = 1e-12 * (high - low)
    covered = (at >= low - slack) & (at <= high + slack) & np.isfinite(values)
    if not covered.any():
        raise CaseError(
            f"measured: {given.name}: its points, from {at.min():g} to {at.max():g}, all miss "
            f"the run's, from {low:g} to {high:g}; `shift` moves them"
        )
    return replace(given, at=at[covered].clip(low, high), values=values[covered], quantity=quantity)


_NO_GAUGES = "the case has no `gauges`; add some, or give the `time` of a profile against x"


def _from_file(case: Case, keys: Mapping[str, Any]) -> list[Measurement]:
    for key in keys:
        if key not in (*_KEYS, *_NUMBERS):
            raise CaseError(f"measured: {unknown('key', str(key), (*_KEYS, *_NUMBERS))}")
    if "file" not in keys:
        raise CaseError("measured: name the `file`, as in {file: levels.csv, gauge: bridge}")
    if "gauge" in keys or "time" in keys:
        return [_read(case, keys)]
    if not case.gauges:
        raise CaseError(f"measured: {_NO_GAUGES}")
    if "column" in keys:
        only = len(case.gauges) == 1
        return [_read(case, {**keys, "gauge": next(iter(case.gauges)) if only else keys["column"]})]
    found = []
    for name in case.gauges:
        column = f"{name} ()" if name.isdigit() else name  # a heading, not a column's number
        try:
            found.append(_read(case, {**keys, "gauge": name, "column": column}))
        except CaseError as error:
            if "there is no column" not in str(error):
                raise
    if not found and len(case.gauges) == 1:
        return [_read(case, {**keys, "gauge": next(iter(case.gauges))})]
    if not found:
        raise CaseError(
            f"measured: no column of {keys['file']} is named after a gauge; say which gauge it "
            f"is, as in {{file: FILE, gauge: {next(iter(case.gauges))}, column: 2}}"
        )
    return found


def _read(case: Case, keys: Mapping[str, Any]) -> Measurement:
    from apwb.io.profile_file import read_rows  # pandas, which is slow to import

    scale, stretch, shift, offset = (_number(keys.get(k, v), k) for k, v in _NUMBERS.items())
    time = _number(keys["time"], "time") if "time" in keys else None
    path, axis = Path(str(keys["file"])).expanduser(), "t" if time is None else "x"
    dates = str(keys["dates"]) if keys.get("dates") else None
    with naming(path):
        table = read_rows(path, keys.get("column"), [axis], keys.get("against"), dates)
    rows = np.argsort(table.points, kind="stable")
    rows = rows[np.isfinite(table.points + table.values)[rows]]
    if not len(rows):
        raise CaseError(f"{path}: that column holds no values")
    if table.unit and "scale" not in keys:
        warn(table.unit.advice(str(path)))
    if table.axis_unit and "stretch" not in keys:
        warn(table.axis_unit.advice(str(path), "stretch"))
    if table.epoch is not None:
        if case.epoch is None:
            raise CaseError(f"measured: {path} has dates; give the case an `epoch`, its t = 0")
        shift += seconds_between(case.epoch, table.epoch)
    at, values = table.points[rows] * stretch + shift, table.values[rows] * scale + offset
    if (between := keys.get("between")) is not None:
        if not isinstance(between, list | tuple) or len(between) != 2:
            raise CaseError("measured: between: must be two numbers, as in [10, 22.5]")
        low, high = (_number(each, "between") for each in between)
        if not (chosen := (at >= low) & (at <= high)).any():
            raise CaseError(f"measured: {path} has no point between {low:g} and {high:g}")
        at, values = at[chosen], values[chosen]
    gauge = str(keys["gauge"]) if "gauge" in keys else None
    return Measurement(at, values, gauge, time, keys.get("quantity"))


def _number(given: Any, key: str) -> float:
    try:
        if math.isfinite(number := float(given)):
            return number
    except (TypeError, ValueError):
        pass
    raise CaseError(f"measured: {key}: must be a number, not {str(given)[:60]!r}")
