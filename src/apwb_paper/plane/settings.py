from apwb_paper.settings import Beta, Cells, Epsilon, Meshes, Part, Positive, Section, Several


class Bounds(Part):
    """The least order of the cloud, and the largest errors of the rest."""

    order: Positive
    bowl: Positive
    vortex: Positive


class Ours(Part):
    epsilons: Several[Epsilon]
    beta: Beta
    meshes: Meshes
    bowl_cells: Cells
    vortex_cells: Cells
    froudes: Several[Positive]
    staircase_meshes: Meshes
    bounds: Bounds


class Plane(Section):
    ours: Ours
