"""A case in the form in which a result file keeps it."""

from contextlib import suppress
from typing import Any

import numpy as np

from apwb.cases.case import Case
from apwb.cases.fields import sample
from apwb.cases.on_mesh.forcing import Region, dependence, over_cells
from apwb.cases.values import plain

_WITHOUT_MESH = ("boundary", "interaction", "discharge")
#: Keys that a file has only if they were given, so that releases without them can open it.
_ONLY_IF_GIVEN = ("resolve",)


def stored_keys(case: Case) -> dict[str, Any]:
    """`case.model_dump()`, with each function of the place as an array of its values.

    What is left is JSON, arrays, and functions of time or of distance, which no file can hold.
    """
    grid = case.grid

    def sampled(value: Any, key: str) -> Any:
        if key in _WITHOUT_MESH:
            return value
        if isinstance(value, dict):
            within = key == "source"
            return {k: sampled(v, key if within and k == "over" else k) for k, v in value.items()}
        if isinstance(value, tuple):
            return tuple(sampled(each, key) for each in value)
        if not callable(value):
            return value
        if key != "source":
            return np.array(sample(value, grid, np.asarray))
        with suppress(ValueError):  # from what stands for a function that a result file left out
            if not dependence(value, grid.names)[1]:
                region = Region(grid.names, grid.axes, {})
                return np.array(over_cells(case.sampler(), key, value, region)[0].pattern)
        return value

    return {
        key: plain(sampled(value, key))
        for key, value in case
        if value is not None or key not in _ONLY_IF_GIVEN
    }
