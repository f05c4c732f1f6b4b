"""Each device of the staggered scheme, and the change to the twin that switches it off."""

from typing import Any
from unittest.mock import patch

import numpy as np

from apwb.schemes.staggered import attraction, control, start, tuning, twin
from apwb.schemes.staggered.operators import jump, minmod, to_faces
from apwb.schemes.staggered.twin import StaggeredTwin

HUGE = 1e30
_survey = StaggeredTwin.survey
_finish, _propose = control.finish_step, control.propose_step


def method(name: str, instead: Any) -> Any:
    """Replace a method of the twin by a function, or by one that returns a constant."""
    return patch.object(StaggeredTwin, name, instead if callable(instead) else lambda *_: instead)


def _two_sided_jump(scheme: StaggeredTwin, k: int) -> Any:
    back, here, fore = scheme.jumps(k)
    return here - minmod(tuning.SMOOTH_RATIO * minmod(back, fore), here)


def _survey_of_water_alone(scheme: StaggeredTwin) -> Any:
    now = _survey(scheme)
    return now._replace(top_rate=now.top_rate / (1 - 0.5 * scheme.setup.density_power))


def _finish_blind(setup: Any, progress: Any, now: Any, bend: Any, t_stop: float) -> None:
    _finish(setup, progress, now, bend, min(t_stop, progress.t_next * (1 + 1e-15)))


def _propose_without_pull(setup: Any, progress: Any, t_stop: float) -> Any:
    progress.pull = 0.0
    return _propose(setup, progress, t_stop)


def _unbounded_pace(progress: Any) -> Any:
    return control.pace_of(progress)._replace(most_change=np.inf)


#: The terms without which one of the three laws is broken.
LAWS = {
    "The pressure's exact impulse": method("pressure_defect", 0.0),
    "Quadratic viscosity": method("quadratic_viscosity", 0.0),
    "Its shear": method("shear", 0.0),
    "The force on the mass that crosses": method("carried_theta", lambda scheme, k, theta: theta),
    "The bound on the correction": method("overshoot", 0.0),
}
DEVICES = {
    "The factor θ": method("theta", 1.0),
    "Mass that passes a sink": method("face_mass", lambda scheme, k: to_faces(scheme.wet, k)),
    "Bound on the density's slope": patch.object(tuning, "STEEPEST_RISE", 2.0),
    "Bound on the present flux": method(
        "present_carrier", lambda scheme, k: scheme.carried(k, scheme.rows.rho, scheme.rows.u[k])
    ),
    "Hydrostatic reconstruction": method("ledge_ahead", 0.0),
    "Critical drop over a crest": method("critical_drop", np.inf),
    "Energy head": method("energy_head", 0.0),
    "Bound on the predictor": patch.object(twin, "pace_of", _unbounded_pace),
    "Artificial viscosity": method("viscosity", 0.0),
    "The viscosity's limiter": method("rough_jump", lambda scheme, k: jump(scheme.rows.u[k], k)),
    "The limiter's choice of side": method("rough_jump", _two_sided_jump),
    "The limiter's margin": patch.object(tuning, "SMOOTH_RATIO", 1.0),
    "Viscosity bounded by ∇·u": method("within_divergence", lambda scheme, k, rough: rough),
    "Viscosity that allows for the bed": method("beyond_bed", lambda scheme, k, rough: rough),
    "Less viscosity in a fan": patch.object(tuning, "FAN_RELIEF", 0.0),
    "Shock sensor": patch.object(tuning, "KINK", 0.0),
    "The sensor's memory": patch.object(tuning, "LINGERING", 0.0),
    "The viscosity's cap": patch.object(tuning, "MOST_DIFFUSION", HUGE),
    "Shore viscosity": method("shore_viscosity", 0.0),
    "Dispersion": method("dispersion", 0.0),
    "Friction at the carrier's depth": method(
        "friction_depth", lambda scheme, k: to_faces(scheme.wet, k)
    ),
    "Friction's ramp": method(
        "friction", lambda *given, full=StaggeredTwin.friction: (*full(*given)[:2], 0.0)
    ),
    "Advection's ramp": method("advection_ramp", 0.0),
    "The interaction's ramp": method("interaction_ramp", 0.0),
    "Capacity of a filling cell": method(
        "capacity", lambda scheme, _: scheme.wet / scheme.rows.sound2
    ),
    "Momentum correction": method("correction", 0.0),
    "Curvature in the initial u": patch.object(start, "difference", lambda values, _: 0 * values),
    "Gentle first steps": patch.object(tuning, "GENTLE_START", HUGE),
    "Longer steps on damped fronts": patch.object(tuning, "MOST_FADED", 1.0),
    "Longer steps while the signal grows": patch.object(control, "finish_step", _finish_blind),
    "Steps that ignore dry land": patch.object(control, "_stretch", lambda *given: given[-1]),
    "Shorter steps for flood waves": method("survey", _survey_of_water_alone),
    "Shorter steps for an interaction": patch.object(
        control, "propose_step", _propose_without_pull
    ),
    "Waiving those where pressure wins": patch.object(attraction, "HARMLESS_SHARE", 0.0),
}
