"""Numbers and names as the article prints them."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from math import isfinite

from apwb_paper.article.results import Scan
from apwb_paper.runs import AS_DRAWN
from apwb_paper.tables.typeset import markdown_text

#: A bound is rounded outward, so that it stays one.
_ROUNDING = {"nearest": ROUND_HALF_EVEN, "up": ROUND_CEILING, "down": ROUND_FLOOR}
_GREEK = {"rho": "ρ", "phi": "φ", "gamma": "γ", "epsilon": "ε", "beta": "β"}
_SYMBOLS = {"non_ap_step": r"\Delta t/\tau"} | {
    "gamma": r"\gamma",
    "beta": r"\beta",
    "epsilon": r"\varepsilon",
    "t_end": "T",
    "cells": "N",
}


def number(value: float, rounding: str = "nearest", digits: int = 2) -> str:
    """LaTeX for a measured value, without the dollars."""
    if not isfinite(value):
        return r"\text{none}"
    rounded = Context(digits, _ROUNDING[rounding]).create_decimal(f"{value:.10g}").normalize()
    power = rounded.adjusted()
    if not rounded or -3 <= power < 5:
        return f"{rounded:f}"
    factor = rounded.scaleb(-power)
    return ("" if factor == Decimal(1) else rf"{factor:f} \times ") + f"10^{{{power}}}"


def setting(value: float) -> str:
    """LaTeX for a value that was chosen, in full."""
    return number(float(value), digits=10)


def percent(share: float, rounding: str = "nearest") -> str:
    return f"${number(100 * share, rounding)}$\N{NO-BREAK SPACE}%"


def words(text: str) -> str:
    """Plain text from the results as Markdown, with its Greek letters."""
    text = re.sub(rf"(?<![a-z])({'|'.join(_GREEK)})(?![a-z])", lambda m: _GREEK[m[0]], text)
    text = markdown_text(text.replace("<=", "≤").replace(">=", "≥"))
    text = text.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
    text = text.replace(r"ρ φ\_x", r"$\rho\phi_x$").replace(r"ρ\_e", r"$\rho_e$")
    text = re.sub(r"\bdt\b", "Δt", text)
    return re.sub(r"\bL1\b", "$L^1$", text)


def _symbol(key: str) -> str | None:
    return next((_SYMBOLS[end] for end in _SYMBOLS if key.endswith(end)), None)


def reading(name: str) -> str:
    """A reading, such as `hyperbolic_t_end = 0.2`, in the article's symbols."""
    key, _, value = name.partition(" = ")
    if name == AS_DRAWN:
        return name
    if ", " in name:
        return " and ".join(dict.fromkeys(map(reading, name.split(", "))))
    symbol = _symbol(key)
    if symbol:
        return f"${symbol} = {setting(float(value))}$"
    return f"the `{value}` {key.replace('non_wb', 'non-wb').replace('_', ' ')}"


def scan(scanned: Scan) -> str:
    """Where a claim holds, such as "T from 0.008 to 0.014"."""
    symbol = _symbol(scanned.setting)
    name = f"${symbol}$" if symbol else scanned.setting.replace("_", " ")
    if not scanned.stretches:
        where = f"no {name} that we tried"
    elif symbol:
        spans = (f"from {s[0]} to {s[1]}" if s[1:] else f"= {s[0]}" for s in scanned.stretches)
        where = f"{name} {' and '.join(spans)}"
    else:
        where = f"the {' or '.join(f'`{each}`' for s in scanned.stretches for each in s)} {name}"
    return f"{where} with {reading(scanned.given)}" if scanned.given else where


def tried(scanned: Scan) -> str:
    return scan(scanned._replace(stretches=[[scanned.tried[0], scanned.tried[-1]]]))


def listed(items: list[str], word: str = "and") -> str:
    *first, last = list(items) or ["none"]
    return f"{', '.join(first)} {word} {last}" if first else last
