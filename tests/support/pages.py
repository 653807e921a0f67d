"""What every page must satisfy in the browser, live or static."""

import re

from covertkit_widgets.publishing import myst

_EMPTY_PLOTS = """ckPlots().filter((view) =>
  view.frame.bbox.width < 100 || !view.model.renderers.some(({data_source}) =>
  Array.from(data_source.data.z?.[0]?.shape ? data_source.data.z[0] : data_source.data.x ?? [])
  .filter(Number.isFinite).length > 1)).length"""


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
        is_first = control.input_value() == "0"
        keys = ("ArrowDown", "ArrowUp") if control.get_attribute("type") != "range" else ("End", "Home")
        control.press(keys[not is_first])
        reader.page.wait_for_function("([root, before]) => ckData(root) !== before", arg=[root, before], timeout=30_000)
    assert reader.page.evaluate(_EMPTY_PLOTS) == 0 and reader.problems == []
    return len(explorers)
