PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: run test check data screenshots benchmarks

run: $(READY)
	$(BIN)/landfall

test: $(READY)
	$(BIN)/python -m pytest -q

check: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

data: $(READY)
	$(BIN)/python -m data.build

screenshots: $(READY)
	$(BIN)/python -m benchmarks.screenshots

benchmarks: $(READY)
	for name in routes trees paper readers dashboard room; do $(BIN)/python -m benchmarks.$$name || exit 1; done

$(READY): pyproject.toml requirements.txt requirements-dev.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@
