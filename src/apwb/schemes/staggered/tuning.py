"""Every number in the scheme that was chosen and not derived. docs/staggered.md has what each buys.

The first three groups shape the answer. The last one only guards against round-off and failure.
"""

# The density.

#: A step takes at most this share of a cell's mass.
DRAINABLE = 0.99
#: The density rises across a cell by at most this multiple of its value.
STEEPEST_RISE = 1.3
#: Beside a vacuum θ vanishes, but friction does not. So at an end it has at least this θ.
LEAST_THETA = 0.5

# The stress.

#: The shock sensor reads 1 once a third difference of u is this share of the largest first one.
KINK = 0.3
#: This share of a kink is remembered after each step.
LINGERING = 0.98
#: A jump in u is smooth up to this multiple of the one behind it.
SMOOTH_RATIO = 1.12
#: The viscosity over Δx is VISCOSITY × (c + |u|/2), less FAN_RELIEF × δu in a fan.
#: The quadratic one is VISCOSITY × |δu|/2.
VISCOSITY, FAN_RELIEF = 0.62, 5.5
#: The viscosity at a shore, as a multiple of |u| Δx.
SHORE_VISCOSITY = 3.5
#: They are explicit, so each is held to this share of Δx²/Δt.
MOST_DIFFUSION = 0.22
#: The third derivative of μ that cancels the mesh's lag of short waves.
DISPERSION = 0.075

# The length of a step.

#: A signal's phase advances by RESOLUTION × cfl / N in a step.
RESOLUTION = 7.0
#: The flow crosses COURANT × cfl cells in a step, but no more than MOST_COURANT.
COURANT, MOST_COURANT = 1.5, 0.7
#: Once friction has damped the fronts, the shortest step is this many times sound's.
MOST_FADED = 3.0
#: At first, a step is this share of the shortest step and of the time gone by.
GENTLE_START = 0.12
#: Nothing that one step foretells of the next, its length included, grows by more than this.
FASTEST_GROWTH = 2.0
#: An interaction limits the step once its pull passes this share of the pressure's push.
HARMLESS_SHARE = 0.1

# Guards.

#: Below this share of a typical density a cell is empty. Nearly isothermal gas has long tails.
DRY, DRY_ISOTHERMAL, NEARLY_ISOTHERMAL = 1e-14, 1e-30, 1.1
#: An error estimate below this share of the mass is round-off.
NOISE = 1e-15
#: A share that is far above round-off, and far below what matters. It breaks ties, for example.
NEGLIGIBLE = 1e-6
#: The residual at which a linear solve on two axes stops.
TOLERANCE = 1e-9
#: It stops later in proportion, once a capacity is less than this share of the matrix's diagonal.
STIFF = 3e-5
#: A failed step is cut to RETRY_SHARE of itself, at most MAX_RETRIES times in a row.
RETRY_SHARE, MAX_RETRIES = 0.25, 60
