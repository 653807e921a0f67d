"""What a chapter's kernel is told about where it runs, and the files that style it."""

import os
from importlib.resources import files

MODE_VARIABLE = "COVERTKIT_MODE"
HEADLINE_MIME_TYPE = "application/vnd.covertkit.headline+json"


def mode() -> str:
    """Return "static" in the book's build, "check" under `covertkit check`, and "live" anywhere else."""
    return os.environ.get(MODE_VARIABLE, "live")


def prepare_kernels(kernel_mode: str) -> None:
    """Set up this process's environment, which every kernel that it starts inherits."""
    os.environ[MODE_VARIABLE] = kernel_mode
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # "python3" must be the interpreter that has covertkit.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are small, and readers share the cores.


def asset(name: str) -> str:
    """Return the text of a style sheet or template."""
    return files("covertkit.publish.assets").joinpath(name).read_text(encoding="utf-8")
