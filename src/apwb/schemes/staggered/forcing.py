"""The forcing in the kernel: tables in time, the steps that they allow, and the mass account."""

from typing import NamedTuple

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import (
    LANES,
    Row,
    any_above,
    first_lanes,
    lane_sum,
    larger,
    load,
    smaller,
    spread,
)
from apwb.schemes.staggered.gas import sonic_density
from apwb.schemes.staggered.layout import GIVEN_FLUX, PERIODIC, Cells, Faces, Progress, Setup, ends

# A demand counts as met to this share, far above round-off and far below a real shortfall.
MET = 1 - 1e-6


class Table(NamedTuple):
    """Piecewise linear in time, a row for each time. `ranges` is the yardstick of each column.

    The ends' columns are the left flux and density, and then the right ones.
    """

    times: Array
    values: Array
    ranges: Array


@inlined
def _row_before(times: Array, t: float) -> int:
    low, high = 0, len(times) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if times[middle] <= t else (low, middle)
    return low


@routine
def _average(table: Table, start: float, stop: float, means: Row, first: int) -> None:
    """Each column's mean over a span, which may be an instant, into `means` from `first` on."""
    times, values, _ = table
    for column in range(values.shape[1]):
        means[first + column] = 0.0
    for row in range(_row_before(times, start), len(times) - 1):
        begin, end = max(times[row], start), min(times[row + 1], stop)
        weight = (end - begin) / (stop - start) if stop > start else 1.0
        along = 0.5 * ((begin - times[row]) + (end - times[row])) / (times[row + 1] - times[row])
        for column in range(values.shape[1]):
            before, after = values[row, column], values[row + 1, column]
            means[first + column] += weight * (before + along * (after - before))
        if end >= stop:
            return


@routine
def calm_span(table: Table, t: float, longest: float, turn: float) -> float:
    """For how long, up to `longest`, every column changes no more than a sine does over `turn`.

    That is by `turn` times its range, and by the square of it away from its tangent.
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
            excess = max(excess, max(abs(change), abs(bent) / turn) / (turn * ranges[column]))
        if excess > 1:
            share = (1 - excess_before) / (excess - excess_before)
            return min(before - t + share * (times[row] - before), longest)
        if times[row] - t >= longest:
            break
        before, excess_before = times[row], excess
    return longest


@routine
def read_forcing(
    setup: Setup, cells: Cells, at_ends: Table, source: Table, start: float, stop: float
) -> None:
    """Note what is given over a step."""
    if setup.has_source:
        _average(source, start, stop, cells.source, 1)
    if setup.driven:
        given = cells.scratch
        _average(at_ends, start, start, given, 0)
        _average(at_ends, start, stop, given, 4)
        _average(at_ends, stop, stop, given, 8)
        for end in ends(setup):
            flux = 1 - end.inward
            end.flux_mean, end.flux_end = end.inward * given[flux + 4], end.inward * given[flux + 8]
            end.rho_start, end.rho_mean = given[flux + 1], given[flux + 5]
            end.rho_end = given[flux + 9]


@routine
def keep_account(setup: Setup, run: Progress, cells: Cells, faces: Faces) -> None:
    """Count the mass that a step let in, and note what was asked for in vain."""
    if setup.left.kind != PERIODIC:
        run.mass_from_left += setup.dx * faces.transfer[0]
        run.mass_from_right -= setup.dx * faces.transfer[setup.cells]
    for end in ends(setup):
        if end.kind == GIVEN_FLUX:
            drawn = -end.inward * faces.transfer[end.face] * setup.dx
            if end.flux_mean < 0 and drawn < -MET * end.flux_mean * run.dt:
                run.flux_short_at = min(run.flux_short_at, run.t)
            if end.rho_mean * MET > sonic_density(max(end.flux_mean, 0.0), setup):
                run.density_unused_at = min(run.density_unused_at, run.t)
    if setup.has_source:
        gained, unmet = spread(0.0), spread(0.0)
        for j in range(1, setup.cells + 1, LANES):
            gain = first_lanes(setup.cells + 1 - j, load(cells.gain, j), 0.0)
            excess = smaller(gain, 0.0) - (MET * run.dt) * load(cells.source, j)
            gained, unmet = gained + gain, larger(unmet, excess)
        run.mass_from_source += setup.dx * lane_sum(gained)
        if any_above(unmet, 0.0):
            run.sink_short_at = min(run.sink_short_at, run.t)
