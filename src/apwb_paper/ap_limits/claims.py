from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from apwb.physics.model import velocity
from apwb_paper.ap_limits.hyperbolic import meshes, momentum_share
from apwb_paper.ap_limits.runs import LIMITS
from apwb_paper.claims import Check, Claim
from apwb_paper.measures import GAP, about, error_over_change, gap, growth, ratio
from apwb_paper.records import Record, Records
from apwb_paper.runs import SUBJECT
from apwb_paper.settings import Thresholds

_claim = partial(Claim, place="Section 5.1")


def _between(one: str, other: str, field: str, runs: Records) -> float:
    return gap(runs.one(mesh=one), runs.one(mesh=other), field)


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


def _error(scheme: str, runs: Records) -> float:
    """Infinite after a breakdown."""
    run = runs.one(scheme=scheme)
    return error_over_change(run, runs.one(scheme="staggered")) if run.finished else np.inf


def _beside_non_ap(runs: Records) -> float:
    return ratio(_error(SUBJECT, runs), _error("non-ap", runs))


def _from_reference(runs: Records) -> float:
    run = runs.one(scheme=SUBJECT)
    return gap(run, runs.one(scheme="staggered")) if run.finished else np.inf


def _lead(runs: Records, limits: Thresholds) -> Claim:
    share = "L1 error of {scheme} over that of non-ap, on Sod's problem"
    return Claim(
        "lead-when-not-stiff",
        "Section 5",
        "{scheme} performs better than non-ap, in the regime that the sentence means",
        runs,
        Check(share, _beside_non_ap, "<=", 1 / limits.better),
        [Check("the gap of {scheme} from a reference", _from_reference, "<=", limits.agreement)],
        place="Section 5, first paragraph",
        about_breakdown=True,
        remark="The sentence names non-wb and non-ap together, and may mean a regime for each",
    )


def _non_stiff(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    for field in ("rho", "q"):
        from_reference = partial(_between, "fine", "reference", field)
        yield _claim(
            f"fig1-meshes-{field}",
            "Fig. 1",
            f"The coarse and the fine mesh are in good agreement in {field}",
            runs,
            Check(GAP, partial(_between, "coarse", "fine", field), "<=", limits.agreement),
            [Check("the fine mesh's gap from a reference", from_reference, "<=", limits.agreement)],
        )
    # A run as fine as the paper's may be too slow, and the coarse one shows these features too.
    coarse = runs.where(mesh="coarse")
    travel = "its distance from the initial jump, over the domain's length"
    moves = Check(travel, _shock_travel, ">=", limits.shock_travel)
    yield _claim("fig1-shock", "Fig. 1", "A shock runs to the right", coarse, moves)
    rise = "rise of u behind the shock, over the largest u"
    expands = Check(rise, _expansion, ">=", limits.expansion)
    yield _claim("fig1-expansion", "Fig. 1", "An expansion follows the shock", coarse, expands)


def _from_limit(topic: str, runs: Records) -> float:
    return gap(runs.one(topic=topic, scheme=SUBJECT), runs.one(scheme=LIMITS[topic]))


def _behind_upwind(runs: Records) -> float:
    pair = runs.where(topic="hyperbolic")
    return error_over_change(pair.one(scheme=SUBJECT), pair.one(scheme="transport"))


def _overshoot(runs: Records) -> float:
    run = runs.one(scheme=SUBJECT)
    low, high = run.initial.min(), run.initial.max()
    return max(run.rho.max() - high, low - run.rho.min(), 0.0) / high


def _momentum_error(mesh: int, runs: Records) -> float:
    return abs(1 - momentum_share(meshes(runs)[mesh]))


def _steps(runs: Records) -> list[int]:
    return [run.steps for run in sorted(runs.having(SUBJECT), key=lambda run: -run["epsilon"])]


def _easing(runs: Records) -> float:
    return ratio(_steps(runs)[0], _steps(runs)[-1])


def _least_easing(runs: Records) -> float:
    return min(ratio(*pair) for pair in pairwise(_steps(runs)))


def _growth(runs: Records) -> float:
    return max(map(growth, runs.having(SUBJECT)))


def _hyperbolic(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    drawn, from_upwind = runs.where(topic="hyperbolic"), partial(_from_limit, "hyperbolic")
    agrees = Check(GAP, from_upwind, "<=", limits.agreement)
    text = "The hyperbolic limit is in good agreement with upwind transport"
    yield _claim("fig2b-agreement", "Fig. 2B", text, drawn, agrees)

    idling = "its distance from upwind transport in Fig. 2B, over that of doing nothing"
    follows = Check(idling, _behind_upwind, "<=", limits.lost)
    stable = Check("final range of rho over its initial range", _growth, "<=", limits.bounded)
    remark = partial(Claim, kind="remark", place="Sections 1 and 6")
    yield remark(
        "step-eases",
        "Section 1",
        "For beta below 1 the step's restriction eases as epsilon falls, down to Fig. 2B's",
        about(runs, "milder", "hyperbolic"),
        Check("steps at the largest epsilon, over those in Fig. 2B", _easing, ">=", limits.better),
        [
            Check("that ratio from each epsilon to the next", _least_easing, ">=", 1),
            stable,
            follows,
        ],
    )
    yield remark(
        "stable-hyperbolic",
        "Section 1",
        "With that step the scheme stays stable as epsilon falls further, on Fig. 2B's problem",
        about(runs, "stiffer", "hyperbolic"),
        stable,
        [follows],
    )

    ours = partial(_claim, made_by="us")
    beyond = "how far rho leaves its initial range, over its maximum"
    yield ours(
        "fig2b-overshoot",
        "Fig. 2B",
        "Like upwind transport, the hyperbolic limit does not overshoot",
        drawn,
        Check(beyond, _overshoot, "<=", limits.overshoot),
        [follows],
    )
    off = "relative error of the total momentum"
    for name, mesh, chosen in (
        ("coarse", 0, drawn),
        ("fine", -1, about(runs, "hyperbolic", "finer")),
    ):
        yield ours(
            f"fig2b-momentum-{name}",
            "Fig. 2B",
            f"The total momentum, which the paper does not plot, is the limit's on the {name} mesh",
            chosen,
            Check(off, partial(_momentum_error, mesh), "<=", limits.agreement),
            [follows],
        )


def claims(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    yield from _non_stiff(runs.where(topic="non-stiff"), limits)
    yield _lead(runs.where(topic="lead"), limits)
    yield _claim(
        "fig2a-agreement",
        "Fig. 2A",
        "The parabolic limit is in perfect agreement with the porous-medium solver",
        runs.where(topic="parabolic"),
        Check(GAP, partial(_from_limit, "parabolic"), "<=", limits.identical),
    )
    yield from _hyperbolic(runs, limits)
