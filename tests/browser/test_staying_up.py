"""A page and its kernel through stalls, silence, crashes, sleep, restarts and a full server, in Chromium."""

import re

import pytest
from driving import Reader, fetch, free_port, running, wait_until
from pages import assert_controls_respond
from playwright.sync_api import expect

from covertkit_widgets.server.readers import ABSENCE_S

pytestmark = pytest.mark.browser
expect.set_options(timeout=60_000)
CHAPTER = "05-lemma-1"


def newest_kernel(server, known):
    return wait_until(lambda: set(server.kernels()) - set(known), 60, "a kernel").pop()


def open_and_move(server, browser):
    """Return a reader who has moved a slider and scrolled, and what they see."""
    server.prepare(CHAPTER)
    reader = Reader(browser)
    reader.open(server.app(CHAPTER))
    assert_controls_respond(reader)
    reader.page.wait_for_timeout(500)
    return reader, reader.page.evaluate("[ckData(document.querySelector('.ck-slot')), scrollY]")


def assert_one_click_resumes(reader, seen):
    page = reader.page
    with page.expect_navigation():
        page.get_by_role("button", name="Resume").click()
    page.wait_for_function("(data) => ckDrawn() && ckData(document.querySelector('.ck-slot')) === data", arg=seen[0])
    assert page.evaluate("scrollY") == pytest.approx(seen[1], abs=50) and page.locator("#ck-notice").is_hidden()


def test_a_stall_is_survived_and_a_sleep_is_resumed(browser):
    """One wait, past the server's time-outs, serves all three readers."""
    with running("serve") as server:
        sleeper, seen = open_and_move(server, browser)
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
        working.page.locator(".noUi-handle").first.press("Home")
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


def test_a_crash_and_a_restart_are_resumed(browser):
    port = free_port()
    with running("serve", port=port) as server:
        reader, seen = open_and_move(server, browser)
        notice = reader.page.locator("#ck-notice")
        server.kernels()[0].parent().kill()  # The kernels' parent, which takes the kernel with it.
        expect(notice).to_contain_text("kernel has stopped")
        assert_one_click_resumes(reader, seen)
    expect(notice).to_contain_text(re.compile("not answering|has stopped"))
    reader.page.get_by_role("button", name="Resume").click()
    expect(notice).to_contain_text("still not answering")
    expect(reader.page.locator("h1")).to_contain_text("Lemma 1")
    with running("serve", port=port):
        assert_one_click_resumes(reader, seen)
        reader.close()


def test_a_full_server_is_polite_and_lets_the_next_reader_in(browser):
    with running("serve", "--max-readers", "1") as server:
        server.prepare(CHAPTER, "06-lemma-2", "d-references")
        first, second = Reader(browser), Reader(browser)
        first.open(server.app("06-lemma-2"))
        with first.page.expect_navigation() as turn:  # Turning a page needs no second place.
            first.page.locator("a[rel=prev]").click()
        assert turn.value.status == 200
        first.page.wait_for_function("ckDrawn()")
        assert second.page.goto(server.app(CHAPTER)).status == 503
        expect(second.page.locator("#ck-notice")).to_contain_text("every place on this server is taken")
        expect(second.page.locator(".ck-theorem mjx-container").first).to_be_visible()
        assert len(server.kernels()) == 1 and fetch(server.app("d-references"))[0] == 200
        first.close()
        second.page.wait_for_function("ckDrawn()")
        assert assert_controls_respond(second)
        second.close()


def test_ten_minutes_of_quiet_reading(quiet_reading):
    code, output = quiet_reading
    assert code == 0 and "responded after" in output, output
