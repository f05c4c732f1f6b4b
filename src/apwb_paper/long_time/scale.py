"""The one scale on which Figs. 5 to 8 are drawn and judged."""

import numpy as np

from apwb_paper.long_time.runs import FIGURES
from apwb_paper.measures import about
from apwb_paper.records import Records


def scale_setters(runs: Records) -> Records:
    """The runs of `non-wb`, so that the scale is the same whichever scheme is on trial."""
    return about(runs, *FIGURES).having("non-wb")


def span(runs: Records, field: str) -> tuple[float, float]:
    """The least and the greatest value of a field that is 0 at rest."""
    values = np.concatenate([[0.0], *(getattr(run, field) for run in scale_setters(runs))])
    return float(np.nanmin(values)), float(np.nanmax(values))
