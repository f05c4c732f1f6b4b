from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from apwb import Model
from apwb.exact import SoundWave
from apwb.physics.grid import Array
from apwb_paper.claims import Check, Claim
from apwb_paper.measures import distance_in_rho, error_over_change, growth, peak, ratio
from apwb_paper.records import Record, Records
from apwb_paper.runs import SUBJECT
from apwb_paper.settings import Thresholds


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


def _error_at_shortest_step(runs: Records) -> float:
    return error_over_change(_by_step(runs)[-1], runs.one(scheme="staggered"))


def _change(runs: Records) -> float:
    return max(max(peak(run.rho - run.initial), peak(run.q)) for run in runs)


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


def _from_porous_medium(runs: Records) -> float:
    return distance_in_rho(runs.one(scheme="ap-wb-e"), runs.one(scheme="porous-medium"))


def claims(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    theorem, remark = partial(Claim, kind="theorem"), partial(Claim, kind="remark")

    def converges(error: Callable[[Record], float], against: str) -> Check:
        return Check(f"order against {against}", partial(_order, error), ">=", limits.first_order)

    yield theorem(
        "Theorem 3.2",
        "The time discretisation is consistent",
        runs.where(topic="time"),
        Check("order in dt on a fixed mesh", _order_in_time, ">=", limits.first_order),
        Check("its error, over that of doing nothing", _error_at_shortest_step, "<=", limits.lost),
    )
    yield theorem(
        "Theorem 4.3 (i)",
        "The scheme is consistent with the Euler system",
        runs.where(topic="euler"),
        converges(_euler_error, "an exact sound wave at epsilon = 1, in rho and q"),
    )
    yield theorem(
        "Theorem 4.3 (ii)",
        "The paper's discrete steady state is kept",
        runs.where(topic="balance"),
        Check(
            "largest change in rho or q, for two gases, stiff and not",
            _change,
            "<=",
            limits.round_off,
        ),
    )
    smooth = "an exact smooth solution of the limit"
    yield theorem(
        "Theorems 3.2 (i), 4.3 (iii)",
        "The parabolic limit is consistent with the porous-medium equation",
        runs.where(topic="parabolic"),
        converges(_parabolic_error, smooth),
    )
    yield theorem(
        "Theorems 3.2 (ii), 4.3 (iii)",
        "The hyperbolic limit is consistent with the transport equation",
        runs.where(topic="hyperbolic"),
        converges(_transport_error, smooth),
    )
    yield remark(
        "Section 2",
        "The hyperbolic limit has q = rho phi_x, on which the theorems are silent",
        runs.where(topic="hyperbolic"),
        converges(_momentum_error, smooth),
    )
    yield remark(
        "Section 1, Remark 3.1",
        "Once stiff, the stable step does not shrink with epsilon",
        runs.where(topic="stability"),
        Check(
            "longest stable step at the largest epsilon, over that at all smaller ones",
            partial(_shrinkage, limits.bounded),
            "<=",
            limits.better,
        ),
        about_breakdown=True,
    )
    yield remark(
        "Remark 4.2",
        "The E-reconstruction can lose the diffusion limit",
        runs.where(topic="diffusion limit"),
        Check(
            "distance of ap-wb-e from the porous-medium solver",
            _from_porous_medium,
            ">=",
            limits.identical,
        ),
    )
    stable = Check("final range of rho over its initial range", _growth, "<=", limits.bounded)
    for source, text, topic in (
        ("Section 1", "The scheme is stable in the hyperbolic limit", "hyperbolic stability"),
        ("Equation (5.1)", "The printed step rule is stable for gamma above 1", "printed step"),
    ):
        yield remark(source, text, runs.where(topic=topic), stable)
