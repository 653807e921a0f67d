PYTHON ?= python3
BIN := .venv/bin
BENCH := PYTHONPATH=tests/support $(BIN)/python benchmarks
READY := .venv/.ready

.PHONY: serve lab test test-quick lint book bench bench-solvers bench-apps arrows baseline constraints

serve: $(READY)
	$(BIN)/covertkit serve $(ARGS)

lab: $(READY)
	$(BIN)/covertkit lab $(ARGS)

test: $(READY)
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

test-quick: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 4 -m quick $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	$(BIN)/check-jsonschema --builtin-schema vendor.citation-file-format CITATION.cff
	@# The chapters' code too. Each imports numpy and covertkit for its reader, whether or not it needs them.
	rm -rf _build/lint && $(BIN)/covertkit notebooks _build/lint
	$(BIN)/ruff check --ignore F401,F811 _build/lint/*.ipynb
	@# A page's scripts share one scope, so they are checked as they are joined.
	$(BIN)/python -c "from covertkit_widgets.server.pages import script; print(script())" > _build/lint/apps.js
	cat widgets/publishing/*.js > _build/lint/book.js
	$(BIN)/oxlint --no-ignore --deny-warnings _build/lint/*.js widgets/chapters/*.js

book: $(READY)
	$(BIN)/jupyter-book build . --warningiserror --nitpick --keep-going

bench: bench-solvers bench-apps

bench-solvers: $(READY)
	$(BENCH)/solvers.py
	$(BENCH)/memory.py
	$(BENCH)/auditing.py
	$(BENCH)/catalogue.py $(ARGS)

bench-apps: $(READY)
	$(BENCH)/apps.py

arrows: $(READY)
	$(BIN)/python -m covertkit_widgets.pictures.film book/arrows.svg

baseline: $(READY)
	$(BIN)/covertkit check --renew-baseline --set draws=10

constraints: $(READY)
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --no-header --no-annotate --quiet -o constraints.txt

$(READY): pyproject.toml $(wildcard constraints.txt)
	$(PYTHON) start.py install
	touch $@
