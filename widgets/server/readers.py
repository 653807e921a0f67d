"""The readers who hold a kernel: admitting them, and freeing the places of those who have gone."""

import asyncio
import shutil
import sys
import time
import uuid
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .processes import Process, Starter

ABSENCE_S = 120  # A page that is neither connected nor asking after its kernel for this long has gone.


@dataclass
class _Reader:
    folder: Path
    starting: asyncio.Task[Any]
    seen_at_s: float = field(default_factory=time.monotonic)


class Readers:
    """Each reader is known by their kernel's id, which only their page is told."""

    def __init__(self, kernel_manager: Any, starter: Starter, folder: Path, limit: int) -> None:
        self.limit = limit
        self._kernels, self._starter, self._folder = kernel_manager, starter, folder
        self._readers: dict[str, _Reader] = {}

    @property
    def has_room(self) -> bool:
        """Whether another reader may have a kernel."""
        return len(self._readers) < self.limit

    def admit(self, job: dict[str, Any]) -> str:
        """Begin to start a kernel for `job`, in a folder of its own, and return its id without waiting."""
        kernel_id = str(uuid.uuid4())
        folder = self._folder / kernel_id
        self._readers[kernel_id] = _Reader(folder, asyncio.create_task(self._start(kernel_id, folder, job)))
        return kernel_id

    async def _start(self, kernel_id: str, folder: Path, job: dict[str, Any]) -> None:
        """Start a kernel. If that fails, as on a full disk, the reader still has the text and the recorded figures."""

        async def start_process(connection_file: str) -> Process:
            return await self._starter.start(folder, job | {"connection_file": connection_file})

        try:
            folder.mkdir()
            await self._kernels.start_kernel(kernel_id=kernel_id, kernel_name="python3", start_process=start_process)
        except OSError as error:
            print(f"Could not start a reader's kernel: {error}", file=sys.stderr, flush=True)

    async def started(self, kernel_id: str) -> None:
        """Wait until a kernel's process exists, or has failed to start."""
        if reader := self._readers.get(kernel_id):
            await asyncio.wait([reader.starting])

    async def _is_alive(self, kernel_id: str) -> bool:
        reader = self._readers.get(kernel_id)
        if reader is None or not reader.starting.done():
            return reader is not None
        if reader.starting.exception() or kernel_id not in self._kernels:
            return False
        return await self._kernels.get_kernel(kernel_id).is_alive()

    async def check_in(self, kernel_id: str) -> bool:
        """Note that a page is still open, and return whether its kernel is. A stalled kernel is alive."""
        if reader := self._readers.get(kernel_id):
            reader.seen_at_s = time.monotonic()
        return await self._is_alive(kernel_id)

    async def release(self, kernel_id: str) -> None:
        """Free a reader's place at once, then stop their kernel and delete their folder."""
        if reader := self._readers.pop(kernel_id, None):
            await asyncio.wait([reader.starting])
            if kernel_id in self._kernels:
                with suppress(OSError):
                    await self._kernels.shutdown_kernel(kernel_id, now=True)
            shutil.rmtree(reader.folder, ignore_errors=True)

    async def release_the_absent(self) -> None:
        """Free the places of dead kernels, and of pages that vanished without a word."""
        for kernel_id, reader in list(self._readers.items()):
            if kernel_id in self._kernels and reader.starting.done():
                with suppress(AttributeError):  # A kernel that failed to start has no model.
                    if self._kernels.kernel_model(kernel_id)["connections"]:
                        reader.seen_at_s = time.monotonic()
            if time.monotonic() - reader.seen_at_s > ABSENCE_S or not await self._is_alive(kernel_id):
                await self.release(kernel_id)

    def stop(self) -> None:
        """End every kernel, with no need of an event loop. One that is still starting ends with its parent."""
        for kernel_id in self._kernels.list_kernel_ids():
            if process := self._kernels.get_kernel(kernel_id).provisioner.process:
                process.kill()
