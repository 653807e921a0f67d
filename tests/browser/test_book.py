"""The web book and the sweep's plot, opened from disk with no network."""

import gzip
import os
import re
from functools import cache
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from accessibility import assert_accessible
from book_building import IN_FULL
from driving import Reader
from pages import assert_controls_respond, assert_fits_the_window, assert_reads_well, assert_try_buttons_work
from playwright.sync_api import expect

from covertkit.cli import main
from covertkit_widgets.publishing.chapters import STUDIO, all_chapters, find_chapter, short_road
from covertkit_widgets.publishing.notebooks import editable_notebook

pytestmark = pytest.mark.browser

MOST_BYTES = 1_400_000
# The dark colours come from one style sheet and take as long to judge as all else, so only CI judges them everywhere.
IN_THE_DARK = ("01-start", IN_FULL, STUDIO, "c-api")


def address(site, name):
    return (site / "book" / f"{name}.html").as_uri()


@cache
def gzipped_bytes(address):
    return len(gzip.compress(Path(unquote(urlsplit(address).path)).read_bytes(), 6))


@pytest.fixture(scope="module")
def one_tab(browser):
    """A reader who goes from page to page, and whose browser so compiles the scripts once. Also what it has loaded."""
    reader, loaded = Reader(browser), []
    reader.page.on("request", lambda request: loaded.append(request.url))
    yield reader, loaded
    reader.close()


@pytest.mark.parametrize("chapter", all_chapters(), ids=lambda chapter: chapter.name)
def test_every_page(site, one_tab, chapter):
    (reader, loaded), page = one_tab, one_tab[0].page
    page.goto("about:blank")
    page.set_viewport_size({"width": 1366, "height": 800})
    loaded.clear()
    reader.problems.clear()
    is_interactive = bool(chapter.number) or chapter.name.startswith("primer")
    reader.open(address(site, chapter.name), is_interactive)
    assert_reads_well(reader, chapter)
    page.evaluate("document.fonts.ready")
    assert (
        is_interactive * 500_000
        < sum(gzipped_bytes(one) for one in set(loaded) if one.startswith("file:"))
        <= MOST_BYTES
    )

    twin = f"https://mybinder.org/v2/gh/OWNER/NAME/COMMIT?urlpath=covertkit%2Fvoila%2Frender%2F{chapter.name}.ipynb"
    links = page.locator("a[href*=mybinder]").evaluate_all("(links) => links.map((link) => link.href)")
    assert set(links) == {twin} and (chapter.name != STUDIO or page.locator("a.ck-live-twin[href]").count() == 1)
    listings = re.findall(r"(?s):::\{solution\}.*?\n:::", chapter.source)
    assert page.locator(".ck-solution-check:not([open]) pre").count() == "".join(listings).count("```python")

    page.evaluate("document.querySelectorAll('article details').forEach((fold) => fold.open = true)")
    assert_accessible(page, dark=chapter.name in IN_THE_DARK or bool(os.environ.get("CI")))
    explorers = assert_controls_respond(reader)
    assert_try_buttons_work(reader, chapter)
    assert bool(explorers) == is_interactive
    assert page.locator(".ck-stored", has_text="covertkit serve").count() or not explorers
    assert_fits_the_window(page, 1366, 800)
    assert_fits_the_window(page, 390, 844)


def test_the_site_is_small_enough_to_host(site):
    assert sum(path.stat().st_size for path in site.rglob("*")) < 200e6


def test_the_front_page_leads_along_the_short_road(site, reader):
    page, road = reader.page, short_road()
    page.goto((site / "index.html").as_uri())
    page.wait_for_url("**/book/index.html")
    assert_accessible(page)
    marked = page.locator(".ck-chapters a:has(.ck-road-mark)")
    assert [text.strip() for text in marked.all_inner_texts()] == [one.title for one in road] and len(road) > 2
    page.locator("article a[href^='01-start.html']").first.click()
    for here, ahead in pairwise(road):
        page.wait_for_url(f"**/{here.name}.html")
        page.get_by_role("link", name=f"Next on the short road {ahead.title}").click()
    page.wait_for_url(f"**/{road[-1].name}.html")
    assert page.locator(".ck-road-next").count() == 0 and reader.problems == []


def test_search_finds_a_chapter(site, reader):
    reader.page.goto(f"{(site / 'search.html').as_uri()}?q=chord")
    expect(reader.page.locator("#search-results a[href*='05-lemma-1']").first).to_be_visible()
    assert_accessible(reader.page)


def test_a_chapter_on_a_laptop_in_the_dark_on_paper_and_as_a_notebook(site, browser):
    reader = Reader(browser, 1366, 800, color_scheme="dark")
    page = reader.page
    reader.open(address(site, IN_FULL))
    explorer = page.locator(".ck-explorer:has(.ck-controls)").last
    assert len({plot.bounding_box()["y"] for plot in explorer.locator(".ck-plot").all()}) == 1
    assert explorer.bounding_box()["height"] < 800 - page.locator(".bd-header-article").bounding_box()["height"]
    expect(page.locator("body")).to_have_css("background-color", "rgb(20, 24, 30)")
    expect(explorer).to_have_css("background-color", "rgb(255, 255, 255)")

    with page.expect_download() as download:
        page.get_by_role("link", name="Notebook", exact=True).click()
    cells = nbformat.read(download.value.path(), as_version=4).cells
    assert [cell.source for cell in cells] == [cell.source for cell in editable_notebook(find_chapter(IN_FULL)).cells]

    proof = page.locator(".ck-proof > :not(summary)").first
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert proof.is_visible() and page.locator(":is(input, .ck-tool, .skip-link, .ck-chapters):visible").count() == 0
    expect(proof).to_have_css("color", "rgb(31, 41, 51)")
    expect(page.locator("article pre").first).to_have_css("color", "rgb(31, 41, 51)")
    assert page.locator("h1:visible").count() == 1
    expect(explorer).to_have_css("break-inside", "avoid")
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert not proof.is_visible() and reader.problems == []
    reader.close()


def test_a_phone_reaches_the_chapters_and_scrolls_wide_equations_by_keyboard(site, browser):
    reader = Reader(browser, 390, 844)
    reader.open(address(site, IN_FULL))
    assert_reads_well(reader, find_chapter(IN_FULL))
    reader.page.locator("div.math[tabindex], div.math > [tabindex]").first.wait_for()
    assert_accessible(reader.page)
    reader.page.locator(".primary-toggle").click()
    reader.page.locator(".ck-chapters a[href^='06-']").click()
    reader.page.wait_for_url("**/06-*.html")
    reader.close()


def test_the_sweep_plot_works_offline(reader, tmp_path):
    main(
        [
            "sweep",
            "--vary",
            "alice_array=2x2,4x4",
            "--vary",
            "rician_k=1,7",
            "--draws",
            "3",
            "--output",
            str(tmp_path / "s.csv"),
        ]
    )
    reader.page.goto((tmp_path / "s.html").as_uri())
    reader.page.wait_for_function("ckPlots().some((view) => view.has_finished())")
    assert "4x4" in reader.page.evaluate("ckData()") and reader.problems == []
