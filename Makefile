PYTHON ?= python3
CASE ?= cases/hotel/case.yaml
BIN = .venv/bin
PYTEST = OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-slow lint schema references bench networks scale

run: .venv/.installed
	$(BIN)/ies run $(CASE) $(ARGS)

test: .venv/.installed
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: .venv/.installed
	$(PYTEST) -m slow $(ARGS)

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The generated files, after a change to the schema.
schema: .venv/.installed
	$(BIN)/ies schema --out schemas/case.schema.json
	$(BIN)/ies schema --markdown --out docs/keys.md

# The stored results of the reference cases, after a change that is meant to move them.
references: .venv/.installed
	$(BIN)/pytest tests/test_reference_cases.py --renew

# The everyday cases; or with CASES, those beside the peers.
bench: .venv-bench/.installed .venv-flixopt/.installed
	.venv-bench/bin/python benchmarks/$(if $(CASES),compare.py --time-limit 300 $(CASES),everyday.py) $(ARGS)

networks: .venv/.installed
	$(BIN)/python benchmarks/networks.py

scale: .venv/.installed
	$(BIN)/python benchmarks/scale.py --time-limit 900 $(ARGS)

# flixopt needs older releases of pandas and linopy than ies and PyPSA do.
.venv-flixopt/.installed:
	$(PYTHON) -m venv .venv-flixopt
	.venv-flixopt/bin/pip install --quiet --disable-pip-version-check flixopt==9.1.0 highspy==1.15.1
	touch $@

.venv/.installed: EXTRA = dev
.venv-bench/.installed: EXTRA = bench
%/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $*
	$*/bin/pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt -e ".[$(EXTRA)]"
	@# pip would compile on one core.
	-$*/bin/python -W ignore -m compileall -qq -j 0 $*/lib
	touch $@
