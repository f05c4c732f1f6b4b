# A dam break in the paper's model
#
# Water (gamma = 2) let go over a dry bed with a hump. Only `staggered` handles vacuum.
# This is the paper's scaled model, which always has friction; see dam_break_metres.yaml for units.
#     apwb run examples/dam_break.yaml --animate dam.gif
epsilon: 1
beta: 1
gamma: 2
potential: -0.8*exp(-50*(x - 1.2)^2)      # -2 times the height of the bed
domain: [0, 2]
cells: 400
density: where(x < 0.5, 1, 0)
boundary: wall
t_end: 2
scheme: staggered
