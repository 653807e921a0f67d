"""Where the recorded chapters are kept, and the fingerprint that ties them to the code that made them."""

import hashlib
import os
import re
import shutil
import sys
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_cache_path

from .. import environment

CACHE_VARIABLE = "COVERTKIT_CACHE"
_PACKAGES = ("covertkit", "covertkit_widgets")
# What a file browser or an editor leaves behind, such as .DS_Store or Thumbs.db, is not code.
_SOURCE_SUFFIXES = {".py", ".js", ".css", ".j2", ".html", ".svg", ".json", ".md"}


def package_folders() -> list[Path]:
    """Return the folders of the library and the widgets, without importing them."""
    return [Path(spec.origin).parent for spec in map(find_spec, _PACKAGES) if spec and spec.origin]


def fingerprint(folders: Iterable[Path] | None = None) -> str:
    """Return a digest of every source file, of Python's version, and of the version of every installed package."""
    files = sorted(path for folder in folders or package_folders() for path in folder.rglob("[!.]*"))
    return environment.fingerprint(path for path in files if path.suffix in _SOURCE_SUFFIXES)


def open_cache(code_fingerprint: str, otherwise: Path) -> Path:
    """Return the folder for this code's recordings, after deleting those that this installation's earlier code made.

    If the user's cache folder cannot be written, return `otherwise`.
    """
    installation = hashlib.sha256(repr((sys.prefix, package_folders())).encode()).hexdigest()[:16]
    home = Path(os.environ.get(CACHE_VARIABLE) or user_cache_path("covertkit", appauthor=False)).resolve()
    folder = home / installation / code_fingerprint
    try:
        folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.mkdir(exist_ok=True)
        (folder / "writable").touch()
    except OSError as error:
        print(f"Cannot write to {home} ({error.strerror}), so the chapters are prepared afresh at each start.")
        return otherwise
    for other in folder.parent.iterdir():
        if other != folder and re.fullmatch("[0-9a-f]{16}", other.name):
            shutil.rmtree(other, ignore_errors=True)
    return folder
