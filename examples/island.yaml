# A wave on a conical island
#
# A solitary wave, a fifth as high as the water is deep, meets an island in a basin. It bends round
# both flanks, and its two halves meet behind the island and run up the sheltered beach.
#     apwb run examples/island.yaml --plot island.png --plot-gauges gauges.png
model: shallow-water
constants: {H: 0.06, d: 0.32, k: sqrt(3*H/(4*d^3))}   # the wave's height, the depth, its wavenumber
domain: [[2, 22], [-7, 7]]
cells: [200, 140]
bed: minimum(maximum(0.9 - sqrt((x - 13)^2 + y^2)/4, 0), 0.625) - d
level: H*sech(k*(x - 6))^2
velocity: [2*(sqrt(gravity*(d + H*sech(k*(x - 6))^2)) - sqrt(gravity*d)), 0]
friction: {manning: 0.012}
boundary: {left: {wave: 0}, right: {wave: 0}, bottom: wall, top: wall}   # waves leave at both ends
gauges: {front: [10.4, 0], flank: [13, -2.6], back: [15.6, 0]}
t_end: 6.6
times: [1.6, 3.5, 5.1]
