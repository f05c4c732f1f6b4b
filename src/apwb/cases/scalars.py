"""Numbers and dates, which a case file gives as text."""

import math
import re
from datetime import date, datetime
from typing import Annotated, Any

import numpy as np
import pydantic


def _from_text(given: Any) -> Any:
    if isinstance(given, bool):
        raise ValueError(f"must be a number, not {given}")
    if not isinstance(given, str):
        return given
    try:
        return float(given.replace("−", "-"))
    except ValueError:
        comma = re.fullmatch(r"[-+\d.]*,[\d.,eE+-]+", given.strip())
        hint = "; write it with a decimal point and no comma" if comma else ""
        raise ValueError(f"must be a number, not {given[:60]!r}{hint}") from None


Number = Annotated[float, pydantic.BeforeValidator(_from_text), pydantic.Field(allow_inf_nan=False)]
Positive = Annotated[Number, pydantic.Field(gt=0)]


def as_number(given: Any) -> float:
    try:
        number = float(_from_text(given))
    except (TypeError, OverflowError):
        raise ValueError(f"must be a number, not {str(given)[:60]}") from None
    if not math.isfinite(number):
        raise ValueError(f"must be a finite number, not {given}")
    return number


def as_items(given: Any) -> tuple[Any, ...] | None:
    """The items of a list, a tuple or an array, and None for anything else."""
    is_array = isinstance(given, np.ndarray) and given.ndim > 0
    return tuple(given) if is_array or isinstance(given, list | tuple) else None


def as_pair(given: Any, example: str) -> tuple[float, float]:
    items = as_items(given)
    if items is None or len(items) != 2:
        raise ValueError(f"must be two numbers, as in {example}")
    return as_number(items[0]), as_number(items[1])


def as_truth(given: Any) -> bool:
    word = str(given).strip().lower()
    if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise ValueError(f"must be true or false, not {word[:60]!r}")
    return word in ("true", "yes", "on", "1")


def as_date(given: Any) -> datetime:
    if isinstance(given, np.datetime64):
        given = given.astype("datetime64[us]").item()
    if isinstance(given, date):
        return datetime.fromisoformat(given.isoformat())
    try:
        return datetime.fromisoformat(str(given).strip())
    except ValueError:
        from apwb.io.dates import parse_date  # pandas, which is slow to import

        return parse_date(str(given))
