"""Starting Voilà and JupyterLab."""

import asyncio
import ipaddress
import signal
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

from covertkit.errors import InputError, require_count
from covertkit.files.disk import PathLike

from ..environment import JUPYTER_FOLDER, MESSAGE_BYTES, add_jupyter_path, prepare_kernels
from ..publishing.chapters import all_chapters
from .address import read_public_url
from .capacity import make_room
from .processes import new_starter

LOOPBACK = "127.0.0.1"


def _is_loopback(host: str) -> bool:
    try:
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            probe.bind((host, 0))
            return ipaddress.ip_address(probe.getsockname()[0]).is_loopback
    except (OSError, TypeError) as error:
        raise InputError(f"host {host!r} is not an address of this machine ({error}).") from None


def _on_requests_to_stop(handler: Callable[..., object], *names: str) -> None:
    """Handle those of the signals that this system has, also in a background job, which starts with SIGINT ignored."""
    for name in names:
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), handler)


def _cancel_leftover_tasks(loop: asyncio.AbstractEventLoop) -> None:
    """End the requests that a stopped server left unfinished. Their worker threads would keep Python from exiting."""
    if tasks := asyncio.all_tasks(loop):
        for task in tasks:
            task.cancel()
        loop.run_until_complete(asyncio.wait(tasks, timeout=5))


def serve(
    host: str = LOOPBACK,
    port: int = 8866,
    open_browser: bool = True,
    public_url: str | None = None,
    max_readers: int | None = None,
) -> None:
    """Serve the chapters as Voilà apps until interrupted. If the port is busy, a nearby one is used.

    `public_url` is the address that a reverse proxy gives them. At most `max_readers` open pages hold a kernel.
    """
    port, is_private = require_count("port", port, 1, 65_535), _is_loopback(host)
    public = None if public_url is None else read_public_url(public_url)
    readers = make_room(None if max_readers is None else require_count("--max-readers", max_readers, 1, 10_000))

    def announce(actual_port: int) -> None:
        address = f"http://{f'[{host}]' if ':' in host else host}:{actual_port}/"
        if actual_port != port:
            print(f"Port {port} is busy.{' Point the proxy at the port below.' if public else ''}")
        if not is_private:
            print("Anyone who can reach this address can open the apps. There is no password.")
        if public:
            print(f"Through the proxy, readers open {public.url}")
        print(f"covertkit is at {address}  (up to {readers} readers; Ctrl-C stops it)", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    prepare_kernels("app")
    _on_requests_to_stop(signal.default_int_handler, "SIGINT", "SIGTERM", "SIGHUP")
    starter = new_starter()  # Its imports run while this process does its own.
    try:
        from .voila_app import run

        with tempfile.TemporaryDirectory(prefix="covertkit-", ignore_cleanup_errors=True) as folder:
            run(host, port, is_private, public, readers, starter, Path(folder), announce)
    finally:
        starter.stop()


def lab(folder: PathLike, port: int = 8888, open_browser: bool = True) -> None:
    """Run JupyterLab on a folder of notebooks, on loopback and with its token, until interrupted."""
    from jupyter_server.serverapp import ServerApp
    from jupyterlab.labapp import LabApp

    port = require_count("port", port, 1, 65_400)
    prepare_kernels("notebook")
    # `labconfig` there answers JupyterLab's question about fetching news, which needs a network.
    add_jupyter_path(JUPYTER_FOLDER, "JUPYTER_CONFIG_PATH")
    # With no terminal, Jupyter cleans up on SIGTERM alone. Until it sets its own handler, that acts as Ctrl-C.
    _on_requests_to_stop(signal.default_int_handler, "SIGTERM")
    _on_requests_to_stop(lambda *_: signal.raise_signal(signal.SIGTERM), "SIGINT", "SIGHUP")
    LabApp.launch_instance(
        [
            f"--ServerApp.root_dir={Path(folder).resolve()}",
            f"--ServerApp.ip={LOOPBACK}",
            f"--ServerApp.port={port}",
            f"--ServerApp.open_browser={open_browser}",
            f"--LabApp.open_browser={open_browser}",
            f"--ServerApp.tornado_settings={{'websocket_max_message_size': {MESSAGE_BYTES}}}",
            "--ServerApp.allow_root=True",
            "--ServerApp.answer_yes=True",
            f"--LabApp.default_url=/lab/tree/{all_chapters()[0].name}.ipynb",
            "--LabApp.extension_manager=readonly",
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ]
    )
    _cancel_leftover_tasks(ServerApp.instance().io_loop.asyncio_loop)  # type: ignore[attr-defined]
