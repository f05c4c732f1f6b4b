"""Figs. 3, 4, 9 and 10."""

from matplotlib.figure import Figure

from apwb_paper.records import Records
from apwb_paper.style import INITIAL, SCHEMES, draw_pair, label, legend_above, number, panels


def _bumps(runs: Records, gas: str, regime: str) -> Figure:
    runs = runs.where(gas=gas, regime=regime)
    figure, axes = panels(3 if regime == "non-stiff" else 2, height=3.1)
    for panel, letter, amplitude in zip(axes, "AB", runs.values("amplitude"), strict=False):
        balanced, plain = (runs.one(amplitude=amplitude, scheme=s) for s in ("ap-wb", "non-wb"))
        draw_pair(panel, balanced.x, balanced.deviation, plain.deviation)
        title = rf"$\zeta = {number(amplitude)}$, $\varepsilon = {number(balanced['epsilon'])}$"
        label(panel, letter, title, r"$\rho - \rho_e$")
    for panel in axes[2:]:
        panel.plot(balanced.x, balanced.deviation, **SCHEMES["ap-wb"])
        panel.plot(balanced.x, balanced.deviation + (balanced.initial - balanced.rho), **INITIAL)
        label(panel, "C", title, r"$\rho - \rho_e$")
    return legend_above(figure)


def fig03_isothermal_bump(runs: Records) -> Figure:
    return _bumps(runs, "isothermal", "non-stiff")


def fig04_isothermal_bump_stiff(runs: Records) -> Figure:
    return _bumps(runs, "isothermal", "stiff")


def fig09_isentropic_bump(runs: Records) -> Figure:
    return _bumps(runs, "isentropic", "non-stiff")


def fig10_isentropic_bump_stiff(runs: Records) -> Figure:
    return _bumps(runs, "isentropic", "stiff")
