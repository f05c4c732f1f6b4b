"""Every constant of the staggered scheme that was chosen by experiment, once, for all problems."""

# Vacuum

#: A cell gives up no mass below this share of the largest initial density. Such a film is
#: round-off, and would otherwise slide downhill and set the step.
DRY = 1e-14
#: The same for γ below NEARLY_ISOTHERMAL, where an atmosphere really spans that many decades.
DRY_ISOTHERMAL = 1e-30
NEARLY_ISOTHERMAL = 1.1
#: What a cell may lose in a step. At 1, round-off could leave it below zero.
DRAINABLE = 0.99
#: The predictor leaves a cell this share of its density at least, which keeps shores accurate.
LEAST_PREDICTED = 0.5
#: The predictor trusts a cell's own density at a face within this factor of the one that crossed.
CROSSING_RANGE = 2.0
#: The steepest rise across a cell, over its density. At 2 a front would have nothing to pass on,
#: and from 1.7 a moving shore magnifies round-off.
STEEPEST_RISE = 1.6

# Slopes and face values

#: An extremum is smooth, and keeps its slope, if three curvatures agree to this ratio.
EVEN_CURVATURE = 0.75
#: The least share of ρ̃ that forces act on, so that friction never lets go of a face.
LEAST_MOVING = 0.7
#: The most that pressure answers to a cell's density, over P′. It lets a nearly empty cell fill.
STIFFEST_ANSWER = 2.0

# Viscosity

#: Viscosity sets in once a kink passes this, and is full at twice this.
KINK_THRESHOLD = 0.018
#: Kinks are weighed against the jumps beside them plus the lesser of these shares of the range
#: of u and of c. Without that the viscosity would feed on its own ripples at smooth extrema.
RANGE_WEIGHT, SOUND_WEIGHT = 0.003, 0.001
#: A smooth crest counts among those jumps, by this times its second difference over CREST_SPAN
#: cells. Four of these must agree in sign, which a shock's or its ripples' do not.
CREST_WEIGHT, CREST_SPAN = 20.0, 3
#: The jump in u that a step in the bed explains, in units of u Δρ/ρ over the cell's two faces.
BED_ALLOWANCE = 1.5
#: In compression the viscosity over ρΔx is these multiples of c, of |u| and of the jump in u.
SOUND_VISCOSITY, FLOW_VISCOSITY, JUMP_VISCOSITY = 0.8, 0.85, 0.7
#: In a fan it is c, down to none if the fan opens by c/FAN_RELIEF a cell.
FAN_RELIEF = 5.5
#: The most of a fan's jump that the one behind may explain. Above 1 it keeps the head sharp.
FAN_SHARPENING = 1.35
#: Jumps that agree to this share need no viscosity, whose switching would itself make kinks.
SMOOTH_ENOUGH = 0.08
#: At a shore it is this multiple of |u|. Without it Thacker's bowl has several times the error.
SHORE_VISCOSITY = 3.5
#: Where a cell's neighbours differ by less than this share, it is no shore.
OPEN_WATER = 0.05
#: The diffusion number up to which viscosity may be explicit.
BEARABLE = 0.1

# Dispersion

#: The share of μ's second difference that is taken off it. 1/12 would cancel all the lag due to
#: space, and leave errors whose observed order is erratic.
DISPERSION = 0.075
#: That correction fades past this Courant number of |u| + c.
DISPERSION_COURANT = 1.05
#: It also fades once crossing the domain takes this many times the time in which friction acts.
WAVELESS = 1.5

# Step size

#: ωΔt = RESOLUTION·cfl/N for a signal of frequency ω. The error in time is then about half of
#: that in space, for the longest wave that the domain holds.
RESOLUTION = 7.0
#: Round-off in a signal summed over the cells and over the faces, relative to Σρ.
NOISE_IN_CELLS, NOISE_IN_FACES = 1e-13, 2e-15
#: Round-off in u relative to the speed of sound, and in a forcing relative to its size.
NOISE = 1e-13
#: The most that a step grows on the last one: in a dead signal, and per radian of a live one,
#: whose ρ_tt passes through zero twice a period without that being a reason to leap.
FASTEST_GROWTH, GROWTH_PER_RADIAN = 2.0, 3.0
#: |u|Δt/Δx is at most FLOW_COURANT·cfl and MOST_FLOW_COURANT. From 0.8 transonic flow is unstable.
FLOW_COURANT, MOST_FLOW_COURANT = 1.5, 0.7
#: No step need be shorter than SOUND_COURANT·cfl times the time that a wave takes over a cell.
SOUND_COURANT = 1.5
#: Friction wears fronts down, so that floor rises with time, up to this factor.
MOST_FADED = 3.3
#: A jump in the data opens within a cell at first, so steps start at this share of the floor,
#: and grow by the same share while u has a kink.
GENTLE_START = 0.09
#: A failed step is retried at this share.
RETRY_SHARE = 0.25
#: The cap that a failure put on the step eases by this factor with each success.
RETRY_EASING = 1.25
MAX_RETRIES = 60

# Nonlinear friction

#: Newton's method stops once it would change no flux by this share of the largest.
FRICTION_TOLERANCE = 0.01
MAX_FRICTION_PASSES = 10

# Forcing

#: A forcing is sampled this often while sound crosses a cell, within the two counts below.
SAMPLES_PER_CROSSING = 2.0
FEWEST_SAMPLES = 8
MOST_SAMPLES_AT_ENDS, MOST_SAMPLES_OF_SOURCE = 2**17, 2**12
#: A source's table is cut into windows of this many values.
WINDOW_VALUES = 2**21
#: A switch in a formula counts as a jump or a peak if it leaves its chord by this share.
SHARP_SWITCH = 1e-4
#: Around a jump or a peak, extra samples spread out by this factor from one to the next.
SAMPLE_SPREAD = 1.05

# Interaction

#: The interaction is explicit, so Δt is this share of the time in which it acts.
INTERACTION_COURANT = 0.5
#: A wave in which the interaction is below this share of the implicit pressure needs no limit.
HARMLESS_SHARE = 0.1
#: A clump is unresolved once Δx² (W∗ρ)″ passes this share of c²: it is then under 2 cells wide.
UNRESOLVED_CLUMP = 0.5
#: The densities two cells to either side of such a clump sum to less than this share of its own.
CLUMP_FLANKS = 0.85

# Warnings

#: A drain into vacuum is called slow if it is foreseen to take this many steps per cell.
SLOW_STEPS_PER_CELL = 15
