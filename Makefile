# A thin front for CMake. Each target first installs, or names, the packages that it lacks.
#   make          the libraries and build/nearpath
#   make demo     a count that no listing could reach
#   make test     the tests
#   make audit    a million random cases against exact counts, the checks that must fail, and races
#   make fuzz     every parser under libFuzzer, FUZZ_SECONDS each
#   make bench    the benchmark
#   make wheel    a wheel in dist/ that carries its libraries
#   make install  into PREFIX

BUILD ?= build
PREFIX ?= /usr/local
CMAKE_FLAGS ?=
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
FUZZ_SECONDS ?= 300

# The tests of the other structures and of certified shares, which the audit runs at length.
AUDITED = test_trees test_wide_trees test_laplacian test_simple_paths test_diagram test_edge_shares

MAKEFLAGS += --no-print-directory
CONFIGURE = cmake -S . -B $(BUILD) --log-level=WARNING $(CMAKE_FLAGS)
COMPILE = cmake --build $(BUILD) --parallel $(JOBS)

.PHONY: all demo test audit fuzz bench wheel install clean
.NOTPARALLEL:

all:
	@scripts/require build
	@$(CONFIGURE) -DNEARPATH_TESTS=OFF
	@$(COMPILE)

demo: all
	@scripts/require demo
	python3 bench/graphs.py grid 300 | $(BUILD)/nearpath count - --within 10%

test:
	@scripts/require build test
	@$(CONFIGURE) -DNEARPATH_TESTS=ON
	@$(COMPILE)
	@ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure

audit:
	@scripts/require build test fuzz
	@$(CONFIGURE) -DNEARPATH_TESTS=ON
	@$(COMPILE) --target test_audit nearpath_command $(AUDITED)
	NEARPATH_TEST_EFFORT=250 $(BUILD)/tests/test_audit
	NEARPATH_TEST_EFFORT=25 ctest --test-dir $(BUILD) --output-on-failure -R deep_graphs
	for test in $(AUDITED); do NEARPATH_TEST_EFFORT=20 $(BUILD)/tests/$$test || exit; done
	python3 tests/audit/mutate.py
	tests/audit/races $(BUILD)/races

fuzz:
	@scripts/require build fuzz
	tests/fuzz/run $(FUZZ_SECONDS)

bench: all
	@scripts/require python bench mpi
	@$(CONFIGURE) -DNEARPATH_PYTHON=ON
	@$(COMPILE) --target python_module
	bench/run $(BUILD)

wheel:
	@scripts/require build python
	scripts/wheel $(BUILD)/wheel dist

install: all
	cmake --install $(BUILD) --prefix $(PREFIX)

clean:
	rm -rf $(BUILD)
