"""The paper's figures as Bokeh plots, from the description that `covertkit figures` also draws."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from bokeh.models import BasicTickFormatter, DataRange1d

from covertkit.experiments.chart_numbers import Traces
from covertkit.experiments.charts import Panel
from covertkit.plotting.chart_colours import COLOURS

from ..explorer.plot import Columns, Plot, xy
from .views import label_decades

DRAWS_FOR_BANDS = 4  # With fewer, an interval is so wide that it hides the curves.
_LEAST_BAND = 1e-9  # A rate's band that reaches zero stops here, so that a logarithmic axis can draw it.


class Span(NamedTuple):
    """What a vertical axis shows, so that it holds still while a control moves."""

    low: float
    high: float
    is_log: bool = False

    @property
    def axis_type(self) -> str:
        """Bokeh's name for the scale."""
        return "log" if self.is_log else "linear"

    def hold(self, plot: Plot) -> Plot:
        """Fix the axis of a plot whose curves are drawn. It stretches only to keep a curve in view."""
        curves = [one for one in plot.figure.renderers if type(one.glyph).__name__ != "VArea"]
        ends = plot.figure.hspan([self.low, self.high], line_alpha=0)
        plot.figure.y_range = DataRange1d(renderers=[*curves, ends], range_padding=0.03)
        if self.is_log:
            plot.figure.y_range.start = self.low  # Or a rate of almost zero would add many decades.
            powers = range(math.floor(math.log10(self.high)), math.ceil(math.log10(self.low)) - 1, -1)
            label_decades(plot.figure.yaxis[0], powers if len(powers) <= 5 else powers[::2])
        return plot


def chart_plots(number: int, panels: Sequence[Panel], height: int = 260, spans: Sequence[Span] = ()) -> list[Plot]:
    """Return a plot for each panel, the first ones with these `spans`. From Fig. 5 on, each line has a band."""
    plots = []
    for letter, panel, span in zip("abcd", panels, [*spans, *[None] * len(panels)], strict=False):
        title = f"Fig. {number}{letter * (len(panels) > 1)}: {panel.title}"
        x_type, y_type = "log" if panel.log_ticks else "linear", span.axis_type if span else "linear"
        shares_colours = len({line.colour for line in panel.lines}) < len(panel.lines)  # Only a legend shows dashes.
        shape: dict[str, Any] = {"height": height, "x_axis_type": x_type, "y_axis_type": y_type}
        plot = Plot(title, panel.x_label, panel.y_label, legend=shares_colours, **shape)
        plot.figure.yaxis.formatter = BasicTickFormatter(use_scientific=False)
        if panel.log_ticks:
            plot.figure.xaxis[0].update(ticker=list(panel.log_ticks), formatter=BasicTickFormatter())
        for line in panel.lines:
            colour = COLOURS[line.colour]
            note = "95% interval" if number >= 5 else ""
            if note:
                plot.band(f"band {line.name}", "", colour)
            if line.dash:
                plot.line(line.name, line.label, colour, line.dash, line.marker, note)
            else:
                plot.points(line.name, line.label, colour, line.marker, size=7, note="95% interval")
        plots.append(span.hold(plot) if span else plot)
    return plots


def chart_layers(traces: Traces, with_bands: bool = True) -> dict[str, Columns]:
    """Return the layers of `chart_plots`."""
    layers: dict[str, Columns] = {}
    for name, trace in traces.items():
        layers[name], layers[f"band {name}"] = xy(trace.x, trace.y), {"x": [], "low": [], "high": []}
        if trace.low is not None and trace.high is not None:
            intervals = [f"{low:.4g} to {high:.4g}" for low, high in zip(trace.low, trace.high, strict=True)]
            layers[name] = xy(trace.x, trace.y, note=intervals)
            if with_bands:
                floor = np.where(trace.low == 0, _LEAST_BAND, trace.low)
                layers[f"band {name}"] = {"x": trace.x, "low": floor, "high": trace.high}
    return layers
