"""What the browser tests share."""

import pytest
from driving import Reader, running
from playwright.sync_api import expect

collect_ignore = ["conftest.py"]  # Searched for doctests, it would clash with the other module of its name.
expect.set_options(timeout=60_000)


def pytest_configure(config):
    config.addinivalue_line("markers", "long_wait: waits for minutes in real time")


@pytest.fixture(scope="session")
def server():
    """The apps, for every test that neither stops their server nor counts its kernels."""
    with running("serve") as apps:
        yield apps


@pytest.fixture
def reader(browser):
    tab = Reader(browser)
    yield tab
    tab.close()
