"""Fixtures, and the rule for tests that cannot run on this machine."""

import os
from pathlib import Path

import pytest
from driving import chromium, chromium_path

import covertkit as ck

pytest.register_assert_rewrite("pages")

IN_CI = bool(os.environ.get("CI"))


def pytest_runtest_setup(item):
    if item.get_closest_marker("browser") and not chromium_path():
        if IN_CI:
            pytest.fail("Chromium is missing, and CI may not skip the browser tests.")
        pytest.skip("Chromium was not found")
    if item.get_closest_marker("install") and not IN_CI:
        pytest.skip("the install tests need a package index; set CI=true to run them")


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    if not chromium_path() and any("browser" in report.keywords for report in skipped):
        terminalreporter.write_line(
            "The browser tests were SKIPPED: install Chromium, or set CHROMIUM to its path.", yellow=True
        )


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture
def table_1():
    return ck.Scenario()


@pytest.fixture
def channel(table_1):
    return ck.draw_channel(table_1, seed=0)


@pytest.fixture(scope="module")
def browser():
    with chromium() as headless:
        yield headless
