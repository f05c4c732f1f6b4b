# Laid over quick.yaml when another scheme takes the place of ap-wb. No run then needs more than
# 40 000 of the paper's steps, so a scheme in plain NumPy gets through every one.
own_steps: 20000
ap_limits:
  paper: {fine_cells: 200}
  ours: {middle_cells: 1000}    # used only in the hyperbolic limit, where steps are long
  readings: [{gamma: 1}, {lead_epsilon: 1e-3}]
tables:
  paper: {meshes: [50], t_end: 0.2}
perturbations:
  readings: [{isothermal_t_end: 0.1}, {stiff_t_end: 0.25}, {non_wb_wave_speed: authors}]
long_time:
  paper: {t_end: 1}
  ours: {cells: 125}
  readings: [{non_wb_wave_speed: authors}]
mesh_sensitivity:
  paper: {meshes: [100, 1000, 1100]}
  ours: {parabolic_t_end: 0.002}
  readings: [{gamma: 1.4, hyperbolic_t_end: 0.007}]
theorems:
  ours: {t_end: 0.02, meshes: [100, 200]}
  readings: []
