# A potential from a file
#
# Gas settles into a potential that is read from a table, and is fed from the left.
#     apwb run examples/terrain.yaml --plot terrain.png
epsilon: 0.05
beta: 1
gamma: 1
potential: {file: terrain.csv}            # relative to this file
domain: [0, 1]
cells: 200
density: 1
boundary: [fixed, wall]
t_end: 1
times: [0, 0.01, 0.1]
scheme: staggered                         # ap-wb leaves a sawtooth at the fixed end here
