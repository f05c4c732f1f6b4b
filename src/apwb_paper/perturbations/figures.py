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


def both_bumps(runs: Records) -> Figure:
    """A panel for each amplitude; and, if not stiff, the smaller bump beside its initial shape."""
    figure, axes = panels(3 if runs[0]["regime"] == "non-stiff" else 2, height=3.1)
    for panel, letter, bump in zip(axes, "AB", bumps(runs), strict=False):
        run = bump.one(scheme=SUBJECT)
        panel.plot(run.x, reference(bump), zorder=3, **_REFERENCE)
        inset = draw_pair(panel, run, run.deviation, bump.one(scheme="non-wb").deviation)
        if inset:
            inset.plot(run.x, reference(bump), **_REFERENCE)
        title = rf"$\zeta = {number(run['amplitude'])}$, $\varepsilon = {number(run['epsilon'])}$"
        label(panel, letter, title, r"$\rho - \rho_e$")
    for panel in axes[2:]:
        panel.plot(run.x, if_finished(run, run.deviation), **subject(run))
        panel.plot(run.x, reference(bump), **_REFERENCE)
        panel.plot(run.x, run.initial - equilibrium(run.case), **INITIAL)
        label(panel, "C", title, r"$\rho - \rho_e$")
    return legend_above(figure)
