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
)


class Paper(Part):
    potential: Formula
    domain: Domain
    density: Formula
    boundary: Boundary
    t_end: Positive
    cells: Cells
    fine_cells: Cells
    stiff_epsilon: Epsilon
    hyperbolic_beta: Beta


class Ours(Part):
    gamma: Gamma


class ApLimits(Section):
    paper: Paper
    ours: Ours
