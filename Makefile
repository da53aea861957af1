PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest
INSTALL := pip install --quiet --disable-pip-version-check --editable
# Workers that start in different folders compile different kernels.
PYTEST := pytest -q -n auto --maxprocesses 4 --dist worksteal
# The packages above the kernels have no properties to add in the debugging modes.
# Niced, these fill the gaps in which `make test` waits for a process.
KERNEL_TESTS := nice -n 4 $(BIN)/pytest -q --disable-warnings \
	$(addprefix --ignore tests/,api cli session text ui)
TESTS := test test-kernels test-plain test-bounds test-all test-lowest

# `install` and `run` compile in a step of their own, which shows its progress. Tests need none.
export BWT_TUI_COMPILE_SECONDS := 0
# Without bytecode on disk, every process that a test starts would compile the source again.
unexport PYTHONDONTWRITEBYTECODE
# Idle OpenMP and BLAS threads would spin on the cores that the other test processes need.
$(TESTS): export OMP_WAIT_POLICY := passive
$(TESTS): export OPENBLAS_NUM_THREADS := 1

.PHONY: install run $(TESTS) lint docs

install: .venv/compiled

run: .venv/compiled
	@$(BIN)/bwt-tui $(if $(FILE),"$(FILE)")

test: .venv/installed-dev
	$(BIN)/$(PYTEST)

test-kernels: test-plain test-bounds

# A warning in plain Python is an overflow, which a compiled kernel would not have.
test-plain: .venv/installed-dev
	NUMBA_DISABLE_JIT=1 $(KERNEL_TESTS) -W error::RuntimeWarning -m 'hypothesis and not slow'

test-bounds: .venv/installed-dev
	NUMBA_BOUNDSCHECK=1 NUMBA_OPT=0 $(KERNEL_TESTS) -m '(hypothesis or bounds) and not slow'

test-all: .venv/installed-dev
	BWT_TUI_ALL_EXAMPLES=1 $(BIN)/$(PYTEST) -m ""

test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/$(PYTEST)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-dev
	$(BIN)/python -m docs.make_keys
	$(BIN)/python -m docs.make_kinds
	$(BIN)/python -m screenshots.make

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/$(INSTALL) .
	@touch $@

.venv/compiled: .venv/installed
	-@$(BIN)/python -m bwt_tui.cli.compile_ahead
	@touch $@

# Most of the tools' modules are never imported, so their bytecode is left until they are.
.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/$(INSTALL) ".[dev]" --no-compile
	@touch $@ .venv/installed

# Every `name>=version` of pyproject.toml, as `name==version`.
$(LOWEST)/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -oE '"[][A-Za-z0-9_-]+>=[0-9.]+' $< | sed 's/"//; s/>=/==/' > $(LOWEST)/pins.txt
	$(LOWEST)/bin/$(INSTALL) ".[dev]" -r $(LOWEST)/pins.txt
	@touch $@
