from collections.abc import Iterator

from apwb_paper.long_time.settings import LongTime
from apwb_paper.runs import SUBJECT, Run
from apwb_paper.settings import Settings


def plan(settings: Settings) -> Iterator[Run]:
    own = settings.of(LongTime)
    case = settings.case_keys() | own.case_keys()
    topics = {f"Fig. {n}": epsilon for n, epsilon in enumerate(own.paper.epsilons, start=5)}
    for topic, epsilon in (topics | {"stiffer": own.ours.stiffer_epsilon}).items():
        for scheme in (SUBJECT, "non-wb"):
            yield Run(scheme, case | {"epsilon": epsilon}, topic)
