"""Voilà, with covertkit's routes and kernels."""

import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.web import GZipContentEncoding, RedirectHandler
from traitlets.config import Config
from voila.app import Voila
from voila.utils import get_page_config

from ..environment import MESSAGE_BYTES
from .address import PublicAddress
from .cache import fingerprint, open_cache
from .kernels import ReaderKernel
from .pages import Pages
from .processes import Forks, Starter
from .readers import Readers
from .recordings import Recordings, prepares_ahead
from .routes import FALLBACK, Site, routes

_PING_INTERVAL_MS = 20_000  # Often enough that a proxy, which allows 60 s by default, never sees an idle socket.
_PING_TIMEOUT_MS = 90_000  # Counted from the last pong, so it must be well over the interval.
_LONGEST_STALL_S = 600
_LONGEST_SOCKET_FOLDER = 30  # The whole path of a Unix socket must fit in about 100 characters.
_EXTENSIONS = [
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager8",
]


def _config(host: str, port: int, is_private: bool, public: PublicAddress | None, folder: Path, forks: bool) -> Config:
    settings = {
        "allow_remote_access": not is_private,
        "websocket_max_message_size": MESSAGE_BYTES,
        "ws_ping_interval": _PING_INTERVAL_MS,
        "ws_ping_timeout": _PING_TIMEOUT_MS,
        "log_function": lambda _: None,
    }
    if public:
        settings |= {"local_hostnames": ["localhost", public.host], "allow_origin": public.origin}
    # Kernels that start together can be handed the same free TCP port. Unix sockets have no such race.
    has_unix_sockets = forks and len(str(folder).encode()) <= _LONGEST_SOCKET_FOLDER
    return Config(
        Voila={
            "ip": host,
            "port": port,
            "open_browser": True,  # So that `launch_browser` is called.
            "log_level": "ERROR",
            "connection_dir_root": str(folder),
            "tornado_settings": settings,
        },
        VoilaConfiguration={"file_allowlist": [], "extension_allowlist": _EXTENSIONS},
        MappingKernelManager={
            "kernel_manager_class": f"{ReaderKernel.__module__}.{ReaderKernel.__name__}",
            "kernel_info_timeout": _LONGEST_STALL_S,
        },
        # A kernel that restarted would have no explorers. Its page offers to resume instead.
        KernelManager={"autorestart": False, "transport": "ipc" if has_unix_sockets else "tcp"},
    )


def _accept_prefix(application: Any, prefix: str) -> None:
    """Serve each address under `prefix` too, since one proxy passes its path on and another strips it."""
    find_handler = application.find_handler

    def find_without_prefix(request: Any, **keywords: Any) -> Any:
        if request.path == prefix:
            return application.get_handler_delegate(request, RedirectHandler, {"url": f"{prefix}/"})
        if request.path.startswith(f"{prefix}/"):
            request.path = request.path.removeprefix(prefix)
        return find_handler(request, **keywords)

    application.find_handler = find_without_prefix


def run(
    host: str,
    port: int,
    is_private: bool,
    public: PublicAddress | None,
    max_readers: int,
    starter: Starter,
    folder: Path,
    on_listening: Callable[[int], None],
) -> None:
    """Serve until interrupted, with `folder` for temporary files. `on_listening` is told the port."""
    # Tornado takes Jupyter's ping settings for seconds and warns of them, as it does of each socket closed in haste.
    logging.getLogger("tornado.general").setLevel(logging.ERROR)
    code, is_ahead = fingerprint(), prepares_ahead()
    static, empty = f"voila/assets/{code}/", folder / "empty"
    empty.mkdir()

    class Server(Voila):
        site: Site

        def load_config_file(self, *_: Any, **__: Any) -> None:
            """Read no `voila.json` or `voila.py`. They are for other apps, and would undo our flags and guards."""

        def init_handlers(self) -> list[Any]:
            voila_config = get_page_config("/", self.app.settings, self.log, self.voila_configuration)
            self.app.settings["covertkit"] = self.site = Site(
                Pages(static),
                Recordings(starter, open_cache(code, otherwise=folder / "cache"), folder, code),
                Readers(self.kernel_manager, starter, folder, max_readers),
                voila_config,
            )
            self.app.add_transform(GZipContentEncoding)  # For pages. The files that readers share come compressed.
            if public and public.prefix:
                _accept_prefix(self.app, public.prefix)
            return [*routes(static, self.static_paths, self.labextensions_path), *super().init_handlers(), FALLBACK]

        def launch_browser(self) -> None:
            """Voilà calls this once it is listening."""
            PeriodicCallback(self.site.readers.release_the_absent, 5_000).start()
            if is_ahead:
                IOLoop.current().add_callback(self.site.recordings.request_all)
            on_listening(self.port)

        def stop(self) -> None:
            """Voilà calls this once its event loop has ended. The caller deletes the files."""
            self.site.recordings.stop()
            self.site.readers.stop()

    server = Server.instance(config=_config(host, port, is_private, public, folder, isinstance(starter, Forks)))
    server.initialize([str(empty)])
    server.start()
