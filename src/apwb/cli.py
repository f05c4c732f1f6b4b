"""The `apwb` command. Exit status: 0 done, 1 the run failed, 2 bad input, 130 interrupted."""

import os
import signal
import sys
import warnings
from collections.abc import Callable, Collection
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click
import numpy as np

import apwb
from apwb.cases.case_file import input_files, parse_settings
from apwb.io.atomic import (
    ANIMATION_SUFFIXES,
    PLOT_SUFFIXES,
    RESULT_SUFFIXES,
    atomically,
    check_output,
    remove_scratch_files,
)
from apwb.physics.norms import NORMS

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_FRAMES = 50
_PATH = click.Path(path_type=Path)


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
        except (apwb.SolverError, OSError) as error:
            _fail(str(error), status=1)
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
@click.option(
    "--animate",
    type=_PATH,
    help=f"Write the snapshots to a .gif file; {DEFAULT_FRAMES} frames if the case has no times.",
)
def run(
    case_file: Path,
    settings: tuple[str, ...],
    output: Path | None,
    plot: Path | None,
    animate: Path | None,
) -> None:
    """Run a case."""
    outputs = (output, RESULT_SUFFIXES), (plot, PLOT_SUFFIXES), (animate, ANIMATION_SUFFIXES)
    case = _prepare(case_file, settings, *outputs)
    film = case
    if animate and len(case.output_times) < 2:
        if case.t_end == 0:
            raise apwb.CaseError("t_end: an animation needs it above 0")
        # A run of its own, because landing on the frames would change the steps of the result.
        film = case.replace(times=np.linspace(0, case.t_end, DEFAULT_FRAMES))
    solution = apwb.solve(case if output or plot else film, progress=True)
    if output:
        solution.save(output)
    if plot:
        _save_plot(solution.plot(), plot)
    if animate:
        (solution if solution.case is film else apwb.solve(film, progress=True)).animate(animate)
    click.echo(
        f"{case.scheme}: {case.cells} cells, {solution.steps} steps to t = {solution.t:g}; "
        f"mass {solution.mass:.10g}, rho from {solution.rho.min():.6g} to {solution.rho.max():.6g}"
    )
    if not (output or plot or animate):
        _say("Nothing was saved; use --output, --plot or --animate.")


@_case_command
@click.option(
    "--schemes",
    default="ap-wb,non-wb,staggered",
    show_default=True,
    help=f"Names between commas, from: {', '.join(apwb.scheme_names())}.",
)
@click.option("--output", "-o", type=_PATH, help="Write the table to a .csv file.")
def compare(
    case_file: Path, settings: tuple[str, ...], schemes: str, output: Path | None, plot: Path | None
) -> None:
    """Run a case with several schemes, and measure each against the first."""
    case = _prepare(case_file, settings, (output, [".csv"]), (plot, PLOT_SUFFIXES))
    comparison = apwb.compare(case, _listed(schemes), progress=True)
    _report(comparison.table, output)
    if plot:
        _save_plot(comparison.plot(), plot)
    for name, why in comparison.failures.items():
        _say(f"warning: {name} failed: {why}")


@_case_command
@click.option("--cells", help="Meshes between commas.  [default: the case's, and three doublings]")
@click.option(
    "--norm", type=click.Choice(NORMS, case_sensitive=False), default="l1", show_default=True
)
@click.option("--output", "-o", type=_PATH, help="Write the table to a .csv file.")
def convergence(
    case_file: Path,
    settings: tuple[str, ...],
    cells: str | None,
    norm: str,
    output: Path | None,
    plot: Path | None,
) -> None:
    """Measure the order of convergence, each mesh against the next finer one."""
    case = _prepare(case_file, settings, (output, [".csv"]), (plot, PLOT_SUFFIXES))
    meshes = None if cells is None else [case.replace(cells=n).cells for n in _listed(cells)]
    table = apwb.convergence(case, meshes, norm=norm, progress=True)
    _report(table, output)
    if plot:
        from apwb.plotting import plot_convergence

        _save_plot(plot_convergence(table), plot)


def _prepare(
    case_file: Path, settings: tuple[str, ...], *outputs: tuple[Path | None, Collection[str]]
) -> apwb.Case:
    """Read the case, and make sure that its outputs can be written and spare its inputs."""
    changes = parse_settings(settings)
    case = apwb.load_case(case_file, **changes)
    inputs = {path.resolve() for path in input_files(case_file, changes)}
    for path, suffixes in outputs:
        if path is not None:
            check_output(path, suffixes)
            if path.resolve() in inputs:
                raise apwb.CaseError(f"cannot write {path}: the case reads from it")
    return case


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
    from apwb.plotting import save_figure

    save_figure(figure, path)
