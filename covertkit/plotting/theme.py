"""One look for every figure. The colours come from Okabe and Ito's and Paul Tol's colour-blind-safe sets."""

from typing import Any

from bokeh.colors import RGB, named
from bokeh.models import BasicTickFormatter, CustomJSTickFormatter
from bokeh.plotting import figure

SCHEME_COLOURS = {"jo-ba": "#D55E00", "ob": "#0072B2", "zf": "#009E73", "mrt": "#E69F00"}
INK = "#1f2933"  # Alice, and whatever is exact.
BOB = "#56B4E9"
WARDEN = "#CC79A7"
GREY = "#7b8794"
FIT = "#44AA99"
LEMMA = "#332288"
THEOREM = "#999933"
DASHES = ("solid", "dashed", "dotted", "dashdot")
MARKERS = ("circle", "square", "triangle", "diamond")
RATE_LABEL = "Covert rate (bit/s/Hz)"
FONT = "system-ui, sans-serif"
# Plain numbers where those are short, and otherwise powers of ten, as in 2×10⁻⁵.
_TICK_TEXT = """
const most = Math.max(...ticks.map(Math.abs)), power = Math.floor(Math.log10(most))
const plain = globalThis.ckTickFormat ??= new Intl.NumberFormat("en", {maximumFractionDigits: 10})  // Slow to make.
const text = (number) => plain.format(number).replace("-", "−")
if (!(power < -3 || power > 5) || Math.abs(tick) <= 1e-9 * most) return text(tick).replace(/^−0$/, "0")
return `${text(tick / 10 ** power)}×10${String(power).replace(/./g, (sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻")}`
"""


def readable(colour: str) -> str:
    """Return a colour, darkened until small type in it can be read on a pale page. One that is unknown gives ink."""
    rgb = RGB.from_hex_string(colour) if colour.startswith("#") else getattr(named, colour.lower(), None)
    if rgb is None:
        return INK
    while rgb.luminance > 0.14:
        rgb = RGB(*(int(0.95 * part) for part in (rgb.r, rgb.g, rgb.b)))
    return rgb.to_hex()


def styled_figure(x_label: str, y_label: str, **options: Any) -> Any:
    """Return an empty Bokeh figure that fills its width."""
    defaults = {"height": 270, "sizing_mode": "stretch_width", "tools": "box_zoom,reset", "toolbar_location": "right"}
    plot = figure(x_axis_label=x_label, y_axis_label=y_label, **defaults | options)
    plot.toolbar.logo, plot.toolbar.autohide, plot.toolbar.active_drag = None, True, None
    plot.outline_line_color, plot.min_border_left = None, 62
    plot.grid.grid_line_color = "#e9edf1"
    for axis in plot.axis:
        if isinstance(axis.formatter, BasicTickFormatter):
            axis.formatter = CustomJSTickFormatter(code=_TICK_TEXT)
        axis.update(
            axis_line_color=GREY,
            major_tick_line_color=GREY,
            minor_tick_line_color=None,
            axis_label_text_font=FONT,
            axis_label_text_font_size="13px",
            axis_label_text_font_style="normal",
            axis_label_text_color=INK,
            major_label_text_font=FONT,
            major_label_text_font_size="12px",
        )
    return plot
