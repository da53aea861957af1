PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest
INSTALL := pip install --quiet --disable-pip-version-check --editable
# Workers that start in different folders compile different kernels.
PYTEST := pytest -q -n auto --maxprocesses 4 --dist worksteal
# The tests of every package that has a kernel.
KERNEL_TESTS = tests/base/test_pointers.py $(wildcard $(addprefix tests/,$(sort \
	$(shell grep -rl --include '*.py' 'base.jit.compiling import' bwt_tui | cut -d/ -f2 | grep -vx base))))

# `install` and `run` compile in a step of their own, which shows its progress. Tests need none.
export BWT_TUI_COMPILE_SECONDS := 0
# Without bytecode on disk, every process that a test starts would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run test test-kernels test-all test-lowest lint docs

install: .venv/compiled

run: .venv/compiled
	@$(BIN)/bwt-tui $(if $(FILE),"$(FILE)")

test: .venv/installed-dev
	$(BIN)/$(PYTEST)

# A warning in plain Python is an overflow, which a compiled kernel would not have.
test-kernels: .venv/installed-dev
	NUMBA_DISABLE_JIT=1 $(BIN)/$(PYTEST) --disable-warnings --cpu-seconds 2 -W error::RuntimeWarning \
		-m 'hypothesis and not slow' $(KERNEL_TESTS)
	NUMBA_BOUNDSCHECK=1 NUMBA_OPT=0 $(BIN)/$(PYTEST) --disable-warnings \
		-m '(hypothesis or bounds) and not slow' $(KERNEL_TESTS)

test-all: .venv/installed-dev
	$(BIN)/$(PYTEST) -m ""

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

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/$(INSTALL) ".[dev]"
	@touch $@ .venv/installed

# Every `name>=version` of pyproject.toml, as `name==version`.
$(LOWEST)/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -oE '"[][A-Za-z0-9_-]+>=[0-9.]+' $< | sed 's/"//; s/>=/==/' > $(LOWEST)/pins.txt
	$(LOWEST)/bin/$(INSTALL) ".[dev]" -r $(LOWEST)/pins.txt
	@touch $@
