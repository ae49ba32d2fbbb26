PYTHON ?= $(shell command -v python3.11 || command -v python3)
PORT ?= 8000
BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check
PYTEST := $(BIN)/pytest --numprocesses logical --maxprocesses 4 --dist loadgroup
# Some machines set this, and every process that a test starts would then compile the project again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install demo test test-slow bench lint format lock

install: .venv/installed

demo: .venv/installed
	exec $(BIN)/fcm demo --port $(PORT)

test: .venv/installed-dev
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: .venv/installed-dev
	$(PYTEST) -m slow $(ARGS)

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/fcm makemigrations --check --dry-run --settings tests.settings --pythonpath .

format: .venv/installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

lock:
	rm -rf .venv && $(PYTHON) -m venv .venv && $(PIP) install --quiet --editable '.[dev]'
	{ echo '# The versions that CI tests. `make lock` rewrites this file.'; $(PIP) freeze --exclude-editable; } > constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@ .venv/installed
