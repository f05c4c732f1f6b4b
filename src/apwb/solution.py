"""What a run returns: its result, with the ways to save and to draw it."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from apwb import rerunning
from apwb.cases.case import Case
from apwb.cases.keys import WATER
from apwb.errors import CaseError, warn
from apwb.io.atomic import ANIMATION_SUFFIXES, RESULT_SUFFIXES, check_output
from apwb.measurements import Measured, Measurement, Misfit, load_measurements, misfit, shown_with
from apwb.result import Peaks, Result, mesh_words
from apwb.result_files import tables
from apwb.result_files.layout import to_dataset
from apwb.result_files.netcdf_reader import read_result
from apwb.result_files.netcdf_writer import write_netcdf

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.figure import Figure

#: With fewer snapshots than these, the case is run again for an animation or a plot against time.
FILM_FRAMES = 50
SERIES_POINTS = 400

#: The name of a quantity to draw, or a list with one for each panel.
Show = str | Iterable[str] | None


# Each picture imports its own module, as Matplotlib is slow to import.
class Solution(Result):
    """The snapshots at a case's `times` and `t_end`. `t`, `rho`, `q` and `u` are the last one's."""

    @cached_property
    def peaks(self) -> Peaks:
        """The `Peaks`. Unless `solve` was asked to keep them, this runs the case again."""
        if self.kept_peaks is None and self.origin is None:
            return rerunning.peaks_of(self)
        return super().peaks

    def misfit(self, measured: Measured) -> "pd.DataFrame":
        """A row for each measurement. `misfit` is the RMS error over the measured range."""
        import pandas as pd

        rows = [misfit(self, each) for each in load_measurements(self.case, measured)]
        return pd.DataFrame(rows, columns=Misfit._fields)

    def to_xarray(self) -> "xr.Dataset":
        """The snapshots over `(t, x)` or `(t, y, x)`, with all else that a `.nc` file shows."""
        return to_dataset(self)

    def save(self, path: str | Path, *, restart: bool = True) -> None:
        """Write a `.csv` or `.nc` file, whole or not at all. `restart` is as in `solve`."""
        path = Path(path)
        check_output(path, RESULT_SUFFIXES)
        if path.suffix.lower() == ".nc":
            write_netcdf(self, path, restart)
        else:
            tables.write_snapshots(self, path)

    def save_gauges(self, path: str | Path) -> None:
        """Write the table `gauges` to a `.csv` file."""
        check_output(Path(path), [".csv"])
        tables.write_gauges(self, Path(path))

    def save_peaks(self, path: str | Path) -> None:
        """Write the `peaks` to a `.csv` file, or in two dimensions to a GeoTIFF, `.tif`."""
        tables.check_peaks_output(Path(path), self.case)
        tables.write_peaks(self, Path(path))

    def plot(
        self,
        axes: Any = None,
        label: str | None = None,
        *,
        show: Show = None,
        arrows: bool = True,
        measured: Measured = (),
    ) -> "Figure":
        """Draw the snapshots against x, or as maps. Pass an earlier figure's `axes` to add to it.

        `show` is "density", "depth", "surface", "bed", "pressure", "departure" (from rest),
        "change" (since the start), "flux" or "velocity", or a list with one for each panel.
        A map has `arrows` for the flow. Any profiles in `measured` are drawn over the curves.
        """
        from apwb.plotting.states import plot_state

        profiles = [m for m in load_measurements(self.case, measured) if m.gauge is None]
        show = shown_with(profiles, show)
        drawn = [self._drawable(each, "measured") for each in profiles]
        return plot_state(self, axes, label, show, arrows=arrows, measured=drawn)

    def plot_cut(self, start: Any, end: Any, *, show: Show = None) -> "Figure":
        """In two dimensions, draw the snapshots along the line from one (x, y) to another."""
        from apwb.plotting.cuts import checked_line, plot_cut

        return plot_cut(self, *checked_line([*np.ravel(start), *np.ravel(end)], self.case), show)

    def plot_at(self, places: Any, *, show: Show = None) -> "Figure":
        """Draw the flow against time at some x, or (x, y). This may run the case again."""
        from apwb.plotting.quantities import panel_names
        from apwb.plotting.series import checked_places, plot_series

        places = checked_places(places, self.case)
        shown = panel_names(self.case, show)
        return plot_series(self._dense(SERIES_POINTS), places, shown)

    def plot_gauges(self, *, show: str | None = None, measured: Measured = ()) -> "Figure":
        """Draw each gauge's reading against time, with any series in `measured` over it."""
        from apwb.plotting.gauges import plot_gauges

        readings = self.gauge_readings()
        series = [m for m in load_measurements(self.case, measured) if m.gauge is not None]
        drawn = {each.name: self._drawable(each, "measured") for each in series}
        if len(drawn) < len(series):
            warn("a gauge has several measured series, and only its last is drawn")
        return plot_gauges(self.case, readings, shown_with(series, show), measured=drawn)

    def plot_peaks(self, *, show: str | None = None) -> "Figure":
        """Draw the greatest "depth" or "density", the greatest "speed", or the "arrival"."""
        from apwb.plotting.peaks import plot_peaks

        name, field = peak_shown(self.case, show)
        return plot_peaks(self, getattr(self.peaks, field), name)

    def animate(self, path: str | Path, *, show: Show = None, arrows: bool = True) -> None:
        """Write a `.gif`. With few snapshots, this runs the case again for the frames between."""
        from apwb.plotting.animation import save_animation
        from apwb.plotting.quantities import named

        check_output(Path(path), ANIMATION_SUFFIXES)
        show = show if isinstance(show, str | None) else list(show)
        named(self.case, show)  # refuse a wrong name before the run
        save_animation(self._dense(FILM_FRAMES), show, Path(path), arrows=arrows)

    def _drawable(self, measurement: Measurement, label: str) -> Any:
        from apwb.plotting.measured import Measured as Points

        share = misfit(self, measurement).misfit
        label += f" (misfit {100 * share:.1f} %)" if np.isfinite(share) else ""
        return Points(measurement.at, measurement.values, label, measurement.time)

    def _dense(self, count: int) -> Result:
        if self.t == 0:
            raise CaseError("t_end: must be above 0 to draw the flow over time")
        if len(self.snapshots) >= count:
            return self
        try:
            return replace(self, snapshots=rerunning.dense_snapshots(self, count))
        except CaseError as error:  # a file holds neither a user's scheme nor all functions
            if len(self.snapshots) < 2:
                raise
            warn(f"drawing the snapshots alone, as the case cannot be run again ({error})")
            return self

    def __repr__(self) -> str:
        return (
            f"<Solution by {self.case.scheme} at t = {self.t:g}: {mesh_words(self.case)}, "
            f"{self.steps} steps, {len(self.snapshots)} snapshot(s)>"
        )


def peak_shown(case: Case, show: str | None) -> tuple[str, str]:
    """The name of the peak to draw, and the member of `Peaks` that holds it."""
    own = "depth" if case.vocabulary == WATER else "density"
    fields = {own: "max_rho", "speed": "max_speed", "arrival": "arrival"}
    name = own if show is None else str(show).strip().lower()
    if name not in fields:
        raise CaseError(f"show: the peaks are {', '.join(fields)}, not {name[:60]!r}")
    return name, fields[name]


def load_solution(path: str | Path) -> Solution:
    """Read a `.nc` file that `Solution.save` or `apwb run` wrote."""
    try:
        return Solution(**vars(read_result(Path(path))))
    except (OSError, KeyError, ValueError, TypeError) as error:
        raise CaseError(f"cannot read {path} as a .nc result of apwb: {error}") from None
