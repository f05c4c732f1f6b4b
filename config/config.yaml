# Every setting of every experiment. Its type is in src/apwb_paper/<experiment>/settings.py.
#
# `paper` holds what the paper states. `ours` holds what it leaves open, and what we add.
# Keys in the singular are those of a case file; each list in the plural gives several runs.
# `readings` are other plausible values of `ours` or of the conventions. Claims are judged on each,
# without the costliest mesh; `only` confines a reading to one topic of the experiment.
# `ranges` each scan one setting, to show where a claim stops holding. They decide no verdict.

quick: false                  # true applies config/quick.yaml and writes under quick/
sweep: config/sweep.yaml      # what the `sweep` target runs
scheme:                       # a name or file.py:Class, to put in the place of ap-wb
time_limit: 30                # CPU seconds for one run of a scheme that is not built in; 0 for none
own_steps: 200000             # if it needs more in a run, it gets the paper's step; 0 for never
cfl: 0.45                     # the paper's, in every experiment

conventions:                  # what we infer of the authors' code; see article/article.md
  wave_speed: authors
  step_rule: authors
  non_wb_wave_speed: sound    # no table shows it; chosen to fit the text on Figs. 3 to 10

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
    gamma: 2                  # chosen to fit: with less, Fig. 2B overshoots
    milder_epsilons: [1, 0.1, 0.01]     # the rest vary Fig. 2B's problem
    stiffer_epsilons: [1e-4, 1e-5, 1e-6]
    gammas: [1, 1.4, 2]
    middle_cells: 400
    lead_epsilon: 1           # at which the scheme is said to beat non-ap: "stiff as well as non-stiff"
  readings:
    - {gamma: 1}
    - {gamma: 1.4}
    - {step_rule: first-limit}
    - {lead_epsilon: 1e-3}    # the sentence may give each simpler scheme one regime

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
    pi: 3.141593              # the solver's, by inference; errors are taken with the true π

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
    isothermal_t_end: 0.25    # of Fig. 3, and of the last row of the figure that follows Fig. 4 on
    stiff_t_end: 0.001        # of Fig. 4, chosen to fit: later, the drift of non-wb hides the small bump
    early_t_end: 0.01         # of the first row of that figure
    reference_cells: 1000     # of the staggered scheme, against which errors are taken
    check_cells: 200          # of ap-wb, which checks that reference with these and twice as many
  readings:
    - {isothermal_t_end: 0.1}
    - {isothermal_t_end: 0.5}
    - {stiff_t_end: 0.01}
    - {stiff_t_end: 0.25}     # the only time that the paper gives for a bump
    - {non_wb_wave_speed: authors}
  ranges:
    - {stiff_t_end: [0.0002, 0.0005, 0.001, 0.0015, 0.002, 0.003, 0.01, 0.02, 0.05, 0.25]}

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
    cells: 150                # chosen to fit: on 100, Fig. 7B has only a kink at each end
    stiffer_epsilon: 1e-4     # to see non-wb near the steady state
  readings:
    - {cells: 100}            # the mesh of the paper's other figures
    - {non_wb_wave_speed: authors}
  ranges:
    - {cells: [50, 100, 125, 150]}

mesh_sensitivity:             # Figs. 11 and 12
  paper:
    epsilon: 1e-3
    domain: [-0.5, 0.5]
    density: where(abs(x) < 0.2, 1, 2)
    boundary: periodic
    meshes: [100, 1000, 10000]
  ours:                       # chosen together, to fit what the paper says of both figures
    gamma: 2
    potential: x              # without gravity, nothing moves in the hyperbolic limit
    parabolic_t_end: 0.01
    hyperbolic_beta: 0.1
    hyperbolic_t_end: 0.01
    non_ap_step:              # Δt/τ of non-ap on the coarsest mesh; empty for the step of ap-wb
  readings:
    - {gamma: 1.4, parabolic_t_end: 0.007, hyperbolic_t_end: 0.007}
  ranges:
    - {parabolic_t_end: [0.001, 0.005, 0.01, 0.02]}
    - {hyperbolic_t_end: [0.002, 0.004, 0.006, 0.008, 0.01, 0.012, 0.014, 0.016, 0.02, 0.05]}
    - {gamma: 1.4, hyperbolic_t_end: [0.002, 0.004, 0.006, 0.008, 0.01, 0.02]}
    - {hyperbolic_beta: [0, 0.1, 0.2, 0.3, 0.5]}
    - {step_rule: [authors, first-limit], only: hyperbolic non-ap}

