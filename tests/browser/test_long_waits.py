"""Pages left alone past the server's time-outs, in real time. The ten quiet minutes pass beside the stall."""

import time
from contextlib import ExitStack

import pytest
from driving import Reader, free_port, running, wait_until
from pages import assert_controls_respond
from playwright.sync_api import expect
from proxying import BROWSER_OPTIONS, HOST, nginx, nginx_path
from resuming import assert_one_click_resumes, open_and_move

from covertkit_widgets.server.readers import ABSENCE_S

pytestmark = [pytest.mark.browser, pytest.mark.long_wait]
CHAPTER = "05-lemma-1"
QUIET_S = 600


@pytest.fixture(scope="module", autouse=True)
def idle_tabs(browser):
    """Tabs that nobody touches, one direct and one behind nginx, with their sockets and the time when they opened."""
    port, apps_port = free_port(), free_port()
    public = f"https://{HOST}:{port}/covertkit/"
    with running("serve", "--public-url", public, port=apps_port) as server, ExitStack() as stack:
        addresses, readers, sockets = [server.app(CHAPTER)], [], []
        if nginx_path():  # With nginx's own time-out of 60 s, which only the pings can outlast.
            stack.enter_context(nginx(port, apps_port, {"proxy_read_timeout 10m;": ""}))
            addresses.append(f"{public}voila/render/{CHAPTER}.ipynb")
        server.prepare(CHAPTER)
        for address in addresses:
            readers.append(Reader(browser, **BROWSER_OPTIONS))
            stack.callback(readers[-1].close)
            readers[-1].page.on("websocket", lambda one: sockets.append(one))
            readers[-1].open(address)
        yield readers, sockets, len(sockets), time.monotonic()


def newest_kernel(server, known):
    return wait_until(lambda: set(server.kernels()) - set(known), 60, "a kernel").pop()


def test_a_stall_is_survived_and_a_sleep_is_resumed(browser):
    """One wait, past the server's time-outs, serves all three readers."""
    with running("serve") as server:
        sleeper, seen = open_and_move(server, browser, CHAPTER)
        sleepers_kernel = newest_kernel(server, [])
        # A sleeping laptop says no goodbye: its socket goes, and its page asks nothing more.
        sleeper.page.route("**/api/**", lambda route: route.abort())
        sleeper.page.evaluate("jupyterapp.widgetManager.kernel.dispose()")

        working, loading = Reader(browser), Reader(browser)
        working.open(server.app(CHAPTER))
        stalled = [newest_kernel(server, [sleepers_kernel])]
        held = []
        loading.page.route("**/api/kernels/*", lambda route: held.append(route))
        loading.page.goto(server.app(CHAPTER))
        stalled.append(newest_kernel(server, [sleepers_kernel, *stalled]))
        for kernel in stalled:
            kernel.suspend()
        wait_until(lambda: loading.page.wait_for_timeout(50) or held, 60, "the page to ask for its kernel")
        loading.page.unroute("**/api/kernels/*")  # This lets the held request go.

        before = working.page.evaluate("ckData()")
        working.page.locator("input[type=range]").first.press("Home")
        working.page.wait_for_timeout((ABSENCE_S + 5) * 1000)
        assert working.page.evaluate("ckData()") == before and not loading.page.evaluate("ckDrawn()")
        assert working.page.locator("#ck-notice").is_hidden()
        expect(loading.page.locator("#ck-notice")).to_contain_text("slow to start")
        for kernel in stalled:
            kernel.resume()
        working.page.wait_for_function("(before) => ckData() !== before", arg=before)
        loading.page.wait_for_function("ckDrawn()")
        assert assert_controls_respond(loading) and loading.page.locator("#ck-notice").is_hidden()

        wait_until(lambda: sleepers_kernel not in server.kernels(), 30, "the sleeper's place to be freed")
        sleeper.page.unroute("**/api/**")
        expect(sleeper.page.locator("#ck-notice")).to_contain_text("kernel has stopped")
        assert_one_click_resumes(sleeper, seen)
        for reader in (sleeper, working, loading):
            reader.close()


def test_a_page_responds_after_ten_quiet_minutes(idle_tabs):
    readers, sockets, opened, since_s = idle_tabs
    readers[0].page.wait_for_timeout(max(0, since_s + QUIET_S - time.monotonic()) * 1000)
    for reader in readers:
        assert reader.page.locator("#ck-notice").is_hidden() and assert_controls_respond(reader)
    assert len(sockets) == opened and sum(not one.is_closed() for one in sockets) == len(readers), "a socket was closed"
