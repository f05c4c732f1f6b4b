"""Each claim of the paper's theorems and of its Section 5, as a number held to a threshold."""

import operator
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from apwb import Model
from apwb.exact import SoundWave
from apwb.physics.grid import Array
from apwb_paper.records import Record, Records, total_variation
from apwb_paper.tables.errors import errors

Limits = Mapping[str, float]
_RELATIONS = {"<=": operator.le, ">=": operator.ge}


class Claim(NamedTuple):
    source: str
    claim: str
    quantity: str
    value: float
    relation: str
    threshold: float


def claims_table(records: Mapping[str, Records], limits: Limits) -> pd.DataFrame:
    """`records` has those of each experiment, under its name."""
    claims = [claim for name, check in _CHECKS.items() for claim in check(records[name], limits)]
    table = pd.DataFrame(claims)
    holds = [_RELATIONS[claim.relation](claim.value, claim.threshold) for claim in claims]
    return table.assign(verdict=np.where(holds, "holds", "does not hold"))


def _on_mesh_of(coarse: Record, fine: Record, field: str = "rho") -> Array:
    return np.interp(coarse.x, fine.x, getattr(fine, field))


def _distance(coarse: Record, fine: Record, field: str = "rho") -> float:
    """Relative L1 distance."""
    reference = _on_mesh_of(coarse, fine, field)
    return coarse.l1(getattr(coarse, field) - reference) / coarse.l1(reference)


def _peak(values: Array) -> float:
    return float(np.abs(values).max())


def _wave_order(runs: Records, limit: str = "") -> float:
    """The order between the two finest meshes, against the exact wave or its limit as ε → 0."""
    *_, coarse, fine = runs.by_cells()
    model = Model(fine["epsilon"], fine["beta"], fine["gamma"])

    def error(run: Record) -> float:
        if not limit:
            return run.l1(run.rho - SoundWave(model, run["amplitude"], 1.0)(run.x, run.t)[0])
        decay = model.gamma * (2 * np.pi) ** 2 if limit == "parabolic" else 0.0
        ripple = np.exp(-decay * run.t) * np.sin(2 * np.pi * (run.x - run.t))
        return run.l1(run.rho - 1 - run["amplitude"] * ripple)

    return float(np.log(error(coarse) / error(fine)) / np.log(fine["cells"] / coarse["cells"]))


def _theorems(runs: Records, limits: Limits) -> Iterator[Claim]:
    order = limits["first_order"]
    long, middle, short = sorted(runs.where(check="time"), key=lambda run: -run["dt"])
    in_time = np.log(_distance(long, middle) / _distance(middle, short))
    yield Claim(
        "Theorem 3.2",
        "The time discretisation is consistent",
        "order in dt on a fixed mesh",
        in_time / np.log(long["dt"] / middle["dt"]),
        ">=",
        order,
    )
    yield Claim(
        "Theorem 4.3 (i)",
        "The scheme is consistent with the Euler system",
        "order against an exact sound wave at epsilon = 1",
        _wave_order(runs.where(check="consistency")),
        ">=",
        order,
    )
    yield Claim(
        "Theorem 4.3 (ii)",
        "A discrete steady state is kept",
        "largest change in rho or q, isothermal and isentropic, stiff and not",
        max(_peak(np.r_[r.rho - r.initial, r.q]) for r in runs.where(check="balance")),
        "<=",
        limits["round_off"],
    )
    for part, limit, equation in (
        ("i", "parabolic", "porous-medium"),
        ("ii", "hyperbolic", "transport"),
    ):
        yield Claim(
            f"Theorems 3.2 ({part}), 4.3 (iii)",
            f"The {limit} limit is consistent with the {equation} equation",
            "order against an exact smooth solution of the limit equation",
            _wave_order(runs.where(check=limit), limit),
            ">=",
            order,
        )
    limit_runs = runs.where(check="diffusion limit")
    yield Claim(
        "Section 1, Remark 3.1",
        "The stable step does not shrink with epsilon",
        "steps in the limit over steps at epsilon = 1",
        limit_runs.one(scheme="ap-wb").steps / runs.one(check="steps").steps,
        "<=",
        limits["better"],
    )
    yield Claim(
        "Remark 4.2",
        "The E-reconstruction can lose the diffusion limit",
        "distance of ap-wb-e from the porous-medium solver in the limit",
        _distance(limit_runs.one(scheme="ap-wb-e"), limit_runs.one(scheme="porous-medium")),
        ">=",
        limits["identical"],
    )
    for source, claim, check in (
        ("Section 1", "The scheme is stable in the hyperbolic limit", "hyperbolic stability"),
        ("Equation (5.1)", "The printed step rule is stable for gamma above 1", "printed step"),
    ):
        yield _completes(source, claim, runs.one(check=check))


