"""What the static book adds to Sphinx: the boxes, the style sheet, and a local copy of BokehJS."""

import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective, SphinxRole

from ..assets import asset, bokeh_script, explorer_script, shared_styles
from . import sphinx_outputs
from .myst import BOXES, box_html, try_button

_BOKEH, _EXPLORERS = "bokeh.min.js", "explorers.js"
_STYLES = "covertkit.css"


class Box(SphinxDirective):
    """A theorem, proof, exercise or other box, with the same HTML as in the apps."""

    has_content = True
    optional_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        """Wrap the parsed content."""
        opening, closing = (nodes.raw("", text, format="html") for text in box_html(self.name, "".join(self.arguments)))
        body = nodes.Element()
        self.state.nested_parse(self.content, self.content_offset, body)
        return [opening, *body.children, closing]


class Try(SphinxRole):
    """A button that sets one of an explorer's presets."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        """Return the same HTML as in the apps."""
        return [nodes.raw("", try_button(self.text), format="html")], []


def _copy_assets(app: Sphinx) -> None:
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(bokeh_script(_BOKEH), static / _BOKEH)
    (static / _EXPLORERS).write_text(explorer_script(), encoding="utf-8")
    (static / _STYLES).write_text(shared_styles() + asset("publishing/book.css"), encoding="utf-8")


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object) -> None:
    """Remove Jupyter Book's launcher for remote kernels, which the book does not use and which is declared twice."""
    scripts = context["script_files"]
    scripts[:] = [one for one in scripts if "thebe" not in f"{one.filename}{one.attributes.get('body')}".lower()]


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    sphinx_outputs.connect(app)
    for kind in BOXES:
        app.add_directive(kind, Box)
    app.add_role("try", Try())
    for name in (_BOKEH, _EXPLORERS):
        app.add_js_file(name)
    app.add_css_file(_STYLES, priority=900)
    app.connect("builder-inited", _copy_assets)
    app.connect("html-page-context", _drop_thebe, priority=900)
    return {"parallel_read_safe": True}
