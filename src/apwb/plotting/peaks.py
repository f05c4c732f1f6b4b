"""The extremes of a whole run: the flood map."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from apwb.cases.variables import describe
from apwb.errors import CaseError
from apwb.physics.grid import Array
from apwb.plotting.canvas import add_title, new_figure
from apwb.plotting.colours import colour_scale
from apwb.plotting.labels import axis_label, time_label, unit
from apwb.plotting.maps import Atlas
from apwb.plotting.profiles import Section
from apwb.plotting.quantities import Quantity, without_solids
from apwb.plotting.thinning import thinned
from apwb.result import Result

_HOUR = 3600


def plot_peaks(result: Result, values: Array, show: str = "depth") -> Figure:
    """`values` are the greatest depth or density, the greatest speed, or the time of arrival."""
    case = result.case
    density = describe("rho", case.vocabulary)[0]
    labels = {
        density: axis_label(case, f"greatest {density}", "rho"),
        "speed": axis_label(case, "greatest speed", "velocity"),
        "arrival": axis_label(case, "time of arrival", "t"),
    }
    name = density if show in ("depth", "density", "rho") else show
    if name not in labels:
        raise CaseError(f"show: the peaks are {', '.join(labels)}, not {str(show)[:60]!r}")
    if name == "arrival" and unit(case, "t") and result.t > 3 * _HOUR:
        values, labels[name] = values / _HOUR, "time of arrival (h)"
    if case.grid.ndim == 1:
        _, (panel,) = new_figure(1)
        section = Section(result.x, axis_label(case, "$x$", "x"), [], result.solid)
        panel.plot(*thinned(section.x, without_solids(result, values)))
        section.draw_scenery(panel, None)
        section.label_axes(panel, Quantity(name, labels[name], lambda _: values))
    else:
        depth = values if name == density else None
        atlas = Atlas(result, 1, float(np.nan_to_num(values).max()))
        ((panel,),) = atlas.figure(1, 1)
        pixels = atlas.pixels(
            np.where(values > 0, values, np.nan) if name == "speed" else values, depth
        )
        scale = colour_scale(name, [pixels])
        atlas.paint(panel, pixels, scale, depth)
        atlas.colour_bar([panel], scale, labels[name])
    add_title(panel, f"up to {time_label(case, result.t, digits=6)}")
    whole: Any = panel.figure
    return whole
