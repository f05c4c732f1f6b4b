"""Figs. 11 and 12."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from apwb_paper.records import Records
from apwb_paper.style import (
    BLUE,
    CIRCLES,
    ORANGE,
    REFERENCE,
    Look,
    label,
    legend_above,
    number,
    panels,
)

_COARSE_TO_FINE: tuple[Look, ...] = (
    CIRCLES | {"color": BLUE, "linestyle": "-", "linewidth": 0.5, "zorder": 3},
    {"color": ORANGE, "linestyle": "--", "linewidth": 2.2},
    REFERENCE | {"zorder": 4},
)


def _meshes(axes: Axes, runs: Records, scheme: str, shown: slice = slice(None)) -> None:
    for run, look in list(zip(runs.where(scheme=scheme).by_cells(), _COARSE_TO_FINE, strict=True))[
        shown
    ]:
        axes.plot(run.x, run.rho, label=rf"$\Delta x = {number(run.grid.dx)}$", **look)


def fig11_mesh_parabolic(runs: Records) -> Figure:
    runs = runs.where(regime="parabolic")
    coarse, *_, fine = runs.where(scheme="non-ap").by_cells()
    figure, axes = panels(3)
    _meshes(axes[0], runs, "ap-wb")
    _meshes(axes[1], runs, "non-ap", slice(1))
    _meshes(axes[2], runs, "non-ap", slice(1, None))
    label(axes[0], "A", f"ap-wb, $t = {fine.t:g}$", r"$\rho$")
    label(axes[1], "B", f"non-ap, $t = {number(coarse.t)}$", r"$\rho$")
    label(axes[2], "C", f"non-ap, $t = {fine.t:g}$", r"$\rho$")
    return legend_above(figure)


def fig12_mesh_hyperbolic(runs: Records) -> Figure:
    runs = runs.where(regime="hyperbolic")
    figure, axes = panels(2)
    for panel, letter, scheme in zip(axes, "AB", ("ap-wb", "non-ap"), strict=True):
        _meshes(panel, runs, scheme)
        label(
            panel,
            letter,
            rf"{scheme}, $\beta = {runs[0]['beta']:g}$, $t = {runs[0].t:g}$",
            r"$\rho$",
        )
    return legend_above(figure)
