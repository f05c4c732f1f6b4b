from typing import Annotated

from pydantic import Field

from apwb_paper.settings import (
    Beta,
    Boundary,
    Domain,
    Epsilon,
    Formula,
    Gamma,
    Meshes,
    Part,
    Positive,
    Section,
)


class Paper(Part):
    epsilon: Epsilon
    domain: Domain
    density: Formula
    boundary: Boundary
    meshes: Annotated[Meshes, Field(min_length=3, max_length=3)]


class Ours(Part):
    gamma: Gamma
    potential: Formula
    parabolic_t_end: Positive
    hyperbolic_beta: Beta
    hyperbolic_t_end: Positive
    #: `non-ap`'s step on the coarsest mesh, as a multiple of τ. By default it follows the rule.
    non_ap_step: Positive | None = None


class MeshSensitivity(Section):
    paper: Paper
    ours: Ours
