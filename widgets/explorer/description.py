"""What an explorer is made of, apart from how it is shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .controls import Control
from .plot import Columns, Plot


class View(NamedTuple):
    """What an explorer shows: columns for every layer of its plots, and HTML to go beneath them."""

    layers: Mapping[str, Columns]
    readout: str = ""


class Sampling(NamedTuple):
    """The draws of a long sweep: `quick` on a live page, and `full` on request.

    The static book uses `full` for the first view, and `other_stops` for the rest, or `quick` if that is 0.
    """

    quick: int
    full: int
    other_stops: int = 0


@dataclass(eq=False)
class Description:
    """`compute` takes each control's value by name. With `sampling` it also takes `draws` and `progress`."""

    plots: Sequence[Plot]
    compute: Callable[..., View]
    caption: str
    controls: Sequence[Control] = ()
    sampling: Sampling | None = None
    stacked: bool = False  # Put the controls above the plots, for a readout that needs the whole width.

    def __post_init__(self) -> None:
        sliders = {control.name for control in self.controls if not control.is_menu}
        for handle in (handle for plot in self.plots for handle in plot.handles):
            if missing := {handle.x, handle.y} - sliders - {""}:
                raise ValueError(f"The handle on {handle.layer!r} needs a slider named {missing.pop()!r}.")

    @property
    def quick_draws(self) -> int | None:
        """The draws behind a live page's view, until the reader asks for more."""
        return min(self.sampling.quick, self.sampling.full) if self.sampling else None

    @property
    def refine_label(self) -> str:
        """The words on the button that asks for more draws, or nothing if there are no more."""
        is_offered = self.sampling and self.sampling.full > self.sampling.quick
        return f"Refine to {self.sampling.full:,} draws" if self.sampling and is_offered else ""

    def view(self, settings: Mapping[str, Any], draws: int | None = None, progress: Any = None) -> View:
        """Compute the view with some controls moved from their defaults."""
        arguments = {control.name: control.default for control in self.controls} | dict(settings)
        if self.sampling:
            arguments |= {"draws": draws or self.sampling.full, "progress": progress}
        return self.compute(**arguments)

    def first_view(self) -> View:
        """Compute the view that a live page opens with."""
        return self.view({}, self.quick_draws)
