PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest

.PHONY: install run test test-all test-lowest lint docs

install: .venv/installed

run: .venv/installed
	@$(BIN)/bwt-tui $(if $(FILE),"$(FILE)")

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

test-all: .venv/installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 -m ""

test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/pytest -q -n auto --maxprocesses 4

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

# Every `name>=version` of pyproject.toml, as `name==version`.
$(LOWEST)/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -oE '"[][A-Za-z0-9_-]+>=[0-9.]+' $< | sed 's/"//; s/>=/==/' > $(LOWEST)/pins.txt
	$(LOWEST)/bin/pip install --quiet --disable-pip-version-check --editable ".[dev]" -r $(LOWEST)/pins.txt
	@touch $@
