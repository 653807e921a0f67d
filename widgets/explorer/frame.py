"""An explorer's HTML: the same in the web book, the apps and JupyterLab. The scripts in `js/` bring it to life.

A control's value in the page is the index of one of its options.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from .. import markup
from .controls import Control, places_of
from .description import Description, View
from .plot import Plot, encode_layers


def element(tag: str, css_class: str = "", *children: str, **attributes: Any) -> Markup:
    """Return an element around pieces of HTML, which are not escaped. An attribute that is False is left out."""
    named = {"class": css_class or False} | {name.replace("_", "-"): value for name, value in attributes.items()}
    inside = Markup().join(Markup(' {}="{}"').format(*item) for item in named.items() if item[1] is not False)
    return Markup("<{}{}>{}{}").format(tag, inside, Markup("".join(children)), Markup(f"</{tag}>" * (tag != "input")))


def div(css_class: str, *children: str) -> Markup:
    """Return a box around pieces of HTML, which are not escaped."""
    return element("div", css_class, *children)


def action(name: str, words: str, css_class: str = "ck-tool", **attributes: Any) -> Markup:
    """Return a button that runs one of the script's `actions`."""
    return element("button", css_class, Markup.escape(words), type="button", data_ck_action=name, **attributes)


def label_html(label: str) -> Markup:
    """Return a control's visible name."""
    return element("span", "ck-label", Markup.escape(label))


def menu_html(name: str, label: str, options: Iterable[tuple[Any, str]], chosen: Any, **attributes: Any) -> Markup:
    """Return a named menu of values and their texts."""
    items = (element("option", "", Markup.escape(text), value=one, selected=one == chosen) for one, text in options)
    menu = element("select", "ck-field", *items, name=name, aria_label=label, **attributes)
    return div("ck-control", label_html(label), menu)


def _control_html(control: Control) -> Markup:
    name, label, texts, place = control.name, control.label, control.texts, control.place(control.default)
    if control.kind == "button":
        return action("step", label, "ck-button", value=place, data_steps=name)
    if control.kind == "menu":
        return menu_html(name, label, enumerate(texts), place)
    if control.kind == "switch":
        sides = (
            element(
                "label",
                "",
                element("input", type="radio", name=name, value=side, checked=side == place),
                element("span", "", Markup.escape(text)),
            )
            for side, text in enumerate(texts)
        )
        switch = element("div", "ck-switch", *sides, role="radiogroup", aria_label=label)
        return div("ck-control ck-fitted", label_html(label), switch)
    spoken = {"aria_label": label, "aria_valuetext": texts[place]}
    track = element("input", "", type="range", name=name, max=len(texts) - 1, value=place, **spoken)
    play = action("play", "", "ck-play", aria_label=f"Play: {label}", aria_pressed="false") if control.play else ""
    value = element("output", "", Markup.escape(texts[place]), aria_hidden="true")  # The slider announces it.
    return div("ck-control", label_html(label), value, div("ck-track", play, track))


def controls_html(*children: str) -> Markup:
    """Return the box of controls. As a form, it keeps the names of its switches to itself."""
    return element("form", "ck-controls", *children, autocomplete="off")


def _pane_html(plot: Plot) -> Markup:
    tools = [
        "" if plot.is_bare else action("zoom", "Zoom", title="Drag a box to zoom", aria_pressed="false"),
        action("save-picture", "PNG", title="Save as a picture"),
        action("save-data", "CSV", title="Save the data as CSV"),
    ]
    figure = element("div", "ck-figure", role="img", aria_label=plot.title or "A plot")
    canvas = element("div", "ck-canvas", figure, style=f"--height: {plot.height}px")
    kinds = " ck-wide" * plot.wide + " ck-map" * bool(plot.extent) + " ck-bare" * plot.is_bare
    return div(f"ck-plot{kinds}", plot.heading(), div("ck-tools", *tools), canvas)


def plots_html(plots: Sequence[Plot], readout: str, controls: str = "") -> Markup:
    """Return the plots' headings, each above room for its figure, and then the message line and the readout."""
    words = element("div", "ck-readout", readout, aria_live="<table" not in readout and "polite")
    return div("ck-plots", controls, *map(_pane_html, plots), div("ck-notice", markup.message("")), words)


def footer(caption: str, *tools: str) -> Markup:
    """Return the caption, beside some tools and the button that fills the screen."""
    return div("ck-footer", markup.caption(caption), *tools, action("full-screen", "Full screen"))


def data_html(plots: Sequence[Plot], first: View, **more: Any) -> Markup:
    """Return what the script needs to draw plots that have been prepared, with no kernel."""
    data = {"plots": [plot.for_browser() for plot in plots], "layers": encode_layers(plots, first.layers), **more}
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return element("script", "ck-data", text, type="application/json")


def explorer_html(
    explorer: Description, controls: Sequence[Control], first: View, pieces: Sequence[Mapping[str, Any]] | None = None
) -> str:
    """Return an explorer with these controls. Its other views come from stored `pieces`, or else from a kernel."""
    for plot in explorer.plots:
        plot.prepare(first.layers, {control.name: control.values for control in controls})
    boxes = [_control_html(control) for control in controls]
    if pieces is None and explorer.sampling and explorer.refine_label:
        words = {"data_offer": explorer.refine_label, "data_done": f"Showing {explorer.sampling.full:,} draws"}
        bar = element("progress", "", aria_label="Draws so far", hidden=True)
        boxes.append(div("ck-refine", action("refine", explorer.refine_label, "ck-button", **words), bar))

    data = data_html(
        explorer.plots,
        first,
        controls=[{"name": control.name, "label": control.label, "texts": control.texts} for control in controls],
        defaults=places_of(controls, {}),
        presets={name: places_of(controls, settings) for name, settings in explorer.presets.items()},
        pieces=pieces,
    )
    plots = plots_html(explorer.plots, first.readout, controls_html(*boxes) if boxes else "")
    caption = footer(explorer.caption, action("reset", "Reset") if controls else "")
    return str(element("ck-explorer", "ck-explorer" + " ck-stacked" * explorer.stacked, plots, caption, data))
