"""What `apwb run` prints."""

from collections.abc import Iterator

import apwb
from apwb.cases.keys import PAPER, WATER
from apwb.measurements import misfit
from apwb.result import mesh_words


def summary_lines(solution: apwb.Solution) -> Iterator[str]:
    case, rho = solution.case, solution.open_cells(solution.rho)
    name = "depth" if case.vocabulary == WATER else "rho"
    yield (
        f"{case.scheme}: {mesh_words(case)}, {solution.steps} steps to t = {solution.t:g}; "
        f"at the end, mass {solution.mass:.10g}, {name} from {rho.min():.6g} to {rho.max():.6g}"
    )
    received = solution.totals[-1].mass_in
    if case.vocabulary != PAPER and any(received):
        ways = dict(zip(("left", "right", "source", "bottom", "top"), received, strict=False))
        ways["source"] = ways.pop("source")  # after all the sides
        yield "mass in: " + ", ".join(f"{way} {mass:.10g}" for way, mass in ways.items())
    if peaks := solution.kept_peaks:
        place = case.grid.place(peaks.max_rho.argmax())
        most, fastest = peaks.max_rho.max(), peaks.max_speed.max()
        yield f"peaks of the whole run: {name} {most:.6g} at {place}; speed {fastest:.6g}"
    # Rain wets the hilltops, so with a source a run-up says nothing.
    if peaks and case.vocabulary == WATER and getattr(case, "source", None) is None:
        wet = f"(wet means deeper than {peaks.wet:g} m)"
        if run_up := solution.run_up:
            yield f"run-up: level {run_up.level:.6g} m at {case.grid.in_words(run_up.place)} {wet}"
        else:
            yield f"run-up: none, as no dry ground was flooded {wet}"


def misfit_lines(solution: apwb.Solution, measured: list[apwb.Measurement]) -> Iterator[str]:
    for each in (misfit(solution, measurement) for measurement in measured):
        yield (
            f"misfit at {each.name}: {100 * each.misfit:.1f} % "
            f"(RMS {each.rms:.3g} in {each.quantity}, over {each.points} points); "
            f"peak {each.computed_peak:.4g}, measured {each.measured_peak:.4g}"
        )
