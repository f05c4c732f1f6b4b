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
    potential: Formula
    domain: Domain
    boundary: Boundary
    cells: Cells
    isentropic_gamma: Gamma
    isentropic_t_end: Positive
    stiff_epsilon: Epsilon
    bump: Formula
    amplitudes: Annotated[Several[Positive], Field(min_length=2, max_length=2)]


class Ours(Part):
    isothermal_t_end: Positive
    stiff_t_end: Positive
    early_t_end: Positive
    reference_cells: Cells
    check_cells: Cells


class Perturbations(Section):
    paper: Paper
    ours: Ours
