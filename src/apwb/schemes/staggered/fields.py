"""Every array of a run, for the twin and the kernel alike: its place, lifetime and meaning."""

from typing import NamedTuple

CELLS, FACES = "cells", "faces"
#: Set at the start; the state, which a result file keeps; handed to the next step; used in one.
FIXED, SAVED, KEPT, STEP = "fixed", "saved", "kept", "step"
#: Kept for an observer, and never read by a step.
OBSERVED = "observed"


class Field(NamedTuple):
    place: str
    lifetime: str
    meaning: str
    #: The field whose memory the kernel reuses for this one. The two must never live together.
    reuses: str | None = None


FIELDS = {
    "rho": Field(CELLS, SAVED, "the density, or the depth"),
    "initial": Field(CELLS, SAVED, "ρ at the start, from which the signal is measured"),
    "half": Field(CELLS, STEP, "ρ as predicted for the middle of the step"),
    "sound2": Field(CELLS, KEPT, "c² there"),
    "enthalpy": Field(CELLS, STEP, "ψ there"),
    "capacity": Field(CELLS, STEP, "dρ/dμ"),
    "m_first": Field(CELLS, KEPT, "μ in the first stage, less its prediction; the next guess"),
    "m_second": Field(CELLS, KEPT, "the same in the second stage"),
    "inverse": Field(CELLS, STEP, "the inverse of the matrix's diagonal"),
    "rhs": Field(CELLS, STEP, "a stage's right-hand side"),
    "spare": Field(CELLS, STEP, "room for the linear solver", "enthalpy"),
    "star": Field(CELLS, STEP, "the stages' mean ρ", "enthalpy"),
    "limiter": Field(CELLS, STEP, "the positivity limiter's factor on the outflows", "rhs"),
    "new": Field(CELLS, STEP, "ρ after the step, until that is accepted", "inverse"),
    "shock": Field(CELLS, STEP, "the quadratic viscosity times ρ, over Δx²"),
    "source": Field(CELLS, KEPT, "the source's mean over the step"),
    "gain": Field(CELLS, STEP, "the mass that it adds"),
    "potential": Field(CELLS, SAVED, "the interaction's W∗ρ"),
    "last_potential": Field(CELLS, KEPT, "the same in the last step"),
    "peak_rho": Field(CELLS, OBSERVED, "the greatest ρ so far"),
    "peak_speed2": Field(CELLS, OBSERVED, "the greatest |u|² so far, while wet"),
    "baseline": Field(CELLS, OBSERVED, "the ρ from which arrival is judged"),
    "departure": Field(CELLS, OBSERVED, "how far ρ is from that"),
    "arrival": Field(CELLS, OBSERVED, "when that first passed `wet`"),
    "u": Field(FACES, SAVED, "the velocity"),
    "trend": Field(FACES, SAVED, "its change in the last step"),
    "flux": Field(FACES, SAVED, "the present mass flux"),
    "dphi": Field(FACES, FIXED, "the fall of the potential V, which is −δV"),
    "ledge": Field(FACES, FIXED, "the part of δV that the mesh does not resolve"),
    "crest": Field(FACES, FIXED, "V on a barrier, above that in the higher cell; ∞ at a wall"),
    "friction": Field(FACES, FIXED, "its coefficient"),
    "stress": Field(FACES, STEP, "σ along the axis, in the cell on the face's high side"),
    "explicit": Field(FACES, STEP, "the acceleration that the momentum correction redoes"),
    "carrier": Field(FACES, KEPT, "the density with which mass crosses"),
    "first": Field(FACES, STEP, "the part of the first stage's u that is known before the solve"),
    "second": Field(FACES, STEP, "the same for the second stage, and after the solve all its u"),
    "keep": Field(FACES, STEP, "the factor by which friction damps a stage's change in u"),
    "conductance": Field(FACES, STEP, "the matrix's link between the two cells"),
    "mean_flux": Field(FACES, STEP, "the stages' mean mass flux", "trend"),
    "moved": Field(FACES, STEP, "what the positivity limiter leaves of it", "first"),
}


def living(*lifetimes: str) -> list[str]:
    """The fields that have one of these lifetimes, and memory of their own."""
    return [name for name, it in FIELDS.items() if it.lifetime in lifetimes and not it.reuses]


def shape_of(name: str, mesh: tuple[int, ...]) -> tuple[int, ...]:
    return (len(mesh), *mesh) if FIELDS[name].place == FACES else mesh
