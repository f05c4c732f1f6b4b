"""ANUGA, on as many triangles as a case has cells: four in each square of twice the side."""

import contextlib
import io
from collections.abc import Callable
from typing import Any

import numpy as np

from apwb import Case
from apwb.physics.grid import Array
from benchmarks.races.floods import GRAVITY, Island, Storm

with contextlib.redirect_stdout(io.StringIO()):  # it announces that it has no MPI
    import anuga


def _domain(case: Case, flood: type[Island | Storm], algorithm: str, **open_sides: Any) -> Any:
    """Dry ground between walls."""
    ny, nx = case.grid.shape
    domain = anuga.rectangular_cross_domain(nx // 2, ny // 2, flood.length, flood.width)
    domain.set_flow_algorithm(algorithm)
    domain.set_store(False)
    domain.g = GRAVITY
    for name in ("elevation", "stage"):
        domain.set_quantity(name, flood.bed(*domain.centroid_coordinates.T), location="centroids")
    domain.set_quantity("friction", flood.manning)
    walls = dict.fromkeys(domain.get_boundary_tags(), anuga.Reflective_boundary(domain))
    domain.set_boundary(walls | open_sides)
    return domain


def island(case: Case, algorithm: str = "DE0", mode: str = "legacy") -> Callable[[], Array]:
    """The defaults are ANUGA's own. The `mode` chooses between two builds of the same method."""
    domain = _domain(case, Island, algorithm)
    x, y = domain.centroid_coordinates.T
    bed = Island.bed(x, y)
    depth = np.maximum(Island.level(x, y) - bed, 0)
    domain.set_quantity("stage", bed + depth, location="centroids")
    domain.set_quantity("xmomentum", depth * Island.velocity(x, y), location="centroids")
    domain.set_compute_mode(mode, strict=True)
    read, stage = Island.reader(x, y), domain.quantities["stage"]

    def run() -> Array:
        moments = domain.evolve(yieldstep=Island.times[1], finaltime=Island.times[-1])
        return Island.signal([read(stage.centroid_values) for _ in moments])

    return run


def storm(case: Case, algorithm: str = "DE0") -> Callable[[], Array]:
    """The water leaves over an edge, beyond which it stands below the bed."""
    domain = _domain(case, Storm, algorithm, left=anuga.Dirichlet_boundary([-10, 0, 0]))
    domain.set_evolve_max_timestep(case.grid.dx / 2)  # dry ground sets no limit of its own
    rain = anuga.Rate_operator(domain, rate=Storm.rain)
    stage, bed = domain.quantities["stage"], domain.quantities["elevation"]

    def run() -> Array:
        mean_depths = []
        for t in domain.evolve(yieldstep=Storm.times[1], finaltime=Storm.times[-1]):
            mean_depths.append((stage.centroid_values - bed.centroid_values).mean())
            rain.set_rate(Storm.rain if t < Storm.duration else 0.0)
        return Storm.signal(mean_depths)

    return run
