from collections.abc import Iterator

import numpy as np

from apwb import equilibrium
from apwb.physics.grid import Array
from apwb_paper.claims import Check, Claim
from apwb_paper.measures import factor_between, peak, ratio
from apwb_paper.records import Records
from apwb_paper.runs import SUBJECT
from apwb_paper.settings import Thresholds


def zigzag(values: Array) -> float:
    """The height of the largest up-down-up or down-up-down on successive cells.

    A smooth curve has none, and nor has one that only bends sharply at an end.
    """
    rises = np.diff(values)
    before, middle, after = rises[:-2], rises[1:-1], rises[2:]
    heights = np.abs([before, middle, after]).min(axis=0)
    return float(heights[(before * middle < 0) & (middle * after < 0)].max(initial=0.0))


def _unrest(runs: Records) -> float:
    (run,) = runs
    return ratio(max(peak(run.q), peak(run.deviation)), peak(run.initial - equilibrium(run.case)))


def _momenta(runs: Records) -> tuple[Array, Array]:
    return runs.one(scheme="non-wb").q, runs.one(scheme=SUBJECT).q


def _visible_zigzag(runs: Records) -> float:
    plain, balanced = _momenta(runs)
    return ratio(zigzag(plain), max(peak(plain), peak(balanced)))


def _excess_zigzag(runs: Records) -> float:
    return ratio(*map(zigzag, _momenta(runs)))


def _difference(runs: Records) -> float:
    return factor_between(*map(peak, _momenta(runs)))


def claims(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    unrest = "final max|q| or max|rho - rho_e|, over the bump's height"
    first, *between, last = runs.values("topic")
    for figure in (first, *between, last):
        pair = runs.where(topic=figure)
        at_rest = Check(unrest, _unrest, "<=", limits.at_rest)
        yield Claim(figure, "{scheme} returns to rest", pair.having(SUBJECT), at_rest)
        if figure == first:
            far = Check(unrest, _unrest, ">=", limits.far_from_rest)
            yield Claim(figure, "non-wb ends far from rest", pair.having("non-wb"), far)
        elif figure == last:
            alike = Check("the larger max|q| over the smaller", _difference, "<=", limits.better)
            yield Claim(figure, "When stiff, non-wb is comparable to {scheme}", pair, alike)
        else:
            yield Claim(
                figure,
                "non-wb oscillates visibly, and more than {scheme}",
                pair,
                Check(
                    "its largest zigzag in q, over max|q|", _visible_zigzag, ">=", limits.overshoot
                ),
                provided=Check(
                    "its zigzag over that of {scheme}", _excess_zigzag, ">=", limits.better
                ),
            )
