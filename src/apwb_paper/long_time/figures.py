"""Figs. 5 to 8."""

from functools import partial

from matplotlib.figure import Figure

from apwb_paper.records import Records
from apwb_paper.style import SCHEMES, draw_pair, inset_above, label, legend_above, number, panels


def _final_state(runs: Records, figure_number: int) -> Figure:
    balanced, plain = (runs.one(figure=figure_number, scheme=s) for s in ("ap-wb", "non-wb"))
    figure, (density, momentum) = panels(2, height=3.2)
    for run in (balanced, plain):
        density.plot(run.x, run.rho, **SCHEMES[run["scheme"]])
    deviation = inset_above(density, r"$\rho - \rho_e$")
    for run in (balanced, plain):
        deviation.plot(run.x, run.deviation, **SCHEMES[run["scheme"]])
    draw_pair(momentum, balanced.x, balanced.q, plain.q)
    title = rf"$\varepsilon = {number(balanced['epsilon'])}$, $t = {balanced.t:g}$"
    label(density, "A", title, r"$\rho$")
    label(momentum, "B", title, "$q$")
    return legend_above(figure)


fig05_long_time_eps1 = partial(_final_state, figure_number=5)
fig06_long_time_eps01 = partial(_final_state, figure_number=6)
fig07_long_time_eps001 = partial(_final_state, figure_number=7)
fig08_long_time_eps0001 = partial(_final_state, figure_number=8)
