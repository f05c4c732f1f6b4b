# A dam break against a building
#
# A reservoir bursts through a gap in its dam, onto dry ground. The jet strikes a building that
# stands askew, piles up in front of it, and leaves a wake behind.
#     apwb run examples/building.yaml --plot building.png
#     apwb run examples/building.yaml --plot-peaks speed.png --show-peak speed
model: shallow-water
domain: [[0, 120], [-35, 35]]
cells: [144, 84]
bed: -0.004*x
level: where(x < 30, 3, bed)
solid: >-                             # the dam with its gap, and the building
  (abs(x - 31) < 1 and abs(y) > 7)
  or (abs(0.8*(x - 62) + 0.6*(y - 1)) < 4 and abs(0.8*(y - 1) - 0.6*(x - 62)) < 7)
friction: {manning: 0.025}
boundary: {left: wall, right: outflow, bottom: wall, top: wall}
t_end: 18
times: [3, 7, 11]
