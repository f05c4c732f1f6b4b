"""How results differ from the paper's, from their bounds, and from earlier results."""

import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from apwb_paper.settings import ROOT

TABLES = {1: "table1_isothermal", 2: "table2_isentropic"}
ERRORS = ["error_rho", "error_q"]
KEYS = ["table", "epsilon", "potential", "cells"]
#: Our values may be this far from the paper's, and on its fine mesh ROUND_OFF further.
AGREEMENT, FINE_CELLS = 2e-4, 1000
#: What millions of steps leave, which differs from one processor to another.
ROUND_OFF = 1.5e-11
#: How far a number may be from the committed one, besides its noise. `staggered` adapts its steps,
#: so round-off changes their number and its errors: by up to 0.8 % between AVX-512 and AVX2.
RELATIVE = 0.02
#: The tables in which `staggered` has no part may differ in their last printed digit alone.
LAST_DIGIT = dict.fromkeys(TABLES.values(), 1e-4) | dict.fromkeys(
    ("convention_ladder", "speed_exponent", "mesh_distances", "hyperbolic_momentum"), 1e-3
)
#: A claim may measure the order of errors near round-off, and a range a blow-up. No verdict moves.
CLAIM_MEASURES, RELATIVE_IN_CLAIMS = ("value", "low", "high"), 0.15
#: Tables with a `bound` for each `error`, or a `least_order`. A steady flow may still move by
#: UNSETTLED of its bound, and where in that motion a run ends differs between processors.
BOUNDED = "physical_swashes", "physical_closed_forms", "plane_water", "plane_orders"
UNSETTLED = 0.25
NUMBER = re.compile(r"(-?\d+\.?\d*(?:[eE][-+]?\d+)?)")


def paper_values() -> pd.Series:
    return pd.read_csv(ROOT / "config/paper_tables.csv").set_index(KEYS)[ERRORS].stack()


def faults_against_paper(fresh: Path) -> Iterator[str]:
    paper = paper_values()
    tables = (pd.read_csv(fresh / f"results/{n}.csv").assign(table=t) for t, n in TABLES.items())
    ours = pd.concat(tables).set_index(KEYS)[ERRORS].stack().reindex(paper.index)
    allowed = AGREEMENT * paper + ROUND_OFF * (paper.index.get_level_values("cells") == FINE_CELLS)
    agrees = (ours - paper).abs() <= allowed
    for key in paper.index[~agrees]:
        yield f"{key} is {ours[key]:.4E}, where the paper has {paper[key]:.4E}"


def faults_against_bounds(table: pd.DataFrame) -> Iterator[str]:
    if "least_order" in table:
        yield from _faults_in_orders(table.dropna(subset="least_order"))
        return
    for row in table.to_dict("records"):
        name = row.get("choice") or row["problem"]
        if not row["error"] <= row["bound"]:
            yield f"{name} has the error {row['error']:.2e}, over its bound of {row['bound']:g}"
        if row.get("late_change", 0) > UNSETTLED * row["bound"]:
            yield f"{name} is not steady: it still changes by {row['late_change']:.2e}"


def _faults_in_orders(table: pd.DataFrame) -> Iterator[str]:
    for row in table.to_dict("records"):
        for column in ("order_rho", "order_q"):
            if not row[column] >= row["least_order"]:
                found = f"{column} is {row[column]:.2f} at ε = {row['epsilon']:g}"
                yield f"{found}, under its bound of {row['least_order']:g}"


def _noise(column: str, row: dict[str, str]) -> float:
    """What round-off may add to a value. A ratio or an order magnifies that of its error."""
    kind, _, field = column.partition("_")
    if kind in ("ratio", "order") and (error := float(row.get(f"error_{field}") or 0)):
        return 2 * ROUND_OFF / error
    if column == "late_change":
        return UNSETTLED * float(row["bound"])
    if column == "error":
        return 2 * float(row.get("late_change") or 0) + ROUND_OFF
    if kind == "steps":
        return 1.0 if column == "steps" else 0.01
    return 1e-4 if column.endswith("_percent") else ROUND_OFF


def _matches(fresh: str, committed: str, relative: float, noise: float) -> bool:
    """Whether two cells have the same words, and nearly the same numbers between them."""
    new, old = NUMBER.split(fresh), NUMBER.split(committed)
    return new[::2] == old[::2] and all(
        abs(a - b) <= relative * abs(b) + noise
        for a, b in zip(map(float, new[1::2]), map(float, old[1::2]), strict=True)
    )


def faults_in_table(fresh: Path, committed: Path) -> Iterator[str]:
    new, old = (pd.read_csv(path, dtype=str, na_filter=False) for path in (fresh, committed))
    if list(new) != list(old) or len(new) != len(old):
        yield f"{fresh.name} has other columns or rows than the committed file"
        return
    rows = zip(new.to_dict("records"), old.to_dict("records"), strict=True)
    for line, (now, before) in enumerate(rows, start=2):
        for column, value in before.items():
            is_claim = "verdict" in before and column in CLAIM_MEASURES
            is_touchy = is_claim and before.get("quantity", "order").startswith("order")
            relative = RELATIVE_IN_CLAIMS if is_touchy else LAST_DIGIT.get(fresh.stem, RELATIVE)
            if not _matches(now[column], value, relative, _noise(column, before)):
                yield f"{fresh.name}, line {line}: {column} is {now[column]!r}, not {value!r}"
