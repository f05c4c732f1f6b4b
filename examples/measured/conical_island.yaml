# The conical island, case A
#
# A solitary wave parts round an island and meets itself behind it. The domain starts at gauge 2.
# docs/measurements.md says who measured it, where to get the data, and how to run this case.
model: shallow-water
bed: minimum(maximum((3.6 - sqrt((x - 12.96)^2 + (y - 13.8)^2))/4, 0), 0.625) - 0.32
level: 0
friction: {manning: 0.01}
boundary:
  left:
    wave:
      file: data/conical_island/ts2a.txt
      column: g2
      shift: -25
      until: 7         # later rows hold the island's echo
      after: 0
  right: {wave: 0}
  bottom: wall
  top: wall
gauges: {g6: [9.36, 13.8], g9: [10.36, 13.8], g16: [12.96, 11.22], g22: [15.56, 13.8]}
domain: [[5.76, 19.76], [0, 28.2]]
cells: [280, 564]
t_end: 15
