"""The notebooks run, and what is stored in them is what they show today."""

import re
import runpy
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
import yaml
from conftest import ROOT

import apwb

outputs = SimpleNamespace(**runpy.run_path(str(ROOT / "notebooks/refresh.py")))

EXPERIMENTS = "1_ap_limits", "2_tables", "3_perturbations", "4_long_time", "5_mesh_sensitivity"
CURVE = """
from matplotlib import pyplot as plt
plt.plot([0, 1, 2], [0, {}, 1]);
"""
SLIDER = """
from ipywidgets import interact
@interact(n=(1, 5))
def show(n):
    {}
"""
NOTICE = """
import sys
from apwb.schemes.simd.kernel_cache import COMPILING
def announce():
    print(COMPILING, file=sys.stderr, flush=True)
"""


def notebook(*sources):
    kernel = {"name": "python3", "display_name": "Python 3"}
    cells = list(map(nbformat.v4.new_code_cell, sources))
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})


@pytest.mark.parametrize("path", outputs.NOTEBOOKS, ids=lambda path: path.name)
def test_stored_outputs_are_fresh(path):
    stored = nbformat.read(path, as_version=4)
    fresh = outputs.executed(stored, path.parent)
    assert outputs.stale_cells(stored, fresh) == [], "run `make outputs`, then reread the prose"
    assert "image/png" in nbformat.writes(stored)
    assert path.stat().st_size < 250_000


def starting_values(name):
    """For each set of controls in a notebook, the labels and values that its stored note lists."""
    text = nbformat.writes(nbformat.read(ROOT / f"notebooks/{name}.ipynb", as_version=4))
    notes = re.findall(r"Shown for (.*)\. Run the notebook", text)
    return [dict(each.split(" = ") for each in note.split(", ")) for note in notes]


def as_configured(config):
    """The same, from the pipeline's settings. Each experiment has the notebook of its name."""
    sod, tables, bump, long, mesh = (
        SimpleNamespace(**config[name[2:]]["paper"], **config[name[2:]]["ours"])
        for name in EXPERIMENTS
    )
    conventions = config["conventions"]
    rules = {"wave speed": conventions["wave_speed"], "step rule": conventions["step_rule"]}
    usual = rules | {"scheme": "ap-wb"}
    pair = usual | {"non-wb's wave speed": conventions.get("non_wb_wave_speed")}
    step = {"non-ap's Δt/τ on 100 cells": mesh.non_ap_step or "by the rule"}
    trough = usual | step | {"γ": mesh.gamma, "φ": mesh.potential}
    stiff = {"ε": sod.stiff_epsilon, "β of B": sod.hyperbolic_beta, "N": sod.cells}
    rest = {"table": 1, "N": tables.meshes[0], "boundary": tables.boundary, "π": tables.pi}
    return {
        "1_ap_limits": [
            rules | {"γ": sod.gamma, "fine N": sod.fine_cells},
            usual | stiff | {"γ": sod.gamma},
        ],
        "2_tables": [usual | rest],
        "3_perturbations": [
            pair | {"T": bump.isothermal_t_end, "N": bump.cells},
            pair | {"T": bump.stiff_t_end, "N": bump.cells},
            pair,
        ],
        "4_long_time": [pair | {"ε": long.epsilons[0], "N": long.cells, "T": long.t_end}],
        "5_mesh_sensitivity": [
            trough | {"T": mesh.parabolic_t_end},
            trough | {"T": mesh.hyperbolic_t_end, "β": mesh.hyperbolic_beta},
        ],
    }


def with_numbers(controls):
    return {
        label: float(value) if outputs.NUMBER.fullmatch(str(value)) else value
        for label, value in controls.items()
    }


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_the_controls_start_where_the_pipeline_draws_the_figures(name):
    expected = as_configured(yaml.safe_load((ROOT / "config/config.yaml").read_text("utf-8")))[name]
    assert list(map(with_numbers, starting_values(name))) == list(map(with_numbers, expected))


@pytest.mark.parametrize(
    ("scheme", "most_work", "said", "has_density"),
    [("non-ap", 1e9, "broke down at t = ", True), ("ap-wb", 1e3, "is left out", False)],
)
def test_a_run_that_fails_or_is_too_long_ends_in_a_line(
    capsys, scheme, most_work, said, has_density
):
    run = runpy.run_path(str(ROOT / "notebooks/controls.py"))["run"]
    state = run(apwb.load_case(ROOT / "examples/sod.yaml", epsilon=1e-3), scheme, most_work)
    assert f"{scheme} on 100 cells {said}" in capsys.readouterr().out
    assert np.isfinite(state.rho).all() == has_density
    assert np.isnan(state.q).all()


def test_refresh_replaces_what_has_changed_and_nothing_else(tmp_path):
    path = tmp_path / "trial.ipynb"
    before = [CURVE.format(0.3), CURVE.format(0.3), SLIDER.format("print(7 * n)"), "1e-16"]
    after = [CURVE.format(0.3005), CURVE.format(0.32), SLIDER.format("print(8 * n)"), "3e-16"]
    nbformat.write(notebook(*before), path)
    assert outputs.refresh(path) == [1, 2, 3, 4]

    first = nbformat.read(path, as_version=4)
    note, printed = first.cells[2].outputs
    assert "n = 3" in note.data["text/markdown"]
    assert printed.text == "21\n"
    for cell, source in zip(first.cells, after, strict=True):
        cell.source = source
    nbformat.write(first, path)
    assert outputs.refresh(path) == [2, 3]

    pairs = zip(first.cells, nbformat.read(path, as_version=4).cells, strict=True)
    assert [old.outputs == new.outputs for old, new in pairs] == [True, False, False, True]


def test_the_notice_of_a_cold_cache_is_neither_refused_nor_stored(tmp_path):
    plain = NOTICE + "print(1, flush=True); announce(); print(2)"
    fresh = outputs.executed(notebook(plain, SLIDER.format("announce()")), tmp_path)
    assert [output.text for output in fresh.cells[0].outputs] == ["1\n2\n"]
    assert [output.output_type for output in fresh.cells[1].outputs] == ["display_data"]


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        (SLIDER.format("1 / 0"), "ZeroDivisionError"),
        (SLIDER.format("import warnings; warnings.warn('look out')"), "raw warning"),
        (NOTICE + "announce(); print('look out', file=sys.stderr)", "raw warning: look out"),
        ("import os; os.getcwd()", "a path"),
    ],
    ids=["error", "warning", "warning after the notice", "path"],
)
def test_unfit_outputs_are_refused_and_the_file_is_kept(tmp_path, source, fault):
    path = tmp_path / "trial.ipynb"
    nbformat.write(notebook(source), path)
    before = path.read_bytes()
    with pytest.raises(outputs.UnfitOutputError, match=fault):
        outputs.refresh(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("error 3.7e-06", "error  3.8e-06", True),
        ("error 3.7e-06", "error 3.9e-06", False),
        ("2.7e-15", "0.0", True),
        ("2.7e-15", "2.7e-10", False),
        ("91639 steps", "91640 steps", True),
        ("31 hold", "32 hold", False),
        ("0.67", "-0.67", False),
        ("0.67", "nan", False),
        ("holds", "does not hold", False),
        ("1 2", "1 2 3", False),
    ],
)
def test_text_may_differ_by_round_off_alone(old, new, same):
    assert outputs.same_text(old, new) == same
