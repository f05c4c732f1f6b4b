"""The length of each step: as long as accuracy allows, within the flow's Courant limit."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.simd.clock import tick
from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.staggered import tuning
from apwb.schemes.staggered.doubts import LOWEST_MACH
from apwb.schemes.staggered.forcing import Table, average, calm_span, read_given
from apwb.schemes.staggered.medium import cell_volume, sound_at
from apwb.schemes.staggered.records import DIAGONAL, Pace, Progress, Setup
from apwb.schemes.staggered.tuning import FASTEST_GROWTH, NEGLIGIBLE, NOISE


class ErrorEstimate(NamedTuple):
    """How far a step's solution is from straight, in time and in space."""

    #: (1 − DIAGONAL) Δt² times sums over the mesh: of |ρ_tt|, and of ρ|u_tt| for each axis.
    density: float
    along_x: float
    along_y: float
    #: The largest third difference of u, and the largest first one, both weighted by ρ.
    kink: float
    jump: float
    #: The largest change of ρ.
    change: float = math.inf


class Measures(NamedTuple):
    """Of a state: the largest ρ, |u|, |u| + c and Σ|u|/Δx; then Σρ, Σ|ρ − ρ₀| and Σρ|u − ū₀|."""

    top_rho: float
    top_speed: float
    top_signal: float
    top_rate: float
    mass: float
    displaced: float
    stirred: float
    excess_x: float
    excess_y: float
    #: The cells that are not dry, and their dry neighbours along each axis.
    wet: float
    edges_x: float
    edges_y: float


@inlined
def _friction_rate(setup: Setup, run: Progress) -> float:
    """The inverse of the time in which friction acts, where its coefficient is least."""
    if not setup.quadratic:
        return setup.least_friction
    return setup.least_friction * run.top_speed * max(run.top_rho, setup.dry) ** setup.density_power


@inlined
def _turn(setup: Setup, run: Progress) -> float:
    """The phase by which a signal may advance in a step."""
    return tuning.RESOLUTION * setup.cfl / run.cells


@inlined
def _stretch(wet: float, edges: float, cells: int) -> float:
    """The mean number of wet cells in a line. Dry land around a flow must not shorten its steps."""
    return min(2 * wet / edges, cells) if edges else cells


@inlined
def _evened(dt: float, span: float) -> float:
    """Equal steps up to a stop, since the last one's length shows in a stiff flux."""
    return span / max(np.ceil(span / dt - NEGLIGIBLE), 1.0) if span < math.inf else dt


@routine
def propose_step(setup: Setup, run: Progress, t_stop: float) -> tuple[float, float]:
    """Set `free_dt`. Return the phase that a forcing may turn by, and the least step it may ask."""
    rate, forced = _friction_rate(setup, run), sound_at(setup, run.forced_rho)
    by_sound = tuning.COURANT * run.width / max(run.top_signal, forced)
    by_diffusion = rate * (run.width / max(sound_at(setup, run.top_rho), forced)) ** 2
    # Steps below `floor` would resolve no more. Friction damps fronts, so it rises with age.
    linear = 0.0 if setup.quadratic else rate
    floor = setup.cfl * max(min(1 + linear * run.age, tuning.MOST_FADED) * by_sound, by_diffusion)
    run.accurate_dt = max(run.accurate_dt, floor)
    # Where friction weakens with depth, waves outrun the water.
    wave_rate = np.float64(run.top_rate) * (1 - 0.5 * setup.density_power)
    dt = float(min(tuning.COURANT * setup.cfl, tuning.MOST_COURANT) / wave_rate)
    if run.pull > 0:  # the interaction is explicit
        dt = min(dt, 0.5 * (linear + np.sqrt(run.pull)) / run.pull)
    if setup.resolves_waves:
        gentle = tuning.GENTLE_START * (floor + run.elapsed)
        dt = min(dt, gentle if gentle < floor else run.accurate_dt)
    run.free_dt = min(setup.fixed_step or _evened(dt, t_stop - run.t), run.allowed)
    least = min(setup.fixed_step or setup.cfl * max(by_sound, by_diffusion), run.free_dt)
    return _turn(setup, run), least


@routine
def begin_step(
    setup: Setup, run: Progress, tables: Sequence[Table], given: Array, rates: Array, t_stop: float
) -> bool:
    """Choose `dt`, and read the forcing over it. False if no step is left to try."""
    (at_ends, sources), (turn, least) = tables, propose_step(setup, run, t_stop)
    calm = calm_span(sources, run.t, calm_span(at_ends, run.t, run.free_dt, turn), turn)
    if calm < least:  # a jump, which starts new fronts
        run.age, run.accurate_dt = 0.0, least
    dt = max(calm, least) if run.t + max(calm, least) > run.t else run.free_dt
    if least < dt < run.free_dt:
        dt = _evened(dt, t_stop - run.t)
    run.dt, run.t_next, run.lost_next = tick(run.t, run.lost, dt, t_stop)
    read_given(at_ends, run.t, run.t_next, given)
    average(sources, run.t, run.t_next, rates)
    return run.t + dt > run.t and run.failures < tuning.MAX_RETRIES


