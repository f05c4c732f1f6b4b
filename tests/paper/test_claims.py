"""Every claim can fail and can hold, and verdicts follow from the readings."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import KEYS, ROOT
from matplotlib.text import Text

from apwb import SolverError
from apwb_paper.claims import DEPENDS, FAILS, HOLDS, NOT_RUN, Check, Claim, judge
from apwb_paper.experiments import EXPERIMENTS
from apwb_paper.long_time.claims import zigzag
from apwb_paper.pipeline.batches import Solver, solve_batch
from apwb_paper.pipeline.comparison import judged
from apwb_paper.pipeline.config import load_settings
from apwb_paper.pipeline.outputs import drawn
from apwb_paper.pipeline.planning import plan_runs
from apwb_paper.records import Records
from apwb_paper.runs import AS_DRAWN, SUBJECT, Run

pytestmark = pytest.mark.xdist_group("claims")

SETTINGS = load_settings({"quick": True})
PAPER = {each.name: each for each in EXPERIMENTS if each.claims}
CONTROLS = Path(__file__).with_name("controls.py")

#: A claim's source and some of its words; a cast that makes it fail; and one that makes it hold.
#: A cast is a scheme for the place of ap-wb, or `foil=scheme`. Capitals are in controls.py.
CASTS = [
    ("Theorem 3.2", "time", "Smearing", "ap-wb"),
    ("Theorem 3.2", "time", "transport", "ap-wb"),
    ("Theorem 4.3 (i)", "Euler", "Frozen", "ap-wb"),
    ("Theorem 4.3 (ii)", "steady", "non-wb", "ap-wb"),
    ("Theorems 3.2 (i), 4.3 (iii)", "parabolic", "Frozen", "ap-wb"),
    ("Theorems 3.2 (ii), 4.3 (iii)", "hyperbolic", "Frozen", "staggered"),
    ("Section 2", "q =", "ap-wb", "staggered"),
    ("Section 1, Remark 3.1", "stable step", "non-ap", "ap-wb"),
    ("Remark 4.2", "E-reconstruction", "ap-wb", "ap-wb-e=Frozen"),
    ("Section 1", "stable", "Erasing", "staggered"),
    ("Equation (5.1)", "printed", "non-wb", "staggered"),
    ("Fig. 1", "agree in rho", "Frozen", "ap-wb"),
    ("Fig. 1", "agree in q", "transport", "ap-wb"),
    ("Fig. 1", "shock runs", "Frozen", "ap-wb"),
    ("Fig. 1", "expansion", "transport", "ap-wb"),
    ("Fig. 2A", "parabolic", "Smearing", "ap-wb"),
    ("Fig. 2B", "in rho", "Frozen", "staggered"),
    ("Fig. 2B", "in q", "ap-wb", "staggered"),
    ("Fig. 2B", "overshoot", "Frozen", "staggered"),
    ("Fig. 2B", "overshoot", "ap-wb", "staggered"),
    ("Table", "precision", "non-wb", "ap-wb"),
    ("Fig. 3", "resolves", "Erasing", "staggered"),
    ("Fig. 3", "resolves", "Frozen", "staggered"),
    ("Fig. 3", "resolves", "non-wb", "staggered"),
    ("Fig. 4", "similar", "Erasing", "non-wb"),
    ("Fig. 9", "resolves", "Erasing", "ap-wb"),
    ("Fig. 9", "resolves", "non-wb", "ap-wb"),
    ("Fig. 10", "resolves", "Erasing", "ap-wb"),
    ("Fig. 10", "improves", "non-wb=Erasing", "ap-wb"),
    ("Fig.", "returns to rest", "Frozen", "ap-wb"),
    ("Fig.", "returns to rest", "non-wb", "ap-wb"),
    ("Fig. 5", "far from rest", "non-wb=ap-wb", "ap-wb"),
    ("Fig.", "non-wb oscillates", "non-wb=ap-wb", "ap-wb"),
    ("Fig. 8", "comparable", "Frozen", "non-wb"),
    ("Fig. 11A", "every mesh", "Frozen", "ap-wb"),
    ("Fig. 11A", "every mesh", "Smearing", "ap-wb"),
    ("Fig. 11B", "blows up", "non-ap=ap-wb", "ap-wb"),
    ("Fig. 12A", "every mesh", "Frozen", "staggered"),
    ("Fig. 1", "non-ap is similar", "non-ap=Frozen", "non-ap=ap-wb"),
    ("Fig. 12B", "oscillates", "non-ap=Frozen", "ap-wb"),
    ("Fig. 12B", "does not blow up", "ap-wb", "non-ap=ap-wb"),
]


def solver(scheme, **terms):
    reference = f"{CONTROLS}:{scheme}" if scheme[0].isupper() else scheme
    return Solver(reference, scheme, on_trial=True, **terms)


@cache
def solved(experiment, part, scheme):
    runs = plan_runs(PAPER[experiment], SETTINGS)
    chosen = [run for run in runs if run.reading == AS_DRAWN and run.scheme == part]
    return list(solve_batch(chosen, solver(scheme)))


def records(experiment, cast):
    part, _, scheme = cast.rpartition("=")
    parts = {run.scheme: run.scheme for run in PAPER[experiment].plan(SETTINGS)}
    parts |= {SUBJECT: "ap-wb"} | {part or SUBJECT: scheme}
    return Records(run for part, by in parts.items() for run in solved(experiment, part, by))


@cache
def verdicts(cast):
    results = [(each, records(name, cast)) for name, each in PAPER.items()]
    return judged(results, SETTINGS.thresholds, "it")


def matching(table, source, words):
    return table[table.source.str.startswith(source) & table.claim.str.contains(words, regex=False)]


@pytest.mark.parametrize(("source", "words", "failing", "holding"), CASTS)
def test_a_control_makes_the_claim_fail(source, words, failing, holding):
    assert set(matching(verdicts(failing), source, words).verdict) == {FAILS}
    assert set(matching(verdicts(holding), source, words).verdict) == {HOLDS}


def test_every_claim_has_a_control():
    table = verdicts("ap-wb")
    covered = {row for source, words, *_ in CASTS for row in matching(table, source, words).index}
    assert covered == set(table.index)


def test_a_reference_that_the_second_scheme_disowns_gives_no_verdict():
    bumps = matching(verdicts("staggered=Smearing"), "Fig.", "bump")
    assert set(bumps.verdict) == {NOT_RUN}


def test_a_breakdown_costs_only_its_own_claims():
    broken, frozen = verdicts("Crashing"), verdicts("Frozen")
    lost = broken.note.str.contains("broke down")
    assert set(broken.verdict[lost]) == {FAILS}
    assert {"Table 2", "Fig. 9A"} <= set(broken.source[lost])
    assert {"Table 1", "Fig. 3A", "Fig. 5", "Fig. 11B"} <= set(broken.source[~lost])
    pd.testing.assert_frame_equal(broken[~lost], frozen[~lost])


def test_a_breakdown_of_our_own_scheme_stops_the_pipeline():
    with pytest.raises(SolverError):
        list(solve_batch([Run(SUBJECT, KEYS | {"dt": 1, "t_end": 9}, "")], Solver("ap-wb", "")))


def test_slow_runs_are_left_out_and_claims_say_so():
    slow = solver("Crawling", time_limit=2)
    runs = [Run(SUBJECT, KEYS | {"cells": n}, "", costly=n > 200) for n in (100, 200, 400)]
    quick, needed, costly = solve_batch(runs, slow)
    assert [run.outcome for run in (quick, needed, costly)] == ["finished", "left out", "left out"]

    reread = replace(runs[0], reading="coarser")
    assert list(solve_batch([runs[1], reread], slow))[1].outcome == "left out"

    def row(*chosen):
        return judge(Claim("", "", Records(chosen), Check("", len, "<=", 1)))

    assert row(quick, needed)["verdict"] == row(costly)["verdict"] == NOT_RUN
    assert row(quick, costly)["verdict"] == HOLDS
    assert row(quick, costly)["note"] == "N = 400 was left out, as it would pass time_limit = 2 s"


@pytest.mark.parametrize(
    ("threshold", "verdict", "fails_for"),
    [
        (2, HOLDS, ""),
        (1.5, DEPENDS, "two"),
        (1.2, DEPENDS, "as drawn; two"),
        (0.5, FAILS, "as drawn; one; two"),
    ],
)
def test_the_verdict_and_the_range_span_the_readings(threshold, verdict, fails_for):
    drawn = Run(SUBJECT, KEYS, "")
    others = (
        replace(drawn, keys=KEYS | {"gamma": g}, reading=r) for r, g in (("one", 1), ("two", 2))
    )
    runs = Records(solve_batch([drawn, *others], solver("Frozen")))
    row = judge(Claim("", "", runs, Check("", lambda runs: runs.one()["gamma"], "<=", threshold)))
    assert (row["verdict"], row["fails_for"]) == (verdict, fails_for)
    assert (row["value"], row["low"], row["high"]) == (1.4, 1, 2)


def test_zigzag_is_blind_to_humps_and_kinks():
    hump = np.sin(np.linspace(0, 9, 50))
    assert zigzag(hump) == zigzag(np.r_[hump, 9]) == 0
    assert zigzag(np.array([0, 3, 1, 5, 6])) == 2


PLOTS = [(name, plot) for name, each in PAPER.items() for plot in each.plots]


@pytest.mark.parametrize(("experiment", "plot"), PLOTS, ids=[plot.name for _, plot in PLOTS])
def test_figures_show_the_scheme_in_ap_wbs_place_under_its_own_name(experiment, plot):
    runs = records(experiment, "transport")
    figure = drawn(plot, runs)
    words = " ".join(text.get_text() for text in figure.findobj(Text))
    assert "transport" in words
    assert "ap-wb" not in words + plot.caption_for("transport")
    curves = [np.asarray(line.get_ydata()).tobytes() for axes in figure.axes for line in axes.lines]
    for run in plot.runs_among(runs).having(SUBJECT):
        assert (
            run.rho.tobytes() in curves
            or run.q.tobytes() in curves
            or run.deviation.tobytes() in curves
        )


def test_a_figure_says_what_it_cannot_show():
    plot = PAPER["ap_limits"].plots[0]
    figure = drawn(plot, records("ap_limits", "Crashing"))
    assert figure.get_supxlabel() == "Not shown: Crashing broke down in 2 runs."


def test_the_readme_quotes_the_committed_verdicts():
    counts = pd.read_csv(ROOT / "results/claims.csv").verdict.value_counts()
    readme = re.sub(r"\s+", " ", (ROOT / "README.md").read_text("utf-8"))
    assert NOT_RUN not in counts
    assert f"Of {counts.sum()} [claims]" in readme
    assert f"{counts[HOLDS]} hold, {counts[FAILS]} do not, and {counts[DEPENDS]} depend" in readme
