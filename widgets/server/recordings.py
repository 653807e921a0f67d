"""Running each chapter once, and keeping what its cells showed for every reader."""

import asyncio
import json
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from covertkit.errors import InputError, require_choice
from covertkit.files.disk import write_atomically

from ..environment import ERROR_FILE, OUTPUTS_FILE
from ..publishing.chapters import Chapter, all_chapters
from .cache import fingerprint
from .cell_selection import needed_cells
from .chapter_text import DIGEST_LENGTH, chapter_text
from .processes import Process, Starter

PREPARE_VARIABLE = "COVERTKIT_PREPARE"
_AT_ONCE = 3  # One in the background, and two that readers are waiting for.


class Recording(NamedTuple):
    """A chapter's outputs by cell, and the cells that each reader's kernel runs to bring its explorers to life.

    An output is `{"html": ...}`. One that holds the place of a widget also has the `"slot"` that the widget will fill.
    """

    outputs: dict[str, list[dict[str, str]]]
    live_cells: dict[str, str]

    @property
    def slots(self) -> list[str]:
        """The ids that the page expects of its widgets, in order."""
        return [output["slot"] for shown in self.outputs.values() for output in shown if "slot" in output]


def prepares_ahead() -> bool:
    """Return whether to record every chapter at the start, as is usual, and not each when it is first asked for."""
    choice = os.environ.get(PREPARE_VARIABLE) or "all"
    require_choice(PREPARE_VARIABLE, choice, ["all", "on-request"])
    return choice == "all"


class Recordings:
    """The recordings made by one version of the code. Those that are missing are made on request."""

    def __init__(self, starter: Starter, store: Path, scratch: Path, code_fingerprint: str) -> None:
        self.store = store
        self.failures: dict[str, str] = {}
        self._starter, self._scratch, self._fingerprint = starter, scratch, code_fingerprint
        self._ready: dict[str, Recording] = {}
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._running: list[Process] = []
        self._turns = asyncio.Semaphore(_AT_ONCE)
        self._has_warned = False

    def find(self, chapter: Chapter) -> Recording | None:
        """Return a chapter's recording if there is one."""
        if chapter.name not in self._ready:
            with suppress(OSError, ValueError, TypeError):
                self._ready[chapter.name] = Recording(**json.loads(self._path(chapter).read_bytes()))
        return self._ready.get(chapter.name)

    def _path(self, chapter: Chapter) -> Path:
        return self.store / f"{chapter_text(chapter).version}.json"

    def request(self, chapter: Chapter) -> asyncio.Task[None]:
        """Have a chapter recorded, unless that is done or under way. One that failed is tried again."""
        if chapter.name not in self._tasks or chapter.name in self.failures:
            self.failures.pop(chapter.name, None)
            self._tasks[chapter.name] = asyncio.create_task(self._record(chapter))
        return self._tasks[chapter.name]

    async def request_all(self) -> None:
        """Record the chapters one at a time, in reading order."""
        missing = await asyncio.to_thread(lambda: [chapter for chapter in all_chapters() if not self.find(chapter)])
        if not missing:
            return
        print(f"Preparing {len(missing)} pages, once for this version. You can start reading.", flush=True)
        for chapter in missing:
            await self.request(chapter)
        if not self.failures:
            print("Every page is prepared.", flush=True)

    def stop(self) -> None:
        """End the recordings that are under way."""
        for task in self._tasks.values():
            task.cancel()
        for process in self._running:
            process.kill()

    async def _record(self, chapter: Chapter) -> None:
        if self.find(chapter):
            return
        sources = chapter_text(chapter).code_cells
        try:
            outputs = await self._run(sources) if sources else {}
        except OSError as error:
            self.failures[chapter.name] = str(error)
            print(f"Could not prepare {chapter.name}: {error}", file=sys.stderr, flush=True)
            return
        live = [cell for cell, shown in outputs.items() if any("slot" in output for output in shown)]
        self._ready[chapter.name] = recording = Recording(outputs, needed_cells(sources, live))
        self._discard_other_versions(chapter)
        self._keep(self._path(chapter), json.dumps(recording._asdict()).encode())

    def _keep(self, path: Path, data: bytes) -> None:
        """Write to the store if the disk allows. The page is served either way, and a kernel computes what it lacks."""
        try:
            self.store.mkdir(parents=True, exist_ok=True)
            write_atomically(path, data)
        except (OSError, InputError) as error:
            if not self._has_warned:
                print(f"Cannot save the prepared pages, so the next start prepares them again. {error}", flush=True)
            self._has_warned = True

    def _discard_other_versions(self, chapter: Chapter) -> None:
        for path in self.store.glob(f"{chapter.name}-{'[0-9a-f]' * DIGEST_LENGTH}*"):
            if not path.name.startswith(chapter_text(chapter).version):
                with suppress(OSError):
                    path.unlink()

    async def _run(self, sources: dict[str, str]) -> Any:
        """Run cells in a process of their own, and return their outputs. What they stored joins the store."""
        async with self._turns:
            folder = Path(tempfile.mkdtemp(dir=self._scratch))
            (folder / "store").mkdir()
            job = {"mode": "record", "cells": sources, "store": [str(folder / "store"), str(self.store)]}
            self._running.append(process := await self._starter.start(folder, job))
            while process.poll() is None:
                await asyncio.sleep(0.1)
            self._running.remove(process)
        try:
            if (folder / ERROR_FILE).exists():
                raise OSError((folder / ERROR_FILE).read_text(encoding="utf-8"))
            if not (folder / OUTPUTS_FILE).exists():
                raise OSError("its process ended early, perhaps for lack of memory or disk space.")
            if await asyncio.to_thread(fingerprint) != self._fingerprint:
                raise OSError("covertkit's code has changed since the server started. Start it again.")
            for path in (folder / "store").iterdir():
                self._keep(self.store / path.name, path.read_bytes())
            return json.loads((folder / OUTPUTS_FILE).read_bytes())
        finally:
            shutil.rmtree(folder, ignore_errors=True)
