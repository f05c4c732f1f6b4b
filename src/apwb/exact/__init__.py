"""Exact solutions of the equations, to measure errors against.

Each class makes the case that it solves, and gives ρ and q when called with the place and the time:

>>> import apwb
>>> from apwb.exact import DamBreak
>>> dam = DamBreak(upstream=1, downstream=0.2)
>>> table = apwb.convergence(dam.case(t_end=5), [100, 200], exact=dam)
"""

from apwb.exact.base import ExactSolution
from apwb.exact.clouds import Cloud, SpinningCloud
from apwb.exact.diffusion import Barenblatt, DriftingStep, KellerSegel, barenblatt, drifting_step
from apwb.exact.jumps import DamBreak, ShockTube, riemann
from apwb.exact.sound import SoundWave
from apwb.exact.water import BrakedFlow, PlanarBowl, RadialBowl, Vortex

__all__ = [
    "Barenblatt",
    "BrakedFlow",
    "Cloud",
    "DamBreak",
    "DriftingStep",
    "ExactSolution",
    "KellerSegel",
    "PlanarBowl",
    "RadialBowl",
    "ShockTube",
    "SoundWave",
    "SpinningCloud",
    "Vortex",
    "barenblatt",
    "drifting_step",
    "riemann",
]
