"""landlab."""

from collections.abc import Callable

import numpy as np

from apwb import Case
from apwb.physics.grid import Array
from benchmarks.races.floods import GRAVITY, Storm


def storm(case: Case, **options: float) -> Callable[[], Array]:
    """A run of OverlandFlow, whose core nodes are the centres of the case's cells."""
    from landlab import RasterModelGrid  # slow, and only one race needs it
    from landlab.components import OverlandFlow

    (ny, nx), dx = case.grid.shape, case.grid.dx
    grid = RasterModelGrid((ny + 2, nx + 2), xy_spacing=dx, xy_of_lower_left=(-dx / 2, -dx / 2))
    grid.add_field("topographic__elevation", Storm.bed(grid.x_of_node, grid.y_of_node), at="node")
    depth = grid.add_zeros("surface_water__depth", at="node")
    grid.set_closed_boundaries_at_grid_edges(True, True, False, True)  # open on the left
    flow, core = OverlandFlow(grid, mannings_n=Storm.manning, g=GRAVITY, **options), grid.core_nodes

    def run() -> Array:
        mean_depths = [depth[core].mean()]
        for t, interval in zip(Storm.times, np.diff(Storm.times), strict=False):
            flow.rainfall_intensity = Storm.rain if t < Storm.duration else 0.0
            flow.run_one_step(interval)  # in as many steps as it needs
            mean_depths.append(depth[core].mean())
        return Storm.signal(mean_depths)

    return run
