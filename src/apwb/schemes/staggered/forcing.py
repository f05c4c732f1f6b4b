"""The forcing during a run: tables in time, their means, and the steps that they allow."""

from typing import TypeAlias

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined, routine

#: Times, a row of values for each, and the yardstick of each column. It is linear between rows.
Table: TypeAlias = tuple[Array, Array, Array]


@inlined
def _row_before(times: Array, t: float) -> int:
    low, high = 0, len(times) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if times[middle] <= t else (low, middle)
    return low


@routine
def average(table: Table, start: float, stop: float, means: Array) -> None:
    """Fill `means` with each column's mean over a span, which may be an instant."""
    times, values, _ = table
    for column in range(len(means)):
        means[column] = 0.0
    for row in range(_row_before(times, start), len(times) - 1):
        begin, end = max(times[row], start), min(times[row + 1], stop)
        weight = (end - begin) / (stop - start) if stop > start else 1.0
        along = 0.5 * ((begin - times[row]) + (end - times[row])) / (times[row + 1] - times[row])
        for column in range(len(means)):
            before, after = values[row, column], values[row + 1, column]
            means[column] += weight * (before + along * (after - before))
        if end >= stop:
            return


@routine
def read_given(table: Table, start: float, stop: float, given: Array) -> None:
    """Fill the rows of `given`: at a step's start, the mean over it, and at its stop."""
    for row in range(3):
        average(table, stop if row == 2 else start, start if row == 0 else stop, given[row])


@routine
def calm_span(table: Table, t: float, longest: float, turn: float) -> float:
    """For how long, up to `longest`, every column changes no more than a sine does over `turn`.

    That is by `turn` times its range, and by half the square of it away from its tangent.
    """
    times, values, ranges = table
    first, before, excess_before = _row_before(times, t), t, 0.0
    per_width = 1 / (times[first + 1] - times[first])
    for row in range(first + 1, len(times)):
        excess = 0.0
        for column in range(values.shape[1]):
            slope = (values[first + 1, column] - values[first, column]) * per_width
            change = values[row, column] - values[first, column] - slope * (t - times[first])
            bent = change - slope * (times[row] - t)
            excess = max(excess, max(abs(change), 2 * abs(bent) / turn) / (turn * ranges[column]))
        if excess > 1:
            share = (1 - excess_before) / (excess - excess_before)
            return min(before - t + share * (times[row] - before), longest)
        if times[row] - t >= longest:
            break
        before, excess_before = times[row], excess
    return longest
