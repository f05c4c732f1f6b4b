"""The evidence for the conventions that we infer from the paper's tables."""

from apwb_paper import tables
from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.inference import agreement, figures, round_off, runs
from apwb_paper.inference.settings import Inference

_LADDER = (
    "Distance of ap-wb from the paper's values on the coarser mesh, as each convention is added "
    "for all cases at once. The start is the printed step with the usual wave speed, whose runs "
    "that blow up have no mark. The conventions are our inference from the printed digits."
)
_EXPONENT = (
    "Distance of ap-wb from the paper's values on the coarser mesh, against the exponent p of the "
    "density in the wave speed, with the other inferred conventions on."
)
_ROUND_OFF = (
    "The stiff rows of Tables 1 and 2 on the finer mesh: the scheme's value when its increments "
    "are summed without round-off, beside ours and the paper's, which has five digits only."
)

EXPERIMENT = Experiment(
    "inference",
    Inference,
    runs.plan,
    uses=[tables.EXPERIMENT],
    data=tables.EXPERIMENT.data,
    tables=[
        Table("convention_ladder", agreement.ladder, caption=_LADDER, shows={"topic": "ladder"}),
        Table("speed_exponent", agreement.exponent, caption=_EXPONENT, shows={"topic": "exponent"}),
        Table("round_off", round_off.table, caption=_ROUND_OFF, shows={"topic": "tables"}),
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
