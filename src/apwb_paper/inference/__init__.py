"""The evidence for the conventions that we infer from the paper's tables."""

from apwb_paper import tables
from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.inference import agreement, figures, runs
from apwb_paper.inference.settings import Inference

_LADDER = (
    "Distance of ap-wb from the paper's values on the coarser mesh, as each convention is added "
    "for all cases at once; the first two steps are the two parts of the wave speed. The "
    "conventions are our inference from the printed digits, which the authors have not confirmed."
)
_EXPONENT = (
    "Distance of ap-wb from the paper's values on the coarser mesh, against the exponent p of the "
    "density in the wave speed, with the other inferred conventions on."
)

EXPERIMENT = Experiment(
    "inference",
    Inference,
    runs.plan,
    data=tables.EXPERIMENT.data,
    tables=[
        Table("convention_ladder", agreement.ladder, caption=_LADDER, shows={"topic": "ladder"}),
        Table("speed_exponent", agreement.exponent, caption=_EXPONENT, shows={"topic": "exponent"}),
    ],
    plots=[
        Plot("extra/convention_ladder", figures.ladder, caption=_LADDER, shows={"topic": "ladder"}),
        Plot(
            "extra/speed_exponent",
            figures.against_exponent,
            caption=_EXPONENT,
            shows={"topic": "exponent"},
        ),
    ],
)
