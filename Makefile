PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: lab test setup lint bench outputs wheel-test oldest-test

lab: $(READY)  ## open the first notebook in JupyterLab
	$(BIN)/mmlib lab notebooks

test: $(READY)  ## run the tests, naming any that are skipped
	$(BIN)/python -m pytest

setup: $(READY)  ## only build .venv

lint: $(READY)  ## style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(READY)  ## speed and memory, each beside its floor
	$(BIN)/python -m tests.benchmarks.speed

outputs: $(READY)  ## regenerate the notebooks' outputs, figures/ and the screenshot
	$(BIN)/python -m tools.refresh

wheel-test: $(READY)  ## install the wheel, and the last commit, in fresh environments and try the commands
	$(BIN)/python -m tools.try_install wheel git

oldest-test: $(READY)  ## run the tests on the lower bounds in pyproject.toml
	$(BIN)/python -m tools.try_install oldest

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[dev]'
	touch $@
