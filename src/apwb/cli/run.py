"""`apwb run`. All that it was asked for is checked before the run begins."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
import numpy as np

import apwb
from apwb.cases.keys import WATER
from apwb.cli.options import (
    PATH,
    case_command,
    check_show,
    listed,
    prepare,
    save_plot,
    scheme_option,
    show_option,
)
from apwb.cli.report import misfit_lines, summary_lines
from apwb.cli.shell import TimeReached, say
from apwb.io.atomic import ANIMATION_SUFFIXES, PLOT_SUFFIXES, RESULT_SUFFIXES
from apwb.io.yaml_text import parse_yaml
from apwb.measurements import shown_with
from apwb.observers.gauges import USUAL_TIMES, most_times
from apwb.rerunning import dense_times
from apwb.result import NO_GAUGES
from apwb.result_files.tables import PEAK_SUFFIXES, check_peaks_output
from apwb.solution import FILM_FRAMES, SERIES_POINTS, peak_shown

_POSITIVE = click.FloatRange(0, math.inf, min_open=True, max_open=True)


@dataclass(frozen=True)
class Request:
    """The command's options."""

    case_file: Path
    settings: tuple[str, ...]
    scheme: str | None
    continue_from: Path | None
    output: Path | None
    restart: bool
    gauges: Path | None
    gauge_interval: float | None
    peaks: Path | None
    wet: float | None
    measured: tuple[str, ...]
    plot: Path | None
    plot_gauges: Path | None
    plot_peaks: Path | None
    animate: Path | None
    show: str | None
    show_peak: str | None
    at: str | None
    cut: str | None
    arrows: bool

    @property
    def files(self) -> list[tuple[Path | None, tuple[str, ...]]]:
        """Each output, and the suffixes that it may have."""
        return [
            (self.output, RESULT_SUFFIXES),
            (self.gauges, (".csv",)),
            (self.peaks, PEAK_SUFFIXES),
            *((path, PLOT_SUFFIXES) for path in (self.plot, self.plot_gauges, self.plot_peaks)),
            (self.animate, ANIMATION_SUFFIXES),
        ]

    @property
    def netcdf(self) -> Path | None:
        return self.output if self.output and self.output.suffix.lower() == ".nc" else None


@case_command
@scheme_option
@click.option("--continue-from", type=PATH, help="Start from the end of this .nc result.")
@click.option("--output", "-o", type=PATH, help="Write the snapshots to a .csv or .nc file.")
@click.option(
    "--restart/--no-restart",
    default=True,
    help="Whether a .nc file keeps what the scheme needs to continue exactly.",
)
@click.option("--gauges", type=PATH, help="Write what the case's gauges read to a .csv file.")
@click.option(
    "--gauge-interval",
    type=_POSITIVE,
    metavar="TIME",
    help="The time between two readings.  [default: a thousandth of the run]",
)
@click.option(
    "--peaks",
    type=PATH,
    help="Write each cell's greatest depth and speed, and the time of arrival, to a .csv or .tif "
    "file. Prints the run-up.",
)
@click.option(
    "--wet",
    type=_POSITIVE,
    metavar="DEPTH",
    help="The depth above which a cell is wet. Prints the run-up.  [default: 0.001 at most]",
)
@click.option(
    "--measured",
    multiple=True,
    metavar="FILE",
    help="Print the misfit to measurements, and draw them. A file with a column for each gauge, "
    "or '{file: FILE, gauge: NAME}' or '{file: FILE, time: T}'.",
)
@click.option("--plot-gauges", type=PATH, help="Draw each gauge's reading against time.")
@click.option("--plot-peaks", type=PATH, help="Draw the greatest depth in each cell.")
@click.option("--animate", type=PATH, help="Write the flow to a .gif file.")
@show_option
@click.option(
    "--show-peak", metavar="QUANTITY", help="Make --plot-peaks draw the speed, or the arrival."
)
@click.option("--at", metavar="X,X", help="Make --plot one against time, at these x or x,y.")
@click.option("--cut", metavar="X,Y,X,Y", help="Make --plot one along this line across the plane.")
@click.option("--arrows/--no-arrows", default=True, help="Whether a map has arrows for the flow.")
def run(**options: Any) -> None:
    """Run a case."""
    asked = Request(**options)
    tables = [_table(text) for text in asked.measured]
    also_read = [Path(str(table["file"])).expanduser() for table in tables if "file" in table]
    case = prepare(asked.case_file, asked.settings, asked.scheme, *asked.files, also_read=also_read)
    if asked.wet:
        case = case.replace(wet=asked.wet)
    measured = apwb.load_measurements(case, tables)
    _check(asked, case, measured)
    draw = _picture(asked, case, measured)
    start = apwb.load_solution(asked.continue_from) if asked.continue_from else None
    is_a_flood = case.vocabulary == WATER and case.grid.ndim == 2  # whose map will be wanted
    solution = apwb.solve(
        _with_times_needed(case, asked, measured, start),
        start=start,
        progress=True,
        output=asked.netcdf,
        restart=asked.restart,
        peaks=bool(asked.peaks or asked.plot_peaks or (is_a_flood and asked.netcdf and not start)),
        gauge_times=_gauge_times(asked, case, measured),
        observers=[click.get_current_context().ensure_object(TimeReached)],
    )
    _save(solution, asked)
    click.echo("\n".join([*summary_lines(solution), *misfit_lines(solution, measured)]))
    if asked.plot:
        save_plot(draw(solution), asked.plot)
    if asked.plot_gauges:
        save_plot(solution.plot_gauges(show=asked.show, measured=measured), asked.plot_gauges)
    if asked.plot_peaks:
        save_plot(solution.plot_peaks(show=asked.show_peak), asked.plot_peaks)
    if asked.animate:
        solution.animate(asked.animate, show=asked.show, arrows=asked.arrows)
    if not (measured or case.wet or any(path for path, _ in asked.files)):
        say("Nothing was saved; use --output, --gauges, --peaks, --plot or --animate.")


