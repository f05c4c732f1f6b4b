"""The `apwb` command. Exit status: 0 done, 1 the run failed, 2 bad input, 130 interrupted."""

import os
import signal
import sys
import warnings
from collections.abc import Callable, Collection
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click

import apwb
from apwb.cases.case_file import input_files, parse_settings
from apwb.cases.keys import PAPER, WATER
from apwb.io.atomic import (
    ANIMATION_SUFFIXES,
    PLOT_SUFFIXES,
    RESULT_SUFFIXES,
    atomically,
    check_output,
    remove_scratch_files,
)
from apwb.physics.norms import NORMS
from apwb.rerunning import dense_times
from apwb.solution import FILM_FRAMES, SERIES_POINTS

if TYPE_CHECKING:
    import pandas as pd

PAPER_SCHEMES_COMPARED = "ap-wb,non-wb,staggered"
_PATH = click.Path(path_type=Path)
_scheme_option = click.option(
    "--scheme", metavar="NAME", help="A name or file.py:Class, in place of the case's scheme."
)
_show_option = click.option(
    "--show",
    metavar="QUANTITY",
    help="What to draw: density, pressure, surface, depth, departure (from rest), change (since "
    "the start), flux or velocity. Several, between commas, get a panel each.",
)


class _Commands(click.Group):
    """Turns our errors and warnings into one line each, and into the exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        usual = {number: signal.signal(number, _stop) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            with warnings.catch_warnings(action="default", category=apwb.SolverWarning):
                warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
                return super().invoke(ctx)
        except apwb.CaseError as error:
            _fail(str(error), status=2)
        except apwb.SolverError as error:
            _fail(str(error), status=1)
        except OSError as error:
            _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), status=1)
        except MemoryError:
            _fail("out of memory; use fewer cells or snapshots", status=1)
        finally:
            for number, handler in usual.items():
                signal.signal(number, handler)


def _say(message: str) -> None:
    clear_progress_bar = "\r\x1b[K" if sys.stderr.isatty() else ""
    click.echo(clear_progress_bar + message, err=True)


def _fail(message: str, status: int) -> NoReturn:
    for line in message.splitlines():
        _say(f"error: {line}")
    sys.exit(status)


def _stop(number: int, _: object) -> NoReturn:
    # Not an exception: one raised while Numba compiles can be swallowed, and the run go on.
    remove_scratch_files()
    os.write(2, b"\ninterrupted\n")
    os._exit(128 + number)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(apwb.__version__, prog_name="apwb")
def main() -> None:
    """Solve the 1D Euler equations with gravity and friction, as a YAML case file states them."""


def _case_command(command: Callable[..., None]) -> click.Command:
    for option in (
        click.option("--plot", type=_PATH, help="Draw the result to a .png, .pdf or .svg file."),
        click.option(
            "--set",
            "settings",
            multiple=True,
            metavar="KEY=VALUE",
            help="Change a key of the case.",
        ),
        click.argument("case_file", type=_PATH),
    ):
        command = option(command)
    return main.command()(command)


@_case_command
@click.option("--output", "-o", type=_PATH, help="Write t, x, rho and q to a .csv or .nc file.")
@click.option("--animate", type=_PATH, help="Write the flow to a .gif file.")
@_show_option
@click.option("--at", metavar="X,X", help="Make --plot one against time, at these places.")
@_scheme_option
def run(
    case_file: Path,
    settings: tuple[str, ...],
    output: Path | None,
    plot: Path | None,
    animate: Path | None,
    show: str | None,
    at: str | None,
    scheme: str | None,
) -> None:
    """Run a case."""
    outputs = (output, RESULT_SUFFIXES), (plot, PLOT_SUFFIXES), (animate, ANIMATION_SUFFIXES)
    case = _prepare(case_file, settings, scheme, *outputs)
    _check_show(show, case, drawn=bool(plot or animate))
    places = None if at is None else _places(at, case, drawn=bool(plot))
    if (animate or places) and case.t_end == 0:
        raise apwb.CaseError("t_end: must be above 0 to draw the flow over time")
    if not output and (places or (animate and not plot)):  # then one run, with more times, will do
        case = case.replace(times=dense_times(case, SERIES_POINTS if places else FILM_FRAMES))
    solution = apwb.solve(case, progress=True)
    if output:
        solution.save(output)
    if plot:
        figure = solution.plot_at(places, show=show) if places else solution.plot(show=show)
        _save_plot(figure, plot)
    if animate:
        solution.animate(animate, show=show)
    click.echo(_summary(solution))
    if not (output or plot or animate):
        _say("Nothing was saved; use --output, --plot or --animate.")


@_case_command
@click.option(
    "--schemes",
    help=f"Between commas: file.py:Class, or any of {', '.join(apwb.scheme_names())}.  "
    f"[default: {PAPER_SCHEMES_COMPARED}, or in physical units the case's]",
)
@click.option("--output", "-o", type=_PATH, help="Write the table to a .csv file.")
@_show_option
def compare(
    case_file: Path,
    settings: tuple[str, ...],
    schemes: str | None,
    output: Path | None,
    plot: Path | None,
    show: str | None,
) -> None:
    """Run a case with several schemes, and measure each against the first."""
    case = _prepare(case_file, settings, None, (output, [".csv"]), (plot, PLOT_SUFFIXES))
    _check_show(show, case, drawn=bool(plot))
    if schemes is None:
        schemes = PAPER_SCHEMES_COMPARED if case.vocabulary == PAPER else case.scheme
    comparison = apwb.compare(case, _loaded_schemes(schemes), progress=True)
    _report(comparison.table, output)
    if plot:
        _save_plot(comparison.plot(show=show), plot)
    for name, why in comparison.failures.items():
        _say(f"warning: {name} failed: {why}")


@_case_command
@click.option("--cells", help="Meshes between commas.  [default: the case's, and three doublings]")
@click.option(
    "--norm", type=click.Choice(NORMS, case_sensitive=False), default="l1", show_default=True
)
@click.option("--output", "-o", type=_PATH, help="Write the table to a .csv file.")
@_scheme_option
def convergence(
    case_file: Path,
    settings: tuple[str, ...],
    cells: str | None,
    norm: str,
    output: Path | None,
    plot: Path | None,
    scheme: str | None,
) -> None:
    """Measure the order of convergence, each mesh against the next finer one."""
    case = _prepare(case_file, settings, scheme, (output, [".csv"]), (plot, PLOT_SUFFIXES))
    meshes = None if cells is None else [case.replace(cells=n).cells for n in _listed(cells)]
    table = apwb.convergence(case, meshes, norm=norm, progress=True)
    _report(table, output)
    if plot:
        _save_plot(apwb.plot_convergence(table), plot)


def _prepare(
    case_file: Path,
    settings: tuple[str, ...],
    scheme: str | None,
    *outputs: tuple[Path | None, Collection[str]],
) -> apwb.Case:
    """Read the case, and make sure that its outputs can be written and spare its inputs."""
    changes = parse_settings(settings)
    if scheme is not None and "scheme" in changes:
        raise apwb.CaseError("scheme: given by both --scheme and --set")
    if isinstance(typed := changes.get("scheme", scheme), str):  # only the command may name code
        changes["scheme"] = apwb.load_scheme(typed)
    case = apwb.load_case(case_file, **changes)
    inputs = {path.resolve() for path in input_files(case_file, changes)}
    for path, suffixes in outputs:
        if path is not None:
            check_output(path, suffixes)
            if path.resolve() in inputs:
                raise apwb.CaseError(f"cannot write {path}: the case reads from it")
    return case


def _check_show(show: str | None, case: apwb.Case, drawn: bool) -> None:
    if show is not None:
        from apwb.plotting.quantities import panel_names

        panel_names(case, show)
        if not drawn:
            raise apwb.CaseError("--show: add --plot, or there is no picture to show it in")


def _places(text: str, case: apwb.Case, drawn: bool) -> list[float]:
    from apwb.plotting.series import checked_places

    if not drawn:
        raise apwb.CaseError("--at: add --plot, and the file to draw to")
    return checked_places(_listed(text), case)


def _loaded_schemes(text: str) -> list[str]:
    """Spaces part names as commas do, but may be in a file's path."""
    parts = text.strip("[]").split(",")
    references = [each for part in parts for each in ([part] if ":" in part else part.split())]
    return [apwb.load_scheme(reference) for reference in references]


def _summary(solution: apwb.Solution) -> str:
    case, rho, received = solution.case, solution.rho, solution.totals[-1].mass_in
    line = (
        f"{case.scheme}: {case.cells} cells, {solution.steps} steps to t = {solution.t:g}; "
        f"mass {solution.mass:.10g}, {'depth' if case.vocabulary == WATER else 'rho'} "
        f"from {rho.min():.6g} to {rho.max():.6g}"
    )
    if case.vocabulary == PAPER or not any(received):
        return line
    left, right, source = (f"{mass:.10g}" for mass in received)
    return f"{line}\nmass in: left {left}, right {right}, source {source}"


def _listed(text: str) -> list[str]:
    return text.strip("[]").replace(",", " ").split()


def _report(table: "pd.DataFrame", output: Path | None) -> None:
    shown = table.drop(columns="failure", errors="ignore").astype(object)
    shown = shown.where(shown.notna(), "-").map(lambda v: f"{v:.5g}" if isinstance(v, float) else v)
    click.echo(shown.to_string(index=False))
    if output:
        with atomically(output) as scratch:
            table.to_csv(scratch, index=False)


def _save_plot(figure: Any, path: Path) -> None:
    from apwb.plotting.canvas import save_figure

    save_figure(figure, path)
