"""Runs that put the paper's theorems, and its remark on the E-reconstruction, to the test."""

from collections.abc import Iterator
from itertools import product

from apwb_paper.runs import Run, Settings, section


def plan(settings: Settings) -> Iterator[Run]:
    own, case = section(settings, "theorems")
    case |= {"scheme": "ap-wb", "epsilon": 1, "beta": 1}
    stiff = case | {"epsilon": own["stiff_epsilon"]}

    for dt in own["time_steps"]:
        yield Run(case | {"dt": dt}, {"check": "time"})
    # A sine wave in falling gas. Euler's and the porous-medium equation have a closed-form
    # solution for it while it is small, and the transport equation at any size.
    falling = {"potential": "x", "velocity": 1, "domain": [0, 1], "boundary": "periodic"}
    for check, keys, amplitude in (
        ("consistency", case, 1e-7),
        ("parabolic", stiff, 1e-7),
        ("hyperbolic", stiff | {"beta": own["hyperbolic_beta"]}, 0.2),
    ):
        wave = keys | falling | {"density": f"1 + {amplitude}*sin(2*pi*x)"}
        for cells in own["meshes"]:
            yield Run(wave | {"cells": cells}, {"check": check, "amplitude": amplitude})
    one_period = {"cells": max(own["meshes"]), "t_end": 1}
    yield Run(wave | one_period, {"check": "hyperbolic stability"}, may_fail=True)

    for scheme in ("ap-wb", "ap-wb-e", "porous-medium"):
        yield Run(stiff | {"scheme": scheme}, {"check": "diffusion limit"})
    yield Run(case, {"check": "steps"})

    at_rest = {"density": "discrete_equilibrium", "boundary": "fixed", "potential": "sin(2*pi*x)"}
    for gamma, epsilon in product((1, own["gamma"]), (1, own["stiff_epsilon"])):
        yield Run(case | at_rest | {"gamma": gamma, "epsilon": epsilon}, {"check": "balance"})

    printed_step = own["cfl"] * ((case["domain"][1] - case["domain"][0]) / case["cells"]) ** 2
    yield Run(stiff | {"dt": printed_step}, {"check": "printed step"}, may_fail=True)
