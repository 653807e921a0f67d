"""A Bokeh figure whose layers are declared once, by name, and then filled with data again and again."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from bokeh.embed import json_item
from bokeh.models import ColorBar, ColumnDataSource, HoverTool, LinearColorMapper
from bokeh.palettes import Cividis256
from markupsafe import Markup
from numpy.typing import ArrayLike

from covertkit.plotting.theme import FONT, GREY, INK, readable, styled_figure

Columns = Mapping[str, Any]

_MOST_CURVE_LABELS, _LONGEST_CURVE_LABEL = 7, 34  # Beyond these, a legend is easier to read.
_TEXT = {"text_font": {"value": FONT}, "text_font_size": "12px", "color": INK}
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


def raster(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Columns:
    """Return the columns of an image, from evenly spaced cell centres and `z` of shape (len(y), len(x))."""
    (left, width), (bottom, height) = (
        (centres[0] - (centres[1] - centres[0]) / 2, (centres[1] - centres[0]) * len(centres))
        for centres in (np.asarray(x), np.asarray(y))
    )
    return {"x": [left], "y": [bottom], "width": [width], "height": [height], "z": np.asarray(z)[None]}


def encode(column: ArrayLike) -> Any:
    """Return a column for the browser: numbers as base64 of 32-bit floats, and text or images as a list."""
    array = np.atleast_1d(column)
    if array.dtype.kind in "UO":
        return array.tolist()
    if array.ndim == 3:
        return [{"shape": image.shape, "numbers": encode(image.ravel())} for image in array]
    return base64.b64encode(np.where(np.abs(array) < 1e38, array, np.nan).astype("<f4").tobytes()).decode()


def encode_layers(plots: Sequence["Plot"], layers: Mapping[str, Columns]) -> dict[str, dict[str, Any]]:
    """Return the columns of these plots' layers, for the browser."""
    return {name: {key: encode(one) for key, one in layers[name].items()} for plot in plots for name in plot.sources}


class Handle(NamedTuple):
    """A grip on each row of a layer. `x` and `y` name what it sets along each axis, and may be empty."""

    layer: str
    label: str
    x: str
    y: str
    step: float


