from typing import Annotated

from pydantic import Field

from apwb_paper.settings import Cells, Part, Section, Several


class Ours(Part):
    cells: Cells
    exponents: Several[Annotated[float, Field(ge=0, le=10)]]


class Inference(Section):
    ours: Ours
