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
    milder_epsilons: Several[Epsilon]
    stiffer_epsilons: Several[Epsilon]
    gammas: Several[Gamma]
    middle_cells: Cells
    lead_epsilon: Epsilon


class ApLimits(Section):
    paper: Paper
    ours: Ours
