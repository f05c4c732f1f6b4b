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
    Meshes,
    Part,
    Positive,
    Section,
    Several,
)


class Ours(Part):
    gamma: Gamma
    potential: Formula
    domain: Domain
    density: Formula
    boundary: Boundary
    t_end: Positive
    cells: Cells
    stiff_epsilon: Epsilon
    hyperbolic_beta: Beta
    meshes: Meshes
    time_steps: Annotated[Several[Positive], Field(min_length=3, max_length=3)]
    balance_epsilons: Several[Epsilon]
    balance_betas: Several[Beta]
    nudge: Positive
    stability_epsilons: Several[Epsilon]
    stability_steps: Several[Positive]
    stability_trial: Cells


class Theorems(Section):
    ours: Ours
