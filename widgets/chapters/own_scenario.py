"""Chapter 15: a reader's beamformer against the optimum."""

from collections.abc import Callable
from functools import cache

import numpy as np

import covertkit as ck
from covertkit.plotting.theme import GREY, INK, RATE_LABEL, SCHEME_COLOURS
from covertkit.units import Array

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import slider
from ..explorer.plot import Plot, xy
from ..pictures.charts import Span
from ..pictures.views import label_decades, rate_bars, rate_layer

Beamformer = Callable[[ck.Scenario, Array, float], Array]


def designs(scenario: ck.Scenario, channel: Array) -> Explorer:
    """The four schemes on a reader's channel."""
    rates = {scheme.upper(): ck.solve(scenario, channel, scheme).rate for scheme in ck.SCHEMES}
    return picture(
        [rate_bars("The schemes on this channel", list(rates))],
        {"rates": rate_layer(rates)},
        "The four schemes at our station. Each uses the largest power that stays covert.",
    )


def comparison(scenario: ck.Scenario, beamformer: Beamformer, seed: int) -> Explorer:
    """A beamformer with one tuning knob, beside the built-in schemes."""
    knobs = [10.0**power for power in range(-6, 7)]

    @cache
    def mean_rates(changed: ck.Scenario) -> tuple[Array, dict[str, float]]:
        channels = ck.draw_channel(changed, seed, 8)
        beams = np.concatenate([beamformer(changed, channels, knob) for knob in knobs])
        own = ck.design_from_beam(changed, np.tile(channels, (len(knobs), 1)), beams).rate
        built_in = {scheme: ck.solve(changed, channels, scheme).rate.mean() for scheme in ("mrt", "zf", "ob")}
        return own.reshape(len(knobs), -1).mean(axis=1), built_in

    def compute(knob: float, **settings: object) -> View:
        own, built_in = mean_rates(scenario.replace(**settings))
        rate = own[np.isclose(knobs, knob, atol=0).argmax()]
        share = rate / (built_in["ob"] or 1)
        text = f"At k = {knob:g}, yours carries {rate:.3f} bit/s/Hz, which is {share:.1%} of OB's rate."
        layers = {"own": xy(knobs, own), "knob": {"x": [knob]}} | {name: {"y": [y]} for name, y in built_in.items()}
        return View(layers, markup.paragraph(text))

    plot = Plot("Your beamformer against the optimum", "Knob setting k", RATE_LABEL, x_axis_type="log", height=300)
    label_decades(plot.figure.xaxis[0], range(-6, 7, 3))
    plot.line("own", "Yours", INK, marker="circle")
    for scheme, dash in (("ob", "solid"), ("zf", "dashed"), ("mrt", "dotted")):
        plot.rules(scheme, scheme.upper(), SCHEME_COLOURS[scheme], dash, "y")
    return Explorer(
        [Span(0, 0.7).hold(plot).rules("knob", "", GREY, "solid").handle("knob", "Knob setting k", x="knob")],
        compute,
        "Means over eight channel draws. Every beam gets the largest power that keeps it covert.",
        [
            slider("knob", "Knob setting k", knobs, 1000),
            slider("alice_array", "Alice's array", [(side, side) for side in range(3, 11)], scenario.alice_array),
            slider("max_power_dbm", "Power limit", range(20, 61, 5), scenario.max_power_dbm, unit="dBm"),
        ],
        presets={"best-knob": {"knob": 0.1}, "low-limit": {"max_power_dbm": 30}, "high-limit": {"max_power_dbm": 60}},
    )
