"""Arrows for the flow on a map."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from apwb.cases.case import Case
from apwb.physics.grid import Array, Grid
from apwb.plotting.canvas import ROUND_OFF
from apwb.plotting.labels import unit
from apwb.plotting.thinning import in_blocks

INCHES_APART = 0.26
#: Fast films at a shore would cover the map, so arrows stop growing at this many brisk speeds.
_LONGEST = 1.5
_TITLE_AND_KEY_INCHES = 3.0


class Arrows(NamedTuple):
    """Places, and the velocity at each."""

    x: Array
    y: Array
    u: Array
    v: Array


def pick_arrows(
    grid: Grid, rho: Array, q: Array, wet: np.ndarray, inches: tuple[float, float]
) -> Arrows:
    """One for each block of cells: in its middle, or if that is dry where the flux is largest."""
    size = tuple(
        max(1, round(cells * INCHES_APART / length))
        for cells, length in zip(grid.shape, inches[::-1], strict=True)
    )
    flux = np.nan_to_num(in_blocks(np.where(wet, np.hypot(*q), np.nan), size), nan=-1)
    middle = size[0] // 2 * size[1] + size[1] // 2
    unused = np.isnan(in_blocks(np.ones(grid.shape), size)[..., middle]) | (flux.max(-1) <= 0)
    within = np.where(flux[..., middle] >= 0, middle, flux.argmax(axis=-1))
    rows, columns = np.nonzero(~unused)
    j = rows * size[0] + within[rows, columns] // size[1]
    i = columns * size[1] + within[rows, columns] % size[1]
    return Arrows(grid.x[i], grid.y[j], *(q[:, j, i] / rho[j, i]))


def brisk_speed(case: Case, sets: Iterable[Arrows], top_rho: float) -> float:
    """A speed that few arrows exceed, or 0 if all the motion is round-off."""
    speeds = [np.percentile(np.hypot(each.u, each.v), 97) for each in sets if each.u.size]
    speed, model = max(speeds, default=0.0), case.model
    if speed <= ROUND_OFF * math.sqrt(model.k * model.pressure_slope(top_rho)):
        return 0.0
    return float(speed)


def draw_arrows(panel: Axes, arrows: Arrows, speed: float) -> Any:
    """White with a dark edge, which shows on any colour. `speed` nearly reaches the next arrow."""
    size = np.hypot(arrows.u, arrows.v) / speed
    x, y, u, v = (each[size > 0.1] for each in arrows)
    shortened = np.minimum(_LONGEST / size[size > 0.1], 1)
    return panel.quiver(
        *(x, y, shortened * u, shortened * v),
        angles="xy",
        pivot="middle",
        units="inches",
        scale=speed / (0.9 * INCHES_APART),
        width=0.017,
        headwidth=3.6,
        headlength=4,
        headaxislength=3.6,
        minlength=0,
        minshaft=2,  # a short arrow shrinks whole, or it would be a head without a direction
        facecolor="white",
        edgecolor="0.15",
        linewidth=0.35,
        zorder=3,
    )


def draw_key(panel: Axes, case: Case, speed: float, inches: tuple[float, float]) -> None:
    """Above the panel's right corner, an arrow and the speed that it stands for."""
    nowhere = draw_arrows(panel, Arrows(*np.empty((4, 0))), speed)
    shown, symbol = float(f"{speed:.1g}"), unit(case, "velocity")
    words = f"{shown:g} {symbol}" if symbol else f"speed {shown:g}"
    above = 0.13
    if inches[0] < _TITLE_AND_KEY_INCHES:
        panel.set_title(" \n ", loc="right", fontsize="medium")  # makes room for a line more
        above += 0.19
    place = 1 - 0.9 * INCHES_APART / inches[0], 1 + above / inches[1]
    look: dict[str, Any] = {"facecolor": "0.15", "fontproperties": {"size": "small"}}
    panel.quiverkey(nowhere, *place, shown, words, labelpos="W", labelsep=0.26, **look)
