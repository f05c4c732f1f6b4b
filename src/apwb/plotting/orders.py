"""Errors against the number of cells."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from apwb.plotting.canvas import new_figure

if TYPE_CHECKING:
    import pandas as pd

_LOOKS = {"rho": (r"$\rho$", "o-"), "q": ("$q$", "s--")}


def plot_orders(table: "pd.DataFrame") -> Figure:
    """Each segment has its observed order, and a grey line has the nearest whole one."""
    figure, (panel,) = new_figure(1)
    cells = table["cells"].to_numpy(dtype=float)
    errors = {
        name: table[column].where(table[column] > 0).to_numpy()
        for name in _LOOKS
        if (column := f"error_{name}") in table and (table[column] > 0).any()
    }
    lowest = min(errors, key=lambda name: np.nanmean(np.log(errors[name])), default=None)
    orders = {name: -np.diff(np.log(errors[name])) / np.diff(np.log(cells)) for name in errors}
    for name, error in errors.items():
        symbol, look = _LOOKS[name]
        (line,) = panel.loglog(cells, error, look, label=symbol)
        below = name == lowest and len(errors) > 1
        for i in np.flatnonzero(np.isfinite(orders[name])):
            panel.annotate(
                f"{orders[name][i]:.2f}",
                (np.sqrt(cells[i] * cells[i + 1]), np.sqrt(error[i] * error[i + 1])),
                xytext=(-3, -3) if below else (3, 3),
                textcoords="offset points",
                ha="right" if below else "left",
                va="top" if below else "bottom",
                color=line.get_color(),
            )
    if lowest is None:
        panel.set(xscale="log", yticks=[], title="every error is zero")
    else:
        observed = [order for each in orders.values() for order in each if np.isfinite(order)]
        slope = max(1, round(float(np.median(observed)))) if observed else 1
        height = np.nanmin(errors[lowest] * cells**slope) / 2.5
        panel.loglog(cells, height / cells**slope, ":", color="grey", label=f"order {slope}")
        panel.legend(frameon=False)
    panel.set(xlabel="cells", ylabel="error")
    panel.set_xticks(table["cells"], map(str, table["cells"]))
    panel.set_xticks([], minor=True)
    return figure
