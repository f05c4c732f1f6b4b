# Self-gravity
#
# Jeans' instability, in scaled units: a ripple on a uniform gas grows into a clump, which friction
# brings to rest. A wave number k grows if kappa*k² is below the density; here k = 2 pi/10.
#     apwb run examples/self_gravity.yaml --plot clump.png
#     apwb run examples/self_gravity.yaml --set kappa=3 --plot stable.png
model: gas
gamma: 1
kappa: 1
interaction: abs(x)/2 - x^2/20    # V'' = density - its mean, on a periodic domain 10 long
friction: {linear: 1}
density: 1 + 0.01*cos(2*pi*x/10)
boundary: periodic
domain: [-5, 5]
cells: 200
t_end: 30
times: [0, 8, 10, 12]
