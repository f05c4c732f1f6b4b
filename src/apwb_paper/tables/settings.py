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
    domain: Domain
    density: Formula
    t_end: Positive
    isentropic_gamma: Gamma
    epsilons: Several[Epsilon]
    potentials: Several[Formula]
    meshes: Several[Cells]


class Ours(Part):
    boundary: Boundary
    pi: Positive


class Tables(Section):
    paper: Paper
    ours: Ours
