"""The Voilà apps and JupyterLab, in Chromium with no network."""

import re
import socket

import nbformat
import psutil
import pytest
from accessibility import assert_accessible
from driving import COVERTKIT, Reader, fetch, running, wait_until
from pages import assert_controls_respond, assert_reads_well, assert_try_buttons_work
from playwright.sync_api import expect

from covertkit_widgets.assets import bokeh_script
from covertkit_widgets.publishing.chapters import STUDIO, all_chapters, all_parts, find_chapter, short_road
from covertkit_widgets.publishing.notebooks import editable_notebook

pytestmark = pytest.mark.browser
WHITE = "rgb(255, 255, 255)"
IN_THE_DARK_TOO = ("05-lemma-1", "14-what-reproduces", "c-api")  # Boxes, tables and code. All pages share a palette.

# Notes each output's height once the text is there. `ckJumps` lists those that have changed since.
WATCH_FOR_JUMPS = """addEventListener("DOMContentLoaded", () => {
  const outputs = [...document.querySelectorAll(".ck-slot, .ck-output:has(.ck-plot-title)")]
  const heights = outputs.map((output) => output.offsetHeight)
  window.ckJumps = () => outputs.map((output, place) => [place, heights[place], output.offsetHeight])
    .filter(([, before, after]) => Math.abs(after - before) > 2)
})"""
# The titles of the plots that no place of the page shows whole, with their explorer's controls whole beside them.
PLOTS_APART = """[...document.querySelectorAll(".ck-explorer:has(.ck-controls [name]) .ck-plot")].filter((plot) => {
  const controls = plot.closest(".ck-explorer").querySelector(".ck-controls")
  const [picture, bar] = [plot.querySelector(".ck-canvas"), document.querySelector(".ck-bar").offsetHeight]
  const areTogether = (top) => {
    scrollBy(0, picture.getBoundingClientRect().top - top)
    const [one, other] = [picture, controls].map((part) => part.getBoundingClientRect())
    return [one, other].every((box) => box.top > bar - 1 && box.bottom < innerHeight + 1)
      && (one.bottom < other.top + 1 || other.bottom < one.top + 1 || other.right < one.left + 1)
  }
  return !Array.from({length: innerHeight / 40}, (_, step) => bar + 40 * step).some(areTogether)
}).map((plot) => plot.querySelector(".ck-plot-title").textContent)"""


@pytest.fixture(scope="module")
def lasting_reader(browser):
    tab = Reader(browser, reduced_motion="reduce")
    tab.page.add_init_script(WATCH_FOR_JUMPS)
    yield tab
    tab.close()


@pytest.fixture
def reader(lasting_reader):
    """One tab goes from test to test, since a page costs half as much with a warm cache."""
    lasting_reader.problems.clear()
    lasting_reader.page.set_viewport_size({"width": 1366, "height": 800})
    lasting_reader.page.emulate_media(media="null", color_scheme="light")
    yield lasting_reader
    lasting_reader.page.goto("about:blank")


def status(address, **headers):
    return fetch(address, **headers)[0]


def listening_addresses(server):
    processes = [server.process, *server.process.children(recursive=True)]
    return {
        one.laddr.ip for process in processes for one in process.net_connections() if one.status == psutil.CONN_LISTEN
    }


@pytest.mark.parametrize("chapter", all_chapters(), ids=lambda chapter: chapter.name)
def test_every_app(server, reader, chapter):
    server.prepare(chapter.name)
    reader.open(server.app(chapter.name), has_plots=False)
    is_live = reader.page.get_attribute("body", "data-state") == "live"
    assert is_live or not (chapter.number or chapter.name == STUDIO)
    if reader.page.locator(".ck-plot-title").count():
        reader.wait_until_drawn()
    assert reader.page.evaluate("ckJumps()") == []
    assert_reads_well(reader, chapter)
    first = reader.page.query_selector(".ck-explorer:has(.ck-controls [name])")
    at_first = first and first.evaluate("ckData")
    assert bool(assert_controls_respond(reader)) == is_live
    assert_try_buttons_work(reader, chapter)
    if is_live:
        first.query_selector("button:text-is('Reset')").dispatch_event("click")
        reader.page.wait_for_function("([root, data]) => ckData(root) === data", arg=[first, at_first])
    assert reader.page.evaluate(PLOTS_APART) == []
    assert_accessible(reader.page, dark=chapter.name in IN_THE_DARK_TOO)
    reader.page.set_viewport_size({"width": 390, "height": 844})
    reader.page.wait_for_function("document.documentElement.scrollWidth <= innerWidth")
    assert reader.page.evaluate(PLOTS_APART) == [] and reader.problems == []


