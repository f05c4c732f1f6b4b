"""`apwb compare` and `apwb convergence`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import apwb
from apwb.cases.keys import PAPER
from apwb.cli.options import (
    PATH,
    case_command,
    check_show,
    listed,
    loaded_schemes,
    prepare,
    save_plot,
    save_table,
    scheme_option,
    show_option,
)
from apwb.cli.shell import say
from apwb.io.atomic import PLOT_SUFFIXES
from apwb.physics.norms import NORMS

if TYPE_CHECKING:
    import pandas as pd

PAPER_SCHEMES_COMPARED = "ap-wb,non-wb,staggered"
COMPARED_IN_A_PLANE = "ap-wb,staggered"


@case_command
@click.option(
    "--schemes",
    help=f"Between commas: file.py:Class, or any of {', '.join(apwb.scheme_names())}.  "
    f"[default: {PAPER_SCHEMES_COMPARED}, or in physical units the case's]",
)
@click.option("--output", "-o", type=PATH, help="Write the table to a .csv file.")
@show_option
def compare(
    case_file: Path,
    settings: tuple[str, ...],
    schemes: str | None,
    output: Path | None,
    plot: Path | None,
    show: str | None,
) -> None:
    """Run a case with several schemes, and measure each against the first."""
    case = prepare(case_file, settings, None, (output, [".csv"]), (plot, PLOT_SUFFIXES))
    check_show(show, case, drawn=bool(plot))
    if schemes is None:
        usual = PAPER_SCHEMES_COMPARED if case.grid.ndim == 1 else COMPARED_IN_A_PLANE
        schemes = usual if case.vocabulary == PAPER else case.scheme
    comparison = apwb.compare(case, loaded_schemes(schemes), progress=True)
    _report(comparison.table, output)
    if plot:
        save_plot(comparison.plot(show=show), plot)
    for name, why in comparison.failures.items():
        say(f"warning: {name} failed: {why}")


@case_command
@click.option(
    "--cells",
    help="Meshes between commas, as in 50,100,200 or 40x20,80x40,160x80.  "
    "[default: the case's and three doublings, or two in a plane]",
)
@click.option(
    "--norm", type=click.Choice(NORMS, case_sensitive=False), default="l1", show_default=True
)
@click.option("--output", "-o", type=PATH, help="Write the table to a .csv file.")
@scheme_option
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
    case = prepare(case_file, settings, scheme, (output, [".csv"]), (plot, PLOT_SUFFIXES))
    meshes = None if cells is None else [_mesh(each) for each in listed(cells)]
    table = apwb.convergence(case, meshes, norm=norm, progress=True)
    _report(table, output)
    if plot:
        save_plot(apwb.plot_convergence(table), plot)


def _mesh(text: str) -> Any:
    counts = text.lower().replace("×", "x").split("x")
    return counts if len(counts) > 1 else text


def _report(table: "pd.DataFrame", output: Path | None) -> None:
    shown = table.drop(columns="failure", errors="ignore").astype(object)
    shown = shown.where(shown.notna(), "-").map(lambda v: f"{v:.5g}" if isinstance(v, float) else v)
    click.echo(shown.to_string(index=False))
    if output:
        save_table(table, output)
