# Keller-Segel aggregation
#
# Cells in a dish climb the gradient of a signal that they give off, in scaled units. A ring of
# them breaks into colonies, which draw together and merge. Crowding (gamma = 2) keeps each colony
# from collapsing to a point.
#     apwb run examples/aggregation.yaml --plot colonies.png --no-arrows
model: gas
gamma: 2
kappa: 0.012
interaction: log(r)/(2*pi)            # the signal diffuses in the plane
friction: {linear: 100}               # so strong that the cells have no inertia
domain: [[-5.5, 5.5], [-5.5, 5.5]]
cells: [128, 128]
density: exp(-((hypot(x, y) - 4.6)/0.35)^2)*(1 + 0.3*sin(2.7*x + 1)*cos(2.3*y) + 0.25*sin(3*y - x))
boundary: wall
t_end: 840
times: [0, 350, 500, 650, 750]
