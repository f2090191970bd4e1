PYTHON ?= python3
BIN = .venv/bin

.PHONY: run quick test walk lint bench messages actions release

run: .venv/.installed
	@$(BIN)/epidash serve $(ARGS)

quick: .venv/.tools
	$(BIN)/pytest --numprocesses 2 -m "not slow" --ignore tests/browser --ignore tests/install $(ARGS)

test: .venv/.browser node_modules/.installed
	node --test tests/js/*.test.js
	$(BIN)/pytest --numprocesses 2 -m "not undisturbed" $(ARGS)
	$(if $(ARGS),,$(BIN)/pytest --numprocesses 2 -m undisturbed)

walk: .venv/.browser
	$(BIN)/python -m tests.browser.walk $(ARGS)

lint: .venv/.tools node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

bench: .venv/.browser
	-$(BIN)/pip install --quiet --only-binary :all: heyoka==7.13.2
	$(BIN)/python -m benchmarks $(ARGS)

messages: .venv/.installed
	$(BIN)/python -m tools.messages

actions: .venv/.installed
	$(BIN)/python -m tools.actions

release: .venv/.browser
	$(BIN)/python -m tools.record_release $(REV) $(ARGS)

.venv/.installed: requirements.txt pyproject.toml
	@$(PYTHON) tools/set_up.py
	@touch $@

.venv/.tools: .venv/.installed requirements-dev.txt
	$(BIN)/pip install --quiet --requirement requirements-dev.txt
	touch $@

.venv/.browser: .venv/.tools tools/install_browser.py
	$(BIN)/python -m tools.install_browser
	touch $@

node_modules/.installed: package.json package-lock.json | .venv/.installed
	$(BIN)/python -m tools.install_node
	touch $@
