PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo install test lint bench clean

demo: install
	$(BIN)/widthbench run demo --jobs 2
	@if [ -t 0 ] && [ -t 1 ]; then $(BIN)/widthbench dashboard; \
	else echo "To browse the results: $(BIN)/widthbench dashboard"; fi

install: .venv/installed

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed
	$(BIN)/python -m tests.benchmarks $(if $(INSTANCES),--instances "$(INSTANCES)") $(ONLY)

clean:
	rm -rf .venv .*_cache

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "widthbench needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/installed: pyproject.toml | $(BIN)/python
	@echo "Installing widthbench and its libraries into .venv"
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/installed
