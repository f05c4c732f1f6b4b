# Every setting of every experiment. workflow/schemas/config.schema.yaml checks this file.
#
# `paper` holds what the paper states. `ours` holds what it leaves open, and what we add.
# Keys in the singular are those of a case file; each list in the plural gives several runs.

quick: false                  # true applies config/quick.yaml and writes under quick/
sweep: config/sweep.yaml      # what the `sweep` target runs
cfl: 0.45                     # the paper's, in every experiment

ap_limits:                    # Figs. 1 and 2
  paper:
    potential: x
    domain: [0, 1]
    density: where(x < 0.5, 1, 0.125)
    boundary: extrapolate
    t_end: 0.2
    cells: 100
    fine_cells: 1000
    stiff_epsilon: 1e-3
    hyperbolic_beta: 0.1
  ours:
    gamma: 1.4

tables:                       # Tables 1 and 2
  paper:
    beta: 1
    domain: [0, 1]
    density: equilibrium
    t_end: 2
    isentropic_gamma: 1.4
    epsilons: [1, 0.1, 0.01, 1e-3]
    potentials: [x, x**2/2, sin(2*pi*x)]
    meshes: [100, 1000]
  ours:
    boundary: fixed           # our reading of boundaries "by interpolation"

perturbations:                # Figs. 3, 4, 9 and 10
  paper:
    beta: 1
    potential: x
    domain: [0, 1]
    boundary: fixed
    cells: 100                # stated for γ = 1.4 only
    isentropic_gamma: 1.4
    isentropic_t_end: 0.25
    stiff_epsilon: 1e-3
    bump: exp(-100*(x - 0.5)**2)
    amplitudes: [1e-3, 1e-5]
  ours:
    isothermal_t_end: 0.25

long_time:                    # Figs. 5 to 8
  paper:
    beta: 1
    gamma: 1
    potential: x
    domain: [0, 1]
    density: equilibrium + 1e-3*exp(-100*(x - 0.5)**2)
    boundary: fixed
    t_end: 100
    epsilons: [1, 0.1, 0.01, 1e-3]      # one for each figure
  ours:
    cells: 100

mesh_sensitivity:             # Figs. 11 and 12
  paper:
    epsilon: 1e-3
    domain: [-0.5, 0.5]
    density: where(abs(x) < 0.2, 1, 2)
    boundary: periodic
    meshes: [100, 1000, 10000]
  ours:
    gamma: 1
    potential: 0
    parabolic_t_end: 0.005
    hyperbolic_beta: 0.1
    hyperbolic_t_end: 0.025

theorems:                     # numerical checks of Theorems 3.2 and 4.3, and of Remark 4.2
  ours:
    gamma: 1.4
    potential: x
    domain: [0, 1]
    density: 1 + 0.2*sin(2*pi*x)
    boundary: periodic
    t_end: 0.05
    cells: 100
    stiff_epsilon: 1e-12
    hyperbolic_beta: 0.5
    meshes: [400, 800, 1600]
    time_steps: [2e-5, 1e-5, 5e-6]

beyond:                       # the staggered scheme, which is not the paper's
  ours:
    epsilons: [1, 0.1, 0.01, 1e-3, 1e-6]
    betas: [0, 0.5, 1]
    meshes: [100, 200, 400, 800]
    gammas: [1, 1.4, 2]
    sod_epsilons: [1, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-5, 1e-8]
    timed_epsilons: [1, 0.01, 1e-3]
    transport_gamma: 1        # for which Fig. 2B's problem has a closed-form reference

# What the paper's words have to mean in numbers, for results/claims.csv. All are ours.
thresholds:
  round_off: 1e-12            # "preserved"
  identical: 1e-3             # "perfect agreement", "almost identical": relative L1 distance
  agreement: 1e-2             # "good agreement" on one mesh: relative L1 distance
  coarse_agreement: 5e-2      # the same, between a first-order scheme's coarse and fine meshes
  overshoot: 1e-2             # what counts as an oscillation, relative to the exact bound
  precision: 1e-3             # "good precision" in Tables 1 and 2
  first_order: 0.8            # "consistent": the least observed order
  better: 2                   # "better" is by this factor or more, "similar" is within it
  much_better: 10
