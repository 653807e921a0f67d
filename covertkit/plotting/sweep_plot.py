"""A sweep's table as a stand-alone HTML plot."""

from collections.abc import Sequence

import pandas as pd
from bokeh.embed import file_html
from bokeh.models import ColumnDataSource, HoverTool, Legend
from bokeh.resources import INLINE

from ..designs import SCHEMES
from ..scenario import KEYS
from ..scenario.keys import format_value
from .theme import DASHES, MARKERS, RATE_LABEL, SCHEME_COLOURS, styled_figure


def sweep_html(table: pd.DataFrame, axes: Sequence[str]) -> str:
    """Plot the mean rate and its 95% band against the first of `axes`, with a line for every other combination."""
    name, key = axes[0], KEYS[axes[0]]
    is_numeric = key.is_numeric
    table = table.assign(x=table[name] if is_numeric else table[name].map(format_value))
    options = {} if is_numeric else {"x_range": list(dict.fromkeys(table.x))}
    plot = styled_figure(key.label, RATE_LABEL, height=480, **options)
    plot.title = f"Mean of {table.draws.iloc[0]:,} channel draws, with 95% confidence bands"
    items, styles = [], dict.fromkeys(SCHEMES, 0)
    for (scheme, method, *others), rows in table.groupby(["scheme", "method", *axes[1:]], sort=False):
        colour, style = SCHEME_COLOURS[scheme], styles[scheme]
        styles[scheme] += 1
        settings = (f"{other} = {format_value(value)}" for other, value in zip(axes[1:], others, strict=True))
        label = ", ".join([scheme.upper(), method, *settings])
        rows = rows.sort_values("x") if is_numeric else rows
        source = ColumnDataSource(
            {column: rows[column].tolist() for column in ("x", "rate_mean", "rate_ci_low", "rate_ci_high")}
        )
        plot.varea("x", "rate_ci_low", "rate_ci_high", source=source, color=colour, alpha=0.15)
        line = plot.line("x", "rate_mean", source=source, color=colour, width=2, line_dash=DASHES[style % 4])
        marker = MARKERS[(style + style // 4) % 4]
        points = plot.scatter("x", "rate_mean", source=source, color=colour, size=8, marker=marker)
        tooltips = [("Line", label), (name, "@x"), ("Rate", "@rate_mean (@rate_ci_low to @rate_ci_high)")]
        plot.add_tools(HoverTool(renderers=[points], tooltips=tooltips, visible=False))
        items.append((label, [line, points]))
    plot.add_layout(Legend(items=items, border_line_color=None), "right")
    return file_html(plot, INLINE, f"Covert rate against {name}")
