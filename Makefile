PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
PACKAGES := spec reference reports harness properties cli

.PHONY: report test lint wheel-check audit

report: $(INSTALLED)
	$(BIN)/pytest properties

test: $(INSTALLED)
	$(BIN)/pytest tests properties --numprocesses 2

# mypy cannot follow an editable install that renames folders, so it reads them through links.
lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p build/typing/crowdpac
	for package in $(PACKAGES); do ln -sfn ../../../$$package build/typing/crowdpac/$$package; done
	$(BIN)/mypy
	PYTHONPATH=build/typing $(BIN)/lint-imports

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
