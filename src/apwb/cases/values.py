"""The values of a case's keys as plain data: to store them, and to compare them."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np

from apwb.cases.rasters import Window
from apwb.cases.tables import Table

# Where data came from, which does not make two cases differ.
_ORIGIN = ("file", "column", "against", "dates", "layer", "no_data", "unit", "axis_unit")


def plain(value: Any, as_lists: bool = False) -> Any:
    """A value with tables and rasters as the mappings that `Case` takes back, and dates as text."""
    if isinstance(value, Table | Window):
        value = value.as_keys()
    if isinstance(value, dict):
        return {key: plain(each, as_lists) for key, each in value.items()}
    if isinstance(value, tuple):
        return tuple(plain(each, as_lists) for each in value)
    if isinstance(value, datetime):
        return value.isoformat(" ")
    return value.tolist() if as_lists and isinstance(value, np.ndarray) else value


def comparable(value: Any) -> Any:
    """Tables are equal if their numbers are, whatever file they came from."""
    if isinstance(value, Table | Window):
        value = {key: each for key, each in value.as_keys().items() if key not in _ORIGIN}
    if isinstance(value, dict):
        return {key: comparable(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return tuple(map(comparable, value))
    if isinstance(value, np.ndarray):
        return value.shape, np.where(np.isnan(value), np.nan, value + 0.0).tobytes()
    return value


def tables_in(value: Any) -> Iterator[Table]:
    if isinstance(value, Table):
        yield value
    elif isinstance(value, dict | tuple):
        for each in value.values() if isinstance(value, dict) else value:
            yield from tables_in(each)
