"""Starting Voilà and JupyterLab."""

import ipaddress
import json
import shutil
import signal
import socket
import tempfile
import threading
import webbrowser
from pathlib import Path
from typing import Any

import jinja2
import nbformat
from pygments.formatters import HtmlFormatter
from traitlets.config import Config

from .. import limits
from ..errors import InputError, require_count
from ..files.disk import PathLike
from .chapters import STUDIO, all_chapters
from .environment import add_jupyter_path, asset, bokeh_script, prepare_kernels
from .notebooks import START_IMPORTS, app_notebook

LOOPBACK = "127.0.0.1"
_MESSAGE_BYTES = limits.UPLOAD_BYTES + 2**20  # An upload, and the message around it.


def _stage(root: Path) -> Path:
    """Write the apps, and a Voilà template that needs no network. Return the apps' folder."""
    apps, template = root / "apps", root / "voila" / "templates" / "covertkit"
    for folder in (apps, template / "static", root / "kernels" / "python3"):
        folder.mkdir(parents=True)
    shutil.copyfile(bokeh_script("bokeh.min.js"), template / "static" / "bokeh.min.js")
    kernel = json.loads(asset("kernels/python3/kernel.json"))
    kernel["argv"].append(f"--IPKernelApp.code_to_run={START_IMPORTS}")
    (root / "kernels" / "python3" / "kernel.json").write_text(json.dumps(kernel), encoding="utf-8")
    for chapter in all_chapters():
        nbformat.write(app_notebook(chapter), apps / f"{chapter.name}.ipynb")
    style = asset("covertkit.css") + asset("app.css") + HtmlFormatter(style="tango").get_style_defs(".ck-code")
    contents = jinja2.Template(asset("contents.html.j2"), autoescape=True)
    pages = {
        "conf.json": json.dumps({"base_template": "lab"}),
        "style.html": f"<style>{{% raw %}}{style}{{% endraw %}}</style>",
        "index.html.j2": asset("app.html.j2"),
        "tree.html": contents.render(chapters=all_chapters(), studio=STUDIO),
        "error.html": asset("error.html.j2"),
        "404.html": asset("error.html.j2"),
    }
    for name, text in pages.items():
        (template / name).write_text(text, encoding="utf-8")
    return apps


def _set_xsrf_cookie(request: Any, notebook: object, cwd: str) -> None:
    """Without this cookie, which Voilà does not set, a closing tab's request to stop its kernel is refused."""
    _ = request.xsrf_token


def _is_loopback(host: str) -> bool:
    try:
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            probe.bind((host, 0))
            return ipaddress.ip_address(probe.getsockname()[0]).is_loopback
    except (OSError, TypeError) as error:
        raise InputError(f"host {host!r} is not an address of this machine ({error}).") from None


def _stop_cleanly_on_signals() -> None:
    """Treat each request to stop as Ctrl-C, also in a background job, which starts with SIGINT ignored."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)


def serve(host: str = LOOPBACK, port: int = 8866, open_browser: bool = True) -> None:
    """Serve the chapters as Voilà apps until interrupted. If the port is busy, a nearby one is used."""
    from voila.app import Voila

    port, is_private = require_count("port", port, 1, 65_400), _is_loopback(host)

    class Server(Voila):
        def launch_browser(self) -> None:
            """Voilà calls this once it is listening."""
            address = f"http://{f'[{host}]' if ':' in host else host}:{self.port}/"
            if self.port != port:
                print(f"Port {port} is busy.")
            if not is_private:
                print("Anyone who can reach this address can open the apps. There is no password.")
            print(f"covertkit is at {address}  (Ctrl-C stops it)", flush=True)
            if open_browser:
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    config = Config(
        Voila={
            "ip": host,
            "port": port,
            "open_browser": True,
            "log_level": "ERROR",
            "tornado_settings": {
                "allow_remote_access": not is_private,
                "websocket_max_message_size": _MESSAGE_BYTES,
                "ws_ping_timeout": 30_000,
            },
        },
        VoilaConfiguration={
            "template": "covertkit",
            "classic_tree": True,
            "prelaunch_hook": _set_xsrf_cookie,
            "progressive_rendering": True,
            "allow_template_override": "NO",
            "allow_theme_override": "NO",
            "file_allowlist": [],
            "extension_denylist": ["jupyterlab-jupytext", "@voila-dashboards/jupyterlab-preview"],
        },
        # A closing tab shuts its kernel down. Culling is for tabs that vanish without a word.
        MappingKernelManager={"cull_idle_timeout": 120, "cull_interval": 15},
    )
    prepare_kernels("app")
    with tempfile.TemporaryDirectory(prefix="covertkit-") as root:
        apps = _stage(Path(root))
        add_jupyter_path(root)
        server = Server.instance(config=config)
        server.initialize([str(apps)])
        _stop_cleanly_on_signals()
        server.start()


def lab(folder: PathLike, port: int = 8888, open_browser: bool = True) -> None:
    """Run JupyterLab on a folder of notebooks, on loopback and with its token, until interrupted."""
    from jupyterlab.labapp import LabApp

    port = require_count("port", port, 1, 65_400)
    prepare_kernels("notebook")
    _stop_cleanly_on_signals()
    LabApp.launch_instance(
        [
            f"--ServerApp.root_dir={Path(folder).resolve()}",
            f"--ServerApp.ip={LOOPBACK}",
            f"--ServerApp.port={port}",
            f"--ServerApp.open_browser={open_browser}",
            f"--LabApp.open_browser={open_browser}",
            f"--ServerApp.tornado_settings={{'websocket_max_message_size': {_MESSAGE_BYTES}}}",
            "--ServerApp.allow_root=True",
            "--ServerApp.answer_yes=True",
            f"--LabApp.default_url=/lab/tree/{all_chapters()[0].name}.ipynb",
            "--LabApp.extension_manager=readonly",
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ]
    )
