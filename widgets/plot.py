"""A Bokeh figure whose layers are declared once, by name, and then filled with data again and again."""

import base64
import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from bokeh.models import ColorBar, ColumnDataSource, CustomJS, HoverTool, LinearColorMapper
from bokeh.palettes import Cividis256
from markupsafe import Markup
from numpy.typing import ArrayLike

from covertkit.publish.theme import GREY, INK, styled_figure

Columns = Mapping[str, Any]

# The browser's half of `encode`. A redraw is one message that fills every layer, so no frame is half drawn.
FILL_JS = """
function fill(sources, layers, lookup = (column) => column) {
  const decode = (column) => typeof column === "string"
    ? new Float32Array(Uint8Array.from(atob(column), (c) => c.charCodeAt(0)).buffer) : column
  for (const [name, columns] of Object.entries(layers)) {
    const source = sources instanceof Map ? sources.get(name) : sources[name]
    source.data = Object.fromEntries(Object.entries(columns).map(([key, value]) => [key, decode(lookup(value))]))
  }
}
"""
_DASH_ARRAYS = {"solid": "", "dashed": "6 4", "dotted": "2 3", "dashdot": "6 3 2 3"}
_SHAPES = {
    "circle": '<circle cx="12" cy="6" r="4"/>',
    "square": '<rect x="8" y="2" width="8" height="8"/>',
    "triangle": '<path d="M12 1l5 9H7z"/>',
    "diamond": '<path d="M12 0l4 6-4 6-4-6z"/>',
    "area": '<rect x="2" y="1" width="20" height="10" opacity=".35"/>',
    "": "",
}


def xy(x: ArrayLike, y: ArrayLike, **others: ArrayLike) -> Columns:
    """Return a layer's columns, repeating any that is a single value."""
    columns = {"x": x, "y": y, **others}
    return dict(zip(columns, np.broadcast_arrays(*map(np.atleast_1d, columns.values())), strict=True))


def _clean(column: ArrayLike) -> Any:
    array = np.atleast_1d(column)
    if array.dtype.kind in "UO":
        return array.tolist()
    return np.where(np.abs(array) < 1e38, array, np.nan).astype("<f4")


def encode(column: ArrayLike) -> str | list[str]:
    """Return a column for the browser: numbers as base64 of 32-bit floats, and text as a list."""
    cleaned = _clean(column)
    return cleaned if isinstance(cleaned, list) else base64.b64encode(cleaned.tobytes()).decode()


