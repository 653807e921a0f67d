"""What the web book adds to Sphinx: the boxes, the pages' frame, their scripts and styles, and their other forms."""

import re
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.docutils import SphinxDirective, SphinxRole

from ..assets import asset, bokeh_script, explorer_script, shared_styles
from . import sphinx_outputs
from .binder import live_twin
from .chapters import all_chapters, all_parts, next_on_short_road, short_road
from .myst import BOXES, SOLUTION_CHECK, box_html, try_button
from .notebooks import editable_notebook

_BOKEH, _EXPLORERS, _SCRIPT, _STYLES = "bokeh.min.js", "explorers.js", "covertkit.js", "covertkit.css"
_UNUSED = re.compile("thebe|togglebutton|toggleHint|toggleOpen|design-tabs|sphinx-design")  # Jupyter Book adds these.


def _between(html: tuple[str, str], content: list[nodes.Node]) -> list[nodes.Node]:
    opening, closing = (nodes.raw("", text, format="html") for text in html)
    return [opening, *content, closing]


class Box(SphinxDirective):
    """A theorem, proof, exercise or other box, with the same HTML as in the apps."""

    has_content = True
    optional_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        """Wrap the parsed content."""
        body = nodes.Element()
        self.state.nested_parse(self.content, self.content_offset, body)
        content: list[nodes.Node] = []
        for node in body.children:
            is_check = (
                self.name == "solution" and isinstance(node, nodes.literal_block) and node["language"] == "python"
            )
            content += _between(SOLUTION_CHECK, [node]) if is_check else [node]
        return _between(box_html(self.name, "".join(self.arguments)), content)


class Try(SphinxRole):
    """A button that sets one of an explorer's presets."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        """Return the same HTML as in the apps."""
        return [nodes.raw("", try_button(self.text), format="html")], []


def _add_templates(app: Sphinx, config: Config) -> None:
    config.templates_path.insert(0, str(Path(__file__).with_name("templates")))


def _copy_assets(app: Sphinx) -> None:
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(bokeh_script(_BOKEH), static / _BOKEH)
    (static / _EXPLORERS).write_text(explorer_script(), encoding="utf-8")
    (static / _SCRIPT).write_text(asset("publishing/page.js") + asset("publishing/book.js"), encoding="utf-8")
    (static / _STYLES).write_text(shared_styles() + asset("publishing/book.css"), encoding="utf-8")
    # Every page is written again, and one that has left the contents must leave the site.
    shutil.rmtree(Path(app.outdir, "book"), ignore_errors=True)


def _describe_page(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object) -> None:
    """Give the templates the page's place in the book, its notebook, and the address of its live twin."""
    chapter = next((one for one in all_chapters() if page == f"book/{one.name}"), None)
    address = live_twin(chapter)
    context.update(chapter=chapter, parts=all_parts(), short_road=short_road(), live_twin=address)
    context["next_on_road"] = chapter and next_on_short_road(chapter)
    if chapter:  # Inside the link, because a browser shows a file on its own disk where it should save it.
        context["notebook"] = "data:application/x-ipynb+json," + quote(nbformat.writes(editable_notebook(chapter)))
    if address and "body" in context:
        context["body"] = context["body"].replace(
            '<a class="ck-live-twin"', f'<a class="ck-live-twin" href="{address}"'
        )


def _load_what_is_used(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object) -> None:
    for files in (context["script_files"], context["css_files"]):
        files[:] = [one for one in files if not _UNUSED.search(f"{one.filename}{one.attributes.get('body')}")]
    if "ck-explorer" in context.get("body", ""):
        app.add_js_file(_BOKEH, loading_method="defer")
        app.add_js_file(_EXPLORERS, loading_method="defer")


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    sphinx_outputs.connect(app)
    for kind in BOXES:
        app.add_directive(kind, Box)
    app.add_role("try", Try())
    app.add_js_file(_SCRIPT, loading_method="defer")
    app.add_css_file(_STYLES, priority=900)
    app.connect("config-inited", _add_templates)
    app.connect("builder-inited", _copy_assets)
    app.connect("html-page-context", _describe_page)
    app.connect("html-page-context", _load_what_is_used, priority=900)
    return {"parallel_read_safe": True}
