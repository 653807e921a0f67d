"""A page and its kernel through a crash, a restart and a full server, in Chromium."""

import re

import pytest
from driving import Reader, fetch, free_port, running
from pages import assert_controls_respond
from playwright.sync_api import expect
from resuming import assert_one_click_resumes, open_and_move

pytestmark = pytest.mark.browser
CHAPTER = "05-lemma-1"


def test_a_crash_and_a_restart_are_resumed(browser):
    port = free_port()
    with running("serve", port=port) as server:
        reader, seen = open_and_move(server, browser, CHAPTER)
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
