"""Whether a problem's ends will upset its state of rest."""

import numpy as np

from apwb.physics.ghosts import beside_faces, layer
from apwb.physics.problem import Problem


def upsets_rest(problem: Problem) -> bool:
    """Whether a physical problem starts at rest below an `extrapolate` end."""
    if problem.friction is None:  # the paper's cases mean gravity to act across such an end
        return False
    for side, end in problem.ends.items():
        if end.kind != "extrapolate" or problem.grid.axes[side.axis].cells < 2:
            continue
        rho, q, rises = (
            beside_faces(problem.rho, side.axis),
            beside_faces(problem.momenta[side.axis], side.axis),
            side.inward * problem.rises[side.axis],
        )
        outer, inner = layer(rho, side, 1), layer(rho, side, 2)
        still = (outer * inner > 0) & (layer(q, side, 1) == 0) & (layer(q, side, 2) == 0)
        pressure_rise = problem.model.pressure(inner) - problem.model.pressure(outer)
        support = 2 * problem.model.k * pressure_rise / np.where(still, outer + inner, 1.0)
        if (still & (np.abs(support - layer(rises, side, 1)) < 0.1 * layer(rises, side))).any():
            return True
    return False
