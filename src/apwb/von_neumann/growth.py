"""The growth of every Fourier mode about one uniform flow. docs/stability.md has the method."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from apwb.physics.grid import Array
from apwb.physics.model import Model
from apwb.von_neumann.flow import Breakdown, UniformFlow, Unjudged
from apwb.von_neumann.recurrence import Coefficients, largest_root, mean_growth

#: Round-off and the square of a perturbation are both small beside one of this size.
AMPLITUDE = 2e-6
#: A growth of more than this is not called stable, however poor the accuracy.
SLIGHT = 1e-5
#: What a run may be off by through round-off alone.
ROUND_OFF = 2e-14
#: No factor is trusted further than this, so that no verdict hangs on the last bits.
BEST_ACCURACY = ROUND_OFF / AMPLITUDE
#: A lone wave is followed for this many steps, or until it has grown or shrunk by this factor.
WAVE_STEPS, WAVE_RANGE = 17, 1e3


class Growth(NamedTuple):
    """For the modes 1 to N/2: the factor of a step, and how far it may be off."""

    factor: Array
    accuracy: Array
    linear: bool


class Fit(NamedTuple):
    amplitude: float
    steps: int
    depth: int


ONE_STEP = (Fit(AMPLITUDE, 1, 1),)
#: The later ones are for growth so fast that the first leaves the linear range.
WITH_MEMORY = (Fit(AMPLITUDE, 16, 5), Fit(AMPLITUDE / 30, 8, 3), Fit(AMPLITUDE / 3000, 4, 2))


def settle(flow: UniformFlow) -> UniformFlow:
    """The flow with the scheme's own step and velocity, if a Fourier mode means anything to it."""
    given = flow.problem.dt
    flow = flow.with_step(given)
    _require_one_rule_for_all_cells(flow)
    steady = flow.steadied()
    if steady is not flow:  # the step and the velocity may each depend on the other
        flow = steady.with_step(given).steadied()
    _require_steady(flow)
    return flow


def measure(flow: UniformFlow) -> Growth:
    """All modes at once if the scheme is linear in small perturbations, and else one by one."""
    remembers = _has_memory(flow)
    for fit in WITH_MEMORY if remembers else ONE_STEP:
        with suppress(Breakdown):
            if growth := _all_modes(flow, fit):
                return growth
    growth = _each_mode(flow, remembers)
    grows, surely = growth.factor > 1 + SLIGHT, growth.factor - growth.accuracy > 1
    if grows.any() and not surely.any():
        raise Unjudged("it is so nonlinear that whether a wave grows depends on the wave's phase")
    return growth


def _require_one_rule_for_all_cells(flow: UniformFlow) -> None:
    ripple = _ripple(flow)
    once, again, shifted = (
        flow.history(each, 1)[1] for each in (ripple, ripple, np.roll(ripple, 1, axis=1))
    )
    if np.array_equal(once, flow.state + ripple):
        raise Unjudged("its step changes nothing; it must set self.rho and self.q, not return them")
    allowed = 1e-4 * max(AMPLITUDE, np.ptp(once, axis=1).max())
    if np.abs(again - once).max() > allowed:
        raise Unjudged("it is random: two runs from one state differ")
    if np.abs(shifted - np.roll(once, 1, axis=1)).max() > allowed:
        raise Unjudged(
            "it is not translation-invariant: it treats some cells unlike others, "
            "or does not take the ends as periodic"
        )


def _require_steady(flow: UniformFlow) -> None:
    before, after = flow.history(0.0, 1)
    # An unstable scheme magnifies its round-off as it does a ripple.
    allowed = 1e-4 * max(AMPLITUDE, np.abs(flow.history(_ripple(flow), 1)[1] - after).max())
    for name, change in zip(("density", "momentum"), np.abs(after - before), strict=True):
        if not change.max() <= allowed:
            raise Unjudged(
                f"it does not keep the uniform flow: a step changes the {name} "
                f"by {change.max():.2g}"
            )


def _has_memory(flow: UniformFlow) -> bool:
    """Whether a step depends on more than the ρ and q that the scheme reports."""
    try:
        return _restart_differs(flow)
    except Breakdown:  # too unstable to tell here, so ask where nothing is stiff
        mild = replace(flow.problem, model=Model(1.0, 1.0, flow.problem.model.gamma))
        return _restart_differs(replace(flow, problem=mild).with_step(None))


def _restart_differs(flow: UniformFlow) -> bool:
    *_, before, after = flow.history(_ripple(flow), 4)
    _, restarted = flow.states(before, 1)
    allowed = ROUND_OFF * np.abs(after).max() + BEST_ACCURACY * np.ptp(after, axis=1).max()
    return bool(np.abs(restarted - after).max() > allowed)


