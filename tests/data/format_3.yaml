# A dated case with a gauge. format_3.nc is its result. Never edit either.
model: shallow-water
epoch: 2024-03-09 22:00
constants: {slope: 0.004}
bed: -slope*x
depth: 1
friction: {manning: 0.03}
boundary: [{discharge: {t: [0, 50], values: [10, 30]}, width: 8}, outflow]
gauges: {bridge: 42}
domain: [0, 100]
cells: 20
t_end: 20
times: [0, 10]
