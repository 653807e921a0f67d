"""Start covertkit's servers and drive their pages in Chromium, for the benchmark and the browser tests."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import psutil
from playwright.sync_api import Browser, Request, sync_playwright
from playwright.sync_api import TimeoutError as PlaywrightTimeout

COVERTKIT = (sys.executable, "-m", "covertkit")
_ADDRESS = re.compile(r"(http://127\.0\.0\.1:\d+/\S*)\s")
_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
_FLAGS += [
    "--no-proxy-server",
    "--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]  # No network.
# An emulated GPU, and a renderer for each window's toolbar, would nearly double the cost of a page. The last five
# features repeat Playwright's own list, which this flag replaces.
_FLAGS += [
    "--disable-gpu",
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,"
    "PreloadTopChromeWebUI,HttpsUpgrades,PaintHolding,Translate,MediaRouter,OptimizationHints",
]

# `ckPlots` lists the Bokeh figures on the page, and `ckData` digests their data, in the order of the page.
_PAGE_HELPERS = """
window.ckPlots = () => window.Bokeh?.index
  ? [...Bokeh.index].filter((view) => view.model?.renderers && view.el.isConnected) : []
window.ckData = (root = document) => ckPlots().filter((view) => root.contains(view.el))
  .sort((one, other) => one.el.compareDocumentPosition(other.el) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1)
  .map(({model}) => model.renderers.map((one) => Object.values(one.data_source.data).map((all) => all.join()))).join()
window.ckDrawn = () => {
  const plots = ckPlots(), panes = document.querySelectorAll(".ck-plot-title").length
  const pending = document.querySelector(".voila-skeleton-container, .ck-waiting, [data-state=preparing]")
  return !pending && panes > 0 && plots.length === panes && plots.every((view) => view.has_finished())
}
"""
_PROGRESS = """({
  state: document.body.dataset.state, notice: document.getElementById("ck-notice")?.innerText,
  waiting: [...document.querySelectorAll(".ck-waiting + .ck-live")].map((live) => live.textContent.slice(0, 60)),
  titles: document.querySelectorAll(".ck-plot-title").length, finished: ckPlots().map((view) => view.has_finished()),
})"""


def chromium_path() -> str | None:
    """Return the browser named by CHROMIUM, or the one on PATH."""
    return shutil.which(os.environ.get("CHROMIUM", "chromium")) or shutil.which("chromium-browser")


@contextmanager
def chromium() -> Iterator[Browser]:
    """Run a headless Chromium."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=_FLAGS)
        yield browser
        browser.close()


def free_port() -> int:
    """Return a loopback port that nothing is using."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition: Callable[[], Any], seconds: float, what: str) -> Any:
    """Poll until `condition` gives something, and return that."""
    started = time.monotonic()
    while not (found := condition()):
        if (waited_s := time.monotonic() - started) > seconds:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(min(0.1 + waited_s / 20, 1))  # A busy machine is asked less often.
    return found


def fetch(address: str, data: bytes | None = None, **headers: str) -> tuple[int, str]:
    """Return the status and the text of a reply from this machine. With `data`, the request is a POST."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(urllib.request.Request(address, data, headers)) as reply:
            return reply.status, reply.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()


class Server(NamedTuple):
    """A running `covertkit serve` or `covertkit lab`."""

    process: psutil.Popen
    address: str
    log: Path

    def kernels(self) -> list[psutil.Process]:
        """Return the kernels that it has running."""
        found = []
        for child in self.process.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                is_a_readers = Path(child.cwd()).name.count("-") == 4  # Its folder is named after its id.
                if is_a_readers or "ipykernel_launcher" in child.cmdline():
                    found.append(child)
        return found

    def app(self, name: str) -> str:
        """Return a chapter's address."""
        return f"{self.address}voila/render/{name}.ipynb"

    def prepare(self, *names: str) -> None:
        """Wait until these chapters have been recorded. Servers that share a cache take turns, so one does the work."""
        import fcntl  # Windows has none, and runs no test that comes here.

        for name in names:
            with (Path(__file__).parents[2] / "book" / f"{name}.md").open() as lock:
                fcntl.flock(lock, fcntl.LOCK_EX)
                wait_until(partial(self._is_prepared, name), 600, f"{name} to be prepared")

    def _is_prepared(self, name: str) -> bool:
        answer = json.loads(fetch(f"{self.address}api/pages/{name}")[1])
        if answer["failure"]:
            raise RuntimeError(f"{name}: {answer['failure']}")
        return answer["prepared"]

    def interrupt(self) -> None:
        """Press Ctrl-C, and wait for the exit."""
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGINT)
            try:
                self.process.wait(60)
            except psutil.TimeoutExpired:
                self.process.kill()
                raise


