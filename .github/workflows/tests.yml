name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  quick:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    env:
      PYTHONUTF8: "1"
    steps:
      - name: Keep line endings, because some tests read files byte for byte
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0  # The tests compare the interface with earlier releases.
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python start.py install
      - name: Run what `make test-quick` runs
        shell: bash
        run: .venv/${{ runner.os == 'Windows' && 'Scripts' || 'bin' }}/python -m pytest -n auto -m quick
