"""The flux through a face, in the form that the paper's four schemes share."""

from typing import NamedTuple

from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.packs import Pack, larger, magnitude


class State(NamedTuple):
    """Density, velocity, pressure and √P′: of a cell, or on one side of a face."""

    rho: Pack
    u: Pack
    p: Pack
    sound: Pack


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
def rusanov(left: State, right: State) -> tuple[Pack, Pack]:
    """Twice Rusanov's fluxes of mass and of momentum, the pressure aside."""
    a = larger(magnitude(left.u) + left.sound, magnitude(right.u) + right.sound)
    rightward, leftward = left.rho * (left.u + a), right.rho * (right.u - a)
    return rightward + leftward, rightward * left.u + leftward * right.u


@inlined
def hydrostatic_rise(left: State, right: State, half_lift: Pack) -> Pack:
    """ρ̄ Δφ/k: the rise in pressure that would balance gravity."""
    return (left.rho + right.rho) * half_lift


@inlined
def parabolic_flux(left: State, right: State, rise: Pack, weights: Weights) -> Pack:
    """2Δt G."""
    inertia = right.rho * right.u * right.u - left.rho * left.u * left.u
    return weights.parabolic * (inertia + weights.pressure * (right.p - left.p - rise))


@inlined
def balanced_flux(minus: State, plus: State, parabolic: Pack, weights: Weights, cut: bool) -> Flux:
    """The flux between reconstructed states, with the upwinded sources."""
    mass, momentum = rusanov(minus, plus)
    push = weights.pressure * (plus.p - minus.p)
    return Flux(mass - parabolic, momentum + push, momentum - push, cut)
