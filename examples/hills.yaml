# Rain on hills
#
# Rain of 60 mm an hour falls on invented hills. Films of water gather into brooks, and the
# brooks into a river, which leaves at the right.
#     apwb run examples/hills.yaml --plot hills.png --plot-gauges river.png --show depth
model: shallow-water
domain: [[0, 1500], [-500, 500]]
cells: [135, 90]
bed: >-                               # a winding valley, with side valleys that slant into it
  0.015*(1500 - x) + 0.12*hypot(y - 90*sin(x/170), 25)
  + 16*tanh((y - 90*sin(x/170))^2/150^2)*hypot(sin((x + 0.6*abs(y) + 0.1*y + 25*sin(y/60))/85), 0.2)
depth: 0
source: 0.06/3600                     # m/s
friction: {manning: 0.06}
boundary: {left: wall, right: outflow, bottom: wall, top: wall}
gauges: {bridge: [1335, 90]}
t_end: 2400
