"""What a run leaves behind: its snapshots, history, gauges and peaks, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from apwb.cases.case import Case
from apwb.cases.keys import PAPER, WATER
from apwb.cases.sampling import terrain
from apwb.cases.variables import Flow, as_columns
from apwb.errors import CaseError
from apwb.physics.ghosts import inside
from apwb.physics.grid import Array

if TYPE_CHECKING:
    import pandas as pd


NO_GAUGES = "gauges: the case has none; add some, as in `gauges: {bridge: 420}`"


class Snapshot(NamedTuple):
    """Density and momentum at the cell centres, at time `t`."""

    t: float
    rho: Array
    q: Array


class Totals(NamedTuple):
    """Steps taken by time `t`, the integrals of ρ and of the free energy then, and the net mass
    that has come in since the start, if the scheme counts it."""

    t: float
    steps: int
    mass: float
    free_energy: float
    mass_in_left: float | None = None
    mass_in_right: float | None = None
    mass_in_source: float | None = None
    mass_in_bottom: float | None = None
    mass_in_top: float | None = None

    @property
    def mass_in(self) -> tuple[float | None, ...]:
        """Through the left, the right and the source, then in a plane the bottom and the top."""
        return self[4:7] if self.mass_in_bottom is None else self[4:]


class Reading(NamedTuple):
    """What one gauge read at the times `t`. In two dimensions `q` has a row for each axis."""

    t: Array
    rho: Array
    q: Array
    #: The bed or height under it, which at a shore moves as cells get wet.
    bed: Array | None


class Peaks(NamedTuple):
    """The extremes in each cell, over every step."""

    #: The greatest density, or depth.
    max_rho: Array
    #: The greatest speed while the cell was wet.
    max_speed: Array
    #: When the density first differed from its initial value by more than `wet`. NaN if never.
    arrival: Array
    #: That initial value.
    initial_rho: Array
    #: The depth, or density, above which a cell counts as wet.
    wet: float


class RunUp(NamedTuple):
    """The level of the water on the highest dry ground that it flooded, and that place."""

    level: float
    place: tuple[float, ...]


def ground(case: Case) -> Array:
    """The case's `bed` or `height` at the cell centres."""
    return inside(terrain(case, case.grid))


