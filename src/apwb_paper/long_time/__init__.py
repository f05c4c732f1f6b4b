"""Section 5.2.1: where a perturbed equilibrium ends up (Figs. 5 to 8)."""

from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.long_time import claims, figures, runs, sawtooth
from apwb_paper.long_time.settings import LongTime

_SAWTOOTH = " The inset of B shows whether {scheme} too has a sawtooth at the ends."

EXPERIMENT = Experiment(
    "long_time",
    LongTime,
    runs.plan,
    claims=claims.claims,
    tables=[
        Table(
            "sawtooth",
            sawtooth.table,
            caption="The largest zigzag in the momentum of Fig. 6B, and the largest momentum.",
            shows={"topic": "Fig. 6"},
        )
    ],
    plots=[
        Plot(
            f"fig{number:02}_long_time_eps{epsilon.replace('.', '')}",
            figures.final_state,
            number=f"Fig. {number}",
            caption="Density (A) and momentum (B) at T = {paper.t_end}, long after a bump on the "
            f"isothermal equilibrium, at ε = {epsilon}, by {{scheme}} and non-wb. The insets are "
            "our addition. We chose N = {ours.cells}." + _SAWTOOTH * (number == 6),
            shows={"topic": f"Fig. {number}"},
        )
        for number, epsilon in enumerate(("1", "0.1", "0.01", "0.001"), start=5)
    ],
)
