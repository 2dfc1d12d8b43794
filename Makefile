PYTHON ?= python3
BIN := .venv/bin
FLOORS := .venv/floors
PARALLEL := -n 3 --dist loadfile --no-loadscope-reorder

.PHONY: demo test test-slow test-floors test-webkit lint snapshots guide exercise bench atlas

demo: .venv/.run
	$(BIN)/kawaraban build

test: .venv/.test
	$(BIN)/python -m tests.support.get_browser
	$(BIN)/python -m compileall -q site_builder
	$(BIN)/pytest $(PARALLEL) -m "not slow"

# The cases that would take `make test` past ten minutes. CI runs both.
test-slow: .venv/.test
	$(BIN)/python -m tests.support.get_browser
	$(BIN)/pytest $(PARALLEL) -m slow

# `make test` with the oldest version of each library that pyproject.toml allows, in an environment of its own.
# The pixel snapshots are left out, since a river's page gives the size of the installed Plotly.
test-floors: | $(BIN)/python
	$(PYTHON) -m venv --clear $(FLOORS)
	$(BIN)/python -m tests.support.floors > $(FLOORS)/floors.txt
	$(FLOORS)/bin/python -m pip install --quiet --disable-pip-version-check -r $(FLOORS)/floors.txt -e '.[test]'
	$(FLOORS)/bin/python -m tests.support.get_browser
	$(FLOORS)/bin/pytest $(PARALLEL) -m "not slow" --ignore tests/browser/test_snapshots.py

# The freshness cases again, in the engine of every iPhone. Linux only.
test-webkit: .venv/.test .venv/.webkit
	@command -v WebKitWebDriver >/dev/null && command -v xvfb-run >/dev/null || \
		{ echo "WebKitWebDriver and xvfb-run are needed: sudo apt-get install webkit2gtk-driver xvfb xauth"; exit 1; }
	TEST_BROWSER=webkit xvfb-run --auto-servernum $(BIN)/pytest tests/browser/test_phones.py tests/browser/test_pulse.py

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/biome lint --error-on-warnings
	$(BIN)/mypy

# Renews the pixel and structure snapshots. Look at what changed before committing.
snapshots: .venv/.test guide
	$(BIN)/python -m tests.support.get_browser
	RENEW_SNAPSHOTS=1 $(BIN)/pytest tests/browser/test_snapshots.py

# Renews the pictures of the editors' guide, which are the desk's snapshots.
guide: .venv/.test
	$(BIN)/python -m tests.support.get_browser
	RENEW_SNAPSHOTS=1 $(BIN)/pytest tests/browser/test_desk.py

exercise: .venv/.run
	$(BIN)/python -m site_builder.showcase.exercise .

# The limits of docs/performance.md, in about ten minutes. Every benchmark runs, even after one has missed a limit.
bench: .venv/.bench
	$(BIN)/python -m compileall -q site_builder
	status=0; \
	$(BIN)/python -m benchmarks.speed --runs 3 --updates 0 --skip-tenfold || status=1; \
	$(BIN)/python -m benchmarks.cold_deploy --runs 1 || status=1; \
	$(BIN)/python -m benchmarks.latency --quiet-minutes 0 || status=1; \
	exit $$status

atlas: .venv/.atlas
	$(BIN)/python -m site_builder.atlas.making

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	@touch $@

.venv/.test .venv/.bench .venv/.atlas .venv/.webkit: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[$*]'
	@touch $@
