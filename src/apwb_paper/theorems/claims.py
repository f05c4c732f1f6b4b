from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from apwb import Model
from apwb.exact import SoundWave
from apwb.physics.grid import Array
from apwb_paper import witness
from apwb_paper.claims import Check, Claim
from apwb_paper.measures import GAP, about, distance_in_rho, gap, growth, peak, ratio
from apwb_paper.records import Record, Records
from apwb_paper.runs import SUBJECT
from apwb_paper.settings import Thresholds
from apwb_paper.theorems.runs import RESTS, RIPPLE


def _ripple(run: Record, decay: float) -> Array:
    shape = np.exp(-decay * run.t) * np.sin(2 * np.pi * (run.x - run.t))
    return 1 + run["amplitude"] * shape


def _euler_error(run: Record) -> float:
    model = Model(run["epsilon"], run["beta"], run["gamma"])
    rho, q = SoundWave(model, run["amplitude"], 1.0)(run.x, run.t)
    return run.l1(run.rho - rho) + run.l1(run.q - q)


def _parabolic_error(run: Record) -> float:
    return run.l1(run.rho - _ripple(run, run["gamma"] * (2 * np.pi) ** 2))


def _transport_error(run: Record) -> float:
    return run.l1(run.rho - _ripple(run, 0.0))


def _momentum_error(run: Record) -> float:
    """In the hyperbolic limit q = ρφ_x, and φ_x is 1."""
    return run.l1(run.q - _ripple(run, 0.0))


def _order(error: Callable[[Record], float], runs: Records) -> float:
    coarse, *_, fine = runs.by_cells()
    return np.log(ratio(error(coarse), error(fine))) / np.log(fine["cells"] / coarse["cells"])


def _by_step(runs: Records) -> list[Record]:
    return sorted(runs.having(SUBJECT), key=lambda run: -run["dt"])


def _order_in_time(runs: Records) -> float:
    long, middle, short = _by_step(runs)
    gain = ratio(distance_in_rho(long, middle), distance_in_rho(middle, short))
    return np.log(gain) / np.log(long["dt"] / middle["dt"])


def _change(rest: str, runs: Records) -> float:
    """Infinite after a breakdown."""
    return max(
        max(peak(run.rho - run.initial), peak(run.q)) if run.finished else np.inf
        for run in runs.where(rest=rest)
    )


def _least_change(runs: Records) -> float:
    """No scheme keeps both states of rest, and one that keeps the true one is well balanced."""
    return min(_change(rest, runs) for rest in RESTS)


def _growth(runs: Records) -> float:
    return max(map(growth, runs))


def _stability_limit(bounded: float, runs: Records) -> float:
    """The longest step tried, over Δx², up to which the runs of every ε stay bounded."""
    longest = 0.0
    for multiple in sorted(runs.values("multiple")):
        if _growth(runs.where(multiple=multiple)) > bounded:
            break
        longest = multiple
    return longest


def _shrinkage(bounded: float, runs: Records) -> float:
    limit = partial(_stability_limit, bounded)
    return ratio(limit(runs.where(epsilon=max(runs.values("epsilon")))), limit(runs))


def _wave_speed(runs: Records) -> float:
    """The size of the eigenvalues of the first-derivative terms, as one step shows them.

    At rest their matrix has two entries: a slope in ρ drives q, and a slope in q drives ρ.
    """
    in_rho, in_q = runs.one(ripple="rho"), runs.one(ripple="q")
    slope = 2 * np.pi * RIPPLE * np.cos(2 * np.pi * in_rho.x)
    entries = [change @ slope / (slope @ slope) / in_q["dt"] for change in (in_rho.q, in_q.rho - 1)]
    return float(np.sqrt(abs(np.prod(entries))))


def _off_sound_speed(runs: Records) -> float:
    run = runs.one(ripple="rho")
    return abs(_wave_speed(runs) * run["epsilon"] ** run["beta"] / np.sqrt(run["gamma"]) - 1)


def _speeding_up(runs: Records) -> float:
    speeds = [_wave_speed(runs.where(epsilon=each)) for each in sorted(runs.values("epsilon"))]
    return ratio(max(speeds), speeds[-1])


def _from_subject(scheme: str, runs: Records) -> float:
    return gap(runs.one(scheme=SUBJECT), runs.one(scheme=scheme))


def _on(topic: str, check: Check) -> Check:
    """The check of one topic's runs, for a claim that has the witness too."""
    return check._replace(measure=lambda runs: check.measure(runs.where(topic=topic)))


