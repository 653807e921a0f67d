"""The scripts and style sheets that every form of a page needs. Each file stands beside the Python that it serves."""

from importlib.resources import files
from pathlib import Path

_EXPLORER_SCRIPTS = [
    *(f"explorer/js/{name}.js" for name in ("plots", "labels", "describing", "handles", "kernel", "stored", "screen")),
    *(f"explorer/js/{name}.js" for name in ("explorer", "saving", "full-screen")),
    "studio/studio.js",
]


def asset(name: str) -> str:
    """Return the text of a script, style sheet or template, by its path in this package."""
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


def bokeh_script(name: str) -> Path:
    """Return one of the BokehJS bundles inside the Bokeh package."""
    return Path(str(files("bokeh")), "server", "static", "js", name)


def explorer_script() -> str:
    """Return the JavaScript of explorers and the studio, joined in one scope. It may run twice."""
    body = "\n".join(map(asset, _EXPLORER_SCRIPTS))
    return f'(() => {{\n"use strict"\nif (window.covertkit) return\n{body}}})();\n'


def shared_styles() -> str:
    """Return the styles of boxes, tables and explorers."""
    return asset("publishing/page.css") + asset("explorer/explorer.css")
