"""Asymptotic-preserving, well-balanced schemes for Euler flow with gravity and friction.

>>> import apwb
>>> case = apwb.Case(epsilon=1e-3, beta=1, gamma=1.4, potential="x", domain=(0, 1), cells=100,
...                  density="where(x < 0.5, 1, 0.125)", boundary="wall", t_end=0.2)
>>> round(apwb.solve(case).mass, 12)
0.5625
"""

from apwb.cases.case import Case
from apwb.cases.case_file import load_case
from apwb.cases.sampling import discrete_equilibrium, equilibrium
from apwb.errors import CaseError, SolverError, SolverWarning
from apwb.measurements import Measurement, load_measurements
from apwb.observers.base import Moment, Observer
from apwb.physics.model import Model
from apwb.physics.norms import error_norm
from apwb.physics.problem import Problem
from apwb.result import Peaks, Snapshot
from apwb.schemes import load_scheme, register_scheme, scheme_names
from apwb.schemes.base import Scheme
from apwb.solution import Solution, load_solution
from apwb.solver import solve
from apwb.studies import Comparison, compare, convergence, plot_convergence
from apwb.version import __version__
from apwb.von_neumann.study import Stability, plot_stability, stability

__all__ = [
    "Case",
    "CaseError",
    "Comparison",
    "Measurement",
    "Model",
    "Moment",
    "Observer",
    "Peaks",
    "Problem",
    "Scheme",
    "Snapshot",
    "Solution",
    "SolverError",
    "SolverWarning",
    "Stability",
    "__version__",
    "compare",
    "convergence",
    "discrete_equilibrium",
    "equilibrium",
    "error_norm",
    "load_case",
    "load_measurements",
    "load_scheme",
    "load_solution",
    "plot_convergence",
    "plot_stability",
    "register_scheme",
    "scheme_names",
    "solve",
    "stability",
]
