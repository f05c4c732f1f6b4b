"""What a run returns: its result, with the ways to save and to draw it."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from apwb.errors import CaseError, SolverWarning
from apwb.io.atomic import ANIMATION_SUFFIXES, RESULT_SUFFIXES, check_output
from apwb.rerunning import dense_snapshots
from apwb.result import Result
from apwb.result_files.dataset import from_dataset, to_dataset
from apwb.result_files.writing import read_netcdf, write_csv, write_netcdf

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

#: With fewer snapshots than these, the case is run again for an animation or a plot against time.
FILM_FRAMES = 50
SERIES_POINTS = 400

#: The name of a quantity to draw, or a list with one for each panel.
Show = str | Iterable[str] | None


class Solution(Result):
    """The snapshots at a case's `times` and `t_end`. `t`, `rho`, `q` and `u` are the last one's."""

    def to_xarray(self) -> "xr.Dataset":
        """`rho` and `q` over `(t, x)`, with the history and the case."""
        return to_dataset(self)

    def save(self, path: str | Path) -> None:
        """Write a `.csv` or `.nc` file, whole or not at all."""
        path = Path(path)
        check_output(path, RESULT_SUFFIXES)
        if path.suffix.lower() == ".nc":
            write_netcdf(self.to_xarray(), path)
        else:
            write_csv(self.x, self.snapshots, path)

    def plot(self, axes: Any = None, label: str | None = None, *, show: Show = None) -> "Figure":
        """Draw the snapshots against x. Pass an earlier figure's `axes` to draw over it.

        `show` is "density", "depth", "surface", "pressure", "departure" (from rest), "change"
        (since the start), "flux" or "velocity", or a list with one of those for each panel.
        """
        from apwb.plotting.profiles import plot_profiles  # Matplotlib is slow to import

        return plot_profiles(self, axes, label, show)

    def plot_at(self, places: float | Iterable[float], *, show: Show = None) -> "Figure":
        """Draw the flow against time at some x. With few snapshots, this runs the case again."""
        from apwb.plotting.quantities import quantities
        from apwb.plotting.series import checked_places, plot_series

        places, panels = checked_places(places, self.case), quantities(self, show)
        return plot_series(self._dense(SERIES_POINTS), places, panels)

    def animate(self, path: str | Path, *, show: Show = None) -> None:
        """Write a `.gif`. With few snapshots, this runs the case again for the frames between."""
        from apwb.plotting.animation import save_animation
        from apwb.plotting.quantities import quantities

        check_output(Path(path), ANIMATION_SUFFIXES)
        panels = quantities(self, show)
        save_animation(self._dense(FILM_FRAMES), panels, Path(path))

    def _dense(self, count: int) -> Result:
        if self.t == 0:
            raise CaseError("t_end: must be above 0 to draw the flow over time")
        if len(self.snapshots) >= count:
            return self
        try:
            return replace(self, snapshots=dense_snapshots(self, count))
        except CaseError as error:  # a file holds neither a user's scheme nor all functions
            if len(self.snapshots) < 2:
                raise
            message = f"drawing the snapshots alone, as the case cannot be run again ({error})"
            warnings.warn(message, SolverWarning, stacklevel=3)
            return self

    def __repr__(self) -> str:
        return (
            f"<Solution by {self.case.scheme} at t = {self.t:g}: {self.case.cells} cells, "
            f"{self.steps} steps, {len(self.snapshots)} snapshot(s)>"
        )


def load_solution(path: str | Path) -> Solution:
    """Read a `.nc` file that `Solution.save` or `apwb run` wrote."""
    try:
        return Solution(**vars(from_dataset(read_netcdf(path))))
    except (OSError, KeyError, ValueError, TypeError) as error:
        raise CaseError(f"cannot read {path} as a .nc result of apwb: {error}") from None
