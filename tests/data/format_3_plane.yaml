# A case in two dimensions, on a raster. format_3_plane.nc is its result. Never edit either.
model: shallow-water
bed: {file: format_3_plane.asc}
cells: [12, 8]
level: 2
solid: abs(x - 1060) < 10 and abs(y - 2025) < 5
friction: {manning: 0.03}
source: {discharge: 4, at: [1035, 2055]}
boundary: {left: {flux: t/50}, right: {wave: 2}, bottom: wall, top: wall}
gauges: {bridge: [1082, 2047]}
t_end: 20
times: [0, 10]
