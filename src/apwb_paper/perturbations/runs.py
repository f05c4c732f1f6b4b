"""Section 5.2: a small bump on an equilibrium (Figs. 3, 4, 9 and 10)."""

from collections.abc import Iterator
from itertools import product

from apwb_paper.runs import Run, Settings, section


def plan(settings: Settings) -> Iterator[Run]:
    own, case = section(settings, "perturbations")
    gases = {"isothermal": 1, "isentropic": own["isentropic_gamma"]}
    regimes = {"non-stiff": 1, "stiff": own["stiff_epsilon"]}
    for gas, regime, amplitude, scheme in product(
        gases, regimes, own["amplitudes"], ("ap-wb", "non-wb")
    ):
        keys = {
            "scheme": scheme,
            "gamma": gases[gas],
            "epsilon": regimes[regime],
            "density": f"equilibrium + {amplitude!r}*({own['bump']})",
            "t_end": own[f"{gas}_t_end"],
        }
        yield Run(case | keys, {"gas": gas, "regime": regime, "amplitude": amplitude})