def mesh_words(case: Case) -> str:
    """As in `200 × 100 cells`."""
    return " × ".join(str(axis.cells) for axis in case.grid.axes) + " cells"


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The snapshots at a case's `times` and `t_end`. `t`, `rho`, `q` and `u` are the last one's."""

    #: What was run.
    case: Case
    #: A `Snapshot` for each of the case's `times`, and for `t_end`.
    snapshots: Sequence[Snapshot]
    totals: tuple[Totals, ...]
    #: The SolverWarnings about the result that the run issued.
    warnings: tuple[str, ...] = ()
    #: What the scheme needs to continue, beyond ρ and q.
    scheme_state: Any = None
    #: The state that a continued run took over, in place of the case's initial data.
    origin: Snapshot | None = None
    #: Which cells are solid, if any is. They hold 0.
    solid: np.ndarray | None = None
    #: The `Reading` of each of the case's gauges, by name.
    readings: Mapping[str, Reading] | None = None
    kept_peaks: Peaks | None = None

    @property
    def x(self) -> Array:
        """The cell centres along x."""
        return self.case.grid.x.copy()

    @property
    def y(self) -> Array:
        """The cell centres along y. In two dimensions a field is indexed `[y, x]`."""
        if self.case.grid.ndim == 1:
            raise CaseError("y: this case has one dimension")
        return self.case.grid.y.copy()

    @property
    def times(self) -> tuple[float, ...]:
        """The time of each snapshot."""
        in_a_file = getattr(self.snapshots, "times", None)  # which then need not be read
        return in_a_file or tuple(snapshot.t for snapshot in self.snapshots)

    @property
    def t(self) -> float:
        """The final time."""
        return self.snapshots[-1].t

    @property
    def rho(self) -> Array:
        """The final density, or depth."""
        return self.snapshots[-1].rho

    @property
    def q(self) -> Array:
        """The final momentum ρu, which is the flux of mass. In a plane, its x and y parts."""
        return self.snapshots[-1].q

    @property
    def u(self) -> Array:
        """q/ρ, and 0 in a vacuum."""
        return self._final()["velocity"]

    @property
    def speed(self) -> Array:
        """The size of `u`."""
        return self._final()["speed"]

    @property
    def z(self) -> Array:
        """The case's `bed` or `height` at the cell centres."""
        if self.case.vocabulary == PAPER:
            raise CaseError("z: the paper's model has a potential, and no bed or height")
        return ground(self.case)

    @property
    def surface(self) -> Array:
        """The level of the water, which is the bed plus the depth."""
        if self.case.vocabulary != WATER:
            raise CaseError(f"surface: only `model: {WATER}` has one")
        return self._final(self.z)["surface"]

    @property
    def pressure(self) -> Array:
        """κρ^γ, or ρ^γ in the paper's model."""
        return self.pressure_of(self.rho)

    def pressure_of(self, rho: Array) -> Array:
        """The same for any density, such as that of an earlier snapshot."""
        return Flow(self.case, SimpleNamespace(rho=rho))["pressure"]

    @property
    def steps(self) -> int:
        """The number of time steps taken."""
        return self.totals[-1].steps

    @property
    def mass(self) -> float:
        """∫ρ at the end."""
        return self.totals[-1].mass

    @property
    def free_energy(self) -> float:
        """∫ τq²/2ρ + k e(ρ) − ρφ + ½ρ W∗ρ, with e = ρ^γ/(γ − 1), or ρ(log ρ − 1) for γ = 1."""
        return self.totals[-1].free_energy

    @property
    def history(self) -> "pd.DataFrame":
        """The totals at the start, at each snapshot and at some steps in between."""
        import pandas as pd

        return pd.DataFrame(self.history_columns())

    def history_columns(self) -> dict[str, np.ndarray]:
        """Each of the totals over time, but for those that were never counted."""
        columns = zip(Totals._fields, zip(*self.totals, strict=True), strict=True)
        return {
            name: np.array(values, dtype=int if name == "steps" else float)
            for name, values in columns
            if values[0] is not None
        }

    def summary(self) -> dict[str, float]:
        """The steps, totals and extremes at the end, for a row of a table."""
        return {
            "steps": self.steps,
            "mass": self.mass,
            "free_energy": self.free_energy,
            "min_rho": float(self.open_cells(self.rho).min()),
            "max_rho": float(self.rho.max()),
            "max_abs_q": float(self._final().size("q").max()),
        }

    @property
    def gauges(self) -> "pd.DataFrame":
        """A row for each time and gauge: `t, gauge, rho, q`, then `surface` and `date` if any."""
        import pandas as pd

        tables = []
        for name, reading in self.gauge_readings().items():
            columns = {"t": reading.t, "gauge": name} | as_columns(reading, self.case.ndim)
            if self.case.vocabulary == WATER and reading.bed is not None:
                columns["surface"] = Flow(self.case, reading, reading.bed)["surface"]
            tables.append(pd.DataFrame(columns))
        table = pd.concat(tables).sort_values("t", kind="stable", ignore_index=True)
        if self.case.epoch is not None:
            table["date"] = self.case.epoch + pd.to_timedelta(table.t.round(6), unit="s")
        return table

    def gauge_readings(self) -> Mapping[str, Reading]:
        if not self.readings:
            raise CaseError(NO_GAUGES)
        return self.readings

    @property
    def peaks(self) -> Peaks:
        """The `Peaks`, if the run kept them."""
        if self.kept_peaks is None:
            raise CaseError("peaks: this run kept none; solve it with peaks=True")
        return self.kept_peaks

    @property
    def run_up(self) -> RunUp | None:
        """How high the water climbed, or None if it flooded no ground that began dry."""
        if self.case.vocabulary != WATER:
            raise CaseError(f"run_up: only `model: {WATER}` has one")
        peaks, bed = self.peaks, self.z
        flooded = (peaks.initial_rho <= peaks.wet) & (peaks.max_rho > peaks.wet)
        if not flooded.any():
            return None
        highest = flooded & (bed == bed[flooded].max())
        levels = np.where(highest, bed + peaks.max_rho, -np.inf)
        return RunUp(float(levels.max()), self.case.grid.point(np.argmax(levels)))

    def to_pandas(self) -> "pd.DataFrame":
        """The columns `t, x, rho, q` or `t, x, y, rho, qx, qy`, for each snapshot and open cell."""
        import pandas as pd

        tables = [pd.DataFrame({"t": each.t} | self.columns(each)) for each in self.snapshots]
        return pd.concat(tables, ignore_index=True)

    def columns(self, snapshot: Snapshot) -> dict[str, Array]:
        """A snapshot as the columns of a table, with a row for each open cell."""
        return self.beside_places(as_columns(snapshot, self.case.ndim))

    def beside_places(self, fields: Mapping[str, Array]) -> dict[str, Array]:
        """The place of each open cell, and the value of some fields there."""
        places = dict(zip(self.case.grid.names, self.case.grid.points(), strict=True))
        return {name: self.open_cells(values) for name, values in (places | dict(fields)).items()}

    def open_cells(self, field: Array) -> Array:
        """A field's values in one row, without those of solid cells."""
        values = np.broadcast_to(field, self.case.grid.shape)
        return values.ravel() if self.solid is None else values[~self.solid]

    def _final(self, bed: Array | None = None) -> Flow:
        return Flow(self.case, self.snapshots[-1], bed)
