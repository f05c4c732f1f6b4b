from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from apwb import stability
from apwb_paper.ap_limits.settings import ApLimits
from apwb_paper.repair.settings import Repair
from apwb_paper.runs import Run
from apwb_paper.settings import Settings

REPAIRED = "ap-wb-repaired"
PAIR = "ap-wb", REPAIRED


def plan(settings: Settings) -> Iterator[Run]:
    """The problems are Fig. 2's, or vary them. Both schemes get the conventions of the paper."""
    own, sod = settings.of(Repair).ours, settings.of(ApLimits)
    parabolic = settings.case_keys() | sod.case_keys()
    parabolic |= {"epsilon": sod.paper.stiff_epsilon, "beta": 1}
    front = parabolic | {"beta": sod.paper.hyperbolic_beta}
    wave = front | {"density": "1 + 0.2*sin(2*pi*x)", "boundary": "periodic"}
    wave |= {"epsilon": min(own.epsilons)}
    rest = parabolic | {"density": "equilibrium", "potential": "sin(2*pi*x)", "boundary": "fixed"}
    rest |= {"t_end": own.rest_t_end}

    for scheme in (*PAIR, "transport"):
        yield Run(scheme, front | {"epsilon": own.drawn_epsilon}, "drawn", may_fail=True)
    for scheme, gamma in product(PAIR, own.gammas):
        gas = {"gamma": gamma}
        for epsilon in own.epsilons:
            yield Run(scheme, front | gas | {"epsilon": epsilon}, "front", may_fail=True)
        for epsilon in own.rest_epsilons:
            yield Run(scheme, rest | gas | {"epsilon": epsilon}, "rest")
        yield Run(scheme, wave | gas, "wave")
    for scheme, gamma in product((*PAIR, "porous-medium"), own.gammas):
        yield Run(scheme, parabolic | {"gamma": gamma}, "parabolic")

    uniform = {"epsilon": 1, "beta": 1, "density": 1, "velocity": 1, "potential": "x"}
    uniform |= {"domain": [0, 1], "boundary": "periodic", "t_end": 0.01, "cfl": settings.cfl}
    uniform |= {"gamma": own.map_gamma, "cells": own.map_cells}
    axes = {"epsilons": sorted(own.map_epsilons), "betas": sorted(own.map_betas)}
    for scheme in (*PAIR, "staggered"):
        yield Run(scheme, uniform, "map", axes)


def complete(run: Run) -> Run:
    """Add to a uniform flow the growth of its waves, over ε and β."""
    if run.topic != "map":
        return run
    keys = {key: run.keys[key] for key in ("gamma", "cells", "cfl")}
    growth = stability(run.scheme, **run.labels, **keys)
    return replace(run, labels=run.labels | {"excess": growth.excess})
