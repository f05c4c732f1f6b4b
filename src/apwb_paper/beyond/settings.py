from typing import Annotated

from pydantic import Field

from apwb_paper.settings import (
    Beta,
    Cells,
    Epsilon,
    Gamma,
    Meshes,
    Part,
    Positive,
    Section,
    Several,
)


class Ours(Part):
    epsilons: Several[Epsilon]
    betas: Several[Beta]
    meshes: Meshes
    gammas: Several[Gamma]
    sod_gamma: Gamma
    sod_epsilons: Several[Epsilon]
    timed_epsilons: Several[Epsilon]
    transport_gamma: Gamma
    jeans_cells: Cells
    jeans_frictions: Several[Annotated[float, Field(ge=0)]]
    jeans_wavenumbers: Several[Annotated[float, Field(gt=0, lt=1)]]
    sheet_t_end: Positive


class Beyond(Section):
    ours: Ours
