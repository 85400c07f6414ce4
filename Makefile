PYTHON ?= python3
VENV := .venv
BIN := $(CURDIR)/$(VENV)/bin
LOWEST := $(CURDIR)/build/lowest
LAYERS := base grammar engine comparison readers renderers cli web

.PHONY: demo test lowest lint typecheck format clean

demo: $(VENV)/.installed
	@mkdir -p build
	$(BIN)/inforce demo --out build/redline.html

test: $(VENV)/.installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# Each direct dependency at its lower bound, in an environment of its own.
lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/inforce check
	$(LOWEST)/bin/pytest --quiet tests/test_dependencies.py tests/base/test_structures.py tests/releases/test_released.py

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy does not follow setuptools' folder mapping, so it reads the layers through links.
typecheck: $(VENV)/.installed-dev
	@mkdir -p build/typing/inforce
	@find build/typing/inforce -maxdepth 1 -xtype l -delete 2>/dev/null || true
	@for path in $(LAYERS) $(filter-out %__pycache__,$(wildcard inforce/*)); do ln -sfn "$(CURDIR)/$$path" "build/typing/inforce/$${path##*/}"; done
	cd build/typing && $(BIN)/mypy --config-file ../../pyproject.toml --strict -p inforce

format: $(VENV)/.installed-dev
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

clean:
	rm -rf $(VENV) build *.egg-info

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ $(VENV)/.installed

$(LOWEST)/.installed: pyproject.toml .ci/lowest.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest.py > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile --requirement $(LOWEST)/pins.txt --editable . pytest hypothesis xlsxwriter
	@touch $@