def test_the_text_needs_neither_a_kernel_nor_voila(server, browser):
    server.prepare("09-beamforming")
    reader = Reader(browser)
    reader.page.route("**/voila/voila*.js", lambda route: route.abort())
    reader.page.goto(server.app("09-beamforming"))
    expect(reader.page.locator(".ck-theorem mjx-container").first).to_be_visible()
    expect(reader.page.locator(".ck-printed").first).to_be_visible()
    expect(reader.page.locator(".ck-waiting .ck-caption").first).to_be_visible()
    reader.close()


def test_contents_and_links(server, reader):
    page = reader.page
    server.prepare("04-detection", "05-lemma-1", "06-lemma-2")
    reader.open(server.address, has_plots=False)
    expect(page.locator(".ck-cards a")).to_have_count(len(all_chapters()))
    expect(page.locator("h2")).to_have_text(list(all_parts()))
    page.wait_for_function("document.querySelector('img[src$=\"arrows.svg\"]').naturalWidth > 0")
    assert_accessible(page)
    for selector, heading in [
        ("text=5. Lemma 1", "5. Lemma 1"),
        ("a[rel=next]", "6. Lemma 2"),
        ("a[rel=prev]", "5. Lemma 1"),
        ("main p a[href='04-detection.ipynb']:visible", "4. The warden"),
        ("#ck-sidebar >> text=6. Lemma 2", "6. Lemma 2"),
        ("a[rel=contents]", "covertkit"),
    ]:
        page.locator(selector).first.click()
        expect(page.locator("h1")).to_contain_text(heading)


@pytest.mark.parametrize(("width", "height"), [(400, 800), (1024, 768), (1920, 1080)])
def test_layout_fits_the_window_and_the_sections_stay_within_reach(server, reader, width, height):
    server.prepare("09-beamforming")
    page = reader.page
    page.set_viewport_size({"width": width, "height": height})
    reader.open(server.app("09-beamforming"))
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth") and page.evaluate("ckJumps()") == []
    explorer = page.locator(".ck-explorer:has(.ck-controls)").first
    controls, plots = (explorer.locator(part).bounding_box() for part in (".ck-controls", ".ck-plots"))
    assert controls["x"] >= plots["x"] and controls["x"] + controls["width"] <= width
    assert page.evaluate(PLOTS_APART) == []

    page.evaluate("scrollTo(0, document.body.scrollHeight)")
    if page.locator(".ck-menu").is_visible():
        page.locator(".ck-menu").click()
    section = page.locator(".ck-sections a").nth(1)
    section.click()
    expect(page.locator("main h2").nth(1)).to_be_in_viewport()
    expect(section).to_have_attribute("aria-current", "location")


def test_search_from_the_keyboard(server, reader):
    page = reader.page
    server.prepare("05-lemma-1", "d-references")
    page.set_viewport_size({"width": 390, "height": 844})
    reader.open(server.app("d-references"), has_plots=False)
    page.keyboard.press("Control+k")
    page.keyboard.type("lemma 1 remember\n")
    expect(page.locator("li > a").first).to_have_text(re.compile("5. Lemma 1.*What to remember"))
    assert_accessible(page)
    page.get_by_role("button", name="Search").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#what-to-remember")).to_be_in_viewport()
    page.goto(f"{server.address}search?q=%22><h2>xyzzy")
    expect(page.get_by_role("searchbox")).to_have_value('"><h2>xyzzy')
    expect(page.locator("main")).to_contain_text("No section")


def test_a_chapter_can_be_copied_from_downloaded_darkened_and_printed(server, reader):
    page, chapter = reader.page, find_chapter("09-beamforming")
    server.prepare(chapter.name)
    page.context.grant_permissions(["clipboard-read"])
    reader.open(server.app(chapter.name))
    listing = page.locator(".ck-code:visible").first
    listing.get_by_role("button", name="Copy").press("Enter")
    assert page.evaluate("navigator.clipboard.readText()").strip() == listing.locator("pre").inner_text().strip()

    with page.expect_download() as download:
        page.get_by_role("link", name="Download as a notebook").click()
    assert download.value.suggested_filename == f"{chapter.name}.ipynb"
    saved = nbformat.read(download.value.path(), 4)
    assert [cell.source for cell in saved.cells] == [cell.source for cell in editable_notebook(chapter).cells]
    assert assert_controls_respond(reader)  # The download was not taken for leaving the page.

    page.emulate_media(color_scheme="dark")
    expect(page.locator("body")).not_to_have_css("background-color", WHITE)
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("body")).to_have_css("background-color", WHITE)
    expect(page.locator(".ck-proof mjx-container").first).to_be_visible()
    expect(page.locator(":is(nav, .ck-skip, .ck-forms, .ck-copy, .ck-tool, [type=range]):visible")).to_have_count(0)
    expect(page.locator(".ck-explorer").first).to_have_css("break-inside", "avoid")


