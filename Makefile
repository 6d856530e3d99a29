PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
OLD_DUCKDB := $(VENV)/old-duckdb
# Without compiled bytecode, every import is two to three times slower.
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode \
	--constraint constraints.txt --editable '.[dev,dask]'

.PHONY: install demo test lint format docs bench pins

install: $(READY)

# The second try gets past a package index that answered with a stale list.
$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(INSTALL) || $(INSTALL) --refresh
	touch $@

demo: $(READY)
	$(BIN)/warrantycast demo

# The oldest client that must be able to read a warehouse. It has no wheel for the newest Pythons,
# and there its test is skipped.
$(OLD_DUCKDB): $(READY)
	-$(BIN)/uv pip install --quiet --python $(BIN)/python --only-binary :all: --target $@ duckdb==1.1.3

test: $(READY) $(OLD_DUCKDB)
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(READY)
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

docs: $(READY)
	$(BIN)/python -m scripts.reference

bench: $(READY)
	$(BIN)/python -m benchmarks

pins:
	$(BIN)/uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file constraints.txt
