"""Fixtures, and the rule for tests that cannot run on this machine."""

import os
from contextlib import ExitStack
from pathlib import Path

import background
import pytest
from driving import chromium, chromium_path
from proxying import nginx_path
from threadpoolctl import threadpool_limits

import covertkit as ck

pytest.register_assert_rewrite("pages")

IN_CI = bool(os.environ.get("CI"))


def pytest_runtest_setup(item):
    if item.get_closest_marker("browser") and not chromium_path():
        if IN_CI:
            pytest.fail("Chromium is missing, and CI may not skip the browser tests.")
        pytest.skip("Chromium was not found")
    if item.get_closest_marker("proxy") and not nginx_path():
        if IN_CI:
            pytest.fail("nginx is missing, and CI may not skip the proxy's tests.")
        pytest.skip("nginx was not found")
    if item.get_closest_marker("install") and not IN_CI:
        pytest.skip("the install tests need a package index; set CI=true to run them")
    if item.get_closest_marker("long_wait") and not IN_CI:
        pytest.skip("this test waits for minutes; set CI=true to run it")


def pytest_itemcollected(item):
    if not any(item.get_closest_marker(name) for name in ("browser", "chapters", "install", "long_wait")):
        item.add_marker("quick")


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    if not chromium_path() and any("browser" in report.keywords for report in skipped):
        terminalreporter.write_line(
            "The browser tests were SKIPPED: install Chromium, or set CHROMIUM to its path.", yellow=True
        )


def pytest_collection_modifyitems(items):
    """Run the light tests first, beside the book's build, and last those that wait for a background job."""

    def turn(item):
        is_heavy = any(item.get_closest_marker(name) for name in ("browser", "chapters", "install"))
        return "quiet_reading" in item.fixturenames, "site" in item.fixturenames, is_heavy

    items.sort(key=turn)


@pytest.fixture(scope="session", autouse=True)
def _one_thread():
    """The matrices are small, and threads that wait for a busy core slow the linear algebra many times over."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session", autouse=True)
def _cache_of_its_own(tmp_path_factory):
    """The tests' servers share one cache of recorded chapters, which is not the user's."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COVERTKIT_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def _background_jobs(request, _cache_of_its_own):
    """Begin each long job with the first test, if a test that needs it is to run."""
    needed = {name for item in request.session.items for name in item.fixturenames} if chromium_path() else set()
    jobs = {"quiet_reading": background.quiet_reader, "site": background.book_build}
    with ExitStack() as stack:
        yield {name: stack.enter_context(job()) for name, job in jobs.items() if name in needed}


@pytest.fixture
def quiet_reading(_background_jobs):
    """The quiet reader's exit code and output."""
    return _background_jobs["quiet_reading"]()


@pytest.fixture(scope="session")
def site(_background_jobs):
    """The folder of the built book."""
    _background_jobs["site"]()
    return background.BOOK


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
