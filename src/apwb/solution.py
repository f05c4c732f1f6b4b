"""What a run returns."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from apwb.cases.case import Case
from apwb.physics.grid import Array
from apwb.physics.model import velocity

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.figure import Figure


class Snapshot(NamedTuple):
    """Density and momentum at the cell centres, at time `t`."""

    t: float
    rho: Array
    q: Array


class Totals(NamedTuple):
    """Steps taken by time `t`, and the integrals of ρ and of the free energy then."""

    t: float
    steps: int
    mass: float
    free_energy: float


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The snapshots at a case's `times` and `t_end`. `t`, `rho`, `q` and `u` are the last one's."""

    case: Case
    snapshots: tuple[Snapshot, ...]
    totals: tuple[Totals, ...]
    #: The SolverWarnings about the result that the run issued.
    warnings: tuple[str, ...] = ()
    #: What the scheme needs to continue, beyond ρ and q.
    scheme_state: Any = field(default=None)

    @property
    def x(self) -> Array:
        return self.case.grid.x.copy()

    @property
    def t(self) -> float:
        return self.snapshots[-1].t

    @property
    def rho(self) -> Array:
        return self.snapshots[-1].rho

    @property
    def q(self) -> Array:
        return self.snapshots[-1].q

    @property
    def u(self) -> Array:
        """q/ρ, and 0 in a vacuum."""
        return velocity(self.rho, self.q)

    @property
    def steps(self) -> int:
        return self.totals[-1].steps

    @property
    def mass(self) -> float:
        return self.totals[-1].mass

    @property
    def free_energy(self) -> float:
        """∫ τq²/2ρ + k e(ρ) − ρφ, with e = P/(γ − 1), or ρ(log ρ − 1) for γ = 1."""
        return self.totals[-1].free_energy

    @property
    def history(self) -> "pd.DataFrame":
        """`t, steps, mass, free_energy` at the start, each snapshot and some steps in between."""
        import pandas as pd

        return pd.DataFrame(self.totals)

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

    def to_xarray(self) -> "xr.Dataset":
        """`rho` and `q` over `(t, x)`, with the history and the case."""
        from apwb.io.netcdf import to_dataset

        return to_dataset(self)

    def save(self, path: str | Path) -> None:
        """Write a `.csv` or `.nc` file, whole or not at all."""
        from apwb.io.result_file import save

        save(self, Path(path))

    def plot(self, axes: Any = None, label: str | None = None) -> "Figure":
        """Draw ρ and q. Pass an earlier figure's `axes` to draw over it."""
        from apwb.plotting import plot_solution

        return plot_solution(self, axes, label)

    def animate(self, path: str | Path) -> None:
        """Write the snapshots as a `.gif`."""
        from apwb.plotting import save_animation

        save_animation(self, Path(path))

    def __repr__(self) -> str:
        return (
            f"<Solution by {self.case.scheme} at t = {self.t:g}: {self.case.cells} cells, "
            f"{self.steps} steps, {len(self.snapshots)} snapshot(s)>"
        )
