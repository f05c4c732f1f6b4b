"""The `apwb` command."""

import os
import pty
import select
import signal
import subprocess
import sys
import termios

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, python, run
from PIL import Image

import apwb
from apwb.io.atomic import atomically


def test_csv_has_the_fixed_columns_in_full_precision(cli):
    done = cli(
        "run",
        "case.yaml",
        "--output",
        "out.csv",
        "--set",
        "Epsilon=1e-3",
        "--set",
        "times=[0.02, 0]",
    )
    assert done.exit_code == 0
    expected = run(epsilon=0.001, times=[0, 0.02]).to_pandas()
    pd.testing.assert_frame_equal(
        pd.read_csv("out.csv", dtype=str).map(float), expected, check_exact=True
    )


def test_plot_animation_and_netcdf(cli):
    words = "--output", "out.nc", "--plot", "out.png", "--animate", "out.gif"
    assert cli("run", "case.yaml", *words).exit_code == 0
    np.testing.assert_array_equal(apwb.load_solution("out.nc").rho, run().rho)
    with Image.open("out.png") as picture, Image.open("out.gif") as film:
        assert film.n_frames == 50
        run().plot().savefig("expected.png", dpi=150)
        np.testing.assert_array_equal(picture, Image.open("expected.png"))


@pytest.mark.parametrize(
    ("words", "draw"),
    [
        (["--show=departure"], lambda solution: solution.plot(show="departure")),
        (["--at=0.4,0.6", "--show=u"], lambda solution: solution.plot_at([0.4, 0.6], show="u")),
    ],
)
def test_the_choice_of_picture(cli, words, draw):
    assert cli("run", "case.yaml", "--plot=out.png", *words).exit_code == 0
    draw(run()).savefig("expected.png", dpi=150)
    np.testing.assert_array_equal(Image.open("out.png"), Image.open("expected.png"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--plot=p.png", "--show=surface"], "show: this case has density, pressure"),
        (["--show=pressure"], "--show: add --plot"),
        (["--at=0.5"], "--at: add --plot"),
        (["--plot=p.png", "--at=2"], "at: must be numbers in the domain, from 0 to 1"),
        (["--animate=a.gif", "--set=t_end=0"], "t_end: must be above 0"),
        (["--gauges=g.csv"], "gauges: the case has none"),
        (["--set=gauges={a: 0.5}", "--gauges=out.csv"], "named for two outputs"),
        (["--set=gauges={a: 0.5}", "--gauge-interval=1e-12"], "--gauge-interval"),
        (["--peaks=p.tif"], "must end in .csv"),
        (["--plot-peaks=p.png", "--show-peak=flux"], "the peaks are density, speed, arrival"),
        (["--show-peak=speed"], "add --plot-peaks"),
        (["--wet=nan"], "wet"),
        (["--plot=p.png", "--cut=0,0,1,1"], "cut"),
        (["--measured={file: a.csv"], "--measured: "),
        (["--continue-from=case.yaml"], "cannot read case.yaml"),
        (["--scheme=ap-wb", "--set=scheme=non-wb"], "scheme: given by both"),
    ],
)
def test_bad_options_are_refused_before_the_run(cli, case_file, words, message):
    done = cli("run", case_file, "-o", "out.csv", *words)
    assert (done.exit_code, list(case_file.parent.iterdir())) == (2, [case_file])
    assert message in done.stderr


OWN_SCHEME = """
import pathlib, apwb
pathlib.Path("it ran").touch()
class Doubling(apwb.Scheme):
    def step(self, dt):
        self.rho[:] = 2 * self.problem.rho
"""


@pytest.mark.parametrize(
    "words",
    [
        ["run", "--scheme=my file.py:Doubling"],
        ["run", "--set=scheme=my file.py:Doubling"],
        ["compare", "--schemes=ap-wb,my file.py:Doubling"],
    ],
)
def test_the_command_line_runs_a_scheme_from_a_file(cli, case_file, words):
    case_file.with_name("my file.py").write_text(OWN_SCHEME)
    last_line = cli(*words, case_file).stdout.splitlines()[-1]
    assert "doubling" in last_line and "1.125" in last_line


