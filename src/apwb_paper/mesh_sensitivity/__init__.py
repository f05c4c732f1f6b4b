"""Section 5.3: stiff runs on meshes that do and do not resolve ε (Figs. 11 and 12)."""

from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.mesh_sensitivity import claims, distances, figures, runs
from apwb_paper.mesh_sensitivity.settings import MeshSensitivity

_STOPPED = " A run of non-ap whose density turns negative is stopped, and drawn as it then is."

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
            caption="An arch under gravity on three meshes, in the parabolic regime: {scheme} (A) "
            "and non-ap (B, C)." + _STOPPED,
            shows={"regime": "parabolic"},
        ),
        Plot(
            "fig12_mesh_hyperbolic",
            figures.hyperbolic,
            number="Fig. 12",
            caption="The arch of Fig. 11 in the hyperbolic regime: {scheme} (A) and non-ap (B)."
            + _STOPPED,
            shows={"regime": "hyperbolic"},
        ),
    ],
)
