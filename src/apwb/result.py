"""What a run leaves behind: its snapshots and its history, as plain data."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from apwb.cases.case import Case
from apwb.cases.keys import PAPER, WATER
from apwb.cases.sampling import terrain
from apwb.errors import CaseError
from apwb.physics.grid import Array
from apwb.physics.model import velocity

if TYPE_CHECKING:
    import pandas as pd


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

    @property
    def mass_in(self) -> tuple[float | None, ...]:
        return self.mass_in_left, self.mass_in_right, self.mass_in_source


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The snapshots at a case's `times` and `t_end`. `t`, `rho`, `q` and `u` are the last one's."""

    #: What was run.
    case: Case
    #: A `Snapshot` for each of the case's `times`, and for `t_end`.
    snapshots: tuple[Snapshot, ...]
    totals: tuple[Totals, ...]
    #: The SolverWarnings about the result that the run issued.
    warnings: tuple[str, ...] = ()
    #: What the scheme needs to continue, beyond ρ and q.
    scheme_state: Any = None
    #: The state that a continued run took over, in place of the case's initial data.
    origin: Snapshot | None = None

    @property
    def x(self) -> Array:
        """The cell centres."""
        return self.case.grid.x.copy()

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
        """The final momentum ρu, which is the flux of mass."""
        return self.snapshots[-1].q

    @property
    def u(self) -> Array:
        """q/ρ, and 0 in a vacuum."""
        return velocity(self.rho, self.q)

    @property
    def z(self) -> Array:
        """The case's `bed` or `height` at the cell centres."""
        if self.case.vocabulary == PAPER:
            raise CaseError("z: the paper's model has a potential, and no bed or height")
        return terrain(self.case, self.case.grid)[1:-1]

    @property
    def surface(self) -> Array:
        """The level of the water, which is the bed plus the depth."""
        if self.case.vocabulary != WATER:
            raise CaseError(f"surface: only `model: {WATER}` has one")
        return self.z + self.rho

    @property
    def pressure(self) -> Array:
        """κρ^γ, or ρ^γ in the paper's model."""
        model = self.case.model
        return (1.0 if self.case.vocabulary == PAPER else model.k) * model.pressure(self.rho)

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
            "min_rho": float(self.rho.min()),
            "max_rho": float(self.rho.max()),
            "max_abs_q": float(np.abs(self.q).max()),
        }

    def to_pandas(self) -> "pd.DataFrame":
        """The columns `t, x, rho, q`, with a row for each snapshot and cell."""
        import pandas as pd

        times, rho, q = zip(*self.snapshots, strict=True)
        t, x = np.repeat(times, self.case.cells), np.tile(self.x, len(times))
        return pd.DataFrame({"t": t, "x": x, "rho": np.concatenate(rho), "q": np.concatenate(q)})
