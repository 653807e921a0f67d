"""Small pieces of HTML. Text is escaped unless it is already `Markup`."""

import base64
from collections.abc import Iterable, Mapping, Sequence

from markupsafe import Markup


def paragraph(text: str) -> Markup:
    """Return a paragraph."""
    return Markup("<p>{}</p>").format(text)


def verdict(text: str, is_good: bool) -> Markup:
    """Return text with a tick or a cross, so that colour is not the only sign."""
    return Markup('<span class="ck-{}">{}&nbsp;{}</span>').format(*(("good", "✓") if is_good else ("bad", "✗")), text)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Markup:
    """Return a table that scrolls sideways in a narrow window."""

    def row(tag: str, cells: Sequence[object]) -> Markup:
        return Markup("<tr>{}</tr>").format(Markup().join(Markup("<{0}>{1}</{0}>").format(tag, cell) for cell in cells))

    layout = Markup('<div class="ck-scroll"><table class="ck-table"><thead>{}</thead><tbody>{}</tbody></table></div>')
    return layout.format(row("th", header), Markup().join(row("td", cells) for cells in rows))


def caption(text: str) -> Markup:
    """Return a figure's caption."""
    return Markup('<p class="ck-caption">{}</p>').format(text)


def message(text: str) -> Markup:
    """Return the box that explains an impossible setting. It is invisible while empty."""
    return Markup('<div class="ck-message" role="alert">{}</div>').format(text)


def downloads(files: Mapping[str, bytes]) -> Markup:
    """Return links that hold their files, so that saving needs no server."""
    anchor = Markup('<a download="{0}" href="data:application/octet-stream;base64,{1}">{0}</a>')
    links = (anchor.format(name, base64.b64encode(data).decode()) for name, data in files.items())
    return Markup('<div class="ck-downloads">Download: {}</div>').format(Markup().join(links))
