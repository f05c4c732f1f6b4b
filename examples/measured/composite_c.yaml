# The composite beach, case C
#
# A solitary wave crosses three slopes and meets a wall. The domain starts at gauge 4.
# docs/measurements.md says who measured it, where to get the data, and how to run this case.
model: shallow-water
bed:
  x: [0, 15.04, 19.40, 22.33, 23.23]
  values: [-0.218, -0.218, -0.1357, -0.1162, -0.047]
level: 0
friction: {manning: 0.01}
boundary:
  - wave:
      file: data/composite_beach/ts3c.txt
      column: G4
      offset: -0.001524  # what the gauge read in still water
      shift: -265.05
      until: 9.95      # later rows hold the wave on its way back
      after: 0
  - wall
gauges: {G5: 15.04, G6: 17.22, G7: 19.40, G8: 20.86, G9: 22.33, G10: 22.80}
domain: [14.40, 23.23]
cells: 1000
t_end: 29.95
