"""Write an experiment's tables and figures from its records."""

from collections import Counter
from collections.abc import Collection
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from apwb.io.atomic import atomically
from apwb_paper.experiment import Experiment, Plot
from apwb_paper.records import Records
from apwb_paper.style import save

#: Columns that are settings, and so are written in full.
_SETTINGS = ["gamma", "epsilon", "beta", "threshold"]


def write_text(text: str, path: str | Path) -> None:
    with atomically(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_csv(table: pd.DataFrame, path: str | Path) -> None:
    """Errors get the paper's five digits, ratios five decimals, and other measures four digits."""
    shown = table.copy()
    for name in table.select_dtypes(float).columns.difference(_SETTINGS):
        spec = ".4E" if "error" in name else ".5f" if "ratio" in name else ".4g"
        shown[name] = [format(value, spec) if pd.notna(value) else "" for value in table[name]]
    write_text(shown.to_csv(index=False, lineterminator="\n"), path)


def drawn(plot: Plot, records: Records) -> Figure:
    """The figure, with a line under it about runs that were meant to finish and did not."""
    runs = plot.runs_among(records)
    figure = plot.draw(runs)
    lost = Counter(
        f"{run.name} {'was ' * (run.outcome == 'left out')}{run.outcome}"
        for run in runs
        if run.outcome == "left out" or not (run.finished or run.run.may_fail)
    )
    if lost:
        notes = (f"{what} in {count} run{'s' * (count > 1)}" for what, count in lost.items())
        figure.supxlabel(f"Not shown: {'; '.join(notes)}.", size=9, style="italic")
    return figure


def make(
    experiment: Experiment, records: Records, scheme: str, folder: str, wanted: Collection[str]
) -> None:
    """Write those of the experiment's files that are wanted."""
    for table in experiment.tables:
        csv, *others = (folder + file for file in table.files)
        if csv in wanted:
            frame = table.build(table.runs_among(records))
            write_csv(frame, csv)
            for file, typeset in zip(others, table.typeset.values(), strict=True):
                write_text(typeset(frame, table.caption_for(scheme)), file)
    for plot in experiment.plots:
        if (png := folder + plot.files[0]) in wanted:
            save(lambda plot: drawn(plot, records), plot, Path(png).with_suffix(""))
