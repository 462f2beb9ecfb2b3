# On Debian and Ubuntu each target installs what it needs, saying so first.
# Elsewhere: make TARGET SETUP=no QGIS_PYTHON=/path/to/the/python/of/qgis
SETUP ?= yes
QGIS_PYTHON ?= /usr/bin/python3
PYTHON ?= $(QGIS_PYTHON)

QGIS_PACKAGES := qgis python3-qgis qgis-providers python3-gdal python3-scipy libopenblas0-pthread python3-matplotlib fonts-dejavu-core
APT := $(if $(filter no,$(SETUP)),@true,@scripts/apt-install)
VENV := .venv/bin

# QGIS takes the first Python on the path for its own, so its own must come first.
IN_QGIS := PATH="$(dir $(QGIS_PYTHON)):$$PATH" QT_QPA_PLATFORM=offscreen
ONE_THREAD := OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1
PLUGINS := build/plugins
QGIS_TESTS ?= tests/qgis

.PHONY: demo test test-library test-qgis test-qgis-3.40 test-oldest lint zip install bench accuracy plugin qgis qgis-tools tools

demo: plugin
	$(IN_QGIS) PYTHONPATH=$(PLUGINS) $(QGIS_PYTHON) examples/demo.py demo

# The two run side by side. QGIS can use only one core, so the library gives way to it.
test: tools qgis-tools .venv/.test
	$(MAKE) --jobs=2 --keep-going --output-sync test-qgis test-library

test-library: tools .venv/.test
	$(IN_QGIS) $(ONE_THREAD) QGIS_PYTHON=$(QGIS_PYTHON) nice -n 5 $(VENV)/pytest -n 2

test-qgis: qgis-tools
	$(IN_QGIS) $(ONE_THREAD) $(QGIS_PYTHON) tests/qgis/run.py $(QGIS_TESTS)

# In a Debian 13 chroot. Needs root.
test-qgis-3.40:
	scripts/in-trixie make test-qgis QGIS_TESTS="$(QGIS_TESTS)"

# The library on the oldest packages that it claims. Needs: PYTHON=python3.9
test-oldest: tools
	$(PYTHON) -m venv .venv-oldest
	.venv-oldest/bin/pip install -q -c tests/oldest.txt -e '.[test]'
	.venv-oldest/bin/pip install -q --no-deps 'numpy==1.20.*'  # as old as a QGIS 3.22 may have
	$(ONE_THREAD) .venv-oldest/bin/pytest -n 2 tests/library

lint: .venv/.lint
	$(VENV)/ruff check .
	$(VENV)/ruff format --check .
	$(PYTHON) scripts/package.py install $(PLUGINS)
	MYPYPATH=$(PLUGINS):scripts:examples $(VENV)/mypy --explicit-package-bases $(PLUGINS) scripts examples
	$(VENV)/bandit -q -r $(PLUGINS)
	$(VENV)/flake8 $(PLUGINS)

zip:
	@$(PYTHON) scripts/package.py zip

install:
	@$(PYTHON) scripts/package.py install
	@echo "Restart QGIS, and tick Gravity Profiler under Plugins > Manage and Install Plugins."

bench: tools plugin .venv/.bench
	$(IN_QGIS) $(ONE_THREAD) QGIS_PYTHON=$(QGIS_PYTHON) PYTHONPATH=tests $(VENV)/python -m benchmarks.speed

accuracy: tools .venv/.bench
	$(ONE_THREAD) PYTHONPATH=tests $(VENV)/python -m benchmarks.accuracy

qgis:
	$(APT) $(QGIS_PACKAGES)

plugin: qgis
	@$(QGIS_PYTHON) scripts/package.py install $(PLUGINS) >/dev/null

qgis-tools:
	$(APT) $(QGIS_PACKAGES) python3-pytest xvfb xauth poppler-utils

tools:
	$(APT) $(QGIS_PACKAGES) gmt fonts-wqy-microhei git xvfb xauth

.venv/.%: pyproject.toml
	$(APT) python3-venv
	@echo "Installing the Python packages for $* into .venv"
	@test -x $(VENV)/pip || $(PYTHON) -m venv .venv
	@$(VENV)/pip install -q -e '.[$*]'
	@touch $@
