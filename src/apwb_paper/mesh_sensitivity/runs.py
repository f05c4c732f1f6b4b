"""Section 5.3: stiff runs on meshes that do and do not resolve ε (Figs. 11 and 12)."""

from collections.abc import Iterator
from itertools import product

from apwb_paper.runs import Run, Settings, section


def plan(settings: Settings) -> Iterator[Run]:
    own, case = section(settings, "mesh_sensitivity")
    betas = {"parabolic": 1, "hyperbolic": own["hyperbolic_beta"]}
    for regime, scheme, cells in product(betas, ("ap-wb", "non-ap"), own["meshes"]):
        keys = {"scheme": scheme, "beta": betas[regime], "cells": cells}
        # Fig. 11B is a picture of a blow-up. No other run here may fail.
        blows_up = (regime, scheme, cells) == ("parabolic", "non-ap", min(own["meshes"]))
        keys["t_end"] = own[f"{regime}_t_end"]
        yield Run(case | keys, {"regime": regime}, may_fail=blows_up)

    # Fig. 12B's coarse run ends after two steps, which is too soon to see where it is heading.
    keys = {"scheme": "non-ap", "beta": betas["hyperbolic"], "cells": min(own["meshes"])}
    keys["t_end"] = 10 * own["hyperbolic_t_end"]
    yield Run(case | keys, {"regime": "longer"}, may_fail=True)
