"""Explorers and the studio at work in the served apps."""

import pytest
from playwright.sync_api import expect

import covertkit as ck
from covertkit import limits
from covertkit_widgets.publishing.chapters import STUDIO

pytestmark = pytest.mark.browser


def test_a_burst_of_moves_skips_to_the_last(server, reader):
    reader.open(server.app(STUDIO))
    page = reader.page
    burst = """(slider) => {
      window.redraws = 0
      slider.closest("ck-studio").kernel.model.on("change:layers", () => redraws++)
      for (let i = 0; i < 30; i++) {
        slider.stepDown()
        slider.dispatchEvent(new Event("input", {bubbles: true}))
      }
    }"""
    page.get_by_role("slider", name="Power limit").evaluate(burst)
    expect(page.get_by_role("slider", name="Power limit")).to_have_attribute("aria-valuetext", "20 dBm")
    expect(page.locator(".ck-snippet")).to_contain_text("max_power_dbm=20.0")
    assert page.evaluate("redraws") == 2


def test_an_impossible_setting_is_explained_in_place(server, reader):
    reader.open(server.app(STUDIO))
    before, field = reader.page.evaluate("ckData()"), reader.page.get_by_role("textbox", name="Noise uncertainty")
    field.fill("0.5")
    field.press("Enter")
    expect(reader.page.get_by_role("alert")).to_contain_text("noise_uncertainty: must be from 1")
    assert reader.page.evaluate("ckData()") == before
    reader.page.get_by_role("button", name="Reset").click()
    expect(field).to_have_value("1.5")


def test_studio_files_and_python(server, reader, root, tmp_path):
    page, example = reader.page, root / "examples" / "mid-latitude.yaml"
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    reader.open(server.app(STUDIO))
    for _ in range(2):  # The same file can be sent twice.
        page.get_by_role("button", name="Reset").click()
        expect(page.locator(".ck-snippet")).to_contain_text("ck.Scenario()")
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Upload").click()
        chooser.value.set_files(example)
        expect(page.locator(".ck-snippet")).to_contain_text("alice_latitude_deg=41")
    with page.expect_download() as download:
        page.get_by_role("link", name="result.mat").click()
    download.value.save_as(tmp_path / "result.mat")
    assert ck.load_result(tmp_path / "result.mat").scenario == ck.load_scenario(example)
    page.get_by_role("button", name="Copy the Python").click()
    assert "alice_array=(6, 3)" in page.evaluate("navigator.clipboard.readText()")


def test_an_oversized_upload_is_refused_in_place(server, reader, tmp_path):
    with (tmp_path / "large.npy").open("wb") as large:
        large.truncate(limits.UPLOAD_BYTES + 1)
    page = reader.page
    reader.open(server.app(STUDIO))
    for _ in range(2):
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Upload").click()
        chooser.value.set_files(large.name)
        expect(page.get_by_role("alert")).to_contain_text("large.npy: is over the studio's 64 MiB")
        page.get_by_role("button", name="Reset").click()
        expect(page.get_by_text("large.npy")).to_have_count(0)


def test_refining_a_sweep(server, reader):
    reader.open(server.app("12-experiments"))
    explorer = reader.page.locator(".ck-explorer").first
    before = explorer.evaluate("ckData")
    refine = explorer.get_by_role("button", name="Refine")
    promised = "from " + refine.inner_text().removeprefix("Refine to ")
    expect(explorer.locator(".ck-readout")).not_to_contain_text(promised)
    refine.click()
    expect(explorer.locator("progress")).to_be_visible()
    expect(explorer.locator(".ck-readout")).to_contain_text(promised)
    assert explorer.evaluate("ckData") != before
