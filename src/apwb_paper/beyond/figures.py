"""The figures of the `beyond` experiment, in evidence/."""

from itertools import product
from string import ascii_uppercase

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from apwb_paper.beyond import errors as tables
from apwb_paper.beyond.known_solutions import RIEMANN_STATES, SHALLOW_WATER, SMOOTH, TUBE_LENGTH
from apwb_paper.records import Record, Records
from apwb_paper.style import (
    CIRCLES,
    GREEN,
    GREY,
    REFERENCE,
    SCHEMES,
    label,
    legend_above,
    number,
    panels,
)

_MARKED = {
    "ap-wb": SCHEMES["ap-wb"] | {"marker": "o", "markerfacecolor": "none", "markersize": 4},
    "staggered": SCHEMES["staggered"] | {"marker": "s"},
}


def balance(runs: Records) -> Figure:
    table = tables.beyond_tables(runs)
    figure, axes = panels(2, sharey=True)
    for panel, letter, field, name in zip(axes, "AB", ("rho", "q"), (r"\rho", "q"), strict=True):
        for scheme, look in _MARKED.items():
            error = table[f"error_{field}_{scheme.replace('-', '_')}"]
            panel.semilogy(table.index + 1, error, **look | {"linestyle": "none"})
        panel.axvline(len(table) / 2 + 0.5, color=GREY, linewidth=0.5)
        panel.set_xlim(0, len(table) + 1)
        title = f"drift in ${name}$ from the sampled equilibrium"
        label(panel, letter, title, "$L^1$ error", "row of Table 1, then of Table 2")
    return legend_above(figure)


def _order_tiles(axes: Axes, finest: pd.DataFrame) -> AxesImage:
    orders, errors, outcomes = (
        finest.pivot(index="beta", columns="epsilon", values=column).iloc[:, ::-1]
        for column in ("order_rho", "error_rho", "outcome")
    )
    image = axes.imshow(orders, cmap="cividis", vmin=0, vmax=2.2, origin="lower", aspect="auto")
    for (row, column), order in np.ndenumerate(orders.to_numpy()):
        error, cut = errors.iat[row, column], "*" * (outcomes.iat[row, column] == "cut at zero")
        text = "fails" if np.isnan(error) else f"{order:.2f}{cut}\n{error:.0e}".replace("nan", "–")
        ink = "white" if order < 1.25 else "black"
        axes.text(
            column, row, text.replace("e-0", "e-"), ha="center", va="center", size=8, color=ink
        )
    axes.set_xticks(range(orders.shape[1]), [f"${number(value)}$" for value in orders.columns])
    axes.set_yticks(range(orders.shape[0]), [f"{value:g}" for value in orders.index])
    return image


def order_map(runs: Records) -> Figure:
    table = tables.beyond_orders(runs)
    finest = table[table.cells == table.cells.max()]
    figure, axes = panels(2, len(SMOOTH), height=6.6)
    for panel, letter, (problem, scheme) in zip(
        axes.flat, ascii_uppercase, product(SMOOTH, _MARKED), strict=False
    ):
        image = _order_tiles(panel, finest[(finest.problem == problem) & (finest.scheme == scheme)])
        panel.set(
            title=f"({letter})  {problem}, {scheme}", xlabel=r"$\varepsilon$", ylabel=r"$\beta$"
        )
    figure.colorbar(image, ax=axes, label=r"order in $\rho$", shrink=0.6, aspect=35)
    figure.suptitle(
        f"Order, and relative $L^1$ error at $N = {table.cells.max()}$"
        "   (* reconstruction cut at zero)",
        size=10,
    )
    return figure


def transport_limit(runs: Records) -> Figure:
    figure, (whole, error) = panels(2)
    for run in runs.where(topic="transport"):
        look = _MARKED[run["scheme"]] | {"linewidth": 0.6, "markersize": 3}
        whole.plot(run.x, run.rho, **look)
        error.plot(run.x, run.rho - tables.transport_reference(run, run.x), **look)
    x = np.linspace(0, 1, 1000)
    whole.plot(
        x, tables.transport_reference(run, x), label=r"$\rho_t + \rho_x = k\rho_{xx}$", **REFERENCE
    )
    settings = rf"$\varepsilon = {number(run['epsilon'])}$, $\beta = {run['beta']:g}$"
    label(whole, "A", f"{settings}, $N = {run['cells']}$", r"$\rho$")
    label(error, "B", "error", r"$\rho - \rho_\mathrm{ref}$")
    return legend_above(figure)


def _beside_exact(axes: Axes, run: Record, letter: str, title: str) -> None:
    known = tables.known(run)
    unit = TUBE_LENGTH if known.scale == TUBE_LENGTH else 1.0
    x = np.linspace(run.grid.left, run.grid.right, 2000)
    name = f"staggered, $N = {run['cells']}$"
    axes.plot(run.x / unit, run.rho, color=GREEN, markersize=2.6, label=name, **CIRCLES)
    axes.plot(x / unit, known.exact(x, run.t)[0], label="exact", **REFERENCE)
    axes.set(title=f"({letter})  {title}", xlabel="$x$" if unit == 1 else "$x/L$", ylabel=r"$\rho$")


def shocks(runs: Records) -> Figure:
    runs = runs.where(topic="exact").by_cells()
    gammas = runs.where(problem="sod").values("gamma")
    figure, axes = panels(len(gammas), len(RIEMANN_STATES), height=6.2, squeeze=False)
    problems = product(RIEMANN_STATES, gammas)
    for panel, letter, (problem, gamma) in zip(axes.flat, ascii_uppercase, problems, strict=False):
        run = runs.where(problem=problem, gamma=gamma)[0]
        _beside_exact(panel, run, letter, rf"{problem}, $\gamma = {gamma:g}$")
        if problem == "strong":  # or the shock would be lost in the zero line
            panel.set_yscale("log")
    return legend_above(figure)


def vacuum(runs: Records) -> Figure:
    figure, axes = panels(2, 2, height=4.6)
    for panel, letter, problem in zip(axes.flat, "ABCD", SHALLOW_WATER, strict=True):
        _beside_exact(panel, runs.where(problem=problem).by_cells()[0], letter, problem.title())
    return legend_above(figure)


def _error_against(table: pd.DataFrame, cost: pd.Series, name: str) -> Figure:
    epsilons = sorted(set(table.epsilon), reverse=True)
    figure, axes = panels(len(epsilons), sharey=True, squeeze=False)
    for panel, letter, epsilon in zip(axes.flat, ascii_uppercase, epsilons, strict=False):
        for scheme, look in _MARKED.items():
            rows = (table.epsilon == epsilon) & (table.scheme == scheme)
            panel.loglog(cost[rows], table.error_rho[rows], **look)
        panel.margins(x=0.08)
        panel.set(title=rf"({letter})  wave, $\varepsilon = {number(epsilon)}$", xlabel=name)
    axes.flat[0].set_ylabel(r"relative $L^1$ error in $\rho$")
    return legend_above(figure)


def work(runs: Records) -> Figure:
    table = tables.beyond_run_time(runs)
    return _error_against(table, table.cells * table.steps, "cells × steps")


def run_time(runs: Records) -> Figure:
    table = tables.beyond_run_time(runs)
    return _error_against(table, table.seconds, "CPU seconds")
