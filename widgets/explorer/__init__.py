"""An explorer: controls, a function from their values to data, and the plots that show it.

One description becomes one piece of HTML. Its views come from a kernel, or in the web book from stored results.
Under `covertkit check` it also pushes each control to both ends.
"""

from collections.abc import Mapping, Sequence

from .description import Description, Sampling, View
from .plot import Columns, Plot
from .showing import show_explorer

__all__ = ["Explorer", "Sampling", "View", "picture"]


class Explorer(Description):
    """A description that shows itself when it is a cell's last value."""

    def _ipython_display_(self) -> None:
        show_explorer(self)


def picture(plots: Sequence[Plot], layers: Mapping[str, Columns], caption: str, readout: str = "") -> Explorer:
    """Return a figure with no controls."""
    return Explorer(plots, lambda: View(layers, readout), caption)
