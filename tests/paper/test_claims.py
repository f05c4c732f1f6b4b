"""Every claim can fail and can hold, and verdicts follow from the readings."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import KEYS, ROOT
from matplotlib.text import Text

from apwb import SolverError
from apwb_paper.claims import DEPENDS, FAILS, HOLDS, NOT_RUN, NOT_TESTED, Check, Claim, judge
from apwb_paper.experiments import EXPERIMENTS
from apwb_paper.long_time.sawtooth import zigzag
from apwb_paper.measures import gap
from apwb_paper.pipeline.batches import Solver, solve_batch
from apwb_paper.pipeline.comparison import judged
from apwb_paper.pipeline.config import load_settings
from apwb_paper.pipeline.outputs import drawn
from apwb_paper.pipeline.planning import plan_runs
from apwb_paper.records import Records
from apwb_paper.runs import AS_DRAWN, SUBJECT, Run

pytestmark = pytest.mark.xdist_group("claims")

SETTINGS = load_settings({"quick": True})
#: Those of `make quick`, and the shorter ones that another scheme gets.
MODES = {"quick": SETTINGS, "comparison": load_settings({"quick": True, "scheme": "staggered"})}
PAPER = {each.name: each for each in EXPERIMENTS if each.claims}
CONTROLS = Path(__file__).with_name("controls.py")

#: A cast is a scheme for the place of ap-wb, or `foil=scheme`. Capitals are in controls.py.
#: These make a claim hold that does not hold for ap-wb.
HOLDS_WITH = {
    "printed-step": "staggered",
    "limit-momentum": "staggered",
    "lead-when-not-stiff": "staggered",
    "stable-hyperbolic": "staggered",
    "fig2b-momentum-coarse": "staggered",
    "fig3c-accuracy": "staggered",
    "balanced-at-papers-step": "staggered",
    "balanced-exactly": "ap-wb-repaired",
}
#: These solve the equations, so that the claim must fail on its own check and not on a proviso.
FAILS_WITH = {
    "balanced": "non-wb",
    "balanced-hyperbolic": "non-wb",
    "eigenvalues-bounded": "non-ap",
    "stable-parabolic": "non-ap",
    "e-fluxes": "ap-wb-e=Frozen",
    "table1-precision": "non-wb",
    "table2-precision": "non-wb",
    "fig3a-better": "non-wb=ap-wb",
    "fig3b-better": "non-wb=ap-wb",
    "fig4a-similar": "non-wb=Frozen",
    "fig4b-similar": "non-wb=Frozen",
    "fig9a-better": "non-wb=ap-wb",
    "fig10b-better": "non-wb=ap-wb",
    "fig10a-improves": "non-wb=Erasing",
    "fig5-rest": "non-wb",
    "fig5-diverges": "non-wb=ap-wb",
    "fig6-oscillates": "non-wb=ap-wb",
    "fig7-oscillates": "non-wb=ap-wb",
    "same-steady-state": "non-wb=Frozen",
    "fig11b-blows-up": "non-ap=ap-wb",
    "fig11c-similar": "non-ap=Frozen",
    "fig12b-similar": "non-ap=Frozen",
    "fig12b-oscillates": "non-ap=Frozen",
}


def solver(scheme, **terms):
    reference = f"{CONTROLS}:{scheme}" if scheme[0].isupper() else scheme
    return Solver(reference, scheme, on_trial=True, **terms)


@cache
def planned(experiment, mode):
    return [run for run in plan_runs(PAPER[experiment], MODES[mode]) if not run.scanned]


@cache
def solved(experiment, mode, part, scheme):
    runs = (run for run in planned(experiment, mode) if run.scheme == part)
    return list(solve_batch(runs, solver(scheme)))


def records(experiment, cast, mode="quick"):
    part, _, scheme = cast.rpartition("=")
    parts = {run.scheme: run.scheme for run in planned(experiment, mode)}
    parts |= {SUBJECT: "ap-wb"} | {part or SUBJECT: scheme}
    return Records(run for each in parts.items() for run in solved(experiment, mode, *each))


@cache
def verdicts(cast, mode="quick"):
    results = [(each, records(name, cast, mode)) for name, each in PAPER.items()]
    return judged(results, SETTINGS.thresholds, "it").set_index("id")


def committed():
    return pd.read_csv(ROOT / "results/claims.csv", index_col="id")


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("control", ["Frozen", "Smearing", "Diffusing"])
def test_every_claim_fails_in_every_reading_for_a_scheme_that_does_nothing_or_smears(control, mode):
    table = verdicts(control, mode)
    assert not table.note.str.contains("broke down").any()
    assert table.verdict[table.verdict != FAILS].to_dict() == {"e-balance": NOT_TESTED}


def test_no_bump_counts_as_resolved_by_erasing_it():
    table = verdicts("Erasing")
    assert set(table.verdict[table.index.str.match(r"fig(3|4|9|10)[a-c]")]) == {FAILS}


@pytest.mark.parametrize(("name", "cast"), FAILS_WITH.items())
def test_a_working_scheme_that_lacks_the_property_fails(name, cast):
    assert AS_DRAWN in verdicts("ap-wb").holds_for[name]
    assert verdicts(cast).verdict[name] == FAILS


def test_the_quick_comparison_gives_ap_wb_the_verdicts_of_the_full_runs():
    papers = committed().query("made_by == 'paper'").verdict
    assert verdicts("ap-wb", "comparison").verdict[papers.index].to_dict() == papers.to_dict()


@pytest.mark.parametrize("scheme", ["ap-wb-repaired", "staggered"])
def test_keeping_the_true_equilibrium_is_credited_and_costs_no_claim(scheme):
    table = verdicts(scheme, "comparison")
    assert set(
        table.verdict[table.source == "Theorem 4.3 (ii)"].drop("balanced-at-papers-step")
    ) == {HOLDS}


def test_the_schemes_of_fig_5_would_not_pass_for_comparable():
    swapped = {"Fig. 5": "Fig. 8", "Fig. 8": "Fig. 5"}
    runs = Records(
        replace(run, run=replace(run.run, topic=swapped.get(run["topic"], run["topic"])))
        for run in records("long_time", "ap-wb")
    )
    table = judged([(PAPER["long_time"], runs)], SETTINGS.thresholds, "it").set_index("id")
    assert table.low[["fig8-comparable-rho", "fig8-comparable-q"]].min() > 0.3


def test_every_claim_can_hold():
    for name in verdicts("ap-wb").index.drop("e-balance"):
        assert AS_DRAWN in verdicts(HOLDS_WITH.get(name, "ap-wb")).holds_for[name], name


def test_a_breakdown_in_the_last_step_is_still_a_blow_up():
    runs = Records(
        replace(run, outcome="broke down") if run["topic"] == "hyperbolic non-ap" else run
        for run in records("mesh_sensitivity", "ap-wb")
    )
    table = judged([(PAPER["mesh_sensitivity"], runs)], SETTINGS.thresholds, "it").set_index("id")
    assert table.verdict["fig12b-survives"] == FAILS


def test_a_reference_that_the_second_scheme_disowns_gives_no_verdict():
    table = verdicts("staggered=Smearing")
    assert set(table.verdict[table.claim.str.contains("bump")]) == {NOT_RUN}


def test_a_breakdown_costs_only_its_own_claims():
    broken, frozen = verdicts("Crashing"), verdicts("Frozen")
    lost = broken.note.str.contains("broke down")
    assert set(broken.verdict[lost]) == {FAILS}
    assert {"Table 2", "Fig. 9A"} <= set(broken.source[lost])
    assert {"Table 1", "Fig. 3A", "Fig. 5"} <= set(broken.source[~lost])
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
        return judge(Claim("", "", "", Records(chosen), Check("", len, "<=", 1), place=""))

    assert row(quick, needed)["verdict"] == row(costly)["verdict"] == NOT_RUN
    assert row(quick, costly)["verdict"] == HOLDS
    assert row(quick, costly)["note"] == "N = 400 was left out, as it would pass time_limit = 2 s"


def test_a_scheme_with_far_too_many_steps_is_judged_at_the_papers():
    run = Run(SUBJECT, KEYS | {"cells": 200}, "")
    (own,) = solve_batch([run], solver("Frozen", time_limit=30, own_steps=100))
    (lent,) = solve_batch([run], solver("Crawling", time_limit=30, own_steps=100))
    (papers,) = solve_batch([run], solver("ap-wb"))
    assert (own.steps, own.borrowed_step) == (1, False)
    assert lent.steps == pytest.approx(papers.steps, rel=0.2)
    row = judge(Claim("", "", "", Records([lent]), Check("", len, "<=", 1), place=""))
    assert row["verdict"] == HOLDS
    assert "took the paper's step" in row["note"]


def curve(cells, density):
    return next(
        solve_batch(
            [Run(SUBJECT, KEYS | {"cells": cells, "density": density}, "")], solver("Frozen")
        )
    )


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("where(x < 0.5, 2, 1)", "where(x < 0.53, 2, 1)", 0.03),
        ("where(x < 0.5, 2, 1)", "where(x < 0.5, 2, 1) - 0.2*(abs(x - 0.2) < 0.01)", 0.2),
        ("1 + x", "1.25 + x", 0.2),
        ("1 + x", "1 + x", 0),
    ],
)
def test_a_gap_is_measured_across_a_front_and_misses_no_spike(one, other, expected):
    first, second = curve(200, one), curve(1000, other)
    assert gap(first, second) == gap(second, first) == pytest.approx(expected, abs=0.004)


def gamma_at_most(threshold, runs):
    check = Check("", lambda runs: runs.one(topic="")["gamma"], "<=", threshold)
    return Claim("name", "", "", runs, check, place="")


def test_a_range_shows_where_a_claim_holds_and_decides_no_verdict():
    drawn = Run(SUBJECT, KEYS, "")
    scan = (
        replace(drawn, keys=KEYS | {"gamma": g}, reading=f"a = b, gamma = {g}", scanned=True)
        for g in (1, 1.2, 2, 1.3)
    )
    claim = gamma_at_most(1.5, Records(solve_batch([drawn, *scan], solver("Frozen"))))
    row = judge(claim)
    assert (row["verdict"], row["high"]) == (HOLDS, 1.4)
    assert row["holds_within"] == "gamma with a = b: 1 to 1.2 and 1.3 (tried 1, 1.2, 2, 1.3)"
    assert claim.ranges.verdict.tolist() == [HOLDS, HOLDS, FAILS, HOLDS]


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
    row = judge(gamma_at_most(threshold, runs))
    assert (row["verdict"], row["fails_for"]) == (verdict, fails_for)
    assert (row["value"], row["low"], row["high"]) == (1.4, 1, 2)


def test_zigzag_is_blind_to_humps_and_kinks():
    hump = np.sin(np.linspace(0, 9, 50))
    assert zigzag(hump) == zigzag(np.r_[hump, 9]) == 0
    assert zigzag(np.array([0, 3, 1, 5, 6])) == 0
    assert zigzag(np.array([0, 3, 1, 5, 4, 6])) == 1


PLOTS = [(name, plot) for name, each in PAPER.items() for plot in each.plots]


@pytest.mark.parametrize(("experiment", "plot"), PLOTS, ids=[plot.name for _, plot in PLOTS])
def test_figures_show_the_scheme_in_ap_wbs_place_under_its_own_name(experiment, plot):
    runs = records(experiment, "Smearing")
    figure = drawn(plot, runs)
    words = " ".join(text.get_text() for text in figure.findobj(Text))
    caption = PAPER[experiment].caption(plot, "Smearing", SETTINGS)
    assert "Smearing" in words
    assert "ap-wb" not in words + caption
    assert "{" not in caption
    curves = [np.asarray(line.get_ydata()).tobytes() for axes in figure.axes for line in axes.lines]
    for run in plot.runs_among(runs).having(SUBJECT) if plot.number else ():
        assert run.rho.tobytes() in curves or run.deviation.tobytes() in curves


def test_each_figure_has_the_papers_panels_and_figs_5_to_8_one_scale():
    figures = {
        int(plot.number.split()[1]): drawn(plot, records(name, "ap-wb"))
        for name, plot in PLOTS
        if plot.number
    }
    panels = {number: len(figure.axes) for number, figure in figures.items()}
    assert panels == {number: 3 if number in (3, 9, 11) else 2 for number in range(1, 13)}
    assert not any(axes.child_axes for figure in figures.values() for axes in figure.axes)
    assert len({figures[number].axes[1].get_ylim() for number in (5, 6, 7, 8)}) == 1


def test_a_caption_gives_the_settings_in_force():
    settings = load_settings({"mesh_sensitivity": {"ours": {"hyperbolic_t_end": 0.03}}})
    caption = PAPER["mesh_sensitivity"].caption(PAPER["mesh_sensitivity"].plots[1], "it", settings)
    assert "β = 0.1, T = 0.03, γ = 2 and φ = x" in caption


def test_a_figure_says_what_it_cannot_show():
    plot = PAPER["ap_limits"].plots[0]
    figure = drawn(plot, records("ap_limits", "Crashing"))
    assert figure.get_supxlabel() == "Not shown: Crashing broke down in 2 runs."


def test_the_committed_verdicts_are_those_that_the_manual_explains():
    table = committed()
    assert table.index.is_unique
    assert table.place.str.startswith("Section").all()
    assert set(table.made_by) == {"paper", "us"}
    papers = table.verdict[(table.made_by == "paper") & (table.verdict != HOLDS)]
    depending = "lead-when-not-stiff", "fig2b-agreement", "fig4a-similar", "fig4b-similar"
    depending += "fig7-oscillates", "fig12a-meshes"
    expected = dict.fromkeys(("printed-step", "stable-hyperbolic"), FAILS)
    expected |= dict.fromkeys(depending, DEPENDS) | {"e-balance": NOT_TESTED}
    drawn = table[table.source.str.startswith("Fig") & (table.made_by == "paper")]
    assert drawn.holds_for.str.contains(AS_DRAWN).all(), "the figures no longer fit the text"
    assert drawn.source.str.extract(r"(\d+)")[0].astype(int).is_monotonic_increasing
    assert papers.to_dict() == expected, "rewrite the tables in docs/method.md and the README"
