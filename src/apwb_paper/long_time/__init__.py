"""Section 5.2.1: where a perturbed equilibrium ends up (Figs. 5 to 8)."""

from apwb_paper.experiment import Experiment, Plot
from apwb_paper.long_time import claims, figures, runs
from apwb_paper.long_time.settings import LongTime

EXPERIMENT = Experiment(
    "long_time",
    LongTime,
    runs.plan,
    claims=claims.claims,
    plots=[
        Plot(
            f"fig{number:02}_long_time_eps{epsilon.replace('.', '')}",
            figures.final_state,
            number=f"Fig. {number}",
            caption="Density (A) and momentum (B) long after a bump on the isothermal "
            f"equilibrium, at ε = {epsilon}, by {{scheme}} and non-wb.",
            shows={"topic": f"Fig. {number}"},
        )
        for number, epsilon in enumerate(("1", "0.1", "0.01", "0.001"), start=5)
    ],
)