def test_a_case_file_cannot_name_code(cli, case_file):
    case_file.with_name("mine.py").write_text(OWN_SCHEME)
    case_file.write_text(case_file.read_text() + "scheme: mine.py:Doubling\n")
    done = cli("run", case_file)
    assert (done.exit_code, case_file.with_name("it ran").exists()) == (2, False)
    assert "--scheme" in done.stderr


def test_a_physical_case_takes_settings_and_reports_its_mass(cli):
    ends = "--set=boundary=[{flux: 0.5}, wall]", "--set=source=1e-3", "--set=friction={darcy: 0.1}"
    done = cli("run", ROOT / "examples/dam_break_metres.yaml", "--set=cells=50", "--wet=0.1", *ends)
    assert "peaks of the whole run: depth" in done.stdout
    assert "at the end, mass 53, depth from" in done.stdout
    assert "mass in: left 2.5, right 0, source 0.5" in done.stdout


def test_compare_reports_a_failing_scheme_beside_the_others(cli):
    words = "--set=epsilon=1e-3", "--schemes=ap-wb,non-ap,staggered", "-o", "t.csv", "--plot=t.pdf"
    done = cli("compare", "case.yaml", *words)
    table = pd.read_csv("t.csv", index_col="scheme")
    assert 0 < table.distance_rho["staggered"] < 1e-2
    assert "negative" in table.failure["non-ap"]
    assert "non-ap failed" in done.stderr


