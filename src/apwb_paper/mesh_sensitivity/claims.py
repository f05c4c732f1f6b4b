from collections.abc import Iterator

from apwb_paper.claims import Check, Claim
from apwb_paper.measures import distance_in_rho, error_over_change, ratio, share_completed
from apwb_paper.records import Records, total_variation
from apwb_paper.runs import SUBJECT
from apwb_paper.settings import Thresholds


def _spread(runs: Records) -> float:
    *coarser, finest = runs.having(SUBJECT).by_cells()
    return max(distance_in_rho(run, finest) for run in coarser)


def _error(runs: Records) -> float:
    return error_over_change(runs.having(SUBJECT).by_cells()[-1], runs.one(mesh="reference"))


def _from_foil(runs: Records) -> float:
    foils = runs.having("non-ap")
    return max(distance_in_rho(run, runs.one(scheme=SUBJECT, mesh=run["mesh"])) for run in foils)


def _added_variation(runs: Records) -> float:
    (run,) = runs
    return ratio(total_variation(run.rho), total_variation(run.initial)) - 1


def _mesh_claims(runs: Records, limits: Thresholds, own: str, foil: str) -> Iterator[Claim]:
    yield Claim(
        own,
        "{scheme} gives almost the same result on every mesh",
        runs.having(SUBJECT, "staggered"),
        Check("largest relative L1 distance from the finest mesh", _spread, "<=", limits.identical),
        provided=Check(
            "the finest mesh's error, over that of doing nothing", _error, "<=", limits.resolved
        ),
    )
    yield Claim(
        foil,
        "non-ap is similar to {scheme} on the resolved meshes",
        Records(run for run in runs if run["mesh"] in ("resolved", "over-resolved")),
        Check("largest relative L1 distance", _from_foil, "<=", limits.agreement),
    )


def claims(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    share = "share of the run completed"
    yield from _mesh_claims(runs.where(topic="parabolic"), limits, "Fig. 11A", "Fig. 11C")
    yield Claim(
        "Fig. 11B",
        "non-ap blows up on the under-resolved mesh",
        runs.where(topic="parabolic non-ap"),
        Check(share, share_completed, "<", limits.completed),
        about_breakdown=True,
    )
    yield from _mesh_claims(runs.where(topic="hyperbolic"), limits, "Fig. 12A", "Fig. 12B")
    coarse = runs.where(topic="hyperbolic non-ap")
    yield Claim(
        "Fig. 12B",
        "non-ap oscillates on the under-resolved mesh",
        coarse,
        Check("relative rise in total variation", _added_variation, ">=", limits.overshoot),
        about_breakdown=True,
    )
    yield Claim(
        "Fig. 12B",
        "non-ap does not blow up on the under-resolved mesh",
        coarse,
        Check(share, share_completed, ">=", limits.completed),
        about_breakdown=True,
    )
