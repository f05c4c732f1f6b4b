import re
from collections.abc import Iterator
from itertools import product

from apwb_paper import witness
from apwb_paper.runs import SUBJECT, Run
from apwb_paper.settings import Settings
from apwb_paper.tables.settings import Tables

#: The paper's coarse mesh. Work grows as the cube of the cells.
CHEAP_CELLS = 100


def rows(settings: Settings) -> Iterator[Run]:
    """The solver gets the potential with the setting's π. The label keeps the true one."""
    own = settings.of(Tables)
    paper, case = own.paper, settings.case_keys() | own.case_keys()
    for table, gamma in ((1, 1), (2, paper.isentropic_gamma)):
        for epsilon, potential, cells in product(paper.epsilons, paper.potentials, paper.meshes):
            rounded = re.sub(r"(?i)\bpi\b|π", f"({own.ours.pi!r})", potential)
            yield Run(
                SUBJECT,
                case | {"gamma": gamma, "epsilon": epsilon, "potential": rounded, "cells": cells},
                "tables",
                {"table": table, "potential": potential},
                group=f"table{table}_eps{epsilon:g}" if cells > CHEAP_CELLS else "all",
                costly=cells > CHEAP_CELLS,
            )


def plan(settings: Settings) -> list[Run]:
    return [*rows(settings), witness.run(settings)]
