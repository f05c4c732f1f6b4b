from collections.abc import Callable, Iterator

import numpy as np

from apwb.physics.model import velocity
from apwb_paper.claims import Check, Claim
from apwb_paper.measures import distance_in_q, distance_in_rho, ratio
from apwb_paper.records import Record, Records
from apwb_paper.runs import SUBJECT
from apwb_paper.settings import Thresholds

Distance = Callable[[Record, Record], float]
_FIELDS = (("rho", distance_in_rho), ("q", distance_in_q))


def _between(distance: Distance, one: str, other: str) -> Callable[[Records], float]:
    return lambda runs: distance(runs.one(mesh=one), runs.one(mesh=other))


def _from_limit(distance: Distance) -> Callable[[Records], float]:
    return lambda runs: distance(*sorted(runs, key=lambda run: run["scheme"] != SUBJECT))


def _shock(run: Record) -> int:
    """The face at which the gas is compressed most sharply."""
    return int(np.argmin(np.diff(velocity(run.rho, run.q))))


def _shock_travel(runs: Records) -> float:
    (run,) = runs
    jump, shock = np.argmax(np.abs(np.diff(run.initial))), _shock(run)
    faces_right = run.rho[shock] > run.rho[shock + 1]
    return float((shock - jump) / run.grid.cells) if faces_right else 0.0


def _expansion(runs: Records) -> float:
    (run,) = runs
    u = velocity(run.rho, run.q)
    return ratio(u[: _shock(run) + 1].max() - u[0], u.max())


def claims(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    for field, distance in _FIELDS:
        yield Claim(
            "Fig. 1",
            f"The coarse and the fine mesh agree in {field}",
            runs.where(topic="non-stiff"),
            Check(
                "relative L1 distance",
                _between(distance, "coarse", "fine"),
                "<=",
                limits.coarse_agreement,
            ),
            provided=Check(
                "the fine mesh's distance from a reference",
                _between(distance, "fine", "reference"),
                "<=",
                limits.coarse_agreement,
            ),
        )
    # A run as fine as the paper's may be too slow, and the coarse one shows these features too.
    coarse = runs.where(mesh="coarse")
    travel = "its distance from the initial jump, over the domain's length"
    yield Claim(
        "Fig. 1",
        "A shock runs to the right",
        coarse,
        Check(travel, _shock_travel, ">=", limits.shock_travel),
    )
    rise = "rise of u behind the shock, over the largest u"
    yield Claim(
        "Fig. 1",
        "An expansion follows the shock",
        coarse,
        Check(rise, _expansion, ">=", limits.expansion),
    )
    yield Claim(
        "Fig. 2A",
        "The parabolic limit agrees with the porous-medium solver",
        runs.where(topic="parabolic"),
        Check("relative L1 distance in rho", _from_limit(distance_in_rho), "<=", limits.identical),
    )
    hyperbolic = runs.where(topic="hyperbolic")
    for field, distance in _FIELDS:
        yield Claim(
            "Fig. 2B",
            f"The hyperbolic limit agrees with upwind transport in {field}"
            + ", which the paper does not plot" * (field == "q"),
            hyperbolic,
            Check("relative L1 distance", _from_limit(distance), "<=", limits.agreement),
        )
    yield Claim(
        "Fig. 2B",
        "Like upwind transport, the hyperbolic limit does not overshoot",
        hyperbolic,
        Check(
            "how far rho leaves its initial range, over its maximum",
            _overshoot,
            "<=",
            limits.overshoot,
        ),
        provided=Check(
            "its distance from upwind transport",
            _from_limit(distance_in_rho),
            "<=",
            limits.coarse_agreement,
        ),
    )


def _overshoot(runs: Records) -> float:
    run = runs.one(scheme=SUBJECT)
    low, high = run.initial.min(), run.initial.max()
    return max(run.rho.max() - high, low - run.rho.min(), 0.0) / high
