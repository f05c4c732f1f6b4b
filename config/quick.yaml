# Laid over config.yaml by `make quick`: coarse meshes and short runs, to try out a change.
ap_limits:
  paper: {fine_cells: 800}
tables:
  paper: {meshes: [50, 100]}
long_time:
  paper: {t_end: 10}
mesh_sensitivity:
  paper: {meshes: [100, 1000, 2000]}
theorems:
  ours: {meshes: [100, 200, 400]}
inference:
  ours: {exponents: [0.9, 1, 1.1]}
repair:
  ours: {map_epsilons: [1, 1e-4, 1e-8, 1e-12], map_betas: [0, 0.5, 1]}
beyond:
  ours: {meshes: [100, 200]}
plane:
  ours: {meshes: [48, 96], epsilons: [1, 1e-6], froudes: [0.3, 0.01], staircase_meshes: [20, 40]}
