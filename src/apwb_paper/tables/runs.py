"""Section 5.2: how far a sampled equilibrium drifts (Tables 1 and 2)."""

from collections.abc import Iterator
from itertools import product

from apwb_paper.runs import Run, Settings, section


def plan(settings: Settings) -> Iterator[Run]:
    own, case = section(settings, "tables")
    for table, gamma in ((1, 1), (2, own["isentropic_gamma"])):
        for epsilon, potential, cells in product(own["epsilons"], own["potentials"], own["meshes"]):
            keys = {"gamma": gamma, "epsilon": epsilon, "potential": potential, "cells": cells}
            group = f"table{table}_eps{epsilon:g}"
            yield Run(case | keys | {"scheme": "ap-wb"}, {"table": table}, group)
