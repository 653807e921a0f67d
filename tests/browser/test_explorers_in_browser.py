"""Dragging, saving and the full screen, in Chromium: with a kernel, and without one as in the static book."""

import csv
import io
import json
import re
import subprocess
import sys
from pathlib import Path

import matplotlib.image
import nbformat
import numpy as np
import pytest
import toy_explorers
from bokeh.resources import Resources
from driving import Reader, free_port, wait_until
from playwright.sync_api import expect

from covertkit_widgets.assets import bokeh_script, explorer_script, shared_styles
from covertkit_widgets.explorer.static import static_html

pytestmark = pytest.mark.browser
expect.set_options(timeout=60_000)

_HEAD = Resources(mode="inline", components=["bokeh"]).render()
_HEAD += f"<script>{explorer_script()}</script><style>{shared_styles()}</style>"
_NOTEBOOK = """
import ipywidgets
from covertkit_widgets.explorer.live import LivePanel
import toy_explorers

for explorer in (toy_explorers.threshold(), toy_explorers.point(seconds=0.3)):
    panel = LivePanel(explorer)
    display(panel.widget, ipywidgets.HTML(panel.placeholder_html(), layout={'margin': '0'}))
"""


@pytest.fixture(scope="module")
def live(browser, tmp_path_factory):
    """The toys and their placeholders, under a plain Voilà."""
    folder, port = tmp_path_factory.mktemp("live"), free_port()
    source = f"import sys; sys.path.append({str(Path(__file__).parents[1] / 'support')!r}){_NOTEBOOK}"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)], metadata=kernel), folder / "a.ipynb"
    )
    command = [sys.executable, "-m", "voila", "a.ipynb", "--no-browser", f"--port={port}", "--Voila.ip=127.0.0.1"]
    with (folder / "log").open("w") as log, subprocess.Popen(command, cwd=folder, stdout=log, stderr=log) as voila:
        try:
            wait_until(lambda: "running at" in (folder / "log").read_text(), 120, "Voilà")
            reader = Reader(browser, height=1000)
            scripts = bokeh_script("bokeh.min.js").read_text(encoding="utf-8") + f";\n{explorer_script()}"
            reader.page.add_init_script(f"addEventListener('DOMContentLoaded', () => (0, eval)({json.dumps(scripts)}))")
            reader.page.goto(f"http://127.0.0.1:{port}/")
            reader.page.add_style_tag(content=shared_styles())
            expect(reader.page.locator(".ck-handle")).to_have_count(2, timeout=120_000)
            yield reader.page
            assert not [problem for problem in reader.problems if "page error" in problem]
            reader.close()
        finally:
            voila.terminate()


@pytest.fixture(scope="module")
def static_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("static") / "page.html"
    body = static_html(toy_explorers.threshold()) + static_html(toy_explorers.point())
    path.write_text(f'<!doctype html><meta charset="utf-8">{_HEAD}{body}', encoding="utf-8")
    return path


@pytest.fixture
def static(browser, static_file):
    reader = Reader(browser, 1600, 1000)
    reader.open(static_file.as_uri())
    expect(reader.page.locator(".ck-handle")).to_have_count(2, timeout=120_000)
    yield reader.page
    assert reader.problems == []
    reader.close()


def explorers(page):
    return page.locator(".ck-explorer:not(.ck-placeholder)").all()


def ends_of_drag(explorer, x, y):
    """Return where an explorer's handle is on the screen, and where a point of its first plot is."""
    explorer.locator(".ck-canvas").first.scroll_into_view_if_needed()
    box = explorer.locator(".ck-handle").bounding_box()
    to_screen = """(root, [x, y]) => {
      const {el, frame} = ckPlots().find((view) => root.contains(view.el)), {left, top} = el.getBoundingClientRect()
      return [left + frame.x_scale.compute(x), top + frame.y_scale.compute(y)]
    }"""
    canvas = explorer.locator(".ck-canvas").first
    return (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2), canvas.evaluate(to_screen, [x, y])


def drag(explorer, x, y, steps=4):
    start, end = ends_of_drag(explorer, x, y)
    mouse = explorer.page.mouse
    mouse.move(*start)
    mouse.down()
    mouse.move(*end, steps=steps)
    mouse.up()


def test_a_live_handle_moves_its_slider_and_the_slider_moves_it(live):
    rule, _ = explorers(live)
    drag(rule, 7.4, 5)
    expect(rule.locator(".ck-readout")).to_have_text("level 7.5")
    expect(rule.locator(".widget-readout").first).to_have_text("7.5")
    for key in ("ArrowLeft", "ArrowLeft", "Shift+ArrowLeft"):
        live.keyboard.press(key)
    expect(rule.locator(".ck-readout")).to_have_text("level 4")
    rule.locator(".noUi-handle").press("End")
    expect(rule.locator(".ck-handle")).to_have_attribute("aria-valuenow", "10")


def test_a_burst_of_moves_along_two_axes_skips_to_the_last(live):
    _, spot = explorers(live)
    burst = """(handle) => {
      for (let i = 0; i < 15; i++)
        for (const key of ["ArrowRight", "ArrowDown"]) handle.dispatchEvent(new KeyboardEvent("keydown", {key}))
    }"""
    spot.locator(".ck-handle").evaluate(burst)
    expect(spot.locator(".ck-readout p")).to_have_text(re.compile(r"at 1.5, -1.5; call [23]$"))
    drag(spot, -1, 0.5)
    expect(spot.locator(".ck-readout")).to_contain_text("at -1, 0.5")