def test_convergence(cli):
    words = "--set=scheme=staggered", "--cells=100,200,400", "-o", "t.csv", "--plot=t.svg"
    assert cli("convergence", ROOT / "examples/wave.yaml", *words).exit_code == 0
    assert pd.read_csv("t.csv").order_rho[1] == pytest.approx(2, abs=0.1)
    assert "whole factor" in cli("convergence", "case.yaml", "--cells=10,20,30").stderr


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("epsilom=1", "unknown key 'epsilom'; did you mean 'epsilon'?"),
        ("N=10", "did you mean 'cells'?"),
        ("beta=1;BETA=0", "beta: given twice"),
        ("beta", "expected key=value"),
        ("epsilon=0", "epsilon: must be greater than 0"),
        ("epsilon=1e-200", "epsilon: must be at least"),
        ("beta=1.5", "beta: must be less than or equal to 1"),
        ("gamma=1,4", "gamma: must be a number, not '1,4'; write it with a decimal point"),
        ("t_end=inf", "t_end: must be a finite number"),
        ("cells=10.5", "cells: must be a whole number"),
        ("cells=1e12", "cells: 1e+12 is past the limit"),
        ("cells=1e7;times=[0, 0.001, 0.002, 0.003, 0.004, 0.005]", "times: cells × snapshots"),
        ("times=[" + "0, " * 10_001 + "]", "times: 10001 snapshots"),
        ("times=0.01,0.02", "times: write a list in brackets"),
        ("boundary=wall,fixed", "as in [wall, fixed]"),
        ("density=e^x", "write exp(x)"),
        ("potential=p.csv", "{file: p.csv}"),
        ("potential={file:p.csv}", "space after the colon"),
        ("times=[1]", "times: 1.0 is after t_end"),
        ("times=[0,01, 0,02]", "decimal commas"),
        ("domain=[1, 0]", "domain: the left end"),
        ("domain=[1e20, 1.0000000000001e20]", "domain: double precision"),
        ("density=x - 0.5", "density: negative at x = 0.01"),
        ("density=log(x - 2)", "density: not finite"),
        ("density=1e300", "density: ρ^γ overflows"),
        ("velocity=1/0", "velocity: not finite"),
        ("potential=1/(x - 0.25)", "potential: not finite"),
        ("potential=sqrt(x);boundary=fixed", "the ghost cell"),
        ("potential=equilibrium", "potential: cannot use 'equilibrium'"),
        ("potential=sine(x)", "did you mean 'sin'?"),
        ("potential={file: gone.csv}", "potential: cannot read gone.csv"),
        ("density=equilibrium;gamma=1;epsilon=1e-4;beta=0", "density: equilibrium overflows"),
        ("boundary=[periodic, wall]", "boundary: periodic must be on both sides"),
        (
            "boundary=periodic;potential=x^2/2",
            "potential: a periodic boundary needs periodic gravity",
        ),
        ("boundary=wal", "did you mean 'wall'?"),
        ("scheme=ap-wb-e;gamma=1", "scheme: ap-wb-e needs gamma above 1"),
        ("scheme=stagered", "did you mean 'staggered'?"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_settings_exit_2_and_name_the_key(cli, case_file, settings, message):
    done = cli(
        "run", case_file.name, "-o", "out.csv", *(f"--set={each}" for each in settings.split(";"))
    )
    assert done.exit_code == 2
    assert message in done.stderr
    assert list(case_file.parent.iterdir()) == [case_file]


ALIAS_BOMB = "a0: &a0 [1, 1]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12)
)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("Cells: 9\n", "cells: given twice (line 10)"),
        ("times: [0.1\n", "line 10"),
        ("velocity: !!python/object/apply:os.mkdir [made]\n", "velocity: must be"),
        ("velocity: &a [*a]\n", "nested too deeply"),
        ("times: " + "[" * 5000, "nested too deeply"),
        (ALIAS_BOMB, "too many items"),
        ("#" * 300_000, "larger than the limit"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_files_exit_2(cli, case_file, extra, message):
    case_file.write_text(case_file.read_text() + extra)
    done = cli("run", case_file)
    assert (done.exit_code, list(case_file.parent.iterdir())) == (2, [case_file])
    assert message in done.stderr


@pytest.mark.parametrize(
    ("output", "message"),
    [("gone/out.csv", "does not exist"), ("out.xlsx", "must end in"), ("p.csv", "the case reads")],
)
def test_output_is_checked_before_the_run(cli, case_file, output, message):
    (case_file.parent / "p.csv").write_text("0,0\n1,1\n")
    failing = "--set=dt=0.04", "--set=t_end=9", "--set=potential={file: p.csv}"
    done = cli("run", case_file, "-o", output, *failing)
    assert done.exit_code == 2
    assert message in done.stderr


def test_a_failed_run_exits_1_and_spares_the_old_output(cli, case_file):
    old = case_file.with_name("out.csv")
    old.write_text("old")
    done = cli("run", case_file, "-o", old, "--set=dt=0.04", "--set=t_end=9")
    assert (done.exit_code, old.read_text()) == (1, "old")
    assert "Likely cause" in done.stderr


def test_a_failed_write_leaves_nothing(tmp_path):
    with pytest.raises(OSError, match="full"), atomically(tmp_path / "out.csv") as scratch:
        scratch.write_text("half")
        raise OSError("disk full")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("option", ["-o=x.nc", "-o=x.csv", "--plot=x.pdf", "--animate=x.gif"])
def test_a_file_that_cannot_grow_gets_one_line(case_file, option):
    flag, name = option.split("=")
    script = (
        "import resource, apwb.cli, apwb.plotting.canvas;"
        "apwb.solve(apwb.load_case('case.yaml'));"  # fills the caches first
        "resource.setrlimit(resource.RLIMIT_FSIZE, (2048, 2048)); apwb.cli.main()"
    )
    done = python("-c", script, "run", case_file, flag, name)
    assert (done.returncode, done.stderr) == (1, f"error: {name}: File too large\n")
    assert list(case_file.parent.iterdir()) == [case_file]


def test_help_does_not_import_numba():
    done = python("-X", "importtime", "-m", "apwb", "--help")
    assert "convergence" in done.stdout
    assert "numba" not in done.stderr


def test_a_terminal_shows_warning_and_progress_and_ctrl_c_stops_the_run(case_file):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    command = [
        sys.executable,
        "-m",
        "apwb",
        "run",
        case_file,
        "-o",
        "out.csv",
        "--set=cells=100000",
    ]
    process, shown = subprocess.Popen(command, stderr=terminal), b""
    try:
        while b"hours" not in shown and select.select([screen], [], [], 120)[0]:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 130
        while b"interrupted" not in shown and select.select([screen], [], [], 5)[0]:
            shown += os.read(screen, 4096)
    finally:
        process.kill()
        os.close(screen)
        os.close(terminal)
    assert b"warning: at its present rate" in shown and b" left" in shown
    assert 0 < float(shown.partition(b"interrupted at t = ")[2]) < apwb.load_case(case_file).t_end
    assert list(case_file.parent.iterdir()) == [case_file]
