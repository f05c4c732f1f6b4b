from collections.abc import Iterator

from apwb_paper.long_time.settings import LongTime
from apwb_paper.runs import SUBJECT, Run
from apwb_paper.settings import Settings


def plan(settings: Settings) -> Iterator[Run]:
    own = settings.of(LongTime)
    case = settings.case_keys() | own.case_keys()
    for figure, epsilon in enumerate(own.paper.epsilons, start=5):
        for scheme in (SUBJECT, "non-wb"):
            yield Run(scheme, case | {"epsilon": epsilon}, f"Fig. {figure}")
