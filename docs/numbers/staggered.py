"""What docs/staggered.md quotes: the scheme's constants, and what each of its devices buys."""

import numpy as np
import pandas as pd

import apwb
from apwb.schemes.staggered import state, tuning
from apwb_paper.manual import grid, number, percent, stored

SYMBOLS = {
    "STEEPEST_RISE": "rise",
    "LEDGE_WEIGHT": "ledge",
    "MOST_DIFFUSION": "cap",
    "SMOOTH_RATIO": "smooth",
    "VISCOSITY": "visc",
    "FAN_RELIEF": "fan",
    "KINK": "kink",
    "LINGERING": "linger",
    "SHORE_VISCOSITY": "shore",
    "MOST_SHORE_DIFFUSION": "edge",
    "DISPERSION": "wave",
    "DRAINABLE": "drain",
    "RESOLUTION": "phase",
    "FASTEST_GROWTH": "grow",
    "COURANT": "courant",
    "MOST_COURANT": "most",
    "MOST_FADED": "worn",
    "GENTLE_START": "gentle",
    "SPARE_STEP": "spare",
    "RETRY_SHARE": "retry",
    "RETRY_EASING": "ease",
    "HARMLESS_SHARE": "harmless",
}
#: Scores below these are all as good as each other.
GOOD_ENOUGH = {"ripples": 0.02, "head": 0.01, "unrest": 1e-4}
MEASURES = {"ρ": "error in ρ", "q": "error in q", "head": "error in the head"}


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


def _devices(scores: pd.DataFrame) -> str:
    rows = []
    for device, own in scores.groupby("device", sort=False):
        worst, best = own.loc[own.loss.idxmax()], own.loc[own.loss.idxmin()]
        gain = f"{best.label}, × {number(best.loss)}" if best.loss < 0.8 else ""
        values = _score(worst, worst.whole), _score(worst, worst.without)
        rows.append(
            [device, *((worst.label, *values) if worst.loss > 1 else ("None", "", "")), gain]
        )
    return grid(["Device", "Score", "With it", "Without", "Better without"], rows)


def numbers() -> dict[str, object]:
    scores = _with_losses(stored("docs/ablation/scores.csv"))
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
        "devices": _devices(scores),
    }
