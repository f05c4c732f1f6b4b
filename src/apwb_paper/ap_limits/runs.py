from collections.abc import Iterator
from itertools import product
from typing import Any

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
    for scheme in (SUBJECT, "non-ap", "staggered"):
        keys = (fine if scheme == "staggered" else loose) | {"epsilon": own.ours.lead_epsilon}
        yield Run(scheme, keys, "lead", may_fail=scheme == "non-ap")
    for regime, beta in (("parabolic", 1), ("hyperbolic", own.paper.hyperbolic_beta)):
        for scheme in (SUBJECT, LIMITS[regime]):
            keys = case | {"epsilon": own.paper.stiff_epsilon, "beta": beta}
            yield Run(scheme, keys, regime, {"mesh": "stiff"})
    yield from _around_fig_2b(own, keys)


def _around_fig_2b(own: ApLimits, case: dict[str, Any]) -> Iterator[Run]:
    """Its problem with other ε, on finer meshes, and for other gases."""
    paper, ours = own.paper, own.ours
    for epsilon in ours.milder_epsilons:
        yield Run(SUBJECT, case | {"epsilon": epsilon}, "milder")
    for cells in (ours.middle_cells, paper.fine_cells):
        yield Run(SUBJECT, case | {"cells": cells}, "finer")
    for epsilon, cells in product(ours.stiffer_epsilons, (paper.cells, paper.fine_cells)):
        yield Run(SUBJECT, case | {"epsilon": epsilon, "cells": cells}, "stiffer", may_fail=True)
    for gamma, epsilon in product(ours.gammas, (paper.stiff_epsilon, *ours.stiffer_epsilons[:2])):
        yield Run(SUBJECT, case | {"gamma": gamma, "epsilon": epsilon}, "gases", may_fail=True)
