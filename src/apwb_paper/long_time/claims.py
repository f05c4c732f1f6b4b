from collections.abc import Iterator
from functools import partial

import numpy as np

from apwb import equilibrium
from apwb_paper.claims import Check, Claim
from apwb_paper.long_time.sawtooth import zigzag
from apwb_paper.measures import WIDEST_GAP, about, peak, ratio, widest_gap
from apwb_paper.records import Record, Records
from apwb_paper.runs import SUBJECT
from apwb_paper.settings import Thresholds


def _unrest(scheme: str, runs: Records) -> float:
    return max(
        ratio(max(peak(run.q), peak(run.deviation)), peak(run.initial - equilibrium(run.case)))
        for run in runs.having(scheme)
    )


def _pair(runs: Records) -> tuple[Record, Record]:
    return runs.one(scheme="non-wb"), runs.one(scheme=SUBJECT)


def _visible_zigzag(runs: Records) -> float:
    plain, balanced = _pair(runs)
    return ratio(zigzag(plain.q), np.ptp([plain.q, balanced.q]))


def _excess_zigzag(runs: Records) -> float:
    return ratio(*(zigzag(run.q) for run in _pair(runs)))


def _gap(field: str, runs: Records) -> float:
    return widest_gap(*_pair(runs), field)


def _order_in_epsilon(runs: Records) -> float:
    one, other = (runs.where(topic=topic) for topic in runs.values("topic"))
    gain = ratio(_gap("rho", one), _gap("rho", other))
    return ratio(np.log(gain), np.log(one[0]["epsilon"] / other[0]["epsilon"]))


def claims(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    claim = partial(Claim, place="Section 5.2.1")
    unrest = "final max|q| or max|rho - rho_e|, over the bump's height"
    at_rest = Check(unrest, partial(_unrest, SUBJECT), "<=", limits.at_rest)
    settles = at_rest._replace(quantity="what {scheme} leaves, over the bump's height")
    for number in (5, 6, 7, 8):
        name, figure = f"fig{number}", f"Fig. {number}"
        pair = runs.where(topic=figure)
        text = "{scheme} converges to the steady state"
        yield claim(f"{name}-rest", figure, text, pair.having(SUBJECT), at_rest)
        if number == 5:
            far = Check(unrest, partial(_unrest, "non-wb"), ">=", limits.far_from_rest)
            text = "non-wb diverges from the steady state, unlike {scheme}"
            yield claim(f"{name}-diverges", figure, text, pair, far, [settles])
        elif number == 8:
            for field in ("rho", "q"):
                alike = Check(WIDEST_GAP, partial(_gap, field), "<=", limits.similar)
                text = f"When stiff, non-wb is comparable to {{scheme}} in {field}"
                yield claim(f"{name}-comparable-{field}", figure, text, pair, alike, [settles])
        else:
            seen = "its largest zigzag in q, over the plot's height"
            more = Check("its zigzag over that of {scheme}", _excess_zigzag, ">=", limits.better)
            yield claim(
                f"{name}-oscillates",
                figure,
                "non-wb oscillates visibly, and more than {scheme}",
                pair,
                Check(seen, _visible_zigzag, ">=", limits.overshoot),
                [more, settles],
            )
    order = "order in epsilon of the gap between their densities"
    yield claim(
        "same-steady-state",
        "Fig. 8",
        "As epsilon falls, non-wb nears the steady state of {scheme}",
        about(runs, "Fig. 8", "stiffer"),
        Check(order, _order_in_epsilon, ">=", limits.first_order),
        [settles],
    )
