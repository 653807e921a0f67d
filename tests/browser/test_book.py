"""The static book and the sweep's plot, opened from disk with no network."""

import pytest
from driving import Reader
from pages import assert_controls_respond, assert_reads_well

from covertkit.cli import main
from covertkit_widgets.publishing.chapters import STUDIO, all_chapters

pytestmark = pytest.mark.browser


@pytest.fixture
def reader(browser):
    tab = Reader(browser)
    yield tab
    tab.close()


@pytest.mark.parametrize(
    "chapter", [one for one in all_chapters() if one.name != STUDIO], ids=lambda chapter: chapter.name
)
def test_every_page(site, reader, chapter):
    is_interactive = bool(chapter.number) or chapter.name.startswith("primer")
    reader.open((site / "book" / f"{chapter.name}.html").as_uri(), is_interactive)
    assert_reads_well(reader, chapter)
    explorers = assert_controls_respond(reader)
    assert bool(explorers) == is_interactive
    assert reader.page.locator(".ck-caption", has_text="covertkit serve").count() == explorers


def test_the_front_page_leads_to_the_chapters(site, reader):
    reader.page.goto((site / "index.html").as_uri())
    reader.page.locator("article").get_by_role("link", name="Start here").first.click()
    reader.page.wait_for_url("**/01-start.html")
    assert reader.problems == []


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
