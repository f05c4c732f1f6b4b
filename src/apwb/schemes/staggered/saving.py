"""What a continued run needs besides ρ and q, so that it goes on as if it had never stopped."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from apwb.physics.ghosts import beside_faces, layer
from apwb.physics.grid import Array
from apwb.schemes.staggered.fields import SAVED, living
from apwb.schemes.staggered.medium import set_scale
from apwb.schemes.staggered.records import Progress
from apwb.schemes.staggered.state import StaggeredState

_HELD = ("held_rho", "held_velocity")
#: These are counted anew in each run.
_ACCOUNTS = ("retries", "mass_from_source", "sink_short_at", "collapsed_at", "too_slow_at")
#: Tells the form of a saved state. Change it with the SAVED fields, or with those of Progress.
_FORM = 4
#: That of format 3, whose Progress lacked the last fields, and had one more at this index.
_EARLIER_FORM, _DROPPED = 965892, 19


def save(run: StaggeredState) -> dict[str, Array]:
    surroundings = _surroundings(run)  # first, so that its temporaries are gone before the copies
    return {name: getattr(run.rows, name).flatten() for name in _remembered(run)} | {
        "progress": np.array(list(vars(run.progress).values()), float),
        "rho_unit": np.array([run.setup.rho_unit]),
        "held": np.concatenate([run.ends[name] for name in _HELD]),
        "extremes": np.concatenate([run.at_ends.extremes, run.sources.extremes], axis=1).ravel(),
        "surroundings": surroundings,
    }


def restore(run: StaggeredState, saved: Mapping[str, Array]) -> bool:
    """False if the state is of another problem or release. The run then starts from ρ and q."""
    then, progress = (np.asarray(saved.get(name, ())) for name in ("surroundings", "progress"))
    now = _surroundings(run)
    if len(then) and then[0] == _EARLIER_FORM:
        then, progress = np.r_[_FORM, then[1:]], np.delete(progress, _DROPPED)
    # Another processor may have sampled the same case a few last places apart.
    if len(then) != len(now) or not np.allclose(then, now, rtol=1e-9, atol=1e-13):
        return False
    for name in _remembered(run):
        getattr(run.rows, name).flat = saved[name]
    accounts = {name: getattr(run.progress, name) for name in _ACCOUNTS}
    vars(run.progress).update(vars(replace(Progress(*progress), **accounts)))
    set_scale(run.setup, run.problem.model, saved["rho_unit"][0])
    for name, values in zip(_HELD, saved["held"].reshape(len(_HELD), -1), strict=True):
        run.ends[name] = values
    extremes = saved["extremes"].reshape(2, -1)
    run.at_ends.extremes, run.sources.extremes = np.hsplit(extremes.copy(), [run.at_ends.columns])
    return True


def _remembered(run: StaggeredState) -> list[str]:
    return [name for name in living(SAVED) if name != "potential" or run.setup.interacts]


def _surroundings(run: StaggeredState) -> Array:
    """If these change, a continued run is a new problem."""
    problem, setup, now = run.problem, run.setup, np.array([run.t])
    facts = [_FORM, run.layout.size, len(run.ends), problem.model.tau, problem.model.k, setup.gamma]
    facts += [setup.quadratic, setup.density_power, run.at_ends.columns, run.sources.columns]
    arrays = [run.ends["kind"], *run.rows.dphi, *run.rows.friction, *np.isinf(run.rows.crest)]
    arrays += [each.at(now) for each in (*run.at_ends.forcings, *run.sources.forcings)]
    if problem.interaction:
        arrays.append(problem.interaction.weights)
    for side, end in problem.ends.items():
        if end.kind == "fixed":
            held = problem.rho, problem.momenta[side.axis]
            arrays += [layer(beside_faces(each, side.axis), side) for each in held]
    return np.concatenate([facts, *map(_fingerprint, arrays)])


def _fingerprint(values: Array) -> tuple[float, float]:
    """Two sums without cancellation, which change if any value does."""
    flat = values.ravel()
    if not np.count_nonzero(flat):
        return 0.0, 0.0
    weights = np.linspace(1, 2, flat.size)
    return np.maximum(flat, 0.0).dot(weights), np.minimum(flat, 0.0).dot(weights)
