"""Section 5.3: stiff runs on meshes that do and do not resolve ε (Figs. 11 and 12)."""

from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.mesh_sensitivity import claims, distances, figures, runs
from apwb_paper.mesh_sensitivity.settings import MeshSensitivity

_CHOSEN = "γ = {ours.gamma} and φ = {ours.potential}, to fit what the paper says of both figures."

EXPERIMENT = Experiment(
    "mesh_sensitivity",
    MeshSensitivity,
    runs.plan,
    claims=claims.claims,
    tables=[
        Table(
            "mesh_distances",
            distances.from_finest,
            caption="Relative L1 distance of {scheme} from its finest mesh, in Figs. 11A and 12A.",
        )
    ],
    plots=[
        Plot(
            "fig11_mesh_parabolic",
            figures.parabolic,
            number="Fig. 11",
            caption="An arch under gravity on three meshes, in the parabolic regime at "
            "ε = {paper.epsilon}: {scheme} (A) and non-ap (B, C). A run of non-ap whose density "
            "turns negative is stopped, and drawn as it then is. We chose "
            "T = {ours.parabolic_t_end}, " + _CHOSEN,
            shows={"regime": "parabolic"},
        ),
        Plot(
            "fig12_mesh_hyperbolic",
            figures.hyperbolic,
            number="Fig. 12",
            caption="The arch of Fig. 11 in the hyperbolic regime: {scheme} (A) and non-ap (B). "
            "We chose β = {ours.hyperbolic_beta}, T = {ours.hyperbolic_t_end}, " + _CHOSEN,
            shows={"regime": "hyperbolic"},
        ),
    ],
)
