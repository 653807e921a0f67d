"""The routes that covertkit puts in front of Voilà's own."""

import asyncio
from dataclasses import dataclass
from http import HTTPStatus
from importlib.metadata import distribution
from typing import Any

import nbformat
from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.kernels.handlers import KernelHandler
from tornado.web import HTTPError

from ..assets import bokeh_script
from ..publishing.chapters import Chapter, all_chapters, book_folder
from ..publishing.notebooks import editable_notebook
from .pages import Pages, script, style_sheet
from .readers import Readers
from .recordings import Recordings
from .search import search
from .static_files import Bundle, Files


@dataclass
class Site:
    """What the routes share."""

    pages: Pages
    recordings: Recordings
    readers: Readers
    voila_config: dict[str, Any]


class _Route(JupyterHandler):
    @property
    def site(self) -> Site:
        return self.settings["covertkit"]

    @property
    def root(self) -> str:
        """The way from this address to the contents page."""
        return "../" * (self.request.path.count("/") - 1) or "./"

    def set_default_headers(self) -> None:
        super().set_default_headers()
        self.set_header("Cache-Control", "no-store")

    def chapter(self, name: str) -> Chapter:
        for chapter in all_chapters():
            if chapter.name == name:
                return chapter
        raise HTTPError(404)

    def write_error(self, status_code: int, **_: Any) -> None:
        self.finish(self.site.pages.error(self.root, status_code, HTTPStatus(status_code).phrase))


class _Contents(_Route):
    def get(self) -> None:
        self.finish(self.site.pages.contents(self.root))

    head = get


class _Search(_Route):
    async def get(self) -> None:
        query = self.get_query_argument("q", "")
        pages = ((chapter, self.site.recordings.find(chapter)) for chapter in all_chapters())
        self.finish(self.site.pages.search_results(query, await asyncio.to_thread(search, query, pages)))


class _Notebook(_Route):
    """A chapter to take away, as `covertkit notebooks` writes it."""

    def get(self, name: str) -> None:
        notebook = editable_notebook(self.chapter(name))
        self.set_header("Content-Type", "application/x-ipynb+json")
        self.set_attachment_header(f"{name}.ipynb")
        self.finish(nbformat.writes(notebook))


class _Missing(_Route):
    def get(self) -> None:
        raise HTTPError(404)


class _Page(_Route):
    """A chapter. It is sent at once, and its kernel starts meanwhile."""

    def get(self, name: str) -> None:
        chapter, site, voila = self.chapter(name), self.site, None
        recording = site.recordings.find(chapter)
        if recording is None:
            site.recordings.request(chapter)
            state = "preparing"
        elif not recording.live_cells:
            state = "finished"
        elif not site.readers.has_room:
            self.set_status(HTTPStatus.SERVICE_UNAVAILABLE)
            self.set_header("Retry-After", 30)
            state = "full"
        else:
            job = {"mode": "app", "cells": recording.live_cells, "slots": recording.slots}
            kernel_id = site.readers.admit(job | {"store": [str(site.recordings.store)], "query": self.request.query})
            state, voila = "live", site.voila_config | {"kernelId": kernel_id}
        self.finish(site.pages.chapter(chapter, recording, state, voila))


class _PageStatus(_Route):
    """Tells a page that is waiting whether to load itself again."""

    def get(self, name: str) -> None:
        recordings = self.site.recordings
        is_prepared = recordings.find(self.chapter(name)) is not None
        failure = recordings.failures.get(name)
        if not is_prepared and not failure:
            recordings.request(self.chapter(name))
        self.finish({"prepared": is_prepared, "failure": failure, "room": self.site.readers.has_room})


class _KernelStatus(_Route):
    async def get(self, kernel_id: str) -> None:
        self.finish({"alive": await self.site.readers.check_in(kernel_id)})


class _KernelModel(KernelHandler):
    """The first thing that Voilà's front end asks for. It gives up if the kernel is not there yet."""

    async def get(self, kernel_id: str) -> None:
        await self.settings["covertkit"].readers.started(kernel_id)
        await super().get(kernel_id)  # type: ignore[misc]


class _Goodbye(_Route):
    """A closing page stops its kernel."""

    def check_xsrf_cookie(self) -> None:
        """No other site can know the kernel's id, so the id itself is the proof that a cookie would give."""

    async def post(self, kernel_id: str) -> None:
        if not self.check_origin():
            raise HTTPError(403)
        await self.site.readers.release(kernel_id)
        self.set_status(HTTPStatus.NO_CONTENT)


def routes(static: str, voila_folders: list[str], extension_folders: list[str]) -> list[Any]:
    """Return the routes, with scripts and styles under `static`."""
    mathjax = distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline/static/mathjax")
    kernel = r"(?P<kernel_id>\w+-\w+-\w+-\w+-\w+)"
    return [
        (r"/(?:voila/tree/?)?", _Contents),
        (r"/voila/render/([^/]+)\.ipynb", _Page),
        (r"/voila/render/.*", _Missing),
        (r"/search", _Search),
        (r"/notebooks/([^/]+)\.ipynb", _Notebook),
        (r"/api/pages/([^/]+)", _PageStatus),
        (rf"/api/readers/{kernel}", _KernelStatus),
        (rf"/api/kernels/{kernel}", _KernelModel),
        (rf"/voila/api/shutdown/{kernel}", _Goodbye),
        (rf"/{static}app\.css", Bundle, {"content": style_sheet().encode()}),
        (rf"/{static}app\.js", Bundle, {"content": script().encode()}),
        (rf"/{static}(bokeh\.min\.js)", Files, {"folders": [str(bokeh_script(""))]}),
        (rf"/{static}(arrows\.svg)", Files, {"folders": [str(book_folder())]}),
        (rf"/{static}mathjax/(.+)", Files, {"folders": [str(mathjax)]}),
        (rf"/{static}voila/(.+)", Files, {"folders": voila_folders}),
        (rf"/{static}extensions/(.+)", Files, {"folders": extension_folders}),
    ]


FALLBACK = (r".*", _Missing)
