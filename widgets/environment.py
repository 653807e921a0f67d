"""What a chapter's kernel is told about where it runs, and a fingerprint of the code that runs there."""

import hashlib
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from covertkit import limits

MESSAGE_BYTES = limits.UPLOAD_BYTES + 2**20  # The most that a page may send its kernel: an upload, and its wrapping.
JUPYTER_FOLDER = str(Path(__file__).with_name("jupyter"))  # A kernel specification, and settings for JupyterLab.
MODE_VARIABLE = "COVERTKIT_MODE"
PRESETS_MIME_TYPE = "application/vnd.covertkit.presets+json"
HEADLINE_MIME_TYPE = "application/vnd.covertkit.headline+json"
# How the apps' server and the processes that it starts talk: through these files, in the folder of each job.
JOB_FILE, OUTPUTS_FILE, ERROR_FILE = "job.json", "outputs.json", "error.txt"


def mode() -> str:
    """Return where this kernel runs.

    That is "static" in the book's build, "check" under that command, "record" while the apps' server runs a chapter
    once for all readers, "app" for one of those readers, and otherwise "notebook".
    """
    return os.environ.get(MODE_VARIABLE, "notebook")


def add_jupyter_path(folder: str, variable: str = "JUPYTER_PATH") -> None:
    """Make Jupyter look in a folder first: for kernels and templates, or for whatever another `variable` lists."""
    others = (one for one in os.environ.get(variable, "").split(os.pathsep) if one and one != folder)
    os.environ[variable] = os.pathsep.join([folder, *others])


def prepare_kernels(kernel_mode: str) -> None:
    """Set up this process's environment, which every kernel that it starts inherits."""
    os.environ[MODE_VARIABLE] = kernel_mode
    # The kernel specification there makes "python3" this interpreter, and keeps its start-up notices off the terminal.
    add_jupyter_path(JUPYTER_FOLDER)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are small, and readers share the cores.


def fingerprint(sources: Iterable[Path], pattern: str = "*") -> str:
    """Return a digest of some files, of Python's version, and of the version of every installed package.

    A folder among the `sources` stands for those of its files, at any depth, whose names match `pattern`.
    """
    installed = {path.name for entry in sys.path if entry for path in Path(entry).glob("*.dist-info")}
    digest = hashlib.sha256(repr((sys.version, sorted(installed))).encode())
    for source in sources:
        for path in sorted(source.rglob(pattern)) if source.is_dir() else [source]:
            name = path.relative_to(source.parent)
            if path.is_file() and "__pycache__" not in name.parts:
                digest.update(f"{name}\0".encode() + path.read_bytes())
    return digest.hexdigest()[:16]
