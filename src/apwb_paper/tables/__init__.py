"""Section 5.2: how far a sampled equilibrium drifts (Tables 1 and 2)."""

from apwb_paper.experiment import Experiment, Table
from apwb_paper.tables import claims, errors, runs, typeset
from apwb_paper.tables.settings import Tables

EXPERIMENT = Experiment(
    "tables",
    Tables,
    runs.plan,
    claims=claims.claims,
    data=[errors.PAPER_VALUES],
    tables=[
        Table(
            f"table{number}_{gas}",
            errors.one_table,
            {".tex": typeset.to_latex, ".md": typeset.to_markdown},
            number=f"Table {number}",
            caption=f"L1 drift of {{scheme}} from the sampled {gas} equilibrium, with the "
            "conventions that we infer for the authors' runs.",
            shows={"table": number},
        )
        for number, gas in ((1, "isothermal"), (2, "isentropic"))
    ],
)
