from string import ascii_uppercase

from matplotlib.figure import Figure

from apwb_paper.long_time.runs import FIGURES
from apwb_paper.long_time.scale import span
from apwb_paper.records import Record, Records
from apwb_paper.runs import SUBJECT
from apwb_paper.style import (
    DEVIATION,
    GREY,
    draw_pair,
    if_finished,
    label,
    legend_above,
    number,
    panels,
    subject,
)


def _stiffness(run: Record) -> str:
    return rf"$\varepsilon = {number(run['epsilon'])}$"


def final_state(topic: str, runs: Records) -> Figure:
    pair = runs.where(topic=topic)
    figure, (density, momentum) = panels(2)
    draw_pair(density, pair, "rho")
    draw_pair(momentum, pair, "q")
    momentum.update_datalim([(pair[0].x[0], end) for end in span(runs, "q")])
    title = f"{_stiffness(pair[0])}, $t = {pair[0]['t_end']:g}$"
    label(density, "A", title, r"$\rho$")
    label(momentum, "B", title, "$q$")
    return legend_above(figure)


def magnified(runs: Records) -> Figure:
    """A column for each figure: both schemes' ρ − ρ_e, and the subject's q alone."""
    figure, (above, below) = panels(len(FIGURES), 2, height=4, sharex=True, sharey="row")
    for column, topic in enumerate(FIGURES):
        run = runs.one(topic=topic, scheme=SUBJECT)
        draw_pair(above[column], runs.where(topic=topic), "deviation")
        below[column].plot(run.x, if_finished(run, run.q), **subject(run))
        below[column].axhline(0, color=GREY, linewidth=0.4)
        upper, lower = ascii_uppercase[column], ascii_uppercase[column + len(FIGURES)]
        label(above[column], upper, _stiffness(run), DEVIATION * (column == 0), "")
        label(below[column], lower, _stiffness(run), "$q$" * (column == 0))
    return legend_above(figure)
