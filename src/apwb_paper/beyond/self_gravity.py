"""Isothermal gas that feels its own gravity: Jeans' instability and Spitzer's sheet."""

from collections.abc import Iterator
from itertools import cycle, product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from apwb.physics.grid import Array
from apwb_paper.beyond.settings import Ours
from apwb_paper.records import Record, Records
from apwb_paper.runs import Run
from apwb_paper.style import (
    BLUE,
    CIRCLES,
    GREEN,
    INITIAL,
    ORANGE,
    REFERENCE,
    VERMILION,
    label,
    legend_above,
    number,
    panels,
)

AMPLITUDE, E_FOLDINGS = 1e-7, 3
#: Below this, a difference of free energies is round-off.
ENERGY_FLOOR = 1e-12


def growth_rate(wavenumber: Any, friction: float) -> Any:
    """The positive root of σ² + rσ = 1 − (k/k_J)², for the wavenumber k/k_J and the friction r."""
    drive = 1 - wavenumber**2
    return 2 * drive / (friction + np.sqrt(friction**2 + 4 * drive))


def sheet(x: Array) -> Array:
    """The state of rest of a mass of 4, for W = |x|/2 and κ = 1."""
    return 2 / np.cosh(x) ** 2


def plan(own: Ours, cfl: float) -> Iterator[Run]:
    gas = {"model": "gas", "gamma": 1, "cfl": cfl}
    for friction, wavenumber in product(own.jeans_frictions, own.jeans_wavenumbers):
        rate = float(growth_rate(wavenumber, friction))
        keys = gas | {
            "cells": own.jeans_cells,
            "kappa": (wavenumber / (2 * np.pi)) ** 2,
            "interaction": "abs(x)/2 - x**2/2",
            "friction": {"linear": friction},
            "density": f"1 + {AMPLITUDE}*cos(2*pi*x)",
            "velocity": f"-{rate * AMPLITUDE!r}*sin(2*pi*x)/(2*pi)",
            "domain": [0, 1],
            "boundary": "periodic",
            "t_end": E_FOLDINGS / rate,
        }
        yield Run("staggered", keys, "jeans", {"rate": friction, "wavenumber": wavenumber})
    slab = gas | {
        "kappa": 1,
        "interaction": "abs(x)/2",
        "friction": {"linear": 1},
        "density": "4*exp(-x**2/4)/sqrt(4*pi)",
        "domain": [-12, 12],
        "boundary": "wall",
        "t_end": own.sheet_t_end,
        "times": np.linspace(0, own.sheet_t_end, 201)[1:],
    }
    for cells in own.meshes:
        yield Run("staggered", slab | {"cells": cells}, "sheet")


def _measured_rate(run: Record) -> float:
    before, after = (abs(np.fft.rfft(rho - 1)[1]) for rho in (run.initial, run.rho))
    return np.log(after / before) / run.t


def jeans_table(runs: Records) -> pd.DataFrame:
    table = pd.DataFrame(
        {"friction": run["rate"], "wavenumber": run["wavenumber"], "cells": run["cells"]}
        | {"steps": run.steps, "growth": _measured_rate(run)}
        | {"exact_growth": growth_rate(run["wavenumber"], run["rate"])}
        for run in runs.where(topic="jeans")
    )
    return table.assign(error=abs(table.growth / table.exact_growth - 1))


def sheet_table(runs: Records) -> pd.DataFrame:
    return pd.DataFrame(
        {"cells": run["cells"], "steps": run.steps}
        | {"error_rho": run.l1(run.rho - sheet(run.x)) / run.l1(sheet(run.x))}
        | {"max_abs_q": np.abs(run.q).max()}
        | {"energy_fall": run.free_energy[0] - run.free_energy[-1]}
        | {"largest_energy_rise": max(np.diff(run.free_energy).max(), 0.0)}
        for run in runs.where(topic="sheet").by_cells()
    )


def jeans_figure(runs: Records) -> Figure:
    table = jeans_table(runs)
    figure, (rates, errors) = panels(2)
    wavenumbers = np.linspace(0, 1, 400, endpoint=False)
    looks = cycle(zip((BLUE, VERMILION, GREEN, ORANGE), "os^D", strict=True))
    for (friction, rows), (colour, marker) in zip(table.groupby("friction"), looks, strict=False):
        look = CIRCLES | {"color": colour, "marker": marker, "markersize": 4.5}
        name = f"$r = {f'10^{{{np.log10(friction):g}}}' if friction > 1e3 else number(friction)}$"
        exact = (1 + friction) * growth_rate(wavenumbers, friction)
        rates.plot(wavenumbers, exact, label="dispersion relation", **REFERENCE)
        rates.plot(rows.wavenumber, (1 + friction) * rows.growth, label=name, **look)
        errors.semilogy(rows.wavenumber, rows.error, **look)
    errors.set_xlim(rates.get_xlim())
    errors.set_ylim(10 ** np.floor(np.log10(table.error.min())), max(0.01, 1.2 * table.error.max()))
    title = f"growth rate, $N = {table.cells[0]}$"
    label(rates, "A", title, r"$(1 + r)\,\sigma$", "$k/k_J$")
    label(errors, "B", "its error", r"$|\sigma/\sigma_\mathrm{exact} - 1|$", "$k/k_J$")
    return legend_above(figure)


def sheet_figure(runs: Records) -> Figure:
    run = runs.where(topic="sheet").by_cells()[1]
    figure, (density, energy) = panels(2)
    x = np.linspace(-5, 5, 1000)
    density.plot(run.x, run.initial, **INITIAL)
    density.plot(run.x, run.rho, color=GREEN, label=f"staggered, $N = {run['cells']}$", **CIRCLES)
    density.plot(x, sheet(x), label=r"$2\,\mathrm{sech}^2 x$", **REFERENCE)
    density.set_xlim(x[0], x[-1])
    excess = np.subtract(run.free_energy, run.free_energy[-1])
    times = np.array([snapshot.t for snapshot in run.snapshots])
    energy.semilogy(times[excess > ENERGY_FLOOR], excess[excess > ENERGY_FLOOR], color=GREEN)
    label(density, "A", f"density at $t = {run.t:g}$", r"$\rho$")
    label(energy, "B", "free energy, less its final value", r"$E - E_\mathrm{final}$", "$t$")
    return legend_above(figure)
