from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from apwb_paper.mesh_sensitivity.runs import MESHES
from apwb_paper.records import Records
from apwb_paper.runs import SUBJECT
from apwb_paper.style import (
    BLUE,
    CIRCLES,
    INITIAL,
    ORANGE,
    REFERENCE,
    Look,
    if_finished,
    label,
    legend_above,
    number,
    panels,
    plain_text,
)

_LOOKS: dict[str, Look] = {
    "under-resolved": CIRCLES | {"color": BLUE, "linestyle": "-", "linewidth": 0.5, "zorder": 3},
    "resolved": {"color": ORANGE, "linestyle": "--", "linewidth": 2.2},
    "over-resolved": REFERENCE | {"zorder": 4},
}


def _panel(axes: Axes, letter: str, runs: Records, meshes: Iterable[str] = MESHES) -> None:
    """A run that is expected to blow up is drawn as it was when it stopped."""
    shown = [runs.one(mesh=mesh) for mesh in meshes]
    title = f"{plain_text(shown[0].name)}, $t = {number(shown[0]['t_end'])}$"
    for run in shown:
        rho = run.rho if run.run.may_fail else if_finished(run, run.rho)
        axes.plot(run.x, rho, label=rf"$\Delta x = {number(run.grid.dx)}$", **_LOOKS[run["mesh"]])
        if run.run.may_fail and not run.finished:
            stopped = f"stops at $t = {number(float(f'{run.t:.1g}'))}$"
            title = f"{title}; circles: {stopped}" if shown[1:] else f"{run.name} {stopped}"
    axes.plot(run.x, run.initial, linewidth=0.8, zorder=1, **INITIAL)
    label(axes, letter, title, r"$\rho$")


def parabolic(runs: Records) -> Figure:
    figure, axes = panels(3)
    _panel(axes[0], "A", runs.having(SUBJECT))
    _panel(axes[1], "B", runs.having("non-ap"), MESHES[:1])
    _panel(axes[2], "C", runs.having("non-ap"), MESHES[1:])
    return legend_above(figure)


def hyperbolic(runs: Records) -> Figure:
    figure, axes = panels(2)
    _panel(axes[0], "A", runs.having(SUBJECT))
    _panel(axes[1], "B", runs.having("non-ap"))
    return legend_above(figure)
