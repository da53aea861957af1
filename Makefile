PYTHON ?= python3
BIN := .venv/bin

.PHONY: install run test test-all lint docs

install: .venv/installed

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

docs: .venv/installed-dev
	$(BIN)/python -m docs.make_keys
	$(BIN)/python -m screenshots.make

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch $@ .venv/installed
