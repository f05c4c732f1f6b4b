"""What docs/staggered.md quotes: the scheme's constants, and what each of its devices buys."""

import numpy as np
import pandas as pd

import apwb
from apwb.schemes.staggered import state, tuning
from apwb_paper.manual import grid, number, percent, stored

SYMBOLS = {
    "STEEPEST_RISE": "rise",
    "LEAST_THETA": "end",
    "MOST_DIFFUSION": "cap",
    "SMOOTH_RATIO": "smooth",
    "VISCOSITY": "visc",
    "FAN_RELIEF": "fan",
    "KINK": "kink",
    "LINGERING": "memory",
    "SHORE_VISCOSITY": "shore",
    "DISPERSION": "wave",
    "DRAINABLE": "drain",
    "RESOLUTION": "phase",
    "FASTEST_GROWTH": "grow",
    "COURANT": "courant",
    "MOST_COURANT": "most",
    "MOST_FADED": "damped",
    "GENTLE_START": "gentle",
    "RETRY_SHARE": "retry",
    "HARMLESS_SHARE": "harmless",
}
#: Scores below these are all as good as each other.
GOOD_ENOUGH = {"ripples": 0.02, "head": 0.01, "unrest": 1e-4, "asymmetry": 1e-6, "energy": 0.01}
#: The first rows of the ablation are the terms that the laws need.
LAW_TERMS = 5
MEASURES = {"ρ": "error in ρ", "q": "error in q", "head": "error in the head"}
MEASURES |= {"plateau": "error behind it", "energy": "gain of energy"}


def _score(row: pd.Series, value: float) -> str:
    if row.measure == "steps":
        return f"{value:.0f}" if np.isfinite(value) else "Stalls or fails"
    return percent(max(value, 0)) if row.measure in ("ripples", "head") else number(value)


def _with_losses(scores: pd.DataFrame) -> pd.DataFrame:
    floor = scores.measure.map(GOOD_ENOUGH).fillna(0)
    return scores.assign(
        loss=np.maximum(scores.without, floor) / np.maximum(scores.whole, floor),
        label=scores.problem + ", " + scores.measure.replace(MEASURES),
    )


def _devices(scores: pd.DataFrame, heading: str) -> str:
    rows = []
    for device, own in scores.groupby("device", sort=False):
        worst, best = own.loc[own.loss.idxmax()], own.loc[own.loss.idxmin()]
        gain = f"{best.label}, × {number(best.loss)}" if best.loss < 0.8 else ""
        values = _score(worst, worst.whole), _score(worst, worst.without)
        rows.append(
            [device, *((worst.label, *values) if worst.loss > 1 else ("None", "", "")), gain]
        )
    return grid([heading, "Score", "With it", "Without", "Better without"], rows)


def numbers() -> dict[str, object]:
    scores = _with_losses(stored("docs/ablation/scores.csv"))
    for_laws = scores.device.isin(scores.device.unique()[:LAW_TERMS])
    laws, scores = scores[for_laws], scores[~for_laws]
    losses, example = scores.groupby("device").loss.max(), stored("docs/ablation/example.csv")
    values = {name: value for name, value in vars(tuning).items() if name.isupper()}
    constants = (
        [f"$C_{{\\mathrm{{{symbol}}}}}$", f"`{name}`", f"{values[name]:g}"]
        for name, symbol in SYMBOLS.items()
    )
    return {
        **{name: number(value) if value < 1e-3 else f"{value:g}" for name, value in values.items()},
        "constants": grid(["Symbol", "Name", "Value"], constants),
        "samples_at_ends": f"{state.MOST_SAMPLES_AT_ENDS:,}",
        "samples_of_sources": f"{state.MOST_SAMPLES_OF_SOURCES:,}",
        "problem_count": scores.problem.nunique(),
        "device_count": len(losses),
        "idle_count": int((losses < 1.25).sum()),
        "cfl": f"{apwb.Case.model_fields['cfl'].default:g}",
        "example": grid(
            ["Steps", "t", *example.columns[2:]],
            ([row[0], *(f"{v:.7f}" for v in row[1:])] for row in example.itertuples(index=False)),
        ),
        "devices": _devices(scores, "Device"),
        "laws": _devices(laws, "Term"),
    }
