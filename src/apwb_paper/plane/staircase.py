"""A straight channel at 45° to the mesh, whose smooth walls become staircases."""

import numpy as np

from apwb_paper.records import Record

DEPTH, SLOPE, MANNING = 1.0, 1e-3, 0.03
#: Between smooth walls the flow would settle at Manning's speed.
SPEED = DEPTH ** (2 / 3) * SLOPE**0.5 / MANNING
#: The channel takes half of a periodic square. No wall passes through the centre of a cell.
KEYS = {
    "model": "shallow-water",
    "domain": [[0, 100], [0, 100]],
    "bed": f"-{SLOPE}*(x + y)/sqrt(2)",
    "solid": "(y - x + 0.1) % 100 > 50",
    "depth": DEPTH,
    "friction": {"manning": MANNING},
    "boundary": "periodic",
    "t_end": 1000,
}


def shortfall(run: Record) -> float:
    """The share of the flow between smooth walls that is missing."""
    return float(1 - run.q.sum() / np.sqrt(2) / run.rho.sum() / SPEED)
