# A river in flood
#
# A flood wave passes down 2 km of an invented river, which has a sill and ends in a lake.
#     apwb run examples/river.yaml --plot river.png
#     apwb run examples/river.yaml --plot gauges.png --at 100,1000,1900 --show depth
model: shallow-water
bed: {file: river.csv, column: bed}                       # m; the path is relative to this file
friction: {manning: {file: river.csv, column: manning}}   # rougher where it is overgrown
depth: maximum(1.5 - bed, 0)                              # the lake, and a dry bed above it
boundary:
  - flux: 0.5 + 2.5*exp(-((t - 10800)/1800)^2)            # m²/s: discharge per metre of width
  - level: 1.5                                            # m, on the same datum as the bed
domain: [0, 2000]
cells: 200
t_end: 21600                                              # 6 hours
times: [600, 11400]                                       # the filling, and the flood's peak
