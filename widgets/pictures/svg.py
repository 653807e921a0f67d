"""The strokes that the book's drawings are made of. Points are complex numbers, in pixels, with y running down."""

from collections.abc import Iterable, Mapping

from IPython.display import HTML
from markupsafe import escape

from covertkit.plotting.theme import GREY, INK

from .. import markup


def _pair(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"


def text(point: complex, words: str, colour: str = INK, anchor: str = "middle", bold: bool = False) -> str:
    """Return a line of text, anchored by its start, middle or end."""
    style = f'fill="{colour}" text-anchor="{anchor}" font-weight="{650 if bold else 400}"'
    return f'<text x="{point.real:.0f}" y="{point.imag:.0f}" {style}>{escape(words)}</text>'


def path(steps: str, colour: str = GREY, dash: str = "", width: float = 1.5) -> str:
    """Return an unfilled SVG path."""
    return f'<path d="{steps}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dash}"/>'


def line(start: complex, end: complex, colour: str = GREY, dash: str = "", width: float = 1.5) -> str:
    """Return a straight line."""
    return path(f"M{_pair(start)}L{_pair(end)}", colour, dash, width)


def arrow(start: complex, end: complex, colour: str = GREY, dash: str = "", width: float = 1.5) -> str:
    """Return an arrow whose tip is at `end`. A short one has a smaller head, and one under a pixel is left out."""
    length = abs(end - start)
    if length < 1:
        return ""
    head = min(5 + 2 * width, length) * (end - start) / length
    corners = (end, end - head * (1 + 0.45j), end - head * (1 - 0.45j))
    tip = f'<path d="M{"L".join(map(_pair, corners))}z" fill="{colour}"/>'
    return line(start, end - 0.9 * head, colour, dash, width) + tip


def dot(centre: complex, radius: float, colour: str = INK, opacity: float = 1) -> str:
    """Return a filled circle."""
    return (
        f'<circle cx="{centre.real:.1f}" cy="{centre.imag:.1f}" r="{radius:.1f}" fill="{colour}" opacity="{opacity}"/>'
    )


def ring(centre: complex, radius: float, colour: str = GREY) -> str:
    """Return a dashed circle."""
    style = f'fill="none" stroke="{colour}" stroke-width="1.5" stroke-dasharray="5 4"'
    return f'<circle cx="{centre.real:.1f}" cy="{centre.imag:.1f}" r="{radius:.1f}" {style}/>'


def _drawing(width: int, height: int, parts: Iterable[str], attributes: str) -> str:
    return f'<svg viewBox="0 0 {width} {height}" font-size="15" {attributes}>{"".join(parts)}</svg>'


def file(width: int, height: int, parts: Iterable[str], scale: float | None = None) -> bytes:
    """Return a drawing as an SVG file of its own. Without a `scale`, it fills the page's width."""
    size = f' width="{scale * width:.0f}" height="{scale * height:.0f}"' if scale else ""
    return _drawing(width, height, parts, f'xmlns="http://www.w3.org/2000/svg" font-family="sans-serif"{size}').encode()


def figure(
    width: int, height: int, parts: Iterable[str], caption: str, files: Mapping[str, bytes] | None = None
) -> HTML:
    """Return a captioned drawing, which shrinks to fit a narrow window. `files` are offered for download, by name."""
    drawing = _drawing(width, height, parts, f'style="max-width: {width}px" role="img" aria-label="{escape(caption)}"')
    beneath = markup.caption(caption) + (markup.downloads(files) if files else "")
    return HTML(f'<div class="ck-explorer ck-drawing ck-page-output">{drawing}{beneath}</div>')
