"""Time the apps, record their memory, and print the results as Markdown.

Name some of `turns`, `apps`, `heavy` and `class` to run only those.
"""

import asyncio
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
from driving import Reader, Server, chromium, running, wait_until
from gestures import slowest_medians
from playwright.sync_api import Browser
from releases import COMMIT, released_packages
from scripted import ScriptedReader

from covertkit_widgets.publishing.chapters import STUDIO, all_chapters

COMPARED = ("01-start", "04-detection", "09-beamforming", "12-experiments", "13-experiments-with-errors", STUDIO)
ROUNDS = 5
CLASS_CHAPTER, SCRIPTED_READERS, BROWSERS = "09-beamforming", 30, 10
_CROWD = ",".join(str(40.25 + step / 2) for step in range(200))
HEAVY_SETTINGS = f"method=paper&alice_array=16x16&error_radius_warden=0.05&warden_longitudes_deg={_CROWD}"
_KEEP_MOVING = """(handle) =>
  setInterval(() => (handle.stepDown(), handle.dispatchEvent(new Event("input", {bubbles: true}))), 1000)"""

# The first frames, in seconds from the start of the navigation, that show a heading, its screenful of mathematics,
# and an explorer whose controls are there and whose plots are drawn.
_MILESTONES = """window.ckReached = {}
function ckLook() {
  const note = (name, isReached) => { if (isReached) ckReached[name] ??= performance.now() / 1000 }
  const isOnScreen = (one) => one.checkVisibility() && one.getBoundingClientRect().top < innerHeight
  note("heading", document.querySelector("h1")?.checkVisibility())
  note("text", ckReached.heading && (ckReached.text
    || [...document.querySelectorAll(".math:not(:has(mjx-container))")].every((one) => !isOnScreen(one))))
  const explorer = document.querySelector(".ck-explorer:has(.ck-controls)")
  if (explorer && !explorer.closest(".ck-slot")?.querySelector(".ck-waiting")) {
    const plots = ckPlots().filter((view) => explorer.contains(view.el) && view.has_finished())
    note("live", plots.length && plots.length === explorer.querySelectorAll(".ck-plot-title").length)
  }
  if (!ckReached.live || !ckReached.text) requestAnimationFrame(ckLook)
}
requestAnimationFrame(ckLook)"""


def memory_mb(processes: list[psutil.Process]) -> float:
    """Return the processes' proportional memory, in which pages that they share count once."""
    return sum(process.memory_full_info().pss for process in processes) / 1e6


def timed_reader(browser: Browser) -> Reader:
    """Return a tab that notes its milestones."""
    reader = Reader(browser)
    reader.page.add_init_script(_MILESTONES)
    return reader


def milestones(reader: Reader, server: Server, name: str) -> dict[str, float]:
    """Turn to a page, and return its milestones once it is quiet."""
    reader.page.goto(server.app(name), wait_until="commit")
    reader.page.wait_for_function("ckReached.live && ckReached.text && ckDrawn()", polling=250)
    return reader.page.evaluate("ckReached")


def page_turns(browser: Browser, server: Server) -> None:
    """Open the same pages in turn here and in the release, each in a tab whose cache is warm."""
    print(f"| Page | Text: {COMMIT}, here, ratio | First explorer live: {COMMIT}, here, ratio |\n|---|---|---|")
    with released_packages() as release, running("serve", PYTHONPATH=str(release)) as released:
        tabs = [(timed_reader(browser), one) for one in (released, server)]
        for reader, one in tabs:  # This warms the caches.
            milestones(reader, one, COMPARED[0])
        for name in COMPARED:
            rounds: list[list[dict[str, float]]] = [[], []]
            for _ in range(ROUNDS):
                for times, (reader, one) in zip(rounds, tabs, strict=True):
                    times.append(milestones(reader, one, name))
                    reader.page.goto(one.address)
                    wait_until(lambda one=one: not one.kernels(), 60, "the kernel to stop")  # type: ignore[misc]
            cells = []
            for old, new in (("heading", "text"), ("live", "live")):  # The release is spared its mathematics.
                before = statistics.median(one[old] for one in rounds[0])
                after = statistics.median(one[new] for one in rounds[1])
                cells.append(f"{before:.2f} s, {after:.2f} s, {before / after:.1f}×")
            print(f"| {name} | {' | '.join(cells)} |", flush=True)
        for reader, _ in tabs:
            reader.close()


