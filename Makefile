# Each target sets up what it needs in a local virtual environment.

PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)
# The tests already take a process for each core, so more threads only contend.
test test-simd: export OMP_NUM_THREADS = 1

SOURCES := $(shell find src tools -type f -not -name '*.pyc') meson.build meson.options pyproject.toml
# What the kernels' accuracy rests on, to run again with each narrower instruction set.
KERNEL_TESTS := $(addprefix tests/test_,roots.py sweeps.py atlas.py mathieu.py real_orders.py zeros.py fields.py cavity.py)
SLOWER_SETS = $(shell $(BIN)/python -c 'from ellipcav._kernels import AVAILABLE; print(*AVAILABLE[:-1])')

.PHONY: demo develop docs test test-simd lint format bench bench-check figures sanitize wheel-check clean

demo: $(VENV)/installed
	$(BIN)/python examples/demo.py

test: $(VENV)/installed $(VENV)/extra-test
	$(BIN)/pytest -n auto

test-simd: $(VENV)/installed $(VENV)/extra-test
	for set in $(SLOWER_SETS); do ELLIPCAV_SIMD=$$set $(BIN)/pytest -n auto $(KERNEL_TESTS) || exit; done

lint: $(VENV)/extra-lint $(VENV)/extra-plot
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $(filter %.pyx %.pxd %.pxi,$(SOURCES))
	$(BIN)/mypy
	PYTHONPATH=src PYTHONDONTWRITEBYTECODE=1 $(BIN)/lint-imports --no-cache

docs: $(VENV)/installed $(VENV)/extra-docs
	$(BIN)/sphinx-build -q -W --keep-going -E docs build/docs
	@echo "The manual is at build/docs/index.html"

# An editable install rebuilds at import, so it needs build tools that stay, and ninja on the PATH.
develop:
	$(MAKE) VENV=.venv-develop .venv-develop/extra-plot
	PATH="$(abspath .venv-develop)/bin:$$PATH" pip install -q --no-build-isolation --no-deps \
	    --config-settings=build-dir=.venv-develop/build -e .
	@echo "Run '. .venv-develop/bin/activate'. Each import then rebuilds what has changed."

format: $(VENV)/extra-lint
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

bench: $(VENV)/installed $(VENV)/extra-bench
	$(BIN)/asv machine --yes
	$(BIN)/asv run --python=same --show-stderr $(ASV_OPTIONS)

# In asv's own environment, which has only what asv.conf.json lists. It builds the last commit.
bench-check: $(VENV)/extra-bench
	$(BIN)/asv check

figures: $(VENV)/installed $(VENV)/extra-bench
	$(BIN)/python -m benchmarks.report

# Python itself is not built with AddressSanitizer, so its runtime is preloaded, and the C++ one
# with it for the sake of matplotlib's exceptions. Python does not free all its memory at exit.
sanitize:
	$(MAKE) VENV=.venv-sanitize .venv-sanitize/installed .venv-sanitize/extra-test \
	    MESON_OPTIONS='-Dchecked=true -Db_sanitize=address,undefined -Db_lundef=false -Dbuildtype=debugoptimized -Dc_args=-fsanitize=float-cast-overflow'
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so.6)" \
	    ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 PYTHONMALLOC=malloc \
	    $(MAKE) VENV=.venv-sanitize test test-simd PYTEST_ADDOPTS=--capture=sys

# The sdist holds the last commit, not the working tree.
wheel-check: $(VENV)/tools
	rm -rf dist
	$(BIN)/python -m build
	set -e; fresh=$$(mktemp -d); trap 'rm -rf "$$fresh"' EXIT; \
	    $(PYTHON) -m venv "$$fresh"; "$$fresh/bin/pip" install -q dist/*.whl; cd "$$fresh"; \
	    bin/ellipcav spectrum --a 10.5mm --b 6.5mm --length 28mm --f-max 20GHz | grep 'eTE111 *10.032272179 *9217.41'

clean:
	rm -rf build dist .venv .venv-* .asv

# Prints the requirements at some keys of pyproject.toml, one to a line.
requirements = $(BIN)/python -c 'import tomllib; t = tomllib.load(open("pyproject.toml", "rb")); print(*$(1), sep="\n")'

$(VENV)/tools: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(call requirements,t["build-system"]["requires"] + t["project"]["dependencies"]) > $@.txt
	$(BIN)/pip install -q -r $@.txt ninja build
	touch $@

$(VENV)/extra-%: $(VENV)/tools
	$(call requirements,t["project"]["optional-dependencies"]["$*"]) > $@.txt
	$(BIN)/pip install -q -r $@.txt
	touch $@

# A build folder that lasts makes every build after the first incremental.
$(VENV)/installed: $(VENV)/tools $(SOURCES)
	@echo "Building the kernels. The first time takes a minute or so."
	$(BIN)/pip install -q --no-build-isolation --no-deps --config-settings=build-dir=$(VENV)/build \
	    $(addprefix --config-settings=setup-args=,$(MESON_OPTIONS)) .
	touch $@
