PYTHON ?= python3
BIN := .venv/bin
# The binding is compiled at install, so a change to the C installs again.
INSTALL_INPUTS := pyproject.toml csrc/ranksum.c csrc/ranksum.h $(wildcard csrc/host/*.* csrc/runner/*.h)
# What a release left in tests/release is frozen, so it is neither formatted nor linted.
C_FILES = $(shell find csrc tests tools -name '*.[ch]' -not -path 'tests/release/*')
# The proof needs Frama-C's headers, and the AVR's test needs simavr's.
C_COMPILED = $(filter-out csrc/proof/% tests/firmware/avr/%,$(filter %.c,$(C_FILES)))
C_WARNINGS := -std=c99 -pedantic -Wall -Wextra -Wconversion -Wsign-conversion -Wshadow \
	-Wcast-qual -Wstrict-prototypes -Wmissing-prototypes -Wundef -Wvla -Werror

.PHONY: run bytecode quick test coverage lint dist format builtin footprint mutants fleets results bench clean

run: .venv/installed
	$(BIN)/ranksum calibrate $(DATA) --far 0.2

# Many tests start the command, which is slow if Python keeps no bytecode.
bytecode: .venv/installed-test
	@$(BIN)/python -m compileall -q ranksum firmware_sim

quick: bytecode
	$(BIN)/pytest -n auto -m "not slow"

test: bytecode
	$(BIN)/pytest -n auto -m "not packages"

coverage: .venv/installed-test
	rm -rf build/coverage
	$(BIN)/coverage run -m pytest -n auto -m "not packages"
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage html
	$(BIN)/coverage report

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/clang-format --style=file:csrc/.clang-format --dry-run --Werror $(C_FILES)
	rm -rf build/export
	$(BIN)/ranksum export tests/samples/profile-v1.json -o build/export >/dev/null
	for file in $(C_COMPILED); do \
		$(CC) $(C_WARNINGS) -O2 -Icsrc -Ivectors -Ibuild/export -c $$file -o /dev/null || exit 1; \
	done
	cppcheck --quiet --error-exitcode=1 --std=c99 --inconclusive \
		--enable=warning,style,performance,portability csrc/ranksum.c

dist: .venv/installed-dist
	@$(BIN)/python -m tools.packaging.dist

footprint: .venv/installed-test
	@$(BIN)/python -m tools.benchmarks.footprint

mutants:
	@$(PYTHON) -m tools.mutation.run $(MUTANTS_FLAGS)

fleets: .venv/installed
	@$(BIN)/python -m tools.benchmarks.fleets

builtin: .venv/installed-test
	@$(BIN)/python -m tools.profiles.builtin
	@$(BIN)/python -m tools.profiles.families

results: bytecode .venv/installed-bench
	@$(BIN)/python -m tools.benchmarks.results $(ONLY)

bench:
	@$(MAKE) results ONLY=timed

format: .venv/installed-lint
	$(BIN)/ruff format .
	$(BIN)/clang-format --style=file:csrc/.clang-format -i $(C_FILES)

clean:
	rm -rf .venv build dist ranksum/core/_native.*

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: $(INSTALL_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-%: $(INSTALL_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@ .venv/installed
