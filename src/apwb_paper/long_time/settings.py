from typing import Annotated

from pydantic import Field

from apwb_paper.settings import (
    Beta,
    Boundary,
    Cells,
    Domain,
    Epsilon,
    Formula,
    Gamma,
    Part,
    Positive,
    Section,
    Several,
)


class Paper(Part):
    beta: Beta
    gamma: Gamma
    potential: Formula
    domain: Domain
    density: Formula
    boundary: Boundary
    t_end: Positive
    epsilons: Annotated[Several[Epsilon], Field(min_length=4, max_length=4)]


class Ours(Part):
    cells: Cells
    stiffer_epsilon: Epsilon


class LongTime(Section):
    paper: Paper
    ours: Ours
