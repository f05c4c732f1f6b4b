from collections.abc import Iterator
from functools import partial

from apwb_paper.claims import Check, Claim
from apwb_paper.measures import factor_between, ratio
from apwb_paper.perturbations.errors import bumps, error, reference_gap
from apwb_paper.records import Records
from apwb_paper.runs import SUBJECT
from apwb_paper.settings import Thresholds

_OWN_ERROR = "L1 error of {scheme} over the converged bump's size"


def _own_error(bump: Records) -> float:
    return error(bump, SUBJECT)


def _advantage(bump: Records) -> float:
    return ratio(error(bump, "non-wb"), _own_error(bump))


def _difference(bump: Records) -> float:
    return factor_between(error(bump, "non-wb"), _own_error(bump))


def _improvement(runs: Records) -> float:
    return ratio(*(error(runs.where(regime=r), "non-wb") for r in ("non-stiff", "stiff")))


def _widest_gap(runs: Records) -> float:
    return max(map(reference_gap, bumps(runs)))


def claims(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    claim = partial(
        Claim,
        premise=Check("the gap between our two references", _widest_gap, "<=", limits.reference),
    )
    # A scheme that erases a small bump has a far smaller error than non-wb, and resolves nothing.
    keeps_bump = Check(_OWN_ERROR, _own_error, "<=", limits.lost)
    advantage = "L1 error of non-wb over that of {scheme}"
    better = Check(advantage, _advantage, ">=", limits.better)
    much_better = Check(advantage, _advantage, ">=", limits.much_better)
    similar = Check("the larger L1 error over the smaller", _difference, "<=", limits.better)
    improves = Check(
        "its relative L1 error at epsilon = 1 over that when stiff",
        _improvement,
        ">=",
        limits.better,
    )

    amplitudes = runs.values("amplitude")
    for panel, amplitude in zip("AB", amplitudes, strict=True):
        both = runs.where(topic="isothermal", amplitude=amplitude)
        loose, stiff = both.where(regime="non-stiff"), both.where(regime="stiff")
        text = "{scheme} resolves the bump better than non-wb"
        yield claim(f"Fig. 3{panel}", text, loose, better, keeps_bump)
        yield claim(f"Fig. 4{panel}", "When stiff, non-wb is similar to {scheme}", stiff, similar)

    for panel, amplitude in zip("AB", amplitudes, strict=True):
        both = runs.where(topic="isentropic", amplitude=amplitude)
        loose, stiff = both.where(regime="non-stiff"), both.where(regime="stiff")
        text = "{scheme} resolves the bump much better than non-wb"
        yield claim(f"Fig. 9{panel}", text, loose, much_better, keeps_bump)
        yield claim(f"Fig. 10{panel}", f"When stiff, {text}", stiff, much_better, keeps_bump)
        foil = both.having("non-wb", "staggered", "ap-wb")
        yield claim(f"Fig. 10{panel}", "non-wb improves with stiffness", foil, improves)

    for gas, figure in (("isothermal", 3), ("isentropic", 9)):
        yield claim(
            f"Fig. {figure}C",
            "{scheme} resolves the small bump well",
            runs.where(topic=gas, regime="non-stiff", amplitude=amplitudes[-1]),
            Check(_OWN_ERROR, _own_error, "<=", limits.resolved),
        )
