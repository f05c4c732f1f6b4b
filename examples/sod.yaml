# Sod's shock tube
#
# Under gravity, in air. The paper's Fig. 1 is this problem, which we draw with `--set gamma=2`.
# For Fig. 2A, add `--set epsilon=1e-3` too.
#     apwb compare examples/sod.yaml --schemes ap-wb,staggered --plot sod.png
epsilon: 1
beta: 1
gamma: 1.4
potential: x
domain: [0, 1]
cells: 100
density: where(x < 0.5, 1, 0.125)
boundary: extrapolate
t_end: 0.2
