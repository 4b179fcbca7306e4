PYTHON ?= python3
BIN := .venv/bin
REGRESSION := tests/regression
IN_SCRATCH := --db .venv/regress.duckdb --jobs 2
DEMO := $(BIN)/widthbench run demo --jobs 2 --time-limit 0.1
# pip leaves this out for an editable install. Where Python writes no bytecode, each worker would start slowly.
COMPILE := $(BIN)/python -m compileall -q widthbench solvers harness dashboard

.PHONY: demo install test lint wheel regress baseline bench clean

# The solvers that compile soonest go first. In a terminal, the dashboard then shows the others' runs as they come.
demo: install
	$(DEMO) $(addprefix --solver ,greedy growth min-degree min-fill mcs balanced)
	@if [ -t 0 ] && [ -t 1 ]; then \
		$(BIN)/widthbench dashboard & dashboard=$$!; trap 'kill $$dashboard 2>/dev/null' EXIT; trap 'exit 130' INT TERM; \
		$(DEMO) && echo "The dashboard is still open. Ctrl-C ends it." && wait $$dashboard; \
	else \
		$(DEMO) && echo "To browse the results: $(BIN)/widthbench dashboard"; \
	fi

install: .venv/installed

test: .venv/installed-dev
	@$(COMPILE) tests/support
	$(BIN)/widthbench compile
	$(BIN)/pytest --numprocesses 2 --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: .venv/installed-dev
	$(BIN)/python -m tests.installed

regress: .venv/installed
	$(BIN)/widthbench regress $(REGRESSION)/solvers.toml --baseline-file $(REGRESSION)/baseline.csv $(IN_SCRATCH)

baseline: .venv/installed
	rm -f .venv/regress.duckdb
	$(BIN)/widthbench run $(REGRESSION)/solvers.toml --label baseline $(IN_SCRATCH)
	$(BIN)/widthbench export $(REGRESSION)/baseline.csv --format baseline --label baseline --db .venv/regress.duckdb

bench: .venv/installed
	$(BIN)/python -m tests.benchmarks $(if $(JOBS),--jobs $(JOBS)) $(if $(INSTANCES),--instances "$(INSTANCES)") $(ONLY)

clean:
	rm -rf .venv .*_cache

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "widthbench needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/installed: pyproject.toml | $(BIN)/python
	@echo "Installing widthbench and its libraries into .venv"
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@$(COMPILE)
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@$(COMPILE)
	@touch $@ .venv/installed
