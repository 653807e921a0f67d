"""A drawing that an explorer can move. Points are complex numbers, with the imaginary part running up."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource
from bokeh.palettes import interp_palette
from bokeh.transform import dodge, linear_cmap
from numpy.typing import ArrayLike

from covertkit.units import Array

from ..explorer.plot import Columns, Plot, xy

# The night sky, and the colours that read well on it.
NIGHT, STARLIGHT, DUSK, GOLD = "#0d1530", "#f2f5fb", "#a9b6d3", "#ffd166"
NIGHT_BOB, NIGHT_WARDEN = "#6cc7ff", "#ff94c8"
_HEAD_HALF_ANGLE = 0.42
_ARROW_COLUMNS = ("x", "y", "tail_x", "tail_y", "angle", "head", "order")


def at(points: ArrayLike, **others: ArrayLike) -> Columns:
    """Return the columns of a layer that is drawn at these points."""
    return xy(np.real(points), np.imag(points), **others)


def head_to_tail(joints: Array, head: float) -> Columns:
    """Return the columns of arrows from each joint to the next. No head is longer than `head`, or than its arrow."""
    steps, tails = np.diff(joints), joints[:-1]
    heads = {"angle": np.angle(-steps), "head": np.minimum(head, 0.8 * np.abs(steps))}
    return at(joints[1:], tail_x=tails.real, tail_y=tails.imag, **heads, order=np.linspace(0, 1, len(steps)))


def centred(points: Array) -> Array:
    """Return the points, moved so that the rectangle around them has its middle at 0."""
    return points - complex(*(part.min() + part.max() for part in (points.real, points.imag))) / 2


def _shading(colours: Sequence[str]) -> Any:
    return linear_cmap("order", interp_palette(colours, 64), 0, 1)


class Sketch(Plot):
    """A plot without axes, on the night sky, that shows the rectangle between two corners.

    Each method draws either the layer of a name, which every view then fills, or scenery at fixed points.
    """

    def __init__(self, title: str, lower_left: complex, upper_right: complex, height: int) -> None:
        across, up = (lower_left.real, upper_right.real), (lower_left.imag, upper_right.imag)
        super().__init__(title, "", "", bare=True, x_range=across, y_range=up, height=height)
        self.figure.update(background_fill_color=NIGHT, border_fill_color=NIGHT, outline_line_color=NIGHT)
        self._glyphs: list[Callable[[], object]] = []

    def _draw(self, glyph: str, *columns: Any, **style: Any) -> None:
        """Put a glyph off until the figure is wanted. Making dozens is slow, and an app's kernel needs none."""
        self._glyphs.append(partial(getattr(self.figure, glyph), *columns, **style))

    def for_browser(self) -> dict[str, Any]:
        """Draw the glyphs, and return the figure."""
        while self._glyphs:
            self._glyphs.pop(0)()
        return super().for_browser()

    def _data(self, where: str | ArrayLike, **others: Any) -> Any:
        if isinstance(where, str):
            return self._source(where, "x", "y", *others)
        return ColumnDataSource({name: column.tolist() for name, column in at(where, **others).items()})

    def fill(self, where: str | ArrayLike, colour: str, alpha: float = 1) -> "Sketch":
        """Fill an outline."""
        self._draw("patch", "x", "y", source=self._data(where), fill_color=colour, fill_alpha=alpha, line_color=None)
        return self

    def stroke(self, where: str | ArrayLike, colour: str, width: float = 1.5, **style: Any) -> "Sketch":
        """Draw a line, which NaN breaks."""
        self._draw("line", "x", "y", source=self._data(where), color=colour, width=width, line_cap="round", **style)
        return self

    def dots(self, where: str | ArrayLike, colour: str, size: float, **style: Any) -> "Sketch":
        """Draw markers of a size in pixels."""
        self._draw("scatter", "x", "y", source=self._data(where), color=colour, size=size, line_width=0, **style)
        return self

    def halo(self, name: str, colour: str, radii: Sequence[float] | Array) -> "Sketch":
        """Draw a disc of the first radius around a layer's point, and a glow that fades out through the others."""
        source = self._data(name)
        self._draw("circle", "x", "y", radii[0], source=source, color=colour, fill_alpha=0.1)
        for radius in radii[1:]:
            self._draw("circle", "x", "y", radius, source=source, fill_color=colour, fill_alpha=0.055, line_color=None)
        return self

    def rays(self, name: str, colour: str, length: float, width: float) -> "Sketch":
        """Draw a fan of light from 0. Column x has each ray's angle, in radians like `width`, and y its opacity."""
        sides = dodge("x", -width / 2), dodge("x", width / 2)
        self._draw(
            "wedge", 0, 0, length, *sides, source=self._data(name), color=colour, fill_alpha="y", line_color=None
        )
        return self

    def write(
        self, where: str | ArrayLike, text: ArrayLike = "", colour: str = DUSK, align: str = "center", size: int = 13
    ) -> "Sketch":
        """Write `text` at fixed points, or a layer's column text. Type above 13 pixels is bold."""
        style = {"text_font_size": f"{size}px", "text_font_style": "bold" if size > 13 else "normal", "color": colour}
        place = {"text_align": align, "text_baseline": "middle", "text_font": {"value": "system-ui, sans-serif"}}
        self._draw("text", "x", "y", "text", source=self._data(where, text=text), **style, **place)
        return self

    def arrows(self, name: str, colours: Sequence[str], width: float = 2) -> "Sketch":
        """Draw the arrows of `head_to_tail`, shading through `colours` from the first to the last."""
        source = self._source(name, *_ARROW_COLUMNS)
        colour = _shading(colours)
        self._draw("segment", "tail_x", "tail_y", "x", "y", source=source, line_color=colour, line_width=width)
        sides = dodge("angle", -_HEAD_HALF_ANGLE), dodge("angle", _HEAD_HALF_ANGLE)
        self._draw("wedge", "x", "y", "head", *sides, source=source, fill_color=colour, line_color=None)
        return self

    def chain(self, name: str, colours: Sequence[str]) -> "Sketch":
        """Draw such arrows with a glow."""
        style = {"source": self._source(name, *_ARROW_COLUMNS), "line_color": _shading(colours)}
        self._draw("segment", "tail_x", "tail_y", "x", "y", line_width=9, line_alpha=0.1, line_cap="round", **style)
        return self.arrows(name, colours, 2)
