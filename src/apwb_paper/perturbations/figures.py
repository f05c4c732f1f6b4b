from matplotlib.axes import Axes
from matplotlib.figure import Figure

from apwb import equilibrium
from apwb_paper.measures import about
from apwb_paper.perturbations.errors import bumps, reference
from apwb_paper.records import Records
from apwb_paper.runs import SUBJECT
from apwb_paper.style import (
    DEVIATION,
    INITIAL,
    REFERENCE,
    Look,
    draw_pair,
    if_finished,
    label,
    legend_above,
    number,
    panels,
    subject,
)

_REFERENCE: Look = REFERENCE | {"label": "converged", "linewidth": 0.6, "zorder": 3}
#: The names in a panel's title.
_SYMBOLS = {"amplitude": r"\zeta", "epsilon": r"\varepsilon", "t_end": "t"}


def _panel(axes: Axes, letter: str, bump: Records, varied: str, alone: bool = False) -> None:
    run = bump.one(scheme=SUBJECT)
    if alone:
        axes.plot(run.x, if_finished(run, run.deviation), **subject(run))
    else:
        draw_pair(axes, bump, "deviation")
    axes.plot(run.x, reference(bump), **_REFERENCE)
    title = ", ".join(f"${_SYMBOLS[key]} = {number(run[key])}$" for key in ("amplitude", varied))
    label(axes, letter, title, DEVIATION)


def both_bumps(runs: Records) -> Figure:
    """A panel for each amplitude; and, if not stiff, the smaller bump beside its initial shape."""
    figure, axes = panels(3 if runs[0]["figure"] in (3, 9) else 2)
    for panel, letter, bump in zip(axes, "AB", bumps(runs), strict=False):
        _panel(panel, letter, bump, "epsilon")
    for panel in axes[2:]:
        _panel(panel, "C", bump, "epsilon", alone=True)
        run = bump.one(scheme=SUBJECT)
        panel.plot(run.x, run.initial - equilibrium(run.case), **INITIAL)
    return legend_above(figure)


def at_later_times(runs: Records) -> Figure:
    figure, axes = panels(2, 2, height=4.6)
    for panel, letter, bump in zip(
        axes.flat, "ABCD", bumps(about(runs, "later", "latest")), strict=True
    ):
        _panel(panel, letter, bump, "t_end")
    return legend_above(figure)


def without_non_wb(runs: Records) -> Figure:
    figure, axes = panels(2)
    for panel, letter, bump in zip(axes, "AB", bumps(runs), strict=True):
        _panel(panel, letter, bump, "epsilon", alone=True)
    return legend_above(figure)
