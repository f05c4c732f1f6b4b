"""Beyond the paper: the staggered scheme beside `ap-wb`, mostly against exact solutions."""

from apwb_paper import tables
from apwb_paper.beyond import errors, figures, runs, self_gravity
from apwb_paper.beyond.settings import Beyond
from apwb_paper.experiment import Experiment, Plot, Table

EXPERIMENT = Experiment(
    "beyond",
    Beyond,
    runs.plan,
    uses=[tables.EXPERIMENT],
    tables=[
        Table(
            "evidence/beyond_tables",
            errors.beyond_tables,
            caption="The cases of Tables 1 and 2, by ap-wb as in those tables and by the "
            "staggered scheme with the true π.",
        ),
        Table(
            "evidence/beyond_orders",
            errors.beyond_orders,
            caption="Errors and orders of both schemes against three exact solutions, over ε and "
            "β.",
        ),
        Table(
            "evidence/beyond_steps",
            errors.beyond_steps,
            caption="Steps that each scheme takes on the Sod problem with β = 1.",
        ),
        Table(
            "evidence/beyond_transport",
            errors.beyond_transport,
            caption="Overshoot and L1 error on the problem of Fig. 2B with γ = 1, by the default "
            "ap-wb and the staggered scheme.",
        ),
        Table(
            "evidence/beyond_exact",
            errors.beyond_exact,
            caption="The staggered scheme against exact solutions with shocks and vacuum.",
        ),
        Table(
            "evidence/beyond_run_time",
            errors.beyond_run_time,
            caption="Error and CPU time of both schemes on a small sound wave, as measured in "
            "this run.",
        ),
        Table(
            "evidence/beyond_jeans",
            self_gravity.jeans_table,
            caption="Growth rates of Jeans' instability by the staggered scheme, beside those of "
            "the dispersion relation. The wavenumber is in units of Jeans'.",
        ),
        Table(
            "evidence/beyond_sheet",
            self_gravity.sheet_table,
            caption="A slab of gas that settles under friction and its own gravity: its relative "
            "L1 distance from Spitzer's sheet, the momentum that is left, and the fall of the free "
            "energy, with its largest rise from one snapshot to the next.",
        ),
    ],
    plots=[
        Plot(
            "evidence/balance",
            figures.balance,
            caption="Drift from a sampled equilibrium in the cases of Tables 1 and 2, for both "
            "schemes.",
        ),
        Plot(
            "evidence/order_map",
            figures.order_map,
            caption="Order and error of both schemes over ε and β, against three exact solutions.",
        ),
        Plot(
            "evidence/transport_limit",
            figures.transport_limit,
            caption="The problem of Fig. 2B with γ = 1, by the default ap-wb and the staggered "
            "scheme: density (A) and its error (B).",
        ),
        Plot(
            "evidence/shocks",
            figures.shocks,
            caption="The staggered scheme on Riemann problems: Sod's, a jump of 1000 to 1, and "
            "colliding streams.",
        ),
        Plot(
            "evidence/vacuum",
            figures.vacuum,
            caption="The staggered scheme with γ = 2: dam breaks on a wet and a dry bed, "
            "Sampson's bowl and Barenblatt's solution.",
        ),
        Plot(
            "evidence/work",
            figures.work,
            caption="Error against cell-steps for both schemes, on a small sound wave with β = 1.",
        ),
        Plot(
            "evidence/run_time",
            figures.run_time,
            caption="Error against CPU time for both schemes, as measured in this run.",
        ),
        Plot(
            "evidence/jeans",
            self_gravity.jeans_figure,
            caption="Jeans' instability under a linear friction r, by the staggered scheme: the "
            "growth rate σ beside the root of σ² + rσ = 1 − (k/k_J)² (A), and its error (B).",
        ),
        Plot(
            "evidence/sheet",
            self_gravity.sheet_figure,
            caption="A slab of isothermal gas settles under friction and its own gravity into "
            "Spitzer's sheet (A), while its free energy falls until round-off hides it (B).",
        ),
    ],
)
