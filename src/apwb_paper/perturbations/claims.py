from collections.abc import Callable, Iterator
from functools import partial

from apwb_paper.claims import Check, Claim
from apwb_paper.measures import GAP, gap, ratio
from apwb_paper.perturbations.errors import bumps, error, error_over_idling, reference_gap
from apwb_paper.records import Records
from apwb_paper.runs import SUBJECT
from apwb_paper.settings import Thresholds

Measure = Callable[[Records], float]

_SLIP = (
    "The paper says this of high and low epsilon, but in a sentence about Fig. 9, in which only "
    "the bump's height varies. That is probably a slip, and then this claim is not the paper's"
)


def _own_error(bump: Records) -> float:
    return error(bump, SUBJECT)


def _advantage(bump: Records) -> float:
    return ratio(error(bump, "non-wb"), _own_error(bump))


def _gap(bump: Records) -> float:
    return gap(bump.one(scheme=SUBJECT), bump.one(scheme="non-wb"), "deviation")


def _improvement(runs: Records) -> float:
    return ratio(*(error(runs.where(figure=figure), "non-wb") for figure in (9, 10)))


def _between_references(runs: Records) -> float:
    return max(map(reference_gap, bumps(runs)))


def _on_taller(runs: Records) -> float:
    taller = runs.where(amplitude=max(runs.values("amplitude")))
    return max(map(error_over_idling, bumps(taller)))


def _of(amplitude: float, measure: Measure) -> Measure:
    return lambda runs: measure(runs.where(amplitude=amplitude))


def claims(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    # A scheme that erases a bump, or leaves it be, has a far smaller error than non-wb. The taller
    # bump tells such a scheme apart; the smaller is no higher than the drift of Tables 1 and 2.
    idling = "the error of {scheme} on the taller bump, over that of erasing or ignoring it"
    premise = "the gap between our two references"
    claim = partial(
        Claim,
        provided=[Check(idling, _on_taller, "<=", limits.lost)],
        premise=Check(premise, _between_references, "<=", limits.reference),
    )
    isothermal = partial(claim, place="Section 5.2.1")
    isentropic = partial(claim, place="Section 5.2.2")
    advantage = "L1 error of non-wb over that of {scheme}"

    amplitudes = runs.values("amplitude")
    for panel, amplitude in zip("AB", amplitudes, strict=True):
        letter, lead = panel.lower(), _of(amplitude, _advantage)
        yield isothermal(
            f"fig3{letter}-better",
            f"Fig. 3{panel}",
            "{scheme} resolves the bump better than non-wb",
            runs.where(figure=3),
            Check(advantage, lead, ">=", limits.better),
        )
        yield isothermal(
            f"fig4{letter}-similar",
            f"Fig. 4{panel}",
            "When stiff, non-wb gives results similar to those of {scheme}",
            runs.where(topic="isothermal stiff"),
            Check(GAP, _of(amplitude, _gap), "<=", limits.similar),
        )
        for figure in (9, 10):
            yield isentropic(
                f"fig{figure}{letter}-better",
                f"Fig. {figure}{panel}",
                "When stiff, " * (figure == 10)
                + "{scheme} resolves the bump much better than non-wb",
                runs.where(figure=figure),
                Check(advantage, lead, ">=", limits.much_better),
                remark=_SLIP * (figure == 10),
            )
        gain = "its relative L1 error at epsilon = 1 over that when stiff"
        yield isentropic(
            f"fig10{letter}-improves",
            f"Fig. 10{panel}",
            "With stiffness, non-wb improves towards a solution that {scheme} resolves",
            runs.where(topic="isentropic"),
            Check(gain, _of(amplitude, _improvement), ">=", limits.better),
        )

    own_error = "L1 error of {scheme} over the converged bump's size"
    for figure, section in ((3, isothermal), (9, isentropic)):
        yield section(
            f"fig{figure}c-accuracy",
            f"Fig. {figure}C",
            "{scheme} is near the converged small bump",
            runs.where(figure=figure),
            Check(own_error, _of(amplitudes[-1], _own_error), "<=", limits.resolved),
            made_by="us",
        )
