"""Every experiment, those of the paper in its order."""

from apwb_paper import (
    ap_limits,
    beyond,
    inference,
    long_time,
    mesh_sensitivity,
    perturbations,
    physical,
    plane,
    repair,
    tables,
    theorems,
)

EXPERIMENTS = (
    theorems.EXPERIMENT,
    ap_limits.EXPERIMENT,
    tables.EXPERIMENT,
    perturbations.EXPERIMENT,
    long_time.EXPERIMENT,
    mesh_sensitivity.EXPERIMENT,
    inference.EXPERIMENT,
    repair.EXPERIMENT,
    beyond.EXPERIMENT,
    physical.EXPERIMENT,
    plane.EXPERIMENT,
)
