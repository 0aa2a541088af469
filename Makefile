# Each target installs what it needs into .venv, once.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
PIP := .venv/bin/python -m pip --disable-pip-version-check
# A file's tests stay together and in order, since they may share a Ray.
PYTEST := .venv/bin/python -m pytest -n logical --maxprocesses 4 --dist loadfile --no-loadscope-reorder

.PHONY: run test trials lint wheels try-wheels install

run: .venv/has-swarmshop
	.venv/bin/swarmshop solve la21 --placement swarms

test: .venv/has-test
	$(PYTEST) -m "not trial" $(ARGS)

# The long tests: faults, and clusters that are shared, grow or shrink.
trials: .venv/has-test
	$(PYTEST) -m trial $(ARGS)

# mypy and import-linter need the four folders laid out as the one package that they install as.
lint: .venv/has-lint
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	rm -rf build/lint/swarmshop && mkdir -p build/lint/swarmshop
	cp -Rp launch/. solver distributed conf build/lint/swarmshop
	cd build/lint && "$(BIN)/mypy" --strict --config-file ../../pyproject.toml -p swarmshop
	cd build/lint && "$(BIN)/lint-imports" --no-logo --no-cache ../../pyproject.toml

# swarmshop, its compiled kernels and all that it depends on, for a cluster (docs/cluster.md).
# It is built from a copy, so that no other install from this folder takes the kernels along.
wheels: .venv/has-swarmshop
	rm -rf wheels build/wheel && mkdir -p build/wheel
	cp -R pyproject.toml README.md LICENSE conf distributed launch solver build/wheel
	.venv/bin/python -m swarmshop.distributed.compiling.shipping build/wheel/solver/compiled/shipped
	$(PIP) wheel --quiet -c constraints.txt --wheel-dir wheels "./build/wheel$(EXTRAS:%=[%])"
	cp constraints.txt wheels

# After `make wheels`: no kind of shop compiles, and each gets the schedule that the source gives.
try-wheels: .venv/has-test
	.venv/bin/python tests/try_wheel.py

install: .venv/has-test .venv/has-lint

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("swarmshop needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/has-swarmshop: .venv/pyvenv.cfg pyproject.toml constraints.txt
	$(PIP) install --quiet -c constraints.txt -e .
	touch $@

.venv/has-test: .venv/has-swarmshop
	$(PIP) install --quiet -c constraints.txt -e ".[test]"
	touch $@

.venv/has-lint: .venv/has-test
	$(PIP) install --quiet -c constraints.txt -e ".[lint]"
	touch $@