class Plot:
    """A titled figure. Its legend is HTML above the axes, so it wraps in a narrow window and never hides data."""

    def __init__(self, title: str, x_label: str, y_label: str, wide: bool = False, **options: Any) -> None:
        self.title, self.wide = title, wide
        self.figure = styled_figure(x_label, y_label, **options)
        self.sources: dict[str, Any] = {}
        self._legend: list[Markup] = []
        self._axes = [(x_label, "@x{%.4g}"), (y_label, "@y{%.4g}")]

    def _source(self, name: str, *columns: str) -> Any:
        return self.sources.setdefault(name, ColumnDataSource({column: [] for column in columns}, name=name))

    def _key(self, label: str, colour: str, dash: str | None = None, shape: str = "") -> None:
        if label:
            stroke = (
                f'<path d="M0 6h24" stroke="{colour}" stroke-width="2.5" stroke-dasharray="{_DASH_ARRAYS[dash]}"/>'
                if dash
                else ""
            )
            swatch = Markup(f'<svg width="24" height="12" fill="{colour}">{stroke}{_SHAPES[shape]}</svg>')
            self._legend.append(Markup("<span>{}{}</span>").format(swatch, label))

    def _hover(self, renderer: Any, label: str, fields: Sequence[tuple[str, str]]) -> None:
        formatters = {f"@{column}": "printf" for column in ("x", "y", "z", "low", "high")}
        tooltips = [*([("", label)] if label else []), *fields]
        self.figure.add_tools(HoverTool(renderers=[renderer], tooltips=tooltips, formatters=formatters, visible=False))

    def line(self, name: str, label: str, colour: str, dash: str = "solid", marker: str = "") -> "Plot":
        """Add a curve through columns x and y, with markers if one is named."""
        source = self._source(name, "x", "y")
        renderer = self.figure.line("x", "y", source=source, color=colour, width=2.4, line_dash=dash)
        if marker:
            renderer = self.figure.scatter("x", "y", source=source, color=colour, size=7, marker=marker)
        self._hover(renderer, label, self._axes)
        self._key(label, colour, dash, marker)
        return self

    def points(self, name: str, label: str, colour: str, marker: str = "circle", size: float = 10) -> "Plot":
        """Add markers at columns x and y. Small ones are translucent, and large ones have a white rim."""
        style = {"alpha": 0.45, "line_color": None} if size < 5 else {"line_color": "white"}
        source = self._source(name, "x", "y")
        renderer = self.figure.scatter("x", "y", source=source, fill_color=colour, size=size, marker=marker, **style)
        if size >= 5:
            self._hover(renderer, label, self._axes)
        self._key(label, colour, shape=marker)
        return self

    def band(self, name: str, label: str, colour: str) -> "Plot":
        """Shade between columns low and high, along x."""
        self.figure.varea(
            "x",
            "low",
            "high",
            source=self._source(name, "x", "low", "high"),
            color=colour,
            alpha=0.2 if label else 0.12,
        )
        self._key(label, colour, shape="area")
        return self

    def rules(self, name: str, label: str, colour: str = GREY, dash: str = "dotted", axis: str = "x") -> "Plot":
        """Add lines across the plot: vertical at column x, or horizontal at column y."""
        draw = self.figure.vspan if axis == "x" else self.figure.hspan
        draw(axis, source=self._source(name, axis), line_color=colour, line_width=1.8, line_dash=_DASH_ARRAYS[dash])
        self._key(label, colour, dash)
        return self

    def bars(self, name: str) -> "Plot":
        """Add horizontal bars of length x at the categories y, with columns colour, alpha and text."""
        source = self._source(name, "x", "y", "colour", "alpha", "text")
        renderer = self.figure.hbar(y="y", right="x", height=0.66, color="colour", fill_alpha="alpha", source=source)
        self.figure.text(
            "x", "y", "text", source=source, x_offset=5, text_baseline="middle", text_font_size="12px", color=INK
        )
        self.figure.x_range.update(start=0, range_padding=0.4)
        self.figure.ygrid.visible = False
        self._hover(renderer, "", self._axes[:1])
        return self

    def labels(self, name: str) -> "Plot":
        """Write column text just above and to the right of columns x and y."""
        source = self._source(name, "x", "y", "text")
        self.figure.text("x", "y", "text", source=source, x_offset=4, y_offset=-6, text_font_size="12px", color=INK)
        return self

    def heat(self, name: str, label: str, cell: float) -> "Plot":
        """Add square cells of side `cell` at columns x and y, coloured by column z."""
        colours = {"field": "z", "transform": LinearColorMapper(palette=Cividis256)}
        renderer = self.figure.rect(
            "x",
            "y",
            cell,
            cell,
            source=self._source(name, "x", "y", "z"),
            fill_color=colours,
            line_color=None,
            dilate=True,
        )
        bar = ColorBar(
            color_mapper=colours["transform"], title=label, width=12, title_standoff=10, title_text_font_style="normal"
        )
        self.figure.add_layout(bar, "right")
        self._hover(renderer, "", [*self._axes, (label, "@z{%.4g}")])
        return self

    def heading(self) -> Markup:
        """Return the title and the legend."""
        layout = Markup('<div class="ck-plot-title">{}</div><div class="ck-legend">{}</div>')
        return layout.format(self.title, Markup().join(self._legend))

    def prepare(self, layers: Mapping[str, Columns]) -> None:
        """Give every layer its first data, before the figure goes to the browser."""
        for name, source in self.sources.items():
            source.data = {key: _clean(column) for key, column in layers[name].items()}
        redraw = CustomJS(args={"sources": self.sources}, code=FILL_JS + "fill(sources, JSON.parse(cb_obj.tags[0]))")
        self.figure.js_on_change("tags", redraw)
        for model in self.figure.references():
            model.syncable = False  # The kernel has no use for the browser's ranges and sizes.

    def redraw(self, layers: Mapping[str, Columns]) -> None:
        """Send new data to a figure that is on the page."""
        encoded = {name: {key: encode(column) for key, column in layers[name].items()} for name in self.sources}
        self.figure.tags = [json.dumps(encoded)]