@inlined
def count_source(setup: Setup, run: Progress, gained: float, fell_short: bool) -> None:
    run.mass_from_source += cell_volume(setup) * gained
    if fell_short:
        run.sink_short_at = min(run.sink_short_at, run.t)


@inlined
def pace_of(run: Progress) -> Pace:
    trend, attraction = min(run.dt / run.last_dt, FASTEST_GROWTH), run.dt / (run.dt + run.last_dt)
    # It is explicit, so it must go as sound comes to cross a cell a step: sooner beside viscosity.
    crossed = run.fineness * (run.top_signal * run.dt) ** 2
    dispersion = tuning.DISPERSION * min(max(2 - (1 + np.sqrt(run.roughness)) * crossed, 0.0), 1.0)
    doubt = min(max(run.roughness, (run.top_rate * run.dt / tuning.MOST_COURANT) ** 2), 1.0)
    last = FASTEST_GROWTH * run.top_change * run.dt, run.drift_x, run.drift_y
    return Pace(run.t, run.dt, trend, attraction, run.roughness, doubt, dispersion, *last)


@inlined
def retry_shorter(run: Progress) -> None:
    run.allowed = tuning.RETRY_SHARE * run.dt
    run.failures += 1
    run.retries += 1


@inlined
def note_state(setup: Setup, run: Progress, now: Measures) -> None:
    run.top_rho, run.top_speed = now.top_rho, now.top_speed
    run.top_signal, run.top_rate = now.top_signal, now.top_rate
    run.drift_x += now.excess_x / (now.mass + 1e-300)
    run.drift_y += now.excess_y / (now.mass + 1e-300)
    run.size = max(run.size, now.displaced + now.stirred / sound_at(setup, now.top_rho))


@routine
def finish_step(
    setup: Setup, run: Progress, now: Measures, error: ErrorEstimate, t_stop: float
) -> None:
    """Move the clock, and ask for the step that makes the error a set share of the signal's size.

    Both scale with the signal, so a ripple is resolved as well as a wave. The share falls like
    1/N², so Δt is refined with Δx.
    """
    before = run.last_dt
    run.t, run.lost, run.last_dt = run.t_next, run.lost_next, run.dt
    run.steps, run.elapsed, run.age = run.steps + 1, run.elapsed + run.dt, run.age + run.dt
    note_state(setup, run, now)
    run.top_change = error.change / run.dt
    run.kink = max(error.kink, tuning.LINGERING * run.kink)
    sensed = min(max(2 * run.kink / (tuning.KINK * error.jump + 1e-300) - 1, 0.0), 1.0)
    run.roughness = sensed if error.jump else 1.0  # as it is for a jump of round-off
    sound, in_u = sound_at(setup, max(run.top_rho, run.forced_rho)), error.along_x + error.along_y
    total = error.density + in_u / sound
    noise = NOISE * now.mass * (1 + setup.top_phi / sound**2)
    if in_u > noise * sound:
        run.width = in_u / (error.along_x / setup.dx + error.along_y / setup.dy)
        nx, ny = _stretch(now.wet, now.edges_x, setup.nx), _stretch(now.wet, now.edges_y, setup.ny)
        run.cells = (error.along_x * nx + error.along_y * ny) / in_u
        varies = error.along_x > NEGLIGIBLE * in_u, error.along_y > NEGLIGIBLE * in_u
        run.fineness = varies[0] / setup.dx**2 + varies[1] / setup.dy**2

    # The pressure that drives such a flow is lost in the last places of ρ.
    head = run.top_speed * (run.top_speed + _friction_rate(setup, run) * run.cells * run.width)
    eddies = now.stirred / sound > max(run.size / 2, 1e4 * noise)  # and not what is left of a wave
    if head < (LOWEST_MACH * sound) ** 2 and eddies and sound * run.dt > run.cells * run.width:
        run.too_slow_at = min(run.too_slow_at, run.t)

    # Early on, the signal is still growing to the size that errors will be judged against.
    crossing = run.cells * run.width / math.pi / sound
    spread = crossing * (0.5 + crossing * _friction_rate(setup, run))
    turn = _turn(setup, run) * np.sqrt(max(1.0, min(run.age + t_stop - run.t, spread) / run.age))
    allowed = (1 - DIAGONAL) * turn * turn * run.size + noise
    accurate = run.dt * np.sqrt(allowed / (total + 1e-300))
    # Until a step has moved wet cells, the sensor is blind to a jump in ρ, so that needs a margin.
    margin = 1.0 if before < math.inf and error.jump else tuning.GENTLE_START
    if total <= noise or (margin * accurate > run.accurate_dt and not sensed):
        run.elapsed = math.inf  # at rest or smooth, so there is no jump to open gently
    if run.t < t_stop or FASTEST_GROWTH * run.dt > before:  # a sliver of a step says little
        run.accurate_dt = min(accurate, max(run.accurate_dt, FASTEST_GROWTH * run.dt))
    run.failures, run.allowed = 0.0, FASTEST_GROWTH * run.allowed
