"""Runs that put the paper's theorems, and its remarks on stability, to the test."""

from apwb_paper.experiment import Experiment
from apwb_paper.theorems import claims, runs
from apwb_paper.theorems.settings import Theorems

EXPERIMENT = Experiment("theorems", Theorems, runs.plan, claims=claims.claims)
