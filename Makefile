# Needs only make and Python 3.11 or later: each target installs what it uses into $(VENV).
VENV := .venv
NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$python -c '$(NEW_ENOUGH)' 2>/dev/null && echo $$python && break; done)
RUN := $(VENV)/bin/python -m
INSTALL := $(RUN) pip install --disable-pip-version-check --quiet --editable

.PHONY: demo test lint docs
.NOTPARALLEL:  # two installs into one environment would collide

demo: $(VENV)/.has-mirpy
	$(VENV)/bin/mirpy demo

test: $(VENV)/.has-test
	$(RUN) pytest --numprocesses auto

lint: $(VENV)/.has-lint
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(VENV)/bin/lint-imports --no-cache

docs: $(VENV)/.has-docs
	$(RUN) mkdocs build --strict
	@echo "Open build/site/index.html"

# Each stamp is written last, so a step that was interrupted runs again.
$(VENV)/.has-pip:
	@"$(PYTHON)" -c '$(NEW_ENOUGH)' 2>/dev/null || { \
		echo "mirpy needs Python 3.11 or later. Name one: make PYTHON=/path/to/python" >&2; exit 1; }
	"$(PYTHON)" -m venv $(VENV)
	@touch $@

$(VENV)/.has-mirpy: pyproject.toml | $(VENV)/.has-pip
	$(INSTALL) .
	@touch $@

$(VENV)/.has-test $(VENV)/.has-lint $(VENV)/.has-docs: $(VENV)/.has-%: pyproject.toml | $(VENV)/.has-pip
	$(INSTALL) '.[$*]'
	@touch $@ $(VENV)/.has-mirpy
