"""The Snakemake workflow, run on a copy of the repository."""

import csv
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from conftest import ROOT

pytestmark = pytest.mark.xdist_group("pipeline")


def command(clone, *words):
    """Through an interpreter whose own path has a space, as in a clone's .venv."""
    interpreter = clone / "env" / Path(sys.executable).relative_to(sys.prefix)
    return [interpreter, "-m", "snakemake", "--cores=2", *words]


def call(clone, *words):
    environment = os.environ | {"PYTHONPATH": ""}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.run(command(clone, *words), cwd=clone, env=environment, **pipes)


def snakemake(clone, *words):
    done = call(clone, *words)
    assert done.returncode == 0, done.stdout
    return done.stdout


def pending(clone, *words):
    """The outputs that a call would make."""
    return " ".join(re.findall(r"^ +output: (.*)", snakemake(clone, "--dry-run", *words), re.M))


@contextmanager
def edited(path, old, new):
    text, status = path.read_text("utf-8"), path.stat()
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")
    try:
        yield
    finally:
        path.write_text(text, "utf-8")
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A fresh clone in which `ap_limits` was started, killed and then run to its end."""
    folder = tmp_path_factory.mktemp("clone") / "my projects"
    for name in ("src", "workflow", "config", "profiles", "examples", "results", "paper_figures"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("raw"))
    shutil.copytree(ROOT / "article", folder / "article")
    for name in ("Snakefile", "environment.yml", "requirements.lock", "CITATION.cff"):
        shutil.copy(ROOT / name, folder)
    shutil.copy(ROOT / "tests/paper/controls.py", folder)
    (folder / "env").symlink_to(sys.prefix)
    (folder / "paper_figures/fig01_sod.png").write_text("committed, and newer than everything")

    process = subprocess.Popen(command(folder, "ap_limits"), cwd=folder, start_new_session=True)
    while process.poll() is None and not (logs := list(folder.glob("logs/solve/*/*.log"))):
        time.sleep(0.05)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    (folder / f"results/raw/ap_limits/{logs[0].stem}.npz").write_text("half written")
    snakemake(folder, "ap_limits")
    return folder


def test_a_fresh_clone_recomputes_even_after_a_kill(clone):
    assert (clone / "paper_figures/fig01_sod.png").read_bytes().startswith(b"\x89PNG")
    assert pending(clone, "ap_limits") == ""
    assert "results/table1_isothermal.csv" in pending(clone, "tables")


EVERY_SCHEME = {"subject", "staggered", "transport", "porous-medium", "non-ap"}


@pytest.mark.parametrize(
    ("file", "old", "new", "solves"),
    [
        ("src/apwb/schemes/limits/transport.py", "import", "import ", {"transport"}),
        ("src/apwb/schemes/paper/faces.py", "import", "import ", {"subject", "non-ap"}),
        ("src/apwb_paper/paper.mplstyle", "size: 10", "size: 11", set()),
        ("config/config.yaml", "fine_cells: 1000", "fine_cells: 900", {"subject", "staggered"}),
        ("requirements.lock", "numpy==", "numpy===", EVERY_SCHEME),
        ("config/config.yaml", "t_end: 100", "t_end: 50", None),
        ("src/apwb/schemes/paper/non_wb.py", "import", "import ", None),
        ("src/apwb/studies.py", "import", "import ", None),
    ],
)
def test_an_edit_reruns_what_depends_on_it_and_no_more(clone, file, old, new, solves):
    with edited(clone / file, old, new):
        outputs = pending(clone, "ap_limits")
    assert set(re.findall(r"ap_limits/([\w-]+?)_all", outputs)) == (solves or set())
    assert ("fig02_limits.pdf" in outputs) == (solves is not None)


def test_a_figure_that_git_put_back_is_drawn_again_byte_for_byte(clone):
    files = sorted(clone.glob("paper_figures/fig02*"))
    before = [file.read_bytes() for file in files]
    files[0].write_text("another version, and newer than everything")
    assert "plot_ap_limits" in snakemake(clone, "ap_limits")
    assert [file.read_bytes() for file in files] == before


def test_a_job_gets_as_many_numba_threads_as_its_rule(clone):
    plan = snakemake(
        clone, "sweep", "--dry-run", "--printshellcmds", "--set-threads", "sweep_run=2"
    )
    threads = set(re.findall(r"NUMBA_NUM_THREADS=(\d+) .*scripts/(\w+).py", plan))
    assert threads == {("2", "sweep_run"), ("1", "sweep_summary")}


def test_the_results_that_a_copy_came_with_are_put_aside(clone):
    kept = clone / "results/raw/first_found/hyperbolic_momentum.csv"
    assert kept.read_bytes() == (ROOT / "results/hyperbolic_momentum.csv").read_bytes()


def test_the_earlier_targets_still_exist(clone):
    targets = """tables figures claims beyond perturbations long_time mesh_sensitivity write_tables
        judge_claims tabulate_beyond plot_beyond plot_long_time results/claims.csv sweep"""
    outputs = pending(clone, *targets.split())
    assert all(name in outputs for name in ("fig12_mesh", "beyond_orders.csv", "summary.csv"))


def test_the_paper_and_the_evidence_are_made_apart(clone):
    def made(target):
        return {
            name for name in pending(clone, target).replace(",", "").split() if "raw/" not in name
        }

    paper, evidence = made("paper"), made("evidence")
    assert {name.split("/")[0] for name in paper} == {"results", "paper_figures", "article"}
    assert {name.split("/")[0] for name in evidence} == {"evidence"}
    assert paper | evidence == made("all")
    assert not re.search("raw/(beyond|physical|plane)/", pending(clone, "paper"))


@pytest.mark.parametrize(
    ("settings", "folder"),
    [(["quick=true"], "quick/"), (["scheme=staggered"], "schemes/staggered/")],
)
def test_quick_mode_and_another_scheme_write_only_in_their_folders(clone, settings, folder):
    outputs = pending(clone, "--config", *settings).replace(",", "").split()
    assert len({name[:5] for name in re.findall(r"/(fig\d\d\w+).png", " ".join(outputs))}) == 12
    assert all(output.startswith(folder) for output in outputs)
    assert (f"{folder}article/article.pdf" in outputs) == (folder == "quick/")


@pytest.mark.parametrize(
    ("scheme", "message"),
    [("stagered", "did you mean 'staggered'"), ("controls.py:Frozn", "unknown class 'Frozn'")],
)
def test_an_unknown_scheme_is_named(clone, scheme, message):
    done = call(clone, "--dry-run", "--config", f"scheme={scheme}")
    assert done.returncode
    assert message in done.stdout


def test_a_users_scheme_goes_through_the_paper(clone):
    sections = "ap_limits", "perturbations", "long_time", "mesh_sensitivity", "theorems"
    as_drawn_only = (f"{section}={{readings: []}}" for section in sections)
    words = "--config", "scheme=controls.py:Crashing", "quick=true", *as_drawn_only
    snakemake(clone, *words)
    folder = clone / "quick/schemes/Crashing"
    claims = {row["id"]: row for row in rows(folder / "results/claims.csv")}
    assert claims["fig5-rest"]["claim"] == "Crashing converges to the steady state"
    assert (claims["fig5-rest"]["value"], claims["fig5-rest"]["note"]) == ("1", "")
    lost = claims["fig9c-accuracy"]
    assert (lost["verdict"], lost["note"]) == ("does not hold", "Crashing broke down with N = 100")
    assert {row["outcome"] for row in rows(folder / "results/table1_isothermal.csv")} == {
        "finished"
    }
    assert "| broke down |" in (folder / "results/table2_isentropic.md").read_text("utf-8")
    assert (
        "by Crashing"
        in json.loads((folder / "results/captions.json").read_text("utf-8"))["fig01_sod"]["caption"]
    )

    page = (folder / "comparison.md").read_text("utf-8")
    assert "| The paper's claims | Crashing | ap-wb | staggered |" in page
    assert re.search(r"\| Fig. 9C .*\| does not hold \| holds \(0.2.*\| holds \(0.0", page)
    assert "my mistake" in page
    assert re.search(r"(?s)\| Table 1 [^#]*rounded π[^#]*pi: 3.141592653589793", page)
    assert all((folder / link).is_file() for link in re.findall(r"\]\(([^)]+)\)", page))

    assert pending(clone, *words) == ""
    with edited(clone / "controls.py", "my mistake", "my slip"):
        rerun = re.findall(r"\S+\.npz", pending(clone, *words))
    assert rerun
    assert all(name.endswith("_Crashing.npz") for name in rerun)


def test_a_sweep_names_its_failures_and_finishes_the_rest(clone):
    shutil.copy(clone / "examples/sod.yaml", clone / "a {b}.yaml")
    (clone / "mine.yaml").write_text(
        "cases:\n"
        "  - file: a {b}.yaml\n"
        "    set: {epsilon: 1e-3, potential: -x^2, scheme: porous-medium}\n"
        "    grid: {dt: [1e-5, 1e-2]}\n"
        "  - =gone.yaml\n"
    )
    words = "sweep", "--config", "sweep=mine.yaml"
    assert "3 runs, of which 2 failed" in snakemake(clone, *words)
    good, unstable, missing = rows(clone / "sweeps/mine/summary.csv")
    assert (good["status"], good["steps"], good["potential"]) == ("ok", "20000", "'-x^2")
    assert (unstable["status"], missing["status"]) == ("failed", "failed")
    assert "too long" in unstable["message"]
    assert (missing["case"], "cannot read" in missing["message"]) == ("'=gone.yaml", True)

    result = clone / "sweeps/mine" / good["result"]
    result.unlink()
    assert snakemake(clone, *words).count("rule sweep_run:") == 1
    assert result.is_file()


def test_a_sweep_follows_its_beds_forcing_and_scheme_files(clone):
    (clone / "bed.csv").write_text("x,z\n0,0\n10,0.1\n")
    (clone / "inflow.csv").write_text("t,q\n0,0.5\n2,0.5\n")
    (clone / "reach.yaml").write_text(
        "model: shallow-water\nbed: {file: bed.csv}\ndepth: 1\nboundary: wall\n"
        "domain: [0, 10]\ncells: 20\nt_end: 1\n"
    )
    (clone / "files.yaml").write_text(
        "cases:\n"
        "  - file: reach.yaml\n"
        "    set: {boundary: [{flux: {file: inflow.csv}}, wall]}\n"
        "    grid: {friction: [{manning: 0.03}]}\n"
        "  - {file: examples/sod.yaml, set: {scheme: 'controls.py:Frozen'}}\n"
    )
    words = "sweep", "--config", "sweep=files.yaml"
    snakemake(clone, *words)
    reach, frozen = rows(clone / "sweeps/files/summary.csv")
    assert float(reach["mass"]) == pytest.approx(10.5)
    assert (frozen["steps"], float(frozen["max_abs_q"])) == ("1", 0)
    for file, old, new, run in (
        ("bed.csv", "0.1", "0.2", "reach"),
        ("inflow.csv", "0.5", "0.6", "reach"),
        ("controls.py", "1e9", "1e8", "sod"),
    ):
        with edited(clone / file, old, new):
            assert re.findall(r"runs/([a-z]+)-", pending(clone, *words)) == [run]
