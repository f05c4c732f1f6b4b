"""`apwb stability`."""

from collections import Counter
from pathlib import Path
from typing import Any

import click

import apwb
from apwb.cli.options import PATH, listed, loaded_schemes, plot_option, save_plot, save_table
from apwb.cli.shell import say
from apwb.io.atomic import PLOT_SUFFIXES, check_output
from apwb.von_neumann.study import BETAS, EPSILONS, CannotJudge

MOST_CAUSES_TOLD = 3


@click.command()
@click.argument("schemes", nargs=-1, required=True)
@click.option("--epsilons", metavar="LIST", help="Between commas.  [default: 1,0.1,...,1e-12]")
@click.option("--betas", metavar="LIST", help="Between commas.  [default: 0,0.25,0.5,0.75,1]")
@click.option("--gamma", type=float, default=1.4, show_default=True)
@click.option("--cells", type=int, default=64, show_default=True)
@click.option(
    "--slope", type=float, default=1.0, show_default=True, help="Of the potential: the velocity."
)
@click.option("--cfl", type=float, help="As in a case.")
@click.option("--dt", type=float, help="A fixed step, in place of the scheme's own.")
@click.option("--wave-speed", metavar="NAME", help="As in a case.")
@click.option("--step-rule", metavar="NAME", help="As in a case.")
@click.option("--output", "-o", type=PATH, help="Write every mode's growth to a .csv file.")
@plot_option
def stability(
    schemes: tuple[str, ...],
    epsilons: str | None,
    betas: str | None,
    output: Path | None,
    plot: Path | None,
    **settings: Any,
) -> None:
    """Measure how each Fourier mode grows about a uniform flow.

    Each of SCHEMES is a name, such as ap-wb, or file.py:Class.
    """
    import pandas as pd

    for path, suffixes in (output, [".csv"]), (plot, PLOT_SUFFIXES):
        if path is not None:
            check_output(path, suffixes)
    names = loaded_schemes(",".join(schemes))
    if not names:
        raise apwb.CaseError("schemes: name one at least")
    settings["epsilons"] = EPSILONS if epsilons is None else listed(epsilons)
    settings["betas"] = BETAS if betas is None else listed(betas)
    maps: list[apwb.Stability] = []
    refusals = []
    for name in dict.fromkeys(names):
        try:
            maps.append(apwb.stability(name, **settings, progress=True))
        except CannotJudge as error:
            refusals.append(str(error))
        else:
            click.echo("\n" * (len(maps) > 1) + repr(maps[-1]))
            _tell_failures(maps[-1])
    if not maps:
        raise apwb.CaseError("\n".join(refusals))
    for refusal in refusals:
        say(f"warning: {refusal}")
    if output:
        save_table(pd.concat(each.table for each in maps), output)
    if plot:
        save_plot(apwb.plot_stability(maps), plot)


def _tell_failures(result: apwb.Stability) -> None:
    counts, points = Counter(result.failures.values()), {v: k for k, v in result.failures.items()}
    for cause, count in counts.most_common(MOST_CAUSES_TOLD):
        epsilon, beta = points[cause]
        place = f"epsilon = {epsilon:g}, beta = {beta:g}" + f" and {count - 1} more" * (count > 1)
        say(f"warning: cannot judge {result.scheme} at {place}: {cause}")
    if len(counts) > MOST_CAUSES_TOLD:
        say(f"warning: --output has the cause at each of the {counts.total()} points not judged")
