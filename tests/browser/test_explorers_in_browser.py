"""The toy explorers in Chromium: with stored results as in the web book, and with a kernel in JupyterLab."""

import csv
import io
import json
import re
from pathlib import Path

import matplotlib.image
import nbformat
import numpy as np
import pytest
import toy_explorers
from accessibility import assert_accessible
from driving import Reader, running
from playwright.sync_api import expect

from covertkit.plotting.theme import readable
from covertkit_widgets.assets import bokeh_script, explorer_script, shared_styles
from covertkit_widgets.explorer import static as storing
from covertkit_widgets.publishing import myst

pytestmark = pytest.mark.browser

PROMPTS = myst.to_markdown(toy_explorers.PROMPTS, {})
# The first toy's line runs from (0, 0) to (10, 10), and its rule stands at 5. Each label nearly touches its own.
_LABELS_ARE_BESIDE = """() => {
  const root = document.querySelector(".ck-canvas"), {frame, el} = ckPlots().find((view) => root.contains(view.el))
  const {left, top} = el.getBoundingClientRect(), curves = [(t) => [t, t], (t) => [5, t]]
  return [...root.querySelectorAll(".ck-curve-label")].filter((label, index) => {
    const box = label.getBoundingClientRect()
    const gap = Math.min(...Array.from({length: 501}, (_, step) => {
      const [x, y] = curves[index](step / 50)
      const across = left + frame.x_scale.compute(x), down = top + frame.y_scale.compute(y)
      return Math.hypot(Math.max(box.left - across, across - box.right, 0),
        Math.max(box.top - down, down - box.bottom, 0))
    }))
    return gap > 0 && gap < 12
  }).length === 2
}"""


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """Two toys, and far beneath them their prompts, in a JupyterLab that detaches the cells that are out of view."""
    folder, cells = tmp_path_factory.mktemp("lab"), nbformat.v4
    setup = f"import sys; sys.path.append({str(Path(toy_explorers.__file__).parent)!r})\nfrom toy_explorers import *"
    sources = [f"{setup}\nfrom covertkit_widgets import start\n_ = start({{}})", "threshold()", "point(seconds=0.3)"]
    notebook = cells.new_notebook(metadata={"kernelspec": {"name": "python3", "display_name": "Python 3"}})
    notebook.cells = [
        *map(cells.new_code_cell, sources),
        *(cells.new_markdown_cell("Words.\n\n" * 12) for _ in range(9)),
    ]
    notebook.cells.append(cells.new_markdown_cell(PROMPTS))
    nbformat.write(notebook, folder / "toys.ipynb")
    settings = folder / "settings" / "@jupyterlab" / "notebook-extension" / "tracker.jupyterlab-settings"
    settings.parent.mkdir(parents=True)
    settings.write_text(json.dumps({"windowingMode": "full"}))
    with running("lab", str(folder), JUPYTERLAB_SETTINGS_DIR=str(folder / "settings")) as server:
        reader, (address, token) = Reader(browser, height=1400), re.split("/lab.*token=", server.address)
        page = reader.page
        page.goto(f"{address}/lab/tree/toys.ipynb?token={token}&reset")
        expect(page.locator("#jp-main-statusbar")).to_contain_text("Idle")
        page.locator(".jp-CodeCell .jp-InputPrompt").first.click()
        for _ in sources:
            page.keyboard.press("Shift+Enter")
        expect(page.locator(".ck-handle")).to_have_count(2)
        yield page
        assert not [problem for problem in reader.problems if "page error" in problem]
        page.context.close()


@pytest.fixture(scope="module")
def static_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("static")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(storing.RESULTS_VARIABLE, str(folder / "_static" / "results"))
        patch.setattr(storing, "PIECE_BYTES", 4000)
        toys = toy_explorers.threshold(), toy_explorers.point(), toy_explorers.clock()
        body = "".join(map(storing.static_html, toys)) + myst.to_html(PROMPTS)
    (folder / "_static" / "explorers.js").write_text(explorer_script(), encoding="utf-8")
    (folder / "page.html").write_text(
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>Toys</title>'
        '<script src="_static/explorers.js?v=1"></script>'
        f'<script src="{bokeh_script("bokeh.min.js").as_uri()}"></script><style>{shared_styles()}</style>{body}',
        encoding="utf-8",
    )
    return folder / "page.html"


@pytest.fixture
def static(browser, static_file):
    reader = Reader(browser, 1600, 1000)
    reader.open(static_file.as_uri())
    expect(reader.page.locator(".ck-handle")).to_have_count(2)
    yield reader.page
    assert reader.problems == []
    reader.close()


def explorers(page):
    return page.locator(".ck-explorer").all()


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


