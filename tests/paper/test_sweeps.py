"""Sweep files, apart from Snakemake."""

import pytest
from conftest import ROOT

from apwb import CaseError
from apwb_paper.pipeline.sweep import SweepRun, execute, plan_sweep
from apwb_paper.pipeline.sweep_inputs import fingerprint


def test_a_scheme_file_is_beside_its_sweep_and_the_setting_fills_in(tmp_path):
    (tmp_path / "s.yaml").write_text("cases: [a.yaml, {file: a.yaml, set: {scheme: 'm.py:M'}}]")
    plain, own = plan_sweep(tmp_path / "s.yaml", "staggered").values()
    assert plain.changes == {"scheme": "staggered"}
    assert own.changes == {"scheme": f"{tmp_path}/m.py:M"}


def test_a_case_file_cannot_name_code_through_a_sweep(tmp_path):
    code = tmp_path / "code.py"
    code.write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    case = (ROOT / "examples/sod.yaml").read_text("utf-8") + f"\nscheme: {code}:X\n"
    (tmp_path / "case.yaml").write_text(case, "utf-8")
    run = SweepRun("case", str(tmp_path / "case.yaml"), {}, None)
    fingerprint(run)
    assert execute(run, tmp_path / "out.nc")["status"] == "failed"
    assert not (tmp_path / "ran").exists()


def test_a_sweep_run_times_out(tmp_path):
    endless = SweepRun("sod", str(ROOT / "examples/sod.yaml"), {"t_end": "1e9"}, 0.01)
    assert "timeout_minutes" in execute(endless, tmp_path / "out.nc")["message"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("case: []", "did you mean 'cases'"),
        ("cases: [{file: a.yaml, grid: {epsilom: [1]}}]", "did you mean 'epsilon'"),
        ("cases: [{file: a.yaml, grid: {beta: []}}]", "beta: .*no values"),
        ("cases: [{grid: {beta: [1]}}]", "file: every case"),
        (f"cases: [{{file: a, grid: {{beta: {[0] * 200}, cells: {[9] * 200}}}}}]", "limit"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_sweeps(tmp_path, text, message):
    (tmp_path / "sweep.yaml").write_text(text)
    with pytest.raises(CaseError, match=message):
        plan_sweep(tmp_path / "sweep.yaml")
