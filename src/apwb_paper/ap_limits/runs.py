"""Section 5.1: Sod's problem under gravity, with no stiffness and in both limits (Figs. 1, 2)."""

from collections.abc import Iterator

from apwb_paper.runs import Run, Settings, section


def plan(settings: Settings) -> Iterator[Run]:
    own, case = section(settings, "ap_limits")
    for cells in (own["cells"], own["fine_cells"]):
        keys = {"scheme": "ap-wb", "epsilon": 1, "beta": 1, "cells": cells}
        yield Run(case | keys, {"regime": "non-stiff"})
    for regime, beta, limit in (
        ("parabolic", 1, "porous-medium"),
        ("hyperbolic", own["hyperbolic_beta"], "transport"),
    ):
        for scheme in ("ap-wb", limit):
            keys = {"scheme": scheme, "epsilon": own["stiff_epsilon"], "beta": beta}
            yield Run(case | keys, {"regime": regime})
