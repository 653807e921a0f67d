"""Time the apps in Chromium, record their memory, and print the results as Markdown."""

import statistics
import time

import psutil
from driving import Reader, Server, chromium, running, wait_until
from playwright.sync_api import Browser, Locator, Page

from covertkit.publish.chapters import STUDIO, all_chapters

READERS = 10
STEPS = 4

# `ckClock.painted` is when the frame after the latest redraw was on screen.
_WATCH = """() => {
  window.ckClock = {}
  document.addEventListener("keydown", () => { ckClock = {pressed: performance.now()} }, true)
  for (const {model} of ckPlots())
    model.properties.tags.change.connect(() =>
      requestAnimationFrame(() => requestAnimationFrame(() => { ckClock.painted = performance.now() })))
}"""
_SETTLED = "() => performance.now() - (ckClock.painted ?? ckClock.pressed + 700) > 200"


def press_ms(page: Page, handle: Locator, key: str) -> float | None:
    """Return the time from a key press on a slider to its last plot's new frame, if any plot changed."""
    handle.press(key)
    page.wait_for_function(_SETTLED, polling=50)
    return page.evaluate("ckClock.painted ? ckClock.painted - ckClock.pressed : null")


def explorer_median_ms(page: Page, explorer: Locator) -> float | None:
    """Step each slider through values that it has not shown before, and return the median time."""
    times = []
    for handle in explorer.locator(".noUi-handle:visible").all():
        position, last = (float(handle.get_attribute(f"aria-value{end}") or 0) for end in ("now", "max"))
        forth, back = ("ArrowRight", "ArrowLeft") if last - position >= position else ("ArrowLeft", "ArrowRight")
        steps = int(min(STEPS, max(last - position, position)))
        times += [press_ms(page, handle, forth) for _ in range(steps)]
        for _ in range(steps):
            press_ms(page, handle, back)
    measured = [milliseconds for milliseconds in times if milliseconds]
    return statistics.median(measured) if measured else None


def slowest_explorer(page: Page) -> str:
    """Return the median time of the page's slowest explorer."""
    medians = [explorer_median_ms(page, explorer) for explorer in page.locator(".ck-explorer").all()]
    return f"{max(filter(None, medians)):.0f} ms" if any(medians) else "no slider"


def memory_mb(kernels: list[psutil.Process]) -> float:
    """Return the kernels' proportional memory, in which pages that they share count once."""
    return sum(kernel.memory_full_info().pss for kernel in kernels) / 1e6


def each_app(browser: Browser, server: Server) -> None:
    """Open each app alone, with an empty browser cache."""
    print("| App | First plot | All plots | Slider to plot | Kernel memory |\n|---|---|---|---|---|")
    for chapter in (one for one in all_chapters() if one.number or one.name == STUDIO):
        reader, started = Reader(browser), time.perf_counter()
        reader.page.goto(server.app(chapter.name))
        reader.page.wait_for_function("ckPlots().some((view) => view.has_finished())", polling=50)
        first = time.perf_counter() - started
        reader.page.wait_for_function("ckDrawn()", polling=50)
        every = time.perf_counter() - started
        reader.page.evaluate(_WATCH)
        slider = slowest_explorer(reader.page)
        print(
            f"| {chapter.name} | {first:.1f} s | {every:.1f} s | {slider} | {memory_mb(server.kernels()):.0f} MB |",
            flush=True,
        )
        if chapter.name == STUDIO:
            reader.page.get_by_label("Preset").select_option("Estimation errors")
            reader.page.wait_for_timeout(2000)
            print(f"| studio, with estimation errors | | | {slowest_explorer(reader.page)} | |")
        reader.close()
        wait_until(lambda: not server.kernels(), 60, "the kernel to stop")


def a_class(browser: Browser, server: Server) -> None:
    """Open one chapter in ten tabs at once, and then close them."""
    readers, started = [Reader(browser) for _ in range(READERS)], time.perf_counter()
    for reader in readers:
        reader.page.goto(server.app("09-beamforming"), wait_until="commit")
    for reader in readers:
        reader.page.wait_for_function("window.ckDrawn?.()", polling=200)
    seconds, memory = time.perf_counter() - started, memory_mb(server.kernels())
    readers[0].page.evaluate(_WATCH)
    slider = slowest_explorer(readers[0].page)
    started = time.perf_counter()
    for reader in readers:
        reader.close()
    wait_until(lambda: not server.kernels(), 120, "the kernels to stop")
    print(
        f"\n{READERS} readers at once: all plots drawn after {seconds:.0f} s, {memory / READERS:.0f} MB a reader, "
        f"and {slider} from slider to plot for one of them. "
        f"Their kernels were gone {time.perf_counter() - started:.0f} s after the first tab closed."
    )


if __name__ == "__main__":
    with running("serve") as voila, chromium() as headless:
        each_app(headless, voila)
        a_class(headless, voila)
