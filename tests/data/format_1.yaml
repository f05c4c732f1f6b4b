# A case file as release 1.0.0 reads it, with every key. format_1.nc is its result. Never edit either.
epsilon: 1e-1
beta: 0.5
gamma: 1.4
potential: {file: format_1.csv}
domain: [0, 1]
cells: 20
density: equilibrium + 0.1*exp(-100*(x - 0.5)^2)
velocity: 0.1
boundary: [fixed, wall]
t_end: 0.02
scheme: ap-wb
cfl: 0.4
dt: 1e-4
times: [0, 0.01]
