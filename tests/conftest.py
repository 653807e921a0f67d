"""Fixtures, and the rule for tests that cannot run on this machine."""

import os
import sys
from pathlib import Path

import pytest
from book_building import built_book
from driving import Reader, chromium, chromium_path, running
from playwright.sync_api import expect
from proxying import nginx_path
from threadpoolctl import threadpool_limits

import covertkit as ck
from covertkit import shared_results

sys.modules.setdefault("rfc3987_syntax", None)  # jsonschema would spend seconds on it, and no test needs it.
pytest.register_assert_rewrite("accessibility", "pages", "resuming")
expect.set_options(timeout=60_000)

IN_CI = bool(os.environ.get("CI"))


def pytest_configure(config):
    """Keep the order set below. In CI, add a worker for the long waits, which hardly use a core."""
    config.option.loadscopereorder = False
    if IN_CI and config.getoption("tx", None) and "long_wait" not in config.option.markexpr:
        config.option.tx.append("popen")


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
        pytest.skip("the long waits take ten minutes; set CI=true to run them")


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
    """Begin with the files that take longest, so that the workers end together."""

    def turn(item):
        is_heavy = any(item.get_closest_marker(name) for name in ("browser", "chapters", "install"))
        return not item.get_closest_marker("long_wait"), "site" not in item.fixturenames, not is_heavy

    turns = {item.path: turn(item) for item in sorted(items, key=turn, reverse=True)}
    items.sort(key=lambda item: turns[item.path])


@pytest.fixture(scope="session", autouse=True)
def _one_thread():
    """The matrices are small, and threads that wait for a busy core slow the linear algebra many times over."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def run_folder(tmp_path_factory):
    """A temporary folder that all the workers of this run share."""
    own = tmp_path_factory.getbasetemp()
    return own.parent if "PYTEST_XDIST_WORKER" in os.environ else own


@pytest.fixture(scope="session", autouse=True)
def _cache_of_its_own(run_folder):
    """The tests' servers share one cache of recorded chapters, which is not the user's."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COVERTKIT_CACHE", str(run_folder / "cache"))
        yield


@pytest.fixture(scope="session")
def sharing(run_folder):
    """The environment in which the whole book's runs, in every form, compute each slow result once."""
    (folder := run_folder / "results").mkdir(exist_ok=True)
    return {shared_results.VARIABLE: str(folder)}


@pytest.fixture(scope="session")
def site(run_folder, sharing):
    """The folder of the book, which the first worker to need it builds."""
    import fcntl  # Windows has none, and runs no test that comes here.

    with (run_folder / "book.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        return built_book(**sharing)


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


@pytest.fixture(scope="session")
def server(sharing):
    """The apps, for every test that neither stops their server nor counts its kernels."""
    with running("serve", **sharing) as apps:
        yield apps


@pytest.fixture
def reader(browser):
    tab = Reader(browser)
    yield tab
    tab.close()
