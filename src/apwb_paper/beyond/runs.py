"""Beyond the paper: the staggered scheme beside `ap-wb`, mostly against exact solutions."""

from collections.abc import Iterator
from itertools import product

from apwb_paper.beyond.known_solutions import RIEMANN_STATES, SHALLOW_WATER, SMOOTH, rough
from apwb_paper.runs import Run, Settings, section
from apwb_paper.tables import runs as tables

SCHEMES = ("ap-wb", "staggered")


def plan(settings: Settings) -> Iterator[Run]:
    own, shared = section(settings, "beyond")
    for run in tables.plan(settings):
        yield Run(run.case | {"scheme": "staggered"}, run.labels | {"study": "tables"})

    for name, epsilon, beta in product(SMOOTH, own["epsilons"], own["betas"]):
        case = shared | SMOOTH[name](epsilon, beta).case
        timed = beta == 1 and epsilon in own["timed_epsilons"]
        for scheme, cells in product(SCHEMES, own["meshes"]):
            labels = {"study": "order", "problem": name, "timed": timed}
            # Where the paper's scheme breaks down, that is a result.
            yield Run(case | {"scheme": scheme, "cells": cells}, labels, may_fail=scheme == "ap-wb")

    problems = [*product(RIEMANN_STATES, own["gammas"]), *product(SHALLOW_WATER, [2])]
    for name, gamma in problems:
        case = shared | rough(name, gamma).case | {"scheme": "staggered"}
        for cells in own["meshes"]:
            yield Run(case | {"cells": cells}, {"study": "exact", "problem": name})

    paper, sod = section(settings, "ap_limits")
    for scheme in SCHEMES:
        keys = {"epsilon": paper["stiff_epsilon"], "beta": paper["hyperbolic_beta"]}
        keys |= {"scheme": scheme, "gamma": own["transport_gamma"]}
        yield Run(sod | keys, {"study": "transport"})
        for epsilon, cells in product(own["sod_epsilons"], own["meshes"]):
            keys = {"scheme": scheme, "epsilon": epsilon, "beta": 1, "cells": cells}
            yield Run(sod | keys, {"study": "steps"})
