from matplotlib.figure import Figure

from apwb.cases.sampling import discretise
from apwb.physics.grid import midpoints
from apwb.physics.model import velocity
from apwb_paper.ap_limits.runs import LIMITS
from apwb_paper.records import Record, Records
from apwb_paper.runs import SUBJECT
from apwb_paper.style import (
    BLUE,
    CIRCLES,
    REFERENCE,
    if_finished,
    label,
    legend_above,
    number,
    panels,
    plain_text,
    subject,
)


def sod(runs: Records) -> Figure:
    figure, (density, momentum) = panels(2)
    for mesh, look in (("coarse", CIRCLES | {"color": BLUE}), ("fine", REFERENCE)):
        run = runs.one(mesh=mesh)
        name = f"{plain_text(run.name)}, $N = {run['cells']}$"
        density.plot(run.x, if_finished(run, run.rho), label=name, **look)
        momentum.plot(run.x, run.q, label=name, **look)
    title = rf"$\varepsilon = 1$, $t = {run['t_end']:g}$"
    label(density, "A", title, r"$\rho$")
    label(momentum, "B", title, "$q$")
    return legend_above(figure)


def _scaling(run: Record) -> str:
    return rf"$\varepsilon = {number(run['epsilon'])}$, $\beta = {run['beta']:g}$"


def limits(runs: Records) -> Figure:
    figure, axes = panels(2)
    for panel, letter, (regime, limit) in zip(axes, "AB", LIMITS.items(), strict=True):
        ours, reference = runs.one(topic=regime, scheme=SUBJECT), runs.one(scheme=limit)
        panel.plot(ours.x, if_finished(ours, ours.rho), **subject(ours), **CIRCLES)
        panel.plot(reference.x, reference.rho, label="solver of the limit equation", **REFERENCE)
        label(panel, letter, f"{limit} limit, {_scaling(ours)}", r"$\rho$")
    return legend_above(figure)


def hyperbolic_momentum(runs: Records) -> Figure:
    figure, (momentum, speed) = panels(2)
    ours, limit = runs.one(scheme=SUBJECT), runs.one(scheme="transport")
    momentum.plot(ours.x, ours.q, **subject(ours), **CIRCLES)
    speed.plot(ours.x, velocity(ours.rho, ours.q), **subject(ours), **CIRCLES)
    slope = midpoints(discretise(limit.case).dphi) / limit.grid.dx
    momentum.plot(limit.x, limit.rho * slope, label=r"the limit, $q = \rho\phi_x$", **REFERENCE)
    speed.plot(limit.x, slope, **REFERENCE)
    for panel, letter, symbol in ((momentum, "A", "$q$"), (speed, "B", r"$u = q/\rho$")):
        panel.set_ylim(bottom=min(0, panel.get_ylim()[0]))
        label(panel, letter, _scaling(ours), symbol)
    return legend_above(figure)
