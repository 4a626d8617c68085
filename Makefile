# Each target installs what it needs into .venv, or test-peers into .venv-peers.
# Pass arguments with ARGS, as in: make run ARGS="--help"
PYTHON ?= python3
VENV ?= .venv
PEERS_VENV ?= .venv-peers
MORROW_SEEDS ?= 200
BIN := $(VENV)/bin
PIP_INSTALL := -m pip install --quiet --disable-pip-version-check
INSTALL := $(BIN)/python $(PIP_INSTALL) --constraint constraints.txt

.PHONY: run test laws test-peers lint docs
.NOTPARALLEL:

run: $(VENV)/.has-morrow
	@$(BIN)/morrow run $(ARGS)

test: $(VENV)/.has-test
	$(BIN)/python -m pytest -n 2 $(ARGS)

laws: $(VENV)/.has-test
	MORROW_SEEDS=$(MORROW_SEEDS) $(BIN)/python -m pytest -n 2 tests/laws $(ARGS)

test-peers: $(PEERS_VENV)/.has-peers
	$(PEERS_VENV)/bin/python -m pytest -n 2 tests/outside $(ARGS)

lint: $(VENV)/.has-lint $(VENV)/.has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports pyproject.toml .ci/checker-imports.toml

docs: $(VENV)/.has-morrow
	$(BIN)/python docs/config_reference.py

$(BIN)/pip $(PEERS_VENV)/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Morrow needs Python 3.11 or later; name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(@:/bin/pip=)

$(VENV)/.has-morrow: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.has-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[$*]'
	@touch $@ $(VENV)/.has-morrow

$(PEERS_VENV)/.has-peers: pyproject.toml constraints-peers.txt | $(PEERS_VENV)/bin/pip
	$(PEERS_VENV)/bin/python $(PIP_INSTALL) --constraint constraints-peers.txt --editable '.[peers]'
	@touch $@
