# CADAM's dam break over a sill
#
# A reservoir empties down a dry flume, over a triangular sill and into a pool.
# docs/measurements.md says who measured it, where to get the data, and how to run this case.
model: shallow-water
bed: maximum(0.4*(1 - abs(x - 28.5)/3), 0)
level: where(x < 15.5, 0.75, where(x > 28.5, 0.15, 0))
friction: {manning: 0.0125}
boundary: wall
gauges: {G4: 19.5, G10: 25.5, G13: 28.5, G20: 35.5}
domain: [0, 38]
cells: 760
t_end: 40
