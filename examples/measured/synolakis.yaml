# Synolakis' beach
#
# A solitary wave runs up a plane beach. As in the records, x points offshore, lengths are in units
# of the still depth d, and times in units of sqrt(d/g).
# docs/measurements.md says who measured it, where to get the data, and how to run this case.
model: shallow-water
gravity: 1
constants:
  H: 0.0185                                  # the wave's height
  d: 0.3                                     # m
  k: sqrt(3*H/4)
  start: 19.85 + log(sqrt(20) + sqrt(19))/k  # the wave has a twentieth of its height at the toe
bed: maximum(-x/19.85, -1)
level: H*sech(k*(x - start))^2
velocity: -level
friction:
  manning: 0.01*sqrt(9.81)/d^(1/6)           # n = 0.01, in these units
boundary: [wall, {wave: 0}]
domain: [-20, 80]
cells: 4000
wet: 1e-4
t_end: 70
