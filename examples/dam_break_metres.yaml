# A dam break in metres
#
# A dam 1 m high at x = 50 m gives way onto a dry, frictionless bed. Ritter's solution has its
# front at 50 + 2 sqrt(g) t, which is 81.3 m after 5 s.
#     apwb run examples/dam_break_metres.yaml --plot dam.png --animate dam.gif
#     apwb run examples/dam_break_metres.yaml --set 'friction={manning: 0.03}' --plot rough.png
model: shallow-water
gravity: 9.81                 # m/s²; optional
bed: 0                        # m; optional
depth: where(x < 50, 1, 0)    # m
boundary: [wall, extrapolate]
domain: [0, 100]              # m
cells: 400
t_end: 5                      # s
times: [0, 2]