def test_a_live_handle_moves_its_slider_and_the_slider_moves_it(lab):
    rule, _ = explorers(lab)
    drag(rule, 7.4, 5)
    expect(rule.locator(".ck-readout")).to_have_text("level 7.5; 2 draws")
    expect(rule.locator("output")).to_have_text("7.5 m")
    for key in ("ArrowLeft", "ArrowLeft", "Shift+ArrowLeft"):
        lab.keyboard.press(key)
    expect(rule.locator(".ck-readout")).to_have_text("level 4; 2 draws")
    rule.get_by_role("button", name="Refine").press("Enter")
    expect(rule.locator(".ck-readout")).to_have_text("level 4; 50 draws")
    expect(rule.get_by_role("button", name="Showing 50 draws")).to_be_disabled()
    rule.locator("[type=range]").press("End")
    expect(rule.locator(".ck-handle")).to_have_attribute("aria-valuenow", "10")
    expect(rule.get_by_role("button", name="Refine")).to_be_enabled()


def test_a_burst_of_moves_along_two_axes_skips_to_the_last(lab):
    _, spot = explorers(lab)
    burst = """(handle) => {
      for (let i = 0; i < 15; i++)
        for (const key of ["ArrowRight", "ArrowDown"]) handle.dispatchEvent(new KeyboardEvent("keydown", {key}))
    }"""
    spot.locator(".ck-handle").evaluate(burst)
    expect(spot.locator(".ck-readout p")).to_have_text(re.compile(r"at 1.5, -1.5; call [23]$"))
    drag(spot, -1, 0.5)
    expect(spot.locator(".ck-readout")).to_contain_text("at -1, 0.5")


def test_a_try_button_finds_an_explorer_that_jupyterlab_has_detached(lab):
    spot, button = lab.locator(".ck-explorer", has_text="A map"), lab.get_by_role("button", name="go to the corner")
    to_the_end = """() => {
      document.querySelector(".jp-WindowedPanel-outer").scrollBy(0, 400)
      return document.querySelector(".ck-preset")?.checkVisibility({checkOpacity: true})
    }"""
    lab.wait_for_function(to_the_end, polling=100)
    lab.wait_for_function("![...document.querySelectorAll('ck-explorer')][1]?.checkVisibility({checkOpacity: true})")
    button.click()
    expect(spot.locator(".ck-readout")).to_contain_text("at 1.7, -0.3")
    expect(spot.locator(".ck-controls")).to_be_in_viewport()
    spot.get_by_role("button", name="Reset").click()
    expect(spot.locator(".ck-readout")).to_contain_text("at 0, 0")


def test_static_handles_rest_on_the_stops(static):
    rule, spot, _ = explorers(static)
    drag(rule, 7.4, 5)
    expect(rule.locator(".ck-readout")).to_contain_text("level 8;")
    expect(rule.locator("[type=range]")).to_have_attribute("aria-valuetext", "8 m")
    expect(rule.locator(".ck-handle")).to_have_attribute("aria-valuetext", "Level: 8 m")
    static.keyboard.press("ArrowLeft")
    expect(rule.locator(".ck-readout")).to_have_text("level 5; 50 draws")
    rule.locator("[type=range]").press("Home")
    expect(rule.locator(".ck-handle")).to_have_attribute("aria-valuenow", "2")

    fingers = static.context.new_cdp_session(static)
    for kind, places in zip(("Start", "Move", "End"), [*zip(ends_of_drag(spot, 0.9, -1.3)), ()], strict=True):
        points = [{"x": x, "y": y} for x, y in places]
        fingers.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    expect(spot.locator(".ck-readout")).to_contain_text("at 1, -1")


def test_a_try_button_sets_a_whole_state_which_the_plot_then_describes(static):
    rule = explorers(static)[0]
    rule.locator("[type=range]").press("End")
    static.get_by_role("button", name="Make it <b>steep</b>").press("Enter")
    expect(rule.get_by_role("radio", name="Steep")).to_be_checked()
    expect(rule.locator(".ck-plots")).to_be_in_viewport(ratio=0.99)
    words = r"Across: Across \(m\).* The line at \(0, 0\), \(10, {}\)\. Level at 5\..* level 5;"
    expect(rule.get_by_role("img")).to_have_accessible_name(re.compile(words.format(30)))
    rule.get_by_role("button", name="Reset").click()
    expect(rule.get_by_role("img")).to_have_accessible_name(re.compile(words.format(10)))
    static.get_by_role("button", name="try nothing").click()
    expect(static.locator(".ck-unready")).to_have_text("try nothing")
    assert_accessible(static)