@pytest.mark.parametrize("width", [360, 640, 700, 900, 1366])
def test_a_placeholder_is_as_tall_as_its_widget(live, width):
    live.set_viewport_size({"width": width, "height": 1000})
    live.evaluate(  # Give each placeholder its widget's width, whatever boxes Voilà has put around the two.
        "document.querySelectorAll('.ck-explorer').forEach((one) => one.style.width = `${innerWidth - 40}px`)"
    )
    heights = [one.bounding_box()["height"] for one in live.locator(".ck-explorer").all()]
    assert len(heights) == 4 and heights[::2] == pytest.approx(heights[1::2], abs=0.5)


def test_static_handles_rest_on_the_stops(static):
    rule, spot = explorers(static)
    drag(rule, 7.4, 5)
    expect(rule.locator(".ck-readout")).to_have_text("level 8")
    expect(rule.locator("output")).to_have_text("8")
    static.keyboard.press("ArrowLeft")
    expect(rule.locator(".ck-readout")).to_have_text("level 5")
    rule.locator("input").press("Home")
    expect(rule.locator(".ck-handle")).to_have_attribute("aria-valuenow", "2")

    fingers = static.context.new_cdp_session(static)
    for kind, places in zip(("Start", "Move", "End"), [*zip(ends_of_drag(spot, 0.9, -1.3)), ()], strict=True):
        points = [{"x": x, "y": y} for x, y in places]
        fingers.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    expect(spot.locator(".ck-readout")).to_contain_text("at 1, -1")


def test_static_text_stays_still_when_the_plots_arrive(static, browser, static_file):
    bare = browser.new_page(java_script_enabled=False, viewport=static.viewport_size)
    bare.goto(static_file.as_uri())
    assert [one.bounding_box() for one in explorers(bare)] == [one.bounding_box() for one in explorers(static)]
    bare.context.close()


def saved(explorer, button):
    with explorer.page.expect_download() as download:
        explorer.get_by_role("button", name=button).first.click()
    return download.value


def test_the_present_data_is_saved_as_csv(static):
    rule, spot = explorers(static)
    rule.locator("select").select_option("Steep")
    tables = [saved(one, "CSV") for one in (rule, spot)]
    line, heights = (list(csv.reader(one.path().read_text("utf-8-sig").splitlines())) for one in tables)
    assert line == [
        ["series", "Across (m)", "Up (m)", "Remark"],
        ["The line", "0", "0", "'=1+1"],
        ["The line", "10", "30", 'a "b", c'],
        ["Level", "5", "", ""],
    ]
    assert heights[0][3] == "Height" and heights[3:5] == [["map", "2", "-1", "3"], ["map", "-2", "1", "4"]]
    assert tables[1].suggested_filename == "a-map.csv"


def test_a_picture_has_the_title_the_legend_and_the_plot(static):
    rule, _ = explorers(static)
    pixels = matplotlib.image.imread(saved(rule, "PNG").path(), format="png")[..., :3] * 255
    pane, legend, canvas = (rule.locator(part).bounding_box() for part in (".ck-plot", ".ck-legend", ".ck-canvas"))
    title, key, plot = np.split(pixels, [round(3 * (10 + part["y"] - pane["y"])) for part in (legend, canvas)])

    def count(part, colour):
        return np.all(np.abs(part - list(bytes.fromhex(colour))) < 8, axis=-1).sum()

    assert count(title, "1f2933") > 1000 and count(title, "0072B2") == 0
    assert count(key, "0072B2") > 100 and count(key, "3e4c59") > 100 and count(plot, "0072B2") > 5000


def test_the_full_screen_enlarges_plots_and_type_and_gives_them_back(static):
    rule, _ = explorers(static)
    sizes = """(root) => {
      const {el, model} = ckPlots().find((view) => root.contains(view.el))
      const fonts = [getComputedStyle(root).fontSize, model.below[0].axis_label_text_font_size]
      return [el.offsetHeight, ...fonts.map(parseFloat)]
    }"""
    before = rule.evaluate(sizes)
    rule.get_by_role("button", name="Full screen").click()
    static.wait_for_function("document.fullscreenElement && ckPlots()[0].frame.bbox.height > 500")
    assert np.all(np.array(rule.evaluate(sizes)) > 1.4 * np.array(before))
    assert rule.evaluate("(root) => root.scrollHeight <= innerHeight")
    drag(rule, 2, 5)
    expect(rule.locator(".ck-readout")).to_have_text("level 2")
    rule.get_by_role("button", name="Leave full screen").click()
    static.wait_for_function("!document.fullscreenElement")
    assert rule.evaluate(sizes) == before


@pytest.mark.parametrize("inner", ["div", "mjx-container"])  # The apps scroll the outer box, and the book the inner.
def test_a_cut_off_equation_has_an_edge_on_the_side_that_scrolls(browser, inner):
    page = browser.new_page(viewport={"width": 300, "height": 100})
    scrolls = "display: block; overflow: auto" if inner == "mjx-container" else ""
    equation = f'<div class="math" style="overflow: auto"><{inner} style="{scrolls}"><p>&nbsp;</p></{inner}></div>'
    page.set_content(f"<style>{shared_styles()}</style>{equation}")

    def edges(width, scroll):
        page.locator("p").evaluate(f"(p) => {{ p.style.width = '{width}px' }}")
        page.evaluate(f"document.querySelectorAll('*').forEach((one) => one.scrollLeft = {scroll})")
        pixels = matplotlib.image.imread(io.BytesIO(page.locator(".math").screenshot()))
        return (pixels[len(pixels) // 2, [1, -2], 0] < 0.5).tolist()

    assert [edges(200, 0), edges(600, 0), edges(600, 999)] == [[False, False], [False, True], [True, False]]
    page.context.close()
