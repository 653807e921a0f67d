"""The HTML around an explorer's plots, for the static book and for a live page that awaits its kernel.

It has the same boxes as the ipywidgets of `live`, and the style sheet gives both the same sizes, so that the text
beneath stays still when one takes the other's place.
"""

from collections.abc import Iterable, Sequence

from markupsafe import Markup

from .. import markup
from .controls import Control
from .description import Description, View
from .plot import Plot

_FULL_SCREEN = Markup('<button type="button" class="ck-tool" data-ck-action="full-screen">Full screen</button>')


def div(css_class: str, *children: str) -> Markup:
    """Return a box around pieces of HTML, which are not escaped."""
    return Markup('<div class="{}">{}</div>').format(css_class, Markup("".join(children)))


def pane_class(plot: Plot) -> str:
    """Return the classes of the box that holds a plot and its heading."""
    return "ck-plot" + " ck-wide" * plot.wide + " ck-map" * bool(plot.extent)


def row_class(explorer: Description) -> str:
    """Return the classes of the box that holds the controls and the plots."""
    return "ck-row ck-stacked" if explorer.stacked else "ck-row"


def footer(caption: str) -> Markup:
    """Return the caption, beside the button that fills the screen."""
    return div("ck-footer", markup.caption(caption), _FULL_SCREEN)


def slider_html(label: str, text: str, track: str = div("ck-track ck-blank")) -> Markup:
    """Return a slider's name and value above its track."""
    return div("ck-control", Markup('<span class="ck-label">{}</span><output>{}</output>').format(label, text), track)


def field_html(label: str, field: str = div("ck-field ck-blank"), css_class: str = "") -> Markup:
    """Return the name of a menu or a text box, and the thing itself."""
    return div(f"ck-control {css_class}".strip(), Markup('<span class="ck-label">{}</span>').format(label), field)


def plots_html(plots: Sequence[Plot], readout: str, canvases: Iterable[str] | None = None) -> Markup:
    """Return the plots' headings, each above room for its figure, and then the message line and the readout."""
    room = Markup('<div class="ck-canvas{}" style="height: {}px">{}</div>')
    panes = (
        div(pane_class(plot), plot.heading(), room.format("" if canvas else " ck-blank", plot.height, Markup(canvas)))
        for plot, canvas in zip(plots, canvases or [""] * len(plots), strict=True)
    )
    return div("ck-plots", *panes, div("ck-notice", markup.message("")), div("ck-readout", readout))


def row_html(explorer: Description, controls: Sequence[str], plots: str) -> Markup:
    """Return the controls beside the plots."""
    return div(row_class(explorer), div("ck-controls", *controls) if controls else "", plots)


def _blank_control(control: Control) -> Markup:
    text = list(control.options)[control.place(control.default)]
    return field_html(control.label) if control.is_menu else slider_html(control.label, text)


def placeholder_html(explorer: Description, first_view: View) -> str:
    """Return HTML with no scripts that is as tall as the live explorer at any width."""
    controls = [_blank_control(control) for control in explorer.controls]
    if explorer.refine_label:
        controls += [div("ck-button ck-blank"), div("ck-progress")]
    row = row_html(explorer, controls, plots_html(explorer.plots, first_view.readout))
    return str(div("ck-explorer ck-placeholder", row, footer(explorer.caption)))
