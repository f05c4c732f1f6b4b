"""The pipeline's results, as the article's template asks for them."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from apwb.errors import unknown
from apwb_paper.claims import DEPENDS, FAILS, HOLDS, NOT_TESTED, stretches
from apwb_paper.inference.agreement import PERCENTAGES
from apwb_paper.runs import AS_DRAWN

TABLES = ("table1_isothermal", "table2_isentropic")


class Scan(NamedTuple):
    """One of the settings' `ranges`, and the stretches of it in which a claim holds."""

    given: str
    setting: str
    tried: list[str]
    stretches: list[list[str]]
    throughout: bool


@dataclass(frozen=True)
class Verdict:
    """A row of claims.csv. The template reads its columns as attributes."""

    row: dict[str, Any]

    def __getitem__(self, column: str) -> Any:
        return self.row[column]

    @property
    def holds(self) -> bool:
        return self["verdict"] == HOLDS

    @property
    def holds_as_drawn(self) -> bool:
        return not self.fails and AS_DRAWN in self.passing

    @property
    def fails(self) -> bool:
        return self["verdict"] == FAILS

    @property
    def depends(self) -> bool:
        return self["verdict"] == DEPENDS

    @property
    def untested(self) -> bool:
        return self["verdict"] == NOT_TESTED

    @property
    def passing(self) -> list[str]:
        """The readings in which it holds."""
        return self["holds_for"].split("; ") if self["holds_for"] else []

    @property
    def failing(self) -> list[str]:
        return self["fails_for"].split("; ") if self["fails_for"] else []


class Results:
    """What is under results/ in a folder."""

    #: The share within which a value counts as the paper's.
    tolerance = PERCENTAGES[0] / 100

    def __init__(self, folder: Path) -> None:
        self._folder = folder / "results"
        self.captions = json.loads((self._folder / "captions.json").read_text("utf-8"))
        self.environment = json.loads((self._folder / "environment.json").read_text("utf-8"))
        claims = self.table("claims").fillna(
            dict.fromkeys(["quantity", "holds_for", "fails_for", "note"], "")
        )
        self.claims = [Verdict(row) for row in claims.to_dict("records")]

    def table(self, name: str) -> pd.DataFrame:
        return pd.read_csv(self._folder / f"{name}.csv")

    def claim(self, name: str) -> Verdict:
        """By its id."""
        claims = {each["id"]: each for each in self.claims}
        if name not in claims:
            raise LookupError(unknown("claim", name, claims))
        return claims[name]

    def made_by(self, author: str) -> list[Verdict]:
        return [each for each in self.claims if each["made_by"] == author]

    def scans(self, *names: str) -> list[Scan]:
        """Where all these claims hold together, in each scan that they have."""
        rows = pd.read_csv(self._folder / "ranges.csv", dtype=str, na_filter=False)
        found = []
        rows = rows[rows["id"].isin(names)]
        for (given, setting), scan in rows.groupby(["given", "setting"], sort=False):
            held = (scan.verdict == HOLDS).groupby(scan["at"], sort=False).all()
            together = held.map({True: HOLDS, False: FAILS}).reset_index()
            found.append(Scan(given, setting, list(held.index), stretches(together), held.all()))
        return found

    def narrow(self) -> list[Verdict]:
        """The paper's claims that hold, but not at every value of a setting that was scanned."""
        holding = (each for each in self.made_by("paper") if each.holds)
        return [each for each in holding if not all(s.throughout for s in self.scans(each["id"]))]

    def beside_paper(self) -> pd.DataFrame:
        """Each value of both tables that the paper has too, with how far ours is from it."""
        rows = pd.concat(map(self.table, TABLES))
        values = pd.concat(
            rows.assign(paper=rows[f"paper_error_{field}"], off=abs(rows[f"ratio_{field}"] - 1))
            for field in ("rho", "q")
        ).dropna(subset="paper")
        return values.assign(gap=values.off * values.paper)[["cells", "paper", "off", "gap"]]