def each_app(browser: Browser, server: Server) -> None:
    """Open each app in turn, and work its explorers."""
    print("\n| App | Text | First explorer live | Slider to plot | Drag to plot |\n|---|---|---|---|---|")
    reader = timed_reader(browser)
    milestones(reader, server, COMPARED[0])
    for chapter in (one for one in all_chapters() if one.number or one.name.startswith((STUDIO, "primer"))):
        reached = milestones(reader, server, chapter.name)
        gestures = " | ".join(slowest_medians(reader.page))
        print(f"| {chapter.name} | {reached['text']:.2f} s | {reached['live']:.1f} s | {gestures} |", flush=True)
    reader.close()


async def _scripted_class(server: Server) -> None:
    async def arrive(reader: ScriptedReader) -> float:
        await reader.open()
        await reader.move_a_slider()
        return time.perf_counter() - started

    idle_mb = memory_mb([server.process, *server.process.children()])
    readers, started = [ScriptedReader(server.app(CLASS_CHAPTER)) for _ in range(SCRIPTED_READERS)], time.perf_counter()
    seconds = await asyncio.gather(*map(arrive, readers))
    kernels_mb = memory_mb(server.kernels())
    total_mb = memory_mb([server.process, *server.process.children(recursive=True)])
    print(
        f"\n{len(readers)} scripted readers at once: every slider had redrawn its plot after {max(seconds):.1f} s. "
        f"A kernel holds {kernels_mb / len(readers):.0f} MB. Everything together holds {total_mb:.0f} MB, "
        f"or {total_mb / len(readers):.0f} MB a reader, against {idle_mb:.0f} MB with no reader."
    )
    await asyncio.gather(*(reader.close() for reader in readers))


def beside_a_heavy_reader(browser: Browser, server: Server) -> None:
    """Time one reader's slider while another's studio is busy with a slow setting."""
    reader, heavy = Reader(browser), Reader(browser)
    reader.open(server.app(CLASS_CHAPTER))
    alone, others = slowest_medians(reader.page)[0], set(server.kernels())
    heavy.open(f"{server.app(STUDIO)}?{HEAVY_SETTINGS}")
    (kernel,) = set(server.kernels()) - others
    reader.open(server.app(CLASS_CHAPTER))
    heavy.page.locator("input[type=range]").first.evaluate(_KEEP_MOVING)
    kernel.cpu_percent()
    beside = slowest_medians(reader.page)[0]
    busy = f"{kernel.cpu_percent():.0f}% of a core"
    print(f"\nA slider took {alone} alone, and {beside} while another reader's studio used {busy}.")
    reader.close()
    heavy.close()


def a_class(browser: Browser, server: Server) -> None:
    """Open one chapter for many readers at the same moment: scripted ones, and then real browsers."""
    wait_until(lambda: not server.kernels(), 60, "the kernels to stop")
    with ThreadPoolExecutor(1) as thread:  # Playwright holds this thread's event loop.
        thread.submit(asyncio.run, _scripted_class(server)).result()
    readers, started = [Reader(browser) for _ in range(BROWSERS)], time.perf_counter()
    for reader in readers:
        reader.page.evaluate("(address) => { location = address }", server.app(CLASS_CHAPTER))
    for reader in readers:
        reader.page.wait_for_function("window.ckDrawn?.()", polling=500)
    seconds = time.perf_counter() - started
    slider = slowest_medians(readers[0].page)[0]
    print(f"\n{BROWSERS} browsers at once, with empty caches: all drawn after {seconds:.0f} s. A slider took {slider}.")
    for reader in readers:
        reader.close()


if __name__ == "__main__":
    parts = {"turns": page_turns, "apps": each_app, "heavy": beside_a_heavy_reader, "class": a_class}
    with running("serve", "--max-readers", "50") as apps, chromium() as headless:
        apps.prepare(*(chapter.name for chapter in all_chapters()))
        for part in sys.argv[1:] or parts:
            parts[part](headless, apps)
