"""The length of the next step: as long as accuracy allows, within the flow's Courant limit."""

import math

from apwb.schemes.simd.clock import tick
from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.staggered.forcing import Table, calm_span
from apwb.schemes.staggered.friction import friction_rate
from apwb.schemes.staggered.gas import sound_at
from apwb.schemes.staggered.layout import DIAGONAL, Progress, Setup
from apwb.schemes.staggered.tuning import (
    FASTEST_GROWTH,
    FLOW_COURANT,
    GENTLE_START,
    GROWTH_PER_RADIAN,
    INTERACTION_COURANT,
    MOST_FADED,
    MOST_FLOW_COURANT,
    NOISE_IN_CELLS,
    NOISE_IN_FACES,
    RESOLUTION,
    RETRY_EASING,
    RETRY_SHARE,
    SOUND_COURANT,
)
from apwb.schemes.staggered.update import Signal


@inlined
def _crossing_times(setup: Setup, run: Progress, length: float) -> tuple[float, float]:
    """The times that sound and that diffusion take over a length."""
    by_sound = length / sound_at(max(run.top_rho, run.forced_rho), setup)
    return by_sound, by_sound * (by_sound * friction_rate(setup, run))


@inlined
def _turn(setup: Setup) -> float:
    """The phase by which a signal may advance in a step."""
    return RESOLUTION * setup.cfl / setup.cells


@routine
def plan_step(setup: Setup, run: Progress, at_ends: Table, source: Table, t_stop: float) -> bool:
    """Choose `dt`, and return whether it is long enough for the clock to count."""
    rate = friction_rate(setup, run)
    by_diffusion = _crossing_times(setup, run, setup.dx)[1]
    by_sound = SOUND_COURANT * setup.dx / max(run.top_signal, sound_at(run.forced_rho, setup))
    # Steps below `floor` would resolve no more. Friction wears fronts down, so it rises with age.
    floor = setup.cfl * max(min(1 + rate * run.age, MOST_FADED) * by_sound, by_diffusion)
    run.wanted = max(run.wanted, floor)
    gentle = GENTLE_START * (floor + run.elapsed)
    # Where friction weakens with depth, waves outrun the water.
    wave_speed = run.top_speed * (1 - 0.5 * setup.density_power)
    stable = min(FLOW_COURANT * setup.cfl, MOST_FLOW_COURANT) * setup.dx / wave_speed
    if run.pull > 0:
        lasting_rate = 0.0 if setup.quadratic else rate
        stable = min(stable, INTERACTION_COURANT * (lasting_rate + math.sqrt(run.pull)) / run.pull)
    dt = min(run.wanted, stable, gentle if run.gentle and gentle < floor else math.inf)
    dt = run.free_dt = min(setup.fixed_step or dt, run.allowed)

    if not setup.fixed_step and (setup.driven or setup.has_source):
        calm = calm_span(source, run.t, calm_span(at_ends, run.t, dt, _turn(setup)), _turn(setup))
        least = min(setup.cfl * max(by_sound, by_diffusion), dt)
        if calm < least:  # a jump, which starts new fronts
            run.age, run.wanted = 0.0, least
        dt = max(calm, least)
        if run.t + dt == run.t:
            dt = run.free_dt
    run.dt, run.t_next, run.lost_next = tick(run.t, run.lost, dt, t_stop)
    return run.t + dt > run.t


@routine
def retry_shorter(run: Progress) -> None:
    """Newton's method went astray, or the flow outran the frozen upwinding."""
    run.allowed = RETRY_SHARE * run.dt
    run.failures += 1
    run.retries += 1


@routine
def learn_from_step(setup: Setup, run: Progress, bend: Signal, mass: float, t_stop: float) -> None:
    """Ask for the step that makes Δt² |ρ_tt| a set share of the signal's size.

    Both scale with the signal, so a ripple is resolved as well as a wave. The share falls like
    1/N², so Δt is refined with Δx.
    """
    by_sound, by_diffusion = _crossing_times(setup, run, setup.cells * setup.dx / math.pi)
    # Early on, the signal is still growing to the size that errors will be judged against.
    to_come = min(run.age + t_stop - run.t, 0.5 * by_sound + by_diffusion) / run.age
    turn = _turn(setup) * math.sqrt(max(1.0, to_come))
    share = (1 - DIAGONAL) * turn * turn
    by_cells = (share * run.size_in_cells + NOISE_IN_CELLS * mass) / bend.in_cells
    by_faces = (share * run.size_in_faces + NOISE_IN_FACES * mass) / bend.in_faces
    accurate = run.dt * math.sqrt(min(by_cells, by_faces)) if bend.in_faces > 0 else math.inf
    growth = FASTEST_GROWTH
    if bend.in_faces > NOISE_IN_FACES * mass:
        growth = min(1 + GROWTH_PER_RADIAN * turn, growth)
    if run.dt >= run.free_dt:
        run.wanted = min(accurate, growth * run.dt)
    elif run.t < t_stop:  # cut by the forcing; one cut short to land on a snapshot says little
        run.wanted = min(accurate, max(run.wanted, growth * run.dt))
    run.failures, run.allowed = 0.0, RETRY_EASING * run.allowed
