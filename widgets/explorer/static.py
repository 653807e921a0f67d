"""An explorer for a page with no kernel: plain sliders over results computed when the book is built."""

import itertools
import json

from bokeh.embed import components
from markupsafe import Markup

from covertkit import InputError

from . import frame
from .controls import Control
from .description import Description, View
from .plot import encode

_LIVE_HINT = " This page holds precomputed steps. For the live explorer, with finer ones, run “covertkit serve”."


def _control_html(control: Control) -> Markup:
    texts = list(control.options)
    names = Markup('name="{}" aria-label="{}" autocomplete="off"').format(control.name, control.label)
    if control.is_menu:
        option = Markup('<option value="{0}"{1}>{0}</option>')
        options = Markup().join(
            option.format(text, " selected" * (text == texts[control.place(control.default)])) for text in texts
        )
        return frame.field_html(control.label, Markup('<select class="ck-field" {}>{}</select>').format(names, options))
    track = Markup('<input class="ck-track" type="range" {} max="{}" value="{}" aria-valuetext="{}" data-texts="{}">')
    place = control.place(control.default)
    return frame.slider_html(
        control.label, texts[place], track.format(names, len(texts) - 1, place, texts[place], json.dumps(texts))
    )


def _results_json(explorer: Description, first: View) -> str:
    """Compute every combination of stops. Columns and readouts that recur are stored once."""
    pool: dict[str, int] = {}

    def pooled(item: object) -> int:
        return pool.setdefault(json.dumps(item), len(pool))

    controls, sampling = explorer.stored_controls(), explorer.sampling
    defaults = {control.name: control.default for control in controls}
    draws = min(sampling.other_stops or sampling.quick, sampling.full) if sampling else None
    states: dict[str, object] = {}
    for choice in itertools.product(*(control.options.items() for control in controls)):
        key = "|".join(text for text, _ in choice)
        settings = {control.name: value for control, (_, value) in zip(controls, choice, strict=True)}
        try:
            view = first if settings == defaults else explorer.view(settings, draws)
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


def static_html(explorer: Description) -> str:
    """Return the explorer as HTML, for a page that has BokehJS's core bundle and the explorers' script."""
    first = explorer.view({})
    steps = {control.name: control.values for control in explorer.stored_controls()}
    for plot in explorer.plots:
        plot.prepare(first.layers, steps)
    script, canvases = components([plot.figure for plot in explorer.plots]) if explorer.plots else ("", [])
    controls = [_control_html(control) for control in explorer.stored_controls()]
    row = frame.row_html(explorer, controls, frame.plots_html(explorer.plots, first.readout, canvases))
    if controls:
        script += f'<script type="application/json" class="ck-results">{_results_json(explorer, first)}</script>'
    return str(frame.div("ck-explorer", row, frame.footer(explorer.caption + _LIVE_HINT * bool(controls)), script))