class Plot:
    """A titled figure. Curves and rules carry their own labels, unless `legend` is set. The rest have a legend.

    A `bare` plot is a drawing: it has no axes or grid, and shows all of its ranges at equal scales.
    """

    def __init__(
        self,
        title: str,
        x_label: str,
        y_label: str,
        wide: bool = False,
        *,
        legend: bool = False,
        bare: bool = False,
        **options: Any,
    ) -> None:
        self.title, self.wide, self.has_legend, self.is_bare = title, wide, legend, bare
        self.figure = styled_figure(x_label, y_label, **{"toolbar_location": None} | options)
        if bare:
            self.figure.axis.visible = self.figure.grid.visible = False
            self.figure.update(min_border=2, min_border_left=2, match_aspect=True)
        self.sources: dict[str, Any] = {}
        self.handles: list[Handle] = []
        self._legend: list[tuple[str, Markup]] = []
        self._curves: dict[str, str] = {}  # The colour of each labelled line or rule.
        self._steps: dict[str, Sequence[Any]] = {}
        self.extent: list[tuple[float, float]] | None = None
        self._unchanged: dict[str, Any] = {}  # The layers that still have their first data, which is not sent again.
        self._series: dict[str, str] = {}  # The labels of the layers that have one.
        self._columns = {"x": x_label, "y": y_label}  # Each column's heading in a saved table.
        self._axes = [(x_label, "@x{%.4g}"), (y_label, "@y{%.4g}")]

    @property
    def height(self) -> int:
        """The figure's height in pixels, without its heading."""
        return self.figure.height

    def _source(self, name: str, *columns: str, label: str = "") -> Any:
        if label:
            self._series[name] = label
        return self.sources.setdefault(name, ColumnDataSource({column: [] for column in columns}, name=name))

    def _key(self, name: str, label: str, colour: str, dash: str | None = None, shape: str = "") -> None:
        if label:
            stroke = (
                f'<path d="M0 6h24" stroke="{colour}" stroke-width="2.5" stroke-dasharray="{_DASH_ARRAYS[dash]}"/>'
                if dash
                else ""
            )
            swatch = Markup(
                f'<svg aria-hidden="true" width="24" height="12" viewBox="0 0 24 12" fill="{colour}">'
                f"{stroke}{_SHAPES[shape]}</svg>"
            )
            self._legend.append((name, Markup("<span>{}{}</span>").format(swatch, label)))
            if dash:
                self._curves[name] = colour

    def _hover(self, renderer: Any, label: str, fields: Sequence[tuple[str, str]], note: str = "") -> None:
        formatters = {f"@{column}": "printf" for column in ("x", "y", "z", "low", "high")}
        tooltips = [*([("", label)] if label else []), *fields]
        if note:
            tooltips.append((note, "@note"))
            self._columns["note"] = note
        self.figure.add_tools(HoverTool(renderers=[renderer], tooltips=tooltips, formatters=formatters, visible=False))

    def line(self, name: str, label: str, colour: str, dash: str = "solid", marker: str = "", note: str = "") -> "Plot":
        """Add a curve through columns x and y, with markers if one is named.

        Hovering shows x and y. With `note`, it also shows the text in column note, under that heading.
        """
        source = self._source(name, "x", "y", label=label)
        renderer = self.figure.line("x", "y", source=source, color=colour, width=2.4, line_dash=dash)
        if marker:
            renderer = self.figure.scatter("x", "y", source=source, color=colour, size=7, marker=marker)
        self._hover(renderer, label, self._axes, note)
        self._key(name, label, colour, dash, marker)
        return self

    def points(
        self, name: str, label: str, colour: str, marker: str = "circle", size: float = 10, note: str = ""
    ) -> "Plot":
        """Add markers at columns x and y. Small ones are translucent, and large ones have a white rim and a `note`."""
        style = {"alpha": 0.45, "line_color": None} if size < 5 else {"line_color": "white"}
        source = self._source(name, "x", "y", label=label)
        renderer = self.figure.scatter("x", "y", source=source, fill_color=colour, size=size, marker=marker, **style)
        if size >= 5:
            self._hover(renderer, label, self._axes, note)
        self._key(name, label, colour, shape=marker)
        return self

    def band(self, name: str, label: str, colour: str) -> "Plot":
        """Shade between columns low and high, along x."""
        self.figure.varea(
            "x",
            "low",
            "high",
            source=self._source(name, "x", "low", "high", label=label),
            color=colour,
            alpha=0.2 if label else 0.12,
        )
        self._key(name, label, colour, shape="area")
        return self

    def rules(self, name: str, label: str, colour: str = GREY, dash: str = "dotted", axis: str = "x") -> "Plot":
        """Add lines across the plot: vertical at column x, or horizontal at column y."""
        draw = self.figure.vspan if axis == "x" else self.figure.hspan
        draw(
            axis,
            source=self._source(name, axis, label=label),
            line_color=colour,
            line_width=1.8,
            line_dash=_DASH_ARRAYS[dash],
        )
        self._key(name, label, colour, dash)
        return self

    def bars(self, name: str) -> "Plot":
        """Add horizontal bars of length x at the categories y, with columns colour, alpha and text."""
        source = self._source(name, "x", "y", "colour", "alpha", "text")
        renderer = self.figure.hbar(y="y", right="x", height=0.66, color="colour", fill_alpha="alpha", source=source)
        self.figure.text("x", "y", "text", source=source, x_offset=5, text_baseline="middle", **_TEXT)
        self.figure.x_range.update(start=0, range_padding=0.4)
        self.figure.ygrid.visible = False
        self._hover(renderer, "", self._axes[:1])
        return self

    def labels(self, name: str) -> "Plot":
        """Write column text just above and to the right of columns x and y."""
        source = self._source(name, "x", "y", "text")
        self.figure.text("x", "y", "text", source=source, x_offset=4, y_offset=-6, **_TEXT)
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
        self._colour_bar(colours["transform"], label)
        self._hover(renderer, "", [*self._axes, (label, "@z{%.4g}")])
        return self

    def image(self, name: str, label: str, limits: tuple[float, float] | None = None) -> "Plot":
        """Add a map with no seams, from the columns that `raster` returns. Its colours span `limits`, or the data."""
        low, high = limits or (None, None)
        colours = LinearColorMapper(palette=Cividis256, nan_color="white", low=low, high=high)
        source = self._source(name, "x", "y", "width", "height", "z")
        renderer = self.figure.image("z", "x", "y", "width", "height", source=source, color_mapper=colours)
        self._colour_bar(colours, label)
        self._hover(renderer, "", [(label, "@z{%.3g}")])
        return self

    def crop_to_equal_scales(self) -> "Plot":
        """Show as much of the figure's fixed ranges as fills the axes while circles stay round, at any size."""
        self.extent = [(axis.start, axis.end) for axis in (self.figure.x_range, self.figure.y_range)]
        return self

    def _colour_bar(self, colours: Any, label: str) -> None:
        bar = ColorBar(color_mapper=colours, title=label, width=12, title_standoff=10, title_text_font_style="normal")
        bar.update(title_text_font=FONT, major_label_text_font=FONT)
        self.figure.add_layout(bar, "right")
        self._columns["z"] = label

    def handle(self, name: str, label: str, x: str = "", y: str = "", step: float = 0.05) -> "Plot":
        """Let the reader drag the rule or the point that layer `name` draws, or move it with the arrow keys.

        `x` and `y` name the sliders that it sets, whose values are in the units of those axes. It rests on their
        steps. On a `Screen` that has no such sliders, it rests on multiples of `step`.
        """
        if name not in self.sources or not (x or y):
            raise ValueError(f"A handle needs a layer that is already drawn, and a slider for x or y: {name!r}.")
        self.handles.append(Handle(name, label, x, y, step))
        return self

    def _labels_on_curves(self) -> list[str]:
        is_crowded = len(self._curves) > _MOST_CURVE_LABELS
        if self.has_legend or is_crowded or any(len(self._series[one]) > _LONGEST_CURVE_LABEL for one in self._curves):
            return []
        return list(self._curves)

    def heading(self) -> Markup:
        """Return the title and the legend."""
        on_curves = self._labels_on_curves()
        keys = Markup().join(key for name, key in self._legend if name not in on_curves)
        return Markup('<div class="ck-plot-title">{}</div><div class="ck-legend">{}</div>').format(self.title, keys)

    def prepare(self, layers: Mapping[str, Columns], steps: Mapping[str, Sequence[Any]] | None = None) -> None:
        """Note the first data of every layer, and the `steps` of every handle, before the plot goes to the browser."""
        self._unchanged = encode_layers([self], layers)
        bound = {name for handle in self.handles for name in (handle.x, handle.y)}
        self._steps = {name: values for name, values in (steps or {}).items() if name in bound}

    def for_browser(self) -> dict[str, Any]:
        """Return the figure without its data, and what `js/plots.js` adds to it."""
        self.figure.sizing_mode = "stretch_both"  # The box around it holds the height.
        document = json_item(self.figure)["doc"]
        return {
            "document": {"version": document["version"], "roots": document["roots"]},
            "title": self.title,
            "layers": list(self.sources),
            "series": self._series,
            "columns": self._columns,
            "extent": self.extent,
            "bare": self.is_bare,
            "curves": {name: readable(self._curves[name]) for name in self._labels_on_curves()},
            "handles": [handle._asdict() for handle in self.handles],
            "steps": self._steps,
        }

    def redraw(self, layers: Mapping[str, Columns]) -> dict[str, Any]:
        """Return what the page needs to draw new data: every layer that has changed since the first view."""
        encoded = encode_layers([self], layers)
        self._unchanged = {name: first for name, first in self._unchanged.items() if encoded[name] == first}
        return {name: columns for name, columns in encoded.items() if name not in self._unchanged}
