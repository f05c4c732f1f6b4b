"""A short run that shows a scheme to be solving the equations at all.

A scheme that does nothing keeps every equilibrium, and is stable at any step. So such claims
count only for a scheme that also carries this wave along, which no smearing can imitate.
"""

from apwb import Model
from apwb.exact import SoundWave
from apwb_paper.claims import Check
from apwb_paper.measures import ratio
from apwb_paper.records import Records
from apwb_paper.runs import SUBJECT, Run
from apwb_paper.settings import Settings, Thresholds

TOPIC = "witness"
_WAVE = SoundWave(Model(1, 1, 1), amplitude=1e-3, gravity=1.0)


def run(settings: Settings) -> Run:
    keys = {"epsilon": 1, "beta": 1, "gamma": 1, "domain": [0, 1], "boundary": "periodic"}
    keys |= {"potential": _WAVE.potential, "density": _WAVE.density, "velocity": _WAVE.gravity}
    return Run(SUBJECT, settings.case_keys() | keys | {"cells": 100, "t_end": 0.1}, TOPIC)


def _error(runs: Records) -> float:
    wave = runs.one(topic=TOPIC)
    exact, _ = _WAVE(wave.x, wave["t_end"])
    return ratio(wave.l1(wave.rho - exact), wave.l1(wave.initial - exact))


def moves(limits: Thresholds) -> Check:
    quantity = "the error of {scheme} on a moving wave, over that of doing nothing"
    return Check(quantity, _error, "<=", limits.lost)
