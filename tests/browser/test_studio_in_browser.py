"""The studio's drags and its address, in the served app."""

import pytest
from accessibility import assert_accessible
from playwright.sync_api import expect

from covertkit_widgets.publishing.chapters import STUDIO

pytestmark = pytest.mark.browser


@pytest.fixture
def address(server):
    server.prepare(STUDIO)
    return server.app(STUDIO)


def test_a_link_reproduces_what_was_dragged(address, reader):
    page = reader.page
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    reader.open(address)
    page.get_by_role("slider", name="Warden 2").press("Shift+ArrowUp")
    expect(page.locator(".ck-snippet")).to_contain_text("warden_latitudes_deg=(0.0, 0.2")
    page.get_by_role("slider", name="Boresight").press("ArrowLeft")
    page.wait_for_url("**/*boresight_east_deg=-0.05")
    page.get_by_role("button", name="Copy a link").click()
    link, shown = page.evaluate("navigator.clipboard.readText()"), page.locator(".ck-readout").inner_text()
    assert link == page.url
    reader.open(link)
    expect(page.locator(".ck-readout")).to_have_text(shown, use_inner_text=True)
    expect(page.get_by_role("slider", name="Boresight")).to_have_attribute("aria-valuenow", "-0.05")
    page.get_by_text("Solver and channel").click()
    expect(page.get_by_label("Channel seed")).to_have_value("0")
    assert_accessible(page)
    assert reader.problems == []


def test_a_link_never_shows_the_numbers_of_other_settings(address, reader):
    reader.page.route("**/voila/voila*.js", lambda route: route.abort())  # So that the page goes on waiting.
    for query, is_shown in (("", True), ("?noise_uncertainty=1.1", False)):
        reader.page.goto(address + query)
        expect(reader.page.locator(".ck-readout table")).to_be_visible(visible=is_shown)


def test_a_bad_address_is_explained_and_the_text_stays_still(address, browser, reader):
    reader.open(f"{address}?noise_uncertainty=0")
    expect(reader.page.locator(".ck-message")).to_contain_text("This address cannot be used")
    reader.page.get_by_role("button", name="Reset").click()
    expect(reader.page.locator(".ck-message")).to_be_empty()
    waiting = browser.new_page(java_script_enabled=False)
    waiting.goto(address)
    for width in (380, 800, 1366):
        for page in (waiting, reader.page):
            page.set_viewport_size({"width": width, "height": 800})
        reader.page.wait_for_timeout(300)
        heights = [page.locator(".ck-explorer").bounding_box()["height"] for page in (waiting, reader.page)]
        assert heights[0] == pytest.approx(heights[1], abs=1), width
    waiting.context.close()
