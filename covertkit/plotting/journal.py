"""A chart as a figure for a two-column journal page, in Matplotlib.

Every line has its own dashes or marker, so that colour is never the only thing that tells two apart.
"""

import io
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from ..experiments.chart_numbers import Traces
from ..experiments.charts import Panel
from .chart_colours import COLOURS

COLUMN_WIDTH_IN, PAGE_WIDTH_IN = 3.5, 7.16  # As in IEEE's transactions.
_ROW_HEIGHT_IN = 2.6
_MARKERS = {"circle": ("o", 4.6), "square": ("s", 3.6), "triangle": ("^", 4.0), "diamond": ("D", 3.2), "": ("", 0)}
_STYLE = {
    "font.family": "STIXGeneral",  # Ships with Matplotlib, and sits well beside Times.
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 9,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "legend.columnspacing": 1.0,
    "legend.labelspacing": 0.25,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-6, 6),
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
    "svg.hashsalt": "covertkit",  # With no date either, the same numbers give the same bytes.
}
_NO_DATE = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def _draw_panel(axes: Any, panel: Panel, traces: Traces) -> None:
    for line in panel.lines:
        trace, colour, (marker, size) = traces[line.name], COLOURS[line.colour], _MARKERS[line.marker]
        if trace.low is not None and line.dash:
            axes.fill_between(trace.x, trace.low, trace.high, color=colour, alpha=0.15, linewidth=0)
        axes.plot(
            trace.x,
            trace.y,
            label=line.label,
            color=colour,
            linestyle=line.dash or "none",
            linewidth=1.1,
            marker=marker,
            markersize=size,
            markerfacecolor="none",
            markeredgewidth=0.8,
        )
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label)
    if panel.log_ticks:
        axes.set_xscale("log")
        axes.set_xticks(panel.log_ticks, [f"{tick:g}" for tick in panel.log_ticks])
        axes.xaxis.set_minor_locator(NullLocator())


def _draw(panels: Sequence[Panel], traces: Traces) -> Figure:
    columns = 2 if len(panels) == 4 else len(panels)
    rows = len(panels) // columns
    size_in = (COLUMN_WIDTH_IN if columns == 1 else PAGE_WIDTH_IN, _ROW_HEIGHT_IN * rows**0.8)
    figure = Figure(figsize=size_in, layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False).ravel()
    for letter, axes, panel in zip("abcd", grid, panels, strict=False):
        _draw_panel(axes, panel, traces)
        if len(panels) > 1:
            axes.set_title(f"({letter}) {panel.title}")

    # The main legend stands above the axes, where no setting can put data under it.
    keys = grid[0].get_legend_handles_labels()
    for axes, panel in zip(grid[1:], panels[1:], strict=True):
        if len(panel.lines) > 1 and any(line.label not in keys[1] for line in panel.lines):
            axes.legend()
    figure.legend(*keys, loc="outside upper center", ncols=2 if columns == 1 else len(keys[0]))
    return figure


def journal_files(panels: Sequence[Panel], traces: Traces) -> dict[str, bytes]:
    """Return the figure as "pdf" and as "svg": one column wide for a single panel, and a page wide for more."""
    files = {}
    with matplotlib.rc_context():
        matplotlib.rcdefaults()  # A user's own matplotlibrc must not change the size or the fonts.
        matplotlib.rcParams.update(_STYLE)  # type: ignore[arg-type]
        figure = _draw(panels, traces)
        for kind, metadata in _NO_DATE.items():
            stream = io.BytesIO()
            figure.savefig(stream, format=kind, metadata=metadata)
            files[kind] = stream.getvalue()
    return files
