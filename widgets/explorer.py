"""An explorer: controls, a function from their values to data, and the plots that show it.

One description serves three readers. With a kernel it becomes ipywidgets. In the static book it becomes Bokeh
sliders over precomputed results. Under `covertkit check` it also pushes each control to both ends.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from IPython.display import HTML, display

from covertkit.publish.environment import mode

from .controls import Control
from .plot import Columns, Plot


class View(NamedTuple):
    """What an explorer shows: columns for every layer of its plots, and HTML to go beneath them."""

    layers: Mapping[str, Columns]
    readout: str = ""


class Sampling(NamedTuple):
    """The draws of a long sweep: `quick` at first on a live page, and `full` on request and in the book."""

    quick: int
    full: int


@dataclass(eq=False)
class Explorer:
    """`compute` takes each control's value by name. With `sampling` it also takes `draws` and `progress`."""

    plots: Sequence[Plot]
    compute: Callable[..., View]
    caption: str
    controls: Sequence[Control] = ()
    sampling: Sampling | None = None
    stacked: bool = False  # Put the controls above the plots, for a readout that needs the whole width.

    def view(self, settings: Mapping[str, Any], draws: int | None = None, progress: Any = None) -> View:
        """Compute the view with some controls moved from their defaults."""
        arguments = {control.name: control.default for control in self.controls} | dict(settings)
        if self.sampling:
            arguments |= {"draws": draws or self.sampling.full, "progress": progress}
        return self.compute(**arguments)

    def _ipython_display_(self) -> None:
        if mode() == "static":
            from .static import static_html

            display(HTML(static_html(self)))
            return
        from .live import LivePanel

        panel = LivePanel(self)
        if mode() == "check":
            panel.exercise()
        display(panel.widget)


def picture(plots: Sequence[Plot], layers: Mapping[str, Columns], caption: str, readout: str = "") -> Explorer:
    """Return a figure with no controls."""
    return Explorer(plots, lambda: View(layers, readout), caption)