@contextmanager
def running(
    *arguments: str, command: Sequence[str] = COVERTKIT, port: int | None = None, **variables: str
) -> Iterator[Server]:
    """Start a server in an empty folder, with more environment `variables`, and wait until it prints its address.

    It records a chapter only when that is asked for, unless the variables say otherwise.
    """
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w") as output:
        log, flags = Path(output.name), ["--no-browser", "--port", str(port or free_port())]
        process = psutil.Popen(
            [*command, *arguments, *flags],
            cwd=folder,
            stdout=output,
            stderr=output,
            stdin=subprocess.DEVNULL,
            env=os.environ | {"COVERTKIT_PREPARE": "on-request"} | variables,
        )
        server = Server(process, "", log)
        try:
            found = wait_until(lambda: _ADDRESS.search(log.read_text()), 300, "the server")
            yield server._replace(address=found[1])
        finally:
            server.interrupt()


class Reader:
    """A browser tab with no network beyond this machine. `problems` collects blocked requests and page errors."""

    def __init__(self, browser: Browser, width: int = 1366, height: int = 768, **options: Any) -> None:
        self.problems: list[str] = []
        self.page = browser.new_page(viewport={"width": width, "height": height}, **options)
        self.page.set_default_timeout(120_000)
        # Playwright would otherwise ask at every frame, and keep a core busy painting for as long as it waits.
        self.page.wait_for_function = partial(self.page.wait_for_function, polling=50)  # type: ignore[method-assign]
        self.page.add_init_script(_PAGE_HELPERS)
        self.page.on("request", self._note_request)
        self.page.on("pageerror", lambda error: self.problems.append(f"page error: {error}"))

    def _note_request(self, request: Request) -> None:
        address = urlsplit(request.url)
        if address.scheme.startswith("http") and not (address.hostname or "").endswith(("127.0.0.1", ".test")):
            self.problems.append(f"blocked request: {request.url}")

    def open(self, address: str, has_plots: bool = True) -> float:
        """Load a page, and return the seconds until all its plots are drawn."""
        started = time.perf_counter()
        self.page.goto(address)
        if has_plots:
            self.wait_until_drawn()
        else:
            self.page.locator("body:not([data-state=preparing]) h1:visible").first.wait_for()
        return time.perf_counter() - started

    def wait_until_drawn(self) -> None:
        """Wait for every plot, or say how far the page got."""
        try:
            self.page.wait_for_function("ckDrawn()", polling=100)
        except PlaywrightTimeout:
            raise TimeoutError(f"the page stopped at {self.page.evaluate(_PROGRESS)}, with {self.problems}") from None

    def count_bytes(self) -> Callable[[], int]:
        """Return a function that tells what the next page has received, headers and websockets included."""
        messages: list[int] = []
        self.page.on("websocket", lambda one: one.on("framereceived", lambda data: messages.append(len(data))))
        fetched = "performance.getEntries().reduce((sum, one) => sum + (one.transferSize ?? 0), 0)"
        return lambda: self.page.evaluate(fetched) + sum(messages)

    def close(self) -> None:
        """Close the tab as a person would, letting it say goodbye to its kernel."""
        with self.page.expect_event("close"):
            self.page.close(run_before_unload=True)
        self.page.context.close()
