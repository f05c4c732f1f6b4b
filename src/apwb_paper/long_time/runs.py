from collections.abc import Iterator

from apwb_paper.long_time.settings import LongTime
from apwb_paper.runs import SUBJECT, Run
from apwb_paper.settings import Settings

FIGURES = [f"Fig. {number}" for number in (5, 6, 7, 8)]


def plan(settings: Settings) -> Iterator[Run]:
    own = settings.of(LongTime)
    topics = dict(zip(FIGURES, own.paper.epsilons, strict=True))
    for topic, epsilon in (topics | {"stiffer": own.ours.stiffer_epsilon}).items():
        for scheme in (SUBJECT, "non-wb"):
            yield Run(
                scheme, settings.case_keys(scheme) | own.case_keys() | {"epsilon": epsilon}, topic
            )
