# SPDX-License-Identifier: MIT

# Debian's own, which sees the modules that apt installs.
PYTHON ?= /usr/bin/python3

.PHONY: accuracy test-accuracy
accuracy:
	@test -n "$$DATA" || { \
		echo "Name the folder that holds the databases: make accuracy DATA=DIR" >&2; exit 2; }
	@scripts/install-packages build accuracy >&2
	@$(MAKE) -s $(PARALLEL) $(BUILD)/vitalsctl
	@$(PYTHON) -B -m tests.accuracy --vitalsctl $(BUILD)/vitalsctl -- "$$DATA"

test-accuracy:
	@scripts/install-packages build accuracy
	@$(MAKE) -s $(PARALLEL) $(BUILD)/vitalsctl
	@VITALSCTL=$(BUILD)/vitalsctl $(PYTHON) -B -m unittest $(wildcard tests/accuracy/test_*.py)

SLOW_TESTS += test-accuracy
