"""A reader who has work to lose, and the check that Resume brings it back."""

from driving import Reader
from pages import assert_controls_respond


def open_and_move(server, browser, chapter):
    """Return a reader who has moved a slider and scrolled, and what they see."""
    server.prepare(chapter)
    reader = Reader(browser)
    reader.open(server.app(chapter))
    assert_controls_respond(reader)
    reader.page.wait_for_timeout(500)
    return reader, reader.page.evaluate("[ckData(document.querySelector('.ck-slot')), scrollY]")


def assert_one_click_resumes(reader, seen):
    page = reader.page
    with page.expect_navigation():
        page.get_by_role("button", name="Resume").click()
    reader.wait_until_drawn()
    page.wait_for_function("(data) => ckData(document.querySelector('.ck-slot')) === data", arg=seen[0])
    page.wait_for_function("(top) => Math.abs(scrollY - top) <= 50", arg=seen[1])  # Once the formulas above are set.
    assert page.locator("#ck-notice").is_hidden()
