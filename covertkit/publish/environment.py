"""What a chapter's kernel is told about where it runs, and the files that style it."""

import os
from importlib.resources import files
from pathlib import Path

MODE_VARIABLE = "COVERTKIT_MODE"
HEADLINE_MIME_TYPE = "application/vnd.covertkit.headline+json"


def mode() -> str:
    """Return "static" in the book's build, "check" or "app" under those commands, and otherwise "notebook"."""
    return os.environ.get(MODE_VARIABLE, "notebook")


def add_jupyter_path(folder: str) -> None:
    """Make Jupyter look for kernels and templates in a folder first."""
    others = (one for one in os.environ.get("JUPYTER_PATH", "").split(os.pathsep) if one and one != folder)
    os.environ["JUPYTER_PATH"] = os.pathsep.join([folder, *others])


def prepare_kernels(kernel_mode: str) -> None:
    """Set up this process's environment, which every kernel that it starts inherits."""
    os.environ[MODE_VARIABLE] = kernel_mode
    # The kernel specification there makes "python3" this interpreter, and keeps its start-up notices off the terminal.
    add_jupyter_path(str(files("covertkit.publish.assets")))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are small, and readers share the cores.


def asset(name: str) -> str:
    """Return the text of a style sheet or template."""
    return files("covertkit.publish.assets").joinpath(name).read_text(encoding="utf-8")


def bokeh_script(name: str) -> Path:
    """Return one of the BokehJS bundles inside the Bokeh package."""
    return Path(str(files("bokeh")), "server", "static", "js", name)
