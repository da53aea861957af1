PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-all lint screenshots

run: .venv/installed
	@$(BIN)/bwt-tui $(if $(FILE),"$(FILE)")

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

test-all: .venv/installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 -m ""

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

screenshots: .venv/installed-dev
	$(BIN)/python -m screenshots.make

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch $@ .venv/installed
