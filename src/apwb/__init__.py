from apwb.case import Case
from apwb.errors import CaseError, SolverError, SolverWarning
from apwb.solver import solve
