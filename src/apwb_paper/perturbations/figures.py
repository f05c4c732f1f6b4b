from matplotlib.axes import Axes
from matplotlib.figure import Figure

from apwb import equilibrium
from apwb_paper.perturbations.errors import bumps, reference
from apwb_paper.records import Records
from apwb_paper.runs import SUBJECT
from apwb_paper.style import (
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

_REFERENCE: Look = REFERENCE | {"label": "converged", "linewidth": 0.6}
_DEVIATION = r"$\rho - \rho_e$"


def _pair(panel: Axes, bump: Records, may_magnify: bool) -> None:
    run, plain = bump.one(scheme=SUBJECT), bump.one(scheme="non-wb")
    panel.plot(run.x, reference(bump), zorder=3, **_REFERENCE)
    if inset := draw_pair(panel, run, run.deviation, plain.deviation, _DEVIATION * may_magnify):
        inset.plot(run.x, reference(bump), **_REFERENCE)


def both_bumps(runs: Records) -> Figure:
    """A panel for each amplitude; and, if not stiff, the smaller bump beside its initial shape."""
    is_stiff = runs[0]["figure"] == 10
    figure, axes = panels(2 if is_stiff else 3, height=3.2)
    for panel, letter, bump in zip(axes, "AB", bumps(runs), strict=False):
        _pair(panel, bump, may_magnify=is_stiff or letter == "A")  # panel C magnifies B
        run = bump.one(scheme=SUBJECT)
        title = rf"$\zeta = {number(run['amplitude'])}$, $\varepsilon = {number(run['epsilon'])}$"
        label(panel, letter, title, _DEVIATION)
    for panel in axes[2:]:
        panel.plot(run.x, if_finished(run, run.deviation), **subject(run))
        panel.plot(run.x, reference(bump), **_REFERENCE)
        panel.plot(run.x, run.initial - equilibrium(run.case), **INITIAL)
        label(panel, "C", title, _DEVIATION)
    return legend_above(figure)


def at_three_times(runs: Records) -> Figure:
    """The paper's two panels, then the same at an earlier and a later time."""
    figure, axes = panels(2, 3, height=5.6, height_ratios=[1.8, 1, 1], sharex=True)
    topics = {"isothermal stiff": "AB", "earlier": "CD", "later": "EF"}
    for row, (topic, letters) in zip(axes, topics.items(), strict=True):
        for panel, letter, bump in zip(row, letters, bumps(runs.where(topic=topic)), strict=True):
            _pair(panel, bump, may_magnify=False)
            title = rf"$\zeta = {number(bump[0]['amplitude'])}$, $t = {bump[0]['t_end']:g}$"
            label(panel, letter, title, _DEVIATION, "$x$" * (topic == "later"))
    return legend_above(figure)
