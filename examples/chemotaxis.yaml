# Chemotaxis
#
# Cells climb the gradient of a signal that they give off, in scaled units. The signal c obeys
# c - c'' = 4*density, so the kernel is -4 times Green's function exp(-|x|)/2. Friction is strong,
# which makes this the Keller-Segel model, and crowding (gamma = 2) gives each cluster an edge.
#     apwb run examples/chemotaxis.yaml --plot clusters.png --animate clusters.gif
model: gas
gamma: 2
kappa: 0.5
interaction: -2*exp(-abs(x))
friction: {linear: 100}
density: 1 + 0.05*cos(2*pi*x/6) + 0.02*sin(2*pi*x/18)
boundary: periodic
domain: [-9, 9]
cells: 300
t_end: 2000
times: [0, 150, 250]