theorems:                     # numerical checks of Theorems 3.2 and 4.3, and of the remarks
  ours:
    gamma: 1.4
    potential: x
    domain: [0, 1]
    density: 1 + 0.2*sin(2*pi*x)
    boundary: periodic
    t_end: 0.05
    cells: 100
    stiff_epsilon: 1e-24      # so that ε^(1−β) is far below a second-order scheme's error
    hyperbolic_beta: 0.5
    meshes: [400, 800, 1600]
    time_steps: [2e-5, 1e-5, 5e-6]
    balance_epsilons: [0.1, 1e-3]
    balance_betas: [0, 0.5]
    nudge: 1e-13              # added to those states of rest, so that an unstable step shows
    stability_epsilons: [1e-3, 1e-6, 1e-12]
    stability_steps: [0.0025, 0.01, 0.04, 0.08, 0.16, 0.32, 0.48, 0.64, 1.28]      # over Δx²
    stability_trial: 500      # steps of each
  readings:
    - {wave_speed: sound}     # the theorems are for any consistent flux

inference:                    # the evidence for `conventions` and the tables' π
  ours:
    cells: 100
    exponents: [0.2, 0.6, 0.9, 0.99, 1, 1.01, 1.1, 1.4]

repair:                       # ap-wb-repaired, which is ours, on the problems of `ap_limits`
  ours:
    gammas: [1, 1.4, 2]
    epsilons: [1e-3, 1e-4, 1e-6, 1e-9, 1e-12]
    drawn_epsilon: 1e-4
    rest_epsilons: [1, 1e-3]
    rest_t_end: 2
    map_gamma: 1.4            # the rest are of the stability maps
    map_cells: 64
    map_epsilons: [1, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12]
    map_betas: [0, 0.25, 0.5, 0.75, 1]

beyond:                       # the staggered scheme, which is not the paper's
  ours:
    epsilons: [1, 0.1, 0.01, 1e-3, 1e-6]
    betas: [0, 0.5, 1]
    meshes: [100, 200, 400, 800]
    gammas: [1, 1.4, 2]
    sod_gamma: 1.4
    sod_epsilons: [1, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-5, 1e-8]
    timed_epsilons: [1, 0.01, 1e-3]
    transport_gamma: 1        # for which Fig. 2B's problem has a closed-form reference
    jeans_cells: 200
    jeans_frictions: [0, 1, 10, 1e6]
    jeans_wavenumbers: [0.15, 0.3, 0.45, 0.6, 0.75, 0.9]      # over Jeans' wavenumber
    sheet_t_end: 100

physical:                     # the staggered scheme in metres and seconds
  ours:
    cells: 400
    pipeline_cells: 200
    crossings: 12             # of the domain at 1 m/s, for which each steady flow of SWASHES runs
    bounds:                   # on the mean error over the mean depth or density; CI holds to them
      lake: 1e-6
      bump: 1e-3
      macdonald: 1e-3
      rain: 1e-3
      jump: 5e-3
      dam_break: 5e-3
      bowl: 1e-3
      pipeline: 1e-5
      rough_front: 2e-3
      rain_on_a_slope: 2e-3

plane:                        # the staggered scheme in two dimensions, on N × N cells
  ours:
    epsilons: [1, 0.5, 0.1, 0.01, 1e-6]
    beta: 1
    meshes: [24, 48, 96, 192]
    bowl_cells: 100
    vortex_cells: 80
    froudes: [0.3, 0.1, 0.01, 1e-3]
    staircase_meshes: [20, 40, 80]
    bounds:                   # CI holds to them
      order: 1.8              # the least, between the two finest meshes
      bowl: 3e-2              # relative L1 errors
      vortex: 2e-2

# What the paper's words have to mean in numbers, for results/claims.csv. All are ours.
# The gap between two curves is the furthest that one strays from the other, in any direction, as a
# share of the side of a square plot that holds them.
thresholds:
  round_off: 1e-12            # "preserved"
  identical: 1e-2             # "perfect agreement", "almost identical": a gap of a line's width
  agreement: 5e-2             # "good agreement"
  similar: 5e-2               # "similar", "comparable"
  overshoot: 1e-2             # the least oscillation that a plot shows
  precision: 1e-3             # "good precision" in Tables 1 and 2
  first_order: 0.8            # "consistent": the least observed order
  better: 2                   # "better": by this factor or more
  much_better: 10
  resolved: 0.25              # near a converged bump: the error, over that of erasing it
  lost: 0.5                   # past this share of the error of doing nothing, no claim counts
  at_rest: 0.1                # "converges to the steady state": what is left, over the bump's height
  far_from_rest: 1            # "diverges away": it ends further from rest than it began
  shock_travel: 0.05          # "moving to the right": by this share of the domain
  expansion: 0.5              # "an expansion": it gives the gas this share of its largest velocity
  bounded: 2                  # "stable": the range of ρ grows by this factor at most
  completed: 1                # "blows up": the run stops short of this share of its time
  reference: 0.02             # how near a second scheme must come to our reference for the bumps