def _completes(source: str, claim: str, run: Record) -> Claim:
    return Claim(source, claim, "share of the run completed", run.t / run["t_end"], ">=", 1)


def _ap_limits(runs: Records, limits: Limits) -> Iterator[Claim]:
    coarse, fine = runs.where(regime="non-stiff").by_cells()
    for field in ("rho", "q"):
        yield Claim(
            "Fig. 1",
            f"The coarse and the fine mesh agree in {field}",
            "relative L1 distance",
            _distance(coarse, fine, field),
            "<=",
            limits["coarse_agreement"],
        )
    slope, u = np.abs(np.diff(fine.rho)), fine.q / fine.rho
    shock = int(np.argmax(slope))
    yield Claim(
        "Fig. 1",
        "A shock runs to the right",
        "how far right of the initial jump the steepest compression lies",
        fine.x[shock] - fine.x[np.argmax(np.abs(np.diff(fine.initial)))]
        if u[shock] > u[shock + 1]
        else 0,
        ">=",
        10 * fine.grid.dx,
    )
    yield Claim(
        "Fig. 1",
        "An expansion follows the shock",
        "rise of u behind the shock, over the largest u",
        (u[:shock].max() - u[0]) / u.max(),
        ">=",
        0.5,
    )
    for figure, regime, limit, closeness in (
        ("Fig. 2A", "parabolic", "porous-medium", "identical"),
        ("Fig. 2B", "hyperbolic", "transport", "agreement"),
    ):
        ours = runs.one(regime=regime, scheme="ap-wb")
        yield Claim(
            figure,
            f"The {regime} limit agrees with the {limit} solver",
            "relative L1 distance",
            _distance(ours, runs.one(scheme=limit)),
            "<=",
            limits[closeness],
        )
    yield Claim(
        "Fig. 2B",
        "Like upwind transport, the hyperbolic limit does not overshoot",
        "max rho over its initial maximum, less 1",
        ours.rho.max() / ours.initial.max() - 1,
        "<=",
        limits["overshoot"],
    )


def _tables(runs: Records, limits: Limits) -> Iterator[Claim]:
    for number, table in errors(runs).groupby("table"):
        yield Claim(
            f"Table {number}",
            "The equilibrium is kept with good precision, stiff or not",
            "largest error",
            table[["error_rho", "error_q"]].max(axis=None),
            "<=",
            limits["precision"],
        )


def _perturbations(runs: Records, limits: Limits) -> Iterator[Claim]:
    def excess(**which: object) -> float:
        """max|ρ − ρ_e| of `non-wb` over that of `ap-wb`."""
        pair = (runs.one(scheme=scheme, **which) for scheme in ("non-wb", "ap-wb"))
        return operator.truediv(*(_peak(run.deviation) for run in pair))

    def gap(**which: object) -> float:
        return _peak(runs.one(scheme="non-wb", **which).rho - runs.one(scheme="ap-wb", **which).rho)

    quantity = "max|rho - rho_e| of non-wb over ap-wb"
    for gas, figure in (("isothermal", 3), ("isentropic", 9)):
        for panel, amplitude in zip("AB", runs.values("amplitude"), strict=True):
            loose, stiff = (
                excess(gas=gas, regime=r, amplitude=amplitude) for r in ("non-stiff", "stiff")
            )
            yield Claim(
                f"Fig. {figure}{panel}",
                "ap-wb resolves the bump better than non-wb",
                quantity,
                loose,
                ">=",
                limits["better"],
            )
            source = f"Fig. {figure + 1}{panel}"
            if gas == "isothermal":
                yield Claim(
                    source,
                    "When stiff, non-wb is similar to ap-wb",
                    quantity,
                    stiff,
                    "<=",
                    limits["better"],
                )
                continue
            yield Claim(
                source,
                "When stiff, ap-wb is still the better",
                quantity,
                stiff,
                ">=",
                limits["better"],
            )
            yield Claim(
                source,
                "non-wb improves with stiffness",
                "max distance of non-wb from ap-wb at epsilon = 1, over that when stiff",
                gap(gas=gas, regime="non-stiff", amplitude=amplitude)
                / gap(gas=gas, regime="stiff", amplitude=amplitude),
                ">=",
                limits["better"],
            )
        small = runs.one(gas=gas, regime="non-stiff", amplitude=amplitude, scheme="ap-wb")
        yield Claim(
            f"Fig. {figure}C",
            "ap-wb's own error does not swamp the small bump",
            "max|rho - rho_e| over the bump's height",
            _peak(small.deviation) / amplitude,
            "<=",
            1,
        )


