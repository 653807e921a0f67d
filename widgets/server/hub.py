"""The apps' entry in jupyter-server-proxy, which puts them in JupyterLab's launcher and behind its login."""

import sys
from typing import Any


def server_process() -> dict[str, Any]:
    """Describe how to start the apps for one user of a Jupyter server."""
    return {
        "command": [sys.executable, "-m", "covertkit", "serve", "--no-browser", "--port", "{port}"],
        "timeout": 120,
        # Jupyter has checked the login, the host and the origin by now. The apps accept only their own.
        "request_headers_override": {"Host": "127.0.0.1:{port}", "Origin": "http://127.0.0.1:{port}"},
        "launcher_entry": {"title": "covertkit", "category": "Other"},
    }
