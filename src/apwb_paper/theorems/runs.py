from collections.abc import Iterator
from itertools import product
from typing import Any

from apwb import Model
from apwb_paper import witness
from apwb_paper.runs import SUBJECT, Run
from apwb_paper.settings import Settings
from apwb_paper.theorems.settings import Ours, Theorems

#: Heights of the wave: one so small that the linear solution is exact, and one that is not.
SMALL, LARGE = 1e-7, 0.2
#: The height of the ripples whose speed is measured, and the Δt/τ that stands for 0.
RIPPLE, SHORT_STEP = 1e-3, 1e-3
#: The paper's state of rest, and the true one.
RESTS = "discrete_equilibrium", "equilibrium"


def plan(settings: Settings) -> Iterator[Run]:
    own = settings.of(Theorems).ours
    case = settings.case_keys() | own.case_keys() | {"epsilon": 1, "beta": 1}
    stiff = case | {"epsilon": own.stiff_epsilon}

    yield witness.run(settings)
    for dt in own.time_steps:
        yield Run(SUBJECT, case | {"dt": dt}, "time")
    yield from _waves(own, case, stiff)

    yield from _states_of_rest(own, case)

    mildest = max(own.stability_epsilons)
    yield from _ripples(case, mildest, SHORT_STEP * Model(mildest, 1, own.gamma).tau, "short step")
    for epsilon in own.stability_epsilons:
        yield from _ripples(case, epsilon, max(own.time_steps), "fixed step")

    for scheme in (SUBJECT, "ap-wb-e", "porous-medium"):
        yield Run(scheme, stiff, "diffusion limit")

    dx_squared = ((own.domain[1] - own.domain[0]) / own.cells) ** 2
    yield Run(SUBJECT, stiff | {"dt": settings.cfl * dx_squared}, "printed step", may_fail=True)
    for epsilon, multiple in product(own.stability_epsilons, own.stability_steps):
        dt = multiple * dx_squared
        # The jump seeds every wavelength, so that an unstable one shows within the trial.
        keys = {"density": "where(x < 0.5, 1.01, 1)", "dt": dt, "t_end": own.stability_trial * dt}
        labels = {"multiple": multiple}
        yield Run(SUBJECT, case | keys | {"epsilon": epsilon}, "stability", labels, may_fail=True)


def _states_of_rest(own: Ours, case: dict[str, Any]) -> Iterator[Run]:
    for rest in RESTS:
        at_rest = case | {"density": rest, "boundary": "fixed", "potential": "sin(2*pi*x)"}
        for gamma, epsilon in product((1, own.gamma), (1, own.stiff_epsilon)):
            keys = at_rest | {"gamma": gamma, "epsilon": epsilon}
            yield Run(SUBJECT, keys, "balance", {"rest": rest})
        for gamma, epsilon, beta in product(
            (1, own.gamma), own.balance_epsilons, own.balance_betas
        ):
            # Gravity is scaled like pressure, or the gas would all but vanish from most cells.
            k = Model(epsilon, beta, gamma).k
            keys = at_rest | {"gamma": gamma, "epsilon": epsilon, "beta": beta}
            keys |= {"potential": f"{k!r}*{at_rest['potential']}", "t_end": own.t_end / k}
            keys |= {"density": f"{rest} + {own.nudge!r}*(x < 0.5)"}
            # The theorem holds at any step, but only a stable one lets a computer show it.
            stable = keys | {"step_rule": "safe", "wave_speed": "sound"}
            yield Run(SUBJECT, stable, "hyperbolic balance", {"rest": rest})
            yield Run(SUBJECT, keys, "paper's step at rest", {"rest": rest}, may_fail=True)


def _waves(own: Ours, case: dict[str, Any], stiff: dict[str, Any]) -> Iterator[Run]:
    """A sine wave in falling gas. Euler's and the porous-medium equation have a closed-form
    solution for it while it is small, and the transport equation at any size.
    """
    falling = {"potential": "x", "velocity": 1, "domain": [0, 1], "boundary": "periodic"}
    for topic, keys, amplitude in (
        ("euler", case, SMALL),
        ("parabolic", stiff, SMALL),
        ("hyperbolic", stiff | {"beta": own.hyperbolic_beta}, LARGE),
    ):
        wave = keys | falling | {"density": f"1 + {amplitude}*sin(2*pi*x)"}
        for cells in own.meshes:
            costly = cells > sorted(own.meshes)[1]  # two meshes are enough for an order
            labels = {"amplitude": amplitude}
            yield Run(SUBJECT, wave | {"cells": cells}, topic, labels, costly=costly)


def _ripples(case: dict[str, Any], epsilon: float, dt: float, topic: str) -> Iterator[Run]:
    """One step of a gas at rest, with a ripple in its density and with one in its velocity."""
    case = case | {"potential": 0, "domain": [0, 1], "boundary": "periodic", "epsilon": epsilon}
    case |= {"dt": dt, "t_end": dt}
    sine = f"{RIPPLE}*sin(2*pi*x)"
    yield Run(SUBJECT, case | {"density": f"1 + {sine}"}, topic, {"ripple": "rho"})
    yield Run(SUBJECT, case | {"density": 1, "velocity": sine}, topic, {"ripple": "q"})
