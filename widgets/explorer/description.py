"""What an explorer is made of, apart from how it is shown."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from covertkit import InputError, SolverError

from .controls import Control
from .plot import Columns, Plot

# How many positions a slider has in the web book. With COVERTKIT_DENSITY=coarse it has three.
SLIDER_POSITIONS, RULE_POSITIONS, POINT_POSITIONS, SWEEP_POSITIONS = 9, 40, 20, 5
DENSITY_VARIABLE = "COVERTKIT_DENSITY"


def is_coarse() -> bool:
    """Return whether the web book is being built for a quick look, with few positions and few draws."""
    return os.environ.get(DENSITY_VARIABLE) == "coarse"


class View(NamedTuple):
    """What an explorer shows: columns for every layer of its plots, and HTML to go beneath them."""

    layers: Mapping[str, Columns]
    readout: str = ""


def attempt(compute: Callable[..., View], *arguments: Any) -> tuple[View, str]:
    """Return a view, and the words of any warnings that it gave."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        view = compute(*arguments)
    return view, " ".join(dict.fromkeys(str(warning.message) for warning in caught))


def excuse(error: Exception) -> str:
    """Tell the reader why a setting has no view."""
    is_expected = isinstance(error, InputError | SolverError)
    cause = str(error) if is_expected else f"Unexpected {type(error).__name__}: {error}."
    return f"{cause} The plots show the last setting that worked."


class Sampling(NamedTuple):
    """The draws of a long sweep: `quick` on a live page, and `full` on request.

    The static book uses `full` for the first view, and `other_stops` for the rest, or `quick` if that is 0.
    """

    quick: int
    full: int
    other_stops: int = 0


@dataclass(eq=False)
class Description:
    """`compute` takes each control's value by name. With `sampling` it also takes `draws` and `progress`.

    Each of the `presets` is a whole state, for a "Try this" button: controls that it does not name take their defaults.
    """

    plots: Sequence[Plot]
    compute: Callable[..., View]
    caption: str
    controls: Sequence[Control] = ()
    sampling: Sampling | None = None
    stacked: bool = False  # Put the controls above the plots, and not beneath them.
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        sliders = {control.name for control in self.controls if not control.is_menu}
        for handle in (handle for plot in self.plots for handle in plot.handles):
            if missing := {handle.x, handle.y} - sliders - {""}:
                raise ValueError(f"The handle on {handle.layer!r} needs a slider named {missing.pop()!r}.")
        self.presets = {name: self._checked(name, settings) for name, settings in self.presets.items()}

    def _checked(self, preset: str, settings: Mapping[str, Any]) -> dict[str, Any]:
        controls = {control.name: control for control in self.controls}
        if unknown := settings.keys() - controls.keys():
            raise ValueError(f"The preset {preset!r} sets {unknown.pop()!r}, but no control has that name.")
        try:
            return {name: controls[name].values[controls[name].place(value)] for name, value in settings.items()}
        except ValueError as error:
            raise ValueError(f"The preset {preset!r} cannot be set. {error}") from None

    def positions(self, control: Control) -> int:
        """Return how many positions the web book owes a slider, if it has that many values."""
        if self.sampling:
            return SWEEP_POSITIONS
        for handle in (handle for plot in self.plots for handle in plot.handles):
            if control.name in (handle.x, handle.y):
                return POINT_POSITIONS if handle.x and handle.y else RULE_POSITIONS
        return RULE_POSITIONS if control.play else SLIDER_POSITIONS

    def stored_controls(self) -> list[Control]:
        """Return the controls with only the options that the web book stores."""
        return [
            control.thinned(
                3 if is_coarse() else self.positions(control),
                [settings[control.name] for settings in self.presets.values() if control.name in settings],
            )
            for control in self.controls
        ]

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
