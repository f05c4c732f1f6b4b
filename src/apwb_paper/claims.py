"""A claim as a number held to a threshold, and its verdict over all readings."""

import operator
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from apwb_paper.records import Records
from apwb_paper.runs import AS_DRAWN

HOLDS, FAILS, DEPENDS = "holds", "does not hold", "depends on the reading"
NOT_RUN, NOT_TESTED = "not run", "not tested"
VERDICTS = (HOLDS, DEPENDS, FAILS, NOT_RUN, NOT_TESTED)
_RELATIONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt}
_BORROWED = "the paper's step, as it needs too many of its own"
RANGE_COLUMNS = ["id", "given", "setting", "at", "value", "verdict"]


class Check(NamedTuple):
    """`measure` takes the runs of one reading. NaN passes no check."""

    quantity: str
    measure: Callable[[Records], float]
    relation: Literal["<=", ">=", "<"]
    threshold: float

    def passes(self, value: float) -> bool:
        return bool(_RELATIONS[self.relation](value, self.threshold))


class Finding(NamedTuple):
    """The outcome in one reading."""

    verdict: str
    value: float = np.nan
    note: str = ""


@dataclass(frozen=True)
class Claim:
    """`{scheme}` in a text stands for the scheme in the place of `ap-wb`.

    Attributes:
        id: a name that stays when the words change.
        source: the figure, table or theorem that it is about.
        runs: all that the checks use, in every reading.
        check: None if we have no test of the claim; `remark` then says why.
        provided: further checks, without which a scheme could pass by doing nothing or smearing.
        place: the section of the paper that makes the claim, or that ours adds to.
        made_by: only the paper's claims count for or against the paper.
        premise: a check of our own reference. If it fails, there is no verdict.
        about_breakdown: the checks can measure a run that broke down. Otherwise it fails the claim.
    """

    id: str
    source: str
    text: str
    runs: Records
    check: Check | None
    provided: Sequence[Check] = ()
    _: KW_ONLY
    place: str
    made_by: Literal["paper", "us"] = "paper"
    kind: Literal["theorem", "remark", "experiment"] = "experiment"
    premise: Check | None = None
    about_breakdown: bool = False
    remark: str = ""

    def _findings(self, scanned: bool) -> dict[str, Finding]:
        """A reading repeats only the topics that it changes, and takes the others as drawn."""
        drawn, findings = self.runs.where(reading=AS_DRAWN), {}
        chosen = Records(run for run in self.runs if run.run.scanned == scanned)
        for reading in chosen.values("reading"):
            own = chosen.where(reading=reading)
            topics = own.values("topic")
            rest = (run for run in drawn if run["topic"] not in topics)
            findings[reading] = _find(self, Records([*own, *rest]))
        return findings

    @cached_property
    def findings(self) -> dict[str, Finding]:
        """By reading."""
        return self._findings(scanned=False) if self.check else {AS_DRAWN: Finding(NOT_TESTED)}

    @cached_property
    def ranges(self) -> pd.DataFrame:
        """Rows of ranges.csv. The setting that is scanned comes last in a reading's name."""
        rows = []
        for reading, found in self._findings(scanned=True).items():
            *given, last = re.split(r", (?=\w+ = )", reading)  # a formula may have commas too
            rows.append(
                [self.id, ", ".join(given), *last.split(" = ", 1), found.value, found.verdict]
            )
        return pd.DataFrame(rows, columns=RANGE_COLUMNS)


