"""Starting a process that has done its imports already, which is most of what starting a kernel costs.

On Linux, one parent does the imports and forks itself for each job, and its children share that memory. Elsewhere
forking is unsafe or missing, so a few spare processes do their imports in advance, and each takes a single job.
"""

import asyncio
import json
import os
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol

import psutil
from jupyter_client.launcher import launch_kernel

from covertkit.errors import require_choice

from ..environment import JOB_FILE

STARTER_VARIABLE = "COVERTKIT_KERNELS"
_SPARES = 2


class Process(Protocol):
    """The part of `subprocess.Popen` that the server uses."""

    pid: int

    def poll(self) -> int | None: ...
    def kill(self) -> None: ...


def _launch(role: str) -> subprocess.Popen[bytes]:
    """Start the program that does the imports, and then reads the folder of a job from each line of its input."""
    command = [sys.executable, "-P", "-m", "covertkit_widgets.server.worker", role]
    return launch_kernel(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE if role == "fork" else None)


def _hand_over(process: Any, folder: Path, job: dict[str, Any]) -> None:
    (folder / JOB_FILE).write_text(json.dumps(job), encoding="utf-8")
    process.stdin.write(json.dumps(str(folder)).encode() + b"\n")
    process.stdin.flush()


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError):
        process.communicate()


class _Forked:
    """A child of the forking parent, made to look like a `Popen` of our own."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid, self._process = pid, psutil.Process(pid)

    def poll(self) -> int | None:
        with suppress(psutil.NoSuchProcess):
            if self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    def wait(self) -> int:
        """Jupyter calls this only once `poll` has seen the end, and the parent collects its own children."""
        return 0

    def send_signal(self, number: int) -> None:
        with suppress(psutil.NoSuchProcess):
            self._process.send_signal(number)

    def kill(self) -> None:
        with suppress(psutil.NoSuchProcess):
            self._process.kill()


class Forks:
    """Forks each process from one parent. The parent runs no job itself, so it holds nothing of any reader's."""

    def __init__(self) -> None:
        self._parent, self._one_at_a_time = _launch("fork"), threading.Lock()

    def _fork(self, folder: Path, job: dict[str, Any]) -> Process:
        with self._one_at_a_time:
            if self._parent.poll() is not None:
                _end(self._parent)
                self._parent = _launch("fork")
            _hand_over(self._parent, folder, job)
            try:
                return _Forked(int(self._parent.stdout.readline()))  # type: ignore[union-attr]
            except (ValueError, psutil.NoSuchProcess):
                raise OSError("a new kernel ended at once") from None

    async def start(self, folder: Path, job: dict[str, Any]) -> Process:
        """Run a job in `folder`."""
        return await asyncio.to_thread(self._fork, folder, job)

    def stop(self) -> None:
        """End the parent."""
        _end(self._parent)


class Spares:
    """Gives each job the oldest spare process, and starts another in its place."""

    def __init__(self) -> None:
        self._waiting = deque(_launch("spare") for _ in range(_SPARES))

    async def start(self, folder: Path, job: dict[str, Any]) -> Process:
        """Run a job in `folder`."""
        process = self._waiting.popleft()
        self._waiting.append(_launch("spare"))
        if process.poll() is not None:
            _end(process)
            process = _launch("spare")
        _hand_over(process, folder, job)
        return process

    def stop(self) -> None:
        """End the spares."""
        for process in self._waiting:
            _end(process)


Starter = Forks | Spares


def new_starter() -> Starter:
    """Return the way to start processes that suits this system, unless the environment asks for spares."""
    choices = ["fork", "spare"] if sys.platform == "linux" else ["spare"]
    choice = os.environ.get(STARTER_VARIABLE) or choices[0]
    require_choice(STARTER_VARIABLE, choice, choices)
    return Forks() if choice == "fork" else Spares()
