from collections.abc import Iterator
from dataclasses import replace

from apwb_paper.physical.problems import PROBLEMS
from apwb_paper.physical.settings import Physical
from apwb_paper.physical.swashes import CHOICES, benchmark
from apwb_paper.runs import Run
from apwb_paper.settings import Settings

#: The shares of its time at which a run is looked at, to see whether it has settled.
LATE = (0.8, 0.9)


def plan(settings: Settings) -> Iterator[Run]:
    own = settings.of(Physical).ours
    bounds = dict(own.bounds)
    for kind, choices in CHOICES.items():
        for choice in choices:
            labels = {"kind": kind, "choice": choice, "bound": bounds[kind]}
            keys = {"cfl": settings.cfl, "cells": own.cells}
            yield Run("staggered", keys, "swashes", labels | {"crossings": own.crossings})
    for name, problem in PROBLEMS.items():
        cells = own.pipeline_cells if name == "pipeline" else own.cells
        keys = problem().case | {"cfl": settings.cfl, "cells": cells}
        yield Run("staggered", keys, "closed form", {"problem": name, "bound": bounds[name]})


def complete(run: Run) -> Run:
    """Add what SWASHES prints, which takes too long to ask for whenever a plan is made."""
    if run.topic != "swashes":
        return run
    case, depth, flow = benchmark(run.labels["choice"], run.keys["cells"], run.labels["crossings"])
    keys = run.keys | case | {"times": [share * case["t_end"] for share in LATE]}
    return replace(run, keys=keys, labels=run.labels | {"exact": depth, "flow": flow})
