"""Runs that put the paper's theorems, and its remark on the E-reconstruction, to the test."""

from collections.abc import Iterator
from itertools import product

from apwb.experiments.runs import Run, Settings, section


def plan(settings: Settings) -> Iterator[Run]:
    own, case = section(settings, "theorems")
    case |= {"scheme": "ap-wb", "epsilon": 1, "beta": 1}
    stiff = case | {"epsilon": own["stiff_epsilon"]}

    for dt in own["time_steps"]:
        yield Run(case | {"dt": dt}, {"check": "time"})
    # The same small sound wave as in `beyond`, whose exact solution shows what is converged to.
    wave = {"potential": "x", "density": "1 + 1e-7*sin(2*pi*x)", "velocity": 1}
    wave |= {"domain": [0, 1], "boundary": "periodic"}
    for cells in own["meshes"]:
        yield Run(case | wave | {"cells": cells}, {"check": "consistency", "amplitude": 1e-7})
        for check, beta in (("parabolic", 1), ("hyperbolic", own["hyperbolic_beta"])):
            keys = {"cells": cells, "beta": beta}
            yield Run(stiff | wave | keys, {"check": check, "amplitude": 1e-7})

    for scheme in ("ap-wb", "ap-wb-e", "porous-medium"):
        yield Run(stiff | {"scheme": scheme}, {"check": "diffusion limit"})
    yield Run(case, {"check": "steps"})

    at_rest = {"density": "discrete_equilibrium", "boundary": "fixed", "potential": "sin(2*pi*x)"}
    for gamma, epsilon in product((1, own["gamma"]), (1, own["stiff_epsilon"])):
        yield Run(case | at_rest | {"gamma": gamma, "epsilon": epsilon}, {"check": "balance"})

    printed_step = own["cfl"] * ((case["domain"][1] - case["domain"][0]) / case["cells"]) ** 2
    yield Run(stiff | {"dt": printed_step}, {"check": "printed step"}, may_fail=True)
