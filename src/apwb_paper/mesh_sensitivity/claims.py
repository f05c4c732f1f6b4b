from collections.abc import Iterator
from functools import partial

from apwb_paper.claims import Check, Claim
from apwb_paper.measures import (
    GAP,
    about,
    error_over_change,
    gap,
    ratio,
)
from apwb_paper.records import Record, Records, total_variation
from apwb_paper.runs import SUBJECT
from apwb_paper.settings import Thresholds


def _spread(runs: Records) -> float:
    *coarser, finest = runs.having(SUBJECT).by_cells()
    return max(gap(run, finest) for run in coarser)


def _finest_and_reference(runs: Records) -> tuple[Record, Record]:
    return runs.having(SUBJECT).by_cells()[-1], runs.one(mesh="reference")


def _error(runs: Records) -> float:
    return error_over_change(*_finest_and_reference(runs))


def _from_reference(runs: Records) -> float:
    return gap(*_finest_and_reference(runs))


def _from_foil(runs: Records) -> float:
    foils = runs.having("non-ap")
    return max(gap(run, runs.one(scheme=SUBJECT, mesh=run["mesh"])) for run in foils)


def _foil_error(runs: Records) -> float:
    return error_over_change(runs.having("non-ap").by_cells()[-1], runs.one(mesh="reference"))


def _completed(scheme: str, runs: Records) -> float:
    run = runs.one(scheme=scheme, mesh="under-resolved")
    # A run may break down in its very last step, and has then not been completed.
    return 1.0 if run.finished else min(run.t / run["t_end"], 0.99)


def _added_variation(runs: Records) -> float:
    run = runs.one(scheme="non-ap", mesh="under-resolved")
    return ratio(total_variation(run.rho), total_variation(run.initial)) - 1


def claims(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    # After so short a time a plot hardly tells the start from the end, hence the first of these.
    idling = "the error of %s, over that of doing nothing"
    is_right = [
        Check(idling % "{scheme}", _error, "<=", limits.lost),
        Check("its finest mesh's gap from a reference", _from_reference, "<=", limits.identical),
    ]
    claim = partial(Claim, provided=is_right, place="Section 5.3")
    # Of Fig. 12 the paper says only that its conclusions are similar to those of Fig. 11.
    for regime, figure, panel, word, alike in (
        ("parabolic", 11, "C", "almost identical", limits.identical),
        ("hyperbolic", 12, "B", "similar", limits.similar),
    ):
        yield claim(
            f"fig{figure}a-meshes",
            f"Fig. {figure}A",
            f"{{scheme}} gives {word} results on every mesh",
            runs.where(topic=regime).having(SUBJECT, "staggered"),
            Check(GAP, _spread, "<=", alike),
        )
        yield claim(
            f"fig{figure}{panel.lower()}-similar",
            f"Fig. {figure}{panel}",
            "non-ap is similar to {scheme} on the resolved meshes",
            runs.where(topic=regime),
            Check(GAP, _from_foil, "<=", limits.similar),
            provided=[*is_right, Check(idling % "non-ap", _foil_error, "<=", limits.lost)],
        )

    def coarse(regime: str) -> Records:
        others = about(runs, regime).having(SUBJECT, "staggered")
        return Records(about(runs, f"{regime} non-ap") + others)

    share = "share of its run that %s completes"
    survives = Check(share % "{scheme}", partial(_completed, SUBJECT), ">=", limits.completed)
    claim = partial(claim, provided=[survives, *is_right], about_breakdown=True)
    yield claim(
        "fig11b-blows-up",
        "Fig. 11B",
        "non-ap blows up on the under-resolved mesh, unlike {scheme}",
        coarse("parabolic"),
        Check(share % "non-ap", partial(_completed, "non-ap"), "<", limits.completed),
    )
    yield claim(
        "fig12b-oscillates",
        "Fig. 12B",
        "non-ap oscillates on the under-resolved mesh, on which {scheme} works",
        coarse("hyperbolic"),
        Check("its relative rise in total variation", _added_variation, ">=", limits.overshoot),
    )
    yield claim(
        "fig12b-survives",
        "Fig. 12B",
        "Like {scheme}, non-ap does not blow up on the under-resolved mesh",
        coarse("hyperbolic"),
        Check(share % "non-ap", partial(_completed, "non-ap"), ">=", limits.completed),
    )
