"""The flux through a face, in the form that the paper's schemes share."""

from typing import NamedTuple

from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.packs import Pack, larger, magnitude
from apwb.schemes.simd.powers import TINY, power


class State(NamedTuple):
    """Density, velocity, pressure and √P′: of a cell, or on one side of a face."""

    rho: Pack
    u: Pack
    p: Pack
    sound: Pack


class Site(NamedTuple):
    """What is fixed at a face: Δφ/2k, and the case's wave speed as a floor and a power of ρ.

    An `exponent` of None stands for the speed of sound, which is compiled apart.
    """

    half_lift: Pack
    least_speed: Pack
    exponent: float | None


class Weights(NamedTuple):
    """1/ε^(2β), and 2Δt/Δx, the weight of GΔx in twice the mass flux."""

    pressure: float
    parabolic: float


class Flux(NamedTuple):
    """Twice the fluxes, which saves halving them. Gravity is part of the momentum flux, so the
    cells on the left and on the right see different ones. Each leaves out that cell's own
    pressure, which cancels between its two faces.
    """

    mass: Pack
    momentum_out_of_left: Pack
    momentum_into_right: Pack
    cut: bool


@inlined
def _wave_speed(left: State, right: State, least: Pack, exponent: float | None) -> Pack:
    if exponent is None:
        return larger(magnitude(left.u) + left.sound, magnitude(right.u) + right.sound)
    on_left, on_right = left.rho, right.rho
    if exponent != 1:
        on_left = power(larger(on_left, TINY), exponent)
        on_right = power(larger(on_right, TINY), exponent)
    return larger(least, larger(magnitude(left.u) + on_left, magnitude(right.u) + on_right))


@inlined
def wave_speed(left: State, right: State, site: Site) -> Pack:
    return _wave_speed(left, right, site.least_speed, site.exponent)


@inlined
def rusanov(left: State, right: State, a: Pack) -> tuple[Pack, Pack]:
    """Twice Rusanov's fluxes of mass and of momentum, the pressure aside."""
    rightward, leftward = left.rho * (left.u + a), right.rho * (right.u - a)
    return rightward + leftward, rightward * left.u + leftward * right.u


@inlined
def hydrostatic_rise(left: State, right: State, site: Site) -> Pack:
    """ρ̄ Δφ/k: the rise in pressure that would balance gravity."""
    return (left.rho + right.rho) * site.half_lift


@inlined
def parabolic_flux(left: State, right: State, rise: Pack, weights: Weights) -> Pack:
    """2Δt G."""
    inertia = right.rho * right.u * right.u - left.rho * left.u * left.u
    return weights.parabolic * (inertia + weights.pressure * (right.p - left.p - rise))


@inlined
def balanced_flux(
    minus: State, plus: State, site: Site, parabolic: Pack, weights: Weights, cut: bool
) -> Flux:
    """The flux between reconstructed states, with the upwinded sources."""
    mass, momentum = rusanov(minus, plus, wave_speed(minus, plus, site))
    push = weights.pressure * (plus.p - minus.p)
    return Flux(mass - parabolic, momentum + push, momentum - push, cut)