def _long_time(runs: Records, limits: Limits) -> Iterator[Claim]:
    for figure in runs.values("figure"):
        balanced, plain = (runs.one(figure=figure, scheme=name) for name in ("ap-wb", "non-wb"))
        source, excess = f"Fig. {figure}", _peak(plain.q) / _peak(balanced.q)
        yield Claim(
            source,
            "ap-wb returns to rest",
            "final max|q| over the bump's height",
            _peak(balanced.q) / _peak(balanced.initial - balanced.rho),
            "<=",
            1 / limits["much_better"],
        )
        if figure == 5:
            claim = "non-wb ends far from rest"
            yield Claim(
                source, claim, "max|q| of non-wb over ap-wb", excess, ">=", limits["much_better"]
            )
        elif figure == 8:
            claim = "When stiff, non-wb is comparable to ap-wb"
            yield Claim(
                source, claim, "max|q| of non-wb over ap-wb", excess, "<=", limits["much_better"]
            )
        else:
            rises = np.diff(plain.q)
            turns, sharp = rises[1:] * rises[:-1] < 0, np.abs(np.diff(rises)) > _peak(plain.q) / 100
            yield Claim(
                source,
                "non-wb oscillates at this epsilon",
                "local extrema of q that stand out by 1 % of max|q|",
                int(np.sum(turns & sharp)),
                ">=",
                2,
            )


def _mesh_sensitivity(runs: Records, limits: Limits) -> Iterator[Claim]:
    for figure, regime, panel in ((11, "parabolic", "C"), (12, "hyperbolic", "B")):
        ap, plain = (runs.where(regime=regime, scheme=s).by_cells() for s in ("ap-wb", "non-ap"))
        yield Claim(
            f"Fig. {figure}A",
            "ap-wb gives much the same result on every mesh",
            "largest relative L1 distance from the finest mesh",
            max(_distance(run, ap[-1]) for run in ap[:-1]),
            "<=",
            limits["identical" if figure == 11 else "coarse_agreement"],
        )
        if figure == 11:
            yield Claim(
                "Fig. 11B",
                "non-ap blows up on the under-resolved mesh",
                "share of the run completed",
                plain[0].t / plain[0]["t_end"],
                "<=",
                0.5,
            )
        else:
            yield Claim(
                "Fig. 12B",
                "non-ap oscillates on the under-resolved mesh",
                f"total variation over the initial one, after its {plain[0].steps} steps",
                total_variation(plain[0].rho) / total_variation(plain[0].initial),
                ">=",
                1 + limits["overshoot"],
            )
        yield Claim(
            f"Fig. {figure}{panel}",
            "non-ap is similar to ap-wb on the resolved meshes",
            "largest relative L1 distance",
            max(map(_distance, plain[1:], ap[1:])),
            "<=",
            limits["agreement"],
        )
    yield _completes(
        "Fig. 12B", "non-ap does not blow up in the hyperbolic regime", runs.one(regime="longer")
    )


_CHECKS = {
    "theorems": _theorems,
    "ap_limits": _ap_limits,
    "tables": _tables,
    "perturbations": _perturbations,
    "long_time": _long_time,
    "mesh_sensitivity": _mesh_sensitivity,
}