def test_the_short_road_is_marked_and_can_be_followed(server, reader):
    page, road = reader.page, short_road()
    server.prepare(*(chapter.name for chapter in road))
    page.goto(server.address)
    page.get_by_role("link", name="Start the twenty-minute tour").click()
    expect(page.locator("#ck-sidebar a:has(.ck-road-mark)")).to_have_text([chapter.title for chapter in road])
    for chapter in road[1:]:
        page.get_by_role("link", name="Next on the short road").click()
        expect(page.locator("h1")).to_have_text(chapter.title)
    expect(page.locator(".ck-road-next")).to_have_count(0)


def test_a_new_browser_is_sent_little(server, browser):
    server.prepare("09-beamforming")
    reader = Reader(browser)
    received_bytes = reader.count_bytes()
    reader.open(server.app("09-beamforming"))
    assert_reads_well(reader, find_chapter("09-beamforming"))  # By now it has asked for every font.
    reader.page.evaluate("document.fonts.ready")
    assert 1.5e6 < received_bytes() <= 2.2e6
    script = reader.page.evaluate("document.querySelector('script[src$=\"bokeh.min.js\"]').src")
    assert fetch(script)[1].encode() == bokeh_script("bokeh.min.js").read_bytes()  # For a client without gzip.
    assert status(script.replace("bokeh.min.js", "mathjax/../../__init__.js")) in (403, 404)
    reader.close()


def test_only_the_chapters_are_served(server):
    for path in (
        "voila/files/01-start.ipynb",
        "voila/files/../kernels/python3/kernel.json",
        "voila/render/other.ipynb",
        "notebooks/other.ipynb",
        "api/contents",
        "api/kernels",
    ):
        assert status(server.address + path) in (403, 404)
    assert status(server.address) == 200 and status(server.address, Host="elsewhere.invalid") == 403


def test_a_busy_port_closed_tabs_and_ctrl_c(browser):
    with socket.create_server(("127.0.0.1", 0)) as squatter, running("serve", port=squatter.getsockname()[1]) as server:
        assert "is busy" in server.log.read_text()
        server.prepare("05-lemma-1")
        readers = [Reader(browser), Reader(browser)]
        for reader in readers:
            reader.open(server.app("05-lemma-1"))
        kernels = server.kernels()
        assert len(kernels) == 2 and listening_addresses(server) == {"127.0.0.1"}
        readers[0].close()
        wait_until(lambda: len(server.kernels()) == 1, 60, "the closed tab's kernel to stop")
        server.interrupt()
        assert not psutil.wait_procs(kernels, 10)[1] and "Traceback" not in server.log.read_text()
        readers[1].close()


def test_jupyterlab_keeps_its_token_and_runs_the_widgets(browser, tmp_path):
    as_background_job = ("sh", "-c", 'trap "" INT; exec "$@"', "sh", *COVERTKIT)
    with running("lab", str(tmp_path / "cahiers é"), command=as_background_job) as server:
        address, token = server.address.split("/lab")[0], server.address.split("token=")[1]
        assert status(f"{address}/api/contents") == 403 and listening_addresses(server) == {"127.0.0.1"}
        reader = Reader(browser, height=6000)
        reader.page.goto(f"{address}/lab/tree/05-lemma-1.ipynb?token={token}&reset")
        expect(reader.page.locator("#jp-main-statusbar")).to_contain_text("Idle")
        reader.page.get_by_role("menuitem", name="Run", exact=True).click()
        reader.page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
        reader.page.wait_for_function("ckPlots().length >= 3 && ckDrawn()")
        assert assert_controls_respond(reader) >= 1
        expect(reader.page.locator(".ck-theorem mjx-container").first).to_be_visible()
        expect(reader.page.get_by_text("Jupyter news")).to_have_count(0)
        kernels = server.kernels()
        server.interrupt()
        assert kernels and not psutil.wait_procs(kernels, 10)[1]
        reader.page.context.close()
