"""Section 5.2.1: where a perturbed equilibrium ends up (Figs. 5 to 8)."""

from functools import partial

from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.long_time import claims, figures, runs, sawtooth
from apwb_paper.long_time.settings import LongTime

_FIGURES = [
    Plot(
        f"fig{number:02}_long_time_eps{epsilon.replace('.', '')}",
        partial(figures.final_state, f"Fig. {number}"),
        number=f"Fig. {number}",
        caption="Density (A) and momentum (B) at T = {paper.t_end}, long after a bump on the "
        f"isothermal equilibrium, at ε = {epsilon}, by {{scheme}} and non-wb. Figs. 5 to 8 have "
        "one scale. We chose N = {ours.cells} and the wave speed “{conventions.non_wb_wave_speed}” "
        "for non-wb, to fit the paper's text.",
        shows={"topic": f"Fig. {number}"},
        consults={"scheme": "non-wb"},
    )
    for number, epsilon in enumerate(("1", "0.1", "0.01", "0.001"), start=5)
]

EXPERIMENT = Experiment(
    "long_time",
    LongTime,
    runs.plan,
    claims=claims.claims,
    tables=[
        Table(
            "sawtooth",
            sawtooth.table,
            caption="The second largest zigzag in Fig. 6B, and the largest momentum.",
            shows={"topic": "Fig. 6"},
        )
    ],
    plots=[
        *_FIGURES,
        Plot(
            "extra/long_time_magnified",
            figures.magnified,
            caption="What Figs. 5 to 8 are too coarse to show: how far each density is from rest "
            "(A to D), and the momentum of {scheme} alone (E to H).",
        ),
    ],
)