def test_playing_stepping_and_an_impossible_setting(static):
    clock = explorers(static)[2]
    play, readout = clock.get_by_role("button", name="Play"), clock.locator(".ck-readout")
    play.press("Space")
    expect(play).to_have_attribute("aria-pressed", "false")
    expect(readout).to_have_text("hour 3; seed 7")
    for seed in (8, 7):
        clock.get_by_role("button", name="Draw again").click()
        expect(readout).to_have_text(f"hour 3; seed {seed}")
    clock.get_by_label("Size").select_option("Large")
    expect(clock.get_by_role("alert")).to_contain_text("Too <large>.")
    ranges = "({plots: [{view: {frame}}]}) => [frame.x_range.span, frame.y_range.span, frame.bbox.aspect]"
    across, up, aspect = clock.evaluate(ranges)
    assert up == pytest.approx(4) and across == pytest.approx(4 * aspect)


def test_pieces_load_when_needed_and_one_that_is_missing_says_so(static, static_file):
    clock, results, asked = explorers(static)[2], static_file.parent / "_static" / "results", []
    assert clock.evaluate("({data}) => data.pieces.length > 2 && !data.pieces.some((piece) => piece.content)")
    static.on("request", lambda request: asked.append(request.url))
    moved = results.rename(results.with_name("moved"))
    try:
        clock.locator("[type=range]").press("End")
        expect(clock.get_by_role("alert")).to_contain_text("could not be loaded")
        expect(clock.locator(".ck-readout")).to_have_text("hour 0; seed 7")
    finally:
        moved.rename(results)
    clock.get_by_role("button", name="Draw again").click()
    expect(clock.locator(".ck-readout")).to_have_text("hour 3; seed 8")
    expect(clock.locator(".ck-message")).to_be_empty()
    assert asked and all(one.startswith(results.as_uri()) for one in asked)


def test_labels_lie_beside_their_curves_and_controls_stay_with_their_plots(static):
    rule, spot, _ = explorers(static)
    for size in ({"width": 1366, "height": 800}, {"width": 390, "height": 500}):
        static.set_viewport_size(size)
        static.wait_for_function(_LABELS_ARE_BESIDE)
        for canvas in spot.locator(".ck-canvas").all():
            canvas.evaluate("(one) => one.scrollIntoView()")
            expect(spot.locator(".ck-controls")).to_be_in_viewport(ratio=0.99)
            assert (
                canvas.bounding_box()["y"] + canvas.bounding_box()["height"] < spot.locator("form").bounding_box()["y"]
            )
    static.emulate_media(media="print")
    expect(static.locator(".ck-explorer :is(input, select, button):visible")).to_have_count(0)
    assert "Level: 5 m" in rule.locator(".ck-plots").evaluate("(one) => getComputedStyle(one, '::after').content")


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
    rule, spot, _ = explorers(static)
    rule.get_by_role("radio", name="Steep").check()
    tables = [saved(one, "CSV") for one in (rule, spot)]
    line, heights = (list(csv.reader(one.path().read_text("utf-8-sig").splitlines())) for one in tables)
    assert line == [
        ["series", "Across (m)", "Up (m)", "Remark"],
        ["The line", "0", "0", "'=1+1"],
        ["The line", "10", "30", 'a "b", c'],
        ["Level", "5", "", ""],
        ["A dot", "9", "1", ""],
    ]
    assert heights[0][3] == "Height" and heights[3:5] == [["map", "2", "-1", "3"], ["map", "-2", "1", "4"]]
    assert tables[1].suggested_filename == "a-map.csv"


def test_a_picture_has_the_title_the_legend_and_the_plot(static):
    rule = explorers(static)[0]
    pixels = matplotlib.image.imread(saved(rule, "PNG").path(), format="png")[..., :3] * 255
    pane, legend, canvas = (rule.locator(part).bounding_box() for part in (".ck-plot", ".ck-legend", ".ck-canvas"))
    title, key, plot = np.split(pixels, [round(3 * (10 + part["y"] - pane["y"])) for part in (legend, canvas)])

    def count(part, colour):
        return np.all(np.abs(part - list(bytes.fromhex(colour))) < 8, axis=-1).sum()

    assert count(title, "1f2933") > 1000 and count(title, "0072B2") == 0
    assert count(key, "009E73") > 100 and count(key, "3e4c59") > 100 and count(plot, "0072B2") > 5000
    assert count(plot, readable("#D55E00")[1:]) > 100  # The label on the rule.


def test_the_full_screen_enlarges_plots_and_type_and_gives_them_back(static):
    rule = explorers(static)[0]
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
    expect(rule.locator(".ck-readout")).to_contain_text("level 2;")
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
