"""The words on a picture: quantities with their units, times, and the user's own names."""

import re
from datetime import timedelta

from apwb.cases.case import Case
from apwb.cases.keys import PAPER
from apwb.cases.variables import describe

_LONGEST_NAME = 60


def axis_label(case: Case, text: str, quantity: str) -> str:
    return f"{text} ({symbol})" if (symbol := unit(case, quantity)) else text


def value_label(case: Case, quantity: str, value: float) -> str:
    """As in `t = 60 s`."""
    return f"{quantity} = {value:.7g} {unit(case, quantity)}".strip()


def place_label(case: Case, place: tuple[float, ...]) -> str:
    """As in `x = 3 m, y = 4 m`, with all the digits of a map's coordinates."""
    pairs = zip("xy", place, strict=False)
    return ", ".join(f"{name} = {value:.9g} {unit(case, 'x')}".strip() for name, value in pairs)


def time_label(case: Case, t: float, digits: int = 7) -> str:
    """The date if the case has an epoch, and else as in `t = 60 s`."""
    if case.epoch is None:
        return value_label(case, "t", float(f"{t:.{digits}g}"))
    date = case.epoch.replace(tzinfo=None) + timedelta(seconds=round(t, 3))
    to = "minutes" if case.t_end >= 7200 else "seconds" if case.t_end >= 120 else "milliseconds"
    return date.isoformat(" ", to)


def unit(case: Case, quantity: str) -> str:
    if case.vocabulary == PAPER or case.interaction is not None:  # such cases are mostly scaled
        return ""
    spelled = describe(quantity, case.vocabulary)[1] or ""
    return re.sub(r"-?\d", lambda power: power[0].translate(str.maketrans("-123", "⁻¹²³")), spelled)


def as_text(name: object) -> str:
    """A name that Matplotlib will neither read as mathematics nor leave out of a legend."""
    words = " ".join("".join(c if c.isprintable() else " " for c in str(name)).split())
    if len(words) > _LONGEST_NAME:
        words = words[: _LONGEST_NAME - 1] + "…"
    return " " * words.startswith("_") + words.replace("$", r"\$")
