"""What the commands share: the case file and its settings, the outputs, and the pictures."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Any

import click

import apwb
from apwb.cases.case_file import input_files, parse_settings
from apwb.io.atomic import atomically, check_output

PATH = click.Path(path_type=Path)
plot_option = click.option(
    "--plot", type=PATH, help="Draw the result to a .png, .pdf or .svg file."
)
scheme_option = click.option(
    "--scheme", metavar="NAME", help="A name or file.py:Class, in place of the case's scheme."
)
show_option = click.option(
    "--show",
    metavar="QUANTITY",
    help="What to draw: density, pressure, surface, depth, bed, departure (from rest), change "
    "(since the start), flux, velocity, and on a map speed or vorticity. Several, between commas, "
    "get a panel each.",
)


def case_command(command: Callable[..., None]) -> click.Command:
    for option in (
        plot_option,
        click.option(
            "--set",
            "settings",
            multiple=True,
            metavar="KEY=VALUE",
            help="Change a key of the case.",
        ),
        click.argument("case_file", type=PATH),
    ):
        command = option(command)
    return click.command()(command)


def prepare(
    case_file: Path,
    settings: tuple[str, ...],
    scheme: str | None,
    *outputs: tuple[Path | None, Collection[str]],
    also_read: Iterable[Path] = (),
) -> apwb.Case:
    """Read the case, and make sure that its outputs can be written and spare its inputs."""
    changes = parse_settings(settings)
    if scheme is not None and "scheme" in changes:
        raise apwb.CaseError("scheme: given by both --scheme and --set")
    if isinstance(typed := changes.get("scheme", scheme), str):  # only the command may name code
        changes["scheme"] = apwb.load_scheme(typed)
    case = apwb.load_case(case_file, **changes)
    taken = {path.resolve(): "it holds measurements" for path in also_read}
    taken |= {path.resolve(): "the case reads from it" for path in input_files(case_file, changes)}
    for path, suffixes in outputs:
        if path is not None:
            check_output(path, suffixes)
            if path.resolve() in taken:
                raise apwb.CaseError(f"cannot write {path}: {taken[path.resolve()]}")
            taken[path.resolve()] = "it is named for two outputs"
    return case


def check_show(show: str | None, case: apwb.Case, drawn: bool) -> None:
    if show is not None:
        from apwb.plotting.quantities import panel_names

        panel_names(case, show)
        if not drawn:
            raise apwb.CaseError("--show: add --plot, or there is no picture to show it in")


def listed(text: str) -> list[str]:
    """The items of a list, however it was bracketed and parted."""
    return text.translate(str.maketrans("[](),;", "      ")).split()


def loaded_schemes(text: str) -> list[str]:
    """Spaces part names as commas do, but may be in a file's path."""
    parts = text.strip("[]").split(",")
    references = [each for part in parts for each in ([part] if ":" in part else part.split())]
    return [apwb.load_scheme(reference) for reference in references]


def save_table(table: Any, path: Path) -> None:
    with atomically(path) as scratch:
        table.to_csv(scratch, index=False)


def save_plot(figure: Any, path: Path) -> None:
    from apwb.plotting.canvas import save_figure

    save_figure(figure, path)
