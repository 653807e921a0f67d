"""Time the apps, record their memory, and print the results as Markdown, as docs/performance.md holds them.

Name some of `turns`, `cold`, `gestures` and `class` to run only those.
"""

import asyncio
import statistics
import sys
import time
from collections.abc import Iterable

import psutil
from driving import Reader, Server, chromium, running, wait_until
from gestures import slowest_medians
from playwright.sync_api import Browser
from scripted import ScriptedReader, opened, run

from covertkit_widgets.publishing.chapters import STUDIO

PAGES = ("01-start", "04-detection", "09-beamforming", "12-experiments", "13-experiments-with-errors", STUDIO)
TURNS, COLD_VISITS = 5, 3
SLOW_LINK_BITS_PER_S, SLOW_LINK_ROUND_TRIP_MS = 5e6, 20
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
  const explorer = document.querySelector(".ck-slot .ck-explorer")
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


def settle(server: Server) -> None:
    """Wait until the last reader's kernel has stopped."""
    wait_until(lambda: not server.kernels(), 60, "the kernels to stop")


def median(rounds: Iterable[dict[str, float]], name: str) -> float:
    """Return the median of one measurement."""
    return statistics.median(one[name] for one in rounds)


def page_turns(browser: Browser, server: Server) -> None:
    """Open each page several times, in a tab whose cache is warm."""
    print("\n### Turning a page\n\n| Page | Text | First explorer live |\n|---|---|---|")
    reader = timed_reader(browser)

    def turn(name: str) -> dict[str, float]:
        reached = milestones(reader, server, name)
        reader.page.goto(f"{server.address}search")  # A page with nothing that moves.
        settle(server)
        return reached

    turn(CLASS_CHAPTER)  # This warms the cache.
    for name in PAGES:
        turns = [turn(name) for _ in range(TURNS)]
        print(f"| {name} | {median(turns, 'text'):.2f} s | {median(turns, 'live'):.2f} s |", flush=True)
    reader.close()


def cold_visits(browser: Browser, server: Server) -> None:
    """Open the tour and a long chapter in browsers with empty caches, over a slow link."""

    def visit(name: str) -> dict[str, float]:
        reader = timed_reader(browser)
        link = reader.page.context.new_cdp_session(reader.page)
        speeds = dict.fromkeys(("downloadThroughput", "uploadThroughput"), SLOW_LINK_BITS_PER_S / 8)
        link.send("Network.enable")
        link.send("Network.emulateNetworkConditions", {"offline": False, "latency": SLOW_LINK_ROUND_TRIP_MS, **speeds})
        received_bytes = reader.count_bytes()
        reached = milestones(reader, server, name) | {"megabytes": received_bytes() / 1e6}
        reader.close()
        settle(server)
        return reached

    print(f"\n### A first visit at {SLOW_LINK_BITS_PER_S / 1e6:g} Mbit/s\n")
    print("| Page | Received | Text | First explorer live |\n|---|---|---|---|")
    for name in (PAGES[0], CLASS_CHAPTER):
        visits = [visit(name) for _ in range(COLD_VISITS)]
        size, text, live = (median(visits, what) for what in ("megabytes", "text", "live"))
        print(f"| {name} | {size:.2f} MB | {text:.1f} s | {live:.1f} s |", flush=True)


def gestures(browser: Browser, server: Server) -> None:
    """Work the explorers of each page."""
    print("\n### From a gesture to its plot\n\n| Page | Slider to plot | Drag to plot |\n|---|---|---|")
    reader = Reader(browser)
    for name in PAGES:
        reader.open(server.app(name))
        print(f"| {name} | {' | '.join(slowest_medians(reader.page))} |", flush=True)
    reader.close()


async def _scripted_class(server: Server) -> None:
    async def arrive() -> ScriptedReader:
        reader = await opened(server.app(CLASS_CHAPTER))
        await reader.move_a_slider()
        return reader

    idle_mb, started = memory_mb([server.process, *server.process.children()]), time.perf_counter()
    readers = await asyncio.gather(*(arrive() for _ in range(SCRIPTED_READERS)))
    seconds = time.perf_counter() - started
    total_mb = memory_mb([server.process, *server.process.children(recursive=True)])
    await asyncio.gather(*(reader.close() for reader in readers))
    print(f"| {len(readers)} scripted readers | Every slider has redrawn its plot after {seconds:.0f} s |")
    memory = f"{total_mb / len(readers):.0f} MB each, or {total_mb:,.0f} MB in all"
    print(f"| Their memory, the server's included | {memory}. With no reader it is {idle_mb:.0f} MB. |", flush=True)


def _many_browsers(browser: Browser, server: Server) -> None:
    readers, started = [Reader(browser) for _ in range(BROWSERS)], time.perf_counter()
    for reader in readers:
        reader.page.evaluate("(address) => { location = address }", server.app(CLASS_CHAPTER))
    for reader in readers:
        reader.page.wait_for_function("window.ckDrawn?.()", polling=500)
    seconds = time.perf_counter() - started
    print(f"| {BROWSERS} browsers, with empty caches | All plots are drawn after {seconds:.0f} s |", flush=True)
    for reader in readers:
        reader.close()


def _beside_a_heavy_reader(browser: Browser, server: Server) -> None:
    reader, heavy = Reader(browser), Reader(browser)
    reader.open(server.app(CLASS_CHAPTER))
    alone, others = slowest_medians(reader.page)[0], set(server.kernels())
    heavy.open(f"{server.app(STUDIO)}?{HEAVY_SETTINGS}")
    (kernel,) = set(server.kernels()) - others
    reader.open(server.app(CLASS_CHAPTER))
    heavy.page.locator("input[type=range]").first.evaluate(_KEEP_MOVING)
    kernel.cpu_percent()
    beside = slowest_medians(reader.page)[0]
    case = f"A slider, while another reader's studio solves SDPs on {kernel.cpu_percent():.0f}% of a core"
    print(f"| {case} | {beside}, against {alone} alone |", flush=True)
    reader.close()
    heavy.close()


def a_class(browser: Browser, server: Server) -> None:
    """Open one chapter for many readers at the same moment, and then for one beside a reader with a slow setting."""
    print("\n### A class\n\n| Case | Result |\n|---|---|")
    run(_scripted_class(server))
    for case in (_many_browsers, _beside_a_heavy_reader):
        settle(server)
        case(browser, server)


if __name__ == "__main__":
    parts = {"turns": page_turns, "cold": cold_visits, "gestures": gestures, "class": a_class}
    chosen = sys.argv[1:] or list(parts)
    if not parts.keys() >= set(chosen):
        sys.exit(__doc__)
    with running("serve", "--max-readers", "50") as apps, chromium() as headless:
        apps.prepare(*PAGES)
        for part in chosen:
            parts[part](headless, apps)
            settle(apps)
