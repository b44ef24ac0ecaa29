PYTHON ?= python3
MODEL ?= three_bar_truss
BIN := .venv/bin

# The matrices are small, and several threads only get in each other's way.
export OMP_NUM_THREADS := 1

.PHONY: demo test lint benchmark

demo: .venv/has-package
	$(BIN)/symplast derive $(MODEL) --out out

test: .venv/has-test
	$(BIN)/pytest -n auto

lint: .venv/has-lint .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/has-package
	$(BIN)/python -m tests.benchmarks.hinges
	$(BIN)/python -m tests.benchmarks.regions
	$(BIN)/python -m tests.benchmarks.direct
	$(BIN)/python -m tests.benchmarks.opensees

.venv/has-package: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/has-%: .venv/has-package
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
