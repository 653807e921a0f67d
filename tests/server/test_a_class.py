"""Several readers at once, by scripted clients, with forked kernels and with the spares that other systems use."""

import asyncio
import json
from pathlib import Path

import psutil
import pytest
from driving import fetch, running, wait_until
from scripted import ScriptedReader, opened, run
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

pytestmark = pytest.mark.chapters
CHAPTER = "09-beamforming"


def settings(reader):
    return [dict(state["settings"]) for state in reader.widgets.values() if state.get("settings")]


@pytest.fixture(scope="module", params=["fork", "spare"])
def server(request):
    with running("serve", COVERTKIT_KERNELS=request.param) as apps:
        apps.prepare(CHAPTER, "studio")
        yield apps
        family = apps.process.children(recursive=True)
    assert not psutil.wait_procs(family, 20)[1]


def test_readers_share_nothing(server, request):
    async def visit():
        first, second = await asyncio.gather(opened(server.app(CHAPTER)), opened(server.app(CHAPTER)))
        defaults, kernels = settings(first), server.kernels()
        assert len({kernel.cwd() for kernel in kernels}) == 2
        are_forked = request.node.callspec.params["server"] == "fork"
        assert all((kernel.ppid() != server.process.pid) == are_forked for kernel in kernels)
        folders, stored = [Path(kernel.cwd()) for kernel in kernels], cached()
        await first.move_a_slider()
        assert first.kernel_id not in second.page and not set(first.widgets) & set(second.widgets) - slots(first)
        await first.close()
        third = await opened(server.app(CHAPTER))
        assert settings(third) == settings(second) == defaults != settings(first)
        assert await second.move_a_slider() and await third.move_a_slider()
        await asyncio.gather(second.close(), third.close())
        assert not any(folder.exists() for folder in folders) and not server.kernels()
        return stored

    def slots(reader):
        return {name for name in reader.widgets if "-slot-" in name}

    def cached():
        cache = Path(server.process.environ()["COVERTKIT_CACHE"])
        return {path: path.read_bytes() for path in cache.rglob(f"{CHAPTER}*")}

    assert run(visit()) == cached() != {}


def test_a_kernel_that_is_stuck_holds_up_nobody_else(server):
    async def visit():
        stuck = await opened(server.app("studio"))
        kernel = server.kernels()[0]
        kernel.suspend()
        other = await opened(server.app(CHAPTER))
        assert await other.move_a_slider()
        await asyncio.gather(stuck.close(), other.close())
        assert not kernel.is_running() or kernel.status() == psutil.STATUS_ZOMBIE

    run(visit())


def test_foreign_hosts_and_origins_are_refused(server):
    foreign = {"Origin": "https://elsewhere.invalid"}

    async def visit():
        reader = ScriptedReader(server.app(CHAPTER), **foreign)
        with pytest.raises(HTTPClientError):
            await reader.open()
        assert fetch(f"{server.address}api/kernels/{reader.kernel_id}")[0] == 200
        channels = f"{server.address.replace('http', 'ws')}api/kernels/{reader.kernel_id}/channels?session_id=1"
        with pytest.raises(HTTPClientError, match="403"):
            await websocket_connect(HTTPRequest(channels, headers=foreign))
        return reader.kernel_id

    assert fetch(server.app(CHAPTER), Host="elsewhere.invalid")[0] == 403 and not server.kernels()
    kernel_id = run(visit())
    goodbye = f"{server.address}voila/api/shutdown/{kernel_id}"
    assert fetch(goodbye, b"", **foreign)[0] == 403
    assert json.loads(fetch(f"{server.address}api/readers/{kernel_id}")[1])["alive"]
    assert fetch(goodbye, b"")[0] == 204
    wait_until(lambda: not server.kernels(), 30, "the kernel to stop")
