# Orders of convergence
#
# A smooth wave in a periodic potential, on which orders of convergence show cleanly.
#     apwb convergence examples/wave.yaml --scheme staggered --plot orders.png
epsilon: 0.1
beta: 1
gamma: 1.4
potential: 0.2*cos(2*pi*x)
domain: [0, 1]
cells: 100
density: 1 + 0.2*sin(2*pi*x)
boundary: periodic
t_end: 0.03
