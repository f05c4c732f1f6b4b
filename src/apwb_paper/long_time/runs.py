"""Section 5.2.1: where a perturbed equilibrium ends up (Figs. 5 to 8)."""

from collections.abc import Iterator

from apwb_paper.runs import Run, Settings, section


def plan(settings: Settings) -> Iterator[Run]:
    own, case = section(settings, "long_time")
    for figure, epsilon in enumerate(own["epsilons"], start=5):
        for scheme in ("ap-wb", "non-wb"):
            yield Run(case | {"scheme": scheme, "epsilon": epsilon}, {"figure": figure})
