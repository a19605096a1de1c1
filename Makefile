# Shorthands for run.py, which also works without make, and the tasks that only maintainers need.
PYTHON ?= python3
RUN := $(PYTHON) run.py
VENV_PYTHON := .venv/bin/python
BENCHMARKS := routes zones studies trees mesh apart sites branching paper readers dashboard room

.PHONY: run test lowest check setup data screenshots benchmarks

run:
	$(RUN)

# `make test COVERAGE=1` also reports coverage. ARGS goes to pytest, and comes first because
# --cov would take a path after it for its own.
test:
	$(RUN) test $(ARGS) $(if $(COVERAGE),--cov)

lowest:
	$(RUN) lowest $(ARGS)

check:
	$(RUN) check

setup:
	$(RUN) setup

data: setup
	$(VENV_PYTHON) -m data.build

screenshots: setup
	$(VENV_PYTHON) -m benchmarks.screenshots

benchmarks: setup
	for name in $(BENCHMARKS); do $(VENV_PYTHON) -m benchmarks.$$name || exit 1; done
