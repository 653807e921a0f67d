"""A reader without a browser, who says to the server what Voilà's front end would say."""

import asyncio
import json
import re
import uuid
from collections.abc import Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from urllib.parse import urljoin

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

Message = dict[str, Any]
_PATIENCE_S = 300


class ScriptedReader:
    """Opens a page, joins its kernel, fetches its widgets, and moves them. `headers` go with every request."""

    def __init__(self, page_address: str, **headers: str) -> None:
        self.page_address, self.headers = page_address, headers
        self.widgets: dict[str, dict[str, Any]] = {}  # Each widget's state when the page opened, by its id.
        self._session = uuid.uuid4().hex

    def _request(self, address: str, **options: Any) -> HTTPRequest:
        return HTTPRequest(
            address, headers=dict(self.headers), connect_timeout=_PATIENCE_S, request_timeout=_PATIENCE_S, **options
        )

    async def _fetch(self, path: str, **options: Any) -> str:
        client = AsyncHTTPClient(force_instance=True)  # The shared client lets only ten requests out at once.
        try:
            return (await client.fetch(self._request(urljoin(self.page_address, path), **options))).body.decode()
        finally:
            client.close()

    def _send(self, kind: str, content: Message, metadata: Message | None = None) -> None:
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": self._session, "version": "5.3"}
        message = {"header": header | {"username": "", "date": ""}, "parent_header": {}, "metadata": metadata or {}}
        self._socket.write_message(json.dumps(message | {"content": content, "channel": "shell"}))

    async def _receive(self, is_awaited: Callable[[Message], Any]) -> Message:
        """Return the first widget message whose data `is_awaited`."""
        while (text := await self._socket.read_message()) is not None:
            if isinstance(text, str) and is_awaited(data := json.loads(text)["content"].get("data", {})):
                return data
        raise ConnectionError("the server closed the socket")

    async def open(self) -> None:
        """Load the page, and return once all its widgets have arrived."""
        self.page = await self._fetch("")
        self.kernel_id = re.findall(r'"kernelId": "([\w-]+)"', self.page)[0]
        await self._fetch(f"../../api/kernels/{self.kernel_id}")
        channels = urljoin(self.page_address, f"../../api/kernels/{self.kernel_id}/channels?session_id={self._session}")
        self._socket = await websocket_connect(self._request(channels.replace("http", "ws", 1)), max_message_size=2**28)
        control = uuid.uuid4().hex
        self._send("kernel_info_request", {})
        opening = {"comm_id": control, "target_name": "jupyter.widget.control", "data": {}}
        self._send("comm_open", opening, {"version": "1.0.0"})
        self._send("comm_msg", {"comm_id": control, "data": {"method": "request_states"}})
        states = (await self._receive(lambda data: data.get("method") == "update_states"))["states"]
        self.widgets = {name: widget["state"] for name, widget in states.items()}

    def ask(self, widget_id: str, name: str, *arguments: Any) -> None:
        """Make a request of an explorer, without waiting for what follows."""
        request = {"name": name, "arguments": arguments, "id": uuid.uuid4().hex}
        self._send("comm_msg", {"comm_id": widget_id, "data": {"method": "custom", "content": request}})

    async def redrawn(self) -> str:
        """Wait for an explorer's new data, and return them."""
        return json.dumps((await self._receive(lambda data: "layers" in data.get("state", {})))["state"]["layers"])

    async def move_a_slider(self) -> str:
        """Move the first explorer's first control by one step, and return the new data of its plots."""
        name, places = next((name, state["settings"]) for name, state in self.widgets.items() if state.get("settings"))
        first = next(iter(places))
        places[first] += -1 if places[first] else 1
        self.ask(name, "move", places)
        return await self.redrawn()

    async def close(self) -> None:
        """Leave as a closing tab does."""
        self._socket.close()
        await self._fetch(f"../../voila/api/shutdown/{self.kernel_id}", method="POST", body="")


async def opened(page_address: str, **headers: str) -> ScriptedReader:
    """Return a reader whose page has all its widgets."""
    reader = ScriptedReader(page_address, **headers)
    await reader.open()
    return reader


def run(visit: Coroutine[Any, Any, Any]) -> Any:
    """Run a visit in a thread, since Playwright may hold this one's event loop."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, asyncio.wait_for(visit, _PATIENCE_S)).result()
