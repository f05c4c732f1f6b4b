# Needs Python 3.11 or later and make. Everything else is installed into .venv.

PYTHON ?= python3
CORES ?= 4
DATA ?= examples/measured/data
BIN := .venv/bin
READY := .venv/ready

.PHONY: all paper quick test lint notebooks outputs pictures numbers measured ablation docs report bench lock setup

all paper: $(READY)  ## every table and figure, and the article; `paper` leaves out evidence/
	$(BIN)/snakemake --cores $(CORES) $@ --quiet rules
	@$(BIN)/python -m apwb_paper.manual
	@$(BIN)/python -m apwb_paper.summary

quick: $(READY)  ## the same on coarse meshes, under quick/
	$(BIN)/snakemake --cores $(CORES) --config quick=true

test: $(READY)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakemake --lint

notebooks: $(READY)
	$(BIN)/jupyter lab notebooks

outputs: $(READY)  ## refresh the plots and tables that are stored in the notebooks
	$(BIN)/python notebooks/refresh.py

pictures: $(READY)  ## redraw the pictures of the manual
	PATH="$(abspath $(BIN)):$$PATH" bash docs/pictures/renew.sh

numbers: $(READY)  ## refresh the numbers that the manual quotes from the results
	$(BIN)/python -m apwb_paper.manual

measured: $(READY)  ## the comparison with laboratory data, which docs/measurements.md says how to get
	$(BIN)/python docs/measured/refresh.py "$(DATA)"
	$(BIN)/python -m apwb_paper.manual README.md docs/measurements.md

ablation: $(READY)  ## switch off each device of the staggered scheme in turn; some minutes
	$(BIN)/python docs/ablation/refresh.py
	$(BIN)/python -m apwb_paper.manual docs/staggered.md

docs: .venv-docs/ready  ## the manual, in build/site; a warning or a dead link fails it
	rm -rf build/site build/doctrees
	.venv-docs/bin/python -m sphinx --quiet --fail-on-warning --conf-dir docs/site --doctree-dir build/doctrees . build/site
	@echo "Open build/site/index.html"

report: all  ## one HTML page with every table and figure
	$(BIN)/snakemake --report report.html

bench: .venv-bench/ready  ## race other solvers, and refresh docs/performance.md; PyClaw needs gfortran
	.venv-bench/bin/python -m benchmarks

lock:  ## after a change to pyproject.toml; needs uv
	$(LOCK) --extra pipeline --extra notebooks --extra dev -o requirements.lock
	$(LOCK) --extra pipeline --extra bench -c requirements.lock -o benchmarks/requirements.lock
	$(LOCK) --extra docs -c requirements.lock -o docs/requirements.lock

LOCK = uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate

setup: $(READY)

$(READY): requirements.lock pyproject.toml
	$(call install,.venv)

.venv-bench/ready: benchmarks/requirements.lock pyproject.toml
	@command -v gfortran >/dev/null || { echo "PyClaw is built with gfortran; install it first."; exit 1; }
	$(call install,.venv-bench)

.venv-docs/ready: docs/requirements.lock pyproject.toml
	$(call install,.venv-docs)

define install
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: make PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(1)
	$(1)/bin/python -m pip install --quiet --no-deps --requirement $<
	$(1)/bin/python -m pip install --quiet --no-deps --editable .
	touch $@
endef
