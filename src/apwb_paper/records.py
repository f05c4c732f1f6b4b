"""The outcome of runs, as the pipeline stores it between jobs."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np

from apwb import Case, Snapshot, equilibrium, error_norm
from apwb.errors import unknown
from apwb.physics.grid import Array, Grid
from apwb_paper.runs import Run

Outcome = Literal["finished", "broke down", "left out"]


@dataclass(frozen=True, eq=False)
class Record:
    """A run and what came of it. `record[key]` is one of its labels or case keys.

    `snapshots` starts with the initial data. A run that broke down ends with the density that it
    had reached, and one that was left out, or could not start, with NaN.
    """

    run: Run
    #: The scheme that solved it, as labels show it.
    name: str
    snapshots: Sequence[Snapshot]
    outcome: Outcome = "finished"
    message: str = ""
    steps: int = 0
    seconds: float = 0.0
    warnings: Sequence[str] = ()
    #: At each snapshot of a run that finished.
    free_energy: Sequence[float] = ()
    #: Whether it took the paper's step, because the scheme would have needed too many of its own.
    borrowed_step: bool = False

    @cached_property
    def facts(self) -> dict[str, Any]:
        run = self.run
        return (
            run.keys
            | run.labels
            | {"scheme": run.scheme, "topic": run.topic, "reading": run.reading}
        )

    def __getitem__(self, key: str) -> Any:
        if key not in self.facts:
            raise KeyError(unknown("key", key, self.facts))
        return self.facts[key]

    @cached_property
    def case(self) -> Case:
        """The problem, without the scheme."""
        return Case(**self.run.keys)

    @property
    def finished(self) -> bool:
        return self.outcome == "finished"

    @property
    def grid(self) -> Grid:
        return self.case.grid

    @property
    def x(self) -> Array:
        return self.grid.x

    @property
    def initial(self) -> Array:
        return self.snapshots[0].rho

    @property
    def t(self) -> float:
        return self.snapshots[-1].t

    @property
    def rho(self) -> Array:
        return self.snapshots[-1].rho

    @property
    def q(self) -> Array:
        return self.snapshots[-1].q

    @property
    def deviation(self) -> Array:
        """ρ less the exact equilibrium."""
        return self.rho - equilibrium(self.case)

    def l1(self, values: Array) -> float:
        return error_norm(values, 0, self.grid.dx)


class Records(list[Record]):
    """Records, to be picked out by labels and case keys."""

    def where(self, **wanted: Any) -> "Records":
        """Those with these values. A key that none of them has is refused."""
        known = {key for record in self for key in record.facts}
        for key in wanted.keys() - known if self else ():
            raise KeyError(unknown("key", key, sorted(known)))
        return Records(record for record in self if wanted.items() <= record.facts.items())

    def one(self, **wanted: Any) -> Record:
        found = self.where(**wanted)
        if len(found) != 1:
            raise LookupError(f"{len(found)} runs match {wanted}")
        return found[0]

    def having(self, *schemes: str) -> "Records":
        return Records(record for record in self if record.run.scheme in schemes)

    def left_out(self) -> "Records":
        return Records(record for record in self if record.outcome == "left out")

    def values(self, key: str) -> list[Any]:
        """The distinct values of a key, in order of appearance."""
        return list(dict.fromkeys(record[key] for record in self))

    def by_cells(self) -> "Records":
        return Records(sorted(self, key=lambda record: record.grid.cells))

    def save(self, path: Path) -> None:
        facts, arrays = [], dict[str, Any]()
        for index, record in enumerate(self):
            fact = asdict(record)
            times, rho, q = zip(*fact.pop("snapshots"), strict=True)
            facts.append(fact | {"times": times})
            arrays[f"rho{index}"], arrays[f"q{index}"] = np.array(rho), np.array(q)
        with path.open("wb") as file:
            np.savez(file, facts=to_json(facts).encode(), **arrays)

    @classmethod
    def load(cls, paths: Iterable[str | Path]) -> "Records":
        records = cls()
        for path in paths:
            with np.load(path) as stored:
                for index, fact in enumerate(json.loads(stored["facts"].item())):
                    fields = stored[f"rho{index}"], stored[f"q{index}"]
                    snapshots = tuple(map(Snapshot, fact.pop("times"), *fields))
                    records.append(Record(Run(**fact.pop("run")), snapshots=snapshots, **fact))
        return records


def to_json(value: Any) -> str:
    """JSON, with arrays as lists."""
    return json.dumps(value, default=lambda array: array.tolist())


def total_variation(values: Array) -> float:
    return float(np.abs(np.diff(values)).sum())
