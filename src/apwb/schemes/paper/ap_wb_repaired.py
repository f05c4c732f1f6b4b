"""`ap-wb-repaired`: the paper's scheme with three changes of ours. docs/repair.md explains them."""

from typing import Any

from apwb.schemes.paper.faces import Flux, Site, State, Weights, parabolic_flux, rusanov, wave_speed
from apwb.schemes.paper.gas import MEAN_RANGE, Gas, mean_series
from apwb.schemes.paper.march import build_march
from apwb.schemes.paper.paper_scheme import PaperScheme
from apwb.schemes.simd.compiler import inlined, kernel
from apwb.schemes.simd.packs import (
    Pack,
    any_above,
    if_positive,
    larger,
    magnitude,
    polynomial,
    smaller,
    spread,
)
from apwb.schemes.simd.powers import LN2, TINY, exp2, log2

_LOGARITHMIC_MEAN = mean_series(1.0)


@inlined
def _balancing_density(left: Pack, right: Pack, gas: Gas | None) -> Pack:
    """ΔP/Δψ: by a series where the two densities are close, as the quotient is then 0/0."""
    z = (right - left) / (right + left)
    if gas is None:
        series, reach = polynomial(_LOGARITHMIC_MEAN, z * z), MEAN_RANGE
    else:
        series, reach = polynomial(gas.mean_series, z * z), gas.mean_range
    close = 0.5 * (left + right) * series
    if not any_above(magnitude(z), reach):
        return close
    low, high = smaller(left, right), larger(left, right)
    rise = log2(high / larger(low, TINY))
    if gas is None:
        apart = (high - low) / (LN2 * rise)
    else:
        gain = exp2((gas.gamma - 1) * rise)[1]  # of the enthalpy, relative to the lower
        apart = (gas.gamma - 1) * gas.inverse_gamma * (high + (high - low) / gain)
    return if_positive(magnitude(z) - reach, apart, close)


@inlined
def _chord(left: State, right: State, balancing: Pack, gas: Gas | None) -> Pack:
    """Δρ/ΔP. It follows from ΔP/Δψ, by the product rule for γP = (γ − 1)ρψ."""
    if gas is None:
        return spread(1.0)
    slopes = left.sound * left.sound + right.sound * right.sound
    excess = 2.0 * gas.gamma * balancing - (gas.gamma - 1) * (left.rho + right.rho)
    return excess / (slopes * balancing)


@inlined
def _thinned(cell: State, loss: Pack) -> State:
    return State(larger(cell.rho - larger(loss, 0.0), 0.0), cell.u, cell.p, cell.sound)


@inlined
def face(left: State, right: State, site: Site, weights: Weights, gas: Gas | None) -> Flux:
    lift, step = 2.0 * site.half_lift, right.p - left.p
    upwind, reach = lift * if_positive(lift, left.rho, right.rho), magnitude(step)
    balancing = _balancing_density(left.rho, right.rho, gas)
    rise = smaller(larger(lift * balancing, upwind - reach), upwind + reach)

    gain = rise * _chord(left, right, balancing, gas)
    minus, plus = _thinned(left, 0.0 - gain), _thinned(right, gain)
    mass, momentum = rusanov(minus, plus, wave_speed(left, right, site))
    push = weights.pressure * (step - rise)  # the jump between the reconstructed pressures
    parabolic = parabolic_flux(left, right, rise, weights)
    return Flux(mass - parabolic, momentum + push, momentum - push, False)


_march = build_march(face, asymptotic_preserving=True)


@kernel
def march(arguments: Any) -> Any:
    return _march(*arguments)


class ApWbRepaired(PaperScheme):
    """It keeps the true equilibrium, and its hyperbolic limit is upwind transport."""

    march = staticmethod(march)
