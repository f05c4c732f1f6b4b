from collections.abc import Iterator
from functools import partial

import numpy as np

from apwb import equilibrium
from apwb_paper.claims import Check, Claim
from apwb_paper.long_time.sawtooth import zigzag
from apwb_paper.long_time.scale import scale_setters, span
from apwb_paper.measures import about, gap, peak, ratio
from apwb_paper.records import Record, Records
from apwb_paper.runs import SUBJECT
from apwb_paper.settings import Thresholds


def _unrest(scheme: str, runs: Records) -> float:
    return max(
        ratio(max(peak(run.q), peak(run.deviation)), peak(run.initial - equilibrium(run.case)))
        for run in runs.having(scheme)
    )


def _pair(topic: str, runs: Records) -> tuple[Record, Record]:
    return runs.one(topic=topic, scheme="non-wb"), runs.one(topic=topic, scheme=SUBJECT)


def _visible_zigzag(topic: str, runs: Records) -> float:
    return ratio(zigzag(_pair(topic, runs)[0].q), np.ptp(span(runs, "q")))


def _excess_zigzag(topic: str, runs: Records) -> float:
    return ratio(*(zigzag(run.q) for run in _pair(topic, runs)))


def _gap(field: str, runs: Records) -> float:
    return gap(*_pair("Fig. 8", runs), field, np.ptp(span(runs, field)))


def _order_in_epsilon(runs: Records) -> float:
    pairs = [_pair(topic, runs) for topic in runs.values("topic")]
    gain = ratio(*(peak(plain.rho - balanced.rho) for plain, balanced in pairs))
    return ratio(np.log(gain), np.log(ratio(*(plain["epsilon"] for plain, _ in pairs))))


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
            continue
        on_one_scale = Records(pair.having(SUBJECT) + scale_setters(runs))
        if number == 8:
            for symbol, field, shown in (("rho", "deviation", "rho - rho_e"), ("q", "q", "q")):
                apart = f"widest gap in {shown}, on the one scale of Figs. 5 to 8"
                yield claim(
                    f"{name}-comparable-{symbol}",
                    figure,
                    f"When stiff, non-wb is comparable to {{scheme}} in {symbol}",
                    on_one_scale,
                    Check(apart, partial(_gap, field), "<=", limits.similar),
                    [settles],
                )
        else:
            seen = "its second largest zigzag in q, on the one scale of Figs. 5 to 8"
            excess = partial(_excess_zigzag, figure)
            yield claim(
                f"{name}-oscillates",
                figure,
                "non-wb oscillates visibly, and more than {scheme}",
                on_one_scale,
                Check(seen, partial(_visible_zigzag, figure), ">=", limits.overshoot),
                [Check("its zigzag over that of {scheme}", excess, ">=", limits.better), settles],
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
