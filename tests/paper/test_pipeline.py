"""The Snakemake workflow, run on a copy of the repository."""

import csv
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from conftest import ROOT, python

from apwb import CaseError
from apwb_paper.pipeline.sweep import SweepRun, execute, plan_sweep

pytestmark = pytest.mark.xdist_group("pipeline")


def snakemake(clone, *words):
    done = python("-m", "snakemake", "--cores=2", *words, cwd=clone, PYTHONPATH=clone / "src")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def pending(clone, *words):
    """The outputs that a call would make."""
    return " ".join(re.findall(r"^ +output: (.*)", snakemake(clone, "--dry-run", *words), re.M))


@contextmanager
def edited(path, old, new):
    text, status = path.read_text("utf-8"), path.stat()
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")
    yield
    path.write_text(text, "utf-8")
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A fresh clone in which `ap_limits` was started, killed and then run to its end."""
    folder = tmp_path_factory.mktemp("clone")
    for name in ("src", "workflow", "config", "profiles", "examples", "results", "paper_figures"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("raw"))
    for name in ("Snakefile", "environment.yml"):
        shutil.copy(ROOT / name, folder)
    figure = folder / "paper_figures/fig01_sod.png"
    figure.write_text("committed, and newer than everything")

    process = subprocess.Popen(
        [sys.executable, "-m", "snakemake", "--cores=2", "ap_limits"],
        cwd=folder,
        env=os.environ
        | {"PYTHONPATH": str(folder / "src"), "NUMBA_CACHE_DIR": str(folder / "jit")},
        start_new_session=True,
    )
    while process.poll() is None and not (logs := list(folder.glob("logs/solve/*/*.log"))):
        time.sleep(0.05)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    (folder / f"results/raw/ap_limits/{logs[0].stem}.npz").write_text("half written")

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NUMBA_CACHE_DIR", str(folder / "jit"))
        snakemake(folder, "ap_limits")
    return folder


def test_a_fresh_clone_recomputes_even_after_a_kill(clone):
    assert (clone / "paper_figures/fig01_sod.png").read_bytes().startswith(b"\x89PNG")
    assert pending(clone, "ap_limits") == ""
    assert "results/table1_isothermal.csv" in pending(clone, "tables")


@pytest.mark.parametrize(
    ("file", "old", "new", "solves"),
    [
        ("src/apwb/schemes/limits/transport.py", "upwinding", "upwind", {"transport"}),
        ("src/apwb/schemes/paper/faces.py", "Twice", "Double", {"ap-wb"}),
        ("src/apwb_paper/paper.mplstyle", "size: 10", "size: 11", set()),
        ("config/config.yaml", "fine_cells: 1000", "fine_cells: 900", {"ap-wb"}),
        ("config/config.yaml", "t_end: 100", "t_end: 50", None),
        ("src/apwb/schemes/paper/non_wb.py", "foil", "contrast", None),
        ("src/apwb/plotting.py", "Quick", "Fast", None),
    ],
)
def test_an_edit_reruns_what_depends_on_it_and_no_more(clone, file, old, new, solves):
    with edited(clone / file, old, new):
        outputs = pending(clone, "ap_limits")
    assert set(re.findall(r"ap_limits/(\S+)_all", outputs)) == (solves or set())
    assert ("fig02_limits.pdf" in outputs) == (solves is not None)


def test_figures_regenerate_byte_for_byte(clone):
    files = sorted(clone.glob("paper_figures/fig02*"))
    before = [file.read_bytes() for file in files]
    assert "plot_ap_limits" in snakemake(clone, "ap_limits", "--forcerun", "plot_ap_limits")
    assert [file.read_bytes() for file in files] == before


def test_quick_mode_writes_only_under_quick(clone):
    outputs = pending(clone, "--config", "quick=true").replace(",", "").split()
    assert len(outputs) > 50
    assert all(output.startswith("quick/") for output in outputs)


def test_a_sweep_names_its_failures_and_finishes_the_rest(clone):
    (clone / "mine.yaml").write_text(
        "cases:\n"
        "  - file: examples/sod.yaml\n"
        "    set: {epsilon: 1e-3, potential: -x^2, scheme: porous-medium}\n"
        "    grid: {dt: [1e-5, 1e-2]}\n"
        "  - =gone.yaml\n"
    )
    snakemake(clone, "sweep", "--config", "sweep=mine.yaml")
    with (clone / "sweeps/mine/summary.csv").open() as file:
        good, unstable, missing = csv.DictReader(file)
    assert (good["status"], good["steps"], good["potential"]) == ("ok", "20000", "'-x^2")
    assert (clone / "sweeps/mine" / good["result"]).exists()
    assert (unstable["status"], missing["status"], missing["case"]) == (
        "failed",
        "failed",
        "'=gone.yaml",
    )
    assert "too long" in unstable["message"]
    assert "cannot read" in missing["message"]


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
