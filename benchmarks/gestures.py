"""The time from a reader's gesture to the plot's new frame."""

import statistics

from playwright.sync_api import Locator, Page

STEPS = 4

# `ckClock.painted` is when the frame of the latest redraw was done.
_WATCH = """() => {
  window.ckClock = {}
  for (const gesture of ["keydown", "pointermove"])
    document.addEventListener(gesture, () => { ckClock = {pressed: performance.now()} }, true)
  for (const view of ckPlots())
    view.repainted.connect(() => setTimeout(() => { ckClock.painted = performance.now() }))
}"""
_SETTLED = "() => performance.now() - (ckClock.painted ?? ckClock.pressed + 1500) > 200"


def _painted_ms(page: Page) -> float | None:
    """Return the time from the latest gesture to its last plot's new frame, if any plot changed."""
    page.wait_for_function(_SETTLED, polling=50)
    return page.evaluate("ckClock.painted ? ckClock.painted - ckClock.pressed : null")


def _slider_times_ms(page: Page, explorer: Locator) -> list[float | None]:
    """Step each slider through values that it has not shown before."""
    times = []
    for handle in explorer.locator("input[type=range]:visible").all():
        position, last = int(handle.input_value()), int(handle.get_attribute("max") or 0)
        forth, back = ("ArrowRight", "ArrowLeft") if last - position >= position else ("ArrowLeft", "ArrowRight")
        steps = min(STEPS, max(last - position, position))
        for _ in range(steps):
            handle.press(forth)
            times.append(_painted_ms(page))
        for _ in range(steps):
            handle.press(back)
        _painted_ms(page)
    return times


def _drag_times_ms(page: Page, explorer: Locator) -> list[float | None]:
    """Drag the first handle across its picture with the mouse."""
    handle = explorer.locator(".ck-handle:visible").first
    if not handle.count():
        return []
    handle.hover()
    box, times = handle.bounding_box(), []
    assert box
    page.mouse.down()
    for step in range(1, 2 * STEPS):
        page.mouse.move(box["x"] + box["width"] / 2 + 10 * step, box["y"] + box["height"] / 2 - 4 * step)
        times.append(_painted_ms(page))
    page.mouse.up()
    return times


def medians_ms(page: Page) -> list[list[float]]:
    """Return each explorer's median time for its sliders and for a drag, or 0 where it has none."""
    page.evaluate(_WATCH)
    return [
        [
            statistics.median([*filter(None, gesture(page, one))] or [0])
            for gesture in (_slider_times_ms, _drag_times_ms)
        ]
        for one in page.locator("ck-explorer, ck-studio").all()
    ]


def slowest_medians(page: Page) -> list[str]:
    """Return the median time of the page's slowest explorer, for its sliders and for a drag."""
    return [f"{max(times):.0f} ms" if any(times) else "" for times in zip([0, 0], *medians_ms(page), strict=True)]
