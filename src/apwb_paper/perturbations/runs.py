from collections.abc import Iterator
from itertools import product

from apwb_paper.perturbations.settings import Perturbations
from apwb_paper.runs import SUBJECT, Run
from apwb_paper.settings import Settings


def plan(settings: Settings) -> Iterator[Run]:
    own = settings.of(Perturbations)
    paper, ours = own.paper, own.ours
    stiff = paper.stiff_epsilon
    rows = (  # topic, figure, γ, ε, T
        ("isothermal", 3, 1, 1, ours.isothermal_t_end),
        ("isothermal stiff", 4, 1, stiff, ours.stiff_t_end),
        ("later", 4, 1, stiff, ours.early_t_end),
        ("latest", 4, 1, stiff, ours.isothermal_t_end),
        ("isentropic", 9, paper.isentropic_gamma, 1, paper.isentropic_t_end),
        ("isentropic", 10, paper.isentropic_gamma, stiff, paper.isentropic_t_end),
    )
    for (topic, figure, gamma, epsilon, t_end), amplitude in product(rows, paper.amplitudes):
        labels, bump = {"figure": figure, "amplitude": amplitude}, f"{amplitude!r}*({paper.bump})"
        case = own.case_keys() | {"gamma": gamma, "epsilon": epsilon, "t_end": t_end}
        case |= {"density": f"equilibrium + {bump}"}
        for scheme in (SUBJECT, "non-wb"):
            yield Run(scheme, settings.case_keys(scheme) | case, topic, labels)
        # Both schemes of the reference start from an equilibrium that they keep to round-off.
        yield Run("staggered", case | {"cells": ours.reference_cells}, topic, labels)
        for cells in (ours.check_cells, 2 * ours.check_cells):
            keys = {"cells": cells, "density": f"discrete_equilibrium + {bump}"}
            yield Run("ap-wb", case | keys, topic, labels)
