"""The Voilà apps and JupyterLab, in Chromium with no network."""

import socket

import psutil
import pytest
from driving import COVERTKIT, Reader, fetch, running, wait_until
from pages import assert_controls_respond, assert_reads_well, assert_try_buttons_work
from playwright.sync_api import expect

from covertkit_widgets.publishing.chapters import STUDIO, all_chapters, all_parts

pytestmark = pytest.mark.browser

# Notes each output's height once the text is there. `ckJumps` lists those that have changed since.
WATCH_FOR_JUMPS = """addEventListener("DOMContentLoaded", () => {
  const outputs = [...document.querySelectorAll(".ck-slot, .ck-output:has(.ck-plot-title)")]
  const heights = outputs.map((output) => output.offsetHeight)
  window.ckJumps = () => outputs.map((output, place) => [place, heights[place], output.offsetHeight])
    .filter(([, before, after]) => Math.abs(after - before) > 2)
})"""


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
    reader.page.add_init_script(WATCH_FOR_JUMPS)
    reader.open(server.app(chapter.name), has_plots=False)
    is_live = reader.page.get_attribute("body", "data-state") == "live"
    assert is_live or not (chapter.number or chapter.name == STUDIO)
    if reader.page.locator(".ck-plot-title").count():
        reader.wait_until_drawn()
    assert reader.page.evaluate("ckJumps()") == []
    assert_reads_well(reader, chapter)
    assert bool(assert_controls_respond(reader)) == is_live
    assert_try_buttons_work(reader, chapter)


def test_the_text_needs_neither_a_kernel_nor_voila(server, reader):
    server.prepare("09-beamforming")
    reader.page.route("**/voila/voila*.js", lambda route: route.abort())
    reader.page.goto(server.app("09-beamforming"))
    expect(reader.page.locator(".ck-theorem mjx-container").first).to_be_visible()
    expect(reader.page.locator(".ck-printed").first).to_be_visible()
    expect(reader.page.locator(".ck-waiting .ck-caption").first).to_be_visible()


def test_contents_and_links(server, reader):
    page = reader.page
    server.prepare("04-detection", "05-lemma-1", "06-lemma-2")
    reader.open(server.address, has_plots=False)
    expect(page.locator(".ck-cards a")).to_have_count(len(all_chapters()))
    expect(page.locator("h2")).to_have_text(list(all_parts()))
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
def test_layout_fits_the_window_and_the_sections_stay_within_reach(server, browser, width, height):
    server.prepare("09-beamforming")
    reader = Reader(browser, width, height)
    page = reader.page
    page.add_init_script(WATCH_FOR_JUMPS)
    reader.open(server.app("09-beamforming"))
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth") and page.evaluate("ckJumps()") == []
    explorer = page.locator(".ck-explorer:has(.ck-controls)").first
    controls, plots = (explorer.locator(part).bounding_box() for part in (".ck-controls", ".ck-plots"))
    assert controls["x"] >= plots["x"] and controls["x"] + controls["width"] <= width

    page.evaluate("scrollTo(0, document.body.scrollHeight)")
    if page.locator(".ck-menu").is_visible():
        page.locator(".ck-menu").click()
    section = page.locator(".ck-sections a").nth(1)
    section.click()
    expect(page.locator("main h2").nth(1)).to_be_in_viewport()
    expect(section).to_have_attribute("aria-current", "location")
    reader.close()


def test_only_the_chapters_are_served(server):
    for path in (
        "voila/files/01-start.ipynb",
        "voila/files/../kernels/python3/kernel.json",
        "voila/render/other.ipynb",
        "api/contents",
        "api/kernels",
    ):
        assert status(server.address + path) in (403, 404)
    assert status(server.address) == 200 and status(server.address, Host="elsewhere.invalid") == 403


def test_a_busy_port_closed_tabs_and_ctrl_c(browser):
    with socket.create_server(("127.0.0.1", 0)) as squatter, running("serve", port=squatter.getsockname()[1]) as server:
        assert "is busy" in server.log.read_text()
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
