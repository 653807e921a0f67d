"""An explorer for a page with no kernel: Bokeh sliders over results computed when the book is built."""

import itertools
import json
import uuid
from typing import Any

from bokeh.embed import components
from bokeh.models import CategoricalSlider, CustomJS, Select

from covertkit import InputError

from . import markup
from .controls import Control
from .explorer import Explorer
from .plot import FILL_JS, encode

_LIVE_HINT = " This page holds precomputed steps. For the live explorer, with finer ones, run “covertkit serve”."
_CONTROL_CSS = """
:host { font: 13px/1.35 system-ui, sans-serif; height: auto !important; }
.bk-slider-title { white-space: normal; margin-bottom: 2px; }
.noUi-handle { background: #0b5c8f; border-color: #0b5c8f; box-shadow: none; }
"""
_SWITCH_JS = """
const root = document.getElementById(root_id)
root.results ??= JSON.parse(root.querySelector("script.ck-results").textContent)
const state = root.results.states[controls.map((control) => control.value).join("|")]
root.querySelector(".ck-message").textContent = state.message ?? ""
if (state.layers) {
  fill(sources, state.layers, (index) => root.results.pool[index])
  root.querySelector(".ck-readout").innerHTML = root.results.pool[state.readout]
}
"""


def _bokeh_control(control: Control) -> Any:
    options = control.static_options()
    text = next(text for text, value in options.items() if value == control.default)
    shared = {"title": control.label, "value": text, "sizing_mode": "stretch_width", "margin": (4, 8, 10, 8)}
    shared["stylesheets"] = [_CONTROL_CSS]
    return (
        Select(options=list(options), **shared)
        if control.is_menu
        else CategoricalSlider(categories=list(options), **shared)
    )


def _results_json(explorer: Explorer) -> str:
    """Compute every combination of stops. Columns and readouts that recur are stored once."""
    pool: dict[str, int] = {}

    def pooled(item: object) -> int:
        return pool.setdefault(json.dumps(item), len(pool))

    states: dict[str, object] = {}
    for choice in itertools.product(*(control.static_options().items() for control in explorer.controls)):
        key = "|".join(text for text, _ in choice)
        try:
            view = explorer.view(
                {control.name: value for control, (_, value) in zip(explorer.controls, choice, strict=True)}
            )
        except InputError as error:
            states[key] = {"message": f"{error} The plots show the last setting that worked."}
            continue
        layers = {
            name: {column: pooled(encode(values)) for column, values in view.layers[name].items()}
            for plot in explorer.plots
            for name in plot.sources
        }
        states[key] = {"layers": layers, "readout": pooled(view.readout)}
    return f'{{"states": {json.dumps(states)}, "pool": [{",".join(pool)}]}}'.replace("<", "\\u003c")


def static_html(explorer: Explorer) -> str:
    """Return the explorer as HTML that needs only BokehJS."""
    root_id, first = f"ck-{uuid.uuid4().hex}", explorer.view({})
    for plot in explorer.plots:
        plot.prepare(first.layers)
    controls = [_bokeh_control(control) for control in explorer.controls]
    sources = {name: source for plot in explorer.plots for name, source in plot.sources.items()}
    switch = CustomJS(args={"controls": controls, "sources": sources, "root_id": root_id}, code=FILL_JS + _SWITCH_JS)
    for control in controls:
        control.js_on_change("value", switch)
    script, divs = components([*controls, *(plot.figure for plot in explorer.plots)])
    divs = [div.replace("display: contents;", "display: block;") for div in divs]

    side = f'<div class="ck-controls">{"".join(divs[: len(controls)])}</div>' if controls else ""
    results = (
        f'<script type="application/json" class="ck-results">{_results_json(explorer)}</script>' if controls else ""
    )
    panes = "".join(
        f'<div class="ck-plot{" ck-wide" * plot.wide}">{plot.heading()}{div}</div>'
        for plot, div in zip(explorer.plots, divs[len(controls) :], strict=True)
    )
    return (
        f'<div class="ck-explorer" id="{root_id}"><div class="ck-row{" ck-stacked" * explorer.stacked}">{side}<div'
        ' class="ck-plots">'
        f'<div class="ck-plot ck-wide">{markup.message("")}</div>{panes}'
        f'<div class="ck-plot ck-wide ck-readout">{first.readout}</div></div></div>'
        f"{markup.caption(explorer.caption + _LIVE_HINT * bool(controls))}{results}{script}</div>"
    )
