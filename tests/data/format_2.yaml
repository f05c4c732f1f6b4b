# A case in physical units. format_2.nc is its result, continued from t = 10. Never edit either.
model: shallow-water
gravity: 9.8
bed: {file: format_2.csv, column: bed}
depth: 2 - bed
velocity: 0.5/depth
friction: {manning: {file: format_2.csv, column: n}}
source: 1e-4*(t < 15)
boundary: [{flux: {t: [0, 50], values: [0.5, 1.5]}}, {level: 2 + t/1000}]
domain: [0, 100]
cells: 20
t_end: 20
times: [0, 10]
