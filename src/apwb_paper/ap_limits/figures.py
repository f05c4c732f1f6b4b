from itertools import cycle
from string import ascii_uppercase

from matplotlib.figure import Figure

from apwb.physics.model import velocity
from apwb_paper.ap_limits.hyperbolic import meshes, slope
from apwb_paper.ap_limits.runs import LIMITS
from apwb_paper.records import Record, Records
from apwb_paper.runs import SUBJECT
from apwb_paper.style import (
    BLUE,
    CIRCLES,
    GREEN,
    REFERENCE,
    VERMILION,
    Look,
    if_finished,
    label,
    legend_above,
    number,
    panels,
    plain_text,
    subject,
)

_IN_TURN: list[Look] = [
    {"color": BLUE},
    {"color": GREEN, "linestyle": "-."},
    {"color": VERMILION, "linestyle": "--"},
]


def sod(runs: Records) -> Figure:
    figure, (density, momentum) = panels(2)
    for mesh, look in (("coarse", CIRCLES | {"color": BLUE}), ("fine", REFERENCE)):
        run = runs.one(mesh=mesh)
        name = f"{plain_text(run.name)}, $N = {run['cells']}$"
        density.plot(run.x, if_finished(run, run.rho), label=name, **look)
        momentum.plot(run.x, run.q, label=name, **look)
    title = rf"$\varepsilon = 1$, $\gamma = {run['gamma']:g}$, $t = {run['t_end']:g}$"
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
    for run, look in zip(meshes(runs), cycle(_IN_TURN)):
        name = f"{plain_text(run.name)}, $N = {run['cells']}$"
        momentum.plot(run.x, run.q, label=name, **look)
        speed.plot(run.x, velocity(run.rho, run.q), **look)
    limit = runs.one(scheme="transport")
    momentum.plot(limit.x, limit.rho * slope(limit), label=r"the limit, $\rho\phi_x$", **REFERENCE)
    speed.plot(limit.x, slope(limit), **REFERENCE)
    for panel, letter, symbol in ((momentum, "A", "$q$"), (speed, "B", r"$u = q/\rho$")):
        panel.set_ylim(bottom=min(0, panel.get_ylim()[0]))
        label(panel, letter, _scaling(limit), symbol)
    return legend_above(figure)


def hyperbolic_instability(runs: Records) -> Figure:
    """A run that breaks down is drawn as it was when it stopped."""
    gammas = runs.values("gamma")
    figure, (axes,) = panels(len(gammas), squeeze=False, sharey=True)
    for panel, letter, gamma in zip(axes, ascii_uppercase, gammas, strict=False):
        gas = runs.where(gamma=gamma)
        for order, (run, look) in enumerate(zip(gas, cycle(_IN_TURN))):
            name = rf"{plain_text(run.name)}, $\varepsilon = {number(run['epsilon'])}$"
            panel.plot(run.x, run.rho, label=name, linewidth=0.9, zorder=-order, **look)
        stopped = sum(run.outcome == "broke down" for run in gas)
        title = rf"$\gamma = {gamma:g}$" + f" ({stopped} of {len(gas)} stopped)" * bool(stopped)
        label(panel, letter, title, r"$\rho$" * (letter == "A"))
    return legend_above(figure)
