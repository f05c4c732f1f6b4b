# A river in flood
#
# A flood passes down 2 km of an invented river with a sill. The inflow is a dated hydrograph, the
# water leaves freely at the lower end, and three gauges record it on the way.
#     apwb run examples/river.yaml --plot river.png
#     apwb run examples/river.yaml --gauges gauges.csv --plot-gauges gauges.png --show depth
model: shallow-water
bed: {file: river.csv, column: bed}                       # m; the path is relative to this file
friction: {manning: {file: river.csv, column: manning}}   # rougher where it is overgrown
depth: 0                                                  # the reach starts dry
boundary:
  - discharge: {file: river_inflow.csv, after: last}      # m³/s; a longer run keeps the last value
    width: 20                                             # m
  - outflow
gauges: {bridge: 100, meadow: 700, mill: 1600}
domain: [0, 2000]
cells: 200
epoch: 2024-03-09 21:00                                   # the date at t = 0
t_end: 2024-03-10 03:00
times: [2024-03-09 21:10, 2024-03-10 00:10]               # the filling, and the flood's peak
