"""One server with much against it: few open files, another app's settings for Voilà, and a cache that takes nothing."""

import asyncio
import json
import re
from pathlib import Path

import psutil
import pytest
from driving import COVERTKIT, fetch, running, wait_until
from scripted import opened, run

from covertkit_widgets.publishing.chapters import find_chapter
from covertkit_widgets.server.chapter_text import chapter_text

pytestmark = pytest.mark.chapters
CHAPTER = "05-lemma-1"
OTHER_SETTINGS = {"Voila": {"ip": "127.0.0.2", "open_browser": False, "tornado_settings": {"debug": False}}}


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(scope="module")
def server(tmp_path_factory, cache):
    settings = tmp_path_factory.mktemp("jupyter")
    (settings / "voila.json").write_text(json.dumps(OTHER_SETTINGS))
    script = 'ulimit -Sn 64 && ulimit -Hn 128 && cp "$JUPYTER_CONFIG_DIR/voila.json" . && exec "$@"'
    variables = {"JUPYTER_CONFIG_DIR": str(settings), "COVERTKIT_CACHE": str(cache), "COVERTKIT_PREPARE": ""}
    with running("serve", "--max-readers", "30", command=("sh", "-c", script, "sh", *COVERTKIT), **variables) as apps:
        (store,) = cache.glob("*/*")
        (store / f"{chapter_text(find_chapter(CHAPTER)).version}.json").mkdir()  # No file can take its place.
        yield apps


def test_voilas_settings_undo_no_flag_or_guard(server):
    assert {one.laddr.ip for one in server.process.net_connections() if one.status == "LISTEN"} == {"127.0.0.1"}
    assert fetch(server.address)[0] == 200 and fetch(server.address, Host="elsewhere.invalid")[0] == 403
    wait_until(lambda: "Preparing" in server.log.read_text(), 60, "the pages' preparation to begin")


def test_a_page_that_cannot_be_saved_is_served(server):
    server.prepare(CHAPTER)
    assert "Cannot save the prepared pages" in server.log.read_text()


def test_a_class_is_held_to_the_open_files(server):
    async def visit():
        readers = await asyncio.gather(*(opened(server.app(CHAPTER)) for _ in range(5)))
        assert fetch(server.app(CHAPTER))[0] == 503
        assert all(await asyncio.gather(*(reader.move_a_slider() for reader in readers)))
        await asyncio.gather(*(reader.close() for reader in readers))

    server.prepare(CHAPTER)
    run(visit())
    log = server.log.read_text()
    assert server.process.rlimit(psutil.RLIMIT_NOFILE) == (128, 128)
    assert "takes 5 readers at once, not 30" in log and "Too many open files" not in log


def test_a_page_is_served_when_its_kernel_can_have_no_folder(server):
    async def kernels_folder():
        reader = await opened(server.app(CHAPTER))
        folder = Path(server.kernels()[0].cwd()).parent
        await reader.close()
        return folder

    server.prepare(CHAPTER)
    folder = run(kernels_folder())
    away = folder.rename(f"{folder}-away")
    status, page = fetch(server.app(CHAPTER))
    wait_until(lambda: "Could not start a reader's kernel" in server.log.read_text(), 60, "the failure to be told")
    away.rename(folder)
    kernel_id = re.findall(r'"kernelId": "([\w-]+)"', page)[0]
    assert status == 200 and "ck-plot-title" in page
    assert json.loads(fetch(f"{server.address}api/readers/{kernel_id}")[1]) == {"alive": False}
    assert fetch(f"{server.address}voila/api/shutdown/{kernel_id}", b"")[0] == 204
