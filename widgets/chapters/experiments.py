"""Chapters 12 and 13: the paper's Figs. 5 to 10."""

from functools import cache
from typing import Any

from bokeh.models import BasicTickFormatter

import covertkit as ck
from covertkit.experiments.figures import FIGURES, ZF_BY_SIGHT, Curve, bands, run_figure
from covertkit.publish.theme import DASHES, INK, MARKERS, RATE_LABEL, SCHEME_COLOURS
from covertkit.units import Array

from .. import markup
from ..controls import slider
from ..explorer import Explorer, Sampling, View
from ..plot import Columns, Plot, xy

_TITLES = {
    5: "The four schemes",
    6: "JO-BA for three satellite arrays",
    7: "JO-BA for three power limits",
    8: "OB and JO-BA under estimation errors",
}


def _style(curve: Curve, place: int, number: int) -> tuple[str, str, str]:
    """Colour shows the scheme. From Fig. 8 on, a dashed line is the paper's method."""
    colour = SCHEME_COLOURS["zf" if curve.scheme == ZF_BY_SIGHT else curve.scheme]
    if number == 5:
        return colour, "dotted" if curve.scheme == ZF_BY_SIGHT else "solid", MARKERS[place % 4]
    if number < 8:
        return colour, DASHES[place], MARKERS[place]
    return colour, "dashed" if curve.method == "paper" else "solid", MARKERS[2 * (place % 4 // 2)]


def paper_figure(number: int, scenario: ck.Scenario, draws: int, seed: int) -> Explorer:
    """One of Figs. 5 to 10, with a slider that reads off the values."""
    figure = FIGURES[number]
    panels = list(dict.fromkeys(curve.panel for curve in figure.curves))
    plots = {
        panel: Plot(
            f"Fig. {number}: {panel or _TITLES[number]}",
            figure.x_label,
            RATE_LABEL,
            height=250 if panel else 320,
            x_axis_type="log" if number == 5 else "linear",
        )
        for panel in panels
    }
    for place, curve in enumerate(figure.curves):
        colour, dash, marker = _style(curve, place, number)
        plots[curve.panel].band(f"band {place}", "", colour).line(f"mean {place}", curve.label, colour, dash, marker)
    for panel, plot in plots.items():
        if number == 5:
            plot.figure.xaxis[0].update(ticker=list(figure.x_values), formatter=BasicTickFormatter())
        plot.rules(f"at {panel}", "", INK)

    @cache
    def summary(count: int) -> Array:
        return bands(run_figure(number, scenario, count, seed))

    def compute(at: float, draws: int, progress: Any) -> View:
        if progress:
            run_figure(number, scenario, draws, seed, progress)
        mean, low, high = summary(draws)
        layers: dict[str, Columns] = {f"at {panel}": {"x": [at]} for panel in panels}
        cells: dict[str, list[str]] = {}
        column = figure.x_values.index(at)
        for place, curve in enumerate(figure.curves):
            layers[f"mean {place}"] = xy(figure.x_values, mean[place])
            layers[f"band {place}"] = {"x": figure.x_values, "low": low[place].clip(0), "high": high[place]}
            cells.setdefault(curve.label, []).append(f"{mean[place, column]:.3f} ± {(high - mean)[place, column]:.3f}")
        header = [f"At {at:g}, from {draws:,} draws", *(panel or "Rate (bit/s/Hz)" for panel in panels)]
        return View(layers, markup.table(header, ([label, *values] for label, values in cells.items())))

    caption = "Means over the same seeded channel draws, with 95% confidence bands."
    if number >= 8:
        caption += " Dashed lines are the paper's method and the rate that its bound promises; solid lines are exact."
    reader = slider("at", "Read off at", figure.x_values, figure.x_values[len(figure.x_values) // 2])
    return Explorer(list(plots.values()), compute, caption, [reader], Sampling(10 if number < 8 else 2, draws))
