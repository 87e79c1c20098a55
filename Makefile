PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed .venv/.kernels
SOURCES := $(shell find lifecycle policies solvers -name '*.py')

.PHONY: run test lint format benchmark docs

run: $(READY)
	$(BIN)/lifecycle run rogalla-baseline --out results

test: $(READY)
	$(BIN)/pytest

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(READY)
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

benchmark: $(READY)
	$(BIN)/python -m pip install --quiet --editable '.[benchmark]'
	$(BIN)/python -m benchmarks

docs: $(READY)
	$(BIN)/python docs/generate.py

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

# numba's cache misses a change to a kernel that is called from another file.
.venv/.kernels: .venv/.installed $(SOURCES)
	find lifecycle policies solvers -name '*.nb[ci]' -delete
	touch $@
