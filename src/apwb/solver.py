"""From a case to its solution."""


from apwb.cases.case import Case
from apwb.errors import CaseError, warn
from apwb.solution import Solution
from apwb.stepping import Watch, run_in_memory


def solve(
    case: Case,
    scheme: str | None = None,
    *,
    start: Solution | None = None,
    progress: bool = False,
    history: bool = True,
) -> Solution:
    """Run a case to its `t_end`, and return the `Solution`.

    Args:
        scheme: a name to use in place of `case.scheme`.
        start: a solution on the same grid to continue from, in place of the initial data.
        progress: show a progress bar, if on a terminal.
        history: sample mass and free energy between the snapshots too.

    Raises:
        CaseError: if the case cannot be run as stated.
        SolverError: if the run breaks down.
    """
    if not isinstance(case, Case):
        raise CaseError("case: must be a Case; apwb.load_case reads one from a file")
    if not isinstance(start, Solution | None):
        raise CaseError("start: must be a Solution; apwb.load_solution reads one from a file")
    if scheme not in (None, case.scheme):
        case = case.replace(scheme=scheme)
    return Solution(**vars(run_in_memory(case, start, Watch(progress, history), warn)))
