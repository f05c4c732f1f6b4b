"""Figs. 1 and 2."""

from matplotlib.figure import Figure

from apwb_paper.records import Records
from apwb_paper.style import BLUE, CIRCLES, REFERENCE, label, legend_above, number, panels


def fig01_sod(runs: Records) -> Figure:
    coarse, fine = runs.where(regime="non-stiff").by_cells()
    figure, axes = panels(2)
    for panel, letter, field, symbol in zip(
        axes, "AB", ("rho", "q"), (r"$\rho$", "$q$"), strict=True
    ):
        for run, look in ((coarse, CIRCLES | {"color": BLUE}), (fine, REFERENCE)):
            panel.plot(run.x, getattr(run, field), label=f"ap-wb, $N = {run['cells']}$", **look)
        label(panel, letter, rf"$\varepsilon = 1$, $t = {fine.t:g}$", symbol)
    return legend_above(figure)


def fig02_limits(runs: Records) -> Figure:
    figure, axes = panels(2)
    limits = {"parabolic": "porous-medium", "hyperbolic": "transport"}
    for panel, letter, (regime, limit) in zip(axes, "AB", limits.items(), strict=True):
        ours, reference = runs.one(regime=regime, scheme="ap-wb"), runs.one(scheme=limit)
        panel.plot(ours.x, ours.rho, color=BLUE, label="ap-wb", **CIRCLES)
        panel.plot(reference.x, reference.rho, label="solver of the limit equation", **REFERENCE)
        settings = rf"$\varepsilon = {number(ours['epsilon'])}$, $\beta = {ours['beta']:g}$"
        label(panel, letter, f"{limit} limit, {settings}", r"$\rho$")
    return legend_above(figure)
