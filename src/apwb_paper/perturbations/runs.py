from collections.abc import Iterator
from itertools import product

from apwb_paper.perturbations.settings import Perturbations
from apwb_paper.runs import SUBJECT, Run
from apwb_paper.settings import Settings


def plan(settings: Settings) -> Iterator[Run]:
    own = settings.of(Perturbations)
    paper, ours = own.paper, own.ours
    gases = {
        "isothermal": {"gamma": 1, "t_end": ours.isothermal_t_end},
        "isentropic": {"gamma": paper.isentropic_gamma, "t_end": paper.isentropic_t_end},
    }
    regimes = {"non-stiff": 1, "stiff": paper.stiff_epsilon}
    for gas, regime, amplitude in product(gases, regimes, paper.amplitudes):
        labels, bump = {"regime": regime, "amplitude": amplitude}, f"{amplitude!r}*({paper.bump})"
        case = own.case_keys() | gases[gas]
        case |= {"epsilon": regimes[regime], "density": f"equilibrium + {bump}"}
        for scheme in (SUBJECT, "non-wb"):
            yield Run(scheme, settings.case_keys() | case, gas, labels)
        # Both schemes of the reference start from an equilibrium that they keep to round-off.
        yield Run("staggered", case | {"cells": ours.reference_cells}, gas, labels)
        for cells in (ours.check_cells, 2 * ours.check_cells):
            keys = {"cells": cells, "density": f"discrete_equilibrium + {bump}"}
            yield Run("ap-wb", case | keys, gas, labels)