def _table(text: str) -> dict[str, Any]:
    if not text.lstrip().startswith("{"):
        return {"file": text}
    try:
        return parse_yaml(text)
    except apwb.CaseError as error:
        raise apwb.CaseError(f"--measured: {error}") from None


def _check(asked: Request, case: apwb.Case, measured: list[apwb.Measurement]) -> None:
    check_show(asked.show, case, drawn=bool(asked.plot or asked.animate or asked.plot_gauges))
    if (asked.gauges or asked.plot_gauges or asked.gauge_interval) and not case.gauges:
        raise apwb.CaseError(NO_GAUGES)
    if asked.plot_gauges:
        shown_with([each for each in measured if each.gauge is not None], asked.show)
    if asked.peaks:
        check_peaks_output(asked.peaks, case)
    if asked.show_peak and not asked.plot_peaks:
        raise apwb.CaseError("--show-peak: add --plot-peaks, and the file to draw to")
    peak_shown(case, asked.show_peak)
    if (asked.animate or asked.at) and case.t_end == 0:
        raise apwb.CaseError("t_end: must be above 0 to draw the flow over time")
    if asked.at is not None and asked.cut is not None:
        raise apwb.CaseError("--at, --cut: --plot can be only one of these")
    for flag, given in {"--at": asked.at, "--cut": asked.cut}.items():
        if given is not None and not asked.plot:
            raise apwb.CaseError(f"{flag}: add --plot, and the file to draw to")


def _picture(
    asked: Request, case: apwb.Case, measured: list[apwb.Measurement]
) -> Callable[[apwb.Solution], Any]:
    """What --plot draws. If series were measured and have no picture of their own, it is them."""
    show, profiles = asked.show, [each for each in measured if each.gauge is None]
    if asked.at is not None:
        from apwb.plotting.series import checked_places

        places = checked_places(listed(asked.at), case)
        return lambda solution: solution.plot_at(places, show=show)
    if asked.cut is not None:
        from apwb.plotting.cuts import checked_line

        line = checked_line(listed(asked.cut), case)
        return lambda solution: solution.plot_cut(*line, show=show)
    if asked.plot and measured and not (profiles or asked.plot_gauges):
        shown_with(measured, show)
        return lambda solution: solution.plot_gauges(show=show, measured=measured)
    if asked.plot:
        shown_with(profiles, show)
    return lambda solution: solution.plot(show=show, arrows=asked.arrows, measured=profiles)


def _with_times_needed(
    case: apwb.Case, asked: Request, measured: list[apwb.Measurement], start: apwb.Solution | None
) -> apwb.Case:
    if profiles := [each.time for each in measured if each.time is not None]:
        case = case.replace(times=[*case.times, *profiles])
    numbers_kept = asked.output or asked.gauges or asked.peaks or case.wet or measured
    if not (numbers_kept or start) and (asked.at or (asked.animate and not asked.plot)):
        # No number depends on the steps, so one run with more snapshots will do for the pictures.
        return case.replace(times=dense_times(case, SERIES_POINTS if asked.at else FILM_FRAMES))
    return case


def _gauge_times(asked: Request, case: apwb.Case, measured: list[apwb.Measurement]) -> Any:
    if interval := asked.gauge_interval:
        count = case.t_end / interval * (1 + 1e-12) + 1
        if not count <= (most := most_times(case)):
            raise apwb.CaseError(f"--gauge-interval: {interval:g} makes over {most:,} times")
        return np.minimum(interval * np.arange(int(count)), case.t_end)
    # A misfit must not hide behind readings that are sparser than the measurements.
    most = max((np.size(each.at) for each in measured if each.gauge is not None), default=0)
    return 10 ** math.ceil(math.log10(most)) + 1 if most > USUAL_TIMES else None


def _save(solution: apwb.Solution, asked: Request) -> None:
    if asked.output and not asked.netcdf:
        solution.save(asked.output)
    if asked.gauges:
        solution.save_gauges(asked.gauges)
    if asked.peaks:
        solution.save_peaks(asked.peaks)
