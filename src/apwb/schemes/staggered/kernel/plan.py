"""The passes of a compiled step, in their order, with the fields that each reads and writes.

Both kernels follow this plan. On a periodic axis they fill the ghosts of whatever a pass writes.
"""

from typing import NamedTuple

import numpy as np

from apwb.schemes.staggered.kernel.block import Block

#: What a pass goes over: the cells; the faces below them; those and the last faces too; the faces
#: of the open sides; or the cells as often as a linear solve needs.
CELLS, FACES, ALL_FACES, ENDS, SYSTEM = range(5)


class Pass(NamedTuple):
    over: int
    reads: list[str]
    writes: list[str]
    #: How many rows to either side it reads.
    reach: int


PLAN: list[Pass] = []


def _next(over: int, reads: str, writes: str, reach: int = 2) -> int:
    PLAN.append(Pass(over, reads.split(), writes.split(), reach))
    return len(PLAN) - 1


_FLOW, _GROUND = "u half sound2", "dphi ledge crest"
_FORCES = "rho flux gain potential stress friction trend"
_STAGES = "carrier first second keep conductance"
_MATRIX, _PEAKS = "capacity conductance inverse rhs", "peak_rho peak_speed2 departure arrival"

PREDICT = _next(CELLS, "rho flux source", "gain half sound2 enthalpy capacity")
STRESS = _next(FACES, f"{_FLOW} {_GROUND} flux potential enthalpy", "stress shock")
_PUSHING = f"{_FLOW} {_GROUND} {_FORCES} enthalpy shock last_potential"
FREEZE = _next(FACES, _PUSHING, f"{_STAGES} explicit")
CLOSE = _next(ENDS, f"{_FORCES} {_STAGES} u half dphi", _STAGES)
FIRST_RHS = _next(CELLS, "rho half gain capacity carrier first conductance", "rhs capacity inverse")
FIRST_SOLVE = _next(SYSTEM, _MATRIX, "m_first spare", reach=1)
SECOND_RHS = _next(CELLS, f"rho u half gain capacity m_first {_STAGES}", "rhs")
SECOND_SOLVE = _next(SYSTEM, _MATRIX, "m_second spare", reach=1)
VELOCITIES = _next(ALL_FACES, f"u m_first m_second {_STAGES}", "mean_flux second")
SETTLE = _next(ENDS, "u second", "second limiter")
LIMIT = _next(CELLS, "rho half source capacity m_first m_second mean_flux", "limiter star")
MOVED = _next(ALL_FACES, "mean_flux limiter", "moved")
MASS = _next(CELLS, "rho source moved", "new gain")
_STAGED = "m_first m_second star carrier second keep conductance"
MOMENTUM = _next(
    FACES, f"{_FLOW} {_STAGED} dphi crest gain new stress shock explicit moved", "trend"
)
END_TRENDS = _next(ENDS, "u second", "trend")
# From here on the step is known to be good, and becomes the state.
ACCOUNT = _next(ENDS, "half dphi moved", "")
ACCEPT_RHO = _next(CELLS, "new", "rho")
ACCEPT_U = _next(ALL_FACES, "u trend", "u")
EXTEND = _next(ENDS, "rho u", "rho u", reach=3)
FLUXES = _next(FACES, f"rho u sound2 carrier {_GROUND}", "flux")
END_FLUXES = _next(ENDS, "rho u", "flux")
MEASURE = _next(CELLS, "rho u initial sound2", "")
PEAKS = _next(CELLS, f"rho u flux baseline {_PEAKS}", _PEAKS)
END = len(PLAN)

#: The columns of `as_table`. From WRITTEN on, it has where each written array starts, and then −1.
OVER, REACH, WRITTEN = range(3)


def as_table(rows: Block, size: int, periodic: bool) -> np.ndarray:
    """The plan for a kernel, on a mesh whose arrays have this size."""
    table = np.full((END, WRITTEN + 2 * max(len(each.writes) for each in PLAN) + 1), -1)
    for line, each in zip(table, PLAN, strict=True):
        written = [
            rows.start_of[name] + at
            for name in each.writes * periodic
            for at in range(0, getattr(rows, name).size, size)
        ]
        line[: WRITTEN + len(written)] = each.over, each.reach, *written
    return table
