"""A real nginx on loopback, configured by the very text of docs/serving.md."""

import os
import re
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

from driving import wait_until

HOST = "covert.example.test"
LOGIN = {"username": "student", "password": "a test password"}
BROWSER_OPTIONS = {"http_credentials": LOGIN, "ignore_https_errors": True}


def nginx_path():
    return shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")


def _replaced(text, changes):
    for old, new in changes.items():
        assert old in text, f"the documented configuration has no {old!r}"
        text = text.replace(old, new)
    return text


def _is_listening(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True


@contextmanager
def nginx(port, apps_port, changes=None):
    """Serve https://HOST:port/covertkit/, with some of the documented text replaced."""
    documented = re.findall(r"```nginx\n(.*?)```", (Path(__file__).parents[2] / "docs/serving.md").read_text(), re.S)[0]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        certificate = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", f"/CN={HOST}"]
        files = ["-keyout", "covertkit.key", "-out", "covertkit.pem"]
        subprocess.run(["openssl", *certificate, *files], cwd=folder, check=True, capture_output=True)
        hashed = subprocess.check_output(["openssl", "passwd", "-apr1", LOGIN["password"]], text=True)
        (folder / "covertkit.passwords").write_text(f"{LOGIN['username']}:{hashed}")
        here = {"listen 443": f"listen 127.0.0.1:{port}", "8866": str(apps_port), "/etc/nginx": name}
        server = _replaced(_replaced(documented, changes or {}), here | {"example.org": HOST})
        temporary = "".join(
            f"{kind}_temp_path {name};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (folder / "nginx.conf").write_text(
            f"daemon off; master_process off; pid {name}/pid; error_log stderr; events {{}}\n"
            f"http {{ access_log off; {temporary}\n{server} }}"
        )
        with subprocess.Popen([nginx_path(), "-c", folder / "nginx.conf", "-e", "stderr"]) as process:
            try:
                wait_until(lambda: _is_listening(port), 30, "nginx")
                yield
            finally:
                process.terminate()
