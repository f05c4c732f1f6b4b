"""The staggered scheme on problems in physical units: channels, a pipeline and rain."""

from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.physical import errors, figures, runs
from apwb_paper.physical.settings import Physical

EXPERIMENT = Experiment(
    "physical",
    Physical,
    runs.plan,
    complete=runs.complete,
    tables=[
        Table(
            "evidence/physical_swashes",
            errors.swashes,
            caption="The staggered scheme on SWASHES' shallow-water benchmarks, from dry or "
            "resting starts: the mean error in depth over the mean depth, beside its bound. "
            "late_change is how far a steady flow still moves near the end, in the same measure.",
        ),
        Table(
            "evidence/physical_closed_forms",
            errors.closed_forms,
            caption="The staggered scheme on a gas pipeline, a front over a dry rough bed and "
            "rain on a steep slope: the mean error over the mean density or depth, beside its "
            "bound.",
        ),
    ],
    plots=[
        Plot(
            "evidence/swashes",
            figures.swashes,
            caption="The water's surface over the bed in SWASHES' benchmarks, by the staggered "
            "scheme. Each is headed by its type, domain and choice in SWASHES.",
        ),
        Plot(
            "evidence/closed_forms",
            figures.closed_forms,
            caption="The staggered scheme beside closed forms: a gas pipeline after a day (A), a "
            "front that advances over a dry rough bed (B), and rain on a steep slope (C). Only "
            "some cells are marked.",
        ),
    ],
)
