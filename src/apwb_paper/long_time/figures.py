from matplotlib.figure import Figure

from apwb_paper.records import Records
from apwb_paper.runs import SUBJECT
from apwb_paper.style import (
    SCHEMES,
    draw_pair,
    if_finished,
    inset_above,
    label,
    legend_above,
    number,
    panels,
    subject,
)


def final_state(runs: Records) -> Figure:
    balanced, plain = runs.one(scheme=SUBJECT), runs.one(scheme="non-wb")
    curves = ((balanced, subject(balanced)), (plain, SCHEMES["non-wb"]))
    figure, (density, momentum) = panels(2, height=3.2)
    for run, look in curves:
        density.plot(run.x, if_finished(run, run.rho), **look)
    deviation = inset_above(density, "", r"$\rho - \rho_e$")
    for run, look in curves:
        deviation.plot(run.x, if_finished(run, run.deviation), **look)
    draw_pair(momentum, balanced, balanced.q, plain.q, "$q$")
    title = rf"$\varepsilon = {number(plain['epsilon'])}$, $t = {plain['t_end']:g}$"
    label(density, "A", title, r"$\rho$")
    label(momentum, "B", title, "$q$")
    return legend_above(figure)
