"""The apps' pages as finished HTML. Every address in them is relative, so they work under any path of a proxy."""

from functools import cache
from typing import Any

import jinja2

from ..assets import asset, explorer_script, shared_styles
from ..publishing.chapters import Chapter, all_chapters, all_parts, next_on_short_road, short_road
from .chapter_text import chapter_text
from .recordings import Recording
from .search import Hit

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__), autoescape=True, undefined=jinja2.StrictUndefined
)


@cache
def style_sheet() -> str:
    """Return all the apps' styles."""
    return shared_styles() + asset("server/static/app.css")


@cache
def script() -> str:
    """Return all the apps' own JavaScript."""
    own = [asset(f"server/static/{name}.js") for name in ("text", "tools", "slots", "connection")]
    return "\n".join([explorer_script(), asset("publishing/page.js"), *own])


class Pages:
    """Renders pages whose scripts and styles are in the folder `static`, relative to the contents page."""

    def __init__(self, static: str) -> None:
        self.static = static

    def _render(self, template: str, root: str, **values: Any) -> str:
        return _TEMPLATES.get_template(template).render(
            root=root, static=root + self.static, parts=all_parts(), short_road=short_road(), **values
        )

    def contents(self, root: str) -> str:
        """Return the contents page. `root` leads from its address to the server's."""
        return self._render("contents.html.j2", root)

    def search_results(self, query: str, hits: list[Hit]) -> str:
        """Return the page that lists what a search found."""
        return self._render("search.html.j2", "./", query=query, hits=hits)

    def error(self, root: str, status: int, reason: str) -> str:
        """Return the page for an address that cannot be served."""
        return self._render("error.html.j2", root, status=status, reason=reason)

    def chapter(self, chapter: Chapter, recording: Recording | None, state: str, voila: dict[str, Any] | None) -> str:
        """Return a chapter, with Voilà's front end if `voila` holds its configuration.

        `state` is "live" with a kernel, "finished" if it needs none, "full" if none is free, and "preparing" until
        there is a recording.
        """
        order, text = all_chapters(), chapter_text(chapter)
        place = order.index(chapter)
        return self._render(
            "app.html.j2",
            "../../",
            chapter=chapter,
            text=text,
            outputs=recording.outputs if recording else {},
            previous=order[place - 1] if place else None,
            following=order[place + 1] if place + 1 < len(order) else None,
            next_on_road=next_on_short_road(chapter),
            state=state,
            voila=voila,
        )
