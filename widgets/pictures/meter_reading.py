"""The plot of a warden's reading under each hypothesis, which the primer and chapter 4 share."""

from typing import Any

import numpy as np

from covertkit.plotting.theme import GREY, INK, WARDEN
from covertkit.units import Array

from ..explorer.plot import Columns, Plot, xy


def readings_plot(
    title: str, height: int = 270, overlap: bool = True, unit: str = "nominal noise", **options: Any
) -> Plot:
    """Return a plot of the reading's two densities, with their overlap shaded if asked."""
    plot = Plot(title, f"Reading T ({unit} = 1)", "Probability density", height=height, **options)
    plot.line("silent", "Alice silent", INK).line("sending", "Alice sending", WARDEN, "dashed")
    return plot.band("shared", "Overlap", GREY) if overlap else plot


def density_layers(edges: Array, silent_cdf: Array, sending_cdf: Array) -> dict[str, Columns]:
    """Return the layers of `readings_plot`, from the two distribution functions at `edges`."""
    levels = (edges[1:] + edges[:-1]) / 2
    silent, sending = np.diff(silent_cdf) / np.diff(edges), np.diff(sending_cdf) / np.diff(edges)
    return {
        "silent": xy(levels, silent),
        "sending": xy(levels, sending),
        "shared": {"x": levels, "low": 0 * levels, "high": np.minimum(silent, sending)},
    }
