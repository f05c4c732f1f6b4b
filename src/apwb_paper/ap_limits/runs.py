from collections.abc import Iterator

from apwb_paper.ap_limits.settings import ApLimits
from apwb_paper.runs import SUBJECT, Run
from apwb_paper.settings import Settings

#: The solver of each limit equation.
LIMITS = {"parabolic": "porous-medium", "hyperbolic": "transport"}


def plan(settings: Settings) -> Iterator[Run]:
    own = settings.of(ApLimits)
    case = settings.case_keys() | own.case_keys()
    loose = case | {"epsilon": 1, "beta": 1}
    fine = loose | {"cells": own.paper.fine_cells}
    yield Run(SUBJECT, loose, "non-stiff", {"mesh": "coarse"})
    yield Run(SUBJECT, fine, "non-stiff", {"mesh": "fine"})
    yield Run("staggered", fine, "non-stiff", {"mesh": "reference"})
    for regime, beta in (("parabolic", 1), ("hyperbolic", own.paper.hyperbolic_beta)):
        for scheme in (SUBJECT, LIMITS[regime]):
            keys = case | {"epsilon": own.paper.stiff_epsilon, "beta": beta}
            yield Run(scheme, keys, regime, {"mesh": "stiff"})
