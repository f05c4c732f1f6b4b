from collections.abc import Iterator
from itertools import product

from apwb_paper.ap_limits.settings import ApLimits
from apwb_paper.beyond import self_gravity
from apwb_paper.beyond.known_solutions import RIEMANN_STATES, SHALLOW_WATER, SMOOTH, rough
from apwb_paper.beyond.settings import Beyond
from apwb_paper.runs import Run
from apwb_paper.settings import Settings
from apwb_paper.tables.runs import rows

SCHEMES = ("ap-wb", "staggered")


def plan(settings: Settings) -> Iterator[Run]:
    """`ap-wb` runs as a user gets it, without the authors' conventions."""
    own, shared = settings.of(Beyond).ours, {"cfl": settings.cfl}
    for run in rows(settings):
        yield Run(
            "staggered", run.keys | {"potential": run.labels["potential"]}, "tables", run.labels
        )

    for name, epsilon, beta in product(SMOOTH, own.epsilons, own.betas):
        case = shared | SMOOTH[name](epsilon, beta).case
        labels = {"problem": name, "timed": beta == 1 and epsilon in own.timed_epsilons}
        for scheme, cells in product(SCHEMES, own.meshes):
            # Where the paper's scheme breaks down, that is a result.
            yield Run(scheme, case | {"cells": cells}, "order", labels, may_fail=scheme == "ap-wb")

    problems = [*product(RIEMANN_STATES, own.gammas), *product(SHALLOW_WATER, [2.0])]
    for name, gamma in problems:
        case = shared | rough(name, gamma).case
        for cells in own.meshes:
            yield Run("staggered", case | {"cells": cells}, "exact", {"problem": name})

    paper = settings.of(ApLimits).paper
    sod = shared | settings.of(ApLimits).case_keys() | {"gamma": own.sod_gamma}
    for scheme in SCHEMES:
        stiff = {"epsilon": paper.stiff_epsilon, "beta": paper.hyperbolic_beta}
        yield Run(scheme, sod | stiff | {"gamma": own.transport_gamma}, "transport")
        for epsilon, cells in product(own.sod_epsilons, own.meshes):
            yield Run(scheme, sod | {"epsilon": epsilon, "beta": 1, "cells": cells}, "steps")

    yield from self_gravity.plan(own, settings.cfl)
