PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest
# Between them, these use every library.
QUICK := tests/test_lowest.py tests/test_units.py tests/reading tests/web/test_editor_server.py
DEMO := plough-hitch-holder potato-digger lifting-platform-vertical

.PHONY: demo test test-lowest lint lint-js figures screenshot schema bench limits

demo: .venv/has-linkstat
	@for name in $(DEMO); do $(BIN)/linkstat solve $$name && echo || exit 1; done
	@$(BIN)/linkstat draw $(DEMO) -o out/

test: .venv/has-dev
	$(BIN)/python -m pytest -q -n auto

test-lowest: $(LOWEST)/has-pins
	$(LOWEST)/bin/python -m pytest -q $(QUICK)

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-js:
	npx --yes @biomejs/biome@2.3.8 lint --error-on-warnings $$(find linkstat -name '*.js')

figures: .venv/has-linkstat
	$(BIN)/python figures/build.py

screenshot: .venv/has-dev
	PYTHONPATH=tests $(BIN)/python figures/screenshot.py

schema: .venv/has-linkstat
	$(BIN)/linkstat schema > docs/mechanism.schema.json

bench: .venv/has-bench
	$(BIN)/python tests/benchmark.py

limits: .venv/has-linkstat
	$(BIN)/python tests/limits.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(LOWEST)/has-pins: pyproject.toml .ci/lowest.py
	$(PYTHON) -m venv $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest.py > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install -q --no-compile -c $(LOWEST)/pins.txt -e . hypothesis jsonschema playwright pypdf pytest
	@touch $@

.venv/has-linkstat: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	@$(BIN)/python -m compileall -q linkstat && touch $@

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[$*]"
	@$(BIN)/python -m compileall -q linkstat && touch $@
