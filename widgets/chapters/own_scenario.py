"""Chapter 15: a reader's beamformer against the optimum."""

from collections.abc import Callable

import numpy as np

import covertkit as ck
from covertkit.plotting.theme import INK, RATE_LABEL, SCHEME_COLOURS
from covertkit.units import Array

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import key_control
from ..explorer.plot import Plot, xy
from ..pictures.views import rate_bars, rate_layer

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
    knobs = np.geomspace(1e-6, 1e6, 13)

    def compute(**settings: object) -> View:
        changed = scenario.replace(**settings)
        channels = ck.draw_channel(changed, seed, 8)
        beams = np.concatenate([beamformer(changed, channels, knob) for knob in knobs])
        rates = (
            ck.design_from_beam(changed, np.tile(channels, (len(knobs), 1)), beams)
            .rate.reshape(len(knobs), -1)
            .mean(axis=1)
        )
        means = {scheme: ck.solve(changed, channels, scheme).rate.mean() for scheme in ("mrt", "zf", "ob")}
        text = (
            f"At its best knob setting, {knobs[rates.argmax()]:g}, the beamformer reaches"
            f" {rates.max() / (means['ob'] or 1):.1%} of the optimal rate."
        )
        return View(
            {"own": xy(knobs, rates)} | {scheme: {"y": [mean]} for scheme, mean in means.items()},
            markup.paragraph(text),
        )

    plot = Plot("Your beamformer against the optimum", "Knob setting k", RATE_LABEL, x_axis_type="log", height=300)
    plot.line("own", "Yours", INK, marker="circle")
    for scheme, dash in (("ob", "solid"), ("zf", "dashed"), ("mrt", "dotted")):
        plot.rules(scheme, scheme.upper(), SCHEME_COLOURS[scheme], dash, "y")
    controls = [key_control(scenario, name) for name in ("alice_array", "max_power_dbm")]
    return Explorer(
        [plot],
        compute,
        "Means over eight channel draws. Every beam gets the largest power that keeps it covert.",
        controls,
    )
