# A bump on an atmosphere
#
# The problem of the paper's Fig. 10A, in the stiff regime, with every key explained.
# The bump is a thousandth of the density, so draw the departure from rest:
#     apwb run examples/bump.yaml --output out.csv --plot bump.png --show departure
epsilon: 1e-3                 # in (0, 1]; friction acts in the time epsilon^(1 + beta)
beta: 1                       # 1 relaxes to diffusion, below 1 to transport
gamma: 1.4                    # P = rho^gamma; 1 is isothermal
potential: x                  # mass gathers where this is HIGH
domain: [0, 1]
cells: 100
density: equilibrium + 1e-3*exp(-100*(x - 0.5)^2)
velocity: 0                   # optional
boundary: fixed               # periodic, extrapolate, wall or fixed; or [left, right]
t_end: 0.25
scheme: ap-wb                 # optional
cfl: 0.45                     # optional
# dt: 1e-5                    # optional: a fixed step in place of the rule
# wave_speed: sound           # optional, like step_rule: see docs/method.md
# step_rule: safe
times: [0.01, 0.1]            # optional snapshots
