"""What an experiment asks the pipeline to solve."""

from dataclasses import dataclass, field
from typing import Any

#: The place of `ap-wb` in the paper, which `--config scheme=...` gives to another scheme.
SUBJECT = "subject"
#: The reading of the settings as they stand, from which the tables and figures are made.
AS_DRAWN = "as drawn"


@dataclass(frozen=True)
class Run:
    """One case to solve, and the labels by which its record is found.

    Attributes:
        scheme: a built-in scheme's name, or SUBJECT.
        keys: the case's other keys, as numbers, text, lists or arrays.
        topic: runs of one topic are measured together, and a reading repeats all or none of them.
        group: runs of one scheme and one group are solved in one job.
        may_fail: a breakdown is a result, and does not stop the pipeline.
        costly: solved as drawn only, and not for the schemes that another is compared with.
            A claim with other runs too is judged on those, if this one is left out.
        scanned: its reading only maps the range in which claims hold, and decides no verdict.
    """

    scheme: str
    keys: dict[str, Any]
    topic: str
    labels: dict[str, Any] = field(default_factory=dict)
    group: str = "all"
    may_fail: bool = False
    costly: bool = False
    reading: str = AS_DRAWN
    scanned: bool = False
