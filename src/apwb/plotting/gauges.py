"""Hydrographs: what each gauge read, against time."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from apwb.cases.case import Case
from apwb.errors import CaseError
from apwb.plotting.canvas import add_title, plain_levels, wide_panels
from apwb.plotting.labels import as_text
from apwb.plotting.measured import Measured, add_comparison_legend, draw_measured
from apwb.plotting.quantities import Show, named, pointwise
from apwb.plotting.thinning import thinned
from apwb.plotting.time_axis import label_time_axis
from apwb.result import Reading

_MOST_GAUGES = 36


def plot_gauges(
    case: Case,
    gauges: Mapping[str, Reading],
    show: Show = None,
    *,
    measured: Mapping[str, Measured] | None = None,
) -> Figure:
    """A panel for each gauge and quantity. Measurements go over the first quantity."""
    if not gauges:
        raise CaseError("gauges: the case has none; add some, as in `gauges: {bridge: 420}`")
    names, measured = named(case, show), measured or {}
    drawn = sorted(gauges, key=lambda gauge: gauge not in measured)[:_MOST_GAUGES]
    drawn = [gauge for gauge in gauges if gauge in drawn]
    cells = [(gauge, name) for gauge in drawn for name in names]
    figure, panels, columns = wide_panels(len(cells), len(names) if len(names) > 1 else None)
    for n, (panel, (gauge, name)) in enumerate(zip(panels, cells, strict=True)):
        reading, t = gauges[gauge], gauges[gauge].t
        shown = pointwise(name, case, reading.rho[0] if name == "change" else reading.bed)
        panel.plot(*thinned(np.asarray(t), shown.of(reading)), label="computed")
        if gauge in measured and name == names[0]:
            draw_measured(panel, measured[gauge], (t[0], t[-1]))
        add_title(panel, as_text(gauge))
        panel.set_ylabel(shown.label.replace(" (", "\n(") if len(shown.label) > 22 else shown.label)
        panel.margins(x=0)
        panel.grid(color="0.92")
        label_time_axis(panel, case, t[0], t[-1], figure.get_figwidth() / columns - 1)
        if n < len(cells) - columns:
            panel.set_xlabel("")
        if name == "surface":
            plain_levels(panel)
        if len(panel.lines) > 1:
            add_comparison_legend(panel)
    if len(drawn) < len(gauges):
        figure.suptitle(f"{len(drawn)} of the {len(gauges)} gauges")
    return figure
