"""The paper's figures as Bokeh plots, from the description that `covertkit figures` also draws."""

from collections.abc import Sequence

from bokeh.models import BasicTickFormatter

from covertkit.experiments.chart_numbers import Traces
from covertkit.experiments.charts import Panel
from covertkit.plotting.chart_colours import COLOURS

from ..explorer.plot import Columns, Plot, xy

DRAWS_FOR_BANDS = 4  # With fewer, an interval is so wide that it hides the curves.


def chart_plots(number: int, panels: Sequence[Panel], height: int = 260) -> list[Plot]:
    """Return a plot for each panel. From Fig. 5 on, each line has a band for its interval."""
    plots = []
    for letter, panel in zip("abcd", panels, strict=False):
        title = f"Fig. {number}{letter * (len(panels) > 1)}: {panel.title}"
        axis_type = "log" if panel.log_ticks else "linear"
        plot = Plot(title, panel.x_label, panel.y_label, height=height, x_axis_type=axis_type)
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
        plots.append(plot)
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
                layers[f"band {name}"] = {"x": trace.x, "low": trace.low, "high": trace.high}
    return layers
