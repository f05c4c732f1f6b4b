"""A claim of the paper as a number held to a threshold, and its verdict over all readings."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from apwb_paper.records import Records
from apwb_paper.runs import AS_DRAWN

HOLDS, FAILS, DEPENDS, NOT_RUN = "holds", "does not hold", "depends on the reading", "not run"
VERDICTS = (HOLDS, DEPENDS, FAILS, NOT_RUN)
_RELATIONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt}


class Check(NamedTuple):
    """`measure` takes the runs of one reading. NaN passes no check."""

    quantity: str
    measure: Callable[[Records], float]
    relation: Literal["<=", ">=", "<"]
    threshold: float

    def passes(self, value: float) -> bool:
        return bool(_RELATIONS[self.relation](value, self.threshold))


@dataclass(frozen=True)
class Claim:
    """`{scheme}` in a text stands for the scheme in the place of `ap-wb`.

    Attributes:
        runs: all that the checks use, in every reading.
        provided: a second check, without which passing the first would mean nothing.
        premise: a check of our own reference. If it fails, there is no verdict.
        about_breakdown: the checks can measure a run that broke down. Otherwise it fails the claim.
    """

    source: str
    text: str
    runs: Records
    check: Check
    provided: Check | None = None
    premise: Check | None = None
    about_breakdown: bool = False
    kind: Literal["theorem", "remark", "experiment"] = "experiment"


class Finding(NamedTuple):
    """The outcome in one reading."""

    verdict: str
    value: float = np.nan
    note: str = ""


def _find(claim: Claim, runs: Records) -> Finding:
    for run in runs:
        if run.outcome == "broke down" and not (claim.about_breakdown and run.t > 0):
            return Finding(FAILS, note=f"{run.name} broke down with N = {run.grid.cells}")
    note = ""
    if missing := runs.left_out().by_cells():
        note = f"N = {missing[0].grid.cells} was left out, as {missing[0].message}"
        # Like a reading, a claim can do without its costliest mesh, unless it has no other.
        if not all(run.run.costly for run in missing) or all(run.run.costly for run in runs):
            return Finding(NOT_RUN, note=note)
        runs = Records(run for run in runs if not run.run.costly)
    with np.errstate(all="ignore"):
        value = float(claim.check.measure(runs))
        for extra, verdict in ((claim.premise, NOT_RUN), (claim.provided, FAILS)):
            if extra and not extra.passes(extra.measure(runs)):
                needed = f"{extra.quantity} is not {extra.relation} {extra.threshold:g}"
                return Finding(verdict, value, needed)
    return Finding(HOLDS if claim.check.passes(value) else FAILS, value, note)


def judge(claim: Claim) -> dict[str, Any]:
    """A row of claims.csv. `value` is as drawn; `low` and `high` span the readings."""
    findings = {
        reading: _find(claim, claim.runs.where(reading=reading))
        for reading in claim.runs.values("reading")
    }
    drawn = findings[AS_DRAWN]
    tried = {reading: found for reading, found in findings.items() if found.verdict != NOT_RUN}
    verdicts = {found.verdict for found in tried.values()}
    verdict = DEPENDS if len(verdicts) > 1 and drawn.verdict != NOT_RUN else drawn.verdict
    values = [found.value for found in tried.values() if not np.isnan(found.value)]
    readings_by_note: dict[str, list[str]] = {}
    for reading, found in findings.items():
        if found.note:
            readings_by_note.setdefault(found.note, []).append(reading)
    if drawn.verdict == NOT_RUN:
        readings_by_note = {drawn.note: list(findings)}
    notes = [
        note if len(readings) == len(findings) else f"{note} ({'; '.join(readings)})"
        for note, readings in readings_by_note.items()
    ]
    extra = claim.provided
    return {
        "source": claim.source,
        "claim": claim.text,
        "quantity": claim.check.quantity,
        "value": drawn.value,
        "relation": claim.check.relation,
        "threshold": float(claim.check.threshold),
        "verdict": verdict,
        "kind": claim.kind,
        "low": min(values, default=np.nan),
        "high": max(values, default=np.nan),
        "holds_for": "; ".join(r for r, found in tried.items() if found.verdict == HOLDS),
        "fails_for": "; ".join(r for r, found in tried.items() if found.verdict == FAILS),
        "provided": f"{extra.quantity} {extra.relation} {extra.threshold:g}" if extra else "",
        "note": ". ".join(notes),
    }


def verdicts(claims: Iterable[Claim], scheme: str) -> pd.DataFrame:
    table = pd.DataFrame(map(judge, claims))
    for column in ("claim", "quantity", "provided", "note"):
        table[column] = table[column].str.replace("{scheme}", scheme)
    return table
