"""Controls, described once for every form of a page."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from covertkit import Scenario
from covertkit.scenario import KEYS
from covertkit.scenario.keys import format_value


@dataclass(frozen=True)
class Control:
    """A choice among labelled values. `stops`, if there are any, are the values that the web book stores."""

    name: str
    label: str
    options: Mapping[str, Any]
    default: Any
    stops: tuple[Any, ...] = ()
    is_menu: bool = False
    unit: str = ""
    play: bool = False
    is_button: bool = False

    @property
    def values(self) -> list[Any]:
        """The options' values, in order."""
        return list(self.options.values())

    @property
    def texts(self) -> list[str]:
        """The options' labels, each with the unit."""
        return [f"{text}{' ' * (self.unit not in '°%')}{self.unit}" for text in self.options]

    @property
    def kind(self) -> str:
        """How the control looks: "button", "switch", "menu" or "slider"."""
        if self.is_button:
            return "button"
        return "switch" if len(self.options) == 2 else "menu" if self.is_menu else "slider"

    def place(self, value: Any) -> int:
        """Return the index of a value among the options. A number need only agree to ten digits."""
        for candidate in (value, _tidy(value)):
            if candidate in self.values:
                return self.values.index(candidate)
        choices = ", ".join(map(repr, self.values))
        raise ValueError(f"The control {self.name!r} cannot take {value!r}. It takes {choices}.")

    def thinned(self, count: int, wanted: Iterable[Any] = ()) -> "Control":
        """Return the control with `count` evenly spread options, or else its `stops`. A menu keeps them all.

        The default and the `wanted` values are among them, each in place of its nearest neighbour but for the ends.
        """
        if self.is_menu:
            return self
        last = len(self.options) - 1
        needed = {self.place(value) for value in (self.default, *wanted)}
        if self.stops:
            kept = needed | {place for place, value in enumerate(self.values) if value in self.stops}
        else:
            even = {round(place) for place in np.linspace(0, last, count)}
            spare = even - needed - {0, last}
            for place in sorted(needed - even - {0, last}):
                spare -= {min(spare, key=lambda other: abs(other - place), default=place)}
            kept = spare | needed | {0, last}
        options = list(self.options.items())
        return replace(self, options=dict(options[place] for place in sorted(kept)))


def places_of(controls: Iterable[Control], settings: Mapping[str, Any]) -> dict[str, int]:
    """Return the index of each control's option, by name. Those that `settings` leaves out are at their defaults."""
    return {control.name: control.place(settings.get(control.name, control.default)) for control in controls}


def _tidy(value: Any) -> Any:
    return float(f"{round(float(value), 13) + 0.0:.10g}") if isinstance(value, float | np.number) else value


def slider(
    name: str,
    label: str,
    values: Iterable[Any],
    default: Any,
    stops: Iterable[Any] | None = None,
    unit: str = "",
    play: bool = False,
) -> Control:
    """Return a slider over `values`, to which the default and any stops are added. `play` gives it a play button."""
    stops = () if stops is None else tuple(map(_tidy, stops))
    ordered = sorted({*map(_tidy, values), *stops, _tidy(default)})
    texts = (format_value(value).replace("x", "×").replace("-", "−") for value in ordered)
    return Control(name, label, dict(zip(texts, ordered, strict=True)), _tidy(default), stops, unit=unit, play=play)


def menu(name: str, label: str, options: Mapping[str, Any], default: Any = None) -> Control:
    """Return a menu, which starts on its first option unless told otherwise. With two options it is a switch."""
    return Control(name, label, options, next(iter(options.values())) if default is None else default, is_menu=True)


def button(name: str, label: str, values: Iterable[Any]) -> Control:
    """Return a button that steps through `values`, and then starts again."""
    options = {str(count): value for count, value in enumerate(values, start=1)}
    return Control(name, label, options, options["1"], is_button=True)


def preferred_numbers(low: float, high: float) -> list[float]:
    """Return round numbers from `low` to `high`, ten to a decade."""
    steps = np.outer(10.0 ** np.arange(-8, 9), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel()
    return [value for value in map(_tidy, steps) if low <= value <= high]


# The useful stretch of each key's allowed range.
_SLIDERS: dict[str, Sequence[Any]] = {
    "alice_array": [(side, side) for side in (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32)],
    "alice_latitude_deg": range(0, 81, 2),
    "alice_max_gain_dbi": range(20, 51),
    "calibration_error": list(np.arange(0, 0.301, 0.01)),
    "element_spacing_wavelengths": [0.25, 0.5, 0.75, 1, 1.5, *range(2, 17)],
    "epsilon_bob": preferred_numbers(0.001, 0.5),
    "epsilon_warden": preferred_numbers(0.001, 0.2),
    "error_radius_bob": list(np.arange(0, 0.401, 0.01)),
    "error_radius_warden": list(np.arange(0, 0.401, 0.01)),
    "main_lobe_edge_deg": list(np.arange(0.5, 2.51, 0.1)),
    "max_power_dbm": range(10, 71),
    "noise_uncertainty": [1.02, *np.arange(1.05, 3.01, 0.05)],
    "shared_scattering": list(np.arange(0, 1.001, 0.05)),
    "warden_position_error_deg": list(np.arange(0, 0.201, 0.005)),
}
_LETTERS = {"noise_uncertainty": "ρ", "epsilon_warden": "ε", "error_radius_bob": "δ", "error_radius_warden": "δ"}
SLIDER_KEYS = tuple(_SLIDERS)


def key_control(scenario: Scenario, name: str, default: Any = None) -> Control:
    """Return the control for a scenario key, which starts at the scenario's value."""
    default = getattr(scenario, name) if default is None else default
    if KEYS[name].kind == "choice":
        return menu(name, KEYS[name].label, {choice: choice for choice in KEYS[name].choices}, default)
    label = KEYS[name].meaning.removesuffix(" (x, z)")  # A slider offers square arrays alone.
    unit = KEYS[name].unit.replace("deg", "°")
    return slider(name, f"{label} {_LETTERS.get(name, '')}".strip(), _SLIDERS[name], default, unit=unit)
