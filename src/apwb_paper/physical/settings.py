from apwb_paper.settings import Cells, Part, Positive, Section


class Bounds(Part):
    """The largest error allowed to each kind of problem."""

    lake: Positive
    bump: Positive
    macdonald: Positive
    rain: Positive
    jump: Positive
    dam_break: Positive
    bowl: Positive
    pipeline: Positive
    rough_front: Positive
    rain_on_a_slope: Positive


class Ours(Part):
    cells: Cells
    pipeline_cells: Cells
    crossings: Positive
    bounds: Bounds


class Physical(Section):
    ours: Ours
