"""What every page must satisfy in the browser, live or static."""

import re

from covertkit_widgets.publishing import myst

# A plot needs two points, such as the ends of an arrow, unless it is a pad on which one is dragged. Rules do not count.
_EMPTY_PLOTS = """ckPlots().filter((view) => view.frame.bbox.width < 100
  || [...new Set(view.model.renderers.map(({data_source}) => data_source.data))].filter((data) => data.y ?? data.low)
  .flatMap((data) => [...data.z?.[0]?.shape ? data.z[0] : data.x ?? [], ...data.tail_x ?? []]).filter(Number.isFinite)
  .length < (view.el.closest(".ck-canvas")?.querySelector("[data-axes=xy]") ? 1 : 2)).length"""
_OWNERS = """const owners = [...document.querySelectorAll("ck-explorer")].filter(({data}) => name in data.presets)
  const [root] = owners, places = root.data.presets[name]"""
_PRESET_FAULTS = f"""(name) => {{
  {_OWNERS}
  const shown = Object.fromEntries(new FormData(root.querySelector("form")))
  for (const {{dataset, value}} of root.querySelectorAll("[data-steps]")) shown[dataset.steps] = value
  const {{top, bottom}} = root.querySelector(".ck-plots").getBoundingClientRect()
  return !root.isBusy && [
    owners.length > 1 && "two explorers have it",
    ...Object.keys(places).filter((control) => Number(shown[control]) !== places[control]),
    (bottom < 100 || top > innerHeight - 100) && "it is out of view",
    /could not be loaded|Unexpected/.exec(root.querySelector(".ck-message").textContent)?.input,
  ].filter(Boolean)
}}"""
_STORED_FAULTS = f"""async (name) => {{
  {_OWNERS}
  if (!root.stored)
    return JSON.stringify(root.kernel.model.get("settings")) === JSON.stringify(places) ? [] : ["kernel"]
  const {{message, readout, layers}} = await root.stored.view(places), words = document.createElement("div")
  if (readout === undefined) return root.querySelector(".ck-message").textContent === message ? [] : ["message"]
  words.innerHTML = readout
  return [
    words.textContent !== root.querySelector(".ck-readout").textContent && "readout",
    ...root.plots.flatMap((plot) => Object.entries(plot.filled))
      .map(([layer, columns]) => JSON.stringify(columns) !== JSON.stringify(layers[layer]) && layer),
  ].filter(Boolean)
}}"""
# The controls are sticky, so they are let go for a moment to find the room that they and all their plots take.
_FIT_FAULTS = """(header) => [...document.querySelectorAll("ck-explorer")].flatMap((root) => {
  const form = root.querySelector(".ck-controls"), box = (one) => one.getBoundingClientRect()
  form?.style.setProperty("position", "static")
  const parts = [...root.querySelectorAll(".ck-plot, .ck-controls")].map(box)
  form?.style.removeProperty("position")
  const height = Math.max(...parts.map(({bottom}) => bottom)) - Math.min(...parts.map(({top}) => top))
  const words = [...root.querySelectorAll(".ck-curve-label:not([hidden]), .ck-legend > span, .ck-label, output")]
  const sizes = root.plots.flatMap(({figure}) => [...figure.references()]).flatMap((model) =>
    [model.axis_label_text_font_size, model.major_label_text_font_size, model.text_font_size?.value])
  return [
    form && height > innerHeight - header && `its plots and controls take ${Math.round(height)} px`,
    ...words.filter((one) => box(one).left < box(root).left || box(one).right > box(root).right)
      .map((one) => `"${one.textContent}" sticks out`),
    ...[...sizes, ...words.map((one) => getComputedStyle(one).fontSize)].filter((size) => parseFloat(size) < 11)
      .map((size) => `it has type of ${size}`),
  ].filter(Boolean).map((fault) => `${root.plots[0]?.title}, at ${innerWidth} px: ${fault}`)
})"""
_LAID_OUT = """document.documentElement.scrollWidth <= document.documentElement.clientWidth
  && ckPlots().every((view) =>
    view.has_finished() && Math.abs(view.bbox.width - view.el.parentElement.offsetWidth) < 2)"""


def assert_fits_the_window(page, width, height, header=48):
    """Nothing overhangs the page, and each explorer shows all its plots and controls at once, in legible type."""
    page.set_viewport_size({"width": width, "height": height})
    page.wait_for_function(_LAID_OUT)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert page.evaluate(_FIT_FAULTS, header) == []


def assert_reads_well(reader, chapter):
    """Nothing failed, nothing was fetched from outside, and all the mathematics is typeset and numbered."""
    page = reader.page
    page.wait_for_function(
        "[...document.querySelectorAll('.math')].every((node) => node.querySelector('mjx-container'))"
    )
    page.evaluate("document.querySelectorAll('details.ck-box').forEach((fold) => fold.open = true)")
    text = page.inner_text("body")
    assert chapter.title in text.replace("’", "'")
    assert not re.search(
        r"Traceback|There was an error|Error displaying|Unexpected \w+Error|:::|\{eq\}|\$|\\\(|\\\[", text
    )
    assert page.locator("mjx-merror, [data-mjx-error], [data-mime-type*=stderr], .stderr").count() == 0
    assert page.locator("mjx-mtext[style*='red']").count() == 0  # An unknown command.
    content = page.evaluate("document.body.textContent")
    assert all(f"({number})" in content for number in myst.equation_numbers(chapter.number, [chapter.source]).values())
    assert page.locator(".ck-box.ck-theorem").count() == chapter.source.count(":::{theorem}")
    assert page.evaluate(_EMPTY_PLOTS) == 0
    assert reader.problems == []


def assert_controls_respond(reader):
    """Move the first control of each explorer from the keyboard, and see its plotted data change."""
    explorers = reader.page.locator(".ck-explorer:has(.ck-controls [name])").all()
    for explorer in explorers:
        before, root = explorer.evaluate("ckData"), explorer.element_handle()
        control = explorer.locator(".ck-controls :is([type=range]:not([max='0']), :checked[type=radio])").first
        control = control if control.count() else explorer.locator("select").first
        # One way may be closed, or may lead to a setting whose point is that nothing changes.
        for key in ("Home", "End") if control.get_attribute("type") == "range" else ("ArrowUp", "ArrowDown"):
            control.press(key)
            reader.page.wait_for_function("(root) => !root.isBusy", arg=root)
            if has_changed := explorer.evaluate("ckData") != before:
                break
        assert has_changed, explorer.inner_text()
    assert reader.page.evaluate(_EMPTY_PLOTS) == 0 and reader.problems == []
    return len(explorers)


def assert_try_buttons_work(reader, chapter):
    """Press every try button, and find its state in the controls, the readout and the plots of an explorer in view."""
    page, buttons = reader.page, reader.page.locator("button.ck-preset").all()
    assert len(buttons) == chapter.source.count("{try}`")
    page.emulate_media(reduced_motion="reduce")
    for button in buttons:
        name = button.get_attribute("value")
        button.dispatch_event("click")
        assert page.wait_for_function(_PRESET_FAULTS, arg=name).json_value() == [], name
        assert page.evaluate(_STORED_FAULTS, name) == [], name
    assert reader.problems == []