def claims(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    def claim(name: str, source: str, text: str, topic: str, check: Check, **more: Any) -> Claim:
        chosen, provided = about(runs, topic, witness.TOPIC), [witness.moves(limits)]
        return Claim(name, source, text, chosen, _on(topic, check), provided, **more)

    def converges(error: Callable[[Record], float], against: str) -> Check:
        return Check(f"order against {against}", partial(_order, error), ">=", limits.first_order)

    theorem = partial(claim, kind="theorem", place="Section 4.2")
    remark = partial(claim, kind="remark", place="Section 3")
    smooth = "an exact smooth solution of the limit"

    yield theorem(
        "consistent-in-time",
        "Theorem 3.2",
        "The time discretisation is consistent",
        "time",
        Check("order in dt on a fixed mesh", _order_in_time, ">=", limits.first_order),
        place="Section 3",
    )
    yield theorem(
        "consistent-euler",
        "Theorem 4.3 (i)",
        "The scheme is consistent with the Euler system",
        "euler",
        converges(_euler_error, "an exact sound wave at epsilon = 1, in rho and q"),
    )
    change = "largest change in rho or q for two gases, from "
    either = change + "the paper's state of rest or else the true one"
    kept = Check(either, _least_change, "<=", limits.round_off)
    text = "A discrete steady state is kept for beta %s, stiff or not"
    yield theorem("balanced", "Theorem 4.3 (ii)", text % "= 1", "balance", kept)
    yield theorem(
        "balanced-hyperbolic",
        "Theorem 4.3 (ii)",
        text % "below 1",
        "hyperbolic balance",
        kept,
        remark="The state is nudged, so we take our stable step and the usual wave speed",
    )
    yield theorem(
        "balanced-at-papers-step",
        "Theorem 4.3 (ii)",
        "For beta below 1, a nudged steady state stays at rest with the paper's step too",
        "paper's step at rest",
        kept,
        made_by="us",
        kind="remark",
        about_breakdown=True,
    )
    true_rest = partial(_change, "equilibrium")
    yield theorem(
        "balanced-exactly",
        "Theorem 4.3 (ii)",
        "The true equilibrium, sampled at the cells, is kept to round-off",
        "balance",
        Check(change + "that state", true_rest, "<=", limits.round_off),
        made_by="us",
        kind="remark",
    )
    yield Claim(
        "consistent-parabolic",
        "Theorems 3.2 (i), 4.3 (iii)",
        "The parabolic limit is consistent with the porous-medium equation",
        runs.where(topic="parabolic"),
        converges(_parabolic_error, smooth),
        kind="theorem",
        place="Sections 3 and 4.2",
    )
    yield Claim(
        "consistent-hyperbolic",
        "Theorems 3.2 (ii), 4.3 (iii)",
        "The hyperbolic limit is consistent with the transport equation",
        runs.where(topic="hyperbolic"),
        converges(_transport_error, smooth),
        kind="theorem",
        place="Sections 3 and 4.2",
    )
    yield remark(
        "eigenvalues-converge",
        "Remark 3.1",
        "As dt falls, the scheme's wave speeds near those of the Euler system",
        "short step",
        Check("their relative gap, at rest", _off_sound_speed, "<=", limits.identical),
    )
    yield remark(
        "eigenvalues-bounded",
        "Remark 3.1",
        "At a fixed dt, they stay bounded as epsilon falls",
        "fixed step",
        Check("the fastest, over that at the largest epsilon", _speeding_up, "<=", limits.better),
    )
    shrinks = "longest stable step at the largest epsilon, over that at all smaller ones"
    yield remark(
        "stable-parabolic",
        "Section 1, Remark 3.1",
        "Once stiff, the stable step for beta = 1 does not shrink with epsilon",
        "stability",
        Check(shrinks, partial(_shrinkage, limits.bounded), "<=", limits.better),
        about_breakdown=True,
    )
    yield remark(
        "printed-step",
        "Equation (5.1)",
        "The printed step rule is stable for gamma above 1",
        "printed step",
        Check("final range of rho over its initial range", _growth, "<=", limits.bounded),
        place="Section 5, first paragraph",
        remark="An erratum, as the paper's own tables must have had a shorter step",
    )
    yield Claim(
        "e-balance",
        "Remark 4.2",
        "A balance in G that is built on the E-reconstruction can lose the diffusion limit",
        Records(),
        None,
        kind="remark",
        place="Section 4.2",
        remark="The paper does not give that G, and ap-wb-e leaves G as it is",
    )
    to_limit = partial(_from_subject, "porous-medium")
    yield Claim(
        "e-fluxes",
        "Remark 4.2",
        "ap-wb-e, with the E-reconstruction in F alone, has the diffusion limit of {scheme}",
        runs.where(topic="diffusion limit"),
        Check(GAP, partial(_from_subject, "ap-wb-e"), "<=", limits.identical),
        [Check("the gap from the porous-medium solver", to_limit, "<=", limits.identical)],
        kind="remark",
        place="Section 4.2",
        made_by="us",
    )
    yield Claim(
        "limit-momentum",
        "Section 2",
        "If epsilon goes to 0 before the mesh is refined, q still converges to rho phi_x",
        runs.where(topic="hyperbolic"),
        converges(_momentum_error, smooth),
        kind="remark",
        place="Section 2",
        made_by="us",
    )