def _find(claim: Claim, runs: Records) -> Finding:
    assert claim.check
    for run in runs:
        if run.outcome == "broke down" and not (claim.about_breakdown and run.t > 0):
            note = f"{run.name} broke down with N = {run.grid.cells}"
            return Finding(FAILS, note=note + f" at {_BORROWED}" * run.borrowed_step)
    note = f"In some runs the scheme took {_BORROWED}" * any(run.borrowed_step for run in runs)
    if missing := runs.left_out().by_cells():
        note = f"N = {missing[0].grid.cells} was left out, as {missing[0].message}"
        # Like a reading, a claim can do without its costliest mesh, unless it has no other.
        if not all(run.run.costly for run in missing) or all(run.run.costly for run in runs):
            return Finding(NOT_RUN, note=note)
        runs = Records(run for run in runs if not run.run.costly)
    with np.errstate(all="ignore"):
        value = float(claim.check.measure(runs))
        for extra in (claim.premise, *claim.provided):
            if extra and not extra.passes(extra.measure(runs)):
                needed = f"{extra.quantity} is not {extra.relation} {extra.threshold:g}"
                return Finding(NOT_RUN if extra is claim.premise else FAILS, value, needed)
    return Finding(HOLDS if claim.check.passes(value) else FAILS, value, note)


def stretches(scan: pd.DataFrame) -> list[list[str]]:
    """The first and the last value of each stretch of one scan in which a claim holds."""
    rows = zip(scan["at"], scan.verdict, strict=True)
    held = (list(each) for holds, each in groupby(rows, lambda row: row[1] == HOLDS) if holds)
    return [list(dict.fromkeys([each[0][0], each[-1][0]])) for each in held]


def _holds_within(ranges: pd.DataFrame) -> str:
    phrases = []
    for (given, setting), scan in ranges.groupby(["given", "setting"], sort=False):
        held = " and ".join(" to ".join(each) for each in stretches(scan)) or "none"
        tried = ", ".join(scan["at"])
        phrases.append(f"{setting}{f' with {given}' * bool(given)}: {held} (tried {tried})")
    return "; ".join(phrases)


def _notes(findings: dict[str, Finding]) -> list[str]:
    if findings[AS_DRAWN].verdict == NOT_RUN:
        return [findings[AS_DRAWN].note]
    readings_by_note: dict[str, list[str]] = {}
    for reading, found in findings.items():
        if found.note:
            readings_by_note.setdefault(found.note, []).append(reading)
    return [
        note if len(readings) == len(findings) else f"{note} ({'; '.join(readings)})"
        for note, readings in readings_by_note.items()
    ]


def judge(claim: Claim) -> dict[str, Any]:
    """A row of claims.csv. `value` is as drawn; `low` and `high` span the readings."""
    drawn, check = claim.findings[AS_DRAWN], claim.check
    tried = {name: found for name, found in claim.findings.items() if found.verdict != NOT_RUN}
    is_split = len({found.verdict for found in tried.values()}) > 1 and drawn.verdict != NOT_RUN
    values = [found.value for found in tried.values() if not np.isnan(found.value)]
    return {
        "source": claim.source,
        "claim": claim.text,
        "quantity": check.quantity if check else "",
        "value": drawn.value,
        "relation": check.relation if check else "",
        "threshold": float(check.threshold) if check else np.nan,
        "verdict": DEPENDS if is_split else drawn.verdict,
        "kind": claim.kind,
        "low": min(values, default=np.nan),
        "high": max(values, default=np.nan),
        "holds_for": "; ".join(name for name, found in tried.items() if found.verdict == HOLDS),
        "fails_for": "; ".join(name for name, found in tried.items() if found.verdict == FAILS),
        "provided": "; ".join(f"{c.quantity} {c.relation} {c.threshold:g}" for c in claim.provided),
        "note": ". ".join(filter(None, [*_notes(claim.findings), claim.remark])),
        "id": claim.id,
        "made_by": claim.made_by,
        "place": claim.place,
        "holds_within": _holds_within(claim.ranges),
    }


def verdicts(claims: Iterable[Claim], scheme: str) -> pd.DataFrame:
    table = pd.DataFrame(map(judge, claims))
    for column in ("claim", "quantity", "provided", "note"):
        table[column] = table[column].str.replace("{scheme}", scheme)
    return table


def ranges(claims: Iterable[Claim]) -> pd.DataFrame:
    rows = [row for claim in claims for row in claim.ranges.to_dict("records")]
    return pd.DataFrame(rows, columns=RANGE_COLUMNS)
