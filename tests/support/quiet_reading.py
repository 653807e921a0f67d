"""Leave pages untouched for ten minutes, directly and behind nginx, and then use them. `test_staying_up` runs this."""

import time
from contextlib import ExitStack

from driving import Reader, chromium, free_port, running
from pages import assert_controls_respond
from proxying import BROWSER_OPTIONS, HOST, nginx, nginx_path

QUIET_S = 600
CHAPTER = "05-lemma-1"


def read_quietly(stack):
    port, apps_port = free_port(), free_port()
    public = f"https://{HOST}:{port}/covertkit/"
    server = stack.enter_context(running("serve", "--public-url", public, port=apps_port))
    addresses = [server.app(CHAPTER)]
    if nginx_path():  # With nginx's own time-out of 60 s, which only the pings can outlast.
        stack.enter_context(nginx(port, apps_port, {"proxy_read_timeout 10m;": ""}))
        addresses.append(f"{public}voila/render/{CHAPTER}.ipynb")
    server.prepare(CHAPTER)
    browser, readers, sockets = stack.enter_context(chromium()), [], []
    for address in addresses:
        readers.append(Reader(browser, **BROWSER_OPTIONS))
        readers[-1].page.on("websocket", lambda one: sockets.append(one))
        readers[-1].open(address)
    opened, started = len(sockets), time.monotonic()
    readers[0].page.wait_for_timeout(QUIET_S * 1000)
    for reader in readers:
        assert reader.page.locator("#ck-notice").is_hidden() and assert_controls_respond(reader)
    assert len(sockets) == opened and sum(not one.is_closed() for one in sockets) == len(readers), "a socket was closed"
    print(f"responded after {time.monotonic() - started:.0f} s")


if __name__ == "__main__":
    with ExitStack() as stack:
        read_quietly(stack)