def _all_modes(flow: UniformFlow, fit: Fit) -> Growth | None:
    """None if the runs obey no linear recurrence."""
    ripples = [
        _ripple(flow, seed) * np.eye(2)[seed % 2, :, None] * fit.amplitude / AMPLITUDE
        for seed in range(4)  # in ρ, in q, and both again
    ]
    runs = np.array([_linear_response(flow, ripple, fit.steps) for ripple in ripples])
    if fit.depth > 1:  # a stiff q is far larger than ρ, and so is its round-off
        runs[:, :, 1] /= max(1.0, np.abs(runs[:, :, 1]).max() / np.abs(runs[:, :, 0]).max())
    noise, rows = ROUND_OFF / fit.amplitude, []
    for mode in np.moveaxis(runs, -1, 0):
        found = [_checked_fit(mode, fit.depth, noise)]
        if fit.depth > 1 and found[0][1] > 100 * noise * max(found[0][0], 1):
            # `staggered` clips the q that it reports, though not the flux that it uses.
            found.append(_checked_fit(mode[..., :1], fit.depth, noise))
        rows.append(min(found, key=lambda row: row[1]))
        if rows[-1][1] == np.inf:
            return None
    factors, accuracies = np.transpose(rows)
    return Growth(factors, np.maximum(accuracies, noise * np.maximum(factors, 1)), linear=True)


def _checked_fit(runs: Coefficients, depth: int, noise: float) -> tuple[float, float]:
    """The factor and its accuracy, which is ∞ if no recurrence fits."""
    factor, error, misfit = largest_root(runs, depth, noise)
    # A deep recurrence can fit a few nonlinear runs, but then other runs give other roots.
    gap = max(abs(largest_root(half, depth, noise).size - factor) for half in np.split(runs, 2))
    fits = misfit <= 30 * noise and gap <= 100 * noise + error + 1e-3 * abs(factor - 1)
    return factor, max(4 * gap, error) if fits else np.inf


def _linear_response(flow: UniformFlow, ripple: Array, steps: int) -> Coefficients:
    """The part of a run that is proportional to the ripple.

    A central difference takes the mean of the two slopes at a kink, such as Rusanov's maximum.
    It leaves terms like |u| Δρ, which a second one of twice the size takes out.
    """
    near, far = (
        flow.history(size * ripple, steps) - flow.history(-size * ripple, steps) for size in (1, 2)
    )
    return _modes(near - far / 4)


def _each_mode(flow: UniformFlow, remembers: bool) -> Growth:
    """A limiter sees a wave's shape, so each wave runs alone: at two sizes, and two phases."""
    rows, steps = [], WAVE_STEPS if remembers else 1
    for mode in range(1, flow.cells // 2 + 1):
        large = _lone_wave(flow, mode, AMPLITUDE / 10, 0.3, steps)
        small = _lone_wave(flow, mode, AMPLITUDE / 100, 1.0, steps)
        factor, gap = (large + small) / 2, abs(large - small)
        if gap > 0.01 * abs(factor - 1) + 100 * BEST_ACCURACY:  # is it the phase, or the size?
            same_phase = _lone_wave(flow, mode, AMPLITUDE / 100, 0.3, steps)
            if abs(same_phase - large) > 0.05 * abs(factor - 1) + 100 * BEST_ACCURACY:
                raise Unjudged(
                    f"it is so nonlinear that no factor exists: a wave of {flow.cells / mode:.3g} "
                    f"cells grows by {large:.7g}, but by {same_phase:.7g} if ten times smaller"
                )
        rows.append((factor, max(gap, 10 * BEST_ACCURACY * max(factor, 1))))
    factors, accuracies = np.transpose(rows)
    return Growth(factors, accuracies, linear=False)


def _lone_wave(flow: UniformFlow, mode: int, amplitude: float, phase: float, steps: int) -> float:
    wave = amplitude * np.cos(2 * np.pi * mode * np.arange(flow.cells) / flow.cells + phase)
    starts = [flow.state + np.outer(part, wave) for part in np.eye(2)]
    states: list[tuple[Array, ...]] = []
    with suppress(Breakdown):  # the steps before it are kept
        states.extend(zip(*(flow.states(start, steps) for start in starts), strict=True))
    if len(states) < min(steps, 2) + 1:
        raise Unjudged(
            "it is too unstable for a factor to be measured: "
            f"a wave of size {amplitude:.0e} makes it break down in step {len(states)}"
        )
    runs = _modes(np.array(states).swapaxes(0, 1))[..., mode - 1]
    if steps == 1:
        return largest_root(runs, 1, 0.0).size
    sizes = np.abs(runs[:, :, 0]).max(axis=0) / np.abs(runs[0, 0, 0])
    beyond = np.flatnonzero((sizes > WAVE_RANGE) | (sizes < 1 / WAVE_RANGE))
    return mean_growth(runs[:, : max(3, beyond[0] + 1)] if beyond.size else runs)


def _ripple(flow: UniformFlow, seed: int = 0) -> Array:
    """A perturbation of ρ and q with every mode in it, all equally strong."""
    noise = np.fft.rfft(np.random.default_rng(seed).normal(size=(2, flow.cells)))
    noise[:, 0] = 0
    ripple = np.fft.irfft(np.sign(noise), flow.cells)
    return AMPLITUDE * ripple / np.abs(ripple).max()


def _modes(values: Array) -> Coefficients:
    """The coefficients of modes 1 to N/2. The mean goes first, or its round-off would leak in."""
    return np.fft.rfft(values - values[..., :1])[..., 1:]
