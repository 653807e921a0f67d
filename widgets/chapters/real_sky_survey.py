"""Chapter 18's survey: many Bobs, each against the room that his neighbours leave him."""

from typing import Any

import numpy as np
from bokeh.models import BasicTickFormatter

import covertkit as ck
from covertkit.plotting.theme import GREY, INK, RATE_LABEL, SCHEME_COLOURS, WARDEN
from covertkit.units import Array

from .. import markup
from ..explorer import Explorer, View
from ..explorer.plot import Plot, xy
from .real_sky_studies import source_sentence, survey


def survey_plot(title: str, y_label: str, **options: Any) -> Plot:
    """Return a plot against the distance to Bob's nearest neighbour, on a logarithmic axis."""
    plot = Plot(title, "Bob's nearest neighbour (deg)", y_label, x_axis_type="log", **options)
    plot.figure.xaxis.update(ticker=[0.001, 0.01, 0.03, 0.1, 0.3, 1, 3, 10], formatter=BasicTickFormatter())
    return plot


def plotted_separations(nearest_deg: Array) -> Array:
    """Return separations that a logarithmic axis can show, even that of a docked pair."""
    return np.maximum(nearest_deg, 0.001)


def ignoring_inclination(catalogue: ck.Catalogue, scenario: ck.Scenario, seed: int) -> Explorer:
    """Designs made for a flattened belt, audited in the true one."""

    def compute() -> View:
        found = survey(catalogue, scenario, seed)
        nearest = plotted_separations(found.nearest_deg)
        layers = {
            "flat": xy(nearest, found.flat_advantage),
            "true": xy(nearest, found.advantage),
            "limit": {"y": [scenario.epsilon_warden]},
        }
        text = (
            f"Ignoring inclination breaks the promise for {np.sum(found.flat_advantage > scenario.epsilon_warden)} of"
            f" {len(nearest)} Bobs. The largest advantage is {found.flat_advantage.max():.3f}."
        )
        return View(layers, markup.paragraph(text))

    plot = survey_plot("The best warden's advantage, for each Bob", "Advantage, 1 − DEP")
    plot.points("flat", "Designed as if all were on the equator", WARDEN, "triangle", 12)
    plot.points("true", "Designed for the true places", SCHEME_COLOURS["jo-ba"], size=8).figure.y_range.start = 0
    caption = f"{source_sentence(catalogue)} Both designs are JO-BA, audited against the wardens' true places."
    return Explorer([plot.rules("limit", "Allowed", INK, "dashed", "y")], compute, caption)


def surviving_gain(catalogue: ck.Catalogue, scenario: ck.Scenario, seed: int) -> Explorer:
    """The two optimal schemes against the room around Bob, beside Table I."""

    def compute() -> View:
        found, channel = survey(catalogue, scenario, seed), ck.draw_channel(scenario, seed)
        on_bob, joint = (ck.solve(scenario, channel, scheme).rate for scheme in ("ob", "jo-ba"))
        nearest = plotted_separations(found.nearest_deg)
        layers = {
            "jo-ba": xy(nearest, found.joint_rate),
            "ob": xy(nearest, found.ob_rate),
            "gain": xy(nearest, 100 * found.gain),
            "paper": {"y": [100 * (joint / on_bob - 1) if on_bob else np.nan]},
        }
        text = (
            f"The median rate is {np.median(found.ob_rate):.2f} bit/s/Hz with OB and {np.median(found.joint_rate):.2f}"
            f" with JO-BA. Among the paper's four wardens they give {on_bob:.2f} and {joint:.2f}."
        )
        return View(layers, markup.paragraph(text))

    rates = survey_plot("The rate, for each Bob", RATE_LABEL)
    rates.points("jo-ba", "JO-BA", SCHEME_COLOURS["jo-ba"], "diamond", 13).points(
        "ob", "OB", SCHEME_COLOURS["ob"], size=8
    )
    gains = survey_plot("What turning adds", "JO-BA's gain over OB (%)")
    gains.points("gain", "Each Bob", INK, size=9).rules("paper", "Among the paper's wardens", GREY, "dashed", "y")
    rates.figure.y_range.start = gains.figure.y_range.start = 0
    return Explorer([rates, gains], compute, f"{source_sentence(catalogue)} Each point is one Bob, at hour 0.")
